//! Entering, stops, queues, waiting and leaving.

pub mod climbing;
pub mod enter;
mod entrant;
mod flows;
pub mod groups;
pub mod itinerary;
pub mod oddities;
mod populations;
pub mod problems;
mod queue_line;
pub mod replay;
mod spots;
pub mod tally;
mod verdicts;
pub mod waiting;
pub mod wayfinding;
mod ways;
pub mod zones;

pub use enter::Arrivals;
pub use groups::{Companies, Company};
pub use populations::Populations;
pub use queue_line::Queues;
pub use replay::{Recorded, TrackIndex};
pub use tally::Tally;
pub use verdicts::Verdicts;
