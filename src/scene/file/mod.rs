//! A scene as it is written, in the user's coordinates.

pub mod account;
pub mod format;
pub mod line_numbers;
pub mod occupancy;
pub mod shape;
pub mod source;
