//! Draws on the floor what the selected walker sees, predicts and plans, and everyone's plans on request.

use std::f32::consts::FRAC_PI_2;

use bevy::light::{NotShadowCaster, NotShadowReceiver};
use bevy::prelude::*;

use super::models::Sculpt;
use super::obstacles::danger_colour;
use super::{Frame, Session, raised};
use crate::minds::cognitive::decide::{Decision, Mode, is_major};
use crate::minds::cognitive::perceive::{Attention, Kind, Percept};
use crate::minds::cognitive::plan::Plan;
use crate::minds::cognitive::predict::Forecasts;
use crate::minds::cognitive::risk::Threats;
use crate::minds::thesis::{self, Thesis};
use crate::scene::film::Overlay;
use crate::sim::body::Body;
use crate::sim::crowd::{Crowd, Slot};
use crate::sim::routes::Route;
use crate::sim::terrain::Terrain;
use crate::sim::walker::Temperament;

const ABOVE_FLOOR: f32 = 0.04;
pub const PLAN: Color = Color::srgb_u8(0x14, 0x8f, 0x85);
pub const ROUTE: Color = Color::srgb_u8(0x8d, 0x96, 0x9c);
pub const PREDICTION: Color = Color::srgb_u8(0x86, 0x5b, 0xc4);
pub const CONFLICT: Color = Color::srgb_u8(0xdc, 0x35, 0x2e);
pub const SIGHT: Color = Color::srgba_u8(0x4a, 0x9c, 0xe0, 0x2c);

#[derive(Resource, Default)]
pub struct Overlays {
    shown: Vec<Overlay>,
    /// The highest density of the heat map as it was last drawn.
    pub heat_peak: f32,
    /// Each scene opens with the overlays of its film.
    opening: Option<u32>,
}

impl Overlays {
    pub fn shows(&self, overlay: Overlay) -> bool {
        self.shown.contains(&overlay)
    }

    pub fn toggle(&mut self, overlay: Overlay) {
        if self.shown.extract_if(.., |shown| *shown == overlay).count() == 0 {
            self.shown.push(overlay);
        }
    }

    pub fn shown(&self) -> Vec<Overlay> {
        self.shown.clone()
    }
}

fn adopt(session: Res<Session>, mut overlays: ResMut<Overlays>) {
    if overlays.opening.replace(session.opening_serial) != Some(session.opening_serial) {
        overlays.shown.clone_from(&session.scene.source.file.film.overlays);
    }
}

#[derive(Component)]
struct FieldOfView;

pub fn plugin(app: &mut App) {
    app.init_resource::<Overlays>().add_systems(Startup, prepare);
    app.add_systems(Update, adopt.in_set(Frame::Advance));
    app.add_systems(Update, (draw_plans, draw_thoughts, draw_field_of_view).in_set(Frame::Show));
}

pub fn mode_colour(mode: Mode) -> Color {
    match mode {
        Mode::Follow => PLAN,
        Mode::Plan => Color::srgb_u8(0x3f, 0x7f, 0xe0),
        Mode::Interact => Color::srgb_u8(0xee, 0x8a, 0x1f),
    }
}

fn prepare(
    mut commands: Commands,
    mut config: ResMut<GizmoConfigStore>,
    mut materials: ResMut<Assets<StandardMaterial>>,
) {
    config.config_mut::<DefaultGizmoConfigGroup>().0.line.width = 3.0;
    let material =
        materials.add(StandardMaterial { base_color: SIGHT, alpha_mode: AlphaMode::Blend, unlit: true, ..default() });
    let hidden = (Mesh3d::default(), Visibility::Hidden, bevy::camera::visibility::NoFrustumCulling);
    commands.spawn((FieldOfView, MeshMaterial3d(material), NotShadowCaster, NotShadowReceiver, hidden));
}

pub fn line(gizmos: &mut Gizmos, points: impl IntoIterator<Item = Vec2>, colour: Color) {
    gizmos.linestrip(points.into_iter().map(|point| raised(point, ABOVE_FLOOR)), colour);
}

pub fn ring(gizmos: &mut Gizmos, centre: Vec2, height: f32, radius: f32, colour: Color) {
    gizmos.circle(Isometry3d::new(raised(centre, height), Quat::from_rotation_x(FRAC_PI_2)), radius, colour);
}

/// The part of a plan that is still to be walked.
fn path_ahead(plan: &Plan, here: Vec2) -> Vec<Vec2> {
    let Some(path) = &plan.path else { return Vec::new() };
    let along = path.progress(here);
    std::iter::once(path.at(along)).chain(path.points().filter(|point| path.progress(*point) > along)).collect()
}

fn draw_plans(session: Res<Session>, overlays: Res<Overlays>, mut gizmos: Gizmos) {
    if overlays.shows(Overlay::Plans) {
        session.simulation.read::<(&Body, &Plan), _>(|(body, plan)| {
            line(&mut gizmos, path_ahead(plan, session.shown_at(body)), PLAN.with_alpha(0.6))
        });
    }
}

fn draw_thoughts(session: Res<Session>, mut gizmos: Gizmos) {
    let world = &session.simulation.world;
    let Some(walker) = session.selected.and_then(|walker| world.get_entity(walker).ok()) else { return };
    let Ok((body, route, profile)) = walker.get_components::<(&Body, &Route, &Temperament)>() else { return };
    let (here, gizmos) = (session.shown_at(body), &mut gizmos);
    let colour = walker.get::<Decision>().map_or(ROUTE, |decision| mode_colour(decision.mode()));
    for (height, radius) in [(ABOVE_FLOOR, 0.42), (ABOVE_FLOOR, 0.46), (2.05, 0.14)] {
        ring(gizmos, here, height, radius, colour);
    }
    let planned = walker.get::<Plan>().map_or_else(Vec::new, |plan| path_ahead(plan, here));
    let onward: Vec<Vec2> = route.points(world.resource::<Terrain>()).collect();
    line(gizmos, std::iter::once(planned.last().copied().unwrap_or(here)).chain(onward.iter().copied()), ROUTE);
    onward.last().into_iter().for_each(|goal| ring(gizmos, *goal, ABOVE_FLOOR, 0.3, ROUTE));
    planned.iter().skip(1).for_each(|node| ring(gizmos, *node, ABOVE_FLOOR, 0.05, PLAN));
    line(gizmos, planned, PLAN);

    let Ok((percept, threats)) = walker.get_components::<(&Percept, &Threats)>() else { return };
    let (crowd, forecasts) = (world.resource::<Crowd>(), world.resource::<Forecasts>().made_by(profile));
    for seen in percept.iter() {
        let Some((slot, other)) =
            world.get::<Slot>(seen.entity).and_then(|slot| Some((slot.0, crowd.members.get(slot.0)?)))
        else {
            continue;
        };
        let start = other.position + other.velocity * session.blend() * crate::sim::schedule::STEP;
        let (horizon, bend) =
            forecasts.get(slot).map_or((1.0, Vec2::ZERO), |forecast| (forecast.horizon, forecast.bend));
        let at = |share: f32| start + (seen.expected + bend * (share - 1.0)) * horizon * share;
        line(gizmos, (0..=6).map(|piece| at(piece as f32 / 6.0)), PREDICTION);
        ring(gizmos, at(1.0), ABOVE_FLOOR, seen.radius, PREDICTION);
        if seen.kind == Kind::Obstacle {
            ring(
                gizmos,
                start,
                ABOVE_FLOOR,
                seen.radius + 0.3 + 1.2 * seen.felt_danger,
                danger_colour(seen.felt_danger),
            );
        }
    }
    for threat in threats.iter().filter(|threat| is_major(threat)) {
        ring(gizmos, threat.point, ABOVE_FLOOR, threat.radius + 0.15, CONFLICT);
        for arm in [Vec2::new(0.17, 0.17), Vec2::new(0.17, -0.17)] {
            line(gizmos, [threat.point - arm, threat.point + arm], CONFLICT);
        }
    }
}

fn draw_field_of_view(
    session: Res<Session>,
    mut meshes: ResMut<Assets<Mesh>>,
    shape: Single<(&mut Mesh3d, &mut Visibility), With<FieldOfView>>,
) {
    const RAYS: usize = 96;
    let (mut mesh, mut visibility) = shape.into_inner();
    let world = &session.simulation.world;
    let seeing = session
        .selected
        .and_then(|walker| world.get_entity(walker).ok()?.get_components::<(&Body, &Temperament, &Attention)>().ok());
    visibility.set_if_neq(if seeing.is_some() { Visibility::Visible } else { Visibility::Hidden });
    let Some((body, profile, attention)) = seeing else { return };
    let here = session.shown_at(body);
    let is_thesis = session.selected.is_some_and(|walker| world.get::<Thesis>(walker).is_some());
    let field_of_view = profile.field_of_view.min(if is_thesis { thesis::FIELD_OF_VIEW } else { 360.0 });
    let rim: [Vec3; RAYS + 1] = std::array::from_fn(|ray| {
        let direction =
            Vec2::from_angle(field_of_view.to_radians() * (ray as f32 / RAYS as f32 - 0.5)).rotate(body.heading);
        raised(
            here + direction * world.resource::<Terrain>().walls.free_distance(here, direction, attention.range),
            ABOVE_FLOOR / 2.0,
        )
    });
    let mut sculpt = Sculpt::default();
    sculpt.paint(0xffffff).face(&[&[raised(here, ABOVE_FLOOR / 2.0)], &rim[..]].concat());
    if let Some(mut shown) = meshes.get_mut(&mesh.0) {
        *shown = sculpt.finish();
        return;
    }
    mesh.0 = meshes.add(sculpt.finish());
}
