//! The camera: orbit, pan, zoom, follow, and through a walker's eyes.

use bevy::core_pipeline::tonemapping::{DebandDither, Tonemapping};
use bevy::light::cluster::ClusterConfig;
use bevy::light::{CascadeShadowConfig, CascadeShadowConfigBuilder};
use bevy::prelude::*;

use super::{Frame, Quality, Session, raised};

const FIELD_OF_VIEW: f32 = 0.55;
const EYE_FIELD_OF_VIEW: f32 = 1.15;
const EYE_HEIGHT: f32 = 1.62;
pub const FOLLOW_DISTANCE: f32 = 17.0;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub enum Viewpoint {
    #[default]
    Free,
    Follow,
    FirstPerson,
}

/// Angles are in radians.
#[derive(Debug, Clone, Copy, Default)]
pub struct Pose {
    pub focus: Vec2,
    pub yaw: f32,
    pub pitch: f32,
    pub distance: f32,
}

#[derive(Resource, Debug, Default)]
pub struct Rig {
    pub viewpoint: Viewpoint,
    pub pose: Pose,
    /// The keys of the scene's film move it, and not the user.
    pub is_directed: bool,
    /// How many times closer than usual the scene is framed.
    pub closeness: f32,
    /// The share of the window's width that the side panel covers.
    pub covered: f32,
    aspect: f32,
    gaze: Vec2,
    fitted_scene: Option<u32>,
    /// Of the plan. An edit can move it, and the camera must not jump.
    origin: bevy::math::DVec2,
    shown_seconds: f64,
}

/// The camera whose picture the user sees, as opposed to one that only records.
#[derive(Component)]
pub struct MainCamera;

pub fn plugin(app: &mut App) {
    app.insert_resource(Rig { closeness: 1.0, aspect: 1.0, ..default() })
        .add_systems(Update, (track, super::film::direction::direct, place).chain().in_set(Frame::Show));
}

pub fn bundle(quality: Quality) -> impl Bundle {
    let projection =
        Projection::Perspective(PerspectiveProjection { fov: FIELD_OF_VIEW, near: 0.2, far: 50_000.0, ..default() });
    // The palette is chosen as it is to be seen, and the sun is the only light.
    (
        Camera3d::default(),
        projection,
        Tonemapping::None,
        DebandDither::Disabled,
        ClusterConfig::Single,
        quality.for_camera(),
    )
}

impl Pose {
    pub const STEEPEST: f32 = 1.56;

    /// By the shorter turn.
    pub fn toward(self, other: Self, share: f32) -> Self {
        Self {
            focus: self.focus.lerp(other.focus, share),
            yaw: self.yaw + share * Vec2::from_angle(self.yaw).angle_to(Vec2::from_angle(other.yaw)),
            pitch: self.pitch + share * (other.pitch - self.pitch),
            distance: self.distance * (other.distance / self.distance).powf(share),
        }
    }

    fn transform(&self) -> Transform {
        let rotation = Quat::from_euler(EulerRot::YXZ, self.yaw, -self.pitch, 0.0);
        Transform::from_translation(raised(self.focus, 0.6) + rotation * Vec3::Z * self.distance)
            .with_rotation(rotation)
    }
}

impl Rig {
    /// Shows the whole plan again at the next frame.
    pub fn refit(&mut self) {
        (self.fitted_scene, self.is_directed) = (None, false);
    }

    pub fn look_from(&mut self, viewpoint: Viewpoint) {
        (self.viewpoint, self.is_directed) = (viewpoint, false);
        if viewpoint == Viewpoint::Follow {
            self.pose.distance = self.pose.distance.min(FOLLOW_DISTANCE);
        }
    }

    pub fn orbit(&mut self, pixels: Vec2) {
        self.pose.yaw -= pixels.x * 0.006;
        self.pose.pitch = (self.pose.pitch + pixels.y * 0.006).clamp(0.12, Pose::STEEPEST);
        self.is_directed = false;
    }

    pub fn zoom(&mut self, factor: f32) {
        self.pose.distance = (self.pose.distance * factor).clamp(3.0, 30_000.0);
        self.is_directed &= factor == 1.0;
    }

    /// Drags the ground by a share of the window's height.
    pub fn pan(&mut self, share: Vec2) {
        let pose = &mut self.pose;
        let metres = share * 2.0 * pose.distance * (FIELD_OF_VIEW / 2.0).tan();
        pose.focus += Vec2::from_angle(pose.yaw).rotate(Vec2::new(-metres.x, metres.y / pose.pitch.sin()));
        self.look_from(Viewpoint::Free);
    }

    /// The pose that shows a whole plan.
    pub fn fitted(&self, half_size: Vec2, from_above: bool) -> Pose {
        let quarter_turn = if half_size.y > 1.3 * half_size.x { std::f32::consts::FRAC_PI_2 } else { 0.0 };
        let (yaw, pitch, margin) =
            if from_above { (quarter_turn, Pose::STEEPEST, 1.25) } else { (quarter_turn - 0.2, 0.72, 1.04) };
        let pose = Pose { yaw, pitch, ..default() };
        let to_view = pose.transform().to_matrix().inverse();
        let slope = (FIELD_OF_VIEW / 2.0).tan() * Vec2::new(self.aspect * (1.0 - self.covered), 1.0);
        // The middles of the sides must show, and the corners nearly: a tight frame shows the people better.
        let marks =
            [(1.0, 0.0), (-1.0, 0.0), (0.0, 1.0), (0.0, -1.0), (0.9, 0.9), (-0.9, 0.9), (0.85, -0.85), (-0.85, -0.85)];
        let needed = marks.map(|mark| to_view.transform_point3(raised(half_size * Vec2::from(mark), 0.0)));
        let distance =
            needed.iter().map(|point| point.z + (point.truncate().abs() / slope).max_element()).fold(8.0, f32::max);
        Pose { distance: distance * margin, ..pose }
    }
}

fn track(session: Res<Session>, rig: ResMut<Rig>, camera: Single<&Camera, With<MainCamera>>) {
    let (rig, plan) = (rig.into_inner(), &session.scene.plan);
    rig.pose.focus += (std::mem::replace(&mut rig.origin, plan.origin) - plan.origin).as_vec2();
    if let Some(size) = camera.logical_viewport_size().filter(|size| size.min_element() > 1.0) {
        rig.aspect = size.x / size.y;
        if rig.fitted_scene.replace(session.opening_serial) != Some(session.opening_serial) {
            rig.pose = rig.fitted(plan.half_size, false);
            rig.pose.distance /= rig.closeness;
        }
    }
    // By simulated time, so that a recording moves the same on any machine.
    let elapsed = (session.seconds() - std::mem::replace(&mut rig.shown_seconds, session.seconds())).abs() as f32;
    let pull = if session.playing { 1.0 - (-4.0 * elapsed).exp() } else { 0.4 };
    if let Some(body) = session.selected_body() {
        rig.gaze = rig.gaze.lerp(body.heading, pull).normalize_or(body.heading);
        if rig.viewpoint != Viewpoint::Free {
            rig.pose.focus = rig.pose.focus.lerp(session.shown_at(body), pull);
        }
    }
}

fn place(
    session: Res<Session>,
    rig: Res<Rig>,
    mut cameras: Query<(&mut Transform, &mut Projection, Has<MainCamera>), With<Camera3d>>,
    mut shadows: Single<&mut CascadeShadowConfig>,
) {
    let eyes = session.selected_body().filter(|_| rig.viewpoint == Viewpoint::FirstPerson);
    for (mut transform, mut projection, is_main) in &mut cameras {
        let Projection::Perspective(lens) = &mut *projection else { continue };
        if let Some(body) = eyes {
            *transform = Transform::from_translation(raised(session.shown_at(body), EYE_HEIGHT))
                .looking_to(raised(rig.gaze, -0.18), Vec3::Y);
            lens.fov = EYE_FIELD_OF_VIEW;
        } else {
            *transform = rig.pose.transform();
            lens.fov = FIELD_OF_VIEW;
            // Centres the scene in what the panel leaves.
            let shift =
                transform.right() * rig.covered * rig.pose.distance * (FIELD_OF_VIEW / 2.0).tan() * lens.aspect_ratio;
            transform.translation += if is_main { shift } else { Vec3::ZERO };
        }
    }
    // One cascade, spent on just the depths that are in view.
    let spread = (0.42 / rig.pose.pitch.tan()).clamp(0.15, 3.0);
    let (near, far) = if eyes.is_some() {
        (0.2, 25.0)
    } else {
        ((rig.pose.distance * (1.0 - spread) - 6.0).max(0.2), rig.pose.distance * (1.0 + 1.5 * spread) + 4.0)
    };
    **shadows =
        CascadeShadowConfigBuilder { num_cascades: 1, minimum_distance: near, maximum_distance: far, ..default() }
            .build();
}
