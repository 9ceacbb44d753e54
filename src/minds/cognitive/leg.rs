//! One leg of a route as the path planner sees it: x runs along the leg, and y to its left.

use bevy::math::Vec2;

use super::crowd_map::CrowdMap;
use super::risk::MOST_THREATS;
use crate::policy::Role;
use crate::scene::Profile;
use crate::scene::coefficients::Section;

pub const SHORTEST_LEG: f32 = 3.0;
pub const LONGEST_LEG: f32 = 12.0;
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
const WAVES_OF_POINTS: [f32; CONTROLS * CONTROLS] = {
    let (mut matrix, mut index) = ([0.0; CONTROLS * CONTROLS], 0);
    while index < matrix.len() {
        matrix[index] = wave(index % CONTROLS, index / CONTROLS) / (3.0 * WAVE_SIZES[index % CONTROLS]);
        index += 1;
    }
    matrix
};

pub const PLANNER: Role = Role::new("planner", 4 + 3 * STATIONS.len() + 5 * MOST_THREATS + CONTROLS + 6, CONTROLS)
    .extended(CrowdMap::INPUTS + 4, &WAVES_OF_POINTS);

/// A sine with `number` + 1 humps, at one of the points.
const fn wave(number: usize, point: usize) -> f32 {
    const SINES: [f32; 6] = [0.0, 0.5, 0.866_025_4, 1.0, 0.866_025_4, 0.5];
    let twelfths = (number + 1) * (point + 1) % 12;
    if twelfths < 6 { SINES[twelfths] } else { -SINES[twelfths - 6] }
}

#[derive(Debug, Clone, Copy)]
pub struct Conflict {
    pub point: Vec2,
    pub radius: f32,
    pub risk: f32,
    /// An obstacle will not step aside, as a person may.
    pub solid: bool,
}

impl Conflict {
    /// How far from the point a path should stay.
    pub fn berth(&self) -> f32 {
        self.radius + 0.45 + self.risk
    }
}

#[derive(Debug, Clone)]
pub struct Leg {
    pub length: f32,
    /// The sine of the angle from the leg to the way that the walker is moving.
    pub drift: f32,
    /// The free distance to the left and to the right at each station.
    pub widths: [(f32, f32); 3],
    /// The most pressing first.
    pub conflicts: Vec<Conflict>,
    pub profile: Profile,
    pub map: CrowdMap,
    /// The sine of the angle from the leg to where the corridor leads after it, and the metres left then.
    pub onward: (f32, f32),
    /// The walker's speed, as a share of the one that it prefers, and that one.
    pub speeds: (f32, f32),
}

impl Leg {
    /// The network sees the leg mirrored so that the first conflict is on the left. That makes the
    /// choice of side a sharp one, where a smooth function would average both and walk straight on.
    fn mirror(&self) -> f32 {
        let side = self.profile.side.signum();
        self.conflicts.first().map_or(side, |first| (first.point.y + 0.15 * side).signum())
    }

    /// Metres for one unit of action.
    fn reach(&self) -> f32 {
        0.4 + 0.1 * self.length
    }

    /// The middle of the corridor, and half its width, where both walls are in sight.
    pub fn corridor((left, right): (f32, f32)) -> Option<(f32, f32)> {
        (left < OPEN && right < OPEN).then_some(((left - right) / 2.0, (left + right) / 2.0))
    }

    /// The free distance to the left and to the right, at a share of the way.
    pub fn width_at(&self, share: f32) -> (f32, f32) {
        self.widths[((share * 4.0).round() as usize).clamp(1, 3) - 1]
    }

    pub fn observe(&self, row: &mut Vec<f32>) {
        let (mirror, reach) = (self.mirror(), self.reach());
        let side = self.profile.side.signum();
        row.extend([self.length / 6.0 - 1.0, 6.0 / self.length - 1.0, 2.0 * mirror * self.drift, mirror * side]);
        for (left, right) in self.widths {
            let (near, far) = if mirror > 0.0 { (left, right) } else { (right, left) };
            let wrong_by = Self::corridor((left, right))
                .map_or(0.0, |(middle, half)| (1.0 - side * middle / half * 2.0).clamp(0.0, 3.0));
            row.extend([2.0 / (1.0 + near), 2.0 / (1.0 + far), wrong_by * mirror * side / 2.0]);
        }
        for conflict in (0..MOST_THREATS).map(|index| self.conflicts.get(index)) {
            row.extend(conflict.map_or([0.0; 5], |conflict| {
                let Conflict { point, risk, solid, .. } = *conflict;
                [
                    point.x / self.length,
                    mirror * point.y / reach / 2.0,
                    conflict.berth() / reach,
                    2.0 * risk,
                    f32::from(solid),
                ]
            }));
        }
        row.extend((1..=CONTROLS).map(|control| {
            let x = self.length * control as f32 / (CONTROLS + 1) as f32;
            let overlap = |conflict: &Conflict| {
                let depth =
                    (conflict.berth() - conflict.point.y.abs()).max(0.0) * (conflict.point.y + 0.15 * side).signum();
                depth / (1.0 + ((conflict.point.x - x) / (conflict.berth() + 1.0)).powi(2))
            };
            mirror * self.conflicts.iter().map(overlap).sum::<f32>() / reach
        }));
        self.profile.each_share(Section::Planner, |share| row.push(2.0 * share.sqrt() - 1.0));
        self.map.observe(mirror, row);
        row.extend([2.0 * mirror * self.onward.0, 1.0 / (1.0 + self.onward.1 / 4.0)]);
        row.extend([1.0 - self.speeds.0.min(1.5), self.speeds.1 - 1.3]);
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
