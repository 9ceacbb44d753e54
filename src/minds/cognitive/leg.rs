//! One leg of a route as the path planner sees it: x runs along the leg, and y to its left.

use bevy::math::Vec2;

use super::crowd_map::CrowdMap;

use crate::scene::Profile;

/// In metres.
pub const SHORTEST_LEG: f32 = 3.0;
pub const LONGEST_LEG: f32 = 12.0;
pub const MOST_CONFLICTS: usize = 3;
/// A conflict dead ahead counts as lying this far to the side on which the walker likes others to pass, in metres.
pub const SIDE_BIAS: f32 = 0.15;
/// One unit of action moves a path by so many metres, and by this share of the leg's length.
const LEAST_REACH: f32 = 0.4;
const REACH_SHARE: f32 = 0.1;
/// Walls further to the side than this do not make a corridor.
pub const OPEN: f32 = 8.0;
/// The places along the leg, as shares of it, at which its width is measured.
pub const STATIONS: [f32; 3] = [0.25, 0.5, 0.75];
/// The planner places this many points between the two ends; the nodes are a smooth curve through them.
pub const CONTROLS: usize = 5;
pub const NODES: usize = 2 * CONTROLS + 3;

/// The planner's outputs are the heights of waves along the leg, of these sizes, so that its noise is a smooth path.
const WAVE_SIZES: [f32; CONTROLS] = [1.0, 0.5, 0.3, 0.2, 0.15];
/// Version 1 gave the points themselves.
pub const WAVES_OF_POINTS: [f32; CONTROLS * CONTROLS] = {
    let mut matrix = [0.0; CONTROLS * CONTROLS];
    let mut index = 0;
    while index < matrix.len() {
        matrix[index] = wave(index % CONTROLS, index / CONTROLS) / (3.0 * WAVE_SIZES[index % CONTROLS]);
        index += 1;
    }
    matrix
};

/// A sine with `number` + 1 humps, at one of the points.
const fn wave(number: usize, point: usize) -> f32 {
    const SINES: [f32; 6] = [0.0, 0.5, 0.866_025_4, 1.0, 0.866_025_4, 0.5];
    let twelfths = (number + 1) * (point + 1) % 12;
    if twelfths < 6 { SINES[twelfths] } else { -SINES[twelfths - 6] }
}

#[derive(Debug, Clone, Copy)]
pub struct Conflict {
    pub point: Vec2,
    /// How far from the point a path should stay.
    pub berth: f32,
    pub risk: f32,
    /// An obstacle will not step aside, as a person may.
    pub solid: bool,
}

/// The free distance to each side of a leg.
#[derive(Debug, Clone, Copy)]
pub struct Room {
    pub left: f32,
    pub right: f32,
}

impl Room {
    /// The middle of the corridor, and half its width, where both walls are in sight.
    pub fn corridor(self) -> Option<(f32, f32)> {
        let Self { left, right } = self;
        (left < OPEN && right < OPEN).then_some(((left - right) / 2.0, (left + right) / 2.0))
    }
}

#[derive(Debug, Clone)]
pub struct Leg {
    pub length: f32,
    /// The sine of the angle from the leg to the way that the walker is moving.
    pub drift: f32,
    /// At each station.
    pub rooms: [Room; STATIONS.len()],
    /// The most pressing first.
    pub conflicts: Vec<Conflict>,
    pub profile: Profile,
    pub map: CrowdMap,
    /// The sine of the angle from the leg to where the corridor leads after it, and the metres left then.
    pub onward_turn: f32,
    pub metres_after: f32,
    /// The walker's speed, as a share of the one that it prefers, and that one.
    pub speed_share: f32,
    pub preferred_speed: f32,
}

impl Leg {
    /// The network sees the leg mirrored so that the first conflict is on the left. That makes the
    /// choice of side a sharp one, where a smooth function would average both and walk straight on.
    pub fn mirror(&self) -> f32 {
        let side = self.profile.side.signum();
        self.conflicts.first().map_or(side, |first| (first.point.y + SIDE_BIAS * side).signum())
    }

    /// Metres for one unit of action.
    pub fn reach(&self) -> f32 {
        LEAST_REACH + REACH_SHARE * self.length
    }

    /// At the station that is nearest to a share of the way.
    pub fn room_at(&self, share: f32) -> Room {
        let station = (share * (STATIONS.len() + 1) as f32).round() as usize;
        self.rooms[station.clamp(1, STATIONS.len()) - 1]
    }

    /// The path that an action stands for.
    pub fn nodes(&self, action: &[f32]) -> [Vec2; NODES] {
        let scale = self.mirror() * self.reach();
        let points: [f32; CONTROLS] = std::array::from_fn(|point| {
            (0..CONTROLS).map(|number| action[number] * WAVE_SIZES[number] * wave(number, point)).sum()
        });
        let control = |index: isize| match index {
            -1 => -points[0],
            1..=5 => points[index as usize - 1],
            7 => -points[CONTROLS - 1],
            _ => 0.0,
        };
        std::array::from_fn(|node| {
            let at = node as isize / 2;
            // The cubic through the four nearest points.
            let between = || (9.0 * (control(at) + control(at + 1)) - control(at - 1) - control(at + 2)) / 16.0;
            Vec2::new(
                self.length * node as f32 / (NODES - 1) as f32,
                scale * if node % 2 == 0 { control(at) } else { between() },
            )
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_points_of_version_1_come_back_from_their_waves() {
        for (point, waves) in WAVES_OF_POINTS.chunks(CONTROLS).enumerate() {
            for other in 0..CONTROLS {
                let height: f32 =
                    (0..CONTROLS).map(|number| waves[number] * WAVE_SIZES[number] * wave(number, other)).sum();
                assert!((height - f32::from(other == point)).abs() < 1e-5);
            }
        }
    }
}
