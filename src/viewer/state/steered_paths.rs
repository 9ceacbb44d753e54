//! The paths that the user's own obstacle has taken, which can be added to the scene.

use bevy::prelude::*;

use super::live_run::{LiveRun, RunStarted, Stepped};
use super::timeline::Intervened;
use crate::scene::file::format::{MotionEntry, ObstacleEntry};
use crate::scene::{Afterwards, Footprint, ObstacleKind, Plan};
use crate::sim::bodies::ObstacleBody;
use crate::sim::clock::STEPS_PER_SECOND;
use crate::sim::{Intervention, ObstacleId};

#[derive(Resource, Default)]
pub struct SteeredPaths(pub Vec<SteeredPath>);

/// From being put down to being taken away.
pub struct SteeredPath {
    /// As it began, but for its kind.
    body: ObstacleBody,
    /// Steps and places. Of a stand, only the two ends.
    marks: Vec<(u64, Vec2)>,
    then: Afterwards,
}

pub fn plugin(app: &mut App) {
    app.init_resource::<SteeredPaths>().add_observer(extend_path).add_observer(end_path);
    app.add_observer(|_: On<RunStarted>, mut paths: ResMut<SteeredPaths>| paths.0.clear());
}

fn extend_path(_: On<Stepped>, mut paths: ResMut<SteeredPaths>, run: Res<LiveRun>) {
    let Some(body) = run.readings().obstacles().into_iter().find(|body| body.id == ObstacleId::MOUSE) else { return };
    let Some(path) = paths.0.last_mut().filter(|path| path.then == Afterwards::Stay) else {
        let marks = vec![(run.steps() - 1, body.previous), (run.steps(), body.position)];
        return paths.0.push(SteeredPath { body, marks, then: Afterwards::Stay });
    };
    if path.marks.iter().rev().take(2).all(|(_, place)| *place == body.position) {
        path.marks.pop();
    }
    path.marks.push((run.steps(), body.position));
    path.body.kind = body.kind;
}

fn end_path(made: On<Intervened>, mut paths: ResMut<SteeredPaths>) {
    if let (Intervention::RemoveObstacle { id: ObstacleId::MOUSE }, Some(path)) = (&made.0, paths.0.last_mut()) {
        path.then = Afterwards::Leave;
    }
}

impl SteeredPath {
    /// As an obstacle for the scene file.
    pub fn entry(&self, plan: &Plan) -> ObstacleEntry {
        let written = |&(step, place): &(u64, Vec2)| (step as f32 / STEPS_PER_SECOND as f32, plan.written(place));
        let (step, start) = self.marks[0];
        let ObstacleKind { footprint, danger, look } = self.body.kind;
        // Late in its first step, and at rest, so that walkers first see it when and as they did.
        let [time, at_rest] = [6, 7].map(|late| (10 * step + late) as f32 / 100.0);
        let at = plan.written(start);
        let through = [(at_rest, at)].into_iter().chain(self.marks[1..].iter().map(written)).collect();
        let motion = Some(MotionEntry::Path { time, through, then: self.then });
        let entry =
            ObstacleEntry { at, level: plan.stack.name_at(start), danger: Some(danger), look, motion, ..default() };
        match footprint {
            Footprint::Disc { radius } => ObstacleEntry { radius: Some(radius), ..entry },
            Footprint::Rectangle { length, width } => {
                let heading = Some(self.body.heading.to_angle().to_degrees().round());
                ObstacleEntry { length: Some(length), width: Some(width), heading, ..entry }
            }
        }
    }
}
