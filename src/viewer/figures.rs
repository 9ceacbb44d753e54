//! Draws each walker as a figure, between the last two steps.

use bevy::asset::uuid_handle;
use bevy::ecs::entity::EntityHashMap;
use bevy::light::NotShadowCaster;
use bevy::mesh::MeshTag;
use bevy::pbr::{ExtendedMaterial, MaterialExtension};
use bevy::prelude::*;
use bevy::render::render_resource::AsBindGroup;
use bevy::shader::ShaderRef;
use rand::RngExt;

use super::camera::{MainCamera, Rig, Viewpoint};
use super::models::figure;
use super::posture::{WIDEST_TURN, shoulder_turn};
use super::scenery::matte;
use super::{Frame, Session, raised};
use crate::random::fork;
use crate::sim::body::Body;
use crate::sim::crowd::{Crowd, Slot};
use crate::sim::walker::Walker;

const SHADER: Handle<Shader> = uuid_handle!("6f0c1f0e-52a4-4d0b-9a55-0d3c5e7b8a21");
/// Figures further from the camera than this are drawn plainly, in metres.
const DETAIL_RANGE: f32 = 90.0;

type FigureMaterial = ExtendedMaterial<StandardMaterial, Gait>;

#[derive(Asset, AsBindGroup, TypePath, Clone, Default)]
struct Gait {}

impl MaterialExtension for Gait {
    fn vertex_shader() -> ShaderRef {
        SHADER.into()
    }

    fn prepass_vertex_shader() -> ShaderRef {
        SHADER.into()
    }
}

#[derive(Resource)]
struct Wardrobe {
    detailed: Handle<Mesh>,
    plain: Handle<Mesh>,
    solid: Handle<FigureMaterial>,
    ghostly: Handle<FigureMaterial>,
}

#[derive(Component)]
struct Figure {
    /// The walker, in its simulation's world.
    walker: Entity,
    is_ghost: bool,
    look: u16,
    build: Vec3,
    position: Vec2,
    heading: Vec2,
    speed: f32,
    /// Of the walk cycle, from 0 to 1.
    phase: f32,
    shoulders: f32,
    wanted_shoulders: f32,
}

/// What was drawn last time.
#[derive(Default)]
struct Shown {
    run_serial: u32,
    seconds: f64,
    step: Option<u64>,
    /// From walker to figure, for the real ones and for the ghosts.
    figures: [EntityHashMap<Entity>; 2],
}

pub fn plugin(app: &mut App) {
    let shader = Shader::from_wgsl(include_str!("../../assets/shaders/walker.wgsl"), "walker.wgsl");
    app.world_mut().resource_mut::<Assets<Shader>>().insert(&SHADER, shader).expect("a fixed id is always valid");
    app.add_plugins(MaterialPlugin::<FigureMaterial>::default()).add_systems(Startup, tailor);
    app.add_systems(Update, (cast, animate).chain().in_set(Frame::Show));
}

fn tailor(mut commands: Commands, mut meshes: ResMut<Assets<Mesh>>, mut materials: ResMut<Assets<FigureMaterial>>) {
    let ghostly =
        StandardMaterial { base_color: Color::srgba(0.25, 0.5, 1.0, 0.3), alpha_mode: AlphaMode::Blend, ..matte() };
    let [solid, ghostly] = [matte(), ghostly].map(|base| materials.add(FigureMaterial { base, extension: Gait {} }));
    commands.insert_resource(Wardrobe {
        detailed: meshes.add(figure::mesh(true)),
        plain: meshes.add(figure::mesh(false)),
        solid,
        ghostly,
    });
}

impl Figure {
    fn new(entity: Entity, walker: &Walker, body: &Body, is_ghost: bool) -> Self {
        let stream = &mut fork(0, "figure", walker.id);
        let (height, girth): (f32, f32) = (stream.random_range(0.89..1.08), stream.random_range(0.92..1.08));
        Self {
            walker: entity,
            is_ghost,
            build: Vec3::new(girth, 1.0, girth) * height,
            phase: stream.random(),
            look: if is_ghost { 0 } else { stream.random_range(1..=u16::MAX) },
            position: body.previous,
            heading: body.heading,
            speed: body.velocity.length(),
            shoulders: 0.0,
            wanted_shoulders: 0.0,
        }
    }

    fn follow(&mut self, position: Vec2, body: &Body, seconds: f32) {
        let pull = 1.0 - (-9.0 * seconds).exp();
        // Feet keep pace with the ground: the cycle advances by distance, and is shorter when slow.
        self.phase = (self.phase + position.distance(self.position) / (0.5 + 0.7 * self.speed) / self.build.y).fract();
        self.position = position;
        self.heading = self.heading.lerp(body.heading, pull).normalize_or(body.heading);
        self.speed += (body.velocity.length() - self.speed) * pull;
        self.shoulders += (self.wanted_shoulders - self.shoulders) * pull / 2.0;
    }

    /// Packed as the shader reads it.
    fn tag(&self) -> MeshTag {
        let stride = (((self.speed - 0.03).max(0.0) / 1.35).powf(0.7) * 12.0).round().min(15.0) as u32;
        let shoulders = (self.shoulders / WIDEST_TURN * 15.0 + 15.0).round() as u32;
        MeshTag(((self.phase * 128.0) as u32).min(127) | stride << 7 | shoulders << 11 | u32::from(self.look) << 16)
    }
}

fn world_of(session: &Session, is_ghost: bool) -> Option<&World> {
    if is_ghost {
        session.comparison.as_ref().map(|comparison| &comparison.ghosts.world)
    } else {
        Some(&session.simulation.world)
    }
}

/// Gives each walker a figure, and takes it away again.
fn cast(mut commands: Commands, session: Res<Session>, wardrobe: Res<Wardrobe>, mut shown: Local<Shown>) {
    let is_new_run = std::mem::replace(&mut shown.run_serial, session.run_serial) != session.run_serial;
    for (figures, is_ghost) in shown.figures.iter_mut().zip([false, true]) {
        let world = world_of(&session, is_ghost);
        figures.retain(|walker, figure| {
            let stays = !is_new_run && world.is_some_and(|world| world.get_entity(*walker).is_ok());
            if !stays {
                commands.entity(*figure).despawn();
            }
            stays
        });
        let Some((world, mut walkers)) =
            world.and_then(|world| Some((world, world.try_query::<(Entity, &Walker, &Body)>()?)))
        else {
            continue;
        };
        for (entity, walker, body) in walkers.iter(world) {
            figures.entry(entity).or_insert_with(|| {
                let material = MeshMaterial3d(if is_ghost { wardrobe.ghostly.clone() } else { wardrobe.solid.clone() });
                let mut figure = commands.spawn((
                    Figure::new(entity, walker, body, is_ghost),
                    Mesh3d(wardrobe.detailed.clone()),
                    material,
                    MeshTag(0),
                ));
                figure.insert_if(NotShadowCaster, || is_ghost).id()
            });
        }
    }
}

fn animate(
    session: Res<Session>,
    rig: Res<Rig>,
    wardrobe: Res<Wardrobe>,
    camera: Single<&GlobalTransform, With<MainCamera>>,
    mut shown: Local<Shown>,
    mut figures: Query<(&mut Figure, &mut Transform, &mut MeshTag, &mut Mesh3d)>,
) {
    let seconds = (session.seconds() - std::mem::replace(&mut shown.seconds, session.seconds())).max(0.0) as f32;
    let step = session.simulation.steps();
    let has_stepped = shown.step.replace(step) != Some(step);
    for (mut figure, mut transform, mut tag, mut mesh) in &mut figures {
        let Some(world) = world_of(&session, figure.is_ghost) else { continue };
        let Ok(entity) = world.get_entity(figure.walker) else { continue };
        let Ok((walker, body, slot)) = entity.get_components::<(&Walker, &Body, &Slot)>() else { continue };
        if has_stepped {
            figure.wanted_shoulders = shoulder_turn(world.resource::<Crowd>(), slot.0, body, figure.wanted_shoulders);
        }
        figure.follow(session.shown_at(body), body, seconds);
        // People grow in and shrink away, rather than pop.
        let age =
            if walker.entered_step == 0 { 1.0 } else { ((step - walker.entered_step) as f32 + session.blend()) / 3.0 };
        let presence = if walker.arrived { 1.0 - session.blend() } else { age.min(1.0) };
        let is_the_camera =
            rig.viewpoint == Viewpoint::FirstPerson && !figure.is_ghost && session.selected == Some(figure.walker);
        *transform = Transform::from_translation(raised(figure.position, 0.0))
            .looking_to(-raised(figure.heading, 0.0), Vec3::Y)
            .with_scale(figure.build * if is_the_camera { 1e-3 } else { presence.max(1e-3) });
        tag.set_if_neq(figure.tag());
        let wanted = if transform.translation.distance(camera.translation()) < DETAIL_RANGE {
            &wardrobe.detailed
        } else {
            &wardrobe.plain
        };
        if mesh.0 != *wanted {
            mesh.0 = wanted.clone();
        }
    }
}
