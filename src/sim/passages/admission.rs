//! Holds a walker before the first passage that is shut, that lets people through one by one, or that is a lift.

use bevy::prelude::*;

use super::passing::{Hold, Passing};
use crate::sim::bodies::{Body, Cause, RandomStream, Walker};
use crate::sim::clock::{Clock, STEP};
use crate::sim::place::{Across, PassageKind, Terrain};
use crate::sim::routes::{Crossing, Route, SPARE};

/// Where people stop, in metres before the threshold: at what is shut, behind the one who is served, and at a lift.
const BEFORE_SHUT: f32 = 0.5;
const BEFORE_SERVICE: f32 = 1.1;
const BEFORE_LIFT: f32 = 1.2;
/// No one waits in a narrow place that begins this near to the passage, but this far before it, in metres.
const VESTIBULE: f32 = 2.5;
const BEFORE_VESTIBULE: f32 = 0.7;
/// A narrow place this near to the threshold is the passage itself, in metres.
const DOORWAY: f32 = 0.35;
/// The next person is let through a limit on the flow from this far, and served from this far, in metres.
const PASS_RANGE: f32 = 3.5;
const SERVICE_RANGE: f32 = 0.85;
/// Someone who steps up within this many seconds has lost no time, as they had their ticket ready.
const STEPPING_UP: f64 = 2.5;
/// A limit on the flow lets no one on while so many, and so many seconds' worth more, have yet to get through it. Or a
/// queue that is held up from beyond would all be let on, and press forward.
const ON_THEIR_WAY: f32 = 2.0;
const ON_THEIR_WAY_SECONDS: f32 = 5.0;

/// Of a passage that lets people through one by one.
#[derive(Clone, Copy, Default)]
struct Meter {
    /// When it last let someone through.
    passed_seconds: Option<f64>,
    /// Whom it serves, and until when.
    serving: Option<(Entity, f64)>,
    /// Who is nearest, of those whom it has not let through, and how far off.
    next: Option<(Entity, f32)>,
    is_next_going_up: bool,
    /// How many it has let on who are not yet through.
    on_their_way: u32,
}

/// By passage.
#[derive(Resource, Default)]
pub struct Meters(Vec<Meter>);

impl Meter {
    /// Says whether the next person may go now.
    fn lets_through(
        &mut self,
        (entity, distance): (Entity, f32),
        now: f64,
        headway: f32,
        service: Option<impl FnOnce() -> f32>,
    ) -> bool {
        let mut due = self.passed_seconds.map_or(now, |passed| passed + f64::from(headway));
        match service {
            Some(_) if distance > SERVICE_RANGE && self.serving.is_none() => return false,
            Some(draw) => {
                let began = self.passed_seconds.filter(|passed| now - passed < STEPPING_UP).unwrap_or(now);
                due = due.max(self.serving.get_or_insert_with(|| (entity, began + f64::from(draw()))).1);
            }
            None if distance > PASS_RANGE => return false,
            None if (self.on_their_way as f32 - ON_THEIR_WAY) * headway > ON_THEIR_WAY_SECONDS => return false,
            None => {}
        }
        if now < due {
            return false;
        }
        // What is left of the step counts, or the flow would be rounded down.
        self.passed_seconds = Some(due.max(now - f64::from(STEP)));
        self.serving = None;
        true
    }
}

/// The first passage ahead that does not admit a walker now.
fn first_refusal<'a>(terrain: &'a Terrain, route: &'a Route, passing: &Passing) -> Option<(usize, &'a Crossing)> {
    route.passages_ahead(terrain).find(|(number, _)| {
        let passage = &terrain.passages[*number];
        match passage.kind {
            PassageKind::Landing { lift, landing, .. } => {
                route.ride.is_some_and(|ride| (ride.lift, ride.from) == (lift, landing))
                    && passing.boarding_spot().is_none()
            }
            _ => passage.is_shut || passage.rules.is_metered() && !passing.passes.contains(number),
        }
    })
}

/// The narrow place that leads straight to a crossing, such as the door of a lift.
fn vestibule<'a>(terrain: &Terrain, route: &'a Route, crossing: &Crossing) -> Option<&'a Crossing> {
    let narrow = 2.0 * route.width + SPARE;
    route.crossings_ahead().iter().find(|neck| {
        let line = neck.line(terrain);
        line.across == Across::Neck
            && line.width() < narrow
            && (DOORWAY..VESTIBULE).contains(&(neck.beyond - crossing.beyond))
    })
}

fn goes_up(terrain: &Terrain, passage: usize, crossing: &Crossing) -> bool {
    let stack = &terrain.plan.stack;
    terrain.stair_of(passage).is_some_and(|stair| stair.rises_from(stack.height(crossing.at + crossing.shift)))
}

pub fn admit(
    clock: Res<Clock>,
    terrain: Res<Terrain>,
    mut meters: ResMut<Meters>,
    mut walkers: Query<(Entity, &Walker, &Body, &Route, &mut Passing, &mut RandomStream)>,
) {
    meters.0.resize(terrain.passages.len(), Meter::default());
    meters.0.iter_mut().for_each(|meter| *meter = Meter { next: None, on_their_way: 0, ..*meter });
    for (entity, walker, body, route, mut passing, _) in &mut walkers {
        passing.passes.retain(|pass| route.passages_ahead(&terrain).any(|(number, _)| number == *pass));
        // Someone who waits for their turn must not keep the other side from coming through.
        if walker.waiting.is_none() && passing.turn.refused_at.is_none() {
            passing.passes.iter().for_each(|pass| meters.0[*pass].on_their_way += 1);
        }
        let Some((number, crossing)) = first_refusal(&terrain, route, &passing) else { continue };
        let passage = &terrain.passages[number];
        let is_on_its_way = walker.waiting.is_none_or(|wait| !matches!(wait.cause, Cause::Reacting | Cause::AtStop));
        if passage.rules.is_metered() && !passage.is_shut && is_on_its_way && passing.turn.refused_at.is_none() {
            let meter = &mut meters.0[number];
            let is_served = meter.serving.is_some_and(|(served, _)| served == entity);
            let distance = if is_served { 0.0 } else { route.distance_to(&terrain, body.position, crossing) };
            if meter.next.is_none_or(|(_, nearest)| distance < nearest) {
                meter.next = Some((entity, distance));
                meter.is_next_going_up = goes_up(&terrain, number, crossing);
            }
        }
    }
    for (number, meter) in meters.0.iter_mut().enumerate() {
        meter.serving.take_if(|(served, _)| meter.next.is_none_or(|(next, _)| next != *served));
        let Some((next, Ok((.., mut passing, mut random)))) = meter.next.map(|next| (next, walkers.get_mut(next.0)))
        else {
            continue;
        };
        let rules = &terrain.passages[number].rules;
        if meter.lets_through(
            next,
            clock.seconds(),
            if meter.is_next_going_up { rules.headway.max(rules.upward_headway) } else { rules.headway },
            rules.service.takes_time().then_some(|| rules.service.draw_seconds(&mut random)),
        ) {
            passing.passes.push(number);
        }
    }
    for (entity, _, body, route, mut passing, _) in &mut walkers {
        let refusal = first_refusal(&terrain, route, &passing);
        let is_next = refusal.is_some_and(|(number, _)| meters.0[number].next.is_some_and(|(next, _)| next == entity));
        passing.is_called = is_next || !passing.passes.is_empty();
        passing.hold = refusal.map(|(number, crossing)| {
            let passage = &terrain.passages[number];
            let before = match passage.kind {
                PassageKind::Landing { .. } => BEFORE_LIFT,
                _ if passage.is_shut || is_next => BEFORE_SHUT,
                _ => BEFORE_SERVICE,
            };
            let narrow = vestibule(&terrain, route, crossing).filter(|_| !is_next);
            let (crossing, before) = narrow.map_or((crossing, before), |neck| (neck, before.max(BEFORE_VESTIBULE)));
            let leeway = route.distance_to(&terrain, body.position, crossing) - before - route.girth();
            Hold { line: crossing.line(&terrain), leeway, beyond: crossing.beyond, passage: Some(number) }
        });
    }
}
