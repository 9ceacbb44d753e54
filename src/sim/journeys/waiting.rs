//! Who has to wait, and where. Like the route, this is the simulator's business, and the same for every mind.

use bevy::prelude::*;

use super::climbing;
use super::itinerary::Itinerary;
use crate::sim::bodies::{Body, Cause, Crowd, Progress, Wait, Walker, Wish};
use crate::sim::clock::Clock;
use crate::sim::place::{Site, Terrain};
use crate::sim::routes::Route;

/// Someone who has been nudged no further than this from their place stays where they are, in metres.
const SLACK: f32 = 0.12;
const SHUFFLE_SPEED: f32 = 0.7;
/// With a parked obstacle across every way, a walker comes this near to it in metres, or is held up for so many steps.
const BEFORE_BARRIER: f32 = 1.5;
const BARRIER_STEPS: u64 = 30;
/// Whoever is bound across a red light within the first distance waits on coming within the second of one who waits.
const KERB_RANGE: f32 = 6.0;
const BEHIND_WAITER: f32 = 1.1;
/// A wish for less than this lifts no foot, in m/s.
const LEAST_SHUFFLE: f32 = 0.1;

/// On a walker whose mind goes on steering while it waits.
#[derive(Component, Debug, Default)]
pub struct SteersWhileWaiting;

impl Wait {
    /// The velocity of someone who minds nothing but their place.
    pub fn way_back(&self, here: Vec2) -> Vec2 {
        let (toward, distance) = (self.spot - here).normalize_and_length();
        if distance > SLACK { toward * (1.5 * distance).min(SHUFFLE_SPEED) } else { Vec2::ZERO }
    }
}

/// Every half metre of the route, as far as a red light counts.
fn way_ahead(here: Vec2, route: &Route) -> impl Iterator<Item = Vec2> {
    let mut at = here;
    let mut points = route.points().peekable();
    let stride = move || {
        while points.next_if(|point| point.distance(at) < 0.5).is_some() {}
        at = at.move_towards(*points.peek()?, 0.5);
        Some(at)
    };
    std::iter::from_fn(stride).take(2 * KERB_RANGE as usize + 2)
}

pub fn decide(
    clock: Res<Clock>,
    site: Res<Site>,
    crowd: Res<Crowd>,
    terrain: Res<Terrain>,
    mut walkers: Query<(&mut Walker, &Body, &Route, &Progress, Option<&Itinerary>)>,
) {
    let red: Vec<_> = site.signals.iter().filter(|signal| signal.is_red(clock.seconds())).collect();
    walkers.iter_mut().for_each(|(mut walker, body, route, progress, itinerary)| {
        let here = body.position;
        let standing = itinerary.and_then(|itinerary| itinerary.standing);
        let was = |cause: Cause| walker.waiting.filter(|wait| wait.cause == cause);
        let stay = |cause: Cause| was(cause).or(Some(Wait { cause, spot: here + body.velocity * 0.2 }));
        let ahead = [route.direction * 0.3 + body.velocity * 0.45, route.direction * 0.3, body.velocity * 0.35];
        let is_at_kerb = red
            .iter()
            .any(|signal| !signal.zone.contains(here) && ahead.iter().any(|step| signal.zone.contains(here + *step)));
        let mut near = red.iter().filter(|signal| signal.zone.bounds.inflate(KERB_RANGE).contains(here));
        let is_still_red = was(Cause::RedLight).is_some() && near.clone().next().is_some();
        let mut is_behind_others = false;
        if near.any(|signal| !signal.zone.contains(here) && way_ahead(here, route).any(|at| signal.zone.contains(at))) {
            crowd.each_within(here, BEHIND_WAITER, |_, other| {
                let offset = other.position - here;
                is_behind_others |= other.is_waiting && offset.dot(route.direction) > 0.75 * offset.length();
            });
        }
        let is_at_barrier = route.barrier.is_some_and(|beyond| {
            route.remaining - beyond < BEFORE_BARRIER
                || progress.stalled_steps > BARRIER_STEPS
                || was(Cause::NoRoute).is_some()
        });
        walker.waiting = match standing {
            _ if clock.step < walker.sets_off_step => stay(Cause::Reacting),
            _ if route.is_blocked => stay(Cause::NoRoute),
            Some(spot) => Some(Wait { cause: Cause::AtStop, spot }),
            None if is_at_barrier => stay(Cause::NoRoute),
            None if is_at_kerb || is_still_red || is_behind_others => stay(Cause::RedLight),
            None => climbing::ride(&terrain, &walker, body),
        };
    });
}

pub fn hold(
    clock: Res<Clock>,
    site: Res<Site>,
    mut walkers: Query<(&Walker, &Body, &mut Wish, Has<SteersWhileWaiting>)>,
) {
    for (walker, body, mut wish, steers) in &mut walkers {
        let Some(wait) = walker.waiting else { continue };
        let is_red = |point: Vec2| {
            site.signals.iter().any(|signal| signal.is_red(clock.seconds()) && signal.zone.contains(point))
        };
        if !steers || is_red(body.position + 0.4 * wish.0 + 0.2 * body.velocity) {
            wish.0 = wait.way_back(body.position);
        } else if wish.0.length() < LEAST_SHUFFLE {
            wish.0 = Vec2::ZERO;
        }
    }
}
