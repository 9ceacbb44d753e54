//! The low-poly models, built in code.

pub mod figure;
pub mod place;
mod sculpt;

pub use sculpt::Sculpt;
