//! Moves the camera by the keys of the scene's film.

use bevy::prelude::*;

use crate::scene::film::{Key, View};
use crate::viewer::Session;
use crate::viewer::camera::{FOLLOW_DISTANCE, Pose, Rig, Viewpoint};

pub const USUAL_GLIDE: f32 = 2.0;

/// A walker who is not in the scene leaves the camera where it is.
pub fn pose_of(view: View, seconds: f32, session: &Session, rig: &Rig) -> Pose {
    let plan = &session.scene.plan;
    let overview = rig.fitted(plan.half_size, false);
    let pose = match view {
        View::Overview => overview,
        View::TopDown => rig.fitted(plan.half_size, true),
        View::Orbit(rate) => Pose { yaw: overview.yaw + (rate * seconds).to_radians(), ..overview },
        View::Follow(id) | View::FirstPerson(id) => {
            let Some((_, body)) = session.find(id) else { return rig.pose };
            Pose { focus: session.shown_at(&body), distance: overview.distance.min(FOLLOW_DISTANCE), ..overview }
        }
        View::Look { at, distance, yaw, pitch } => Pose {
            focus: plan.local(at.into()),
            distance,
            yaw: yaw.to_radians(),
            pitch: pitch.to_radians().min(Pose::STEEPEST),
        },
    };
    Pose { distance: pose.distance / rig.closeness, ..pose }
}

/// The present view, for a key.
pub fn view_of(session: &Session, rig: &Rig) -> View {
    let id = session
        .selected
        .and_then(|walker| session.simulation.world.get::<crate::sim::walker::Walker>(walker))
        .map(|walker| walker.id);
    let (Pose { focus, distance, yaw, pitch }, tidy) = (rig.pose, |value: f32| (value * 10.0).round() / 10.0);
    match (rig.viewpoint, id) {
        (Viewpoint::Follow, Some(id)) => View::Follow(id),
        (Viewpoint::FirstPerson, Some(id)) => View::FirstPerson(id),
        _ => View::Look {
            at: session.scene.plan.written(focus),
            distance: tidy(distance),
            yaw: tidy(yaw.to_degrees()),
            pitch: tidy(pitch.to_degrees()),
        },
    }
}

pub fn direct(mut session: ResMut<Session>, mut rig: ResMut<Rig>) {
    let keys: &[Key] = &session.scene.source.file.film.camera;
    let Some(first) = keys.first().filter(|_| rig.is_directed) else { return };
    let now = session.seconds() as f32;
    let coming = keys.partition_point(|key| key.time <= now);
    let reached = keys[..coming].last().unwrap_or(first);
    let mut pose = pose_of(reached.view, now, &session, &rig);
    if let Some(next) = keys.get(coming).filter(|_| coming > 0) {
        let glide = next.glide.unwrap_or(USUAL_GLIDE).min(next.time - reached.time).max(1e-3);
        let share = SmoothStepCurve.sample_clamped(1.0 - (next.time - now) / glide);
        pose = pose.toward(pose_of(next.view, now, &session, &rig), share);
    }
    let (viewpoint, id) = match reached.view {
        View::FirstPerson(id) => (Viewpoint::FirstPerson, Some(id)),
        View::Follow(id) => (Viewpoint::Free, Some(id)),
        _ => (Viewpoint::Free, None),
    };
    session.selected = id.and_then(|id| session.find(id)).map(|(entity, _)| entity);
    (rig.pose, rig.viewpoint) = (pose, viewpoint);
}
