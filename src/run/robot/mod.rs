//! A robot that must reach a goal among the walkers: the world of the gym.

mod senses;
mod settings;
mod world;

pub use settings::{Drive, Robot};
pub use world::{RobotReport, RobotWorld};
