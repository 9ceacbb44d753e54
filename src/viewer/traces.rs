//! Trails and the heat map, on the floor.

use bevy::asset::RenderAssetUsages;
use bevy::light::NotShadowCaster;
use bevy::prelude::*;
use bevy::render::render_resource::{Extent3d, TextureDimension, TextureFormat};

use super::models::Sculpt;
use super::overlay::Overlays;
use super::{Frame, Session, raised};
use crate::measure::heat;
use crate::scene::film::Overlay;
use crate::sim::body::Body;
use crate::sim::history::History;
use crate::sim::schedule::{STEP, STEPS_PER_SECOND};
use crate::sim::walker::Walker;

const TRAIL_SECONDS: f32 = 7.0;
const TRAIL_PIECES: u32 = 28;

#[derive(Component)]
struct HeatMap;

pub fn plugin(app: &mut App) {
    app.add_systems(Update, (draw_trails, draw_heat).in_set(Frame::Show));
}

fn draw_trails(session: Res<Session>, overlays: Res<Overlays>, mut gizmos: Gizmos) {
    if !overlays.shows(Overlay::Trails) {
        return;
    }
    let lag = (1.0 - session.blend()) * STEP;
    session.simulation.read::<(&Walker, &Body, &History), _>(|(walker, body, history)| {
        let age = ((session.simulation.steps() - walker.entered_step) as f32 * STEP - lag).max(0.0);
        // By the way that it faces, so that lanes stand out.
        let colour = Color::oklch(0.6, 0.13, body.heading.to_angle().to_degrees() + 230.0);
        gizmos.linestrip_gradient((0..=TRAIL_PIECES).map(|piece| {
            let share = piece as f32 / TRAIL_PIECES as f32;
            (
                raised(history.seconds_ago(lag + age.min(share * TRAIL_SECONDS)), 0.035),
                colour.with_alpha(0.8 * (1.0 - share)),
            )
        }));
    });
}

fn draw_heat(
    mut commands: Commands,
    session: Res<Session>,
    mut overlays: ResMut<Overlays>,
    mut drawn: Local<Option<(u32, u32, u64)>>,
    old: Query<Entity, With<HeatMap>>,
    mut meshes: ResMut<Assets<Mesh>>,
    mut materials: ResMut<Assets<StandardMaterial>>,
    mut images: ResMut<Assets<Image>>,
) {
    let wanted = overlays
        .shows(Overlay::Heat)
        .then(|| (session.scene_serial, session.run_serial, session.simulation.steps() / (STEPS_PER_SECOND / 2)));
    if std::mem::replace(&mut *drawn, wanted) == wanted {
        return;
    }
    old.iter().for_each(|entity| commands.entity(entity).despawn());
    if wanted.is_none() {
        return;
    }
    let heat = &session.survey.heat;
    let (densities, peak) = heat.densities();
    overlays.heat_peak = peak;
    let size = Extent3d { width: heat.size.x, height: heat.size.y, depth_or_array_layers: 1 };
    let texels = densities.iter().flat_map(|density| heat::colour(density / peak)).collect();
    let image =
        Image::new(size, TextureDimension::D2, texels, TextureFormat::Rgba8UnormSrgb, RenderAssetUsages::default());
    let mut sculpt = Sculpt::default();
    session.scene.plan.regions.iter().for_each(|region| sculpt.paint(0xffffff).lid(region, 0.026));
    sculpt.map_from_above(heat.corner, heat.size.as_vec2() * heat.cell);
    let material = StandardMaterial {
        base_color_texture: Some(images.add(image)),
        alpha_mode: AlphaMode::Blend,
        unlit: true,
        ..default()
    };
    commands.spawn((
        HeatMap,
        NotShadowCaster,
        Mesh3d(meshes.add(sculpt.finish())),
        MeshMaterial3d(materials.add(material)),
    ));
}
