//! Learning from recordings of real crowds: the imitation network, a profile, or habits.

pub mod calibration;
pub mod door_flow;
mod fit;
pub(super) mod habits;
pub(super) mod imitation;
pub mod subset;
pub mod validation;
