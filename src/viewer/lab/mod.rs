//! The reward lab's workings. Its panels are in `panels`.

pub mod compare;
pub mod ledger;
pub mod shelf;
pub mod training;
