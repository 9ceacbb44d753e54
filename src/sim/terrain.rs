//! Everything about the place that does not move.

use bevy::prelude::*;

use super::routes::RouteMap;
use super::walls::Walls;
use crate::scene::Plan;
use crate::scene::plan::sides;

#[derive(Resource)]
pub struct Terrain {
    pub plan: Plan,
    pub walls: Walls,
    pub routes: RouteMap,
}

impl Terrain {
    pub fn new(plan: Plan) -> Self {
        let walls = Walls::new(plan.rings().flat_map(sides));
        Self { routes: RouteMap::new(&plan, &walls), walls, plan }
    }

    /// The point itself if it is on the floor, or the floor just beside it if it is on a wall's very edge.
    pub fn foothold(&self, point: Vec2) -> Option<Vec2> {
        let beside =
            (0..8).map(|turn| point + Vec2::from_angle(0.3 + turn as f32 * std::f32::consts::FRAC_PI_4) * 0.003);
        std::iter::once(point)
            .chain(beside)
            .find(|&point| self.walls.distance(point) > 0.001 && self.plan.contains(point))
    }
}
