//! The fixed step, and the order of its stages.

use bevy::ecs::schedule::{LogLevel, ScheduleBuildSettings, ScheduleLabel, SingleThreadedExecutor};
use bevy::prelude::*;

use super::{body, crowd, doors, enter, groups, guard, history, itinerary, mind, obstacles, routes, tally, waiting};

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

#[derive(ScheduleLabel, Debug, Clone, PartialEq, Eq, Hash)]
struct Step;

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
    pub fn is_turn_of(&self, id: u64, period: u64) -> bool {
        (self.step + id).is_multiple_of(period)
    }
}

pub fn running(clock: Res<Clock>) -> bool {
    !clock.held
}

/// A step with no systems.
pub fn empty() -> Schedule {
    let mut schedule = Schedule::new(Step);
    // Stages run one after another; each spreads its own walkers over the threads.
    schedule.set_executor(SingleThreadedExecutor::new());
    schedule.set_build_settings(ScheduleBuildSettings { ambiguity_detection: LogLevel::Error, ..default() });
    schedule
}

/// The step, with the systems that all minds share.
pub fn schedule() -> Schedule {
    use Stage::*;
    let mut schedule = empty();
    schedule
        .configure_sets((Enter, Locate, Perceive, Predict, AssessRisk, Decide, Plan, Interact, Move, Measure).chain());
    schedule.configure_sets((Enter, Move, Measure).run_if(running));
    schedule.add_systems((
        (enter::dismiss, doors::operate, obstacles::come_and_go, enter::admit).chain().in_set(Enter),
        (
            crowd::index,
            (routes::survey_jams, itinerary::proceed).chain().run_if(running),
            routes::follow,
            waiting::decide,
            groups::gather,
        )
            .chain()
            .in_set(Locate),
        mind::consult.in_set(Interact),
        (obstacles::advance, waiting::hold, body::propel, guard::separate, body::settle, history::remember)
            .chain()
            .in_set(Move),
        tally::count.in_set(Measure),
    ));
    super::stopwatch::add_laps(&mut schedule);
    schedule
}
