//! What moves bodies: their own limits, the contact guard, and the motions of obstacles.

mod course;
mod deadlock;
mod driving;
pub mod guard;
mod handling;
pub mod limits;
pub mod obstacles;
pub mod onlookers;
pub mod user;

pub use guard::Moves;
pub use handling::Demand;
pub use limits::RESPONSE;
pub use obstacles::Mover;
