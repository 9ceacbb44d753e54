//! The minds, by name.

pub mod cognitive;
mod direct;
pub mod evolved;
pub mod rays;
pub mod readings;
mod social_force;
pub mod steering;
pub mod theory_of_mind;
pub mod thesis;
mod time_gap;
pub mod weights;

use std::sync::Arc;

use crate::scene::Profile;
use crate::sim::mind::{SimpleMind, StagedMind};

pub const DEFAULT: &str = "cognitive";
const TIME_GAP: &str = "time-gap";
pub const NAMES: [&str; 8] =
    [DEFAULT, "thesis", "rays", "evolved", "theory-of-mind", "social-force", "direct", TIME_GAP];

/// What a mind walks by when the user gives no profile.
pub fn own_profile(name: &str) -> Profile {
    if name == TIME_GAP { Profile::open(TIME_GAP).expect("it is built in") } else { Profile::default() }
}

pub fn built_in(name: &str) -> Option<Arc<dyn StagedMind>> {
    Some(match name {
        DEFAULT => Arc::new(cognitive::Cognitive),
        "thesis" => Arc::new(thesis::Thesis),
        "rays" => Arc::new(rays::Rays::default()),
        "evolved" => Arc::new(evolved::Evolved::default()),
        "theory-of-mind" => Arc::new(theory_of_mind::TheoryOfMind::default()),
        "social-force" => Arc::new(SimpleMind(Arc::new(social_force::SocialForce))),
        "direct" => Arc::new(SimpleMind(Arc::new(direct::Direct))),
        TIME_GAP => Arc::new(time_gap::TimeGap),
        _ => return None,
    })
}
