//! The camera: orbit, pan, zoom, follow, and through a walker's eyes.

use bevy::core_pipeline::tonemapping::{DebandDither, Tonemapping};
use bevy::light::cluster::ClusterConfig;
use bevy::light::{CascadeShadowConfig, CascadeShadowConfigBuilder};
use bevy::prelude::*;

use crate::sim::WalkerReading;
use crate::viewer::coordinates::{on_plan, raised};
use crate::viewer::graphics::Quality;
use crate::viewer::stages::FrameStage;
use crate::viewer::state::{Document, LiveRun, Playback, SceneOpened, Selection, ShownLevels, Subject, TakeStarted};

const FIELD_OF_VIEW: f32 = 0.55;
const EYE_FIELD_OF_VIEW: f32 = 1.15;
/// By kind of person.
const EYE_HEIGHTS: [f32; 4] = [1.62, 1.1, 1.5, 1.25];
const FOCUS_HEIGHT: f32 = 0.6;
pub const FOLLOW_DISTANCE: f32 = 17.0;
const CHASE_PITCH: f32 = 0.4;
/// What stands at the edge of the plan shows up to this height.
const EDGE_HEIGHT: f32 = 2.0;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub enum Viewpoint {
    #[default]
    Free,
    Follow,
    FirstPerson,
    /// Behind what the user drives, or else behind the selected walker.
    Chase,
}

/// Angles are in radians.
#[derive(Debug, Clone, Copy, Default)]
pub struct Pose {
    /// As seen from above, and the height of the floor there.
    pub focus: Vec2,
    pub height: f32,
    pub yaw: f32,
    pub pitch: f32,
    pub distance: f32,
}

#[derive(Resource, Debug, Default)]
pub struct CameraControl {
    pub viewpoint: Viewpoint,
    pub pose: Pose,
    /// The keys of the scene's film move it, and not the user.
    pub is_directed: bool,
    /// How many times closer than usual the scene is framed.
    pub closeness: f32,
    /// The shares of the window's width and height that the panels cover.
    pub covered: Vec2,
    /// The whole plan is shown again at the next frame, once this is unset.
    pub is_fitted: bool,
    aspect: f32,
    /// Of the overview, as the scene asks, in radians.
    turn: f32,
    gaze: Vec2,
    /// Of the plan. An edit can move it, and the camera must not jump.
    origin: bevy::math::DVec2,
    shown_seconds: f64,
    level_height: Option<f32>,
}

#[derive(Component)]
pub struct MainCamera;

pub fn plugin(app: &mut App) {
    app.insert_resource(CameraControl { closeness: 1.0, aspect: 1.0, ..default() });
    app.add_observer(|_: On<SceneOpened>, mut camera: ResMut<CameraControl>| camera.refit());
    app.add_observer(|_: On<TakeStarted>, mut camera: ResMut<CameraControl>| camera.is_directed = true);
    app.add_systems(Update, (track.in_set(FrameStage::Prepare), place.in_set(FrameStage::Show)));
}

pub fn bundle(quality: Quality) -> impl Bundle {
    let projection =
        Projection::Perspective(PerspectiveProjection { fov: FIELD_OF_VIEW, near: 0.2, far: 50_000.0, ..default() });
    // The palette is chosen as it is to be seen, and the sun is the only light.
    let plain = (Tonemapping::None, DebandDither::Disabled, ClusterConfig::Single);
    (Camera3d::default(), projection, plain, quality.for_camera())
}

impl Pose {
    pub const STEEPEST: f32 = 1.56;

    /// By the shorter turn.
    pub fn toward(self, other: Self, share: f32) -> Self {
        Self {
            focus: self.focus.lerp(other.focus, share),
            height: self.height.lerp(other.height, share),
            yaw: self.yaw + share * Vec2::from_angle(self.yaw).angle_to(Vec2::from_angle(other.yaw)),
            pitch: self.pitch + share * (other.pitch - self.pitch),
            distance: self.distance * (other.distance / self.distance).powf(share),
        }
    }

    fn transform(&self) -> Transform {
        let rotation = Quat::from_euler(EulerRot::YXZ, self.yaw, -self.pitch, 0.0);
        Transform::from_translation(raised(self.focus, self.height + FOCUS_HEIGHT) + rotation * Vec3::Z * self.distance)
            .with_rotation(rotation)
    }
}

impl CameraControl {
    /// Shows the whole plan again at the next frame.
    pub fn refit(&mut self) {
        self.is_fitted = false;
        self.level_height = None;
        self.look_from(Viewpoint::Free);
    }

    pub fn look_from(&mut self, viewpoint: Viewpoint) {
        self.viewpoint = viewpoint;
        self.is_directed = false;
        if viewpoint == Viewpoint::Follow {
            self.pose.distance = self.pose.distance.min(FOLLOW_DISTANCE);
        }
    }

    /// Stands where another does. Only a walker's eyes are its own.
    pub fn copy(&mut self, other: &Self) {
        let eyes = other.viewpoint == Viewpoint::FirstPerson;
        self.look_from(if eyes { other.viewpoint } else { Viewpoint::Free });
        self.pose = other.pose;
        self.origin = other.origin;
        self.is_fitted = true;
        self.level_height = None;
    }

    pub fn chase(&mut self, subject: Subject) {
        if self.viewpoint != Viewpoint::Chase {
            self.pose.distance = 11.0 + 2.2 * subject.length;
            self.gaze = subject.heading;
        }
        self.look_from(Viewpoint::Chase);
    }

    /// It looks a little ahead of the subject, and swings round after it.
    pub fn behind(&self, subject: Subject, distance: f32) -> Pose {
        let yaw = self.gaze.to_angle() - std::f32::consts::FRAC_PI_2;
        Pose {
            focus: subject.overhead.0 + self.gaze * 0.15 * distance,
            height: subject.height,
            yaw,
            pitch: CHASE_PITCH,
            distance,
        }
    }

    pub fn toggle(&mut self, viewpoint: Viewpoint) {
        self.look_from(if self.viewpoint == viewpoint { Viewpoint::Free } else { viewpoint });
    }

    pub fn orbit(&mut self, pixels: Vec2) {
        self.pose.yaw -= pixels.x * 0.006;
        self.pose.pitch = (self.pose.pitch + pixels.y * 0.006).clamp(0.12, Pose::STEEPEST);
        self.look_from(if self.viewpoint == Viewpoint::Chase { Viewpoint::Free } else { self.viewpoint });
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
    pub fn fitted(&self, half_size: Vec2, [low, high]: [f32; 2], from_above: bool) -> Pose {
        let quarter_turn = if half_size.y > 1.3 * half_size.x { std::f32::consts::FRAC_PI_2 } else { 0.0 };
        let (yaw, pitch, margin) = if from_above {
            (quarter_turn, Pose::STEEPEST, 1.12)
        } else {
            (quarter_turn + self.turn - 0.15, 0.76, 1.03)
        };
        // Storeys are seen into from the side.
        let rise = (high - low) / 2.0;
        let height = low.midpoint(high);
        let tallness = if from_above { 0.0 } else { (2.0 * rise / half_size.max_element()).min(1.0) };
        let yaw = yaw - 0.3 * tallness;
        let pitch = pitch - 0.42 * tallness;
        let rotation = Pose { yaw, pitch, ..default() }.transform().rotation;
        let whole = (FIELD_OF_VIEW / 2.0).tan() * Vec2::new(self.aspect, 1.0);
        // The slopes of the right and the top edge of what the panels leave, and of the left and the bottom one.
        let slopes = [whole * (1.0 - self.covered * Vec2::new(2.0, 1.0)), whole * (1.0 - self.covered * Vec2::Y)]
            .map(|slope| slope / margin);
        let corners = [(1.0, 1.0), (-1.0, 1.0), (1.0, -1.0), (-1.0, -1.0)].map(|corner| half_size * Vec2::from(corner));
        let marks = corners
            .iter()
            .flat_map(|corner| [-rise, rise + EDGE_HEIGHT].map(|height| rotation.inverse() * raised(*corner, height)));
        // Opposite edges that just touch the plan meet at the eye.
        let [high, low] = [(1.0, slopes[0]), (-1.0, slopes[1])].map(|(side, slope)| {
            marks.clone().fold(Vec2::MIN, |most, mark| most.max(side * mark.truncate() + slope * mark.z))
        });
        let depth = ((high + low) / (slopes[0] + slopes[1])).max_element().max(8.0);
        let eye = rotation * ((high - low - (slopes[0] - slopes[1]) * depth) / 2.0).extend(depth);
        let distance = (eye.y - FOCUS_HEIGHT) / pitch.sin();
        let to_focus = rotation * Vec3::new(self.covered.x * whole.x, 0.0, 1.0) * distance;
        Pose { focus: on_plan(eye - to_focus), height, yaw, pitch, distance }
    }
}

/// Whom the camera stays with.
pub fn subject(viewpoint: Viewpoint, run: &LiveRun, selected: Option<u64>) -> Option<Subject> {
    let walker = || Some(run.subject(run.readings().walker(selected?)?.body));
    if viewpoint == Viewpoint::Chase { run.driven().or_else(walker) } else { walker() }
}

pub(super) fn track(
    camera: ResMut<CameraControl>,
    document: Res<Document>,
    run: Res<LiveRun>,
    (selection, shown): (Res<Selection>, Res<ShownLevels>),
    playback: Res<State<Playback>>,
    main: Single<&Camera, With<MainCamera>>,
) {
    let camera = camera.into_inner();
    let plan = &document.scene.plan;
    let now = run.shown_seconds();
    camera.turn = document.file().film.turn.to_radians();
    camera.pose.focus += (std::mem::replace(&mut camera.origin, plan.origin) - plan.origin).as_vec2();
    if let Some(size) = main.logical_viewport_size().filter(|size| size.min_element() > 1.0) {
        camera.aspect = size.x / size.y;
        if !std::mem::replace(&mut camera.is_fitted, true) {
            camera.pose = camera.fitted(plan.half_size, shown.height_range(), false);
            camera.pose.distance /= camera.closeness;
        }
    }
    // It goes up and down with the level that is shown.
    let [low, high] = shown.height_range();
    let wanted = shown.level().map_or(low.midpoint(high), |_| high);
    if camera.level_height.replace(wanted).is_some_and(|earlier| earlier != wanted)
        && camera.viewpoint == Viewpoint::Free
    {
        camera.pose.height = wanted;
    }
    // By simulated time, so that a recording moves the same on any machine.
    let elapsed = (now - std::mem::replace(&mut camera.shown_seconds, now)).abs() as f32;
    let rate = if camera.viewpoint == Viewpoint::Chase { 2.5 } else { 4.0 };
    let pull = if *playback == Playback::Playing { 1.0 - (-rate * elapsed).exp() } else { 0.4 };
    let stays_with = subject(camera.viewpoint, &run, selection.id);
    // It is ready to chase before a key asks for that.
    let Some(watched) = stays_with.or_else(|| run.driven()) else { return };
    let gaze = camera.gaze.normalize_or(watched.heading);
    camera.gaze = gaze.rotate_towards(watched.heading, pull * gaze.angle_to(watched.heading).abs());
    match (camera.viewpoint, stays_with) {
        (Viewpoint::Free, _) | (_, None) => {}
        (Viewpoint::Chase, Some(subject)) => camera.pose = camera.behind(subject, camera.pose.distance),
        (_, Some(subject)) => {
            camera.pose =
                camera.pose.toward(Pose { focus: subject.overhead.0, height: subject.height, ..camera.pose }, pull)
        }
    }
}

fn place(
    run: Res<LiveRun>,
    selection: Res<Selection>,
    camera: Res<CameraControl>,
    main: Single<(&mut Transform, &mut Projection), With<MainCamera>>,
    mut shadows: Single<&mut CascadeShadowConfig>,
) {
    let eyes = selection.walker(&run).filter(|_| camera.viewpoint == Viewpoint::FirstPerson);
    let Pose { distance, pitch, .. } = camera.pose;
    let (mut transform, mut projection) = main.into_inner();
    let Projection::Perspective(lens) = &mut *projection else { return };
    if let Some(WalkerReading { walker, body, .. }) = eyes {
        let height = EYE_HEIGHTS[run.readings().populations().list[walker.population].kind as usize];
        let subject = run.subject(body);
        *transform = Transform::from_translation(raised(subject.overhead.0, subject.height + height))
            .looking_to(raised(camera.gaze, -0.18), Vec3::Y);
        lens.fov = EYE_FIELD_OF_VIEW;
    } else {
        *transform = camera.pose.transform();
        lens.fov = FIELD_OF_VIEW;
        // Centres the scene in what the panel leaves.
        let shift = transform.right() * camera.covered.x * distance * (FIELD_OF_VIEW / 2.0).tan() * lens.aspect_ratio;
        transform.translation += shift;
    }
    // One cascade, spent on just the depths that are in view.
    let spread = (0.42 / pitch.tan()).clamp(0.15, 3.0);
    let from_above = ((distance * (1.0 - spread) - 6.0).max(0.2), distance * (1.0 + 1.5 * spread) + 4.0);
    let (minimum_distance, maximum_distance) = if eyes.is_some() { (0.2, 25.0) } else { from_above };
    **shadows = CascadeShadowConfigBuilder { num_cascades: 1, minimum_distance, maximum_distance, ..default() }.build();
}
