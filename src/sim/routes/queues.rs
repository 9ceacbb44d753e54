//! How long the wait is at each opening: the people ahead, divided by its flow.

use bevy::platform::collections::HashMap;
use bevy::prelude::*;

use super::route::{Gate, Route};
use crate::scene::USUAL_SPEED;
use crate::sim::bodies::{Progress, Walker};
use crate::sim::clock::{Clock, STEP};

const COUNT_STEPS: u64 = 5;
/// What people expect to pass, a second and for each metre of width.
const FLOW: f32 = 1.6;
/// A walker counts at so many openings, among so many gates.
const OPENINGS_AHEAD: usize = 4;
const GATES_AHEAD: usize = 48;
/// A shorter wait is no queue, and a shorter halt no hold-up, in seconds.
pub const NOTICEABLE_WAIT: f32 = 1.0;
const NOTICEABLE_HALT: f32 = 3.0;
/// The share of a second that a hold-up is forgotten by, each second.
const FORGETTING: f32 = 0.5;

#[derive(Default)]
struct Opening {
    /// Nearest first: how far off each walker is, and in how many seconds it will be through.
    departures: Vec<(f32, f32)>,
    /// For each direction. A queue whose head has stood for some time is expected to stand as long again.
    hold_ups: [f32; 2],
}

/// Those with a queue or a hold-up.
#[derive(Resource, Default)]
pub struct Openings(HashMap<IVec2, Opening>);

struct Approach {
    key: IVec2,
    distance: f32,
    width: f32,
    direction: usize,
    /// If this is its next opening: how long it has come no nearer.
    halted: Option<f32>,
}

fn direction([left, right]: [Vec2; 2]) -> usize {
    usize::from(left.to_array() < right.to_array())
}

fn openings_ahead(route: &Route) -> impl Iterator<Item = &Gate> {
    route.corridor().iter().take(GATES_AHEAD).filter(|gate| gate.is_opening).take(OPENINGS_AHEAD)
}

impl Openings {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Whether a route meets a wait that is worth a thought.
    pub fn delay(&self, route: &Route) -> bool {
        !self.is_empty()
            && openings_ahead(route)
                .any(|gate| self.wait(gate.key, gate.ends(), route.remaining - gate.beyond, 0.0) > NOTICEABLE_WAIT)
    }

    /// For someone who is so far from a gate, and loses so many seconds before it.
    pub fn wait(&self, key: IVec2, ends: [Vec2; 2], distance: f32, delay: f32) -> f32 {
        let Some(Opening { departures, hold_ups }) = self.0.get(&key) else { return 0.0 };
        let ahead = departures.partition_point(|(other, _)| *other < distance - 0.1);
        let free = ahead.checked_sub(1).map_or(0.0, |last| departures[last].1);
        (free - distance / USUAL_SPEED - delay).max(hold_ups[direction(ends)] - delay).max(0.0)
    }
}

pub fn count_queues(clock: Res<Clock>, mut openings: ResMut<Openings>, walkers: Query<(&Walker, &Route, &Progress)>) {
    if !clock.step.is_multiple_of(COUNT_STEPS) {
        return;
    }
    let mut approaches = Vec::new();
    for (_, route, progress) in walkers.iter().filter(|(walker, ..)| walker.waiting.is_none()) {
        approaches.extend(openings_ahead(route).enumerate().map(|(index, gate)| Approach {
            key: gate.key,
            distance: route.remaining - gate.beyond,
            width: gate.ease * gate.bounds[0].at.distance(gate.bounds[1].at),
            direction: direction(gate.ends()),
            halted: (index == 0).then_some(progress.stalled_steps as f32 * STEP),
        }));
    }
    approaches.sort_by(|a, b| a.key.to_array().cmp(&b.key.to_array()).then(a.distance.total_cmp(&b.distance)));
    openings.0.retain(|_, opening| {
        opening.departures.clear();
        opening.hold_ups = opening.hold_ups.map(|seconds| seconds - FORGETTING * COUNT_STEPS as f32 * STEP);
        opening.hold_ups.iter().any(|seconds| *seconds > NOTICEABLE_WAIT)
    });
    for line in approaches.chunk_by(|a, b| a.key == b.key) {
        let headway = 1.0 / (FLOW * line[0].width);
        let mut free = 0.0_f32;
        let mut longest = 0.0_f32;
        let depart = |approach: &Approach| {
            let arrival = approach.distance / USUAL_SPEED;
            longest = longest.max(free - arrival);
            free = free.max(arrival) + headway;
            (approach.distance, free)
        };
        let departures: Vec<(f32, f32)> = line.iter().map(depart).collect();
        let halts = [0, 1].map(|direction| {
            let head = line.iter().filter(|approach| approach.direction == direction).find_map(|head| head.halted);
            head.filter(|seconds| *seconds > NOTICEABLE_HALT).unwrap_or(0.0)
        });
        if longest > NOTICEABLE_WAIT || halts != [0.0; 2] {
            let opening = openings.0.entry(line[0].key).or_default();
            opening.departures = departures;
            opening.hold_ups = [0, 1].map(|direction| opening.hold_ups[direction].max(halts[direction]));
        }
    }
}
