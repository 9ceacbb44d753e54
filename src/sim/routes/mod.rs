//! Route finding with clearance: shortest ways from corner to corner, and following them.

mod follow;
mod jams;
mod map;
mod outlook;
mod search;

pub use follow::{Route, follow};
pub use jams::{Jams, survey_jams};
pub use map::RouteMap;
