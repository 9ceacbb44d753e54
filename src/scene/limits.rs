//! The bounds that every reader holds its input to.

pub const MAX_WALKERS: usize = 1_000_000;
pub const MAX_SECONDS: f32 = 1_000_000.0;
/// Preferred speeds, m/s.
pub const SLOWEST_SPEED: f32 = 0.01;
pub const FASTEST_SPEED: f32 = 10.0;
pub const MAX_LEVELS: usize = 200;
