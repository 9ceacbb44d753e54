//! Draws each obstacle, coloured by its danger and facing the way that it moves.

use bevy::prelude::*;

use super::models::things;
use super::scenery::matte;
use super::{Frame, Session, raised};
use crate::scene::Look;
use crate::sim::obstacles::Disc;

#[derive(Component)]
struct Thing {
    /// In the simulation's world.
    obstacle: Entity,
    style: (Look, f32),
    heading: Vec2,
}

pub fn plugin(app: &mut App) {
    app.add_systems(Update, show.in_set(Frame::Show));
}

pub fn danger_colour(danger: f32) -> Color {
    let [calm, wary, alarming] =
        [(0x4f, 0xb0, 0xa5), (0xf2, 0xa9, 0x3b), (0xdc, 0x35, 0x2e)].map(|(r, g, b)| Color::srgb_u8(r, g, b));
    if danger < 0.5 { calm.mix(&wary, 2.0 * danger) } else { wary.mix(&alarming, 2.0 * danger - 1.0) }
}

impl Thing {
    fn place(&mut self, disc: &Disc, blend: f32) -> Transform {
        let turn = self.heading.angle_to(disc.velocity.normalize_or(self.heading));
        self.heading = Vec2::from_angle(turn * (0.35 * disc.velocity.length()).min(1.0)).rotate(self.heading);
        let height =
            if matches!(disc.look, Look::Drum | Look::Robot) { (0.65 + 0.5 * disc.radius).min(1.4) } else { 1.0 };
        Transform::from_translation(raised(disc.previous.lerp(disc.position, blend), 0.0))
            .looking_to(-raised(self.heading, 0.0), Vec3::Y)
            .with_scale(Vec3::new(disc.radius, height, disc.radius))
    }
}

fn show(
    mut commands: Commands,
    session: Res<Session>,
    mut shown: Query<(Entity, &mut Thing, &mut Transform)>,
    mut meshes: ResMut<Assets<Mesh>>,
    mut materials: ResMut<Assets<StandardMaterial>>,
) {
    let mut discs = session.simulation.read::<(Entity, &Disc), _>(|(entity, disc)| (entity, *disc));
    for (entity, mut thing, mut transform) in &mut shown {
        match discs
            .iter()
            .position(|(obstacle, disc)| (*obstacle, (disc.look, disc.danger)) == (thing.obstacle, thing.style))
        {
            Some(index) => *transform = thing.place(&discs.swap_remove(index).1, session.blend()),
            None => commands.entity(entity).despawn(),
        }
    }
    for (obstacle, disc) in discs {
        let [red, green, blue] = danger_colour(disc.danger).to_srgba().to_u8_array_no_alpha();
        let mesh = things::mesh(disc.look, u32::from_be_bytes([0, red, green, blue]));
        let mut thing =
            Thing { obstacle, style: (disc.look, disc.danger), heading: disc.velocity.normalize_or(Vec2::NEG_Y) };
        commands.spawn((
            thing.place(&disc, session.blend()),
            thing,
            Mesh3d(meshes.add(mesh)),
            MeshMaterial3d(materials.add(matte())),
        ));
    }
}
