//! Collision courses: a walker minds how soon, and how squarely, it would meet someone if both kept their velocities.
//!
//! `imminence = (1 − (miss / passing distance)²) × (1 − seconds / horizon)²`

use bevy::math::{Vec2, Vec4};

use super::lanes::{positive, share};
use super::patience::bearable;
use crate::minds::cognitive::situation::Situation;

/// Collisions further off than this many seconds are not felt.
const HORIZON: f32 = 4.0;
/// People like to pass at this many metres, plus this share of their comfort distance.
const BARE_PASSING_DISTANCE: f32 = 0.25;
const COMFORT_SHARE: f32 = 0.4;
/// A course counts in full once distance times closing speed is one over this, in m²/s. Below, it fades out.
const CLOSING_SHARPNESS: f32 = 10.0;

/// From middle to middle. `bulk` is what two groups add to it.
#[inline(always)]
pub fn passing_distance(comfort: Vec4, bulk: Vec4) -> Vec4 {
    BARE_PASSING_DISTANCE + COMFORT_SHARE * comfort + bulk
}

/// From 0 to 1, for things at `x`, `y` that are closed on at these velocities.
/// `tightness` is one over the square of the passing distance.
#[inline(always)]
pub fn imminence([x, y]: [Vec4; 2], [closing_x, closing_y]: [Vec4; 2], tightness: Vec4) -> Vec4 {
    let squared_speed = closing_x * closing_x + closing_y * closing_y;
    let approach = x * closing_x + y * closing_y;
    let seconds = approach / (squared_speed + 1e-4);
    let squared_miss = x * x + y * y - approach * seconds;
    let soon = positive(1.0 - seconds * (1.0 / HORIZON));
    let is_closing = share(approach * CLOSING_SHARPNESS);
    positive(1.0 - squared_miss * tightness) * soon * soon * squared_speed.min(Vec4::ONE) * is_closing
}

fn imminences(situation: &Situation, velocity: Vec2) -> impl Iterator<Item = Vec4> {
    situation.fours().iter().map(move |people| {
        let closing = [velocity.x - people.vx, velocity.y - people.vy];
        imminence([people.middle_x, people.middle_y], closing, people.tightness)
    })
}

/// Of all the courses that this velocity would put the walker on, weighed by its `anticipation`.
#[inline(always)]
pub fn cost(situation: &Situation, velocity: Vec2) -> f32 {
    let urgency = imminences(situation, velocity).fold(Vec4::ZERO, |sum, four| sum + four).element_sum();
    situation.profile.anticipation * urgency
}

/// The index of the person with whom a collision is most imminent, and how imminent.
pub fn most_urgent(situation: &Situation) -> (usize, f32) {
    let all = imminences(situation, situation.velocity).flat_map(|four| four.to_array()).enumerate();
    all.fold((0, 0.0), |most, next| if next.1 > most.1 { next } else { most })
}

pub fn reward(situation: &Situation) -> f32 {
    -bearable(cost(situation, situation.velocity))
}
