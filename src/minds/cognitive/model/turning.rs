//! Turning. Most turns are at corners, where the route leads and the planner has no say. So a high `gentleness`
//! also spreads each turn of the body over several decisions.

use bevy::math::Vec2;

use crate::minds::cognitive::ramp::Ramp;
use crate::scene::Profile;

/// By `gentleness`. The gentlest walker asks for no more than this angle from its present way, in degrees.
const GENTLE: Ramp = Ramp { none: 0.03, full: 0.15 };
const GENTLEST_TURN: f32 = 14.0;
/// Someone slower than this, in m/s, turns on the spot.
const UNDER_WAY: f32 = 0.3;

/// It slows by as much as it has still to turn.
#[inline(always)]
pub fn eased(profile: &Profile, velocity: Vec2, wish: Vec2) -> Vec2 {
    let gentle = GENTLE.at(profile.gentleness);
    if gentle == 0.0 || velocity.length() < UNDER_WAY || wish == Vec2::ZERO {
        return wish;
    }
    let way = velocity.normalize().rotate_towards(wish, GENTLEST_TURN.to_radians() / gentle);
    way * way.dot(wish).max(0.0)
}
