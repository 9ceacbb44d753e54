//! The simulator: the schedule, walkers, bodies, walls, routes, sources and obstacles.
//! It knows no mind by name, and nothing of the window.

pub mod body;
pub mod crowd;
pub mod doors;
pub mod enter;
pub mod flows;
pub mod groups;
pub mod guard;
pub mod history;
pub mod itinerary;
pub mod mind;
pub mod obstacles;
pub mod parallel;
pub mod routes;
pub mod schedule;
pub mod site;
mod spots;
pub mod stopwatch;
pub mod tally;
pub mod terrain;
pub mod waiting;
pub mod walker;
pub mod walls;
