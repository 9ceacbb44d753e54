//! What a gate or a passage costs one walker, in seconds.

use bevy::math::Vec2;
use bevy::platform::collections::HashSet;

use super::queues::{Bottleneck, NOTICEABLE_WAIT, Openings, direction};
use super::route::{Route, Weighed, gate_key};
use crate::scene::{Build, Mobility};
use crate::sim::place::{NEVER, Passage, PassageKind, Solid, Terrain, WIDEST_GAP, lets_through};

/// The cost of going through a parked obstacle. No one does: they walk up to it, and wait.
pub const BARRED: f32 = 10_000.0;
/// Standing people are passed at ease with this much to spare on each one's side, in metres.
const ELBOW_ROOM: f32 = 0.3;
/// Seconds, for asking one's way between people who leave nothing to spare.
const SQUEEZE: f32 = 6.0;
/// A gap with less than this to spare, in metres, is not taken for a way round a queue, unless the queue is for one as
/// tight. It then feels like so many seconds.
const TIGHT_GAP: f32 = 0.3;
const TIGHT_SECONDS: f32 = 60.0;
/// The wait that one is already bound for feels this share of its length, less so many seconds. So no one dithers.
/// The share is taken again for each time that the walker has changed its mind.
const OWN_QUEUE_SHARE: f32 = 0.8;
const OWN_QUEUE_SECONDS: f32 = 2.0;
/// Seconds, for taking an opening that one's party does not.
const PARTING: f32 = 5.0;
/// Seconds, for entering a zone that is shunned. Any way round is better, and to stay shut in is worse.
pub const SHUNNED: f32 = 1000.0;
/// Seconds, for trying a passage that was shut when the walker last knew of it.
const DOUBT: f32 = 30.0;

/// Seconds, for a way that begins by turning back: that is, below this cosine with the way that the walker goes.
const TURNING_BACK: f32 = 4.0;
const BACKWARD: f32 = -0.3;

pub fn turns_back(way: Vec2, earlier_way: Vec2) -> bool {
    way.dot(earlier_way) < BACKWARD
}

/// A walker has found a passage shut.
#[derive(Debug, Clone, Copy)]
pub struct Finding {
    pub passage: usize,
    /// When it was last seen so.
    pub step: u64,
}

/// What one walker knows of the passages, besides the plan and the timetables.
#[derive(Clone, Copy)]
pub struct Knowledge<'a> {
    pub seconds: f64,
    pub findings: &'a [Finding],
}

/// A wait, and what it feels like.
#[derive(Clone, Copy, Default)]
pub struct Delay {
    pub seconds: f32,
    pub felt: f32,
}

#[derive(Default)]
pub struct Costs<'a> {
    pub width: f32,
    pub mobility: Mobility,
    pub speed: f32,
    pub openings: Option<&'a Openings>,
    /// With none, every passage is taken to be open.
    pub knowledge: Option<Knowledge<'a>>,
    /// How much a second of queueing counts against one of walking.
    pub wait_weight: f32,
    /// The gates and passages of the route that it is on or, if it follows a companion, of that one's.
    pub chosen: HashSet<Bottleneck>,
    pub changes_of_mind: u8,
    /// The way that it is going, if it is free to go on so.
    pub onward: Vec2,
    pub is_following: bool,
    /// The tightest gap of that route.
    pub tightest: f32,
}

impl Costs<'_> {
    pub fn build(&self) -> Build {
        Build { width: self.width, mobility: self.mobility }
    }

    /// `room` is the width of the place where the walker stands.
    pub fn preferring(mut self, route: &Route, terrain: &Terrain, room: f32) -> Self {
        self.chosen.extend(route.passages_ahead(terrain).map(|(number, _)| Bottleneck::Passage(number)));
        self.changes_of_mind = route.changes_of_mind;
        if self.openings.is_some() || self.is_following {
            self.chosen.extend(route.corridor().iter().map(|gate| Bottleneck::Gate(gate.key)));
            let widths = route.corridor().iter().map(|gate| gate.width());
            self.tightest = widths.fold(room.min(self.width + TIGHT_GAP), f32::min);
        }
        self
    }

    /// Nothing, if walls leave too little room.
    pub fn of_gap(&self, ends: [(Vec2, Solid); 2]) -> Option<f32> {
        let [(left, left_solid), (right, right_solid)] = ends;
        let gap = left.distance(right);
        let count = |solid| u8::from(left_solid == solid) + u8::from(right_solid == solid);
        match count(Solid::Person) {
            0 if !lets_through(ends, self.width) => (count(Solid::Obstacle) > 0).then_some(BARRED),
            0 => Some(if gap < self.tightest - 0.02 && count(Solid::DoorPost) == 0 { TIGHT_SECONDS } else { 0.0 }),
            // Someone who stands in a slit does not make a way of it.
            1 if gap < self.width / 2.0 => Some(BARRED),
            people => Some(SQUEEZE * (1.0 - (gap - self.width) / (ELBOW_ROOM * f32::from(people))).max(0.0)),
        }
    }

    /// For someone so far off, who has already lost so long.
    pub fn of_gate(&self, ends: [Vec2; 2], distance: f32, waited: f32) -> Delay {
        if self.openings.is_none() && !self.is_following || ends[0].distance(ends[1]) > WIDEST_GAP {
            return Delay::default();
        }
        let gate = Bottleneck::Gate(gate_key(ends));
        let seconds = self.openings.map_or(0.0, |openings| openings.wait(gate, direction(ends), distance, waited));
        let parting = PARTING / (1.0 + ends[0].distance_squared(ends[1]));
        Delay { seconds, felt: self.felt(gate, seconds, parting) }
    }

    /// Until it opens, the queue for it, and its service.
    pub fn of_passage(&self, number: usize, passage: &Passage, distance: f32, waited: f32) -> Delay {
        let Some(Knowledge { seconds: now, findings }) = self.knowledge else { return Delay::default() };
        let at = Bottleneck::Passage(number);
        let was_shut = findings.iter().any(|finding| finding.passage == number);
        if let PassageKind::Shunned(_) = passage.kind {
            return Delay { seconds: 0.0, felt: if was_shut && passage.is_shunned { SHUNNED } else { 0.0 } };
        }
        let shut = passage.expected_wait(now, distance / self.speed + waited, was_shut);
        let doubt = if was_shut && !passage.is_shut { DOUBT } else { 0.0 };
        let queue = self.openings.map_or(0.0, |openings| openings.wait(at, 0, distance, waited + shut));
        let service = passage.rules.service.usual_seconds();
        let felt_shut = if shut < NEVER && self.chosen.contains(&at) { self.reluctantly(shut) } else { shut };
        Delay { seconds: shut + queue + service, felt: felt_shut + doubt + service + self.felt(at, queue, 0.0) }
    }

    /// Of a way that has led this far from the start.
    pub fn of_turning_back(&self, offset: Vec2) -> f32 {
        if turns_back(offset.normalize_or_zero(), self.onward) {
            TURNING_BACK * (1.0 + f32::from(self.changes_of_mind))
        } else {
            0.0
        }
    }

    fn felt(&self, at: Bottleneck, wait: f32, parting: f32) -> f32 {
        match (self.chosen.contains(&at), self.is_following) {
            (true, true) => 0.0,
            (false, true) => wait + parting,
            (true, false) => self.reluctantly(wait) * self.wait_weight,
            (false, false) => wait * self.wait_weight,
        }
    }

    fn reluctantly(&self, wait: f32) -> f32 {
        (OWN_QUEUE_SHARE.powi(1 + i32::from(self.changes_of_mind)) * wait - OWN_QUEUE_SECONDS).max(0.0)
    }

    pub fn worth_noting(at: Vec2, wait: f32) -> Option<Weighed> {
        (wait > NOTICEABLE_WAIT).then_some(Weighed { at, seconds: wait, is_queue: true })
    }
}
