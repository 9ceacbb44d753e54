//! Puts a scene, its minds and its measures together: the library's front door.

mod account;
mod options;
pub mod robot;
mod simulation;
mod state;
pub(crate) mod sweep;
mod takes;
mod tracks;
mod warnings;

pub use options::Options;
pub use simulation::Simulation;
pub use state::{DoorState, ObstacleState, Summary, WalkerState};
pub use warnings::{OddityCounts, Warning};
