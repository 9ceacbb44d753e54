//! Each person's journey: from where to where, how far, and how long in queues.

use bevy::math::Vec2;

use super::by_walker::ByWalker;
use crate::scene::fixtures::Fixtures;
use crate::sim::WalkerReading;
use crate::sim::bodies::{Cause, USER_ID};
use crate::sim::clock::{STEP, STEPS_PER_SECOND};

/// Someone queues who is below this share of their own speed, for longer than so many steps.
const QUEUEING_SHARE: f32 = 0.5;
const SHORTEST_QUEUEING_STEPS: u32 = 10;
/// No stair rises more than this for each metre ahead, so the rest is a lift's doing.
const STEEPEST: f32 = 2.5;

#[derive(Clone)]
pub struct Journey {
    pub id: u64,
    pub population: usize,
    pub flow: Option<usize>,
    pub start: Vec2,
    /// Where it was last seen.
    pub end: Vec2,
    pub due_seconds: f32,
    pub set_off_seconds: f64,
    pub arrived_seconds: Option<f64>,
    /// By its number among the exits and the refuges.
    pub exit: Option<usize>,
    pub metres: f32,
    /// Waiting for room to enter counts too.
    queue_steps: u32,
    /// In timed zones.
    zone_steps: u32,
    /// Of its present spell.
    slow_steps: u32,
}

fn is_held_up(reading: &WalkerReading) -> bool {
    match reading.walker.waiting.map(|wait| wait.cause) {
        Some(Cause::Reacting | Cause::Riding | Cause::NoRoute) => false,
        Some(Cause::AtStop) => reading.queue().is_some(),
        _ => reading.body.velocity.length_squared() < (QUEUEING_SHARE * reading.walker.preferred_speed).powi(2),
    }
}

fn seconds(steps: impl Into<u64>) -> f64 {
    steps.into() as f64 / STEPS_PER_SECOND as f64
}

impl Journey {
    fn new(WalkerReading { walker, body, .. }: &WalkerReading) -> Self {
        Self {
            id: walker.id,
            population: walker.population,
            flow: walker.source.map(usize::from),
            start: body.position,
            end: body.position,
            due_seconds: walker.due_seconds,
            set_off_seconds: seconds(walker.sets_off_step),
            arrived_seconds: None,
            exit: None,
            metres: 0.0,
            queue_steps: (walker.entered_step as f32 - walker.due_seconds / STEP).max(0.0) as u32,
            zone_steps: 0,
            slow_steps: 0,
        }
    }

    pub fn queue_seconds(&self) -> f64 {
        seconds(self.queue_steps)
    }

    pub fn zone_seconds(&self) -> f64 {
        seconds(self.zone_steps)
    }

    pub fn is_queueing(&self) -> bool {
        self.slow_steps >= SHORTEST_QUEUEING_STEPS
    }

    pub fn travel_seconds(&self) -> Option<f64> {
        Some(self.arrived_seconds? - f64::from(self.due_seconds))
    }

    fn advance(&mut self, reading: &WalkerReading, fixtures: &Fixtures, now: f64) {
        let body = reading.body;
        let ahead = body.position.distance(body.previous);
        let rise = (body.heights[1] - body.heights[0]).abs().min(STEEPEST * ahead);
        self.metres += Vec2::new(ahead, rise).length();
        self.end = body.position;
        self.slow_steps = if is_held_up(reading) { self.slow_steps + 1 } else { 0 };
        if self.is_queueing() {
            self.queue_steps += if self.slow_steps == SHORTEST_QUEUEING_STEPS { self.slow_steps } else { 1 };
        }
        self.zone_steps +=
            u32::from(fixtures.zones.iter().any(|timed| timed.is_active(now) && timed.zone.contains(self.end)));
        if reading.walker.arrived {
            self.arrived_seconds = Some(now);
            self.exit = reading.exit();
        }
    }
}

#[derive(Default)]
pub struct Journeys {
    /// In order of arrival.
    pub finished: Vec<Journey>,
    under_way: ByWalker<Journey>,
}

impl Journeys {
    /// Gives the journey as it now stands. The user's own figure has none.
    pub fn observe(&mut self, reading: &WalkerReading, fixtures: &Fixtures, now: f64) -> Option<&Journey> {
        if reading.walker.id == USER_ID {
            return None;
        }
        if reading.walker.arrived {
            let mut journey = self.under_way.remove(reading).unwrap_or_else(|| Journey::new(reading));
            journey.advance(reading, fixtures, now);
            return Some(self.finished.push_mut(journey));
        }
        let journey = self.under_way.entry(reading, || Journey::new(reading));
        journey.advance(reading, fixtures, now);
        Some(journey)
    }

    pub fn unfinished(&self) -> impl Iterator<Item = &Journey> {
        self.under_way.values()
    }

    pub fn all(&self) -> impl Iterator<Item = &Journey> {
        self.finished.iter().chain(self.unfinished())
    }
}
