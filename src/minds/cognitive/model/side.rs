//! The side: a walker likes oncoming people to pass on one side of it.

use bevy::math::Vec4;

use super::lanes::{positive, share};
use crate::minds::cognitive::situation::{Sighting, Situation};

/// Someone who faces the walker counts as coming at this speed, even at a standstill.
const FACING_SPEED: f32 = 0.7;
/// Oncoming people count in full from this far ahead, and not at all from this far, in metres.
const LEVEL_WITH: f32 = 0.5;
const FURTHEST: f32 = 5.0;
/// Those further to the side than this pass clear anyway, in metres.
const CLEAR_ASIDE: f32 = 1.5;
/// Someone dead ahead is half on the wrong side. That changes by this much for each metre to the side.
const WRONGNESS_PER_METRE: f32 = 1.5;
/// More oncoming people than this make no difference.
const MOST_ONCOMING: f32 = 2.0;
/// For each who is about to pass on the wrong side.
const WRONG_SIDE_COST: f32 = 0.7;
/// A walker is in a one-way jam from this crowding, below this speed, and with fewer oncoming people than this.
const JAM_CROWDING: f32 = 2.0;
const JAM_SPEED: f32 = 0.5;
const HARDLY_ANYONE: f32 = 0.1;
/// It then favours each side in turn, for so many seconds.
const TURN_SECONDS: f64 = 1.0;

#[inline(always)]
pub fn is_in_one_way_jam(situation: &Situation) -> bool {
    situation.crowding > JAM_CROWDING
        && situation.velocity.x < JAM_SPEED
        && situation.on_wrong_side + situation.on_right_side < HARDLY_ANYONE
}

/// 1 or −1, for someone in a one-way jam. If all favoured the same side there, the whole crowd would wheel round and
/// pack against one wall. `private` is a number from 0 to 1 of the walker's own.
pub fn in_turn(seconds: f64, private: f32) -> f32 {
    let cycles = seconds / (2.0 * TURN_SECONDS) + f64::from(private);
    if cycles.fract() < 0.5 { 1.0 } else { -1.0 }
}

/// Oncoming people, summed lane by lane.
#[derive(Default)]
pub struct Oncoming {
    on_wrong_side: Vec4,
    on_right_side: Vec4,
}

impl Oncoming {
    /// `aside` is that of each person's middle, or of its group's.
    #[inline(always)]
    pub fn add(&mut self, people: &Sighting, aside: Vec4) {
        let approach = share((-people.vx).max(-FACING_SPEED * people.facing));
        let is_ahead = share((1.0 / LEVEL_WITH) * people.x);
        let coming = people.stranger * approach * is_ahead * positive(1.0 - people.distance * (1.0 / FURTHEST));
        let in_line = coming * positive(1.0 - aside.abs() * (1.0 / CLEAR_ASIDE));
        let wrongness = share(0.5 - aside * WRONGNESS_PER_METRE);
        self.on_wrong_side += in_line * wrongness;
        self.on_right_side += in_line * (1.0 - wrongness);
    }

    #[inline(always)]
    pub fn put_into(&self, situation: &mut Situation) {
        situation.on_wrong_side = self.on_wrong_side.element_sum().min(MOST_ONCOMING);
        situation.on_right_side = self.on_right_side.element_sum().min(MOST_ONCOMING);
    }
}

pub fn reward(situation: &Situation) -> f32 {
    -situation.walks() * situation.profile.side.abs() * WRONG_SIDE_COST * situation.on_wrong_side
}
