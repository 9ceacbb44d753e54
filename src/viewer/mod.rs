//! The window and the recorder: plugins that talk by events, messages and states. Each part uses only those above it.

mod coordinates;
mod graphics;
#[cfg(target_os = "macos")]
mod mac_menu;
mod stages;

mod state;

mod editor;
mod models;

mod drawing;

mod titles;

pub mod film;

mod panels;

mod status;
mod window;

pub use graphics::Quality;
pub use state::{FirstScene, ShowReplay, Showing};
pub use window::{WindowOptions, open_window};
