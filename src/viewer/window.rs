//! The interactive window.

use std::path::PathBuf;
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use bevy::prelude::*;
use bevy::window::WindowResolution;
use bevy::winit::WinitPlugin;

use super::drawing::{MainCamera, camera};
use super::film::recorder::{self, Recorder};
use super::film::rendering::{self, Renderings};
use super::graphics::{self, Quality};
use super::stages::{self, FrameStage};
use super::state::{
    Comparison, DriveScore, FirstScene, LiveRun, Playback, PlaybackSpeed, Steering, Timeline, playback,
};
use super::{drawing, editor, panels, state, status, titles};
use crate::error::{Result, fail, quietly};
use crate::sim::clock::steps_in;

/// A stall longer than this is not caught up with, in seconds.
const LONGEST_FRAME: f64 = 0.5;

pub struct WindowOptions {
    pub size: UVec2,
    pub quality: Option<Quality>,
    pub paused: bool,
    /// The scene is still to be drawn.
    pub is_new: bool,
    pub status: Option<PathBuf>,
    /// Asked at every frame whether to close.
    pub is_interrupted: fn() -> bool,
}

/// Returns when the window is closed.
pub fn open_window(first: FirstScene, options: WindowOptions) -> Result<()> {
    let window = Window {
        title: "Sidestep".into(),
        name: Some("sidestep".into()),
        resolution: WindowResolution::new(options.size.x, options.size.y),
        ..default()
    };
    let mut app = App::new();
    // Drivers visit the display as they are asked for adapters, and an X server whose last client leaves starts
    // again, refusing everyone meanwhile. So they are asked only once the window's own connection is open.
    let suited = Arc::new(OnceLock::new());
    let answer = Arc::clone(&suited);
    let ask = move |_: &mut App| drop(answer.set(Quality::suited()));
    let windows = WindowPlugin { primary_window: Some(window), close_when_requested: false, ..default() };
    // Bevy panics if it cannot reach a display or an adapter.
    let started = quietly(|| _ = app.add_plugins(graphics::engine(windows).add_after::<WinitPlugin>(ask)));
    let quality = match (suited.get().cloned().transpose()?, started) {
        (Some(suited), Ok(())) => options.quality.unwrap_or(suited),
        (_, started) => fail!(
            "no window could be opened: there is no display, or its libraries are missing. `sidestep run` and `sidestep record` need none.\n({})",
            started.err().map_or(String::new(), |cause| cause.to_string())
        ),
    };
    app.add_plugins((stages::plugin, state::plugin, editor::plugin, drawing::plugin, titles::plugin));
    app.add_plugins((recorder::plugin, rendering::plugin, panels::plugin));
    app.insert_resource(quality).insert_state(if options.paused { Playback::Paused } else { Playback::Playing });
    first.open_in(app.world_mut());
    if options.is_new {
        app.insert_state(panels::Tab::Edit);
    }
    app.world_mut().spawn((camera::bundle(quality), MainCamera, bevy_egui::PrimaryEguiContext));
    app.add_systems(Update, play.in_set(FrameStage::Advance));
    app.add_systems(Update, move |mut exit: MessageWriter<AppExit>| {
        if (options.is_interrupted)() {
            exit.write(AppExit::Success);
        }
    });
    #[cfg(target_os = "macos")]
    app.add_systems(Startup, super::mac_menu::quit_by_closing);
    if let Some(path) = options.status {
        app.add_systems(Last, status::write.with_input(path));
    }
    let renderings = app.world().resource::<Renderings>().clone();
    let exit = app.run();
    renderings.finish()?;
    if exit.is_error() {
        fail!("the graphics driver failed"; "try --graphics light, or `sidestep run`, which needs no graphics");
    }
    Ok(())
}

fn play(world: &mut World) {
    let elapsed = world.resource::<Time<Real>>().delta_secs_f64().min(LONGEST_FRAME);
    if world.resource::<Timeline>().target.is_some() {
        playback::catch_up(world);
    } else if *world.resource::<State<Playback>>() == Playback::Playing {
        let seconds = elapsed * f64::from(world.resource::<PlaybackSpeed>().0);
        playback::advance(world, seconds, false, is_over);
    } else if *world.resource::<Quality>() == Quality::Light && world.resource::<Renderings>().progress().is_some() {
        // A software renderer would spend half of the processor on a window in which nothing moves.
        std::thread::sleep(Duration::from_millis(150));
    }
    world.get_resource_mut::<DriveScore>().into_iter().for_each(|mut score| score.collect(false));
}

/// With no one left, time goes on for a take, and for whatever the user steers.
fn is_over(world: &World) -> bool {
    let run = world.resource::<LiveRun>();
    let comparison = world.get_resource::<Comparison>();
    let ghosts_are_gone = comparison.is_none_or(|comparison| comparison.ghosts.readings().is_deserted());
    let is_needed = || {
        world.resource::<Steering>().is_active()
            || world.resource::<Timeline>().plays_take(run)
            || world.resource::<Recorder>().seconds().is_some()
            || !run.readings().steering_targets().is_empty()
    };
    let is_out_of_time = run.options.seconds.is_some_and(|seconds| run.steps() >= steps_in(seconds));
    is_out_of_time || run.readings().is_deserted() && ghosts_are_gone && !is_needed()
}
