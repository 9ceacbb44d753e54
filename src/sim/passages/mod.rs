//! Who may go through a passage now, and who makes room for whom. The minds only walk: these rules tell a walker
//! whether it waits, and where.

pub mod admission;
pub mod aside;
pub mod knowledge;
pub mod lanes;
pub mod lifts;
pub mod operate;
mod passing;
pub mod room;
pub mod standoff;
pub mod turns;

pub use passing::{Hold, Passing, RideStage};
