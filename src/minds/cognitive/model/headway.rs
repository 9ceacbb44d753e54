//! Headway: a walker keeps a time gap to whoever is ahead in its lane.
//!
//! `speed = (distance − queue_gap) / time_gap + follow × the other's speed`, up to the walker's own pace.

use bevy::math::{FloatExt, Vec2, Vec4};

use super::lanes::positive;
use super::{company, giving_way};
use crate::minds::cognitive::situation::{SPEED_UNIT, Sighting, Situation};
use crate::scene::Profile;

/// People who face each other turn their shoulders, and need this much less of a lane.
const SHOULDER_TURN: f32 = 0.4;
/// A stride swings no wider above this speed, in m/s.
const FULL_STRIDE_SPEED: f32 = 1.3;
/// The shares of its lane and of its queue gap that a walker gives up when it is wholly impatient.
const IMPATIENT_LANE: f32 = 0.3;
const IMPATIENT_GAP: f32 = 0.4;
/// However near the person ahead, a walker may shuffle on at this speed, and at this much more when impatient.
const SHUFFLE_SPEED: f32 = 0.04;
const IMPATIENT_SHUFFLE_SPEED: f32 = 0.16;
/// Someone counts as fully ahead once this many times their distance along the way reaches their distance: within 48°.
const AHEAD_CONE: f32 = 1.5;
/// Up to this crowding, no one eases off.
const CAREFREE_CROWDING: f32 = 1.0;
/// What speed above the fitting one costs: this much for its square, besides 1 for itself.
const EXCESS_SQUARED: f32 = 2.0;
/// Below this speed in m/s, the time gap grows with the square of how slow someone is, up to so many seconds.
const BRISK_SPEED: f32 = 1.1;
const LONGEST_TIME_GAP: f32 = 1.8;
/// How far being slowed by a stair counts for that.
const STAIR_SHARE: f32 = 0.7;

/// The profile of someone who prefers these speeds on the level and here. With one time gap for all, slow people would
/// pass a door as quickly as brisk ones.
pub fn by_briskness(profile: Profile, level_speed: f32, present_speed: f32) -> Profile {
    let slowness = (BRISK_SPEED / level_speed.lerp(present_speed, STAIR_SHARE)).max(1.0);
    Profile { time_gap: (profile.time_gap * slowness * slowness).min(LONGEST_TIME_GAP), ..profile }
}

/// One over the half-width of the lane in which each person counts as ahead.
#[inline(always)]
pub fn narrowness(situation: &Situation, people: &Sighting, opposition: Vec4) -> Vec4 {
    let profile = &situation.profile;
    let sway = 1.0 + profile.sway * positive(people.vx * situation.tempo).min(Vec4::splat(FULL_STRIDE_SPEED));
    let half_width = profile.lane_width * (1.0 - IMPATIENT_LANE * situation.impatience);
    (1.0 + opposition * SHOULDER_TURN) / (sway * half_width)
}

/// One over the time gap kept to each person. A companion gets half the gap.
#[inline(always)]
pub fn gap_rate(situation: &Situation, people: &Sighting) -> Vec4 {
    (2.0 - people.stranger) * (situation.tempo.recip() / situation.profile.time_gap)
}

/// The speed that the walker wants with a clear way ahead.
pub fn pace(situation: &Situation) -> f32 {
    let unhindered = if situation.is_waiting() { 0.0 } else { SPEED_UNIT * company::catching_up(situation) };
    let care = situation.profile.crowd_care * (situation.crowding - CAREFREE_CROWDING).max(0.0);
    unhindered / (1.0 + (care + company::dawdling(situation)))
}

/// The speed in a direction that keeps the time gap to whoever is ahead, up to the pace.
#[inline(always)]
pub fn fitting_speed(situation: &Situation, direction: Vec2) -> f32 {
    let profile = &situation.profile;
    let queue_gap = profile.queue_gap * (1.0 - IMPATIENT_GAP * situation.impatience);
    let mut limits = Vec4::splat(situation.pace);
    for people in situation.fours() {
        let along = people.x * direction.x + people.y * direction.y;
        let lanes_aside = (people.y * direction.x - people.x * direction.y) * people.narrowness;
        let gap = gap_in_lane(people.distance, along, lanes_aside);
        let their_speed = positive(people.vx * direction.x + people.vy * direction.y);
        limits = limits.min((gap - queue_gap) * (people.gap_rate + 1e-3) + profile.follow * their_speed);
    }
    let shuffle = SHUFFLE_SPEED + IMPATIENT_SHUFFLE_SPEED * situation.impatience;
    let speed = limits.min_element().max(shuffle);
    if speed < situation.pace { speed } else { situation.pace }
}

/// Someone off to the side counts as further away, and someone behind as infinitely far.
#[inline(always)]
fn gap_in_lane(distance: Vec4, along: Vec4, lanes_aside: Vec4) -> Vec4 {
    let square = lanes_aside * lanes_aside;
    let in_line = positive(1.0 - square * square) * positive(AHEAD_CONE * along).min(distance);
    (distance * distance + 1e-4) / (in_line + 1e-8)
}

/// Only speed that keeps the time gap pays: walkers who are paid for any progress overpack doors.
pub fn progress_reward(situation: &Situation) -> f32 {
    let velocity = situation.velocity;
    let (direction, speed) = velocity.normalize_and_length();
    if let Some(place) = situation.place {
        return giving_way::rest_reward(place, speed);
    }
    let fitting = fitting_speed(situation, direction);
    let advance = if velocity.x > 0.0 { speed.min(fitting) * direction.x } else { velocity.x };
    advance / SPEED_UNIT
}

pub fn too_fast_reward(situation: &Situation) -> f32 {
    let (direction, speed) = situation.velocity.normalize_and_length();
    let allowed = fitting_speed(situation, direction).max(giving_way::allowed_speed(situation));
    let excess = (speed - allowed).max(0.0) / SPEED_UNIT;
    -(excess + EXCESS_SQUARED * excess * excess)
}
