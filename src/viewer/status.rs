//! The state of the window as a JSON file, so that a test can drive it and see what came of that.

use std::path::PathBuf;

use bevy::prelude::*;
use serde_json::json;

use super::Session;
use super::camera::MainCamera;
use super::editor::Editor;
use super::film::take::Recorder;
use super::lab::training::Training;
use super::panels::Desk;
use super::pointer::Lens;
use crate::files;
use crate::sim::body::Body;
use crate::sim::obstacles::Disc;
use crate::sim::walker::{Temperament, Walker};

#[derive(Resource)]
pub struct StatusFile(pub PathBuf);

pub fn write(
    file: Res<StatusFile>,
    session: Res<Session>,
    desk: Res<Desk>,
    recorder: Res<Recorder>,
    training: Res<Training>,
    editor: Res<Editor>,
    camera: Single<(&Camera, &GlobalTransform), With<MainCamera>>,
    mut frame: Local<u64>,
    mut exit: MessageWriter<AppExit>,
) {
    *frame += 1;
    let lens = Lens { camera: camera.0, transform: camera.1, zoom: 1.0 };
    let pixel = |point: Vec2, height: f32| lens.screen(point, height).map(|at| [at.x, at.y]);
    let (simulation, plan) = (&session.simulation, &session.scene.plan);
    let corner_pixels = [(-1.0, -1.0), (1.0, -1.0), (-1.0, 1.0), (1.0, 1.0)]
        .map(|corner| pixel(Vec2::from(corner) * plan.half_size, 0.0));
    let status = json!({
        "frame": *frame,
        "seconds": simulation.seconds(),
        "playing": session.playing,
        "is_seeking": session.timeline.target.is_some(),
        "recorded_frames": recorder.frames(),
        "trained_decisions": training.reports.last().map(|report| report.decisions),
        "notice": desk.notice.as_ref().map(|notice| &notice.text),
        "controls": desk.controls,
        "centre_pixel": pixel(Vec2::ZERO, 0.0),
        "corner_pixels": corner_pixels,
        "summary": simulation.summary(),
        "problems": editor.problems.iter().map(|problem| &problem.text).collect::<Vec<_>>(),
        "ghosts": session.comparison.as_ref().map(|comparison| comparison.ghosts.walkers().iter().map(|ghost| ghost.position.to_array()).collect::<Vec<_>>()),
        "obstacles": simulation.read::<&Disc, _>(|disc| plan.global(disc.position).to_array()),
        "walkers": simulation.read::<(Entity, &Walker, &Body, Option<&Temperament>), _>(|(entity, walker, body, profile)| json!({
            "id": walker.id,
            "position": plan.global(body.position).to_array(),
            "speed": body.velocity.length(),
            "pixel": pixel(body.position, 0.9),
            "hurry": profile.map(|profile| profile.hurry),
            "selected": session.selected == Some(entity),
        })),
    });
    if let Err(error) = files::write_whole(&file.0, status.to_string().as_bytes()) {
        eprintln!("error: {error}");
        exit.write(AppExit::error());
    }
}
