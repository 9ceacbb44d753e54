//! Personal space: a walker dislikes having people, or a wall, nearer than is comfortable.
//!
//! `intrusion = Σ frontness × (1 − distance / comfort distance)²`

use bevy::math::{Vec2, Vec4};

use super::lanes::{positive, share};
use super::patience::{bearable, fussiness};
use crate::minds::cognitive::situation::{NEARBY, Sighting, Situation};
use crate::sim::place::CORE_RADIUS;

/// The comfort distance to a companion at most, in metres.
const COMPANION_COMFORT: f32 = 0.6;
/// People who wait like this much more room from strangers, in metres.
const STANDING_ROOM: f32 = 0.4;
/// Someone beside the walker counts this much, someone ahead this much more, and someone behind as much less.
const BESIDE_WEIGHT: f32 = 0.65;
const AHEAD_WEIGHT: f32 = 0.35;
/// One who waits minds all sides alike.
const WAITING_WEIGHT: f32 = 0.8;
/// Cores that are closer than this are nearly touching, in metres.
const NEARLY_TOUCHING: f32 = 0.08;
/// Someone who faces the walker's way by less than this cosine begins to count as opposed.
const SAME_WAY: f32 = 0.5;
/// What a wall's intrusion costs, and its square.
const WALL_COST: f32 = 0.2;
const WALL_COST_SQUARED: f32 = 0.3;
/// For each step in which the contact guard acts, for nearly touching, and for each step of being hit.
const GUARD_COST: f32 = 0.4;
const SQUEEZE_COST: f32 = 0.3;
const HIT_COST: f32 = 4.0;

/// To each person.
#[inline(always)]
pub fn comfort_distance(situation: &Situation, people: &Sighting) -> Vec4 {
    let own = situation.profile.comfort_distance;
    let to_companion = COMPANION_COMFORT.min(own);
    let to_stranger = own + STANDING_ROOM * f32::from(situation.is_waiting());
    to_companion + people.stranger * (to_stranger - to_companion)
}

/// The sums of the fields of these names in a [`Situation`], lane by lane.
#[derive(Default)]
pub struct Closeness {
    intrusion: Vec4,
    toward_x: Vec4,
    toward_y: Vec4,
    squeeze: Vec4,
    crowding: Vec4,
    opposed: Vec4,
}

impl Closeness {
    #[inline(always)]
    pub fn add(&mut self, people: &Sighting, comfort: Vec4, is_waiting: bool) {
        let &Sighting { x, y, distance, .. } = people;
        let per_distance = 1.0 / distance;
        let weight =
            if is_waiting { Vec4::splat(WAITING_WEIGHT) } else { BESIDE_WEIGHT + AHEAD_WEIGHT * x * per_distance };
        let frontness = Vec4::select(people.is_there, weight, Vec4::ZERO);

        let depth = positive(1.0 - distance / comfort);
        self.intrusion += frontness * depth * depth;
        self.toward_x += x * per_distance * frontness * depth;
        self.toward_y += y * per_distance * frontness * depth;

        let touch = positive(1.0 - (distance - 2.0 * CORE_RADIUS) * (1.0 / NEARLY_TOUCHING));
        self.squeeze += frontness * touch * touch;

        let presence = people.stranger * frontness * positive(1.0 - distance * (1.0 / NEARBY));
        self.crowding += presence;
        self.opposed += presence * share(SAME_WAY - people.facing);
    }

    #[inline(always)]
    pub fn put_into(&self, situation: &mut Situation) {
        situation.intrusion = self.intrusion.element_sum();
        situation.toward_intruders = Vec2::new(self.toward_x.element_sum(), self.toward_y.element_sum());
        situation.squeeze = self.squeeze.element_sum();
        situation.crowding = self.crowding.element_sum();
        situation.opposed = self.opposed.element_sum();
    }
}

/// From 0 to 1: how far the nearest wall is inside the walker's `wall_distance`.
pub fn wall_intrusion(situation: &Situation) -> f32 {
    (1.0 - (situation.wall_distance - CORE_RADIUS) / (situation.profile.wall_distance - CORE_RADIUS)).max(0.0)
}

pub fn people_reward(situation: &Situation) -> f32 {
    -fussiness(situation) * bearable(situation.profile.personal_space * situation.intrusion)
}

pub fn wall_reward(situation: &Situation) -> f32 {
    let intrusion = wall_intrusion(situation);
    -fussiness(situation) * intrusion * (WALL_COST + WALL_COST_SQUARED * intrusion)
}

pub fn contact_reward(situation: &Situation) -> f32 {
    -GUARD_COST * f32::from(situation.guarded_steps)
        - SQUEEZE_COST * situation.squeeze
        - HIT_COST * f32::from(situation.touched_steps)
}
