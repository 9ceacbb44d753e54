//! Walls, trees and upper floors are cut away where they hide the selected walker, or what the user drives.

use bevy::asset::uuid_handle;
use bevy::pbr::{ExtendedMaterial, MaterialExtension};
use bevy::prelude::*;
use bevy::render::render_resource::AsBindGroup;
use bevy::shader::ShaderRef;

use super::camera::{self, CameraControl, Viewpoint};
use crate::viewer::coordinates::raised;
use crate::viewer::stages::FrameStage;
use crate::viewer::state::{LiveRun, Selection, ShownLevels};

const SHADER: Handle<Shader> = uuid_handle!("c41d8f52-7b0e-4f39-a6d3-2e9b5a7c1f84");
/// Round a walker, in metres. A vehicle adds half of its length.
const CLEAR_RADIUS: f32 = 2.4;

pub type SceneryMaterial = ExtendedMaterial<StandardMaterial, Cutaway>;

#[derive(Asset, AsBindGroup, TypePath, Clone, Default)]
pub struct Cutaway {
    /// Its feet, and the radius.
    #[uniform(100)]
    subject: Vec4,
}

impl MaterialExtension for Cutaway {
    fn fragment_shader() -> ShaderRef {
        SHADER.into()
    }
}

pub fn plugin(app: &mut App) {
    let shader = Shader::from_wgsl(include_str!("../../../assets/shaders/cutaway.wgsl"), "cutaway.wgsl");
    app.world_mut().resource_mut::<Assets<Shader>>().insert(&SHADER, shader).expect("a fixed id is always valid");
    app.add_plugins(MaterialPlugin::<SceneryMaterial>::default()).add_systems(Update, aim.in_set(FrameStage::Show));
}

fn aim(
    run: Res<LiveRun>,
    selection: Res<Selection>,
    camera: Res<CameraControl>,
    shown: Res<ShownLevels>,
    mut materials: ResMut<Assets<SceneryMaterial>>,
) {
    let watched = camera::subject(camera.viewpoint, &run, selection.id).or_else(|| run.driven());
    let watched = watched.filter(|it| camera.viewpoint != Viewpoint::FirstPerson && shown.shows(it.position));
    let subject =
        watched.map_or(Vec4::ZERO, |it| raised(it.overhead.0, it.height).extend(CLEAR_RADIUS + it.length / 2.0));
    let outdated: Vec<_> =
        materials.iter().filter(|(_, it)| it.extension.subject != subject).map(|(id, _)| id).collect();
    for id in outdated {
        if let Some(mut material) = materials.get_mut(id) {
            material.extension.subject = subject;
        }
    }
}
