//! Learning: by rewards, by evolution, and from recordings.

mod adam;
pub mod evolution;
pub mod ppo;
pub mod recordings;
mod target;
mod trainer;
mod worlds;

pub use ppo::algorithm::Diagnostics;
pub use target::Target;
pub use trainer::{Report, Trainer, TrainingSetup};
