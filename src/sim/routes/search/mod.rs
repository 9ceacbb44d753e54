//! A* over the sides of the mesh, on expected time. Each candidate carries a funnel, so its length is that of a taut line.

mod assemble;

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::Arc;

use bevy::math::{Rect, Vec2};
use bevy::platform::collections::HashMap;
use smallvec::SmallVec;

use super::costs::{Costs, Delay};
use super::funnel::{Funnel, narrowed};
use super::goal::Goal;
use super::route::{Route, Weighed};
use crate::geometry::nearest_on_segment;
use crate::sim::place::{Across, NEVER, NavMesh, Seam, Side, Solid, Terrain};

/// What is left counts this much, so that of many ways that are all but equal only one is followed up.
const HASTE: f32 = 1.03;
const START: usize = 0;
/// A search ends at the first seam that is this much nearer to the goal, unless so little is left, in metres.
const HORIZON: f32 = 30.0;
const LAST_STRETCH: f32 = 15.0;
/// On each sheet, the search is led toward so many of its seams: those that look best from where it first gets there.
const LEADING_SEAMS: usize = 12;
/// The direction in which a way sets off is taken over so many metres.
const SETTING_OFF: f32 = 2.0;
/// The estimate of a side that has been followed up.
const DONE: f32 = -1.0;
/// Room for so many is made at once.
const USUAL_SIDES: usize = 96;

/// What leads a search over several sheets.
pub struct Guide {
    /// By seam: the metres on the level that the way to the goal takes from there.
    pub to_go: Arc<[f32]>,
}

/// A way from the start through one side or, with no side, to the goal.
#[derive(Clone, Copy)]
struct Candidate {
    side: Option<Side>,
    parent: usize,
    /// The part of the side that the body's middle can cross, and the point of it that seems best.
    ends: [Vec2; 2],
    point: Vec2,
    funnel: Funnel,
    /// Its points are in the start's sheet. This takes them to that of the side.
    shift: Vec2,
    /// Seconds lost so far in queues, and what all delays so far feel like.
    waited: f32,
    penalty: f32,
    /// The one that it last paid for.
    passage: Option<usize>,
    has_set_off: bool,
}

pub struct Search<'a> {
    terrain: &'a Terrain,
    mesh: &'a NavMesh,
    costs: &'a Costs<'a>,
    guide: Option<Guide>,
    goal: Goal<'a>,
    /// If the goal is a point: the sides of its triangle.
    last_sides: Option<[Side; 3]>,
    candidates: Vec<Candidate>,
    /// By estimate. The bits of a positive float sort as the float does.
    open: BinaryHeap<Reverse<(u32, usize)>>,
    /// For each side, the least estimate so far.
    best: HashMap<Side, f32>,
    /// By sheet: the numbers of the seams that lead the search there.
    leading: HashMap<usize, Vec<usize>>,
    queues: Vec<Weighed>,
    obstacles_met: Option<Rect>,
}

impl<'a> Search<'a> {
    /// The route, and the seconds that it feels like, unless those are over `limit`. Both ends must have room for the body.
    pub fn run(
        terrain: &'a Terrain,
        mesh: &'a NavMesh,
        costs: &'a Costs,
        guide: Option<Guide>,
        start: Vec2,
        goal: Goal<'a>,
        limit: f32,
    ) -> Option<(Route, f32)> {
        let first_sides = mesh.sides_around(start)?;
        let origin = Candidate {
            side: None,
            parent: START,
            ends: [start; 2],
            point: start,
            funnel: Funnel::at(start),
            shift: Vec2::ZERO,
            waited: 0.0,
            penalty: 0.0,
            passage: None,
            has_set_off: false,
        };
        let mut search = Self {
            terrain,
            mesh,
            costs,
            guide,
            goal,
            last_sides: if let Goal::Point(point) = goal { Some(mesh.sides_around(point)?) } else { None },
            candidates: Vec::with_capacity(USUAL_SIDES),
            open: BinaryHeap::with_capacity(USUAL_SIDES),
            best: HashMap::with_capacity(2 * USUAL_SIDES),
            leading: HashMap::new(),
            queues: Vec::new(),
            obstacles_met: None,
        };
        search.candidates.push(origin);
        let (target, beyond) = search.target(start);
        if beyond.is_infinite() || goal.spots().is_empty() {
            return None;
        }
        let horizon = if search.can_trust_guide() { start.distance(target) + beyond - HORIZON } else { 0.0 };
        search.follow_up(START, first_sides[0], &first_sides);
        while let Some(Reverse((estimate, index))) = search.open.pop() {
            let estimate = f32::from_bits(estimate);
            let Some(side) = search.candidates[index].side else { return Some((search.route(index, 0.0), estimate)) };
            if estimate > limit {
                break;
            }
            if search.best.insert(side, DONE) == Some(DONE) {
                continue;
            }
            if let Some((_, further)) = search.seam(side).filter(|(_, to_go)| (LAST_STRETCH..horizon).contains(to_go)) {
                return Some((search.route(index, further), estimate));
            }
            // Coming back through a side is never the quickest way.
            search.best.insert(mesh.reversed(side), DONE);
            search.follow_up(index, mesh.reversed(side), &mesh.beyond(side));
        }
        None
    }

    /// The guide knows nothing of one-way doors, or of what is shut.
    fn can_trust_guide(&self) -> bool {
        let knows_of_closure = self.costs.knowledge.is_some_and(|knowledge| !knowledge.findings.is_empty());
        !self.terrain.thresholds.has_one_way_door && !knows_of_closure
    }

    /// From a candidate into the triangle of which `own` is a side, to any goal in it and through its other sides.
    fn follow_up(&mut self, index: usize, own: Side, onward: &[Side]) {
        let shift = self.shift_beyond(index);
        let spot = match (self.goal, self.last_sides) {
            (Goal::Point(point), Some(sides)) => sides.contains(&own).then_some(point),
            _ => self.goal.nearest_in(self.mesh.corners(own), self.candidates[index].funnel.apex + shift),
        };
        if let Some(spot) = spot {
            self.finish(index, spot - shift);
        }
        if spot.is_none() || self.last_sides.is_none() {
            onward.iter().for_each(|side| self.cross(index, *side));
        }
    }

    /// With what is left to go from there.
    fn seam(&self, side: Side) -> Option<(&'a Seam, f32)> {
        let guide = self.guide.as_ref()?;
        let number = self.mesh.seam(side)?;
        Some((&self.terrain.walls.seams.all[number], guide.to_go[number]))
    }

    /// The point of its own sheet that seems best to make for from a point, and what is left to go from there.
    fn target(&mut self, from: Vec2) -> (Vec2, f32) {
        let stack = &self.terrain.plan.stack;
        let sheet = stack.sheet_of(from);
        let own = (sheet == stack.sheet_of(self.goal.bounds().center())).then(|| (self.goal.at_best(from), 0.0));
        let Some(Guide { to_go }) = &self.guide else { return own.unwrap_or((from, f32::INFINITY)) };
        let seams = &self.terrain.walls.seams;
        let by = |number: usize| (seams.all[number].nearest(from), to_go[number]);
        let length = |(at, beyond): (Vec2, f32)| from.distance(at) + beyond;
        let leading = self.leading.entry(sheet).or_insert_with(|| {
            let mut numbers: Vec<usize> = seams.around(from, f32::INFINITY).map(|(number, _)| number).collect();
            if numbers.len() > LEADING_SEAMS {
                numbers.select_nth_unstable_by(LEADING_SEAMS, |a, b| length(by(*a)).total_cmp(&length(by(*b))));
                numbers.truncate(LEADING_SEAMS);
            }
            numbers
        });
        let all = leading.iter().map(|number| by(*number)).chain(own);
        all.min_by(|a, b| length(*a).total_cmp(&length(*b))).unwrap_or((from, f32::INFINITY))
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
        for (at, _) in bounds.into_iter().filter(|(_, solid)| *solid == Solid::Obstacle) {
            self.obstacles_met = Some(self.obstacles_met.unwrap_or(Rect::EMPTY).union_point(at));
        }
        let best = self.best.get(&side).copied().unwrap_or(f32::INFINITY);
        let Some(squeeze) = self.costs.of_gap(bounds).filter(|_| best != DONE) else { return };
        let whole = bounds.map(|(at, _)| at);
        let middle = whole[0].midpoint(whole[1]);
        let ends = narrowed(whole, [self.costs.width / 2.0; 2]).map(|end| end - shift);
        let index = self.extend(parent, Some(side), ends);
        let (target, beyond) = self.target(middle);
        let funnel = self.candidates[index].funnel;
        // A long side is crossed on the way to the nearest part of an area, which need not be the part by its middle.
        let nearest_on_side = nearest_on_segment(funnel.apex, ends[0], ends[1]);
        let aims = [funnel.apex, nearest_on_side]
            .map(|from| if beyond == 0.0 { self.goal.at_best(from + shift) } else { target } - shift);
        let length =
            |(point, distance): &(Vec2, f32)| distance + point.distance(self.goal.at_best(*point + shift) - shift);
        let first = funnel.crossing(ends, aims[0]);
        let second = if aims[0] == aims[1] { first } else { funnel.crossing(ends, aims[1]) };
        let (point, distance) = if length(&second) < length(&first) { second } else { first };
        self.pay_for_turning_back(index, point, distance);
        let is_allowed = self.pay_for_passages(index, point, distance);
        let nearest_target = if beyond == 0.0 { self.goal.at_best(point + shift) } else { target };
        let (toll, left) = match seam {
            Some((seam, to_go)) => (seam.toll, to_go - seam.toll),
            None => (0.0, point.distance(nearest_target - shift) + beyond),
        };
        let candidate = &mut self.candidates[index];
        let queue = self.costs.of_gate(whole, distance, candidate.waited);
        candidate.waited += queue.seconds;
        candidate.penalty += squeeze + queue.felt + toll / self.costs.speed;
        let estimate = (distance + HASTE * left) / self.costs.speed + candidate.penalty;
        if estimate >= best || !is_allowed {
            self.candidates.pop();
            return;
        }
        self.queues.extend(Costs::worth_noting(middle, queue.seconds).filter(|_| best.is_infinite()));
        self.best.insert(side, estimate);
        self.open.push(Reverse((estimate.to_bits(), index)));
    }

    /// Once, when a candidate's way has become long enough to tell.
    fn pay_for_turning_back(&mut self, index: usize, point: Vec2, distance: f32) {
        let start = self.candidates[START].point;
        let candidate = &mut self.candidates[index];
        if distance > SETTING_OFF && !std::mem::replace(&mut candidate.has_set_off, true) {
            let early = candidate.funnel.apex.move_towards(point, (SETTING_OFF - candidate.funnel.length).max(0.0));
            candidate.penalty += self.costs.of_turning_back(early - start);
        }
    }

    /// Moves a candidate's point on from its parent's. Says whether the passages in between may be taken that way.
    fn pay_for_passages(&mut self, index: usize, point: Vec2, distance: f32) -> bool {
        let candidate = &mut self.candidates[index];
        let from = std::mem::replace(&mut candidate.point, point);
        let thresholds = &self.terrain.thresholds;
        let mut is_allowed = true;
        thresholds.each_declared_met(from + candidate.shift, point + candidate.shift, |meeting| {
            match thresholds.all[meeting.threshold].across {
                Across::OneWay => is_allowed &= meeting.is_forward,
                Across::Entrance(number) if meeting.is_forward && candidate.passage != Some(number) => {
                    let at = from.lerp(point, meeting.share);
                    let there = distance - at.distance(point);
                    let Delay { seconds, felt } =
                        self.costs.of_passage(number, &self.terrain.passages[number], there, candidate.waited);
                    // Whoever finds every way shut still weighs the rest of each.
                    candidate.waited += if seconds < NEVER { seconds } else { 0.0 };
                    candidate.penalty += felt;
                    candidate.passage = Some(number);
                    self.queues.extend(Costs::worth_noting(at + candidate.shift, seconds));
                }
                Across::Entrance(_) | Across::Neck => {}
            }
        });
        is_allowed
    }

    fn finish(&mut self, parent: usize, goal: Vec2) {
        let index = self.extend(parent, None, [goal; 2]);
        let funnel = self.candidates[index].funnel;
        let distance = funnel.length + funnel.apex.distance(goal);
        if self.pay_for_passages(index, goal, distance) {
            let seconds = distance / self.costs.speed + self.candidates[index].penalty;
            self.open.push(Reverse((seconds.to_bits(), index)));
        }
    }

    fn extend(&mut self, parent: usize, side: Option<Side>, ends: [Vec2; 2]) -> usize {
        let index = self.candidates.len();
        let shift = self.shift_beyond(parent);
        self.candidates.push(Candidate { side, parent, ends, shift, ..self.candidates[parent] });
        let mut funnel = self.candidates[parent].funnel;
        let mut due = SmallVec::<[usize; 16]>::new();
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
}
