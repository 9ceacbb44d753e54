//! Patience: comfort must never be a reason to stand for ever. A walker who gets nowhere grows impatient, and then
//! minds closeness less.

use crate::minds::cognitive::THINKING_SECONDS;
use crate::minds::cognitive::situation::Situation;

/// Below this speed along the route a walker is getting nowhere.
const STALLED_SPEED: f32 = 0.04;
/// It is wholly impatient after so many seconds of that.
const PATIENCE_SECONDS: f32 = 10.0;
/// It calms down this many times as fast, for each unit of speed.
const CALMING: f32 = 10.0;
/// The share of each discomfort that it then no longer minds.
const TOLERANCE: f32 = 0.8;
/// A discomfort levels off at one over this.
const LEVELLING: f32 = 0.8;

/// One decision later, for a walker whose recent speed along its route is `advance`.
pub fn impatience_after(impatience: f32, advance: f32) -> f32 {
    let rate = if advance < STALLED_SPEED { 1.0 } else { -CALMING * advance };
    (impatience + rate * THINKING_SECONDS / PATIENCE_SECONDS).clamp(0.0, 1.0)
}

/// The share of a discomfort that the walker minds now.
pub fn fussiness(situation: &Situation) -> f32 {
    1.0 - TOLERANCE * situation.impatience
}

/// A cost that levels off, so that no slider makes a crowd worse than never arriving.
pub fn bearable(cost: f32) -> f32 {
    cost / (1.0 + LEVELLING * cost)
}
