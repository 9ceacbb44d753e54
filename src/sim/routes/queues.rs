//! How long the wait is at each opening and each passage: the people ahead, and those who come the other way.

use bevy::platform::collections::HashMap;
use bevy::prelude::*;

use super::route::{Gate, Route};
use crate::scene::USUAL_SPEED;
use crate::sim::bodies::{Cause, Progress, Walker};
use crate::sim::clock::{Clock, STEP};
use crate::sim::place::Terrain;

/// Two bodies pass each other only with this much to spare, in metres.
pub const SPARE: f32 = 0.4;
const COUNT_STEPS: u64 = 5;
/// What people expect to pass, a second and for each metre of width.
const FLOW: f32 = 1.6;
/// A walker counts at so many openings, among so many gates.
const OPENINGS_AHEAD: usize = 4;
const GATES_AHEAD: usize = 48;
/// An opening holds no one up who must next pass one with this share of its flow, within so many metres.
const NARROWER: f32 = 0.85;
const SOON_AFTER: f32 = 12.0;
/// Someone this near to an opening has not left its queue, whatever the new route says, in metres.
const ALL_BUT_THROUGH: f32 = 0.5;
/// A shorter wait is no queue, and a shorter halt no hold-up, in seconds.
pub const NOTICEABLE_WAIT: f32 = 1.0;
const NOTICEABLE_HALT: f32 = 3.0;
/// The share of a second that a hold-up is forgotten by, each second.
const FORGETTING: f32 = 0.5;
/// Where people take turns, one expects to wait for this share of those who come the other way, and for a change of turn.
const OPPOSING_SHARE: f32 = 0.7;
const CHANGE_OF_TURN: f32 = 3.0;

/// Where a queue can form.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Bottleneck {
    Gate([i32; 2]),
    /// One that lets people through one by one.
    Passage(usize),
}

#[derive(Default)]
struct Opening {
    /// Nearest first: how far off each walker is, and in how many seconds it will be through.
    departures: Vec<(f32, f32)>,
    /// For each direction. A queue whose head has stood for some time is expected to stand as long again.
    hold_ups: [f32; 2],
    /// For each direction: the seconds that those who come against it take.
    opposed: [f32; 2],
}

/// Those with a queue or a hold-up.
#[derive(Resource, Default)]
pub struct Openings(HashMap<Bottleneck, Opening>);

struct Approach {
    at: Bottleneck,
    distance: f32,
    /// The seconds from one person to the next.
    headway: f32,
    direction: usize,
    is_by_turns: bool,
    /// If this is its next opening: how long it has come no nearer.
    halted: Option<f32>,
}

pub fn direction([left, right]: [Vec2; 2]) -> usize {
    usize::from(left.to_array() < right.to_array())
}

/// Only where the walker can be held up. Which side of a pillar it passes on the way to a door is no such place.
pub fn openings_ahead(route: &Route) -> impl Iterator<Item = &Gate> {
    let openings = route.corridor().iter().take(GATES_AHEAD).filter(|gate| gate.is_opening);
    let is_binding = {
        let all = openings.clone();
        move |gate: &&Gate| {
            let mut soon = all.clone().filter(|other| (0.0..SOON_AFTER).contains(&(gate.beyond - other.beyond)));
            soon.all(|other| other.effective_width() > NARROWER * gate.effective_width())
        }
    };
    openings.filter(is_binding).take(OPENINGS_AHEAD)
}

fn approaches<'a>(route: &'a Route, terrain: &'a Terrain, halted: f32) -> impl Iterator<Item = Approach> + 'a {
    let gates = openings_ahead(route).enumerate().map(move |(index, gate)| Approach {
        at: Bottleneck::Gate(gate.key),
        distance: route.remaining - gate.beyond,
        headway: 1.0 / (FLOW * gate.effective_width()),
        direction: direction(gate.ends()),
        is_by_turns: gate.width() < 2.0 * route.width + SPARE,
        halted: (index == 0).then_some(halted),
    });
    let metered = route.passages_ahead(terrain).filter(|(number, _)| terrain.passages[*number].rules.is_metered());
    gates.chain(metered.take(OPENINGS_AHEAD).map(|(number, crossing)| Approach {
        at: Bottleneck::Passage(number),
        distance: route.remaining - crossing.beyond,
        headway: terrain.passages[number].rules.mean_headway(),
        direction: 0,
        is_by_turns: false,
        halted: None,
    }))
}

impl Openings {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Whether a new route leaves the first queue that an earlier one was bound for.
    pub fn is_given_up(&self, earlier: &Route, new: &Route, terrain: &Terrain) -> bool {
        let first = approaches(earlier, terrain, 0.0).find(|approach| self.0.contains_key(&approach.at));
        first.is_some_and(|Approach { at, distance, .. }| {
            let gates = new.corridor().iter().map(|gate| Bottleneck::Gate(gate.key));
            let mut taken = gates.chain(new.passages_ahead(terrain).map(|(number, _)| Bottleneck::Passage(number)));
            distance > ALL_BUT_THROUGH && taken.all(|other| other != at)
        })
    }

    /// With how far off it is.
    pub fn first_queue(&self, route: &Route, terrain: &Terrain) -> Option<(Bottleneck, f32)> {
        approaches(route, terrain, 0.0)
            .map(|approach| (approach.at, approach.distance))
            .find(|(at, _)| self.0.contains_key(at))
    }

    /// Whether a route meets a wait that is worth a thought.
    pub fn delay(&self, route: &Route, terrain: &Terrain) -> bool {
        self.longest_wait(route, terrain) > NOTICEABLE_WAIT
    }

    /// Of those on a route, in seconds.
    pub fn longest_wait(&self, route: &Route, terrain: &Terrain) -> f32 {
        let wait = |Approach { at, direction, distance, .. }| self.wait(at, direction, distance, 0.0);
        if self.is_empty() { 0.0 } else { approaches(route, terrain, 0.0).map(wait).fold(0.0, f32::max) }
    }

    /// Whether a route meets a queue of more than so many seconds, and every queue on it moves.
    pub fn is_long_but_moving(&self, route: &Route, terrain: &Terrain, seconds: f32) -> bool {
        let is_held_up = |approach: Approach| {
            self.0.get(&approach.at).is_some_and(|opening| opening.hold_ups[approach.direction] > seconds / 2.0)
        };
        self.longest_wait(route, terrain) > seconds && !approaches(route, terrain, 0.0).any(is_held_up)
    }

    /// For someone who is so far from it, and loses so many seconds before it.
    pub fn wait(&self, at: Bottleneck, direction: usize, distance: f32, delay: f32) -> f32 {
        let Some(Opening { departures, hold_ups, opposed }) = self.0.get(&at) else { return 0.0 };
        let ahead = departures.partition_point(|(other, _)| *other < distance - 0.1);
        let free = ahead.checked_sub(1).map_or(0.0, |last| departures[last].1);
        let queueing = (free - distance / USUAL_SPEED).max(hold_ups[direction]).max(0.0);
        (queueing + opposed[direction] - delay).max(0.0)
    }
}

pub fn count_queues(
    clock: Res<Clock>,
    terrain: Res<Terrain>,
    mut openings: ResMut<Openings>,
    walkers: Query<(&Walker, &Route, &Progress)>,
) {
    if !clock.step.is_multiple_of(COUNT_STEPS) {
        return;
    }
    let mut all = Vec::new();
    for (walker, route, progress) in &walkers {
        if walker.waiting.is_none_or(|wait| matches!(wait.cause, Cause::Passage | Cause::GivingWay)) {
            all.extend(approaches(route, &terrain, progress.stalled_steps as f32 * STEP));
        }
    }
    all.sort_by(|a, b| a.at.cmp(&b.at).then(a.distance.total_cmp(&b.distance)));
    openings.0.retain(|_, opening| {
        opening.departures.clear();
        opening.opposed = [0.0; 2];
        opening.hold_ups = opening.hold_ups.map(|seconds| seconds - FORGETTING * COUNT_STEPS as f32 * STEP);
        opening.hold_ups.iter().any(|seconds| *seconds > NOTICEABLE_WAIT)
    });
    for line in all.chunk_by(|a, b| a.at == b.at) {
        let mut free = 0.0_f32;
        let mut longest = 0.0_f32;
        let depart = |approach: &Approach| {
            let arrival = approach.distance / USUAL_SPEED;
            longest = longest.max(free - arrival);
            free = free.max(arrival) + approach.headway;
            (approach.distance, free)
        };
        let departures: Vec<(f32, f32)> = line.iter().map(depart).collect();
        let going = |direction: usize| line.iter().filter(move |approach| approach.direction == direction);
        let halts = [0, 1].map(|direction| {
            going(direction).find_map(|head| head.halted).filter(|seconds| *seconds > NOTICEABLE_HALT).unwrap_or(0.0)
        });
        let opposed = [1, 0].map(|against| {
            let seconds: f32 = going(against).filter(|other| other.is_by_turns).map(|other| other.headway).sum();
            if seconds > NOTICEABLE_WAIT { CHANGE_OF_TURN + OPPOSING_SHARE * seconds } else { 0.0 }
        });
        if longest > NOTICEABLE_WAIT || halts != [0.0; 2] || opposed != [0.0; 2] {
            let opening = openings.0.entry(line[0].at).or_default();
            opening.departures = departures;
            opening.opposed = opposed;
            opening.hold_ups = [0, 1].map(|direction| opening.hold_ups[direction].max(halts[direction]));
        }
    }
}
