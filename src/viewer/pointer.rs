//! What the mouse does in the scene.

use bevy::prelude::*;
use bevy_egui::egui::{self, PointerButton};

use super::camera::Rig;
use super::{Session, on_plan, raised};
use crate::sim::body::Body;

/// A click selects the nearest walker within this many points of it.
const PICKING_RADIUS: f32 = 26.0;

/// Turns points of the window into places in the scene, and back.
pub struct Lens<'a> {
    pub camera: &'a Camera,
    pub transform: &'a GlobalTransform,
    /// egui's own zoom, which the camera does not know of.
    pub zoom: f32,
}

impl Lens<'_> {
    pub fn ground(&self, at: egui::Pos2) -> Option<Vec2> {
        let ray = self.camera.viewport_to_world(self.transform, Vec2::new(at.x, at.y) * self.zoom).ok()?;
        Some(on_plan(ray.get_point(ray.intersect_plane(Vec3::ZERO, InfinitePlane3d::new(Vec3::Y))?)))
    }

    pub fn screen(&self, point: Vec2, height: f32) -> Option<egui::Pos2> {
        let at = self.camera.world_to_viewport(self.transform, raised(point, height)).ok()? / self.zoom;
        Some(egui::pos2(at.x, at.y))
    }
}

/// `response` is the part of the window that the panels leave. Returns whether the camera is being dragged.
pub fn move_camera(response: &egui::Response, rig: &mut Rig) -> bool {
    let (modifiers, scroll, pinch) =
        response.ctx.input(|input| (input.modifiers, input.smooth_scroll_delta.y, input.zoom_delta()));
    let moved = Vec2::new(response.drag_delta().x, response.drag_delta().y);
    if response.hovered() {
        rig.zoom((-scroll * 0.003).exp() / pinch);
    }
    if response.dragged_by(PointerButton::Middle) || response.dragged() && modifiers.shift {
        rig.pan(moved / response.ctx.content_rect().height());
    } else if response.dragged_by(PointerButton::Secondary) || response.dragged() && modifiers.alt {
        rig.orbit(moved);
    } else {
        return false;
    }
    true
}

fn door_at(at: egui::Pos2, lens: &Lens, session: &Session) -> Option<usize> {
    let (top, ground) = (session.scene.wall_height, lens.ground(at)?);
    session.scene.fixtures.doors.iter().position(|door| {
        let mut middle =
            [0.0, top / 2.0, top].into_iter().filter_map(|height| lens.screen(door.zone.bounds.center(), height));
        door.zone.contains(ground) || middle.any(|point| point.distance(at) < PICKING_RADIUS / 2.0)
    })
}

pub fn handle(response: &egui::Response, lens: &Lens, session: &mut Session) {
    let origin = response.ctx.input(|input| input.pointer.press_origin());
    let reach = session.scene.plan.half_size + 3.0;
    let ground = |at: Option<egui::Pos2>| lens.ground(at?).map(|point| point.clamp(-reach, reach));
    if response.dragged_by(PointerButton::Primary) {
        if let Some(point) = ground(origin).filter(|_| response.drag_started()) {
            session.grab(point);
        }
        if let Some(point) = ground(response.interact_pointer_pos()) {
            session.steer(point);
        }
        response.ctx.set_cursor_icon(egui::CursorIcon::Grabbing);
    }
    if response.drag_stopped_by(PointerButton::Primary) {
        session.let_go();
    }
    if let Some(door) = response.hover_pos().filter(|_| !response.dragged()).and_then(|at| door_at(at, lens, session)) {
        response.ctx.set_cursor_icon(egui::CursorIcon::PointingHand);
        if response.clicked() {
            session.toggle_door(door);
        }
    } else if let Some(at) = response.interact_pointer_pos().filter(|_| response.clicked()) {
        let distances = session.simulation.read::<(Entity, &Body), _>(|(entity, body)| {
            let along_body =
                [0.3, 0.9, 1.5].into_iter().filter_map(|height| lens.screen(session.shown_at(body), height));
            (entity, along_body.map(|point| point.distance(at)).fold(f32::INFINITY, f32::min))
        });
        let nearest =
            distances.into_iter().filter(|(_, distance)| *distance < PICKING_RADIUS).min_by(|a, b| a.1.total_cmp(&b.1));
        session.selected = nearest.map(|(entity, _)| entity);
    }
}
