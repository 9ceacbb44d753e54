//! What a simulation tells of itself.

use bevy::math::{DVec2, Vec2};
use serde::Serialize;

use crate::measure::report::Measure;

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
}

/// How a run has gone so far.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Summary {
    /// Everyone who has entered or is still to enter; an endless flow counts as far as it has come.
    pub walkers: usize,
    /// Those who reached their goal.
    pub arrived: usize,
    /// The ids of those who were due, and have not arrived.
    pub not_arrived: Vec<u64>,
    /// How many are waiting because closed doors leave them no route.
    pub shut_in: usize,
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
    /// No one has made progress for a minute, and no one is still to come.
    pub stalled: bool,
    pub(crate) mode_share: Option<ModeShare>,
}

impl Summary {
    /// The figures that go into a table.
    pub(crate) fn measures(&self) -> Vec<Measure> {
        let measures = [
            ("walkers", Some(self.walkers as f64)),
            ("arrived", Some(self.arrived as f64)),
            ("evacuation_seconds", self.evacuation_seconds),
            ("mean_travel_seconds", self.mean_travel_seconds),
            ("guard_share", Some(self.guard_share)),
        ];
        measures.map(|(name, value)| (name.to_owned(), value)).to_vec()
    }
}

/// The shares of the cognitive walkers' decisions.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
pub(crate) struct ModeShare {
    pub follow: f64,
    pub plan: f64,
    pub interact: f64,
}
