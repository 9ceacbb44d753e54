//! The simulator. It knows no mind by name, and nothing of the window. docs/architecture.md has the order of its layers.

pub mod bodies;
pub mod clock;
mod interventions;
pub mod journeys;
pub mod mind;
pub mod motion;
pub mod passages;
pub mod place;
mod readings;
pub mod routes;
mod schedule;
mod simulator;

pub use readings::{Readings, WalkerReading};
pub use simulator::{RunSetup, Simulator};

pub use crate::scene::intervention::{Intervention, ObstacleId, Scope};
