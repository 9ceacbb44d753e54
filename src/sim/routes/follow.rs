//! The direction in which a corridor leads. A walker keeps its place across it, so a stream rounds a bend in nested arcs.

use bevy::prelude::*;

use super::funnel::{Funnel, TOWARD, narrowed};
use super::route::{Bound, Gate, Route};
use super::standing::{NOTICED, Standing};
use crate::parallel;
use crate::random::share_of;
use crate::sim::bodies::{Body, Crowd, Walker, is_in_sight};
use crate::sim::clock::{Clock, STEPS_PER_SECOND};
use crate::sim::place::{Solid, Terrain};

/// A walker aims once in so many steps, and measures the room to its sides once in so many.
const AIM_STEPS: u64 = 2;
const LOOK_STEPS: u64 = 4;
/// Someone who waits and is slower than this, in m/s, aims only as often as they look.
const STANDING_SPEED: f32 = 0.1;
const GATES_AHEAD: usize = 32;
/// What a body likes to have between itself and a wall, and between itself and the middle of a person, in metres.
const WALL_MARGIN: f32 = 0.12;
const PERSON_MARGIN: f32 = 0.45;
/// From afar, a walker aims to pass a corner at this share of its distance from the inner wall.
const KEPT: f32 = 0.7;
/// The share of a bend's width that one stream spreads over.
const SPREAD: f32 = 0.85;
/// Someone alone rounds a corner no wider than its own liking, which lies between these, in metres.
const TIGHTEST_ROUNDING: f32 = 0.7;
const WIDEST_ROUNDING: f32 = 1.8;
/// Each person within this distance who goes the same way makes the stream this much broader.
const STREAM_RANGE: f32 = 2.0;
const BREADTH_PER_PERSON: f32 = 0.1;
const ROUND_THE_CORNER: f32 = 25.0;
/// Picks each walker's liking. Another word would give other walks.
const ROUNDING_SALT: &str = "habit";
const BROADEST: f32 = 16.0;
/// The share of the way to what is measured that each look covers.
const SMOOTHING: f32 = 0.58;
/// A look finds no more room than this many times that of the last, and so many metres.
const WIDENING: f32 = 1.65;
const WIDENING_METRES: f32 = 0.26;

pub struct Aim {
    direction: Vec2,
    leg: f32,
    remaining: f32,
    /// A point of the corridor that can be reached in a straight line.
    target: Vec2,
}

impl Aim {
    pub fn along(route: &Route, here: Vec2) -> Self {
        let corridor = route.corridor();
        let ahead = route.corridor().len().min(GATES_AHEAD);
        let last = corridor.get(ahead).map_or(route.end, |gate| gate.crossing);
        let ends = |gate: &Gate| {
            let margins =
                [0, 1].map(|side| route.berth(gate, side, here).min(0.9 * gate.bounds[side].at.distance(here)));
            narrowed(gate.ends(), margins)
        };
        let mut funnel = Funnel::at(here);
        let rows = corridor[..ahead].iter().map(ends).chain([[last; 2]]);
        let turn = rows.enumerate().find_map(|(index, ends)| funnel.pass(index, ends)).filter(|turn| turn.gate < ahead);
        let (target, passed) = turn.map_or((last, ahead), |turn| (funnel.apex, turn.gate + 1));
        let (direction, leg) = (target - here).normalize_and_length();
        let remaining = match corridor.get(turn.map_or(ahead, |turn| turn.gate)) {
            Some(gate) => gate.crossing.distance(here) + gate.beyond,
            None => leg + route.further,
        };
        let direction = if leg > 1e-4 { direction } else { route.direction };
        let mut aim = Self { direction, leg, remaining, target };
        // Further bounds first, so that the nearest has the last word.
        for (index, gate) in corridor[..passed].iter().enumerate().rev() {
            for side in [0, 1] {
                let is_turn = turn.is_some_and(|turn| (turn.gate, turn.side) == (index, side));
                aim.give_berth(gate.bounds[side].at - here, side, route.berth(gate, side, here), is_turn);
            }
        }
        for (gate, side) in route.gates[..route.next].last().into_iter().flat_map(|gate| [(gate, 0), (gate, 1)]) {
            aim.give_berth(gate.bounds[side].at - here, side, route.berth(gate, side, here), false);
        }
        // No plan reaches beyond a seam.
        let seam = corridor[..passed].iter().find(|gate| gate.is_seam);
        aim.leg = seam.map_or(aim.leg, |gate| aim.leg.min(gate.crossing.distance(here)));
        aim
    }

    /// Turns to the tangent of a circle about a bound, if the way would cut that circle.
    fn give_berth(&mut self, offset: Vec2, side: usize, berth: f32, is_turn: bool) {
        let along = offset.dot(self.direction);
        let aside = TOWARD[side] * self.direction.perp_dot(offset);
        if along > 0.0 && (is_turn || along < self.leg && aside > 0.0) && aside < berth {
            let (toward, distance) = offset.normalize_and_length();
            let sine = (berth / distance).min(1.0);
            let cosine = (1.0 - sine * sine).sqrt();
            self.direction = Vec2::new(cosine, -TOWARD[side] * sine).rotate(toward);
            // A straight wall does not end a leg.
            if is_turn || berth - aside > 0.2 * along {
                self.leg = distance * cosine;
            }
        }
    }
}

impl Route {
    pub(super) fn take_aim(&mut self, aim: Aim) {
        self.direction = aim.direction;
        self.leg = aim.leg;
        self.remaining = aim.remaining;
    }

    /// The distance at which to pass one end of a gate.
    fn berth(&self, gate: &Gate, side: usize, here: Vec2) -> f32 {
        let Bound { at, solid, room, is_turn } = gate.bounds[side];
        let least =
            (self.width / 2.0 + if solid == Solid::Person { PERSON_MARGIN } else { WALL_MARGIN }).min(room / 2.0);
        let berth = self.room.filter(|_| is_turn).map_or(least, |(free, breadth)| {
            // It drifts inward on the way to a corner, and then keeps its distance round it.
            let nearness = (free[side].powi(2) / at.distance_squared(here)).min(1.0);
            let kept = free[side] * KEPT.lerp(1.0, nearness);
            let share = free[side] / (free[0] + free[1] + 1e-3);
            kept.min(breadth).min(least + SPREAD * share * (room - 2.0 * least)).max(least)
        });
        // A goal just round the corner is not to be circled, unlike one on the floor below.
        if gate.beyond < ROUND_THE_CORNER { berth.min(0.9 * at.distance(self.end)) } else { berth }
    }

    /// Says whether the walker has gone round the outside of a gate.
    fn pass_gates(&mut self, here: Vec2) -> bool {
        while self.gates[..self.next].last().is_some_and(|gate| !gate.is_before(here) && gate.spans(here)) {
            self.next -= 1;
        }
        let passed = self.corridor().iter().take_while(|gate| gate.is_before(here)).count();
        self.next += passed;
        passed > 0 && !self.gates[self.next - 1].spans(here)
    }

    fn look_about(&mut self, terrain: &Terrain, crowd: &Crowd, id: u64, body: &Body) {
        let is_straight = |gate: &Gate| gate.bounds.iter().all(|bound| !bound.is_turn);
        if self.gates[self.next.saturating_sub(1)..].iter().take(GATES_AHEAD).all(is_straight) {
            return self.room = None;
        }
        let mut company = -1.0;
        crowd.each_within(body.position, STREAM_RANGE, |_, other| {
            company += f32::from(other.heading.dot(self.direction) > 0.0 && is_in_sight(terrain, body, other));
        });
        let liking = TIGHTEST_ROUNDING.lerp(WIDEST_ROUNDING, share_of(id, ROUNDING_SALT));
        let breadth = (liking + BREADTH_PER_PERSON * company.max(0.0)).min(BROADEST);
        let free =
            TOWARD.map(|toward| terrain.walls.free_distance(body.position, self.direction.perp() * toward, BROADEST));
        let (earlier, earlier_breadth) = self.room.unwrap_or((free, breadth));
        // A doorway to one side is passed before it counts for much.
        let free = [0, 1]
            .map(|side| earlier[side].lerp(free[side].min(WIDENING * earlier[side] + WIDENING_METRES), SMOOTHING));
        self.room = Some((free, earlier_breadth.lerp(breadth, SMOOTHING)));
    }
}

pub fn follow(
    clock: Res<Clock>,
    terrain: Res<Terrain>,
    crowd: Res<Crowd>,
    standing: Res<Standing>,
    mut walkers: Query<(&Walker, &Body, &mut Route)>,
) {
    let due = walkers.iter_mut().filter(|(walker, body, route)| {
        let stands = || walker.waiting.is_some() && body.velocity.length_squared() < STANDING_SPEED * STANDING_SPEED;
        let is_turn = clock.is_turn_of(walker.id, AIM_STEPS) && (clock.is_turn_of(walker.id, LOOK_STEPS) || !stands());
        !route.is_blocked && !route.is_paused && (is_turn || route.found_step == clock.step)
    });
    parallel::each(due, |(walker, body, mut route)| {
        let radius = route.width / 2.0;
        let here =
            if body.clearance < radius { terrain.walls.push_clear(body.position, radius) } else { body.position };
        let here = terrain.walls.seams.short_of(here, 0.001);
        let has_strayed = route.pass_gates(here);
        if route.room.is_none() || clock.is_turn_of(walker.id, LOOK_STEPS) {
            route.look_about(&terrain, &crowd, walker.id, body);
        }
        let aim = Aim::along(&route, here);
        let looks_ahead = has_strayed || clock.is_turn_of(walker.id, STEPS_PER_SECOND) && walker.waiting.is_none();
        let is_in_the_open = standing.obstacles.is_empty() && aim.target.distance(here) < body.clearance;
        if looks_ahead && !is_in_the_open && route.barrier.is_none() {
            route.is_stale |=
                !standing.solid_mesh(&terrain).is_clear(here, here.move_towards(aim.target, NOTICED), route.width);
        }
        route.take_aim(aim);
        route.pass_thresholds(&terrain, body.position);
    });
}
