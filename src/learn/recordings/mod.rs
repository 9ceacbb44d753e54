//! Learning from recordings of real crowds: a profile, or habits.

pub mod calibration;
pub mod door_flow;
mod fit;
pub(super) mod imitation;
pub mod subset;
