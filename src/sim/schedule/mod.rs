//! The one list of systems.

pub mod stopwatch;

use bevy::ecs::schedule::{LogLevel, ScheduleBuildSettings, ScheduleLabel, SingleThreadedExecutor};
use bevy::prelude::*;

use super::bodies::{crowd, history};
use super::clock::{Stage, running};
use super::journeys::{climbing, enter, groups, itinerary, oddities, replay, tally, waiting, wayfinding, zones};
use super::motion::{guard, limits, obstacles, onlookers, user};
use super::passages::{admission, aside, knowledge, lanes, lifts, operate, standoff, turns};
use super::place::Terrain;
use super::{mind, routes};

#[derive(ScheduleLabel, Debug, Clone, PartialEq, Eq, Hash)]
struct Step;

fn has_passages(terrain: Res<Terrain>) -> bool {
    !terrain.passages.is_empty()
}

fn has_thresholds(terrain: Res<Terrain>) -> bool {
    !terrain.thresholds.all.is_empty()
}

/// A step with no systems.
fn empty() -> Schedule {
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
        (
            enter::dismiss,
            operate::operate,
            obstacles::come_and_go,
            enter::admit,
            replay::admit.run_if(resource_exists::<replay::Recorded>),
        )
            .chain()
            .in_set(Enter),
        (
            crowd::index,
            (
                itinerary::proceed,
                knowledge::learn.run_if(has_passages),
                routes::note_standing,
                routes::count_queues,
                wayfinding::choose_ways,
                routes::follow,
                admission::admit.run_if(has_thresholds),
                lifts::call.run_if(climbing::has_floors),
                turns::take_turns.run_if(has_thresholds),
                standoff::claim,
                lanes::mark,
                aside::step_aside,
            )
                .chain()
                .run_if(running),
            waiting::decide,
            groups::gather,
        )
            .chain()
            .in_set(Locate),
        mind::consult.in_set(Interact),
        (
            obstacles::advance,
            user::steer,
            waiting::hold,
            limits::propel,
            guard::separate,
            limits::settle,
            onlookers::stop_and_look,
            replay::follow_tracks.run_if(resource_exists::<replay::Recorded>),
            (climbing::climb, lifts::carry).chain().run_if(climbing::has_floors),
            zones::hinder.run_if(zones::has_zones),
            history::remember,
        )
            .chain()
            .in_set(Move),
        (tally::count, oddities::watch).chain().in_set(Measure),
    ));
    stopwatch::add_laps(&mut schedule);
    schedule
}

/// The step of a recording that is played.
pub fn replay() -> Schedule {
    let mut schedule = empty();
    schedule.add_systems(
        (enter::dismiss, replay::admit, replay::follow_tracks, crowd::index, history::remember).chain().run_if(running),
    );
    schedule
}
