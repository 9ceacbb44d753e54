//! The light, and the parts of the scene that stay in one place.

use bevy::asset::RenderAssetUsages;
use bevy::image::{ImageAddressMode, ImageSampler, ImageSamplerDescriptor};
use bevy::light::NotShadowCaster;
use bevy::light::cluster::GlobalClusterSettings;
use bevy::prelude::*;
use bevy::render::render_resource::{Extent3d, TextureDimension, TextureFormat};
use rand::RngExt;

use super::models::{fixtures, place};
use super::{Frame, Quality, Session};
use crate::random::fork;

const BACKDROP: Color = Color::srgb_u8(0xb9, 0xc7, 0xc6);
/// The paving texture has one texel for each slab of one metre, which also gives the scene its scale.
const SLABS: u32 = 32;

#[derive(Component)]
struct Scenery;

#[derive(Component)]
struct Fittings;

pub fn plugin(app: &mut App) {
    app.insert_resource(ClearColor(BACKDROP))
        .insert_resource(GlobalAmbientLight { color: Color::srgb(0.88, 0.93, 1.0), brightness: 690.0, ..default() })
        .add_systems(Startup, light)
        .add_systems(Update, (rebuild, refit_fixtures).in_set(Frame::Show));
}

pub fn matte() -> StandardMaterial {
    StandardMaterial { perceptual_roughness: 1.0, reflectance: 0.0, ..default() }
}

fn light(mut commands: Commands, quality: Res<Quality>, mut clusters: ResMut<GlobalClusterSettings>) {
    // The sun is the only light, so there is nothing to sort into clusters.
    clusters.gpu_clustering = None;
    commands.insert_resource(quality.shadow_map());
    commands.spawn((
        DirectionalLight {
            color: Color::srgb(1.0, 0.95, 0.86),
            illuminance: 2300.0,
            shadow_maps_enabled: true,
            ..default()
        },
        Transform::from_xyz(-0.62, 1.0, 0.5).looking_at(Vec3::ZERO, Vec3::Y),
    ));
}

fn paving() -> Image {
    let mut stream = fork(0, "paving", 0);
    let texels =
        (0..SLABS * SLABS).map(|_| stream.random_range(246..=255)).flat_map(|tone: u8| [tone, tone, tone, 255]);
    let size = Extent3d { width: SLABS, height: SLABS, depth_or_array_layers: 1 };
    let mut image = Image::new(
        size,
        TextureDimension::D2,
        texels.collect(),
        TextureFormat::Rgba8UnormSrgb,
        RenderAssetUsages::default(),
    );
    let repeat = ImageAddressMode::Repeat;
    image.sampler = ImageSampler::Descriptor(ImageSamplerDescriptor {
        address_mode_u: repeat,
        address_mode_v: repeat,
        ..ImageSamplerDescriptor::nearest()
    });
    image
}

fn rebuild(
    mut commands: Commands,
    session: Res<Session>,
    mut built: Local<Option<u32>>,
    old: Query<Entity, With<Scenery>>,
    mut meshes: ResMut<Assets<Mesh>>,
    mut materials: ResMut<Assets<StandardMaterial>>,
    mut images: ResMut<Assets<Image>>,
) {
    if built.replace(session.scene_serial) == Some(session.scene_serial) {
        return;
    }
    old.iter().for_each(|entity| commands.entity(entity).despawn());
    let paved = materials.add(StandardMaterial { base_color_texture: Some(images.add(paving())), ..matte() });
    commands.spawn((
        Scenery,
        NotShadowCaster,
        Mesh3d(meshes.add(place::floor(&session.scene, SLABS as f32))),
        MeshMaterial3d(paved),
    ));
    commands.spawn((
        Scenery,
        Mesh3d(meshes.add(place::solids(&session.scene))),
        MeshMaterial3d(materials.add(matte())),
    ));
}

fn refit_fixtures(
    mut commands: Commands,
    session: Res<Session>,
    mut built: Local<Option<(u32, Vec<bool>, Vec<bool>)>>,
    old: Query<Entity, With<Fittings>>,
    mut meshes: ResMut<Assets<Mesh>>,
    mut materials: ResMut<Assets<StandardMaterial>>,
) {
    let scene = &session.scene;
    let closed = (0..scene.fixtures.doors.len()).map(|door| session.is_closed(door)).collect();
    let red = scene.fixtures.signals.iter().map(|signal| signal.is_red(session.simulation.seconds())).collect();
    let state = (session.scene_serial, closed, red);
    if built.as_ref() == Some(&state) {
        return;
    }
    old.iter().for_each(|entity| commands.entity(entity).despawn());
    let mesh = fixtures::mesh(&scene.fixtures, scene.wall_height, &state.1, &state.2);
    if mesh.count_vertices() > 0 {
        commands.spawn((Fittings, Mesh3d(meshes.add(mesh)), MeshMaterial3d(materials.add(matte()))));
    }
    *built = Some(state);
}
