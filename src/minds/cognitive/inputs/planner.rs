//! The inputs of the path planner.

use super::table::input_table;
use crate::minds::cognitive::crowd_map::{CELL_INPUTS, FURTHEST_SIGHT};
use crate::minds::cognitive::leg::{
    CONTROLS, Conflict, Leg, MOST_CONFLICTS, Room, SIDE_BIAS, STATIONS, WAVES_OF_POINTS,
};
use crate::minds::cognitive::situation::{DIRECTIONS, SPEED_UNIT};
use crate::policy::Role;
use crate::scene::coefficients::Section;

input_table! {
    /// The leg is mirrored so that the first conflict is on the left.
    Inputs {
        /// Its length, and one over that.
        length: 2,
        drift: 1,
        /// The side that the walker keeps to.
        side: 1,
        /// At each station: how near the two walls are, and how far the leg is on the corridor's wrong side.
        corridor: 3 * STATIONS.len(),
        /// For each: its place along and aside, its berth, its risk, and whether it is an obstacle.
        conflicts: 5 * MOST_CONFLICTS,
        /// At each control point: how deep the straight line is inside the conflicts' berths, and on which side.
        overlaps: CONTROLS,
        /// The planner's coefficients, by their places in their ranges.
        coefficients: 6,
        /// This and all that follows came with version 2 of the observations.
        crowd_map: CELL_INPUTS,
        /// In each direction: how near a wall is.
        walls: DIRECTIONS.len(),
        short_sight: 1,
        /// Where the corridor leads after the leg, and how near the goal then is.
        onward_turn: 1,
        arriving: 1,
        /// How far below its preferred speed the walker is, and how far that is above the usual one.
        slowed: 1,
        preferred_speed: 1,
    }
}

const FIRST_INPUTS: usize = Inputs::position("crowd_map");
pub const PLANNER: Role =
    Role::new("planner", FIRST_INPUTS, CONTROLS).extended(Inputs::COUNT - FIRST_INPUTS, &WAVES_OF_POINTS);

/// A leg of this length is an input of 0, in metres.
const USUAL_LEG: f32 = 6.0;
/// The gain of an input that is mostly small.
const GAIN: f32 = 2.0;
/// With this many metres left after the leg, `arriving` is a half.
const HALF_ARRIVED: f32 = 4.0;
/// Of the preferred speed: a higher one counts as this.
const FASTEST_SHARE: f32 = 1.5;
/// The wrongness of a side levels off here.
const MOST_WRONGNESS: f32 = 3.0;

pub fn observe(leg: &Leg) -> [f32; Inputs::COUNT] {
    let mirror = leg.mirror();
    let inputs = Inputs {
        length: [leg.length / USUAL_LEG - 1.0, USUAL_LEG / leg.length - 1.0],
        drift: [GAIN * mirror * leg.drift],
        side: [mirror * leg.profile.side.signum()],
        corridor: flat(leg.rooms.map(|room| corridor(leg, room))),
        conflicts: flat::<5, MOST_CONFLICTS, _>(std::array::from_fn(|index| {
            leg.conflicts.get(index).map_or([0.0; 5], |one| conflict(leg, one))
        })),
        overlaps: std::array::from_fn(|index| overlap(leg, leg.length * (index + 1) as f32 / (CONTROLS + 1) as f32)),
        coefficients: leg.profile.shares(Section::Planner).map(|share| 2.0 * share.sqrt() - 1.0),
        crowd_map: leg.map.cell_inputs(mirror),
        walls: leg.map.wall_inputs(mirror),
        short_sight: [1.0 - leg.map.sight / FURTHEST_SIGHT],
        onward_turn: [GAIN * mirror * leg.onward_turn],
        arriving: [1.0 / (1.0 + leg.metres_after / HALF_ARRIVED)],
        slowed: [1.0 - leg.speed_share.min(FASTEST_SHARE)],
        preferred_speed: [leg.preferred_speed - SPEED_UNIT],
    };
    inputs.row()
}

fn flat<const EACH: usize, const GROUPS: usize, const ALL: usize>(groups: [[f32; EACH]; GROUPS]) -> [f32; ALL] {
    const { assert!(EACH * GROUPS == ALL) };
    std::array::from_fn(|index| groups.as_flattened()[index])
}

fn corridor(leg: &Leg, room: Room) -> [f32; 3] {
    let mirror = leg.mirror();
    let side = leg.profile.side.signum();
    let [near, far] = if mirror > 0.0 { [room.left, room.right] } else { [room.right, room.left] };
    let wrongness =
        room.corridor().map_or(0.0, |(middle, half)| (1.0 - side * middle / half * 2.0).clamp(0.0, MOST_WRONGNESS));
    [GAIN / (1.0 + near), GAIN / (1.0 + far), wrongness * mirror * side / 2.0]
}

fn conflict(leg: &Leg, conflict: &Conflict) -> [f32; 5] {
    let Conflict { point, risk, solid, .. } = *conflict;
    let aside = leg.mirror() * point.y / leg.reach() / 2.0;
    [point.x / leg.length, aside, conflict.berth / leg.reach(), GAIN * risk, f32::from(solid)]
}

fn overlap(leg: &Leg, along: f32) -> f32 {
    let of = |conflict: &Conflict| {
        let side = (conflict.point.y + SIDE_BIAS * leg.profile.side.signum()).signum();
        let depth = (conflict.berth - conflict.point.y.abs()).max(0.0) * side;
        depth / (1.0 + ((conflict.point.x - along) / (conflict.berth + 1.0)).powi(2))
    };
    leg.mirror() * leg.conflicts.iter().map(of).sum::<f32>() / leg.reach()
}
