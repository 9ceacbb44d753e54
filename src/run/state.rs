//! What a simulation tells of itself.

use std::time::Duration;

use bevy::math::{DVec2, Vec2};
use serde::Serialize;

use super::warnings::{OddityCounts, Warning};
use crate::measure::measurements::Measure;
use crate::minds::readings::mode_shares;
use crate::sim::bodies::ObstacleBody;
use crate::sim::bodies::USER_ID;
use crate::sim::clock::STEPS_PER_SECOND;
use crate::sim::{ObstacleId, Readings, WalkerReading};

/// One walker at one moment.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct WalkerState {
    /// As in the people table; walkers from flows are numbered after those.
    pub id: u64,
    /// In the plan's coordinates, in metres.
    pub position: DVec2,
    /// In m/s.
    pub velocity: Vec2,
    /// The same for those who walk together.
    pub group: Option<u32>,
    /// Of the floor under it, in metres.
    pub height: f32,
    /// Its place among [`Scene::levels`](crate::Scene::levels), unless it is on a stair or in a lift.
    pub level: Option<usize>,
}

/// One obstacle at one moment.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct ObstacleState {
    /// What steers or removes it.
    pub id: ObstacleId,
    /// Of its middle, in the plan's coordinates, in metres.
    pub position: DVec2,
    /// In m/s.
    pub velocity: Vec2,
    /// Along its length, as a unit vector.
    pub heading: Vec2,
    /// Its length and its width, in metres. Both are the diameter of a disc.
    pub size: Vec2,
    /// Of the circle that holds it, in metres.
    pub radius: f32,
    /// From 0 to 1.
    pub danger: f32,
    /// Its place among [`Scene::levels`](crate::Scene::levels), unless it is on a stair.
    pub level: Option<usize>,
}

/// One door at one moment.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct DoorState {
    /// As in the scene.
    pub name: String,
    /// Whether it is closed, or closes at the next step.
    pub closed: bool,
}

impl WalkerState {
    pub(super) fn all(readings: Readings) -> Vec<Self> {
        let plan = &readings.terrain().plan;
        let state = |WalkerReading { walker, body, .. }| Self {
            id: walker.id,
            position: plan.global(body.position),
            velocity: body.velocity,
            group: walker.group,
            height: body.heights[1],
            level: plan.stack.level_at(body.position),
        };
        let mut all: Vec<Self> = readings.walkers().into_iter().map(state).collect();
        all.sort_unstable_by_key(|walker| walker.id);
        all
    }
}

impl ObstacleState {
    pub(super) fn all(readings: Readings) -> Vec<Self> {
        let state = |ObstacleBody { id, position, velocity, heading, kind, .. }| Self {
            id,
            position: readings.terrain().plan.global(position),
            velocity,
            heading,
            size: kind.footprint.size(),
            radius: kind.footprint.reach(),
            danger: kind.danger,
            level: readings.terrain().plan.stack.level_at(position),
        };
        let mut all: Vec<Self> = readings.obstacles().into_iter().map(state).collect();
        all.sort_unstable_by_key(|obstacle| obstacle.id);
        all
    }
}

impl DoorState {
    pub(super) fn all(readings: Readings) -> Vec<Self> {
        let doors = readings.site().real_doors().iter().enumerate();
        doors
            .map(|(index, door)| Self { name: door.zone.name.clone(), closed: readings.is_door_closed(index) })
            .collect()
    }
}

/// How a run has gone so far.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Summary {
    /// Everyone who has entered or is still to enter; an endless flow counts as far as it has come.
    pub walkers: usize,
    /// Those who reached their goal.
    pub arrived: usize,
    /// How many of those are in refuges.
    pub in_refuges: usize,
    /// How many should have arrived, and have not. While people come without end, it counts only the stuck and the shut in.
    pub left_behind: usize,
    /// The ids of those who were due, and have not arrived. Of an endless flow that cannot enter, it lists 10,100 at most.
    pub not_arrived: Vec<u64>,
    /// How many of those have found no room to enter.
    pub not_entered: usize,
    /// How many are left no route by closed doors or parked obstacles.
    pub shut_in: usize,
    /// How many people an obstacle has touched, with the contact guard on or off.
    pub hits: usize,
    /// When the last one arrived, once everyone has.
    pub evacuation_seconds: Option<f64>,
    /// The simulation's clock.
    pub simulated_seconds: f64,
    /// Of those who arrived, waiting to enter included.
    pub mean_travel_seconds: Option<f64>,
    /// The share of walker-steps in which the contact guard moved the walker by over 1 mm.
    pub guard_share: f64,
    /// Walker-seconds simulated in each second spent stepping.
    pub walker_seconds_per_second: f64,
    /// No one has made progress for a minute or, while more keep coming, some are stuck and no one has arrived for as long.
    pub stalled: bool,
    /// How many did what no person would. A run with any is not to be trusted.
    pub oddities: OddityCounts,
    /// Who did so, where and when: the first thousand of each kind.
    pub warnings: Vec<Warning>,
    pub(crate) mode_share: Option<ModeShare>,
}

impl Summary {
    pub(super) fn of(readings: Readings, stepping: Duration) -> Self {
        let tally = readings.tally();
        let arrivals = readings.arrivals();
        let present = readings.walkers();
        let inside =
            || present.iter().map(|reading| reading.walker).filter(|walker| !walker.arrived && walker.id != USER_ID);
        let mut not_arrived: Vec<u64> =
            inside().map(|walker| walker.id).chain(arrivals.waiting().map(|person| person.id)).collect();
        not_arrived.sort_unstable();
        let seconds = |steps: u64| steps as f64 / STEPS_PER_SECOND as f64;
        let walkers = tally.entered + arrivals.not_entered() + arrivals.later();
        let shut_in = present.iter().filter(|reading| reading.is_shut_in()).count();
        let oddities = OddityCounts::of(readings);
        Self {
            walkers,
            in_refuges: tally.in_refuges,
            left_behind: if arrivals.is_endless() {
                shut_in.max(oddities.stuck)
            } else {
                walkers.saturating_sub(tally.arrived)
            },
            not_entered: arrivals.not_entered(),
            hits: tally.hits,
            arrived: tally.arrived,
            not_arrived,
            shut_in,
            oddities,
            warnings: Warning::all(readings),
            evacuation_seconds: (readings.is_deserted() && tally.arrived > 0).then(|| seconds(tally.last_arrival_step)),
            simulated_seconds: readings.seconds(),
            mean_travel_seconds: (tally.arrived > 0).then(|| tally.travel_seconds / tally.arrived as f64),
            guard_share: tally.guarded_steps as f64 / tally.walker_steps.max(1) as f64,
            walker_seconds_per_second: seconds(tally.walker_steps) / stepping.as_secs_f64().max(1e-9),
            stalled: readings.is_stalled(),
            mode_share: mode_shares(readings).map(|[follow, plan, interact]| ModeShare { follow, plan, interact }),
        }
    }

    /// The figures that go into a table.
    pub(crate) fn measures(&self) -> Vec<Measure> {
        let measures = [
            ("walkers", Some(self.walkers as f64)),
            ("arrived", Some(self.arrived as f64)),
            ("evacuation_seconds", self.evacuation_seconds),
            ("mean_travel_seconds", self.mean_travel_seconds),
            ("guard_share", Some(self.guard_share)),
            ("hits", Some(self.hits as f64)),
            ("not_entered", Some(self.not_entered as f64)),
        ];
        let oddities = self.oddities.by_name().map(|(name, count)| (name, Some(count as f64)));
        let outcomes = [("left_behind", Some(self.left_behind as f64)), ("in_refuges", Some(self.in_refuges as f64))];
        measures.into_iter().chain(oddities).chain(outcomes).map(|(name, value)| (name.to_owned(), value)).collect()
    }
}

/// The shares of the cognitive walkers' decisions.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
pub(crate) struct ModeShare {
    pub follow: f64,
    pub plan: f64,
    pub interact: f64,
}
