//! A robot that must reach a goal among the walkers: the world of the gym.

mod picture;
mod senses;
mod settings;
mod world;

pub use picture::Picture;
pub use settings::{Drive, Robot};
pub use world::{RobotReport, RobotWorld};
