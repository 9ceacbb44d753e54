//! The interventions of this run. With its seed they decide it, so going back in time is doing them again.

use bevy::prelude::*;

use super::live_run::{LiveRun, RunStarted};
use super::notice::{Notify, notify_failure};
use crate::error::{At, Result};
use crate::scene::Scene;
use crate::sim::Intervention;
use crate::sim::clock::{STEPS_PER_SECOND, steps_in};

const TAKE_DIFFERS: &str = "The take does not play as it was recorded: the scene, the weights, the version of Sidestep or the kind of processor is another.";

#[derive(Resource, Default)]
pub struct Timeline {
    /// Each with the step after which it was made.
    interventions: Vec<(u64, Intervention)>,
    /// How many of them the present simulation has had.
    done: usize,
    /// The last step that has been seen.
    pub furthest: u64,
    /// The step that is being hurried to.
    pub target: Option<u64>,
    /// Walls have moved during the run, which going back does not repeat.
    pub has_moved_walls: bool,
    /// The last step and the checksum of the take that is being played, until the user steps in.
    take: Option<(u64, Option<u32>)>,
}

/// Changes the run. What was done later than now, before going back, is forgotten.
#[derive(Event)]
pub struct Intervene(pub Intervention);

/// The run has had this, for the first time or again.
#[derive(Event)]
pub struct Intervened(pub Intervention);

#[derive(Event)]
pub struct TakeStarted;

/// The crowd carries on among this scene's walls. After going back, they stand from the start.
#[derive(Event)]
pub struct MoveWalls(pub Scene);

pub fn plugin(app: &mut App) {
    app.add_observer(intervene.pipe(notify_failure)).add_observer(move_walls.pipe(notify_failure));
}

/// Puts a run on screen, with a timeline of its own.
pub fn start(run: LiveRun, commands: &mut Commands) {
    let tracks = run.options.replay.iter().flat_map(|tracks| tracks.iter());
    let furthest = tracks.map(|track| track.last_frame()).max().unwrap_or(0);
    let take = run.take.as_ref().map(|take| (steps_in(take.to), take.checksum));
    let actions = run.take.iter().filter(|_| !run.is_replay()).flat_map(|take| &take.actions);
    let interventions = actions.map(|(time, action)| (steps_in(*time), action.clone())).collect();
    let furthest = take.map_or(furthest, |(last, _)| last.max(furthest));
    commands.insert_resource(Timeline { furthest, interventions, take, ..default() });
    commands.insert_resource(run);
    commands.trigger(RunStarted);
    if take.is_some() {
        commands.trigger(TakeStarted);
        commands.run_system_cached(repeat_due);
    }
}

impl Timeline {
    /// What the run has had so far.
    pub fn past(&self) -> &[(u64, Intervention)] {
        &self.interventions[..self.done]
    }

    /// The same by seconds, without the steering that was replaced before it could act.
    pub fn actions(&self) -> Vec<(f32, Intervention)> {
        use Intervention::*;
        let replaces =
            |(step, first): &(u64, Intervention), (next_step, next): &(u64, Intervention)| match (first, next) {
                _ if step != next_step => false,
                (DriveObstacle { id, .. }, DriveObstacle { id: same, .. })
                | (SteerObstacle { id, .. }, SteerObstacle { id: same, .. }) => id == same,
                (WalkUser(_), WalkUser(_)) => true,
                _ => false,
            };
        let runs = self.past().chunk_by(replaces).filter_map(<[_]>::last);
        runs.map(|(step, action)| (*step as f32 / STEPS_PER_SECOND as f32, action.clone())).collect()
    }

    pub fn plays_take(&self, run: &LiveRun) -> bool {
        self.take.is_some_and(|(last, _)| run.steps() < last)
    }

    pub fn rewind(&mut self, run: &mut LiveRun, commands: &mut Commands) -> Result<()> {
        *run = run.rewound()?;
        self.done = 0;
        self.has_moved_walls = false;
        commands.trigger(RunStarted);
        commands.run_system_cached(repeat_due);
        Ok(())
    }
}

fn intervene(
    request: On<Intervene>,
    mut timeline: ResMut<Timeline>,
    mut run: ResMut<LiveRun>,
    mut commands: Commands,
) -> Result<()> {
    if !run.is_replay() {
        run.apply(&request.0)?;
        let done = timeline.done;
        timeline.interventions.splice(done.., [(run.steps(), request.0.clone())]);
        timeline.done = done + 1;
        timeline.furthest = run.steps();
        timeline.take = None;
        commands.trigger(Intervened(request.0.clone()));
    }
    Ok(())
}

fn move_walls(request: On<MoveWalls>, mut timeline: ResMut<Timeline>, mut run: ResMut<LiveRun>) -> Result<()> {
    let done = timeline.done;
    timeline.interventions.truncate(done);
    timeline.has_moved_walls = true;
    timeline.take = None;
    run.scene = Scene { populations: run.scene.populations.clone(), ..request.0.clone() };
    run.apply(&Intervention::walls(&request.0.plan))
}

pub(super) fn repeat_due(timeline: ResMut<Timeline>, mut run: ResMut<LiveRun>, mut commands: Commands) {
    let timeline = timeline.into_inner();
    let now = run.steps();
    timeline.furthest = timeline.furthest.max(now);
    while let Some((_, intervention)) = timeline.interventions.get(timeline.done).filter(|(step, _)| *step <= now) {
        timeline.done += 1;
        match run.apply(intervention).at(format_args!(
            "{}: the take's action at {:.1} s",
            run.scene.source.name,
            run.seconds()
        )) {
            Ok(()) => commands.trigger(Intervened(intervention.clone())),
            Err(error) if timeline.take.is_some() => commands.trigger(Notify(Err(error))),
            Err(_) => {}
        }
    }
    if timeline.take.is_some_and(|(last, sum)| last == now && sum.is_some_and(|sum| sum != run.checksum())) {
        commands.trigger(Notify(Ok(TAKE_DIFFERS.into())));
    }
}
