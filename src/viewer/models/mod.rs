//! The low-poly models, built in code.

pub mod doors;
pub mod figure;
pub mod fixtures;
pub mod mesh_builder;
pub mod obstacles;
pub mod outdoors;
pub mod place;
pub mod stairs;
