//! Puts a scene, its minds and its measures together: the library's front door.

mod options;
mod report;
mod simulation;
mod tracks;

pub use options::Options;
pub use report::{Summary, WalkerState};
pub use simulation::Simulation;
