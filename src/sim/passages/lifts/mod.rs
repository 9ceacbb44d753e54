//! Lifts. At a landing a car is part of the level's floor, and people walk in and out. While it moves, its riders are
//! on a sheet of their own.

mod boarding;
mod calling;
mod car;
mod rider;
mod room;

pub use boarding::carry;
pub use calling::call;
pub use car::Cars;
