//! The state of the window as a JSON file, so that a test can drive it and see what came of that.

use std::path::PathBuf;

use bevy::prelude::*;
use serde_json::json;

use super::drawing::earlier::EarlierPlans;
use super::drawing::{CameraControl, Figure, Leaf, MainCamera};
use super::film::recorder::Recorder;
use super::film::rendering::Renderings;
use super::panels::{LiveFigure, MarkedSlider, NamedControls, ShownPlates};
use super::state::{
    Comparison, Document, DriveScore, LiveRun, Notice, Playback, Selection, ShownLevels, Timeline, Training,
};
use crate::files;

pub fn write(
    InMut(path): InMut<PathBuf>,
    world: &World,
    camera: Single<(&Camera, &GlobalTransform), With<MainCamera>>,
    figures: Query<&Figure>,
    leaves: Query<&Leaf>,
    mut frame: Local<u64>,
    mut commands: Commands,
) {
    *frame += 1;
    let shown = world.resource::<ShownLevels>();
    let pixel = |point: Vec2, height: f32| camera.0.world_to_viewport(camera.1, shown.in_space(point, height)).ok();
    let run = world.resource::<LiveRun>();
    let Document { scene, problems } = world.resource();
    let corner_pixels = [(-1.0, -1.0), (1.0, -1.0), (-1.0, 1.0), (1.0, 1.0)]
        .map(|corner| pixel(Vec2::from(corner) * scene.plan.half_size, 0.0));
    let mut walkers = run.readings().walkers();
    walkers.sort_unstable_by_key(|reading| reading.walker.id);
    let ghosts = world.get_resource::<Comparison>().map(|comparison| comparison.ghosts.walkers());
    let control = world.resource::<CameraControl>();
    let score = world.get_resource::<DriveScore>();
    let pose = control.pose;
    let tuning = json!({
        "shipped_reward": world.resource::<Training>().shipped_reward,
        "live_figure": world.resource::<LiveFigure>().latest(),
        "marked_slider": world.resource::<MarkedSlider>().0.map(|slider| slider.name),
        "earlier_plans": world.get_resource::<EarlierPlans>().map(|plans| plans.paths.len()),
    });
    let status = json!({
        "frame": *frame,
        "seconds": run.seconds(),
        "playing": *world.resource::<State<Playback>>() == Playback::Playing,
        "is_seeking": world.resource::<Timeline>().target.is_some(),
        "recorded_seconds": world.resource::<Recorder>().seconds(),
        "rendered_share": world.resource::<Renderings>().progress(),
        "title": scene.title(),
        "levels": format!("{:?}", shown.choice),
        "plates": world.resource::<ShownPlates>().words(),
        "viewpoint": format!("{:?}", control.viewpoint),
        "camera": { "focus": scene.plan.global(pose.focus), "yaw": pose.yaw, "pitch": pose.pitch, "distance": pose.distance },
        "closest_pass": score.and_then(|score| score.closest_pass),
        "score": score.map(|score| score.in_words(world.resource())),
        "delay": score.and_then(|score| score.delay),
        "vehicles": run.obstacles().iter().map(|it| json!({ "velocity": it.velocity, "heading": it.heading, "level": it.level })).collect::<Vec<_>>(),
        "figures": figures.iter().filter(|figure| !figure.is_ghost).map(|figure| (figure.id.to_string(), json!({
            "kind": format!("{:?}", figure.kind),
            "tint": figure.tint.map(|tint| format!("{tint:?}")),
            "gaze": Vec2::from_angle(figure.gait.shoulders + figure.gait.head).rotate(figure.gait.facing),
            "ease": figure.gait.ease,
            "seated": figure.gait.seated,
        }))).collect::<serde_json::Map<_, _>>(),
        "trained_decisions": world.resource::<Training>().reports.last().map(|report| report.decisions),
        "tuning": tuning,
        "leaves": leaves.iter().map(|leaf| leaf.closure).collect::<Vec<_>>(),
        "notice": world.get_resource::<Notice>().map(Notice::text),
        "controls": world.resource::<NamedControls>().0,
        "centre_pixel": pixel(Vec2::ZERO, 0.0),
        "corner_pixels": corner_pixels,
        "summary": run.summary(),
        "problems": problems.iter().map(|problem| &problem.text).collect::<Vec<_>>(),
        "ghosts": ghosts.map(|ghosts| ghosts.iter().map(|ghost| ghost.position).collect::<Vec<_>>()),
        "obstacles": run.obstacles().iter().map(|obstacle| obstacle.position).collect::<Vec<_>>(),
        "walkers": walkers.iter().map(|reading| json!({
            "id": reading.walker.id,
            "position": scene.plan.global(reading.body.position),
            "height": reading.body.heights[1],
            "speed": reading.body.velocity.length(),
            "pixel": pixel(reading.body.position, 0.9),
            "hurry": reading.profile().map(|profile| profile.hurry),
            "selected": world.resource::<Selection>().id == Some(reading.walker.id),
        })).collect::<Vec<_>>(),
    });
    if let Err(error) = files::write_whole(path, status.to_string().as_bytes()) {
        eprintln!("error: {error}");
        commands.write_message(AppExit::error());
    }
}
