//! Areas, lines and units of length. It knows nothing of scenes.

pub mod areas;
pub mod degrees;
pub mod outlines;
mod region;
mod segments;
mod unit;
mod weld;
pub mod wkt;

pub use region::Region;
pub use segments::{nearest_on_segment, sides};
pub use unit::Unit;
