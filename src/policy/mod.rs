//! The candle networks, and their weight files.

mod network;
mod weights;

pub use network::{BATCH_ROWS, Network};
pub use weights::{Record, Role, WeightFile};
