//! Trajectories in and out, and what is measured on them.

mod by_walker;
pub mod case;
pub mod delay;
pub mod encounters;
mod entrants;
pub mod export;
pub mod heat;
pub mod journeys;
pub mod measurements;
pub mod overview;
pub mod passages;
pub mod plan_picture;
pub mod plot;
pub mod recording;
pub mod report;
pub mod score;
pub mod side_by_side;
pub mod statistics;
pub mod survey;
pub mod table;
pub mod timeline;
pub mod walks;
