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
