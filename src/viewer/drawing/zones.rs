//! Timed zones, as smoke that rises from the floor when they begin.

use bevy::light::NotShadowCaster;
use bevy::prelude::*;

use super::model_assets::ModelAssets;
use super::scenery::OnSheet;
use crate::viewer::models::mesh_builder::MeshBuilder;
use crate::viewer::stages::{FrameStage, despawn_all};
use crate::viewer::state::{Document, LiveRun, SceneChanged};

pub const SMOKE: Color = Color::srgb(0.27, 0.27, 0.29);
/// It is so many veils, one over another, each so opaque.
const VEILS: u8 = 6;
const VEIL_OPACITY: f32 = 0.2;
/// In metres.
const HEIGHT: f32 = 2.2;
const RISING_SECONDS: f32 = 2.0;

#[derive(Component)]
struct ZoneModel;

/// With the number of its zone.
#[derive(Component)]
struct Smoke(usize);

pub fn plugin(app: &mut App) {
    let rebuild = (despawn_all::<ZoneModel>, build).chain().run_if(on_message::<SceneChanged>);
    app.add_systems(Update, (rebuild.in_set(FrameStage::Prepare), rise.in_set(FrameStage::Show)));
}

fn build(mut commands: Commands, document: Res<Document>, mut assets: ModelAssets) {
    let stack = &document.scene.plan.stack;
    for (index, timed) in document.scene.fixtures.zones.iter().enumerate() {
        let middle = timed.zone.bounds.center();
        let mut mesh = MeshBuilder::default();
        for region in &timed.zone.regions {
            (1..=VEILS).for_each(|veil| mesh.paint(0xffffff).lid(region, HEIGHT * f32::from(veil) / f32::from(VEILS)));
            mesh.flanks(region, 0.0, HEIGHT);
        }
        let material = StandardMaterial {
            base_color: SMOKE.with_alpha(VEIL_OPACITY),
            alpha_mode: AlphaMode::Blend,
            unlit: true,
            ..default()
        };
        let (sheet, mut place) = OnSheet::placed(stack, stack.sheet_of(middle));
        place.translation.y = stack.height(middle);
        let smoke = (Smoke(index), NotShadowCaster, Visibility::Hidden, assets.model(mesh.finish(), material));
        commands.spawn((ZoneModel, sheet, place, Visibility::default())).with_child(smoke);
    }
}

fn rise(run: Res<LiveRun>, document: Res<Document>, mut clouds: Query<(&Smoke, &mut Transform, &mut Visibility)>) {
    for (smoke, mut transform, mut visibility) in &mut clouds {
        let Some(timed) = document.scene.fixtures.zones.get(smoke.0) else { continue };
        let age =
            if timed.seconds.start > 0.0 { run.shown_seconds() as f32 - timed.seconds.start } else { RISING_SECONDS };
        transform.scale.y = (age / RISING_SECONDS).clamp(0.05, 1.0);
        visibility.set_if_neq(if timed.is_active(run.seconds()) { Visibility::Inherited } else { Visibility::Hidden });
    }
}
