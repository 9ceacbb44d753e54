//! From the imitation network's outputs to a velocity.
//!
//! `wish = (1 − inertia) × preferred speed × (pace, sidestep) + inertia × velocity + (0, sway)`

use bevy::math::Vec2;

use super::view::Own;

pub const OUTPUTS: usize = 6;

/// The least and the most pace, as shares of the preferred speed. A walker can step back a little.
const PACE_RANGE: [f32; 2] = [-0.06, 1.3];
/// The largest sidestep, as a share of the preferred speed.
const WIDEST_SIDESTEP: f32 = 0.7;
/// Along the way, and across it.
const MOST_INERTIA: Vec2 = Vec2::new(0.75, 0.85);
/// Of the sway from one foot to the other, in m/s.
const STRONGEST_SWAY: f32 = 0.4;
/// With outputs of zero, a walker goes at about its preferred speed, with little inertia and hardly any sway.
const PACE_BIAS: f32 = 1.3;
const INERTIA_BIAS: f32 = -1.0;
const SWAY_BIAS: f32 = -2.5;
/// Keenness quickens a walker by this much before anything is learned, which settles which end of it is which.
const KEEN_BIAS: f32 = 0.8;
const GAIN: f32 = 2.0;

/// From 0 to 1. It is quicker than the logistic function, and the same on every processor.
#[inline(always)]
fn squash(value: f32) -> f32 {
    0.5 + 0.5 * value / (value * value + 4.0).sqrt()
}

/// In the view's frame and time.
#[inline(always)]
pub fn wish(own: &Own, outputs: &[f32; OUTPUTS]) -> Vec2 {
    let [pace, sidestep, inertia_along, inertia_across, moodiness, sway] = outputs.map(|output| GAIN * output);
    let eagerness = PACE_BIAS + pace + KEEN_BIAS * own.keenness + moodiness * own.character.mood;
    let pace = PACE_RANGE[0] + (PACE_RANGE[1] - PACE_RANGE[0]) * squash(eagerness);
    let sidestep = WIDEST_SIDESTEP * (2.0 * squash(sidestep) - 1.0);
    let inertia = MOST_INERTIA * Vec2::new(squash(INERTIA_BIAS + inertia_along), squash(INERTIA_BIAS + inertia_across));
    let sway = STRONGEST_SWAY * squash(SWAY_BIAS + sway) * own.character.swing;
    (1.0 - inertia) * own.speed() * Vec2::new(pace, sidestep) + inertia * own.velocity + Vec2::Y * sway
}
