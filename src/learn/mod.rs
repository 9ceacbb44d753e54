//! Learning: PPO, its two tasks, their rewards, and the curriculum.

mod adam;
mod curriculum;
mod interaction_task;
mod planner_task;
mod ppo;
pub mod rewards;
mod temperaments;
mod trainer;

pub use trainer::{Report, Start, Target, Trainer};
