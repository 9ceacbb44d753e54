//! The minds, by name.

pub mod cognitive;
mod direct;
mod social_force;

use std::sync::Arc;

use crate::sim::mind::{Reflex, StagedMind};

pub const DEFAULT: &str = "cognitive";
pub const NAMES: [&str; 3] = [DEFAULT, "social-force", "direct"];

/// The built-in mind of that name, other than the default, which needs its policies.
pub fn baseline(name: &str) -> Option<Arc<dyn StagedMind>> {
    match name {
        "social-force" => Some(Arc::new(Reflex(Arc::new(social_force::SocialForce)))),
        "direct" => Some(Arc::new(Reflex(Arc::new(direct::Direct)))),
        _ => None,
    }
}
