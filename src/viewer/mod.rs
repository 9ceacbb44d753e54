//! The 3D view, its panels and the recorder. The simulation runs in a world of its own, which this only draws.

mod camera;
mod editor;
mod figures;
pub mod film;
mod graphics;
mod lab;
mod models;
mod obstacles;
mod overlay;
mod panels;
mod pointer;
mod posture;
mod scenery;
mod sensors;
mod session;
mod status;
mod traces;
mod window;

use bevy::prelude::*;
pub use graphics::Quality;
pub use session::{Session, Showing};
pub use window::{WindowOptions, open_window};

/// The order of a frame.
#[derive(SystemSet, Debug, Clone, Copy, PartialEq, Eq, Hash)]
enum Frame {
    /// The simulation catches up with the clock.
    Advance,
    /// What is drawn catches up with the simulation.
    Show,
    Capture,
}

/// All that the window and the offscreen recorder share.
fn plugin(app: &mut App) {
    app.configure_sets(Update, (Frame::Advance, Frame::Show, Frame::Capture).chain());
    app.add_plugins((
        camera::plugin,
        scenery::plugin,
        figures::plugin,
        obstacles::plugin,
        overlay::plugin,
        sensors::plugin,
        traces::plugin,
    ));
}

/// A point of the plan, at a height. The plan's y runs into the screen.
fn raised(point: Vec2, height: f32) -> Vec3 {
    Vec3::new(point.x, height, -point.y)
}

fn on_plan(point: Vec3) -> Vec2 {
    Vec2::new(point.x, -point.z)
}
