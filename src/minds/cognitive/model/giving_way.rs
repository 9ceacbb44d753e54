//! Waiting and giving way: one who waits keeps to its place, and steps out of the lane of those who go first.

use bevy::math::Vec2;

use crate::minds::cognitive::situation::{Precedence, Situation};

/// Half the width that someone needs to get by, in metres.
const LANE: f32 = 0.55;
/// People count from this far off, in metres.
pub const REACH: f32 = 2.0;
/// One is fully in someone's way from this far ahead of them, in metres.
const JUST_AHEAD: f32 = 0.25;

/// More people than these make no difference to the obstruction, and to the urge to get out of it.
const MOST_OBSTRUCTION: f32 = 1.5;
const STRONGEST_URGE: f32 = 1.2;
/// Stepping out of the way pays up to this speed, and one who waits may move at this one.
const BRISK_STEP: f32 = 0.6;
const WAITING_SPEED: f32 = 0.8;
/// What stepping out of the way pays, for its speed.
const STEPPING_OUT: f32 = 0.9;
/// What standing pays, about as much as walking, so that no one seeks a reason to wait, or shuns one.
const REST: f32 = 0.8;
/// For each unit of speed while waiting.
const FIDGET_COST: f32 = 0.35;
/// One is at its place within this many metres. Beyond, the cost grows with the square at first, and then evenly.
const AT_PLACE: f32 = 0.1;
const ASTRAY_COST: f32 = 0.9;
const ASTRAY_KNEE: f32 = 0.5;

impl Precedence {
    /// Takes in someone at `offset` who is bound along `way`.
    pub fn make_way(&mut self, offset: Vec2, way: Vec2) {
        let along = -offset.dot(way);
        let aside = -way.perp_dot(offset);
        let in_lane = (1.0 - aside.abs() / LANE).max(0.0);
        let depth = in_lane * (1.0 - along / REACH) * (along / JUST_AHEAD).clamp(0.0, 1.0);
        self.obstruction += depth;
        self.way_out += depth * way.perp() * aside.signum();
    }

    pub fn levelled(self) -> Self {
        Self {
            obstruction: self.obstruction.min(MOST_OBSTRUCTION),
            way_out: self.way_out.clamp_length_max(STRONGEST_URGE),
        }
    }
}

/// What is not too fast, whoever is ahead.
pub fn allowed_speed(situation: &Situation) -> f32 {
    if situation.is_waiting() { WAITING_SPEED } else { 0.0 }
}

/// In place of progress, for one who waits.
pub fn rest_reward(place: Vec2, speed: f32) -> f32 {
    let astray = (place.length() - AT_PLACE).max(0.0);
    REST - FIDGET_COST * speed - ASTRAY_COST * astray * astray / (ASTRAY_KNEE + astray)
}

pub fn reward(situation: &Situation) -> f32 {
    let Precedence { obstruction, way_out } = situation.precedence;
    -obstruction + STEPPING_OUT * situation.velocity.clamp_length_max(BRISK_STEP).dot(way_out)
}
