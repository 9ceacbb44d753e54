//! Draws each walker as a figure, between the last two steps.

use std::f32::consts::FRAC_PI_2;

use bevy::asset::uuid_handle;
use bevy::light::NotShadowCaster;
use bevy::mesh::MeshTag;
use bevy::pbr::{ExtendedMaterial, MaterialExtension};
use bevy::platform::collections::HashMap;
use bevy::prelude::*;
use bevy::render::render_resource::AsBindGroup;
use bevy::shader::ShaderRef;
use rand::RngExt;

use super::camera::{CameraControl, MainCamera, Viewpoint};
use super::gait::Gait;
use super::model_assets::matte;
use super::overlays::Overlays;
use super::posture::Posture;
use super::tints::Tint;
use crate::minds::readings::Thoughts;
use crate::random::fork;
use crate::scene::PersonKind;
use crate::scene::filming::camera::Overlay;
use crate::sim::bodies::USER_ID;
use crate::sim::{Readings, WalkerReading};
use crate::viewer::coordinates::raised;
use crate::viewer::models::figure;
use crate::viewer::models::fixtures::SEAT_HEIGHT;
use crate::viewer::stages::{FrameStage, despawn_all};
use crate::viewer::state::{Comparison, LiveRun, RunStarted, Selection, ShownLevels, Timeline};

const SHADER: Handle<Shader> = uuid_handle!("6f0c1f0e-52a4-4d0b-9a55-0d3c5e7b8a21");
/// Figures further from the camera than this are drawn plainly, in metres.
const DETAIL_RANGE: f32 = 90.0;
/// Beyond this, no one could tell where a figure looks.
const POSTURE_RANGE: f32 = 75.0;
/// Someone who is hit is red for so many seconds.
const RED_SECONDS: f64 = 2.0;

type FigureMaterial = ExtendedMaterial<StandardMaterial, Posing>;

#[derive(Asset, AsBindGroup, TypePath, Clone, Default)]
struct Posing {}

impl MaterialExtension for Posing {
    fn vertex_shader() -> ShaderRef {
        SHADER.into()
    }

    fn prepass_vertex_shader() -> ShaderRef {
        SHADER.into()
    }
}

#[derive(Resource)]
struct FigureAssets {
    /// By kind of person: the plain one, and the detailed one.
    meshes: [[Handle<Mesh>; 2]; 4],
    solid: Handle<FigureMaterial>,
    ghostly: Handle<FigureMaterial>,
}

#[derive(Component)]
pub struct Figure {
    pub id: u64,
    pub is_ghost: bool,
    /// It is a recorded person among simulated ones.
    is_guest: bool,
    pub kind: PersonKind,
    pub gait: Gait,
    pub tint: Option<Tint>,
    /// It decides the clothes.
    look: u8,
    build: Vec3,
    posture: Posture,
    /// Where its walker was a step ago, and is now. So too for how far it has grown in.
    places: [Vec2; 2],
    heights: [f32; 2],
    presence: [f32; 2],
    /// How far the tread that it stands on is above the slope, and how far it has stepped up to that.
    tread: [f32; 2],
    /// When an obstacle last touched it.
    hit_seconds: Option<f64>,
}

pub fn plugin(app: &mut App) {
    let source = include_str!("../../../assets/shaders/walker.wgsl").to_owned() + &Tint::shader_source();
    let shader = Shader::from_wgsl(source, "walker.wgsl");
    app.world_mut().resource_mut::<Assets<Shader>>().insert(&SHADER, shader).expect("a fixed id is always valid");
    app.add_plugins(MaterialPlugin::<FigureMaterial>::default()).add_systems(Startup, make_assets);
    app.add_systems(Update, despawn_all::<Figure>.run_if(on_message::<RunStarted>).in_set(FrameStage::Prepare));
    app.add_systems(Update, (read_walkers, animate).chain().in_set(FrameStage::Show));
}

fn make_assets(
    mut commands: Commands,
    mut meshes: ResMut<Assets<Mesh>>,
    mut materials: ResMut<Assets<FigureMaterial>>,
) {
    let ghostly =
        StandardMaterial { base_color: Color::srgba(0.25, 0.5, 1.0, 0.3), alpha_mode: AlphaMode::Blend, ..matte() };
    let [solid, ghostly] = [matte(), ghostly].map(|base| materials.add(FigureMaterial { base, extension: Posing {} }));
    let meshes =
        PersonKind::ALL.map(|kind| [false, true].map(|is_detailed| meshes.add(figure::mesh(kind, is_detailed))));
    commands.insert_resource(FigureAssets { meshes, solid, ghostly });
}

impl Figure {
    fn new(id: u64, kind: PersonKind, is_ghost: bool, is_guest: bool) -> Self {
        let stream = &mut fork(0, "figure", id);
        let heights = [0.89..1.08, 0.6..0.78, 0.88..1.0, 0.95..1.03];
        let height: f32 = stream.random_range(heights[kind as usize].clone());
        let girth = stream.random_range(0.92..1.08) * if kind == PersonKind::Child { 1.1 } else { 1.0 };
        Self {
            id,
            is_ghost,
            is_guest,
            kind,
            gait: Gait::new(girth * height, stream.random(), kind == PersonKind::Wheelchair),
            tint: None,
            look: stream.random(),
            build: Vec3::new(girth, 1.0, girth) * height,
            posture: default(),
            places: default(),
            heights: default(),
            presence: default(),
            tread: default(),
            hit_seconds: None,
        }
    }

    fn read(&mut self, reading: &WalkerReading, readings: Readings, is_near: bool, colouring: Option<Overlay>) {
        let &WalkerReading { walker, body, .. } = reading;
        let step = readings.step();
        let thoughts = is_near.then(|| Thoughts::of(reading)).flatten();
        self.posture = match is_near {
            true => self.posture.next(reading, thoughts.as_ref(), readings.crowd(), step),
            false => Posture::plain(reading),
        };
        let stack = &readings.terrain().plan.stack;
        let offset = stack.offset_at(body.position);
        let height = body.heights[1];
        self.places = [body.previous - offset, body.position - offset];
        self.heights = body.heights;
        let stairs = stack.stair_at(body.position).filter(|(stair, _)| stair.belt == 0.0);
        self.tread[0] = stairs.map_or(0.0, |(stair, piece)| stair.tread(piece, height) - height);
        // People grow in and shrink away, rather than pop.
        let age = if walker.entered_step == 0 || walker.id == USER_ID { 3 } else { step - walker.entered_step };
        self.presence = if walker.arrived { [1.0, 0.0] } else { [age, age + 1].map(|age| (age as f32 / 3.0).min(1.0)) };
        self.hit_seconds = body.touched.then(|| readings.seconds()).or(self.hit_seconds);
        self.tint = match self.hit_seconds {
            _ if self.is_ghost => Some(Tint::Ghost),
            Some(seconds) if readings.seconds() < seconds + RED_SECONDS => Some(Tint::Hit),
            _ if self.is_guest => Some(Tint::Recorded),
            _ => colouring.filter(|_| walker.id != USER_ID).map(|overlay| Tint::of(reading, readings.crowd(), overlay)),
        };
    }

    /// Packed as the shader reads it. A tint takes the place of five bits of the look.
    fn tag(&self) -> MeshTag {
        let look = u32::from(self.look);
        MeshTag(self.gait.bits() | self.tint.map_or(look, |tint| look & 7 | tint.index() << 3 | 256) << 23)
    }
}

/// Once a step, gives each walker a figure, tells it what its walker does, and takes it away again.
fn read_walkers(
    mut commands: Commands,
    run: Res<LiveRun>,
    comparison: Option<Res<Comparison>>,
    (overlays, shown): (Res<Overlays>, Res<ShownLevels>),
    camera: Res<CameraControl>,
    assets: Res<FigureAssets>,
    mut figures: Query<(Entity, &mut Figure)>,
    mut starts: MessageReader<RunStarted>,
    timeline: Res<Timeline>,
    mut last_read: Local<(u64, usize, bool)>,
) {
    let state = (run.steps(), timeline.past().len(), comparison.is_some());
    if (std::mem::replace(&mut *last_read, state) == state) & (starts.read().count() == 0)
        && !overlays.is_changed()
        && !shown.is_changed()
    {
        return;
    }
    let ghosts = comparison.as_ref().map(|comparison| comparison.ghosts.readings());
    let mut unclaimed: HashMap<_, _> =
        figures.iter().map(|(entity, figure)| ((figure.id, figure.is_ghost), entity)).collect();
    for (readings, is_ghost) in [run.readings()].into_iter().chain(ghosts).zip([false, true]) {
        for reading @ WalkerReading { walker, body, .. } in
            readings.walkers().into_iter().filter(|one| shown.shows(one.body.position))
        {
            let is_near = shown.stack.overhead(body.position).0.distance(camera.pose.focus).hypot(camera.pose.distance)
                < POSTURE_RANGE;
            if let Some((_, mut figure)) =
                unclaimed.remove(&(walker.id, is_ghost)).and_then(|it| figures.get_mut(it).ok())
            {
                figure.read(&reading, readings, is_near, overlays.colouring());
                continue;
            }
            let kind = readings.populations().list[walker.population].kind;
            let mut figure = Figure::new(walker.id, kind, is_ghost, run.has_guests() && reading.is_recorded());
            figure.read(&reading, readings, is_near, overlays.colouring());
            figure.gait.follow(figure.places[0].lerp(figure.places[1], run.blend()), &figure.posture, f32::INFINITY);
            let material = MeshMaterial3d(if is_ghost { &assets.ghostly } else { &assets.solid }.clone());
            let mesh = Mesh3d(assets.meshes[figure.kind as usize][0].clone());
            commands.spawn((figure.tag(), figure, mesh, material)).insert_if(NotShadowCaster, || is_ghost);
        }
    }
    unclaimed.into_values().for_each(|entity| commands.entity(entity).despawn());
}

fn animate(
    run: Res<LiveRun>,
    selection: Res<Selection>,
    camera: Res<CameraControl>,
    assets: Res<FigureAssets>,
    eye: Single<&GlobalTransform, With<MainCamera>>,
    mut figures: Query<(&mut Figure, &mut Transform, &mut MeshTag, &mut Mesh3d)>,
    mut last_drawn: Local<(f64, Option<u64>)>,
) {
    let now = run.shown_seconds();
    let blend = run.blend();
    let hidden = selection.id.filter(|_| camera.viewpoint == Viewpoint::FirstPerson);
    let (then, was_hidden) = std::mem::replace(&mut *last_drawn, (now, hidden));
    for (mut figure, mut transform, mut tag, mut mesh) in &mut figures {
        if now != then || hidden != was_hidden || figure.is_changed() {
            let figure = figure.bypass_change_detection();
            figure.gait.follow(
                figure.places[0].lerp(figure.places[1], blend),
                &figure.posture,
                (now - then).max(0.0) as f32,
            );
            let is_the_eye = !figure.is_ghost && hidden == Some(figure.id);
            let presence = if is_the_eye { 0.0 } else { figure.presence[0].lerp(figure.presence[1], blend) };
            let reeling =
                figure.hit_seconds.map_or(0.0, |seconds| (1.0 - (now - seconds) as f32 / 0.9).clamp(0.0, 1.0));
            let turn = Quat::from_rotation_y(figure.gait.facing.to_angle() + FRAC_PI_2);
            let stepping = if now > then { 1.0 - (-18.0 * (now - then) as f32).exp() } else { 1.0 };
            figure.tread[1] = figure.tread[1].lerp(figure.tread[0], stepping);
            // The model sits at a seat's height, and is then scaled.
            let onto_seat = figure.gait.seated * SEAT_HEIGHT * (1.0 - figure.build.y);
            *transform = Transform {
                translation: raised(
                    figure.gait.position,
                    figure.heights[0].lerp(figure.heights[1], blend) + figure.tread[1] + onto_seat,
                ),
                rotation: if reeling > 0.0 { turn * Quat::from_rotation_x(-0.3 * reeling) } else { turn },
                scale: figure.build * presence.max(1e-3),
            };
            tag.set_if_neq(figure.tag());
        }
        let is_near = transform.translation.distance_squared(eye.translation()) < DETAIL_RANGE * DETAIL_RANGE;
        let wanted = &assets.meshes[figure.kind as usize][usize::from(is_near)];
        if mesh.0 != *wanted {
            mesh.0 = wanted.clone();
        }
    }
}
