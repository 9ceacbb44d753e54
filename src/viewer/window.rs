//! The interactive window.

use std::path::PathBuf;

use bevy::prelude::*;
use bevy::window::WindowResolution;

use super::camera::{self, MainCamera};
use super::film::take::{self, Recorder};
use super::status::StatusFile;
use super::{Frame, Quality, Session, graphics, panels, status};
use crate::error::{Result, fail, quietly};

/// A stall longer than this is not caught up with, in seconds.
const LONGEST_FRAME: f64 = 0.5;

pub struct WindowOptions {
    pub size: UVec2,
    pub quality: Option<Quality>,
    pub paused: bool,
    pub status: Option<PathBuf>,
    /// Asked at every frame whether to close.
    pub is_interrupted: fn() -> bool,
}

/// Returns when the window is closed.
pub fn open_window(mut session: Session, options: WindowOptions) -> Result<()> {
    let quality = options.quality.unwrap_or(Quality::suited()?);
    let window = Window {
        title: "Sidestep".into(),
        resolution: WindowResolution::new(options.size.x, options.size.y),
        ..default()
    };
    let mut app = App::new();
    // Bevy panics if it cannot reach a display, and offers no way to ask first.
    let windows = WindowPlugin { primary_window: Some(window), close_when_requested: false, ..default() };
    if let Err(cause) = quietly(|| app.add_plugins(graphics::engine(windows))) {
        fail!(
            "no window could be opened: there is no display, or its libraries are missing. `sidestep run` and `sidestep record` need none.\n({cause})"
        );
    }
    session.playing = !options.paused;
    app.insert_resource(session).insert_resource(quality).add_plugins((super::plugin, take::plugin, panels::plugin));
    app.world_mut().spawn((camera::bundle(quality), MainCamera, bevy_egui::PrimaryEguiContext));
    app.add_systems(Update, play.in_set(Frame::Advance));
    app.add_systems(Update, move |mut exit: MessageWriter<AppExit>| {
        if (options.is_interrupted)() {
            exit.write(AppExit::Success);
        }
    });
    if let Some(path) = options.status {
        app.insert_resource(StatusFile(path)).add_systems(Last, status::write);
    }
    if app.run().is_error() {
        fail!("the graphics driver failed; try --graphics light, or `sidestep run`, which needs no graphics");
    }
    Ok(())
}

fn play(time: Res<Time<Real>>, mut session: ResMut<Session>, mut recorder: ResMut<Recorder>) {
    let elapsed = time.delta_secs_f64().min(LONGEST_FRAME);
    // While recording, each frame is worth the same time, however long it took to draw.
    let seconds = recorder.pace(elapsed).unwrap_or(elapsed);
    if session.timeline.target.is_some() {
        return session.catch_up();
    }
    if !session.playing {
        return;
    }
    let is_over = |session: &Session| {
        let is_time_up = session.options.seconds.is_some() && session.simulation.is_finished();
        let ghosts_are_gone = session.comparison.as_ref().is_none_or(|comparison| comparison.ghosts.is_deserted());
        is_time_up || session.simulation.is_deserted() && ghosts_are_gone
    };
    let seconds = seconds * f64::from(session.speed);
    session.advance(seconds, recorder.is_rolling(), is_over);
}
