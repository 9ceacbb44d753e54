//! Who has to wait, and where. Like the route, this is the simulator's business, and the same for every mind.

use bevy::prelude::*;

use super::climbing;
use super::itinerary::Itinerary;
use crate::sim::bodies::{Body, Cause, Crowd, Progress, Wait, Walker, Wish, is_in_sight};
use crate::sim::clock::Clock;
use crate::sim::passages::{Hold, Passing};
use crate::sim::place::{Across, CORE_RADIUS, PassageKind, Terrain};
use crate::sim::routes::Route;

/// Someone who has been nudged no further than this from their place stays where they are, in metres.
const SLACK: f32 = 0.12;
/// They go back at this many m/s for each metre, up to this speed.
const RETURN_RATE: f32 = 1.5;
const SHUFFLE_SPEED: f32 = 0.7;
/// With a parked obstacle across every way, a walker comes this near to it in metres, or is held up for so many steps.
const BEFORE_BARRIER: f32 = 1.5;
const BARRIER_STEPS: u64 = 30;
/// Whoever is held waits on coming this near behind one who waits, in metres, and so far in line, as a cosine.
const BEHIND_WAITER: f32 = 0.8;
const IN_LINE: f32 = 0.7;
/// With this much between their cores, it walks on past, in metres.
const BESIDE_WAITER: f32 = 0.2;
/// They move up once this much more is free, in metres.
const MOVING_UP: f32 = 0.35;
/// A body comes to rest about where it would be in so many seconds.
const STOPPING_SECONDS: f32 = 0.2;
/// A step is judged by where the wish leads in so many seconds.
const STEP_AHEAD_SECONDS: f32 = 0.4;
/// One who is held comes no nearer than this to its line, in metres.
const BEFORE_LINE: f32 = 0.2;
/// A wish for less than this lifts no foot, in m/s.
const LEAST_SHUFFLE: f32 = 0.1;

/// On a walker whose mind goes on steering while it waits.
#[derive(Component, Debug, Default)]
pub struct SteersWhileWaiting;

impl Wait {
    /// The velocity of someone who minds nothing but their place.
    pub fn way_back(&self, here: Vec2) -> Vec2 {
        let (toward, distance) = (self.spot - here).normalize_and_length();
        if distance > SLACK { toward * (RETURN_RATE * distance).min(SHUFFLE_SPEED) } else { Vec2::ZERO }
    }
}

/// Whether one who is held has come up to its line, or to the end of those who wait there.
fn has_come_up(crowd: &Crowd, terrain: &Terrain, walker: &Walker, body: &Body, route: &Route, hold: Hold) -> bool {
    let is_waiting = walker.waiting.is_some_and(|wait| wait.cause == Cause::Passage);
    let slack = if is_waiting { MOVING_UP } else { STOPPING_SECONDS * body.velocity.length() };
    let mut has_come_up = hold.leeway <= slack;
    let reach = BEHIND_WAITER + slack + walker.radius - 2.0 * CORE_RADIUS;
    crowd.each_within(body.position, reach + crowd.widest_radius, |_, other| {
        let offset = other.position - body.position;
        let is_in_line = offset.dot(route.direction) > IN_LINE * offset.length()
            && offset.perp_dot(route.direction).abs() < walker.radius + other.radius + BESIDE_WAITER + slack / 2.0;
        let is_ahead = offset.length() < reach + other.radius && is_in_line;
        has_come_up |= other.is_held && is_ahead && is_in_sight(terrain, body, other);
    });
    has_come_up
}

pub fn decide(
    clock: Res<Clock>,
    crowd: Res<Crowd>,
    terrain: Res<Terrain>,
    mut walkers: Query<(&mut Walker, &Body, &Route, &Progress, &Passing, Option<&Itinerary>)>,
) {
    walkers.iter_mut().for_each(|(mut walker, body, route, progress, passing, itinerary)| {
        let here = body.position;
        let in_lift =
            passing.boarding_spot().filter(|_| route.is_paused).map(|spot| terrain.plan.stack.beside(spot, here));
        let standing = in_lift.or(itinerary.and_then(|itinerary| itinerary.standing));
        let was = |cause: Cause| walker.waiting.filter(|wait| wait.cause == cause);
        let stay = |cause: Cause| was(cause).or(Some(Wait { cause, spot: here + body.velocity * STOPPING_SECONDS }));
        let is_at_barrier = route.barrier.is_some_and(|beyond| {
            route.remaining - beyond < BEFORE_BARRIER
                || progress.stalled_steps > BARRIER_STEPS
                || was(Cause::NoRoute).is_some()
        });
        let is_held = |hold: Hold| match passing.is_called {
            true => hold.leeway <= STOPPING_SECONDS * body.velocity.length().max(1.0),
            false => passing.aside.is_some() || has_come_up(&crowd, &terrain, &walker, body, route, hold),
        };
        let waiting = match standing {
            _ if clock.step < walker.sets_off_step => stay(Cause::Reacting),
            _ if route.is_blocked => stay(Cause::NoRoute),
            Some(spot) => Some(Wait { cause: Cause::AtStop, spot }),
            None if is_at_barrier => stay(Cause::NoRoute),
            None if passing.is_giving_way => stay(Cause::GivingWay),
            None if passing.hold.is_some_and(is_held) => stay(Cause::Passage),
            None => climbing::ride(&terrain, &walker, body),
        };
        walker.waiting = waiting.map(|wait| Wait { spot: passing.aside.unwrap_or(wait.spot), ..wait });
        walker.rest = match waiting.filter(|_| passing.aside.is_none()).map(|wait| wait.cause) {
            Some(Cause::AtStop) => itinerary.map(|itinerary| itinerary.rest).unwrap_or_default(),
            Some(Cause::Reacting) => walker.rest,
            _ => default(),
        };
    });
}

/// Whoever strayed or backed through one that is not on their way could not come back.
fn kept_from_one_way_doors(terrain: &Terrain, route: &Route, [from, to]: [Vec2; 2], mut wish: Vec2) -> Vec2 {
    terrain.thresholds.each_declared_met(from, to, |meeting| {
        let line = &terrain.thresholds.all[meeting.threshold];
        let is_on_way = route.direction.dot(line.forward()) > 0.0;
        if line.across == Across::OneWay && meeting.is_forward && !is_on_way {
            wish = wish.reject_from_normalized(line.forward());
        }
    });
    wish
}

pub fn hold(
    terrain: Res<Terrain>,
    mut walkers: Query<(&Walker, &Body, &Route, &Passing, &mut Wish, Has<SteersWhileWaiting>)>,
) {
    let red =
        terrain.passages.iter().filter(|passage| passage.is_shut && matches!(passage.kind, PassageKind::Crossing(_)));
    let red: Vec<_> = red.filter_map(|passage| passage.zone()).collect();
    for (walker, body, route, passing, mut wish, steers) in &mut walkers {
        match walker.waiting {
            Some(wait) if !steers => wish.0 = wait.way_back(body.position),
            Some(_) if wish.0.length() < LEAST_SHUFFLE => wish.0 = Vec2::ZERO,
            _ => {}
        }
        let ahead = |wish: Vec2| body.position + STEP_AHEAD_SECONDS * wish + STOPPING_SECONDS * body.velocity;
        if let Some(Hold { line, .. }) =
            passing.hold.filter(|hold| hold.leeway < 1.0 && !hold.line.is_behind(body.position))
        {
            let is_too_near = line.is_behind(ahead(wish.0) + line.forward() * BEFORE_LINE);
            let forward = wish.0.dot(line.forward()).max(0.0);
            wish.0 -= line.forward()
                * forward
                * f32::from(is_too_near && line.nearest(body.position).distance(body.position) < 1.0);
        }
        if terrain.thresholds.has_one_way_door {
            let beyond = ahead(wish.0) + wish.0.normalize_or_zero() * BEFORE_LINE;
            wish.0 = kept_from_one_way_doors(&terrain, route, [body.position, beyond], wish.0);
        }
        // Someone whose way leads past a red crossing may be swung toward it.
        let is_red = |point: Vec2| red.iter().any(|zone| zone.contains(point) && !zone.contains(body.position));
        if is_red(ahead(wish.0)) {
            let turns = [0.5, -0.5, 1.0, -1.0, 1.6, -1.6]
                .map(|angle: f32| Vec2::from_angle(angle).rotate(wish.0) * angle.cos().max(0.3));
            wish.0 = turns
                .into_iter()
                .find(|turned| walker.waiting.is_none() && !is_red(ahead(*turned)))
                .unwrap_or_default();
        }
    }
}
