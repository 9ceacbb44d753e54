//! The components that every walker has, whatever its mind.

use bevy::prelude::*;

use crate::random::Stream;
use crate::scene::{Profile, USUAL_WIDTH};
use crate::sim::clock::Clock;
use crate::sim::place::CORE_RADIUS;

/// A walker leaves this close to its goal, in metres.
pub const ARRIVAL_DISTANCE: f32 = 0.5;

/// Of the user's own figure. It is the largest that JSON holds exactly.
pub const USER_ID: u64 = (1 << 53) - 1;

/// What a body has of width beyond the usual does not give.
pub fn core_radius(width: f32) -> f32 {
    CORE_RADIUS + (width - USUAL_WIDTH) / 2.0
}

#[derive(Component, Debug, Clone)]
#[require(Wish)]
pub struct Walker {
    pub id: u64,
    pub group: Option<u32>,
    pub population: usize,
    /// The number of its flow.
    pub source: Option<u16>,
    /// Where it is walking now, which may be a stop on its way.
    pub goal: Vec2,
    /// On the slope where it is, and on the level.
    pub preferred_speed: f32,
    pub level_speed: f32,
    /// Others move it, and no faster than it prefers.
    pub is_carried: bool,
    /// How far smoke lets it see, in metres.
    pub sight: f32,
    /// When it was due, which is earlier than it entered if there was no room.
    pub due_seconds: f32,
    pub entered_step: u64,
    /// When its reaction time is over.
    pub sets_off_step: u64,
    pub waiting: Option<Wait>,
    pub rest: Rest,
    /// Of its core.
    pub radius: f32,
    /// An obstacle has touched it at some time.
    pub is_hit: bool,
    /// It is shown for this one frame, and leaves at the next step.
    pub arrived: bool,
}

impl Walker {
    /// Someone whom no mind moves: a recorded person, or the user.
    pub fn mindless(id: u64, goal: Vec2, preferred_speed: f32, clock: &Clock) -> Self {
        Self {
            id,
            group: None,
            population: 0,
            source: None,
            goal,
            preferred_speed,
            level_speed: preferred_speed,
            is_carried: false,
            sight: f32::INFINITY,
            due_seconds: clock.seconds() as f32,
            entered_step: clock.step,
            sets_off_step: clock.step,
            waiting: None,
            rest: default(),
            radius: CORE_RADIUS,
            is_hit: false,
            arrived: false,
        }
    }
}

/// The velocity that the mind asks of the body.
#[derive(Component, Debug, Clone, Copy, Default)]
pub struct Wish(pub Vec2);

#[derive(Component, Debug, Clone, Copy, Deref, DerefMut)]
pub struct Temperament(pub Profile);

/// The walker's own random stream.
#[derive(Component, Debug, Clone, Deref, DerefMut)]
pub struct RandomStream(pub Stream);

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Cause {
    Reacting,
    AtStop,
    /// A passage does not admit it yet.
    Passage,
    /// It lets someone else go first.
    GivingWay,
    NoRoute,
    /// It stands on an escalator.
    Riding,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Wait {
    pub cause: Cause,
    pub spot: Vec2,
}

/// What someone does while they wait.
#[derive(Debug, Clone, Copy, Default)]
pub struct Rest {
    /// The point that they turn to.
    pub faces: Option<Vec2>,
    pub seat: Option<Vec2>,
}

/// How a walker is getting on toward its present goal.
#[derive(Component, Debug)]
pub struct Progress {
    pub least_remaining: f32,
    /// Steps of walking in which it has come no nearer.
    pub stalled_steps: u64,
    /// When it last came nearer.
    pub advanced_step: u64,
}

impl Default for Progress {
    fn default() -> Self {
        Self { least_remaining: f32::INFINITY, stalled_steps: 0, advanced_step: 0 }
    }
}
