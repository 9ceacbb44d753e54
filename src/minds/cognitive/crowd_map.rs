//! What a walker sees ahead: the walls, and a coarse map of where others will be when it gets there, and how they flow.

use bevy::math::{Vec2, Vec3A, Vec4};

use super::situation::DIRECTIONS;
use crate::sim::bodies::{Body, Crowd, is_in_sight_by};
use crate::sim::place::Terrain;

/// Metres ahead. Further rows have larger cells.
const ROWS: [f32; 4] = [1.5, 3.5, 6.0, 9.5];
const LANES: usize = 7;
/// A cell's depth and width are so many metres, and this share of its distance ahead.
const LEAST_DEPTH: f32 = 1.0;
const DEPTH_SHARE: f32 = 0.2;
const LEAST_WIDTH: f32 = 0.5;
const WIDTH_SHARE: f32 = 0.15;
/// Others' flow counts up to this many times the walker's speed, which is taken to be this at least, in m/s.
const FASTEST_FLOW: f32 = 2.0;
const SLOWEST_WALKER: f32 = 0.3;
/// A cell's inputs are divided by this, and by this much for each person a square metre, so that they level off.
const EMPTY_SCALE: f32 = 0.8;
const DENSITY_SCALE: f32 = 0.4;
pub const CELL_INPUTS: usize = 3 * LANES * ROWS.len();
/// For people, and for walls, in metres.
pub const FURTHEST_SIGHT: f32 = 16.0;
const WALL_SIGHT: f32 = 10.0;

/// In the frame of a leg.
#[derive(Debug, Clone)]
pub struct CrowdMap {
    /// By row, and by lane from the right: people a square metre, and their flow along and to the left.
    cells: [[Vec3A; LANES]; ROWS.len()],
    /// Along each of [`DIRECTIONS`].
    free: [f32; DIRECTIONS.len()],
    pub sight: f32,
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
    pub const EMPTY: Self =
        Self { cells: [[Vec3A::ZERO; LANES]; ROWS.len()], free: [WALL_SIGHT; DIRECTIONS.len()], sight: FURTHEST_SIGHT };

    pub fn seen_by(onlooker: &Onlooker, crowd: &Crowd, terrain: &Terrain) -> Self {
        let &Onlooker { body, group, direction, speed, sight, field_of_view, extrapolation } = onlooker;
        let mut map = Self { sight, ..Self::EMPTY };
        if body.clearance < WALL_SIGHT {
            map.free = terrain.walls.fan(body.position, DIRECTIONS.map(|ray| direction.rotate(ray)), WALL_SIGHT);
        }
        let turn = Vec2::new(direction.x, -direction.y);
        let edge = (field_of_view.to_radians() / 2.0).cos();
        let per_speed = extrapolation / speed.max(SLOWEST_WALKER);
        // All that is ahead lies in this disc, which is smaller than the one about the walker.
        crowd.each_within(body.position + direction * sight / 3.0, sight * 2.0 / 3.0, |_, other| {
            let offset = turn.rotate(other.position - body.position);
            let distance = offset.length();
            if offset.x <= edge * distance || group.is_some() && other.group == group {
                return;
            }
            // A ray is cast only where those of the fan on either side disagree.
            let is_in_fan = || {
                let sector =
                    DIRECTIONS.iter().filter(|ray| ray.perp_dot(offset) > 0.0).count().clamp(1, DIRECTIONS.len() - 1);
                let right = map.free[sector - 1];
                let left = map.free[sector];
                distance.min(WALL_SIGHT) <= right.min(left)
                    || distance.min(WALL_SIGHT) <= right.max(left)
                        && !terrain.walls.lie_between(body.position, other.position)
            };
            if is_in_sight_by(terrain, body, other, is_in_fan) {
                map.add(offset, turn.rotate(other.velocity) * per_speed);
            }
        });
        map
    }

    /// `drift` is how far the person moves for each metre that the walker does.
    #[inline(always)]
    fn add(&mut self, offset: Vec2, drift: Vec2) {
        let flow =
            Vec3A::new(1.0, drift.x.clamp(-FASTEST_FLOW, FASTEST_FLOW), drift.y.clamp(-FASTEST_FLOW, FASTEST_FLOW));
        let ahead = Vec4::from(ROWS);
        let per_depth = (LEAST_DEPTH + DEPTH_SHARE * ahead).recip();
        let per_width = (LEAST_WIDTH + WIDTH_SHARE * ahead).recip();
        let nearness = 1.0 - (offset.x + (drift.x - 1.0) * ahead).abs() * per_depth;
        let lane = (offset.y + drift.y * ahead) * per_width + (LANES / 2) as f32;
        let share = nearness * per_depth * per_width;
        let mut rows =
            (nearness.cmpgt(Vec4::ZERO) & lane.cmpge(Vec4::ZERO) & lane.cmplt(Vec4::splat((LANES - 1) as f32)))
                .bitmask();
        while rows != 0 {
            let row = rows.trailing_zeros() as usize;
            let first = lane[row] as u8;
            let lanes = &mut self.cells[row];
            let leftward = flow * (share[row] * (lane[row] - f32::from(first)));
            lanes[usize::from(first)] += flow * share[row] - leftward;
            lanes[usize::from(first) + 1] += leftward;
            rows &= rows - 1;
        }
    }

    /// With `mirror` at −1, left and right are swapped.
    pub fn cell_inputs(&self, mirror: f32) -> [f32; CELL_INPUTS] {
        let mut inputs = [0.0; CELL_INPUTS];
        for (index, input) in inputs.as_chunks_mut::<3>().0.iter_mut().enumerate() {
            let cell = self.cells[index / LANES][from_right(index % LANES, LANES, mirror)];
            *input = (cell * Vec3A::new(1.0, 1.0, mirror) / (EMPTY_SCALE + DENSITY_SCALE * cell.x)).to_array();
        }
        inputs
    }

    pub fn wall_inputs(&self, mirror: f32) -> [f32; DIRECTIONS.len()] {
        std::array::from_fn(|ray| 1.0 - (self.free[from_right(ray, DIRECTIONS.len(), mirror)] / WALL_SIGHT).sqrt())
    }
}

fn from_right(index: usize, count: usize, mirror: f32) -> usize {
    if mirror > 0.0 { index } else { count - 1 - index }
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
