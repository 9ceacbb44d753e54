//! Arrivals, and the running counts of a run.

use bevy::prelude::*;

use super::itinerary::Itinerary;
use crate::sim::bodies::{ARRIVAL_DISTANCE, Body, Cause, Progress, Walker};
use crate::sim::clock::Clock;
use crate::sim::place::{Site, Terrain};
use crate::sim::routes::Route;

/// Getting this much nearer than ever before counts as progress, in metres.
const PROGRESS: f32 = 0.25;

#[derive(Resource, Debug, Default, Clone)]
pub struct Tally {
    pub entered: usize,
    pub arrived: usize,
    /// Of those.
    pub in_refuges: usize,
    /// People whom an obstacle has touched.
    pub hits: usize,
    pub walker_steps: u64,
    pub guarded_steps: u64,
    /// Summed over those who have arrived, waiting to enter included.
    pub travel_seconds: f64,
    pub last_progress_step: u64,
    /// When the scene last moves a door, or ends an obstacle's path.
    pub last_scheduled_step: u64,
    pub last_arrival_step: u64,
}

impl Tally {
    pub fn see_out(&mut self, walker: &mut Walker, clock: &Clock) {
        walker.arrived = true;
        self.arrived += 1;
        self.last_arrival_step = clock.step;
        self.travel_seconds += clock.seconds() - f64::from(walker.due_seconds);
    }
}

pub fn count(
    clock: Res<Clock>,
    terrain: Res<Terrain>,
    site: Res<Site>,
    mut tally: ResMut<Tally>,
    mut walkers: Query<(&mut Walker, &Body, &Route, Option<&Itinerary>, &mut Progress)>,
) {
    for (mut walker, body, route, itinerary, mut progress) in &mut walkers {
        if walker.entered_step != clock.step {
            tally.walker_steps += 1;
            tally.guarded_steps += u64::from(body.guarded);
        }
        if body.touched && !walker.is_hit {
            walker.is_hit = true;
            tally.hits += 1;
        }
        progress.stalled_steps = if walker.waiting.is_some() { 0 } else { progress.stalled_steps + 1 };
        if route.remaining < progress.least_remaining - PROGRESS {
            *progress = Progress { least_remaining: route.remaining, stalled_steps: 0, advanced_step: clock.step };
            tally.last_progress_step = clock.step;
        }
        // These waits end by themselves, so they are no sign of a lock-up.
        if walker.waiting.is_some_and(|wait| matches!(wait.cause, Cause::Reacting | Cause::AtStop)) {
            tally.last_progress_step = clock.step;
        }
        let is_at_goal = body.position.distance(walker.goal) < ARRIVAL_DISTANCE + route.girth()
            && !terrain.walls.lie_between(body.position, walker.goal);
        let has_arrived =
            itinerary.map_or(is_at_goal, |itinerary| itinerary.has_arrived(&site, body.position, is_at_goal));
        if has_arrived && walker.waiting.is_none() && route.ride.is_none() {
            tally.see_out(&mut walker, &clock);
            let exit = itinerary.and_then(|itinerary| itinerary.exit);
            tally.in_refuges += usize::from(exit.is_some_and(|exit| site.refuge_numbers().contains(&exit)));
        }
    }
}
