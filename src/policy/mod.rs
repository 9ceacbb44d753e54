//! The candle networks, and their weight files.

mod network;
mod policies;
mod pooled;
mod weights;

pub use network::{BATCH_ROWS, Network};
pub use policies::{CHOICES, Policies, Variant};
pub use pooled::{FINDINGS, PooledNetwork, SUM_SCALE, Sets};
pub use weights::{Record, Role, WeightFile};
