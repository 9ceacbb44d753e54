//! Packing: no one presses on into a crowd that is already tight. Without this, a large crowd at a narrow door would be
//! squeezed from behind, further than any that the networks have learned from.
//!
//! `packing = Σ cos(bearing) × (1 − distance / reach)`, over those ahead who go the same way
//!
//! `speed ≤ stiffness × (jam − packing) + follow × their speed`

use bevy::math::{Vec2, Vec4};

use super::lanes::{positive, share};
use crate::minds::cognitive::situation::Situation;

/// In metres.
const REACH: f32 = 0.75;
/// The packing at which a walker stands, which is that of about six people a square metre, and what a keenness of 1 adds.
const JAM: f32 = 0.9;
const JAM_PER_KEENNESS: f32 = 0.2;
/// The speed that each unit of packing below that allows, in m/s.
const STIFFNESS: f32 = 1.5;
/// The share of the speed of those ahead that a walker counts on.
const FOLLOW: f32 = 0.5;
/// Someone does not count who faces against the walker's way by one over this cosine. Two crowds would lock otherwise.
const OPPOSED: f32 = 2.0;
/// Where there is less free width than this, in metres, those who have claimed the way must squeeze past.
const CONFINED: f32 = 2.5;
/// However tight it is, a walker may edge sideways at this speed, in m/s.
const EDGING_SPEED: f32 = 0.03;

/// Someone who cannot go on would otherwise drift along the crowd, and pack it to one side.
#[inline(always)]
pub fn without_drift(velocity: Vec2, speed_limit: f32) -> Vec2 {
    let most = speed_limit + EDGING_SPEED;
    velocity.with_y(velocity.y.clamp(-most, most))
}

/// The most speed along its way that the walker allows itself, in m/s.
#[inline(always)]
pub fn speed_limit(situation: &Situation, has_claim: bool) -> f32 {
    let must_squeeze = has_claim && situation.free_width() < CONFINED;
    if must_squeeze || situation.count == 0 || situation.people[0].distance.x >= REACH {
        return f32::INFINITY;
    }
    let mut packing = Vec4::ZERO;
    let mut advance = Vec4::ZERO;
    for people in situation.fours() {
        let frontness = positive(people.x) / (people.distance + 1e-6);
        let weight = frontness * positive(1.0 - people.distance / REACH) * share(1.0 - OPPOSED * people.opposition);
        packing += weight;
        advance += weight * positive(people.vx);
    }
    let packing = packing.element_sum();
    if packing == 0.0 {
        return f32::INFINITY;
    }
    let their_speed = situation.tempo * advance.element_sum() / packing;
    let jam = JAM + JAM_PER_KEENNESS * situation.profile.keenness;
    (STIFFNESS * (jam - packing) + FOLLOW * their_speed).max(0.0)
}
