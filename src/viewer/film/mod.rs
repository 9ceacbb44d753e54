//! Recording: from the window, and with none.

mod caption;
pub(super) mod direction;
mod encoder;
mod ffmpeg;
mod gif;
mod offscreen;
mod reel;
pub(super) mod take;

pub use encoder::Format;
pub use offscreen::{Shot, record};
