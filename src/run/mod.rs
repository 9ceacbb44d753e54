//! Puts a scene, its minds and its measures together: the library's front door.

mod account;
mod options;
mod recording;
pub mod robot;
mod session;
mod simulation;
mod state;
pub(crate) mod sweep;
mod takes;
mod tracks;
mod warnings;

pub use options::Options;
pub use recording::Recording;
pub use session::{Keep, Sample, Session};
pub use simulation::Simulation;
pub use state::{DoorState, ObstacleState, Summary, WalkerState};
pub use warnings::{OddityCounts, Warning};
