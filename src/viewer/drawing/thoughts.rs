//! Draws on the floor what the selected walker sees, predicts and plans, and everyone's plans on request.

use bevy::light::{NotShadowCaster, NotShadowReceiver};
use bevy::prelude::*;

use super::obstacles::danger_colour;
use super::overlays::{keeps, shows};
use super::pen::{ABOVE_FLOOR, Pen};
use crate::minds::cognitive::model::traffic;
use crate::minds::cognitive::stages::decide::Mode;
use crate::minds::cognitive::stages::perceive::SeenKind;
use crate::minds::readings::Thoughts;
use crate::scene::filming::camera::Overlay;
use crate::scene::filming::film::FilmPart;
use crate::sim::WalkerReading;
use crate::sim::clock::STEP;
use crate::sim::routes::Route;
use crate::viewer::coordinates::raised;
use crate::viewer::models::mesh_builder::MeshBuilder;
use crate::viewer::stages::FrameStage;
use crate::viewer::state::{LiveRun, Selection, ShownLevels};

const FIELD_OF_VIEW: Handle<Mesh> = bevy::asset::uuid_handle!("0b5d7c3e-91f4-4a6e-8c27-5e1f6a9d4b30");
pub const PLAN: Color = Color::srgb_u8(0x14, 0x8f, 0x85);
pub const ROUTE: Color = Color::srgb_u8(0x8d, 0x96, 0x9c);
pub const CORRIDOR: Color = Color::srgb_u8(0xc9, 0x8a, 0x1b);
/// In points.
const LINE_WIDTH: f32 = 3.0;
const CORRIDOR_REACH: f32 = 2.5;
pub const PREDICTION: Color = Color::srgb_u8(0x86, 0x5b, 0xc4);
pub const CONFLICT: Color = Color::srgb_u8(0xdc, 0x35, 0x2e);
pub const SIGHT: Color = Color::srgba_u8(0x4a, 0x9c, 0xe0, 0x2c);

#[derive(Component)]
struct FieldOfView;

pub fn plugin(app: &mut App) {
    app.world_mut().resource_mut::<GizmoConfigStore>().config_mut::<DefaultGizmoConfigGroup>().0.line.width =
        LINE_WIDTH;
    app.add_systems(Update, scale_lines.in_set(FrameStage::Prepare));
    let drawing =
        (draw_plans.run_if(shows(Overlay::Plans)), (draw_thoughts, draw_field_of_view).run_if(keeps(FilmPart::Marks)));
    app.add_systems(Startup, prepare).add_systems(Update, drawing.in_set(FrameStage::Show));
}

fn scale_lines(window: Single<&Window, Changed<Window>>, mut store: ResMut<GizmoConfigStore>) {
    store.config_mut::<DefaultGizmoConfigGroup>().0.line.width = LINE_WIDTH * window.scale_factor();
}

pub fn mode_colour(mode: Mode) -> Color {
    match mode {
        Mode::Follow => PLAN,
        Mode::Plan => Color::srgb_u8(0x3f, 0x7f, 0xe0),
        Mode::Interact => Color::srgb_u8(0xee, 0x8a, 0x1f),
    }
}

fn prepare(mut commands: Commands, mut materials: ResMut<Assets<StandardMaterial>>) {
    let material =
        materials.add(StandardMaterial { base_color: SIGHT, alpha_mode: AlphaMode::Blend, unlit: true, ..default() });
    let hidden = (Mesh3d(FIELD_OF_VIEW), Visibility::Hidden, bevy::camera::visibility::NoFrustumCulling);
    commands.spawn((FieldOfView, MeshMaterial3d(material), NotShadowCaster, NotShadowReceiver, hidden));
}

/// The part of its plan that is still to be walked.
pub(super) fn path_ahead(walker: &WalkerReading, here: Vec2) -> Vec<Vec2> {
    let Some(path) = Thoughts::of(walker).and_then(|thoughts| thoughts.path) else { return Vec::new() };
    let along = path.progress(here);
    std::iter::once(path.at(along)).chain(path.points().filter(|point| path.progress(*point) > along)).collect()
}

fn draw_plans(run: Res<LiveRun>, mut pen: Pen) {
    for walker in run.readings().walkers() {
        pen.line(path_ahead(&walker, run.shown_at(walker.body)), PLAN.with_alpha(0.6));
    }
}

/// In the open its bounds lie far off, and only the part near the way is drawn.
fn draw_corridor(pen: &mut Pen, route: &Route) {
    let (gates, _) = route.on_this_floor();
    let ends = gates.iter().map(|gate| gate.ends().map(|end| gate.crossing.move_towards(end, CORRIDOR_REACH)));
    ends.clone().for_each(|gate| pen.line(gate, CORRIDOR.with_alpha(0.25)));
    (0..2).for_each(|side| pen.line(ends.clone().map(|gate| gate[side]), CORRIDOR));
}

fn draw_thoughts(run: Res<LiveRun>, selection: Res<Selection>, mut pen: Pen) {
    let Some((walker, route)) = selection.walker(&run).and_then(|walker| Some((walker, walker.route()?))) else {
        return;
    };
    let here = run.shown_at(walker.body);
    let thoughts = Thoughts::of(&walker);
    let colour = thoughts.as_ref().map_or(ROUTE, |thoughts| mode_colour(thoughts.decision.mode()));
    for (height, radius) in [(0.0, 0.42), (0.0, 0.46), (2.0, 0.14)] {
        pen.ring_above(here, height, radius, colour);
    }
    let planned = path_ahead(&walker, here);
    pen.line(std::iter::once(here).chain(route.points()), ROUTE);
    pen.ring(if route.leaves_this_floor() { walker.walker.goal } else { route.end }, 0.3, ROUTE);
    draw_corridor(&mut pen, route);
    planned.iter().skip(1).for_each(|node| pen.ring(*node, 0.05, PLAN));
    pen.line(planned, PLAN);

    let Some(thoughts) = thoughts else { return };
    let caution = walker.profile().unwrap_or_default().caution;
    for (seen, other, forecast) in thoughts.perceived() {
        let start = other.position + other.velocity * run.blend() * STEP;
        let (horizon, bend) = forecast.map_or((1.0, Vec2::ZERO), |forecast| (forecast.horizon, forecast.bend));
        let at = |share: f32| start + (seen.expected + bend * (share - 1.0)) * horizon * share;
        pen.line((0..=6).map(|piece| at(piece as f32 / 6.0)), PREDICTION);
        pen.ring(at(1.0), seen.radius, PREDICTION);
        if seen.kind == SeenKind::Obstacle {
            let imposingness = traffic::imposingness(seen.radius, seen.expected.length(), seen.felt_danger);
            let berth = traffic::berth(imposingness, seen.felt_danger, caution);
            pen.ring(start, seen.radius + berth, danger_colour(seen.felt_danger));
        }
    }
    for threat in thoughts.threats().filter(|reading| reading.is_major).map(|reading| reading.threat) {
        pen.ring(threat.point, threat.radius + 0.15, CONFLICT);
        for arm in [Vec2::new(0.17, 0.17), Vec2::new(0.17, -0.17)] {
            pen.line([threat.point - arm, threat.point + arm], CONFLICT);
        }
    }
}

fn draw_field_of_view(
    run: Res<LiveRun>,
    selection: Res<Selection>,
    shown: Res<ShownLevels>,
    mut meshes: ResMut<Assets<Mesh>>,
    mut visibility: Single<&mut Visibility, With<FieldOfView>>,
) {
    const RAYS: usize = 96;
    let seeing = selection
        .walker(&run)
        .filter(|walker| shown.shows(walker.body.position))
        .and_then(|walker| Some((walker.body, Thoughts::of(&walker)?)));
    visibility.set_if_neq(if seeing.is_some() { Visibility::Visible } else { Visibility::Hidden });
    let Some((body, Thoughts { field_of_view, sight_range, .. })) = seeing else { return };
    let here = run.shown_at(body);
    let walls = &run.readings().terrain().walls;
    let middle = shown.in_space(here, ABOVE_FLOOR / 2.0);
    let rim: [Vec3; RAYS + 1] = std::array::from_fn(|ray| {
        let direction =
            Vec2::from_angle(field_of_view.to_radians() * (ray as f32 / RAYS as f32 - 0.5)).rotate(body.heading);
        middle + raised(direction * walls.free_distance(here, direction, sight_range), 0.0)
    });
    let mut fan = MeshBuilder::default();
    fan.paint(0xffffff).face(&[&[middle], &rim[..]].concat());
    meshes.insert(&FIELD_OF_VIEW, fan.finish()).expect("a fixed id is always valid");
}
