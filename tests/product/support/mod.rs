#[cfg(all(feature = "viewer", target_os = "linux"))]
pub mod desktop;
pub mod drawing;
mod folder;
#[cfg(feature = "ifc")]
pub mod ifc;
pub mod ordinary;
pub mod samples;
mod walks;

pub use folder::{Folder, Row};
pub use walks::{Walks, mean, on_five_seeds, scene};
