//! The components that every walker has, whatever its mind.

use bevy::prelude::*;

use super::waiting::Wait;
use crate::random::Stream;
use crate::scene::Profile;

/// A walker leaves this close to its goal, in metres.
pub const ARRIVAL_DISTANCE: f32 = 0.5;

#[derive(Component, Debug, Clone)]
#[require(Wish)]
pub struct Walker {
    pub id: u64,
    pub group: Option<u32>,
    pub population: usize,
    /// Where it is walking now, which may be a stop on its way.
    pub goal: Vec2,
    pub preferred_speed: f32,
    /// When it was due, which is earlier than it entered if there was no room.
    pub due_seconds: f32,
    pub entered_step: u64,
    /// When its reaction time is over.
    pub sets_off_step: u64,
    pub waiting: Option<Wait>,
    /// It is shown for this one frame, and leaves at the next step.
    pub arrived: bool,
}

/// The velocity that the mind asks of the body.
#[derive(Component, Debug, Clone, Copy, Default)]
pub struct Wish(pub Vec2);

#[derive(Component, Debug, Clone, Copy, Deref, DerefMut)]
pub struct Temperament(pub Profile);

/// The walker's own random stream.
#[derive(Component, Debug, Clone, Deref, DerefMut)]
pub struct Chance(pub Stream);
