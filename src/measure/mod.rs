//! Trajectories in and out, and what is measured on them.

#[cfg(feature = "viewer")]
pub mod encounters;
pub mod export;
