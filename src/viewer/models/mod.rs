//! The low-poly models, built in code.

pub mod figure;
pub mod fixtures;
pub mod place;
mod sculpt;
pub mod things;

pub use sculpt::Sculpt;
