//! The fixed step, and the names of its stages.

use bevy::prelude::*;

/// Seconds in one step.
pub const STEP: f32 = 0.1;
pub const STEPS_PER_SECOND: u64 = 10;

pub fn steps_in(seconds: f32) -> u64 {
    (f64::from(seconds) * STEPS_PER_SECOND as f64).round() as u64
}

/// One walker's stages feed each other within a step. Other bodies stay frozen until `Move`.
#[derive(SystemSet, Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Stage {
    /// Those who have arrived leave, doors move, and those who are due come in.
    Enter,
    /// What every mind may know: who is where, and which way the route goes.
    Locate,
    /// What one walker sees.
    Perceive,
    /// Where everyone is expected to go.
    Predict,
    /// Points of conflict, and how much each matters.
    AssessRisk,
    /// Follow the plan, plan again, or interact.
    Decide,
    /// A path for the next leg.
    Plan,
    /// The velocity that the walker wishes for.
    Interact,
    /// The body, and then the contact guard.
    Move,
    /// Arrivals and counts.
    Measure,
}

impl Stage {
    pub const ALL: [Self; 10] = [
        Self::Enter,
        Self::Locate,
        Self::Perceive,
        Self::Predict,
        Self::AssessRisk,
        Self::Decide,
        Self::Plan,
        Self::Interact,
        Self::Move,
        Self::Measure,
    ];
}

#[derive(Resource, Debug, Default)]
pub struct Clock {
    /// The frame that the running step produces. Step 0 only places the first walkers.
    pub step: u64,
    /// Minds think, and nothing moves: for showing a changed profile while paused.
    pub held: bool,
}

impl Clock {
    pub fn seconds(&self) -> f64 {
        self.step as f64 / STEPS_PER_SECOND as f64
    }

    /// True once in `period` steps, at a different step for different walkers.
    #[inline]
    pub fn is_turn_of(&self, id: u64, period: u64) -> bool {
        (self.step + id).is_multiple_of(period)
    }
}

pub fn running(clock: Res<Clock>) -> bool {
    !clock.held
}
