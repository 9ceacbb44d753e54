//! What a gate costs one walker, in seconds.

use bevy::math::{IVec2, Vec2};
use bevy::platform::collections::HashSet;

use super::queues::{NOTICEABLE_WAIT, Openings};
use super::route::{Route, Weighed, gate_key};
use crate::scene::Build;
use crate::sim::place::{Solid, WIDEST_GAP, fits};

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
/// The queue that one is already bound for feels this share of its length, less so many seconds. So no one dithers.
const OWN_QUEUE_SHARE: f32 = 0.8;
const OWN_QUEUE_SECONDS: f32 = 2.0;
/// Seconds, for taking an opening that one's party does not.
const PARTING: f32 = 5.0;

#[derive(Default)]
pub struct Costs<'a> {
    pub width: f32,
    pub is_wheeled: bool,
    pub speed: f32,
    pub openings: Option<&'a Openings>,
    /// How much a second of waiting counts against one of walking.
    pub wait_weight: f32,
    /// The gates of the route that it is on or, if it follows a companion, of that one's.
    pub chosen: HashSet<IVec2>,
    pub is_following: bool,
    /// The tightest gap of that route.
    pub tightest: f32,
}

impl Costs<'_> {
    pub fn build(&self) -> Build {
        Build { width: self.width, is_wheeled: self.is_wheeled }
    }

    pub fn preferring(mut self, route: &Route) -> Self {
        if self.openings.is_some() || self.is_following {
            self.chosen = route.corridor().iter().map(|gate| gate.key).collect();
            let widths = route.corridor().iter().map(|gate| gate.bounds[0].at.distance(gate.bounds[1].at));
            self.tightest = widths.fold(self.width + TIGHT_GAP, f32::min);
        }
        self
    }

    /// Nothing, if walls leave too little room.
    pub fn of_gap(&self, [(left, left_solid), (right, right_solid)]: [(Vec2, Solid); 2]) -> Option<f32> {
        let gap = left.distance(right);
        let count = |solid| u8::from(left_solid == solid) + u8::from(right_solid == solid);
        match count(Solid::Person) {
            0 if fits(gap, self.width) => Some(if gap < self.tightest - 0.02 { TIGHT_SECONDS } else { 0.0 }),
            0 => (count(Solid::Obstacle) > 0).then_some(BARRED),
            // Someone who stands in a slit does not make a way of it.
            1 if gap < self.width / 2.0 => Some(BARRED),
            people => Some(SQUEEZE * (1.0 - (gap - self.width) / (ELBOW_ROOM * f32::from(people))).max(0.0)),
        }
    }

    /// The wait, and what it feels like, for someone so far off who has already lost so long.
    pub fn of_queue(&self, ends: [Vec2; 2], distance: f32, waited: f32) -> (f32, f32) {
        if self.openings.is_none() && !self.is_following || ends[0].distance(ends[1]) > WIDEST_GAP {
            return (0.0, 0.0);
        }
        let wait = self.openings.map_or(0.0, |openings| openings.wait(gate_key(ends), ends, distance, waited));
        let felt = match (self.chosen.contains(&gate_key(ends)), self.is_following) {
            (true, true) => 0.0,
            (false, true) => wait + PARTING / (1.0 + ends[0].distance_squared(ends[1])),
            (true, false) => (OWN_QUEUE_SHARE * wait - OWN_QUEUE_SECONDS).max(0.0) * self.wait_weight,
            (false, false) => wait * self.wait_weight,
        };
        (wait, felt)
    }

    pub fn worth_noting([left, right]: [Vec2; 2], wait: f32) -> Option<Weighed> {
        (wait > NOTICEABLE_WAIT).then(|| Weighed { at: left.midpoint(right), seconds: wait, is_queue: true })
    }
}
