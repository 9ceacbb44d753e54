//! Learning: PPO, its two tasks, their rewards, the curriculum, and calibration.

mod adam;
pub mod calibration;
mod curriculum;
mod interaction_task;
mod planner_task;
mod ppo;
pub mod rewards;
mod temperaments;
mod trainer;

pub use trainer::{Report, Start, Target, Trainer};
