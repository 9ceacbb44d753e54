//! Moves the camera by the keys of the scene's film.

use bevy::prelude::*;

use super::camera::{self, CameraControl, FOLLOW_DISTANCE, Pose, Viewpoint};
use super::overlays::Overlays;
use crate::scene::Plan;
use crate::scene::file::shape::tidy as tidy_point;
use crate::scene::filming::camera::{CameraView, Key};
use crate::viewer::stages::FrameStage;
use crate::viewer::state::{Document, LiveRun, SelectWalker, Selection, ShownLevels};

pub const USUAL_GLIDE: f32 = 2.0;

pub fn plugin(app: &mut App) {
    app.add_systems(Update, follow_keys.after(camera::track).in_set(FrameStage::Prepare));
}

/// A walker who is not in the scene leaves the camera where it is.
pub fn pose_of(
    &Key { view, select, .. }: &Key,
    seconds: f32,
    run: &LiveRun,
    camera: &CameraControl,
    shown: &ShownLevels,
) -> Pose {
    let plan = &run.readings().terrain().plan;
    let overview = camera.fitted(plan.half_size, shown.height_range(), false);
    let pose = match view {
        CameraView::Overview => overview,
        CameraView::TopDown => camera.fitted(plan.half_size, shown.height_range(), true),
        CameraView::Orbit(rate) => {
            Pose { yaw: overview.yaw + (rate * seconds).to_radians(), focus: Vec2::ZERO, ..overview }
        }
        CameraView::Follow(id) | CameraView::FirstPerson(id) => {
            let Some(walker) = run.readings().walker(id) else { return camera.pose };
            let subject = run.subject(walker.body);
            Pose {
                focus: subject.overhead.0,
                height: subject.height,
                distance: overview.distance.min(FOLLOW_DISTANCE),
                ..overview
            }
        }
        CameraView::Chase(distance) => {
            let Some(subject) = camera::subject(Viewpoint::Chase, run, select) else { return camera.pose };
            camera.behind(subject, distance)
        }
        CameraView::Look { at, distance, yaw, pitch, height } => Pose {
            height,
            focus: plan.local(at.into()),
            distance,
            yaw: yaw.to_radians(),
            pitch: pitch.to_radians().min(Pose::STEEPEST),
        },
    };
    Pose { distance: pose.distance / camera.closeness, ..pose }
}

/// The present view, for a key.
pub fn view_of(camera: &CameraControl, selected: Option<u64>, plan: &Plan) -> CameraView {
    let Pose { focus, height, distance, yaw, pitch } = camera.pose;
    let tidy = |value: f32| (value * 100.0).round() / 100.0;
    match (camera.viewpoint, selected) {
        (Viewpoint::Follow, Some(id)) => CameraView::Follow(id),
        (Viewpoint::FirstPerson, Some(id)) => CameraView::FirstPerson(id),
        (Viewpoint::Chase, _) => CameraView::Chase(tidy(distance).max(3.0)),
        _ => CameraView::Look {
            at: tidy_point(focus.as_dvec2() + plan.origin),
            height: tidy(height),
            distance: tidy(distance).clamp(3.0, 30_000.0),
            yaw: tidy(yaw.to_degrees()),
            pitch: tidy(pitch.to_degrees()),
        },
    }
}

fn follow_keys(
    mut camera: ResMut<CameraControl>,
    mut overlays: ResMut<Overlays>,
    mut shown: ResMut<ShownLevels>,
    document: Res<Document>,
    run: Res<LiveRun>,
    selection: Res<Selection>,
    mut commands: Commands,
) {
    let recorded = run.take.as_ref().map(|take| &take.camera).filter(|keys| !keys.is_empty());
    let keys = recorded.unwrap_or(&document.file().film.camera);
    let Some(first) = keys.first().filter(|_| camera.is_directed) else { return };
    let now = run.shown_seconds() as f32;
    let coming = keys.partition_point(|key| key.time <= now);
    let reached = keys[..coming].last().unwrap_or(first);
    let levels = keys[..coming.max(1)].iter().rev().find_map(|key| key.levels.as_ref());
    if let Some(levels) = levels.filter(|levels| **levels != shown.choice) {
        shown.choose(levels.clone());
    }
    let mut pose = pose_of(reached, now, &run, &camera, &shown);
    if let Some(next) = keys.get(coming).filter(|_| coming > 0) {
        let glide = next.glide.unwrap_or(USUAL_GLIDE).min(next.time - reached.time).max(1e-3);
        let share = (1.0 - (next.time - now) / glide).clamp(0.0, 1.0);
        // A take's keys are samples of one movement, which must not ease at each.
        pose = pose.toward(
            pose_of(next, now, &run, &camera, &shown),
            if recorded.is_some() { share } else { SmoothStepCurve.sample_clamped(share) },
        );
    }
    let (viewpoint, id) = match reached.view {
        CameraView::FirstPerson(id) => (Viewpoint::FirstPerson, Some(id)),
        CameraView::Follow(id) => (Viewpoint::Free, Some(id)),
        CameraView::Chase(_) => (Viewpoint::Chase, reached.select),
        _ => (Viewpoint::Free, reached.select),
    };
    let id = id.filter(|id| run.readings().walker(*id).is_some());
    if id != selection.id {
        commands.trigger(SelectWalker(id));
    }
    if let Some(drawn) = keys[..coming.max(1)].iter().rev().find_map(|key| key.overlays.clone()) {
        overlays.set_if_neq(Overlays(drawn));
    }
    camera.pose = pose;
    camera.viewpoint = viewpoint;
}
