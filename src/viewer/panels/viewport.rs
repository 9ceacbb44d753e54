//! The part of the window that the panels leave. It turns points there into places in the scene, and back.

use bevy::prelude::*;
use bevy_egui::egui::{self, Painter, Pos2, Response};

use crate::scene::Plan;
use crate::viewer::coordinates::on_plan;
use crate::viewer::state::ShownLevels;

#[derive(Deref)]
pub struct Viewport {
    #[deref]
    pub response: Response,
    pub camera: Camera,
    pub transform: GlobalTransform,
    pub shown: ShownLevels,
}

impl Viewport {
    /// On the sheet of a level.
    pub fn ground(&self, at: Pos2, level: usize) -> Option<Vec2> {
        // The camera does not know of egui's own zoom.
        let ray = self.camera.viewport_to_world(&self.transform, vec2(at.x, at.y) * self.ctx.zoom_factor()).ok()?;
        let floor = Vec3::Y * self.shown.stack.levels.get(level).map_or(0.0, |level| level.height);
        Some(
            on_plan(ray.get_point(ray.intersect_plane(floor, InfinitePlane3d::new(Vec3::Y))?))
                + self.shown.stack.offset(level),
        )
    }

    /// The highest level that is shown and has floor under the pointer.
    pub fn level_under(&self, at: Pos2, plan: &Plan) -> usize {
        let has_floor = |level: &usize| {
            self.ground(at, *level).is_some_and(|point| plan.stack.sheet_of(point) == *level && plan.contains(point))
        };
        let met = (0..plan.stack.levels.len()).filter(|level| self.shown.shows_sheet(*level)).filter(has_floor);
        met.max_by(|a, b| plan.stack.levels[*a].height.total_cmp(&plan.stack.levels[*b].height))
            .unwrap_or(self.shown.working_level())
    }

    /// Of what is so far above the floor at a point, unless its level is hidden.
    pub fn screen(&self, point: Vec2, height: f32) -> Option<Pos2> {
        self.projected(self.shown.in_space(point, height)).filter(|_| self.shown.shows(point))
    }

    pub fn projected(&self, point: Vec3) -> Option<Pos2> {
        let at = self.camera.world_to_viewport(&self.transform, point).ok()?;
        Some(egui::pos2(at.x, at.y) / self.ctx.zoom_factor())
    }

    pub fn painter(&self) -> Painter {
        self.ctx.layer_painter(self.layer_id).with_clip_rect(self.rect)
    }
}
