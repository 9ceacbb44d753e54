//! A* over the sides of the mesh, on expected time. Each candidate carries a funnel, so its length is that of a taut line.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::Arc;

use bevy::math::Vec2;
use bevy::platform::collections::HashMap;

use super::costs::{BARRED, Costs};
use super::funnel::{Funnel, narrowed};
use super::route::{Bound, Gate, Route, Weighed, gate_key};
use crate::sim::place::{NavMesh, Seam, Side, Solid, Terrain, WIDEST_GAP};

/// What is left counts this much, so that of many ways that are all but equal only one is followed up.
const HASTE: f32 = 1.03;
const START: usize = 0;
/// A search ends at the first seam that is this much nearer to the goal, unless so little is left, in metres.
const HORIZON: f32 = 30.0;
const LAST_STRETCH: f32 = 15.0;

/// What leads a search over several sheets.
pub struct Guide<'a> {
    pub terrain: &'a Terrain,
    /// By seam: the metres on the level that the way to the goal takes from there.
    pub to_go: Arc<[f32]>,
}

/// A way from the start through one side or, with no side, to the goal.
#[derive(Clone, Copy)]
struct Candidate {
    side: Option<Side>,
    parent: usize,
    /// The part of the side that the body's middle can cross.
    ends: [Vec2; 2],
    funnel: Funnel,
    /// Its points are in the start's sheet. This takes them to that of the side.
    shift: Vec2,
    /// Seconds lost so far in queues, and what all delays so far feel like.
    waited: f32,
    penalty: f32,
}

pub struct Search<'a> {
    mesh: &'a NavMesh,
    costs: &'a Costs<'a>,
    guide: Option<Guide<'a>>,
    goal: Vec2,
    candidates: Vec<Candidate>,
    /// By estimate. The bits of a positive float sort as the float does.
    open: BinaryHeap<Reverse<(u32, usize)>>,
    /// For each side, the least estimate so far. It is below zero once the side has been followed up.
    best: HashMap<Side, f32>,
    queues: Vec<Weighed>,
}

impl<'a> Search<'a> {
    /// The route, and the seconds that it feels like, unless those are over `limit`. Both ends must have room for the body.
    pub fn run(
        mesh: &'a NavMesh,
        costs: &'a Costs,
        guide: Option<Guide<'a>>,
        start: Vec2,
        goal: Vec2,
        limit: f32,
    ) -> Option<(Route, f32)> {
        let first_sides = mesh.sides_around(start)?;
        let last_sides = mesh.sides_around(goal)?;
        let origin = Candidate {
            side: None,
            parent: START,
            ends: [start; 2],
            funnel: Funnel::at(start),
            shift: Vec2::ZERO,
            waited: 0.0,
            penalty: 0.0,
        };
        let (open, best, queues) = Default::default();
        let mut search = Self { mesh, costs, guide, goal, candidates: vec![origin], open, best, queues };
        let (target, beyond) = search.target(start);
        let horizon = LAST_STRETCH..start.distance(target) + beyond - HORIZON;
        match last_sides.contains(&first_sides[0]) {
            true => search.finish(START),
            false => first_sides.into_iter().for_each(|side| search.cross(START, side)),
        }
        while let Some(Reverse((estimate, index))) = search.open.pop() {
            let (estimate, Some(side)) = (f32::from_bits(estimate), search.candidates[index].side) else {
                return Some((search.route(index, 0.0), f32::from_bits(estimate)));
            };
            if estimate > limit {
                break;
            }
            if search.best.insert(side, -1.0) == Some(-1.0) {
                continue;
            }
            if let Some((_, further)) = search.seam(side).filter(|(_, to_go)| horizon.contains(to_go)) {
                return Some((search.route(index, further), estimate));
            }
            // Coming back through a side is never the quickest way.
            search.best.insert(mesh.reversed(side), -1.0);
            match last_sides.contains(&mesh.reversed(side)) {
                true => search.finish(index),
                false => mesh.beyond(side).into_iter().for_each(|next| search.cross(index, next)),
            }
        }
        None
    }

    /// With what is left to go from there.
    fn seam(&self, side: Side) -> Option<(&'a Seam, f32)> {
        let guide = self.guide.as_ref()?;
        let number = self.mesh.seam(side)?;
        Some((&guide.terrain.walls.seams.all[number], guide.to_go[number]))
    }

    /// The point of its own sheet that seems best to make for from a point, and what is left to go from there.
    fn target(&self, from: Vec2) -> (Vec2, f32) {
        let Some(Guide { terrain, to_go }) = &self.guide else { return (self.goal, 0.0) };
        let is_here = terrain.plan.stack.sheet_of(from) == terrain.plan.stack.sheet_of(self.goal);
        let seams = terrain.walls.seams.around(from).map(|(number, seam)| (seam.nearest(from), to_go[number]));
        let all = seams.chain(is_here.then_some((self.goal, 0.0)));
        let least = all.min_by(|a, b| (from.distance(a.0) + a.1).total_cmp(&(from.distance(b.0) + b.1)));
        least.unwrap_or((from, f32::INFINITY))
    }

    /// From the start's sheet to the one beyond a candidate.
    fn shift_beyond(&self, index: usize) -> Vec2 {
        let Candidate { side, shift, .. } = self.candidates[index];
        shift + side.and_then(|side| self.seam(side)).map_or(Vec2::ZERO, |(seam, _)| seam.shift)
    }

    fn cross(&mut self, parent: usize, side: Side) {
        let Some(bounds) = self.mesh.ends(side) else { return };
        let seam = self.seam(side);
        let shift = self.shift_beyond(parent);
        if self.mesh.seam(side).is_some() && seam.is_none_or(|(_, to_go)| to_go.is_infinite()) {
            return;
        }
        let best = self.best.get(&side).copied().unwrap_or(f32::INFINITY);
        let Some(squeeze) = self.costs.of_gap(bounds).filter(|_| best > 0.0) else { return };
        let whole = bounds.map(|(at, _)| at);
        let index =
            self.extend(parent, Some(side), narrowed(whole, [self.costs.width / 2.0; 2]).map(|end| end - shift));
        let (target, beyond) = self.target(whole[0].midpoint(whole[1]));
        let candidate = &mut self.candidates[index];
        let (point, distance) = candidate.funnel.crossing(candidate.ends, target - shift);
        let (toll, left) =
            seam.map_or((0.0, point.distance(target - shift) + beyond), |(seam, to_go)| (seam.toll, to_go - seam.toll));
        let (wait, felt) = self.costs.of_queue(whole, distance, candidate.waited);
        candidate.waited += wait;
        candidate.penalty += squeeze + felt + toll / self.costs.speed;
        let estimate = (distance + HASTE * left) / self.costs.speed + candidate.penalty;
        if estimate >= best {
            self.candidates.pop();
            return;
        }
        self.queues.extend(Costs::worth_noting(whole, wait).filter(|_| best.is_infinite()));
        self.best.insert(side, estimate);
        self.open.push(Reverse((estimate.to_bits(), index)));
    }

    fn finish(&mut self, parent: usize) {
        let goal = self.goal - self.shift_beyond(parent);
        let index = self.extend(parent, None, [goal; 2]);
        let Candidate { funnel, penalty, .. } = self.candidates[index];
        let seconds = (funnel.length + funnel.apex.distance(goal)) / self.costs.speed + penalty;
        self.open.push(Reverse((seconds.to_bits(), index)));
    }

    fn extend(&mut self, parent: usize, side: Option<Side>, ends: [Vec2; 2]) -> usize {
        let index = self.candidates.len();
        self.candidates.push(Candidate {
            side,
            parent,
            ends,
            shift: self.shift_beyond(parent),
            ..self.candidates[parent]
        });
        let mut funnel = self.candidates[parent].funnel;
        let mut due = Vec::new();
        let mut next = Some(index);
        while let Some(gate) = next {
            if let Some(turn) = funnel.pass(gate, self.candidates[gate].ends) {
                due.extend(self.trail(gate).take_while(|earlier| *earlier != turn.gate));
            }
            next = due.pop();
        }
        self.candidates[index].funnel = funnel;
        index
    }

    /// A candidate and those that led to it, last first.
    fn trail(&self, last: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(last), |index| Some(self.candidates[*index].parent))
            .take_while(|index| *index != START)
    }

    /// `further` is what is left beyond a last candidate that is a seam.
    fn route(self, last: usize, further: f32) -> Route {
        let mut gates = Vec::new();
        let mut barrier = None;
        let Candidate { side, ends, .. } = self.candidates[last];
        let seam = side.and_then(|side| self.seam(side));
        let end = seam.map_or(ends[0], |(seam, _)| ends[0].midpoint(ends[1]) + seam.outward * 2.0);
        let mut next = end;
        let mut beyond = further;
        for candidate in self.trail(last).map(|index| &self.candidates[index]) {
            let Some(ends) = candidate.side.and_then(|side| self.mesh.ends(side)) else { continue };
            let (point, _) = candidate.funnel.crossing(candidate.ends, next);
            beyond += point.distance(std::mem::replace(&mut next, point));
            barrier = if self.costs.of_gap(ends) >= Some(BARRED) { Some(beyond) } else { barrier };
            let bounds = [0, 1].map(|side| Bound {
                at: ends[side].0 - candidate.shift,
                solid: ends[side].1,
                room: ends[0].0.distance(ends[1].0),
                is_turn: ends[side].1 != Solid::Wall && candidate.ends[side].distance(point) < 1e-3,
            });
            let key = gate_key(ends.map(|end| end.0));
            let ease = candidate.side.and_then(|side| self.seam(side)).map(|(seam, _)| seam.ease);
            gates.push(Gate {
                bounds,
                crossing: point,
                beyond,
                is_opening: false,
                is_seam: ease.is_some(),
                ease: ease.unwrap_or(1.0),
                key,
            });
        }
        gates.reverse();
        gates.shrink_to_fit();
        measure_widths(&mut gates);
        let width = self.costs.width;
        let is_wheeled = self.costs.is_wheeled;
        let effort = self.candidates.len();
        Route {
            gates,
            end,
            width,
            is_wheeled,
            further,
            barrier,
            effort,
            weighed: self.queues.into(),
            direction: Vec2::X,
            ..Route::default()
        }
    }
}

/// Marks the openings, and makes the gates that share a bound agree on it.
fn measure_widths(gates: &mut [Gate]) {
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
