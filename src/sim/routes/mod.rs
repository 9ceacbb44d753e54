//! Route finding with clearance: shortest ways from corner to corner, and following them.

mod aim;
mod follow;
mod jams;
mod map;
mod outlook;
mod route;
mod search;

pub use follow::follow;
pub use jams::{Jams, survey_jams};
pub use map::RouteMap;
pub use route::Route;
