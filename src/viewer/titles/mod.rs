//! What is written over the picture: captions, keys and labels. A film and the window show the same plates.
//! They are drawn here, so no user's text ever reaches ffmpeg.

mod current;
pub mod fonts;
mod layout;
mod legend;
mod plate;

pub use current::{Medium, plates, plugin};
pub use layout::Layout;
pub use plate::{Anchor, Plate};
