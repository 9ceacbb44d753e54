//! Walkers and obstacles as components, and the grid that finds them.

mod body;
pub mod crowd;
pub mod history;
mod obstacle;
mod walker;

pub use body::{Body, Slot, TOP_SPEED, WALL_WATCH};
pub use crowd::{Crowd, Member, is_in_sight, is_in_sight_by};
pub use history::History;
pub use obstacle::ObstacleBody;
pub use walker::{
    ARRIVAL_DISTANCE, Cause, Progress, RandomStream, Rest, Temperament, USER_ID, Wait, Walker, Wish, core_radius,
};
