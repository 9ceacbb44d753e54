//! Finds a route between any two places, where a body may not quite fit at either, and by lift if need be.

use std::f32::consts::FRAC_PI_4;

use bevy::math::Vec2;

use super::costs::Costs;
use super::follow::Aim;
use super::goal::Goal;
use super::onward::guide;
use super::route::{Ride, Route};
use super::search::Search;
use crate::scene::fixtures::Lift;
use crate::scene::{Build, Mobility, USUAL_SPEED};
use crate::sim::bodies::{ARRIVAL_DISTANCE, ObstacleBody};
use crate::sim::place::{NEVER, NavMesh, Terrain};

/// A body that does not fit where it starts is taken to start up to this far off, in metres.
const START_REACH: f32 = 1.0;
/// The same for its goal, where it still counts as arrived.
const GOAL_REACH: f32 = 0.8 * ARRIVAL_DISTANCE;
/// What people expect of a lift that is called: the wait, and getting in and out, in seconds.
const LIFT_WAIT: f32 = 25.0;

pub struct Finder<'a> {
    pub terrain: &'a Terrain,
    pub mesh: &'a NavMesh,
    pub parked: &'a [ObstacleBody],
    pub costs: Costs<'a>,
    /// The way must begin with a ride in this one.
    pub lift: Option<usize>,
}

/// A way that has got as far as stepping out of a lift.
#[derive(Clone, Copy)]
struct Alighting {
    lift: usize,
    landing: usize,
    seconds: f32,
    /// Of the ways to the first lift, the one that it began with.
    approach: usize,
    first: Ride,
}

impl Route {
    /// The shortest between the walls, for a body of this width, with every door open.
    pub fn find(terrain: &Terrain, start: Vec2, goal: Vec2, build: impl Into<Build>) -> Option<Self> {
        Finder::plain(terrain, build.into()).find(start, goal, f32::INFINITY).map(|(route, _)| route)
    }
}

impl<'a> Finder<'a> {
    /// It minds only walls, one-way passages and distance.
    pub fn plain(terrain: &'a Terrain, Build { width, mobility }: Build) -> Self {
        let costs = Costs { width, mobility, speed: USUAL_SPEED, ..Costs::default() };
        Self { terrain, mesh: &terrain.mesh, parked: &[], costs, lift: None }
    }

    /// The quickest route, and the seconds that it feels like, unless those are over `limit`. A lift is for those
    /// who are sent to it, who cannot take stairs, or who have no other way.
    pub fn find<'b>(&self, start: Vec2, goal: impl Into<Goal<'b>>, limit: f32) -> Option<(Route, f32)> {
        let goal = goal.into();
        if self.lift.is_some() {
            return self.by_lift(start, goal, limit);
        }
        let on_foot = self.on_foot(start, goal, limit);
        let seconds = on_foot.as_ref().map_or(limit, |(_, seconds)| *seconds);
        let may_ride =
            !self.terrain.fixtures.lifts.is_empty() && (self.costs.mobility != Mobility::OnFoot || seconds >= NEVER);
        may_ride.then(|| self.by_lift(start, goal, seconds)).flatten().or(on_foot)
    }

    fn on_foot(&self, start: Vec2, goal: Goal, limit: f32) -> Option<(Route, f32)> {
        let roomy = |point: Vec2, reach: f32| self.terrain.walls.within_sheet(self.roomy_spot(point, reach), 0.01);
        let start = roomy(start, START_REACH);
        let goal = if let Goal::Point(point) = goal { Goal::Point(roomy(point, GOAL_REACH)) } else { goal };
        let guide = guide(self.terrain, self.costs.build(), goal);
        let (mut route, seconds) = Search::run(self.terrain, self.mesh, &self.costs, guide, start, goal, limit)?;
        route.take_aim(Aim::along(&route, start));
        Some((route, seconds))
    }

    /// The route to the first lift. Dijkstra's search runs over the landings, and changes lifts on one level.
    fn by_lift(&self, start: Vec2, goal: Goal, mut limit: f32) -> Option<(Route, f32)> {
        let lifts = &self.terrain.fixtures.lifts;
        let car = |lift: usize, landing: usize| lifts[lift].landings[landing].zone.area.centre();
        let landings = || (0..lifts.len()).flat_map(|lift| (0..lifts[lift].landings.len()).map(move |at| (lift, at)));
        let rides = |lift: usize, from: usize| {
            let ends = (0..lifts[lift].landings.len()).filter(move |to| lifts[lift].carries(from, *to));
            ends.map(move |to| (Ride { lift, from, to }, ride_seconds(&lifts[lift], from, to)))
        };
        let mut approaches = Vec::new();
        let mut open = Vec::new();
        for (lift, from) in landings().filter(|(lift, _)| self.lift.is_none_or(|own| own == *lift)) {
            let walk = rides(lift, from).next().and_then(|_| self.on_foot(start, car(lift, from).into(), limit));
            let Some((route, walked)) = walk else { continue };
            for (first, ridden) in rides(lift, from) {
                let approach = approaches.len();
                open.push(Alighting { lift, landing: first.to, seconds: walked + ridden, approach, first });
            }
            approaches.push(route);
        }
        let mut best = None;
        while let Some(next) = open.iter().copied().min_by(|a, b| a.seconds.total_cmp(&b.seconds)) {
            if next.seconds >= limit {
                break;
            }
            open.iter_mut()
                .filter(|other| (other.lift, other.landing) == (next.lift, next.landing))
                .for_each(Alighting::close);
            let here = car(next.lift, next.landing);
            if let Some((_, rest)) =
                self.on_foot(here, goal, limit - next.seconds).filter(|way| next.seconds + way.1 < limit)
            {
                limit = next.seconds + rest;
                best = Some(next);
            }
            let level = lifts[next.lift].landings[next.landing].level;
            let changes =
                landings().filter(|(lift, from)| *lift != next.lift && lifts[*lift].landings[*from].level == level);
            for (lift, from) in changes {
                let Some((_, walked)) = self.on_foot(here, car(lift, from).into(), limit - next.seconds) else {
                    continue;
                };
                for (ride, ridden) in rides(lift, from) {
                    let is_closed = |other: &Alighting| {
                        (other.lift, other.landing) == (lift, ride.to) && other.seconds.is_infinite()
                    };
                    if !open.iter().any(is_closed) {
                        open.push(Alighting {
                            lift,
                            landing: ride.to,
                            seconds: next.seconds + walked + ridden,
                            ..next
                        });
                    }
                }
            }
        }
        let Alighting { approach, first, .. } = best?;
        let mut route = approaches.swap_remove(approach);
        route.ride = Some(first);
        Some((route, limit))
    }

    /// The nearest place within `reach` where the body fits or, failing that, one as far from the walls as can be.
    fn roomy_spot(&self, point: Vec2, reach: f32) -> Vec2 {
        let walls = &self.terrain.walls;
        let radius = self.costs.width / 2.0;
        let is_near = |obstacle: &&ObstacleBody| {
            obstacle.position.distance_squared(point) < (obstacle.kind.footprint.reach() + reach + radius).powi(2)
        };
        let parked: Vec<&ObstacleBody> = self.parked.iter().filter(is_near).collect();
        let gap = |spot: Vec2| parked.iter().map(|obstacle| obstacle.gap_to(spot).0).fold(f32::INFINITY, f32::min);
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

impl Alighting {
    /// The quickest way to its landing has been followed up.
    fn close(&mut self) {
        self.seconds = f32::INFINITY;
    }
}

fn ride_seconds(lift: &Lift, from: usize, to: usize) -> f32 {
    lift.timetable.map_or(LIFT_WAIT, |timetable| timetable.every / 2.0) + lift.trip_seconds(from, to)
}
