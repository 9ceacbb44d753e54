//! The light, and the parts of the scene that stay in one place.

use bevy::image::{ImageAddressMode, ImageSampler, ImageSamplerDescriptor};
use bevy::light::NotShadowCaster;
use bevy::light::cluster::GlobalClusterSettings;
use bevy::prelude::*;
use rand::RngExt;

use super::model_assets::{ModelAssets, matte};
use super::overlays::Hidden;
use crate::random::fork;
use crate::scene::filming::film::FilmPart;
use crate::scene::floors::stack::{Stack, Surface};
use crate::sim::clock::STEP;
use crate::viewer::coordinates::raised;
use crate::viewer::graphics::Quality;
use crate::viewer::models::{fixtures, outdoors, place, stairs};
use crate::viewer::stages::{FrameStage, despawn_all};
use crate::viewer::state::{Document, LiveRun, SceneChanged, ShownLevels};

const BACKDROP: Color = Color::srgb_u8(0xb9, 0xc7, 0xc6);
/// The paving texture has one texel for each slab of one metre, which also gives the scene its scale.
const SLABS: u32 = 32;

/// It is built again with the scene.
#[derive(Component, Default)]
pub struct Scenery;

/// A model that is built where its sheet lies.
#[derive(Component)]
pub struct OnSheet(usize);

impl OnSheet {
    /// A stair's model has its own heights.
    pub fn placed(stack: &Stack, sheet: usize) -> (Self, Transform) {
        let height = stack.levels.get(sheet).map_or(0.0, |level| level.height);
        (Self(sheet), Transform::from_translation(raised(-stack.offset(sheet), height)))
    }
}

#[derive(Component, Clone, PartialEq)]
#[require(Scenery)]
struct FixtureModels {
    closed: Vec<bool>,
    red: Vec<bool>,
}

pub fn plugin(app: &mut App) {
    let rebuild = (despawn_all::<Scenery>, build).chain().run_if(on_message::<SceneChanged>);
    app.insert_resource(ClearColor(BACKDROP))
        .insert_resource(GlobalAmbientLight { color: Color::srgb(0.88, 0.93, 1.0), brightness: 690.0, ..default() })
        .add_systems(Startup, light)
        .add_systems(
            Update,
            (rebuild.in_set(FrameStage::Prepare), (refit_fixtures, move_cars).in_set(FrameStage::Show)),
        );
    app.add_systems(Update, hide_levels.after(FrameStage::Show).before(FrameStage::Capture));
}

fn light(mut commands: Commands, quality: Res<Quality>, mut clusters: ResMut<GlobalClusterSettings>) {
    // The sun is the only light, so there is nothing to sort into clusters.
    clusters.gpu_clustering = None;
    commands.insert_resource(quality.shadow_map());
    let color = Color::srgb(1.0, 0.95, 0.86);
    let sun = DirectionalLight { color, illuminance: 2300.0, shadow_maps_enabled: true, ..default() };
    commands.spawn((sun, Transform::from_xyz(-0.62, 1.0, 0.5).looking_at(Vec3::ZERO, Vec3::Y)));
}

fn paving(assets: &mut ModelAssets) -> StandardMaterial {
    let mut stream = fork(0, "paving", 0);
    let tones = (0..SLABS * SLABS).map(|_| stream.random_range(246..=255));
    let texels = tones.flat_map(|tone: u8| [tone, tone, tone, 255]).collect();
    let mut sampler = ImageSamplerDescriptor::nearest();
    sampler.set_address_mode(ImageAddressMode::Repeat);
    let base_color_texture = assets.texture(UVec2::splat(SLABS), texels, ImageSampler::Descriptor(sampler));
    StandardMaterial { base_color_texture, ..matte() }
}

fn build(mut commands: Commands, document: Res<Document>, mut assets: ModelAssets) {
    let paving = paving(&mut assets);
    let paving = assets.scenery_material(paving);
    let plain = assets.scenery_material(matte());
    let scene = &document.scene;
    let stack = &document.scene.plan.stack;
    for sheet in (0..stack.sheets.len().max(1)).filter(|sheet| !scene.plan.regions_on(*sheet).is_empty()) {
        let solids = match stack.sheets.get(sheet).map(|sheet| &sheet.surface) {
            Some(Surface::Stair(stair, pieces)) => {
                stairs::mesh(&stack.stairs[*stair], pieces.clone(), stack.offset(sheet))
            }
            Some(Surface::Car(..)) => stairs::car(scene.plan.regions_on(sheet)),
            _ => {
                let floor = (assets.mesh(place::floor(scene, sheet, SLABS as f32)), paving.clone());
                commands.spawn((Scenery, OnSheet::placed(stack, sheet), NotShadowCaster, floor));
                place::solids(scene, sheet)
            }
        };
        commands.spawn((Scenery, OnSheet::placed(stack, sheet), assets.mesh(solids), plain.clone()));
    }
    if document.file().outdoors {
        commands.spawn((Scenery, NotShadowCaster, assets.model(outdoors::ground(scene), matte())));
        commands.spawn((
            Scenery,
            NotShadowCaster,
            assets.model(outdoors::sky(), StandardMaterial { unlit: true, ..default() }),
        ));
    }
}

fn move_cars(document: Res<Document>, run: Res<LiveRun>, mut models: Query<(&OnSheet, &mut Transform)>) {
    for (sheet, mut transform) in &mut models {
        if let Some(Surface::Car(lift, _)) = document.scene.plan.stack.sheets.get(sheet.0).map(|sheet| &sheet.surface) {
            transform.translation.y =
                run.readings().car_height(*lift, run.shown_seconds() / f64::from(STEP)).unwrap_or(0.0);
        }
    }
}

fn hide_levels(shown: Res<ShownLevels>, mut models: Query<(&OnSheet, &mut Visibility)>) {
    for (sheet, mut visibility) in &mut models {
        visibility.set_if_neq(if shown.shows_sheet(sheet.0) { Visibility::Inherited } else { Visibility::Hidden });
    }
}

fn refit_fixtures(
    mut commands: Commands,
    document: Res<Document>,
    run: Res<LiveRun>,
    hidden: Res<Hidden>,
    old: Query<(Entity, &FixtureModels)>,
    mut assets: ModelAssets,
) {
    let scene = &document.scene;
    let wanted = FixtureModels {
        closed: (0..scene.fixtures.doors.len()).map(|door| run.readings().is_door_closed(door)).collect(),
        red: scene.fixtures.signals.iter().map(|signal| signal.is_red(run.seconds())).collect(),
    };
    if old.iter().any(|(_, built)| *built == wanted) {
        return;
    }
    old.iter().for_each(|(entity, _)| commands.entity(entity).despawn());
    for level in 0..scene.plan.stack.levels.len().max(1) {
        let mesh = fixtures::mesh(scene, level, &wanted.closed, &wanted.red, !hidden.contains(&FilmPart::Marks));
        let mut models = commands.spawn((wanted.clone(), OnSheet::placed(&scene.plan.stack, level)));
        if mesh.count_vertices() > 0 {
            models.insert(assets.model(mesh, matte()));
        }
    }
}
