//! Draws each obstacle as a striped drum, coloured by its danger.

use bevy::prelude::*;

use super::models::Sculpt;
use super::scenery::matte;
use super::{Frame, Session, raised};
use crate::sim::obstacles::Disc;

#[derive(Component)]
struct Drum {
    index: usize,
    danger: f32,
}

pub fn plugin(app: &mut App) {
    app.add_systems(Update, show.in_set(Frame::Show));
}

pub fn danger_colour(danger: f32) -> Color {
    let [calm, wary, alarming] =
        [(0x4f, 0xb0, 0xa5), (0xf2, 0xa9, 0x3b), (0xdc, 0x35, 0x2e)].map(|(r, g, b)| Color::srgb_u8(r, g, b));
    if danger < 0.5 { calm.mix(&wary, 2.0 * danger) } else { wary.mix(&alarming, 2.0 * danger - 1.0) }
}

/// One metre in radius and in height.
fn drum(danger: f32) -> Mesh {
    let [red, green, blue] = danger_colour(danger).to_srgba().to_u8_array_no_alpha();
    let colour = u32::from_be_bytes([0, red, green, blue]);
    let mut sculpt = Sculpt::default();
    sculpt.paint(0x3b4248).lathe(Vec3::ZERO, 20, &[(0.0, 1.0), (0.12, 1.0)]);
    sculpt.paint(colour).lathe(Vec3::ZERO, 20, &[(0.12, 0.95), (0.88, 0.8), (1.0, 0.62)]);
    sculpt.paint(0xfaf7f0).lathe(Vec3::ZERO, 20, &[(0.45, 0.895), (0.65, 0.856)]);
    sculpt.lathe(Vec3::ZERO, 12, &[(1.0, 0.22), (1.1, 0.2), (1.15, 0.1)]);
    sculpt.finish()
}

fn show(
    mut commands: Commands,
    session: Res<Session>,
    mut drums: Query<(Entity, &Drum, &mut Transform)>,
    mut meshes: ResMut<Assets<Mesh>>,
    mut materials: ResMut<Assets<StandardMaterial>>,
) {
    let mut discs = session.simulation.read::<&Disc, _>(|disc| Some(*disc));
    let placed = |disc: Disc| {
        let height = (0.7 + 0.5 * disc.radius).min(1.4);
        Transform::from_translation(raised(disc.previous.lerp(disc.position, session.blend()), 0.0))
            .with_scale(Vec3::new(disc.radius, height, disc.radius))
    };
    for (entity, drum, mut transform) in &mut drums {
        match discs.get_mut(drum.index).and_then(|disc| disc.take_if(|disc| disc.danger == drum.danger)) {
            Some(disc) => *transform = placed(disc),
            None => commands.entity(entity).despawn(),
        }
    }
    for (index, disc) in discs.into_iter().enumerate().filter_map(|(index, disc)| Some((index, disc?))) {
        commands.spawn((
            Drum { index, danger: disc.danger },
            Mesh3d(meshes.add(drum(disc.danger))),
            MeshMaterial3d(materials.add(matte())),
            placed(disc),
        ));
    }
}
