//! Lines on the floor. They go up and down stairs, and are not drawn on a level that is hidden.

use std::f32::consts::FRAC_PI_2;

use bevy::ecs::system::SystemParam;
use bevy::prelude::*;

use crate::viewer::state::{LiveRun, ShownLevels};

pub const ABOVE_FLOOR: f32 = 0.04;
/// A tread's edge stands this far out of the slope.
const ABOVE_TREADS: f32 = 0.13;

#[derive(SystemParam)]
pub struct Pen<'w, 's> {
    gizmos: Gizmos<'w, 's>,
    shown: Res<'w, ShownLevels>,
    run: Res<'w, LiveRun>,
}

impl Pen<'_, '_> {
    fn place(&self, point: Vec2) -> Vec3 {
        self.shown.in_space(point, if self.shown.stack.level_at(point).is_some() { ABOVE_FLOOR } else { ABOVE_TREADS })
    }

    /// All the points are in the sheet of the first.
    pub fn shaded_line(&mut self, points: Vec<Vec2>, colour: impl Fn(usize) -> Color) {
        let placed = self.run.readings().terrain().walls.laid_out(points).enumerate();
        let shown: Vec<_> = placed
            .take_while(|(_, point)| self.shown.shows(*point))
            .map(|(index, point)| (self.place(point), colour(index)))
            .collect();
        self.gizmos.linestrip_gradient(shown);
    }

    pub fn line(&mut self, points: impl IntoIterator<Item = Vec2>, colour: Color) {
        self.shaded_line(points.into_iter().collect(), |_| colour);
    }

    pub fn ring(&mut self, centre: Vec2, radius: f32, colour: Color) {
        self.ring_above(centre, 0.0, radius, colour);
    }

    pub fn ring_above(&mut self, centre: Vec2, height: f32, radius: f32, colour: Color) {
        if self.shown.shows(centre) {
            let level = Isometry3d::new(self.place(centre) + Vec3::Y * height, Quat::from_rotation_x(FRAC_PI_2));
            self.gizmos.circle(level, radius, colour);
        }
    }
}
