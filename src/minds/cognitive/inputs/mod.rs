//! What the networks are told, as tables with names. Every value is scaled here to about ±1, so no scaling is stored.
//!
//! The order of a table and the scale of each input are part of the weight files' format. To change either, raise the
//! version of the observations.

pub mod interaction;
pub mod planner;
pub(super) mod table;
