//! Areas, lines and units of length. It knows nothing of scenes.

pub mod areas;
pub mod crs;
pub mod degrees;
mod oblong;
pub mod outlines;
mod region;
mod segments;
mod unit;
mod weld;
pub mod wkt;

pub use oblong::Oblong;
pub use region::Region;
pub use segments::{nearest_on_segment, sides};
pub use unit::Unit;
