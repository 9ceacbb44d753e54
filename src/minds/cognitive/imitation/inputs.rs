//! The inputs of the imitation network. They say where things are, and hold no law of walking.
//!
//! Their order and their scales are part of the weight files' format.

use bevy::math::{Mat4, Vec2, Vec4};

use super::view::{Neighbours, Own, View};
use crate::minds::cognitive::inputs::table::input_table;
use crate::minds::cognitive::situation::{DIRECTIONS, RAY_RANGE, SPEED_UNIT};
use crate::policy::Sets;
use crate::sim::bodies::WALL_WATCH;

input_table! {
    OwnInputs {
        /// In each direction: how near a wall is.
        walls: DIRECTIONS.len(),
        /// Away from the nearest wall, by how near it is.
        from_wall: 2,
        /// How near the goal is, and the next bend.
        goal: 1,
        bend: 1,
        /// Which way that bend goes, by how near it is.
        bend_side: 1,
        preferred_speed: 1,
        /// Its velocity across the way. Told its speed along the way, it would learn only to keep it.
        drift: 1,
        /// Whether it has companions, and where they are.
        company: 3,
        handedness: 1,
        keenness: 1,
        assertiveness: 1,
    }
}

pub const OWN: usize = OwnInputs::COUNT;
pub const PER_NEIGHBOUR: usize = 16;
/// The input of a neighbour that is also how much it counts.
pub const PRESENCE: usize = PER_NEIGHBOUR - 1;

/// A neighbour counts for less with distance, and for nothing from this far, in metres.
const RANGE: f32 = 6.0;
/// Nearness has halved at this distance, in metres.
const HALF_NEARNESS: f32 = 2.0;
/// The closest approach is looked for over so many seconds.
const HORIZON: f32 = 4.0;
/// Keeps that time small between two who hardly close on each other, in m²/s².
const IDLE_CLOSING: f32 = 0.1;
/// A miss by this much, and someone this far to the side of the walker's line, count half, in metres.
const HALF_MISS: f32 = 0.5;
const HALF_LANE: f32 = 0.3;
/// The preferred speed that is an input of 0, and the range outside which it makes no difference, in m/s.
const USUAL_SPEED: f32 = 1.35;
const SPEED_RANGE: [f32; 2] = [0.5, 2.0];
/// The gain of an input that is mostly small.
const GAIN: f32 = 2.0;

/// `speed` is the one that the walker prefers.
#[inline(always)]
pub fn of_neighbours(people: &Neighbours, speed: f32) -> [Vec4; PER_NEIGHBOUR] {
    let &Neighbours { x, y, vx, vy, heading_x, heading_y, companion } = people;
    let distance = (x * x + y * y + 1e-4).sqrt();
    let per_distance = 1.0 / distance;
    let nearness = HALF_NEARNESS / (HALF_NEARNESS + distance);
    let near = nearness * nearness;
    let very_near = near * near * nearness;

    let closing_x = vx - speed;
    let seconds = -(x * closing_x + y * vy) / (closing_x * closing_x + vy * vy + IDLE_CLOSING);
    let seconds = seconds.clamp(Vec4::ZERO, Vec4::splat(HORIZON));
    let miss_x = (x + closing_x * seconds) * (1.0 / HALF_MISS);
    let miss_y = (y + vy * seconds) * (1.0 / HALF_MISS);
    let lanes_aside = y * (1.0 / HALF_LANE);
    let in_lane = (x * per_distance).max(Vec4::ZERO) / (1.0 + lanes_aside * lanes_aside);
    [
        x * per_distance,
        y * per_distance,
        x * nearness,
        y * nearness,
        vx * (1.0 / SPEED_UNIT),
        vy * (1.0 / SPEED_UNIT),
        heading_x,
        heading_y,
        GAIN * near,
        GAIN * GAIN * very_near,
        seconds * (GAIN / HORIZON),
        miss_y / (1.0 + miss_y * miss_y).sqrt(),
        GAIN / (1.0 + miss_x * miss_x + miss_y * miss_y),
        GAIN * in_lane * nearness,
        companion,
        (1.0 - distance * (1.0 / RANGE)).max(Vec4::ZERO),
    ]
}

#[inline(always)]
pub fn of_own(own: &Own) -> [f32; OWN] {
    let nearness = |distance: f32| (HALF_NEARNESS / (HALF_NEARNESS + distance.max(0.0))).powi(2);
    let within = |distance: f32, range: f32| GAIN * (1.0 - distance / range).max(0.0).powi(2);
    let company = own.company.map_or(Vec2::ZERO, |offset| GAIN * offset / (1.0 + offset.length()));
    let inputs = OwnInputs {
        walls: own.rays.map(|free| within(free, RAY_RANGE)),
        from_wall: (own.from_wall * within(own.wall_distance, WALL_WATCH)).into(),
        goal: [GAIN * nearness(own.remaining)],
        bend: [GAIN * nearness(own.leg) * own.bend.abs()],
        bend_side: [GAIN * GAIN * nearness(own.leg) * own.bend],
        preferred_speed: [GAIN * (own.preferred_speed.clamp(SPEED_RANGE[0], SPEED_RANGE[1]) - USUAL_SPEED)],
        drift: [own.velocity.y],
        company: [f32::from(own.company.is_some()), company.x, company.y],
        handedness: [own.handedness],
        keenness: [own.keenness],
        assertiveness: [own.character.assertiveness],
    };
    inputs.row()
}

#[inline(always)]
pub fn add_to(sets: &mut Sets, view: &View) {
    let members = sets.weights.len() + view.count;
    for people in view.fours() {
        let inputs = of_neighbours(people, view.own.speed());
        let mut rows = [[0.0; PER_NEIGHBOUR]; 4];
        for (index, &[a, b, c, d]) in inputs.as_chunks::<4>().0.iter().enumerate() {
            let by_neighbour = Mat4::from_cols(a, b, c, d).transpose();
            for (lane, row) in rows.iter_mut().enumerate() {
                by_neighbour.col(lane).write_to_slice(&mut row[4 * index..]);
            }
        }
        sets.member_rows.extend_from_slice(rows.as_flattened());
        sets.weights.extend_from_slice(inputs[PRESENCE].as_ref());
    }
    // The last four may have empty lanes.
    sets.member_rows.truncate(members * PER_NEIGHBOUR);
    sets.weights.truncate(members);
    sets.sizes.push(view.count);
    sets.own_rows.extend_from_slice(&of_own(&view.own));
}
