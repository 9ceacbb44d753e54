//! The way to a goal, and what it costs now.

mod costs;
mod doors;
mod find;
mod follow;
mod funnel;
mod onward;
mod queues;
mod route;
mod search;
mod standing;

pub use costs::{BARRED, Costs};
pub use doors::operate_doors;
pub use find::Finder;
pub use follow::follow;
pub use queues::{Openings, count_queues};
pub use route::{Route, Weighed};
pub use standing::{Standing, note_standing};
