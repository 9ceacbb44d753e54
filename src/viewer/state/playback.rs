//! Playing, pausing, stepping and seeking.

use std::time::{Duration, Instant};

use bevy::prelude::*;

use super::live_run::{LiveRun, Stepped};
use super::notice::notify_failure;
use super::timeline::{self, Timeline};
use crate::error::Result;
use crate::sim::clock::STEPS_PER_SECOND;

/// Playback falls behind, rather than freeze the window for longer than this.
const LONGEST_CATCH_UP: Duration = Duration::from_millis(150);

#[derive(States, Debug, Clone, Copy, PartialEq, Eq, Hash, Default)]
pub enum Playback {
    #[default]
    Playing,
    Paused,
}

#[derive(Resource)]
pub struct PlaybackSpeed(pub f32);

#[derive(Event)]
pub enum PlaybackRequest {
    PlayOrPause,
    /// Pauses, and shows the end of the next step.
    Step,
    /// Pauses, and goes to this step.
    Seek(u64),
}

pub fn plugin(app: &mut App) {
    app.init_state::<Playback>().insert_resource(PlaybackSpeed(1.0)).add_observer(obey.pipe(notify_failure));
}

fn obey(
    request: On<PlaybackRequest>,
    playback: Res<State<Playback>>,
    mut timeline: ResMut<Timeline>,
    mut run: ResMut<LiveRun>,
    mut commands: Commands,
) -> Result<()> {
    let plays = matches!(*request, PlaybackRequest::PlayOrPause) && *playback == Playback::Paused;
    commands.set_state(if plays { Playback::Playing } else { Playback::Paused });
    let target = match *request {
        PlaybackRequest::PlayOrPause => return Ok(()),
        PlaybackRequest::Step => run.steps() + 1,
        PlaybackRequest::Seek(step) => step,
    };
    if target < run.steps() {
        timeline.rewind(&mut run, &mut commands)?;
    }
    timeline.target = Some(target);
    run.blend = 1.0;
    commands.queue(catch_up);
    Ok(())
}

pub fn step(world: &mut World) {
    world.resource_mut::<LiveRun>().step();
    world.trigger(Stepped);
    world.run_system_cached(timeline::repeat_due).expect("a run has a timeline");
}

/// One frame's work toward the step that is sought.
pub fn catch_up(world: &mut World) {
    let started = Instant::now();
    while world.resource::<Timeline>().target > Some(world.resource::<LiveRun>().steps()) {
        if started.elapsed() > LONGEST_CATCH_UP {
            return;
        }
        step(world);
    }
    world.resource_mut::<Timeline>().target = None;
}

/// Moves the shown time on, or as far as `is_over` allows. A patient caller waits for every step.
pub fn advance(world: &mut World, seconds: f64, patient: bool, is_over: impl Fn(&World) -> bool) {
    let started = Instant::now();
    let mut blend = world.resource::<LiveRun>().blend + seconds * STEPS_PER_SECOND as f64;
    while blend > 1.0 + 1e-6 && !is_over(world) && (patient || started.elapsed() < LONGEST_CATCH_UP) {
        step(world);
        blend -= 1.0;
    }
    world.resource_mut::<LiveRun>().blend = blend.min(1.0);
}
