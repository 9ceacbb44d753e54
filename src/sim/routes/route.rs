//! A route: a corridor of free space, as a row of gates. It holds only points, so it outlives the mesh it was found on.

use bevy::prelude::*;

use super::crossing::Crossing;
use crate::geometry::nearest_on_segment;
use crate::scene::{Build, Mobility, USUAL_WIDTH};
use crate::sim::bodies::ObstacleBody;
use crate::sim::place::{Solid, Terrain, WIDEST_GAP};

/// An obstacle that stops this near to a route's line is a reason to find it again, in metres.
const NEAR_THE_LINE: f32 = 1.5;
/// `remaining` follows the shortest way, and a walker may be off that by a threshold's width and this much.
const LEEWAY: f32 = 1.0;
/// From this near, the distance to a threshold that is in sight is taken straight, in metres.
const STRAIGHT_RANGE: f32 = 4.0;

/// One end of a gate.
#[derive(Debug, Clone, Copy)]
pub struct Bound {
    pub at: Vec2,
    pub solid: Solid,
    /// The corridor's least width at this point.
    pub room: f32,
    /// The shortest way bends round it.
    pub is_turn: bool,
}

/// A line across the corridor.
#[derive(Debug, Clone, Copy)]
pub struct Gate {
    /// Left, and right.
    pub bounds: [Bound; 2],
    /// Where the shortest way crosses it, and the length of that way from there on.
    pub crossing: Vec2,
    pub beyond: f32,
    /// It is narrower than the gates beside it, so a queue can form here.
    pub is_opening: bool,
    pub(super) is_seam: bool,
    /// The share of a door's flow that passes it.
    pub ease: f32,
    /// Its name, which stays when the route is shifted.
    pub key: [i32; 2],
}

/// Names a gate by its middle, whichever way it is crossed.
pub fn gate_key([left, right]: [Vec2; 2]) -> [i32; 2] {
    ((left + right) * 64.0).as_ivec2().to_array()
}

impl Gate {
    pub fn ends(&self) -> [Vec2; 2] {
        self.bounds.map(|bound| bound.at)
    }

    pub fn width(&self) -> f32 {
        self.bounds[0].at.distance(self.bounds[1].at)
    }

    /// That of a door with the same flow.
    pub fn effective_width(&self) -> f32 {
        self.ease * self.width()
    }

    pub fn is_before(&self, point: Vec2) -> bool {
        let [left, right] = self.ends();
        (right - left).perp_dot(point - left) >= 0.0
    }

    /// Whether a point is level with the gate, rather than out to one side of it.
    pub fn spans(&self, point: Vec2) -> bool {
        let [left, right] = self.ends();
        (point - left).dot(right - left) > 0.0 && (point - right).dot(left - right) > 0.0
    }
}

/// A time that went into the choice of a route.
#[derive(Debug, Clone, Copy)]
pub struct Weighed {
    pub at: Vec2,
    pub seconds: f32,
    /// The wait at an opening, as opposed to the whole way to a goal.
    pub is_queue: bool,
}

/// In a lift, from one of its landings to another.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Ride {
    pub lift: usize,
    pub from: usize,
    pub to: usize,
}

#[derive(Component, Debug, Clone, Default)]
pub struct Route {
    pub(super) gates: Vec<Gate>,
    /// The first gate that is still ahead.
    pub(super) next: usize,
    /// The thresholds that it crosses, and the first that is still ahead.
    pub crossings: Box<[Crossing]>,
    pub next_crossing: usize,
    /// The goal, moved clear of walls.
    pub end: Vec2,
    /// The same in its own sheet, if the route goes all the way.
    pub spot: Option<Vec2>,
    /// It ends in a lift's car, and the way goes on with this.
    pub ride: Option<Ride>,
    /// Of the body that it was found for.
    pub width: f32,
    pub mobility: Mobility,
    /// On a long way over several floors it ends early, with about this much still to go.
    pub further: f32,
    /// The way to walk now, as a unit vector.
    pub direction: Vec2,
    /// How far that direction holds.
    pub leg: f32,
    pub remaining: f32,
    /// The free width to the walker's left and right, and the breadth that the stream it is in takes up.
    pub(super) room: Option<([f32; 2], f32)>,
    /// It is in a lift, and goes nowhere for now.
    pub is_paused: bool,
    /// Walls and one-way passages leave no way to the goal.
    pub is_blocked: bool,
    /// Every way leads through a parked obstacle. This much of the route lies beyond the first.
    pub barrier: Option<f32>,
    /// The goal or the walls have changed, or the walker has left the corridor.
    pub is_stale: bool,
    /// It still leads there, but what stands in the way has changed.
    pub is_due: bool,
    /// Around the parked obstacles that the search came upon.
    pub(super) obstacles_met: Option<Rect>,
    /// How often the walker has left one queue for another, on the way to this goal.
    pub changes_of_mind: u8,
    /// When it was chosen, and how many sides of the mesh that took.
    pub found_step: u64,
    pub effort: usize,
    pub weighed: Box<[Weighed]>,
}

impl Route {
    /// The gates that are still ahead.
    pub fn corridor(&self) -> &[Gate] {
        &self.gates[self.next..]
    }

    /// The gates ahead on the walker's own floor or stair, and the one by which it leaves that.
    pub fn on_this_floor(&self) -> (&[Gate], Option<&Gate>) {
        let corridor = self.corridor();
        let count = corridor.iter().take_while(|gate| !gate.is_seam).count();
        (&corridor[..count], corridor.get(count))
    }

    /// Of its openings ahead, as the width of a door with the same flow.
    pub fn narrowest(&self) -> f32 {
        self.corridor().iter().filter(|gate| gate.is_opening).map(Gate::effective_width).fold(WIDEST_GAP, f32::min)
    }

    pub fn leaves_this_floor(&self) -> bool {
        self.on_this_floor().1.is_some()
    }

    /// The shortest way through the corridor, up to the goal.
    pub fn points(&self) -> impl Iterator<Item = Vec2> {
        self.corridor().iter().map(|gate| gate.crossing).chain([self.end])
    }

    pub fn crossings_ahead(&self) -> &[Crossing] {
        &self.crossings[self.next_crossing..]
    }

    /// Each passage that it has yet to enter, by its number.
    pub fn passages_ahead<'a>(&'a self, terrain: &'a Terrain) -> impl Iterator<Item = (usize, &'a Crossing)> {
        self.crossings_ahead().iter().filter_map(|crossing| Some((crossing.passage(terrain)?, crossing)))
    }

    /// For the walker to go.
    pub fn distance_to(&self, terrain: &Terrain, here: Vec2, crossing: &Crossing) -> f32 {
        let line = crossing.line(terrain);
        let along = (self.remaining - crossing.beyond).max(0.0);
        let nearest = line.nearest(here).move_towards(crossing.at, self.width / 2.0);
        let straight = here.distance(nearest);
        let may_be_in_sight = straight < STRAIGHT_RANGE && along < straight + line.width() + LEEWAY;
        // A shut door hides its own threshold.
        let is_in_sight = || !terrain.walls.lie_between(here, nearest.move_towards(here, self.width));
        if may_be_in_sight && is_in_sight() { here.distance(line.nearest(here)) } else { along.max(straight) }
    }

    pub(super) fn pass_thresholds(&mut self, terrain: &Terrain, here: Vec2) {
        let is_passed = |crossing: &Crossing| {
            let line = crossing.line(terrain);
            let along = self.remaining - crossing.beyond;
            if along.abs() < line.width() + LEEWAY { line.is_behind(here) } else { along < 0.0 }
        };
        let is_level = |crossing: &Crossing| crossing.line(terrain).nearest(here).distance(here) < LEEWAY;
        let mut next = self.next_crossing;
        while self.crossings[..next].last().is_some_and(|last| !is_passed(last) && is_level(last)) {
            next -= 1;
        }
        next += self.crossings[next..].iter().take_while(|crossing| is_passed(crossing)).count();
        self.next_crossing = next;
    }

    /// Whether the search came upon an obstacle.
    pub(super) fn has_minded(&self, obstacle: &ObstacleBody) -> bool {
        self.obstacles_met.is_some_and(|met| met.inflate(obstacle.kind.footprint.reach()).contains(obstacle.position))
    }

    /// Whether an obstacle on its floor may be in its way.
    pub(super) fn passes(&self, here: Vec2, obstacle: &ObstacleBody) -> bool {
        let near = obstacle.kind.footprint.reach() + NEAR_THE_LINE;
        let mut lines = std::iter::once(here).chain(self.points()).zip(self.points());
        lines.any(|(from, to)| nearest_on_segment(obstacle.position, from, to).distance(obstacle.position) < near)
    }

    pub fn build(&self) -> Build {
        Build { width: self.width, mobility: self.mobility }
    }

    /// Its points are all in its walker's sheet, and go along into the next.
    pub fn shift(&mut self, by: Vec2) {
        for gate in &mut self.gates {
            gate.bounds.iter_mut().for_each(|bound| bound.at += by);
            gate.crossing += by;
        }
        for crossing in &mut self.crossings {
            crossing.at += by;
            crossing.shift -= by;
        }
        self.end += by;
        self.is_stale = true;
    }

    pub fn block(&mut self) {
        *self = Self { is_blocked: true, ..self.emptied() };
    }

    pub fn pause(&mut self) {
        *self = Self { is_paused: true, ..self.emptied() };
    }

    /// It finds its way again.
    pub fn resume(&mut self) {
        self.is_paused = false;
        self.is_stale = true;
    }

    /// What its body reaches out further than the usual one.
    pub fn girth(&self) -> f32 {
        (self.width - USUAL_WIDTH) / 2.0
    }

    fn emptied(&self) -> Self {
        let Self { end, width, mobility, direction, remaining, found_step, .. } = *self;
        Self { end, width, mobility, direction, remaining, found_step, ..Self::default() }
    }

    /// Takes up another corridor, and keeps the walker's place in the stream.
    pub fn replace(&mut self, other: Self) {
        *self = Self { room: self.room, changes_of_mind: self.changes_of_mind, ..other };
    }
}

/// Marks the openings, and makes the gates that share a bound agree on it.
pub fn measure_widths(gates: &mut [Gate]) {
    let widths: Vec<f32> = gates.iter().map(|gate| gate.bounds[0].room).collect();
    for (index, gate) in gates.iter_mut().enumerate() {
        let beside = &widths[index.saturating_sub(1)..widths.len().min(index + 2)];
        let is_fixed = gate.bounds.iter().all(|bound| bound.solid != Solid::Person);
        let is_narrowest = gate.is_seam || beside.iter().all(|other| widths[index] <= *other);
        gate.is_opening = is_fixed && widths[index] < WIDEST_GAP && is_narrowest;
    }
    for side in [0, 1] {
        for fan in gates.chunk_by_mut(|a, b| a.bounds[side].at == b.bounds[side].at) {
            let room = fan.iter().map(|gate| gate.bounds[side].room).fold(f32::INFINITY, f32::min);
            let is_turn = fan.iter().any(|gate| gate.bounds[side].is_turn);
            fan.iter_mut().for_each(|gate| gate.bounds[side] = Bound { room, is_turn, ..gate.bounds[side] });
        }
    }
}
