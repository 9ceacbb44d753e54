//! A place that is too narrow for two is taken in turns, a batch at a time.
//!
//! Its *necks* are the thresholds across it. A *stretch* is a row of necks with no room to pass between them, and a
//! walker is admitted to the whole of one or to none of it. So two never meet where neither can step aside.

use bevy::prelude::*;

use super::passing::{Hold, Passing, Turn};
use super::room::{LANDING_WIDTH, is_cramped, room_at, room_between};
use crate::sim::bodies::{Body, Cause, Progress, Walker};
use crate::sim::clock::{Clock, STEP, STEPS_PER_SECOND};
use crate::sim::place::{Across, CROWDED_SPARE, Terrain};
use crate::sim::routes::{Crossing, Route, SPARE};

const TURN_STEPS: u64 = 3;
/// Necks are minded from this far, and asked for from this far, in metres.
const HORIZON: f32 = 40.0;
const ASKING_RANGE: f32 = 3.5;
/// Someone who is refused stops this far before a stretch. Someone admitted who is this near no longer can.
const BEFORE_STRETCH: f32 = 1.0;
const POINT_OF_NO_RETURN: f32 = 0.8;
/// A side waits so many seconds for its turn, and so many more for each metre of the stretch, up to so many.
const BATCH_SECONDS: f32 = 15.0;
const BATCH_SECONDS_PER_METRE: f32 = 6.0;
const LONGEST_BATCH_SECONDS: f32 = 90.0;
/// Two crowds meet at a neck if so many on each side, this near, are slower than this in m/s.
const CROWD: u8 = 3;
const CROWD_RANGE: f32 = 3.5;
const CROWD_SPEED: f32 = 0.3;
/// It is then taken in turns until no one has waited for so long.
const CROWDED_STEPS: u64 = 3 * STEPS_PER_SECOND;
/// Someone inside who has got nowhere for so long lets the other side try.
const LONGEST_TRY_STEPS: u64 = 15 * STEPS_PER_SECOND;

/// What goes through a neck in one direction. Each width is the largest, and 0 with no one.
#[derive(Clone, Copy, Default)]
struct Side {
    /// Of the bodies that are bound through it.
    body: f32,
    slow_people: u8,
    /// Of the room that is needed beside those who have been admitted, and beside those who have asked.
    admitted: f32,
    asked: f32,
}

#[derive(Clone, Copy, Default)]
struct Neck {
    /// Backward, and forward.
    sides: [Side; 2],
    crowded_until: u64,
}

/// By threshold.
#[derive(Resource, Default)]
pub struct Necks {
    all: Vec<Neck>,
    used: Vec<u32>,
}

impl Necks {
    fn against(&self, crossing: &Crossing) -> &Side {
        &self.all[crossing.threshold as usize].sides[usize::from(!crossing.is_forward)]
    }

    fn along(&mut self, crossing: &Crossing) -> &mut Side {
        &mut self.all[crossing.threshold as usize].sides[usize::from(crossing.is_forward)]
    }
}

/// The lower goes first.
#[derive(PartialEq, PartialOrd)]
enum Precedence {
    Inside { since_step: u64 },
    Overdue { minus_waited: f32 },
    Admitted { since_step: u64 },
    Asking { minus_waited: f32, distance: f32 },
    FarOff,
}

struct Stretch {
    entity: Entity,
    id: u64,
    precedence: Precedence,
    /// Each with its width.
    necks: Vec<(Crossing, f32)>,
    /// The neck for whose sake it is taken in turns.
    cause: u32,
    body: f32,
    spare: f32,
    is_inside: bool,
}

/// The numbers of the necks that a walker minds: none beyond where it is held anyway.
fn necks_ahead<'a>(terrain: &'a Terrain, route: &'a Route, limit: Option<f32>) -> impl Iterator<Item = usize> + 'a {
    let least = limit.unwrap_or(0.0).max(route.remaining - HORIZON);
    let near =
        (route.next_crossing..route.crossings.len()).take_while(move |index| route.crossings[*index].beyond > least);
    near.filter(|index| terrain.thresholds.all[route.crossings[*index].threshold as usize].across == Across::Neck)
}

/// The first stretch ahead at which the walker would meet someone whom it cannot pass.
fn contested(
    terrain: &Terrain,
    necks: &Necks,
    step: u64,
    route: &mut Route,
    indices: &[usize],
) -> Option<(Vec<(Crossing, f32)>, u32, f32, f32)> {
    let width = |crossing: &Crossing| terrain.thresholds.all[crossing.threshold as usize].width();
    let (place, spare, limit) = indices.iter().enumerate().find_map(|(place, index)| {
        let crossing = &route.crossings[*index];
        let is_crowded = necks.all[crossing.threshold as usize].crowded_until > step;
        let spare = if is_crowded { CROWDED_SPARE } else { SPARE };
        let other = necks.against(crossing).body;
        (other > 0.0 && width(crossing) < route.width + other + spare).then_some((
            place,
            spare,
            route.width + other + spare,
        ))
    })?;
    let cause = route.crossings[indices[place]].beyond;
    let mut is_joined = |later: usize| {
        let [before, neck] = [later - 1, later].map(|place| route.crossings[indices[place]]);
        let room = neck.room_before.unwrap_or_else(|| room_between(terrain, route, (before.at, before.beyond), &neck));
        route.crossings[indices[later]].room_before = Some(room);
        let is_near_cause = (neck.beyond - cause).abs().max((before.beyond - cause).abs()) < CROWD_RANGE;
        // Where two could pass, only the place at which the crowds have met is taken in turns.
        (spare == SPARE || is_near_cause) && is_cramped(room, before.beyond - neck.beyond, limit)
    };
    let first = (1..=place).rev().find(|later| !is_joined(*later)).unwrap_or(0);
    let end = (place + 1..indices.len()).find(|later| !is_joined(*later)).unwrap_or(indices.len());
    let stretch = indices[first..end].iter().map(|index| (route.crossings[*index], width(&route.crossings[*index])));
    Some((
        stretch.filter(|(_, width)| *width < limit).collect(),
        route.crossings[indices[place]].threshold,
        spare,
        limit,
    ))
}

fn is_on_its_way(walker: &Walker) -> bool {
    walker.waiting.is_none_or(|wait| !matches!(wait.cause, Cause::Reacting | Cause::AtStop | Cause::NoRoute))
}

type Walkers<'w, 's> = Query<
    'w,
    's,
    (Entity, &'static Walker, &'static Body, &'static Progress, &'static mut Route, &'static mut Passing),
>;

/// Notes who is bound through each neck. Says whether any has people bound both ways.
fn count(terrain: &Terrain, necks: &mut Necks, step: u64, walkers: &Walkers) -> bool {
    necks.all.resize(terrain.thresholds.all.len(), Neck::default());
    for number in necks.used.drain(..) {
        necks.all.get_mut(number as usize).into_iter().for_each(|neck| neck.sides = default());
    }
    for (_, _, body, _, route, passing) in walkers.iter().filter(|(_, walker, ..)| is_on_its_way(walker)) {
        let is_slow = body.velocity.length() < CROWD_SPEED;
        for crossing in necks_ahead(terrain, route, held_beyond(passing)).map(|index| &route.crossings[index]) {
            if necks.along(crossing).body == 0.0 {
                necks.used.push(crossing.threshold);
            }
            let side = necks.along(crossing);
            side.body = side.body.max(route.width);
            side.slow_people =
                side.slow_people.saturating_add(u8::from(is_slow && route.remaining - crossing.beyond < CROWD_RANGE));
        }
    }
    let mut is_contested = false;
    for number in &necks.used {
        let neck = &mut necks.all[*number as usize];
        is_contested |= neck.sides.iter().all(|side| side.body > 0.0);
        if neck.sides.iter().all(|side| side.slow_people >= CROWD) {
            neck.crowded_until = step + CROWDED_STEPS;
        }
    }
    is_contested
}

/// Someone who is next at a gate takes its turn there. Others who are held ask for nothing from that line on.
fn held_beyond(passing: &Passing) -> Option<f32> {
    const DOORWAY: f32 = 0.35;
    passing.hold.filter(|_| !passing.is_called).map(|hold| hold.beyond + DOORWAY)
}

fn precedence(turn: &Turn, is_inside: bool, is_asking: bool, distance: f32, length: f32) -> Precedence {
    let minus_waited = -turn.waited_seconds;
    let batch_seconds = (BATCH_SECONDS + BATCH_SECONDS_PER_METRE * length).min(LONGEST_BATCH_SECONDS);
    if is_inside {
        Precedence::Inside { since_step: turn.since_step }
    } else if !is_asking {
        Precedence::FarOff
    } else if turn.is_admitted {
        Precedence::Admitted { since_step: turn.since_step }
    } else if turn.waited_seconds > batch_seconds && turn.refused_at.is_some() {
        Precedence::Overdue { minus_waited }
    } else {
        Precedence::Asking { minus_waited, distance }
    }
}

pub fn take_turns(clock: Res<Clock>, terrain: Res<Terrain>, mut necks: ResMut<Necks>, mut walkers: Walkers) {
    if clock.step.is_multiple_of(TURN_STEPS) {
        let is_contested = count(&terrain, &mut necks, clock.step, &walkers);
        let mut stretches = Vec::new();
        let mut indices = Vec::new();
        for (entity, walker, body, progress, mut route, mut passing) in &mut walkers {
            indices.clear();
            indices.extend(
                necks_ahead(&terrain, &route, held_beyond(&passing)).filter(|_| is_contested && is_on_its_way(walker)),
            );
            let Some((own, cause, spare, limit)) = contested(&terrain, &necks, clock.step, &mut route, &indices) else {
                // Time at a shut door counts, so that those who have waited longer go first when it opens.
                let is_held = walker.waiting.is_some_and(|wait| wait.cause == Cause::Passage);
                let waited = passing.turn.waited_seconds + TURN_STEPS as f32 * STEP;
                let is_slow = body.velocity.length() < CROWD_SPEED;
                let waited_seconds = if is_held { waited } else { passing.turn.waited_seconds * f32::from(is_slow) };
                passing.turn = Turn { since_step: clock.step, waited_seconds, ..default() };
                continue;
            };
            let turn = &mut passing.turn;
            let first = &own[0].0;
            let distance = route.distance_to(&terrain, body.position, first);
            let room = || {
                room_at(&terrain, body.position).max(room_between(
                    &terrain,
                    &route,
                    (body.position, route.remaining),
                    first,
                ))
            };
            let is_inside = turn.is_admitted && distance < POINT_OF_NO_RETURN
                || 2.0 * body.clearance < limit.max(LANDING_WIDTH)
                    && if turn.is_inside { is_cramped(room(), distance, limit) } else { room() < limit };
            if turn.is_admitted && progress.stalled_steps.min(clock.step - turn.since_step) > LONGEST_TRY_STEPS {
                turn.since_step = clock.step;
            }
            let is_asking = distance < ASKING_RANGE || walker.waiting.is_some() || turn.is_admitted;
            let precedence =
                precedence(turn, is_inside, is_asking, distance, first.beyond - own[own.len() - 1].0.beyond);
            stretches.push(Stretch {
                entity,
                id: walker.id,
                precedence,
                necks: own,
                cause,
                body: route.width,
                spare,
                is_inside,
            });
        }
        stretches.sort_by(|a, b| {
            a.precedence.partial_cmp(&b.precedence).unwrap_or(std::cmp::Ordering::Equal).then(a.id.cmp(&b.id))
        });
        for stretch in &stretches {
            let Ok((.., mut passing)) = walkers.get_mut(stretch.entity) else { continue };
            decide(&mut necks, stretch, &mut passing.turn, clock.step);
        }
    }
    for (_, _, body, _, route, mut passing) in &mut walkers {
        passing.is_called |= passing.turn.is_admitted;
        let Some(threshold) = passing.turn.refused_at else { continue };
        let Some(crossing) = route.crossings_ahead().iter().find(|crossing| crossing.threshold == threshold) else {
            continue;
        };
        let leeway = if passing.turn.is_inside {
            0.0
        } else {
            route.distance_to(&terrain, body.position, crossing) - BEFORE_STRETCH - route.girth()
        };
        if passing.hold.is_none_or(|hold| hold.leeway > leeway) {
            passing.hold = Some(Hold { line: crossing.line(&terrain), leeway, beyond: crossing.beyond, passage: None });
            passing.is_called = false;
        }
    }
}

/// Admits one walker or refuses it, after all who go before it.
fn decide(necks: &mut Necks, stretch: &Stretch, turn: &mut Turn, step: u64) {
    let meets = |needed: fn(&Side) -> f32| {
        stretch.necks.iter().any(|(neck, width)| {
            needed(necks.against(neck)) > 0.0 && *width < stretch.body + needed(necks.against(neck))
        })
    };
    let meets_admitted = meets(|side| side.admitted);
    // Those inside cannot wait for someone who has only asked.
    let is_refused = meets_admitted || !stretch.is_inside && meets(|side| side.asked);
    let is_asking = stretch.precedence != Precedence::FarOff;
    let is_admitted = is_asking && !is_refused;
    for (neck, _) in stretch.necks.iter().filter(|_| is_asking) {
        let side = necks.along(neck);
        let needed = if is_admitted { &mut side.admitted } else { &mut side.asked };
        *needed = needed.max(stretch.body + stretch.spare);
    }
    if is_refused && is_asking && stretch.spare > SPARE {
        necks.all[stretch.cause as usize].crowded_until = step + CROWDED_STEPS;
    }
    let waited = if meets_admitted && is_asking { TURN_STEPS as f32 * STEP } else { 0.0 };
    *turn = Turn {
        is_admitted,
        is_inside: stretch.is_inside,
        since_step: if turn.is_admitted && is_admitted { turn.since_step } else { step },
        waited_seconds: if is_admitted { 0.0 } else { turn.waited_seconds + waited },
        refused_at: is_refused.then_some(stretch.necks[0].0.threshold),
    };
}
