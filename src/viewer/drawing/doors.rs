//! Draws the doors. Their leaves slide out of the posts as they close.

use bevy::prelude::*;

use super::model_assets::{ModelAssets, matte};
use super::scenery::OnSheet;
use crate::viewer::coordinates::raised;
use crate::viewer::models::doors::Doorway;
use crate::viewer::stages::{FrameStage, despawn_all};
use crate::viewer::state::{Document, LiveRun, Playback, SceneChanged};

/// From open to closed.
const SLIDING_SECONDS: f32 = 0.6;
/// This much of an open leaf shows, in metres.
const STUB: f32 = 0.06;

#[derive(Component)]
struct DoorModel;

#[derive(Component)]
pub struct Leaf {
    door: usize,
    /// When it is closed, in metres.
    width: f32,
    /// From 0 to 1. There is none until it is first shown.
    pub closure: Option<f32>,
}

pub fn plugin(app: &mut App) {
    let rebuild = (despawn_all::<DoorModel>, build).chain().run_if(on_message::<SceneChanged>);
    app.add_systems(Update, (rebuild.in_set(FrameStage::Prepare), slide.in_set(FrameStage::Show)));
}

fn build(mut commands: Commands, document: Res<Document>, mut assets: ModelAssets) {
    let stack = &document.scene.plan.stack;
    let material = assets.scenery_material(matte());
    for (index, door) in document.scene.fixtures.real_doors().iter().enumerate() {
        let doorway = Doorway::of(door);
        let placed = OnSheet::placed(stack, stack.sheet_of(door.zone.bounds.center()));
        let leaf_mesh = assets.mesh(doorway.leaf());
        let mut frame = commands.spawn((DoorModel, placed, assets.mesh(doorway.frame()), material.clone()));
        let [left, right] = doorway.posts;
        for (post, other) in [(left, right), (right, left)] {
            let leaf = Leaf { door: index, width: post.distance(other) / 2.0, closure: None };
            let turn = Quat::from_rotation_y((other - post).to_angle());
            let place = Transform::from_translation(raised(post, 0.0)).with_rotation(turn);
            frame.with_child((leaf, place, leaf_mesh.clone(), material.clone()));
        }
    }
}

/// By simulated time, so that a film is the same on any machine. While that stands still, they move at once.
fn slide(
    run: Res<LiveRun>,
    playback: Res<State<Playback>>,
    mut leaves: Query<(&mut Leaf, &mut Transform)>,
    mut last_seconds: Local<f64>,
) {
    let now = run.shown_seconds();
    let elapsed = (now - std::mem::replace(&mut *last_seconds, now)).abs() as f32;
    let most = if *playback == Playback::Paused { 1.0 } else { elapsed / SLIDING_SECONDS };
    for (mut leaf, mut transform) in &mut leaves {
        let wanted = f32::from(run.readings().is_door_closed(leaf.door));
        if leaf.closure != Some(wanted) {
            let closure = leaf.closure.map_or(wanted, |closure| wanted.clamp(closure - most, closure + most));
            leaf.closure = Some(closure);
            transform.scale.x = STUB.lerp(leaf.width, closure);
        }
    }
}
