//! What the mouse does in the scene.

use bevy::prelude::*;
use bevy_egui::egui::{CursorIcon, Event, Modifiers, MouseWheelUnit, PointerButton, Pos2};

use super::tabs::Tab;
use super::tune::SliderScope;
use super::viewport::Viewport;
use crate::scene::Scene;
use crate::sim::{Intervention, WalkerReading};
use crate::viewer::drawing::CameraControl;
use crate::viewer::state::{Document, Intervene, LiveRun, SelectWalker, SteeringRequest};

/// A click selects the nearest walker within this many points of it.
const PICKING_RADIUS: f32 = 26.0;

/// A notch of a wheel counts as so many points.
const NOTCH: f32 = 40.0;

/// Two fingers on a trackpad orbit, and a wheel zooms. Where the system reports fingers as a wheel, Alt makes them orbit.
fn scroll(camera: &mut CameraControl, unit: MouseWheelUnit, delta: Vec2, modifiers: Modifiers, height: f32) {
    let is_wheel = unit != MouseWheelUnit::Point;
    let points = if is_wheel { delta * NOTCH } else { delta };
    if modifiers.shift {
        camera.pan(points / height);
    } else if modifiers.command || modifiers.ctrl || is_wheel && !modifiers.alt && points.y.abs() >= points.x.abs() {
        camera.zoom((-points.y * 0.003).exp());
    } else {
        camera.orbit(points / 2.0);
    }
}

/// Returns whether the camera is being dragged.
pub fn move_camera(InRef(view): InRef<Viewport>, mut camera: ResMut<CameraControl>) -> bool {
    let (modifiers, events) = view.ctx.input(|input| (input.modifiers, input.raw.events.clone()));
    let moved = Vec2::new(view.drag_delta().x, view.drag_delta().y);
    let height = view.ctx.content_rect().height();
    for event in events.iter().filter(|_| view.hovered()) {
        match *event {
            Event::Zoom(factor) => camera.zoom(factor.recip()),
            Event::MouseWheel { unit, delta, modifiers, .. } => {
                scroll(&mut camera, unit, vec2(delta.x, delta.y), modifiers, height)
            }
            _ => {}
        }
    }
    if view.dragged_by(PointerButton::Middle) || view.dragged() && modifiers.shift {
        camera.pan(moved / height);
    } else if view.dragged_by(PointerButton::Secondary) || view.dragged() && modifiers.alt {
        camera.orbit(moved);
    } else {
        return false;
    }
    true
}

fn door_at(at: Pos2, view: &Viewport, scene: &Scene) -> Option<usize> {
    let heights = [0.0, scene.wall_height / 2.0, scene.wall_height];
    let ground = view.ground(at, view.level_under(at, &scene.plan))?;
    scene.fixtures.real_doors().iter().position(|door| {
        let mut middle = heights.into_iter().filter_map(|height| view.screen(door.zone.bounds.center(), height));
        door.zone.contains(ground) || middle.any(|point| point.distance(at) < PICKING_RADIUS / 2.0)
    })
}

fn walker_at(at: Pos2, view: &Viewport, run: &LiveRun) -> Option<u64> {
    let distances = run.readings().walkers().into_iter().flat_map(|WalkerReading { walker, body, .. }| {
        [0.3, 0.9, 1.5].map(|height| Some((walker.id, view.screen(run.shown_at(body), height)?.distance(at))))
    });
    let near = distances.flatten().filter(|(_, distance)| *distance < PICKING_RADIUS);
    near.min_by(|a, b| a.1.total_cmp(&b.1)).map(|(id, _)| id)
}

pub fn drag_or_click(
    InRef(view): InRef<Viewport>,
    document: Res<Document>,
    run: Res<LiveRun>,
    tab: Res<State<Tab>>,
    scope: Res<SliderScope>,
    mut camera: ResMut<CameraControl>,
    mut level: Local<usize>,
    mut commands: Commands,
) {
    let scene = &document.scene;
    let origin = view.ctx.input(|input| input.pointer.press_origin());
    camera.is_directed &= !(view.clicked() || view.drag_started());
    let reach = scene.plan.half_size + 3.0;
    // A drag stays on the level where it began.
    if let Some(at) = origin.filter(|_| view.drag_started()) {
        *level = view.level_under(at, &scene.plan);
    }
    let middle = scene.plan.stack.offset(*level);
    let ground = |at: Option<Pos2>| view.ground(at?, *level).map(|point| point.clamp(middle - reach, middle + reach));
    if view.dragged_by(PointerButton::Primary) {
        let from = ground(origin).filter(|_| view.drag_started());
        let to = ground(view.interact_pointer_pos());
        let places_anew = view.ctx.input(|input| input.modifiers.command || input.modifiers.ctrl);
        let grab = from.zip(to).map(|(point, to)| SteeringRequest::Grab {
            point,
            heading: (to - point).normalize_or(Vec2::X),
            places_anew,
        });
        grab.into_iter().chain(to.map(SteeringRequest::Steer)).for_each(|request| commands.trigger(request));
        view.ctx.set_cursor_icon(CursorIcon::Grabbing);
    }
    if view.drag_stopped_by(PointerButton::Primary) {
        commands.trigger(SteeringRequest::Release);
    }
    if let Some(door) = view.hover_pos().filter(|_| !view.dragged()).and_then(|at| door_at(at, view, scene)) {
        view.ctx.set_cursor_icon(CursorIcon::PointingHand);
        if view.clicked() {
            let name = scene.fixtures.doors[door].zone.name.clone();
            let closed = !run.readings().is_door_closed(door);
            commands.trigger(Intervene(Intervention::SetDoor { name, closed }));
        }
    } else if let Some(at) = view.interact_pointer_pos().filter(|_| view.clicked()) {
        let walker = walker_at(at, view, &run);
        commands.trigger(SelectWalker(walker));
        if walker.is_some() && *scope != SliderScope::Selected && !matches!(**tab, Tab::Edit | Tab::Film) {
            commands.set_state(Tab::Inspect);
        }
    }
}
