//! Finds walkers who do what no person would, so that a run can say when not to trust it.

use bevy::prelude::*;
use serde::Serialize;

use super::itinerary::Itinerary;
use crate::sim::bodies::{Body, Cause, Crowd, Progress, Walker, is_in_sight};
use crate::sim::clock::{Clock, STEPS_PER_SECOND};
use crate::sim::passages::Passing;
use crate::sim::place::{NEVER, Terrain};
use crate::sim::routes::{Openings, Route};

const WATCH_STEPS: u64 = 5;
/// Someone is stuck who comes no nearer to their goal for so long, with nothing to wait for.
pub const STUCK_STEPS: u64 = 60 * STEPS_PER_SECOND;
/// A wait for one's turn explains so many seconds.
const LONGEST_TURN: f32 = 180.0;
/// A lap is a return to this near to a place that had been left by this far, in metres. So many are an oddity.
const RETURN: f32 = 0.5;
const LEFT: f32 = 2.0;
const LAPS: u8 = 2;
/// A trail is kept to within this many metres, in so many points at most.
const TRAIL_TOLERANCE: f32 = 0.15;
const LONGEST_TRAIL: usize = 96;
/// So many people within a metre are over 8 a square metre. Someone is crushed who is among them for so long in all.
const CRUSH: u32 = 26;
const CRUSH_STEPS: u64 = 3 * STEPS_PER_SECOND;
/// Someone is passed over who stays within so many metres for so long, while so many others come this near and go on.
const STAYING: f32 = 0.5;
const STAYING_STEPS: u64 = 30 * STEPS_PER_SECOND;
const PASSERS: usize = 20;
const PASSING_RANGE: f32 = 1.5;
/// No one is stuck who is so many seconds from the head of a queue that moves.
const LONG_QUEUE: f32 = 15.0;
/// So many oddities are kept with their places. All are counted.
const MOST_LISTED: usize = 1000;

/// What a walker did that no person would.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Oddity {
    /// It came no nearer to its goal for a minute, with nothing to wait for.
    Stuck,
    /// It stood for 30 s while 20 who came later passed it.
    PassedOver,
    /// It twice came back to where it had been, each time from over 2 m away.
    Laps,
    /// It was for 3 s among 8 or more people a square metre.
    Crushed,
}

impl Oddity {
    pub(crate) const ALL: [Self; 4] = [Self::Stuck, Self::PassedOver, Self::Laps, Self::Crushed];
}

#[derive(Debug, Clone, Copy)]
pub struct Sighting {
    pub oddity: Oddity,
    pub id: u64,
    pub step: u64,
    pub at: Vec2,
}

/// Each walker is noted once for each oddity.
#[derive(Resource, Default)]
pub struct Oddities {
    pub first: Vec<Sighting>,
    pub counts: [usize; Oddity::ALL.len()],
    /// When someone was last seen to be stuck.
    pub stuck_step: Option<u64>,
}

/// Of one walker, since its last stop.
#[derive(Component, Default)]
pub struct Conduct {
    /// The corners of its way since its last lap, seen from above and with their heights. The last is where it is.
    trail: Vec<Vec3>,
    /// How far the way since the last corner has strayed from straight.
    strayed: f32,
    laps: u8,
    stops_left: usize,
    idle_steps: u64,

    crushed_steps: u64,
    stay: Stay,
    shown: [bool; Oddity::ALL.len()],
}

#[derive(Default)]
struct Stay {
    at: Vec2,
    steps: u64,
    /// Who has been near, of whom so many were from the start.
    met: Vec<Entity>,
    earlier: usize,
}

fn nearest_on(point: Vec3, from: Vec3, to: Vec3) -> Vec3 {
    from.lerp(to, ((point - from).dot(to - from) / from.distance_squared(to).max(1e-9)).clamp(0.0, 1.0))
}

impl Conduct {
    fn walk_to(&mut self, here: Vec3) {
        let has_returned = (1..self.trail.len()).any(|end| {
            let place = nearest_on(here, self.trail[end - 1], self.trail[end]);
            place.distance(here) < RETURN && self.trail[end..].iter().any(|later| later.distance(place) > LEFT)
        });
        if has_returned {
            self.laps = self.laps.saturating_add(1);
            self.trail.clear();
        }
        if let [.., corner, last] = self.trail[..] {
            self.strayed += nearest_on(last, corner, here).distance(last);
            if self.strayed < TRAIL_TOLERANCE || corner.distance(last) < RETURN {
                self.trail.pop();
            } else {
                self.strayed = 0.0;
            }
        }
        if self.trail.len() == LONGEST_TRAIL {
            self.trail.remove(0);
        }
        self.trail.push(here);
    }
}

impl Stay {
    /// Says whether the walker has been passed over.
    fn go_on(&mut self, crowd: &Crowd, here: Vec2, is_excused: bool) -> bool {
        if is_excused || self.at.distance(here) > STAYING {
            self.at = here;
            self.steps = 0;
            self.met = Vec::new();
            return false;
        }
        self.steps += WATCH_STEPS;
        let mut near = Vec::new();
        crowd.each_within(here, PASSING_RANGE, |_, other| near.push(other.entity));
        let newcomers: Vec<Entity> = near.iter().copied().filter(|other| !self.met.contains(other)).collect();
        self.met.extend(newcomers);
        self.earlier = if self.steps == WATCH_STEPS { self.met.len() } else { self.earlier };
        let has_passed = |other: &&Entity| !near.contains(other);
        let is_passed_over =
            self.steps >= STAYING_STEPS && self.met[self.earlier..].iter().filter(has_passed).count() >= PASSERS;
        if self.steps >= STAYING_STEPS {
            self.steps = 0;
            self.met.clear();
        }
        is_passed_over
    }
}

/// Whether its journey, or a passage that will admit it in time, explains its standing.
fn is_excused(walker: &Walker, passing: &Passing, terrain: &Terrain, seconds: f64) -> bool {
    let will_admit = |number: usize| terrain.passages[number].expected_wait(seconds, 0.0, true) < NEVER;
    walker.waiting.is_some_and(|wait| matches!(wait.cause, Cause::Reacting | Cause::AtStop | Cause::Riding))
        || walker.waiting.is_some() && passing.turn.refused_at.is_some() && passing.turn.waited_seconds < LONGEST_TURN
        || walker.waiting.is_some() && passing.hold.and_then(|hold| hold.passage).is_some_and(will_admit)
}

pub fn watch(
    clock: Res<Clock>,
    terrain: Res<Terrain>,
    crowd: Res<Crowd>,
    openings: Res<Openings>,
    mut oddities: ResMut<Oddities>,
    mut walkers: Query<(&Walker, &Body, &Route, &Progress, &Passing, Option<&Itinerary>, &mut Conduct)>,
) {
    if !clock.step.is_multiple_of(WATCH_STEPS) {
        return;
    }
    for (walker, body, route, progress, passing, itinerary, conduct) in &mut walkers {
        let conduct = conduct.into_inner();
        let stops_left = itinerary.map_or(0, Itinerary::stops_left);
        let is_excused = is_excused(walker, passing, &terrain, clock.seconds());
        // A journey by way of stops can rightly come back.
        let is_at_stop = walker.waiting.is_some_and(|wait| wait.cause == Cause::AtStop);
        if std::mem::replace(&mut conduct.stops_left, stops_left) != stops_left || is_at_stop {
            conduct.trail.clear();
            conduct.laps = 0;
        }
        // So can someone who backs out for others.
        if passing.is_making_way() {
            conduct.trail.clear();
        }
        conduct.walk_to(terrain.plan.stack.overhead(body.position).0.extend(body.heights[1]));

        let has_advanced = progress.advanced_step + WATCH_STEPS > clock.step;
        conduct.idle_steps = if has_advanced || is_excused { 0 } else { conduct.idle_steps + WATCH_STEPS };
        if conduct.idle_steps >= STUCK_STEPS && openings.is_long_but_moving(route, &terrain, LONG_QUEUE) {
            conduct.idle_steps = 0;
        }
        let is_stuck = conduct.idle_steps >= STUCK_STEPS;
        oddities.stuck_step = if is_stuck { Some(clock.step) } else { oddities.stuck_step };

        // No one is in a crush who walks at half their speed.
        let mut neighbours = 0;
        if body.velocity.length() < walker.preferred_speed / 2.0 || body.guarded {
            crowd.each_within(body.position, 1.0, |_, other| {
                neighbours += u32::from(!other.is_echo() || is_in_sight(&terrain, body, other))
            });
        }
        conduct.crushed_steps += WATCH_STEPS * u64::from(neighbours >= CRUSH);

        let is_held = passing.hold.is_some() && walker.waiting.is_some();
        let is_passed_over =
            conduct.stay.go_on(&crowd, body.position, is_excused || is_held || has_advanced && conduct.stay.steps == 0);
        let shows = [is_stuck, is_passed_over, conduct.laps >= LAPS, conduct.crushed_steps >= CRUSH_STEPS];
        for oddity in Oddity::ALL.into_iter().filter(|oddity| shows[*oddity as usize]) {
            if !std::mem::replace(&mut conduct.shown[oddity as usize], true) {
                oddities.counts[oddity as usize] += 1;
                let is_listed = oddities.counts[oddity as usize] <= MOST_LISTED;
                oddities.first.extend(is_listed.then_some(Sighting {
                    oddity,
                    id: walker.id,
                    step: clock.step,
                    at: body.position,
                }));
            }
        }
    }
}
