//! The scene's picture, laid on the floor to trace over.

use std::path::PathBuf;

use bevy::image::ImageSampler;
use bevy::light::NotShadowCaster;
use bevy::math::DVec2;
use bevy::prelude::*;

use super::model_assets::{ModelAssets, matte};
use crate::import::picture;
use crate::scene::file::format::PictureEntry;
use crate::viewer::coordinates::raised;
use crate::viewer::stages::FrameStage;
use crate::viewer::state::{Document, Notify, SceneChanged};

/// Every graphics card takes a texture of this many pixels a side.
const LARGEST: u32 = 4096;

#[derive(Component)]
struct FloorPicture;

pub fn plugin(app: &mut App) {
    app.add_systems(Update, lay.run_if(on_message::<SceneChanged>).in_set(FrameStage::Prepare));
}

fn lay(
    mut commands: Commands,
    document: Res<Document>,
    old: Query<Entity, With<FloorPicture>>,
    mut laid: Local<Option<(PictureEntry, PathBuf, DVec2)>>,
    mut assets: ModelAssets,
) {
    let source = &document.scene.source;
    let plan = &document.scene.plan;
    let wanted = source.file.picture.clone().map(|entry| (entry, source.folder.clone(), plan.origin));
    if *laid == wanted {
        return;
    }
    *laid = wanted;
    old.iter().for_each(|entity| commands.entity(entity).despawn());
    let Some((entry, folder, _)) = &*laid else { return };
    let mut image = match picture::load(&folder.join(&entry.file)) {
        Ok(image) => image,
        Err(error) => return commands.trigger(Notify(Err(error))),
    };
    let size = UVec2::from(image.dimensions()).as_dvec2();
    if size.max_element() > LARGEST.into() {
        let small = (size * f64::from(LARGEST) / size.max_element()).as_uvec2().max(UVec2::ONE);
        image = image::imageops::thumbnail(&image, small.x, small.y);
    }
    let texels =
        image.iter().flat_map(|grey| [0x28, 0x3c, 0x64, (255 - grey).saturating_add((255 - grey) / 2)]).collect();
    let base_color_texture = assets.texture(image.dimensions().into(), texels, ImageSampler::linear());
    let material = StandardMaterial { base_color_texture, alpha_mode: AlphaMode::Blend, ..matte() };
    let mesh = Plane3d::new(Vec3::Y, (size * entry.scale / 2.0).as_vec2()).into();
    let middle = raised(plan.local(entry.frame().transform_point2(size / 2.0)), 0.004);
    let place =
        Transform::from_translation(middle).with_rotation(Quat::from_rotation_y(entry.turn.to_radians() as f32));
    commands.spawn((FloorPicture, NotShadowCaster, place, assets.model(mesh, material)));
}
