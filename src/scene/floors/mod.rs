//! The walkable area: its levels, and the stairs between them.

pub mod pieces;
pub mod plan;
pub mod stack;
pub mod stairs;
pub mod storeys;
