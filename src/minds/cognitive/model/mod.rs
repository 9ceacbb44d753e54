//! The laws of walking. Each file has one law's constants, its formula and its reward term. The networks' inputs, the
//! reward and the `time-gap` mind all call these, so the three cannot drift apart.
//!
//! Speeds are in the walker's own units, as in a `Situation`. A reward term is what one decision earns, where
//! walking at the preferred speed earns 1.

pub mod collision;
pub mod company;
pub mod effort;
pub mod giving_way;
pub mod headway;
mod lanes;
pub mod packing;
pub mod path;
pub mod patience;
pub mod reward;
pub mod side;
pub mod space;
pub mod stepping;
pub mod traffic;
pub mod turning;
