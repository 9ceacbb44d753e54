//! The genetic algorithm of the `evolved` mind, and the scenes that judge it.

pub mod algorithm;
pub mod scenes;
