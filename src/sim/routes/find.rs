//! Finds a route between any two points, where a body may not quite fit at either.

use std::f32::consts::FRAC_PI_4;

use bevy::math::Vec2;

use super::costs::Costs;
use super::follow::Aim;
use super::onward::guide;
use super::route::Route;
use super::search::Search;
use crate::scene::{Build, USUAL_SPEED};
use crate::sim::bodies::{ARRIVAL_DISTANCE, ObstacleBody};
use crate::sim::place::{NavMesh, Terrain};

pub struct Finder<'a> {
    pub terrain: &'a Terrain,
    pub mesh: &'a NavMesh,
    pub parked: &'a [ObstacleBody],
    pub costs: Costs<'a>,
}

impl Route {
    /// The shortest between the walls, for a body of this width.
    pub fn find(terrain: &Terrain, start: Vec2, goal: Vec2, build: impl Into<Build>) -> Option<Self> {
        Finder::plain(terrain, build.into()).find(start, goal, f32::INFINITY).map(|(route, _)| route)
    }
}

impl<'a> Finder<'a> {
    /// It minds only walls and distance.
    pub fn plain(terrain: &'a Terrain, Build { width, is_wheeled }: Build) -> Self {
        Self {
            terrain,
            mesh: &terrain.mesh,
            parked: &[],
            costs: Costs { width, is_wheeled, speed: USUAL_SPEED, ..Costs::default() },
        }
    }

    /// The quickest route, and the seconds that it feels like, unless those are over `limit`.
    pub fn find(&self, start: Vec2, goal: Vec2, limit: f32) -> Option<(Route, f32)> {
        let start = self.roomy_spot(start, 1.0);
        let end = self.roomy_spot(goal, 0.8 * ARRIVAL_DISTANCE);
        let [start, end] = [start, end].map(|point| self.terrain.walls.seams.short_of(point, 0.01));
        let guide = guide(self.terrain, self.costs.build(), end);
        let (mut route, seconds) = Search::run(self.mesh, &self.costs, guide, start, end, limit)?;
        route.take_aim(Aim::along(&route, start));
        Some((route, seconds))
    }

    /// The nearest place within `reach` where the body fits or, failing that, one as far from the walls as can be.
    fn roomy_spot(&self, point: Vec2, reach: f32) -> Vec2 {
        let walls = &self.terrain.walls;
        let radius = self.costs.width / 2.0;
        let gap = |spot: Vec2| self.parked.iter().map(|obstacle| obstacle.gap_to(spot).0).fold(f32::INFINITY, f32::min);
        let has_room = |spot: &Vec2| gap(*spot).min(walls.distance(*spot)) > radius - 0.005;
        let pushed = walls.push_clear(point, radius);
        let around = (1..=4).flat_map(|ring| {
            (0..8).map(move |turn| point + Vec2::from_angle(turn as f32 * FRAC_PI_4) * reach * ring as f32 / 4.0)
        });
        let is_reached = |spot: &Vec2| {
            walls.let_through(point, *spot, Vec2::ZERO)
                && (1..8).all(|part| gap(point.lerp(*spot, part as f32 / 8.0)) > gap(point).min(0.1))
        };
        let nearby = around.filter(has_room).filter(is_reached);
        Some(pushed).into_iter().filter(has_room).chain(nearby).next().unwrap_or(pushed)
    }
}
