//! What a walker sees ahead: the walls, and a coarse map of where others will be when it gets there, and how they flow.

use bevy::math::{Vec2, Vec3A, Vec4};

use super::situation::DIRECTIONS;
use crate::sim::bodies::{Body, Crowd, is_in_sight};
use crate::sim::place::Terrain;

/// Metres ahead. Further rows have larger cells.
const ROWS: [f32; 4] = [1.5, 3.5, 6.0, 9.5];
const LANES: usize = 7;
pub const FURTHEST_SIGHT: f32 = 16.0;
const WALL_SIGHT: f32 = 10.0;

/// In the frame of a leg.
#[derive(Debug, Clone)]
pub struct CrowdMap {
    /// By row, and by lane from the right: people a square metre, and their flow along and to the left.
    cells: [[Vec3A; LANES]; ROWS.len()],
    /// Along each of [`DIRECTIONS`].
    free: [f32; DIRECTIONS.len()],
    sight: f32,
}

pub struct Onlooker<'a> {
    pub body: &'a Body,
    pub group: Option<u32>,
    pub direction: Vec2,
    pub speed: f32,
    pub sight: f32,
    /// In degrees.
    pub field_of_view: f32,
    /// The share of their velocities that others are expected to keep.
    pub extrapolation: f32,
}

impl CrowdMap {
    pub const INPUTS: usize = 3 * LANES * ROWS.len() + DIRECTIONS.len() + 1;
    pub const EMPTY: Self =
        Self { cells: [[Vec3A::ZERO; LANES]; ROWS.len()], free: [WALL_SIGHT; DIRECTIONS.len()], sight: FURTHEST_SIGHT };

    pub fn seen_by(onlooker: &Onlooker, crowd: &Crowd, terrain: &Terrain) -> Self {
        let &Onlooker { body, group, direction, speed, sight, field_of_view, extrapolation } = onlooker;
        let mut map = Self { sight, ..Self::EMPTY };
        if body.clearance < WALL_SIGHT {
            map.free = terrain.walls.fan(body.position, DIRECTIONS.map(|ray| direction.rotate(ray)), WALL_SIGHT);
        }
        let (turn, edge) = (Vec2::new(direction.x, -direction.y), (field_of_view.to_radians() / 2.0).cos());
        let per_speed = extrapolation / speed.max(0.3);
        // All that is ahead lies in this disc, which is smaller than the one about the walker.
        crowd.each_within(body.position + direction * sight / 3.0, sight * 2.0 / 3.0, |_, other| {
            let offset = turn.rotate(other.position - body.position);
            let distance = offset.length();
            if offset.x <= edge * distance || group.is_some() && other.group == group {
                return;
            }
            // A ray is cast only where those of the fan on either side disagree.
            let is_in_fan = || {
                let sector = DIRECTIONS.iter().filter(|ray| ray.perp_dot(offset) > 0.0).count().clamp(1, 8);
                let (right, left) = (map.free[sector - 1], map.free[sector]);
                distance.min(WALL_SIGHT) <= right.min(left)
                    || distance.min(WALL_SIGHT) <= right.max(left)
                        && !terrain.walls.lie_between(body.position, other.position)
            };
            let is_seen = match terrain.walls.seams.is_empty() {
                true => distance < body.clearance + other.clearance || is_in_fan(),
                false => is_in_sight(terrain, body, other),
            };
            if is_seen {
                map.add(offset, turn.rotate(other.velocity) * per_speed);
            }
        });
        map
    }

    /// `drift` is how far the person moves for each metre that the walker does.
    #[inline(always)]
    fn add(&mut self, offset: Vec2, drift: Vec2) {
        let flow = Vec3A::new(1.0, drift.x.clamp(-2.0, 2.0), drift.y.clamp(-2.0, 2.0));
        let ahead = Vec4::from(ROWS);
        let (per_depth, per_width) = ((1.0 + 0.2 * ahead).recip(), (0.5 + 0.15 * ahead).recip());
        let nearness = 1.0 - (offset.x + (drift.x - 1.0) * ahead).abs() * per_depth;
        let lane = (offset.y + drift.y * ahead) * per_width + (LANES / 2) as f32;
        let share = nearness * per_depth * per_width;
        let mut rows =
            (nearness.cmpgt(Vec4::ZERO) & lane.cmpge(Vec4::ZERO) & lane.cmplt(Vec4::splat((LANES - 1) as f32)))
                .bitmask();
        while rows != 0 {
            let row = rows.trailing_zeros() as usize;
            let (first, lanes) = (lane[row] as u8, &mut self.cells[row]);
            let leftward = flow * (share[row] * (lane[row] - f32::from(first)));
            lanes[usize::from(first)] += flow * share[row] - leftward;
            lanes[usize::from(first) + 1] += leftward;
            rows &= rows - 1;
        }
    }

    /// With `mirror` at −1, left and right are swapped.
    pub fn observe(&self, mirror: f32, row: &mut Vec<f32>) {
        let from_right = |index: usize, count: usize| if mirror > 0.0 { index } else { count - 1 - index };
        let mut cells = [[[0.0; 3]; LANES]; ROWS.len()];
        for (inputs, lanes) in cells.iter_mut().zip(&self.cells) {
            for (input, cell) in inputs.iter_mut().zip((0..LANES).map(|lane| lanes[from_right(lane, LANES)])) {
                *input = (cell * Vec3A::new(1.0, 1.0, mirror) / (0.8 + 0.4 * cell.x)).to_array();
            }
        }
        row.extend_from_slice(cells.as_flattened().as_flattened());
        row.extend(
            (0..DIRECTIONS.len()).map(|ray| 1.0 - (self.free[from_right(ray, DIRECTIONS.len())] / WALL_SIGHT).sqrt()),
        );
        row.push(1.0 - self.sight / FURTHEST_SIGHT);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn someone_is_mapped_where_they_will_be_when_the_walker_gets_there() {
        let mut map = CrowdMap::EMPTY;
        map.add(Vec2::new(6.0, -6.0), Vec2::Y);
        let fullest = map.cells.as_flattened().iter().enumerate().max_by(|a, b| a.1.x.total_cmp(&b.1.x)).unwrap();
        assert_eq!((fullest.0 / LANES, fullest.0 % LANES), (2, LANES / 2));
        assert_eq!((fullest.1.y, fullest.1.z), (0.0, fullest.1.x));
    }
}
