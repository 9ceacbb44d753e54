#[cfg(all(feature = "viewer", target_os = "linux"))]
pub mod desktop;
pub mod drawing;
mod folder;
#[cfg(feature = "ifc")]
pub mod ifc;
pub mod samples;
mod walks;

pub use folder::Folder;
pub use walks::{Walks, mean, scene};
