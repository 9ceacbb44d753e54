//! Where each car is, and where it goes next.

use bevy::prelude::*;

use crate::scene::fixtures::Lift;
use crate::sim::clock::{STEPS_PER_SECOND, steps_in};
use crate::sim::routes::Ride;

/// A car stays open for so many steps at least, and waits so many for someone who is on the way in or out.
pub const DWELL_STEPS: u64 = 2 * STEPS_PER_SECOND;
pub const PATIENCE_STEPS: u64 = 25 * STEPS_PER_SECOND;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Phase {
    Open { landing: usize },
    Moving { from: usize, to: usize, steps: u64 },
}

#[derive(Debug, Clone, Copy)]
pub struct Car {
    pub phase: Phase,
    pub since_step: u64,
    /// With none it is idle, and takes whoever called first.
    pub is_going_up: Option<bool>,
}

/// By lift.
#[derive(Resource)]
pub struct Cars(pub Vec<Car>);

impl Cars {
    pub fn new(lifts: &[Lift]) -> Self {
        Self(vec![Car { phase: Phase::Open { landing: 0 }, since_step: 0, is_going_up: None }; lifts.len()])
    }
}

pub fn goes_up(lift: &Lift, from: usize, to: usize) -> bool {
    (lift.landings[to].height, to) > (lift.landings[from].height, from)
}

impl Car {
    /// At a step, which may be a fraction.
    pub fn height(&self, lift: &Lift, step: f64) -> f32 {
        match self.phase {
            Phase::Open { landing } => lift.landings[landing].height,
            Phase::Moving { from, to, steps } => {
                let doors = (steps_in(lift.door_seconds) as f64).min(steps as f64 - 1.0);
                let share =
                    ((step - self.since_step as f64 - doors / 2.0) / (steps as f64 - doors)).clamp(0.0, 1.0) as f32;
                lift.landings[from].height.lerp(lift.landings[to].height, share * share * (3.0 - 2.0 * share))
            }
        }
    }

    pub fn set_off(&mut self, lift: &Lift, [from, to]: [usize; 2], seconds: f32, step: u64) {
        let phase = Phase::Moving { from, to, steps: steps_in(seconds).max(1) };
        *self = Self { phase, since_step: step, is_going_up: Some(goes_up(lift, from, to)) };
    }

    /// Collective control: it keeps its direction while anyone is bound or waits that way, and stops for those who
    /// go with it.
    pub fn next_stop(
        &self,
        lift: &Lift,
        here: usize,
        riders: &[Ride],
        calls: &[Ride],
        has_room: bool,
    ) -> Option<usize> {
        let distance = |landing: &usize| (lift.landings[*landing].height - lift.landings[here].height).abs();
        let in_direction = |up: bool| {
            let is_ahead = |landing: &usize| *landing != here && goes_up(lift, here, *landing) == up;
            let along = calls.iter().filter(|call| has_room && goes_up(lift, call.from, call.to) == up);
            let stops = riders.iter().map(|ride| ride.to).chain(along.map(|call| call.from)).filter(is_ahead);
            let furthest_call = || {
                calls.iter().map(|call| call.from).filter(is_ahead).max_by(|a, b| distance(a).total_cmp(&distance(b)))
            };
            stops.min_by(|a, b| distance(a).total_cmp(&distance(b))).or_else(furthest_call)
        };
        let up = self.is_going_up.unwrap_or_else(|| calls.first().is_some_and(|call| goes_up(lift, here, call.from)));
        in_direction(up).or_else(|| in_direction(!up))
    }
}
