//! The way to a goal, and what it costs now.

mod costs;
mod crossing;
mod find;
mod follow;
mod funnel;
mod goal;
mod onward;
mod queues;
mod route;
mod search;
mod standing;

pub use costs::{BARRED, Costs, Finding, Knowledge, SHUNNED, turns_back};
pub use crossing::Crossing;
pub use find::Finder;
pub use follow::follow;
pub use goal::Goal;
pub use queues::{Bottleneck, Openings, SPARE, count_queues};
pub use route::{Ride, Route, Weighed};
pub use standing::{Standing, note_standing};
