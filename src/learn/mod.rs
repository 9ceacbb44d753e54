//! Learning: PPO and the genetic algorithm, their tasks, rewards and curricula, and calibration.

mod adam;
pub mod calibration;
pub mod curriculum;
pub mod episodes;
pub mod evolution;
mod interaction_task;
mod planner_task;
mod ppo;
pub mod rays_task;
pub mod rewards;
mod target;
mod temperaments;
pub mod thesis_interaction_task;
pub mod thesis_planner_task;
mod trainer;
mod worlds;

pub use target::Target;
pub use trainer::{Course, Report, Trainer};
