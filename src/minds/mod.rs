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
use crate::scene::coefficients::{Coefficient, Section};
use crate::sim::mind::{SimpleMind, StagedMind};

pub const DEFAULT: &str = "cognitive";
const TIME_GAP: &str = "time-gap";
pub const NAMES: [&str; 8] =
    [DEFAULT, "thesis", "rays", "evolved", "theory-of-mind", "social-force", "direct", TIME_GAP];

/// What a mind walks by when the user gives no profile.
pub fn own_profile(name: &str) -> Profile {
    if name == TIME_GAP { Profile::open(TIME_GAP).expect("it is built in") } else { Profile::default() }
}

/// Whether a coefficient has a say in how a mind walks.
pub fn heeds(mind: &str, coefficient: &Coefficient) -> bool {
    match coefficient.section {
        // Routes and passages read these, under every mind.
        _ if matches!(coefficient.name, "familiarity" | "side") => true,
        Section::Interaction => matches!(mind, DEFAULT | TIME_GAP),
        Section::Imitation | Section::Planner => mind == DEFAULT,
        Section::Judgement => matches!(mind, DEFAULT | TIME_GAP | "thesis"),
        Section::Levels => mind == "theory-of-mind",
    }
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scene::coefficients::COEFFICIENTS;
    use crate::{Options, Scene, Simulation};

    #[test]
    fn a_coefficient_that_a_mind_does_not_heed_changes_none_of_its_steps() {
        let scene = Scene::open("plaza").unwrap();
        for mind in NAMES {
            let [low, high] = [0.0, 1.0].map(|share| {
                let mut profile = Profile::default();
                COEFFICIENTS.iter().filter(|it| !heeds(mind, it)).for_each(|it| it.set_share(&mut profile, share));
                let mut simulation =
                    Simulation::new(&scene, &Options::default().mind(mind).profile(profile).seconds(8.0)).unwrap();
                simulation.run();
                simulation.walkers()
            });
            assert!(!low.is_empty() && low == high, "{mind}");
        }
    }
}
