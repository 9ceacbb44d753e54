//! A vehicle with manners looks along its course, and brakes for the first thing that it must stop for.

use bevy::math::Vec2;

use super::course::Course;
use crate::scene::fixtures::Signal;
use crate::scene::{Manners, Motion};
use crate::sim::bodies::{Crowd, ObstacleBody};
use crate::sim::clock::STEP;

/// In m/s².
const ACCELERATION: f32 = 2.0;
const BRAKING: f32 = 3.0;
const HARDEST_BRAKING: f32 = 7.0;
/// It stops this far short, and looks at places this far apart, in metres.
const SHORT: f32 = 1.0;
const SAMPLE: f32 = 0.25;
/// Someone this near to its outline is in its way.
const BESIDE: f32 = 0.3;
/// People are taken to walk on for so many seconds at most.
const FORESIGHT: f32 = 2.0;
/// Its own light is red for so many seconds before the walkers' green, and after it.
const AMBER: f64 = 3.0;
const CLEARING: f64 = 4.0;

/// Below this share of its speed it has stopped.
const CREEPING: f32 = 0.05;

pub struct Pace {
    /// Of a step, by which its clock moves on.
    pub share: f32,
    pub waits_for_people: bool,
}

pub struct Traffic<'a> {
    pub seconds: f64,
    pub signals: &'a [Signal],
    pub crowd: &'a Crowd,
}

impl Traffic<'_> {
    /// `aside` is how far it has pulled over from its course.
    pub fn pace(&self, body: &ObstacleBody, manners: Manners, course: Course, aside: Vec2, motion: &Motion) -> Pace {
        let planned = course.after(motion, STEP.into()).position.distance(course.position) / STEP;
        // A path that starts again is no drive.
        if manners == Manners::default() || !(1e-3..100.0).contains(&planned) {
            return Pace { share: 1.0, waits_for_people: false };
        }
        let speed = body.velocity.length();
        let interval = (SAMPLE / planned).min(1.0);
        let samples = (planned * planned / (2.0 * BRAKING) + 2.0 * SHORT) / SAMPLE;
        let mut later = course;
        let mut ahead = *body;
        let mut free = 0.0;
        let mut waits_for_people = false;
        let is_stopped = (0..=samples as u32).any(|_| {
            later = later.after(motion, interval.into());
            let (direction, length) = (later.position + aside - ahead.position).normalize_and_length();
            if length > 10.0 * SAMPLE {
                return false;
            }
            ahead.position = later.position + aside;
            ahead.heading = later.heading.unwrap_or(if length > 1e-4 { direction } else { ahead.heading });
            let can_stop = speed * speed < 2.0 * HARDEST_BRAKING * (free + SAMPLE);
            let must_wait =
                manners.obeys_signals && can_stop && self.meets_red(body, &ahead) || self.meets_vehicle(body, &ahead);
            waits_for_people = !must_wait
                && manners.gives_way
                && self.meets_someone(body, &ahead, (free / speed.max(1.0)).min(FORESIGHT));
            let must_stop = must_wait || waits_for_people;
            free += if must_stop { 0.0 } else { length };
            must_stop
        });
        let safe = if is_stopped { (2.0 * BRAKING * (free - SHORT).max(0.0)).sqrt() } else { planned };
        let share = (safe.clamp(speed - HARDEST_BRAKING * STEP, speed + ACCELERATION * STEP) / planned).clamp(0.0, 1.0);
        Pace { share, waits_for_people: waits_for_people && share < CREEPING }
    }

    /// One that is on a crossing already drives on.
    fn meets_red(&self, body: &ObstacleBody, ahead: &ObstacleBody) -> bool {
        let is_on = |signal: &Signal, body: &ObstacleBody| {
            let half = body.kind.footprint.size() / 2.0;
            let mut front = [-half.y, 0.0, half.y].into_iter().map(|aside| Vec2::new(half.x, aside));
            front.any(|point| signal.zone.contains(body.position + body.heading.rotate(point)))
        };
        let is_red = |signal: &Signal| {
            // Both margins together leave a short cycle half of its time.
            let scale = (f64::from(signal.red) / 2.0 / (AMBER + CLEARING)).min(1.0);
            [-CLEARING, -CLEARING / 2.0, 0.0, AMBER / 2.0, AMBER]
                .iter()
                .any(|shift| !signal.is_red(self.seconds + shift * scale))
        };
        self.signals.iter().any(|signal| is_on(signal, ahead) && !is_on(signal, body) && is_red(signal))
    }

    /// For walkers, who are trusted not to step there.
    fn is_red_at(&self, place: Vec2) -> bool {
        self.signals.iter().any(|signal| signal.is_red(self.seconds) && signal.zone.contains(place))
    }

    fn meets_someone(&self, body: &ObstacleBody, ahead: &ObstacleBody, seconds: f32) -> bool {
        let mut meets = false;
        self.crowd.each_within(ahead.position, ahead.kind.footprint.reach() + 1.0 + 2.0 * seconds, |_, person| {
            meets |= [0.0, seconds]
                .into_iter()
                .map(|seconds| person.position + person.velocity * seconds)
                .filter(|place| !self.is_red_at(*place) || self.is_red_at(person.position))
                .any(|place| ahead.gap_to(place).0 < (person.radius + BESIDE).min(body.gap_to(place).0 - 0.05));
        });
        meets
    }

    /// Only one that it follows, so that two never wait for each other.
    fn meets_vehicle(&self, body: &ObstacleBody, ahead: &ObstacleBody) -> bool {
        let front = ahead.position + ahead.heading * ahead.kind.footprint.size().x / 2.0;
        self.crowd.solids_near(front, ahead.kind.footprint.size().y).any(|(_, other)| {
            let is_followed = other.heading.dot(body.heading) > 0.5
                && (other.position - body.position).dot(body.heading + other.heading) > 0.0;
            is_followed && other.gap_to(front).0 < ahead.kind.footprint.size().y / 2.0
        })
    }
}
