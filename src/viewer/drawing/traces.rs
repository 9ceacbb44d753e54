//! Trails and the heat map, on the floor.

use bevy::light::NotShadowCaster;
use bevy::prelude::*;

use super::model_assets::ModelAssets;
use super::overlays::{Overlays, shows};
use super::pen::Pen;
use super::scenery::OnSheet;
use super::tints::direction_colour;
use crate::measure::heat;
use crate::scene::filming::camera::Overlay;
use crate::sim::WalkerReading;
use crate::sim::clock::{STEP, STEPS_PER_SECOND};
use crate::viewer::models::mesh_builder::MeshBuilder;
use crate::viewer::stages::{FrameStage, despawn_all};
use crate::viewer::state::{Document, LiveMeasurements, LiveRun, RunStarted, SceneChanged};

const TRAIL_SECONDS: f32 = 7.0;
const TRAIL_PIECES: usize = 28;

#[derive(Component)]
pub struct HeatMap {
    /// The highest density.
    pub peak: f32,
    /// It is blurred and drawn once in each of these.
    half_second: u64,
}

pub fn plugin(app: &mut App) {
    let is_outdated = on_message::<RunStarted>.or_eager(on_message::<SceneChanged>);
    app.add_systems(Update, despawn_all::<HeatMap>.run_if(is_outdated).in_set(FrameStage::Prepare));
    app.add_systems(Update, (draw_trails.run_if(shows(Overlay::Trails)), draw_heat).in_set(FrameStage::Show));
}

fn draw_trails(run: Res<LiveRun>, mut pen: Pen) {
    let lag = (1.0 - run.blend()) * STEP;
    for WalkerReading { walker, body, history, .. } in run.readings().walkers() {
        let age = ((run.steps() - walker.entered_step) as f32 * STEP - lag).max(0.0);
        // By the way that it faces, so that lanes stand out.
        let colour = direction_colour(body.heading.to_angle());
        let share = |piece: usize| piece as f32 / TRAIL_PIECES as f32;
        let past = (0..=TRAIL_PIECES).map(|piece| history.seconds_ago(lag + age.min(share(piece) * TRAIL_SECONDS)));
        // It begins where the walker is, which is on the sheet that the past is given in.
        let points = std::iter::once(body.position).chain(past.skip(1)).collect();
        pen.shaded_line(points, |piece| colour.with_alpha(0.8 * (1.0 - share(piece))));
    }
}

fn draw_heat(
    mut commands: Commands,
    document: Res<Document>,
    live: Res<LiveMeasurements>,
    run: Res<LiveRun>,
    overlays: Res<Overlays>,
    old: Query<(Entity, &HeatMap)>,
    mut assets: ModelAssets,
) {
    let wanted = overlays.contains(&Overlay::Heat).then(|| run.steps() / (STEPS_PER_SECOND / 2));
    if old.iter().any(|(_, map)| Some(map.half_second) == wanted) {
        return;
    }
    old.iter().for_each(|(entity, _)| commands.entity(entity).despawn());
    let (Some(half_second), plan) = (wanted, &document.scene.plan) else { return };
    let maps: Vec<_> = live.measurements.heat.iter().map(|heat| (heat, heat.densities())).collect();
    let peak = maps.iter().map(|(_, (_, peak))| *peak).fold(0.0, f32::max);
    for (level, (heat, (densities, _))) in
        maps.into_iter().enumerate().filter(|(level, _)| !plan.regions_on(*level).is_empty())
    {
        let texels = densities.iter().flat_map(|density| heat::colour(density / peak)).collect();
        let base_color_texture = assets.texture(heat.size, texels, default());
        let mut mesh = MeshBuilder::default();
        plan.regions_on(level).iter().for_each(|region| mesh.paint(0xffffff).lid(region, 0.026));
        mesh.map_from_above(heat.corner + plan.stack.offset(level), heat.size.as_vec2() * heat.cell);
        let material = StandardMaterial { base_color_texture, alpha_mode: AlphaMode::Blend, unlit: true, ..default() };
        let model = assets.model(mesh.finish(), material);
        commands.spawn((HeatMap { peak, half_second }, OnSheet::placed(&plan.stack, level), NotShadowCaster, model));
    }
}
