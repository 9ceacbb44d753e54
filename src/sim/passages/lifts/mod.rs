//! Lifts. At a landing a car is part of the level's floor, and people walk in and out. While it moves, its riders are
//! on a sheet of their own.

mod boarding;
mod car;

pub use boarding::{call, carry};
pub use car::Cars;
