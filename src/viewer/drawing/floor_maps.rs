//! The report's maps of density, live on the floor.

use bevy::image::ImageSampler;
use bevy::light::NotShadowCaster;
use bevy::prelude::*;

use super::model_assets::ModelAssets;
use super::overlays::Overlays;
use super::scenery::OnSheet;
use crate::measure::survey::maps::FloorMap;
use crate::sim::clock::STEPS_PER_SECOND;
use crate::viewer::models::mesh_builder::MeshBuilder;
use crate::viewer::stages::{FrameStage, despawn_all};
use crate::viewer::state::{Document, LiveMeasurements, LiveRun, RunStarted, SceneChanged};

const OPACITY: u8 = 225;
/// Above the floor's other marks, in metres.
const LIFT: f32 = 0.026;
/// Every graphics card takes a texture of this many texels a side.
const LARGEST_TEXTURE: u32 = 8192;

/// The map, and the second for which it was drawn.
#[derive(Component, Clone, Copy, PartialEq)]
struct ShownMap(FloorMap, u64);

pub fn plugin(app: &mut App) {
    let is_outdated = on_message::<RunStarted>.or_eager(on_message::<SceneChanged>);
    app.add_systems(
        Update,
        (despawn_all::<ShownMap>.run_if(is_outdated).in_set(FrameStage::Prepare), draw.in_set(FrameStage::Show)),
    );
}

fn draw(
    mut commands: Commands,
    document: Res<Document>,
    live: Res<LiveMeasurements>,
    run: Res<LiveRun>,
    overlays: Res<Overlays>,
    old: Query<(Entity, &ShownMap)>,
    mut assets: ModelAssets,
) {
    let wanted = overlays.floor_map().map(|map| ShownMap(map, run.steps() / STEPS_PER_SECOND));
    if old.iter().any(|(_, shown)| Some(*shown) == wanted) {
        return;
    }
    old.iter().for_each(|(entity, _)| commands.entity(entity).despawn());
    let Some((shown, survey)) = wanted.zip(live.measurements.survey.as_ref()) else { return };
    let plan = &document.scene.plan;
    let key = shown.0.key();
    let texel = |band: Option<u8>| {
        let [red, green, blue] = key[usize::from(band.unwrap_or(0))].0;
        [red, green, blue, if band.is_some() { OPACITY } else { 0 }]
    };
    for (level, sheet) in survey.grid.sheets.iter().enumerate().take(plan.stack.levels.len().max(1)) {
        if plan.regions_on(level).is_empty() || sheet.size.max_element() > LARGEST_TEXTURE {
            continue;
        }
        let texels = shown
            .0
            .bands(&document.scene, &survey.grid, &survey.densities, level)
            .into_iter()
            .flat_map(texel)
            .collect();
        let base_color_texture = assets.texture(sheet.size, texels, ImageSampler::nearest());
        let mut mesh = MeshBuilder::default();
        plan.regions_on(level).iter().for_each(|region| mesh.paint(0xffffff).lid(region, LIFT));
        mesh.map_from_above(sheet.corner, sheet.size.as_vec2() * survey.grid.cell);
        let material = StandardMaterial { base_color_texture, alpha_mode: AlphaMode::Blend, unlit: true, ..default() };
        commands.spawn((
            shown,
            OnSheet::placed(&plan.stack, level),
            NotShadowCaster,
            assets.model(mesh.finish(), material),
        ));
    }
}
