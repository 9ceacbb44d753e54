//! Puts a scene, its minds and its measures together: the library's front door.

mod options;
#[cfg(feature = "viewer")]
mod replay;
mod report;
mod simulation;
pub(crate) mod sweep;
mod tracks;

pub use options::Options;
pub use report::{Summary, WalkerState};
pub use simulation::Simulation;
