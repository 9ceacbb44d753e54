//! Draws each obstacle, coloured by its danger.

use bevy::prelude::*;

use super::model_assets::{ModelAssets, matte};
use crate::scene::ObstacleKind;
use crate::sim::ObstacleId;
use crate::sim::bodies::ObstacleBody;
use crate::viewer::coordinates::raised;
use crate::viewer::models::obstacles;
use crate::viewer::stages::FrameStage;
use crate::viewer::state::{LiveRun, ShownLevels};

#[derive(Component)]
struct ObstacleModel {
    /// Its obstacle, and what it was built for.
    key: (ObstacleId, ObstacleKind),
    heading: Vec2,
}

pub fn plugin(app: &mut App) {
    app.add_systems(Update, show.in_set(FrameStage::Show));
}

pub fn danger_colour(danger: f32) -> Color {
    let [calm, wary, alarming] =
        [(0x4f, 0xb0, 0xa5), (0xf2, 0xa9, 0x3b), (0xdc, 0x35, 0x2e)].map(|(r, g, b)| Color::srgb_u8(r, g, b));
    if danger < 0.5 { calm.mix(&wary, 2.0 * danger) } else { wary.mix(&alarming, 2.0 * danger - 1.0) }
}

impl ObstacleModel {
    fn place(&mut self, body: &ObstacleBody, blend: f32, shown: &ShownLevels) -> Transform {
        self.heading = self.heading.rotate_towards(body.heading, blend * self.heading.angle_to(body.heading).abs());
        Transform::from_translation(shown.in_space(body.previous.lerp(body.position, blend), 0.0))
            .looking_to(-raised(self.heading, 0.0), Vec3::Y)
    }
}

fn show(
    mut commands: Commands,
    run: Res<LiveRun>,
    levels: Res<ShownLevels>,
    mut shown: Query<(Entity, &mut ObstacleModel, &mut Transform)>,
    mut assets: ModelAssets,
) {
    let mut bodies = run.readings().obstacles();
    let key = |body: &ObstacleBody| (body.id, body.kind);
    bodies.retain(|body| levels.shows(body.position));
    for (entity, mut model, mut transform) in &mut shown {
        match bodies.iter().position(|body| key(body) == model.key) {
            Some(index) => *transform = model.place(&bodies.swap_remove(index), run.blend(), &levels),
            None => commands.entity(entity).despawn(),
        }
    }
    for body in bodies {
        let [red, green, blue] = danger_colour(body.kind.danger).to_srgba().to_u8_array_no_alpha();
        let mesh = obstacles::mesh(body.kind, u32::from_be_bytes([0, red, green, blue]));
        let mut model = ObstacleModel { key: key(&body), heading: body.heading };
        commands.spawn((model.place(&body, run.blend(), &levels), model, assets.model(mesh, matte())));
    }
}
