//! Turns meshes and texels into what Bevy draws.

use bevy::ecs::system::SystemParam;
use bevy::image::ImageSampler;
use bevy::prelude::*;
use bevy::render::render_resource::{Extent3d, TextureDimension, TextureFormat};

use super::cutaway::SceneryMaterial;

#[derive(SystemParam)]
pub struct ModelAssets<'w> {
    meshes: ResMut<'w, Assets<Mesh>>,
    materials: ResMut<'w, Assets<StandardMaterial>>,
    scenery_materials: ResMut<'w, Assets<SceneryMaterial>>,
    images: ResMut<'w, Assets<Image>>,
}

impl ModelAssets<'_> {
    pub fn model(&mut self, mesh: Mesh, material: StandardMaterial) -> (Mesh3d, MeshMaterial3d<StandardMaterial>) {
        (Mesh3d(self.meshes.add(mesh)), MeshMaterial3d(self.materials.add(material)))
    }

    pub fn mesh(&mut self, mesh: Mesh) -> Mesh3d {
        Mesh3d(self.meshes.add(mesh))
    }

    /// For what is cut away where it hides someone.
    pub fn scenery_material(&mut self, base: StandardMaterial) -> MeshMaterial3d<SceneryMaterial> {
        MeshMaterial3d(self.scenery_materials.add(SceneryMaterial { base, extension: default() }))
    }

    pub fn texture(&mut self, size: UVec2, texels: Vec<u8>, sampler: ImageSampler) -> Option<Handle<Image>> {
        let size = Extent3d { width: size.x, height: size.y, depth_or_array_layers: 1 };
        let image = Image::new(size, TextureDimension::D2, texels, TextureFormat::Rgba8UnormSrgb, default());
        Some(self.images.add(Image { sampler, ..image }))
    }
}

pub fn matte() -> StandardMaterial {
    StandardMaterial { perceptual_roughness: 1.0, reflectance: 0.0, ..default() }
}
