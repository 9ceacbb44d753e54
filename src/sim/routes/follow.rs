//! A walker's route, and the direction in which it leads from where the walker now is.

use bevy::prelude::*;
use rand::RngExt;

use super::Jams;
use super::map::{CLEARANCE, Corner, WIDEST_PASSAGE};
use crate::sim::body::Body;
use crate::sim::crowd::Crowd;
use crate::sim::mind::is_in_sight;
use crate::sim::parallel;
use crate::sim::schedule::{Clock, STEPS_PER_SECOND};
use crate::sim::terrain::Terrain;
use crate::sim::walker::{Chance, Walker};

/// The distance at which someone alone rounds a corner, in metres.
const BERTH: f32 = 0.42;
const BROADEST_MASS: f32 = 20.0;
const WIDEST_BERTH: f32 = 2.6;
const DETOUR_CHECK_STEPS: u64 = 4 * STEPS_PER_SECOND;

#[derive(Debug, Clone, Copy)]
struct Turn {
    corner: u32,
    /// 1 if the corner is passed on the walker's left, and −1 if on its right.
    side: f32,
    /// The length of the route from this corner on.
    beyond: f32,
    /// The berth that it keeps as one of a mass of people in a wide way, once that has been judged.
    sweep: Option<f32>,
}

#[derive(Component, Debug, Clone)]
pub struct Route {
    /// Last first, so that the next is popped.
    turns: Vec<Turn>,
    /// The goal, moved clear of walls.
    end: Vec2,
    /// Where in the width of a crowded bend this walker goes, from 0 (inside) to 1.
    lane: f32,
    /// The way to walk now, as a unit vector.
    pub direction: Vec2,
    /// How far that direction holds.
    pub leg: f32,
    pub remaining: f32,
    /// Closed doors leave no way to the goal.
    pub is_blocked: bool,
}

impl Route {
    pub fn find(terrain: &Terrain, start: Vec2, goal: Vec2) -> Option<Self> {
        let (start, end) = (terrain.walls.push_clear(start, CLEARANCE), terrain.walls.push_clear(goal, CLEARANCE));
        let mut route =
            Self { turns: Vec::new(), end, lane: 0.3, direction: Vec2::X, leg: 0.0, remaining: 0.0, is_blocked: false };
        route.adopt(terrain, &terrain.routes.search(start, end, None)?.corners);
        route.aim(terrain, start, start, 0.0);
        Some(route)
    }

    /// Finds the way to another goal, or to the same one among changed walls.
    pub fn lead_to(&mut self, terrain: &Terrain, start: Vec2, goal: Vec2) {
        match terrain.foothold(goal).and_then(|goal| Self::find(terrain, start, goal)) {
            Some(route) => *self = Self { lane: self.lane, ..route },
            None => self.block(),
        }
    }

    pub fn block(&mut self) {
        (self.turns, self.leg, self.is_blocked) = (Vec::new(), 0.0, true);
    }

    /// What is left from `start`, in metres, with jams counted for the time that they take.
    pub fn cost(&self, terrain: &Terrain, jams: &Jams, start: Vec2) -> f32 {
        self.points(terrain).scan(start, |from, to| Some(jams.cost(std::mem::replace(from, to), to))).sum()
    }

    /// Another way is clearly quicker than this one if it costs less than this.
    pub fn cost_to_beat(&self, terrain: &Terrain, jams: &Jams, start: Vec2) -> f32 {
        0.85 * self.cost(terrain, jams, start) - 3.0
    }

    pub fn turns_left(&self) -> usize {
        self.turns.len()
    }

    /// The corners still to come, and then the goal.
    pub fn points<'a>(&'a self, terrain: &'a Terrain) -> impl Iterator<Item = Vec2> + 'a {
        self.turns.iter().rev().map(|turn| turn.corner(terrain).node).chain([self.end])
    }

    fn adopt(&mut self, terrain: &Terrain, corners: &[u32]) {
        let (mut next, mut beyond) = (self.end, 0.0);
        self.turns.clear();
        for &index in corners.iter().rev() {
            let corner = &terrain.routes.corners[index as usize];
            beyond += corner.node.distance(next);
            self.turns.push(Turn {
                corner: index,
                side: (next - corner.node).perp_dot(corner.tip - corner.node).signum(),
                beyond,
                sweep: None,
            });
            next = corner.node;
        }
    }

    /// The direction that passes a turn at this walker's berth, or that leads to the goal.
    fn bearing(&self, terrain: &Terrain, turn: Option<&Turn>, position: Vec2, crowding: f32) -> Vec2 {
        let Some(turn) = turn else { return (self.end - position).normalize_or(self.direction) };
        let corner = turn.corner(terrain);
        let alone = BERTH.min(corner.width / 2.0);
        let berth = alone + crowding * self.lane * ((corner.width - 0.5).min(WIDEST_BERTH) - alone).max(0.0);
        let berth = berth.max(turn.sweep.unwrap_or(0.0));
        // A goal just round the corner is not to be circled.
        let berth = berth.min(0.9 * corner.tip.distance(self.end));
        let (toward, distance) = (corner.tip - position).normalize_and_length();
        let sine = (berth / distance).min(1.0);
        Vec2::new((1.0 - sine * sine).sqrt(), -turn.side * sine).rotate(toward)
    }

    /// Drops the corners that no longer bend the way. Says whether one is behind, with no open line on from here.
    fn pass_corners(&mut self, terrain: &Terrain, position: Vec2, clear: Vec2, crowding: f32) -> bool {
        while let [later @ .., turn] = &self.turns[..] {
            let onward = self.bearing(terrain, later.last(), position, crowding);
            let around = self.bearing(terrain, Some(turn), position, crowding);
            let next = later.last().map_or(self.end, |next| next.corner(terrain).node);
            let is_behind = (turn.corner(terrain).tip - position).dot(onward) < 0.0;
            if !(is_behind || turn.side * around.perp_dot(onward) <= 0.0) || !terrain.routes.is_open(clear, next) {
                return is_behind;
            }
            self.turns.pop();
        }
        false
    }

    fn aim(&mut self, terrain: &Terrain, position: Vec2, clear: Vec2, crowding: f32) {
        self.direction = self.bearing(terrain, self.turns.last(), position, crowding);
        self.leg = self.end.distance(position);
        self.remaining = self.leg;
        if let Some(turn) = self.turns.last() {
            let corner = turn.corner(terrain);
            self.leg = (corner.tip - position).dot(self.direction).max(0.0);
            self.remaining = corner.node.distance(position) + turn.beyond;
            if !terrain.routes.is_open(clear, clear + self.direction * self.leg.clamp(0.1, 3.0)) {
                self.direction = (corner.node - position).normalize_or(self.direction);
            }
        }
    }

    /// Takes its place across the stream from how many walk inside and outside it. Returns how crowded it is, from 0 to 1.
    fn keep_lane(&mut self, terrain: &Terrain, crowd: &Crowd, body: &Body) -> f32 {
        let Some(turn) = self.turns.last() else { return 0.0 };
        let (here, inward) = (body.position, self.direction.perp() * turn.side);
        let (mut company, mut inside) = (0.0_f32, 0.0);
        crowd.each_within(here, 1.8, |_, other| {
            if other.heading.dot(self.direction) > 0.0 && is_in_sight(terrain, body, other) {
                company += 1.0;
                inside += (0.5 + 2.0 * (other.position - here).dot(inward)).clamp(0.0, 1.0);
            }
        });
        self.lane += 0.25 * (inside / company.max(1.0) - self.lane);
        if let Some(turn) = self.turns.last_mut().filter(|turn| company > 10.0 && turn.sweep.is_none()) {
            turn.sweep = Some(turn.sweep_from(terrain, crowd, here, inward));
        }
        ((company - 2.0) / 5.0).clamp(0.0, 1.0)
    }

    fn is_out_of_sight(&self, terrain: &Terrain, clear: Vec2) -> bool {
        self.points(terrain).next().is_some_and(|next| !terrain.routes.is_open(clear, next))
    }

    /// Finds the way again, from where the walker has come to be.
    fn recover(&mut self, terrain: &Terrain, clear: Vec2) {
        let next = self.turns.last().map(|turn| &turn.corner);
        if let Some(way) = terrain.routes.search(clear, self.end, None).filter(|way| way.corners.first() != next) {
            self.adopt(terrain, &way.corners);
        }
    }

    /// Takes another way if jams make it clearly quicker.
    fn consider_detour(&mut self, terrain: &Terrain, jams: &Jams, clear: Vec2) {
        let worth_taking = self.cost_to_beat(terrain, jams, clear);
        if worth_taking > self.remaining
            && let Some(way) = terrain.routes.search(clear, self.end, Some(jams)).filter(|way| way.cost < worth_taking)
        {
            self.adopt(terrain, &way.corners);
        }
    }
}

impl Turn {
    /// A mass of people keeps its breadth round a corner, each by how far they are from the inner wall.
    fn sweep_from(&self, terrain: &Terrain, crowd: &Crowd, here: Vec2, inward: Vec2) -> f32 {
        let (corner, mut mass) = (self.corner(terrain), 0.0_f32);
        if corner.width < WIDEST_PASSAGE {
            return 0.0;
        }
        crowd.each_within(here, 4.0, |_, _| mass += 1.0);
        let room = terrain.walls.free_distance(corner.node, (corner.node - corner.tip).normalize(), BROADEST_MASS);
        let from_wall = terrain.walls.free_distance(here, inward, BROADEST_MASS);
        0.6 * from_wall.min(room).min(corner.tip.distance(here)) * (mass / 30.0 - 1.0).clamp(0.0, 1.0)
    }

    fn corner<'a>(&self, terrain: &'a Terrain) -> &'a Corner {
        &terrain.routes.corners[self.corner as usize]
    }
}

pub fn follow(
    clock: Res<Clock>,
    terrain: Res<Terrain>,
    crowd: Res<Crowd>,
    jams: Res<Jams>,
    mut walkers: Query<(&Walker, &Body, &mut Route, &mut Chance)>,
) {
    let due = walkers
        .iter_mut()
        .filter(|(walker, _, route, _)| !clock.held && !route.is_blocked && clock.is_turn_of(walker.id, 2));
    parallel::each(due, |(walker, body, mut route, mut chance)| {
        let position = body.position;
        let clear = if body.clearance < CLEARANCE { terrain.walls.push_clear(position, CLEARANCE) } else { position };
        let takes_stock = clock.is_turn_of(walker.id, STEPS_PER_SECOND);
        if (body.clearance < 1.0 || takes_stock) && route.is_out_of_sight(&terrain, clear) {
            route.recover(&terrain, clear);
        }
        // Not everyone at once, or the jam would only move to the other door.
        let has_choices = !jams.is_empty() && !terrain.routes.corners.is_empty();
        if has_choices
            && walker.group.is_none()
            && clock.is_turn_of(walker.id, DETOUR_CHECK_STEPS)
            && chance.random_bool(0.4)
        {
            route.consider_detour(&terrain, &jams, clear);
        }
        let crowding = route.keep_lane(&terrain, &crowd, body);
        // The line on from a corner can be open at the corner itself, and shut at the berth that the walker keeps.
        if route.pass_corners(&terrain, position, clear, crowding) && takes_stock {
            route.recover(&terrain, clear);
        }
        route.aim(&terrain, position, clear, crowding);
    });
}
