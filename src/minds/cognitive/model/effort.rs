//! Effort: moving across the way costs, and so does changing velocity. Both grow with the square.

use bevy::math::Vec2;

use crate::minds::cognitive::situation::{SPEED_UNIT, Situation};
use crate::scene::Profile;

/// Even a slow drift costs, or a queue would swirl: this much for its speed, and this share of `effort`.
const DRIFT_COST: f32 = 0.08;
const DRIFT_EFFORT_SHARE: f32 = 0.2;
/// That cost fades by this much for each unit of the walker's speed.
const DRIFT_FADING: f32 = 2.0;
/// For the square of the change between two decisions, at a `smoothness` of 1.
const JERK_COST: f32 = 2.0;

pub fn sideways_cost(profile: &Profile, velocity: Vec2) -> f32 {
    profile.effort * (velocity.y / SPEED_UNIT).powi(2)
}

pub fn jerk_cost(profile: &Profile, velocity_change: Vec2) -> f32 {
    profile.smoothness * JERK_COST * velocity_change.length_squared()
}

/// One who waits steps aside for free.
pub fn sideways_reward(situation: &Situation) -> f32 {
    let Situation { profile, velocity, .. } = situation;
    let drift_rate = DRIFT_COST + DRIFT_EFFORT_SHARE * profile.effort;
    let drift = drift_rate * velocity.y.abs() / (1.0 + DRIFT_FADING * velocity.length());
    -situation.walks() * (sideways_cost(profile, *velocity) + drift)
}

pub fn smoothness_reward(situation: &Situation) -> f32 {
    -jerk_cost(&situation.profile, situation.velocity_change)
}
