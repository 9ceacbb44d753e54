//! The profiles that training draws, so that one policy learns the whole range of each coefficient.

use rand::RngExt;

use crate::random::{Stream, normal};
use crate::scene::Profile;
use crate::scene::coefficients::{Coefficient, Section, section};

/// For one world: profiles about a common one. For the planner, it is the planner's coefficients that range widely.
pub fn draw(count: usize, for_planner: bool, stream: &mut Stream) -> Vec<Profile> {
    // The interaction's rewards are read from what the walker minds, so in its training it minds all that it sees.
    let mut common = Profile { interact_distance: if for_planner { 4.0 } else { 8.0 }, ..Profile::TYPICAL };
    for coefficient in section(Section::Interaction) {
        redraw(&mut common, coefficient, if for_planner { 0.05 } else { 0.35 }, stream);
    }
    let vary = |_| {
        let mut profile = common;
        for coefficient in section(Section::Interaction) {
            coefficient.set_share(&mut profile, coefficient.share(&common) + 0.1 * normal(stream));
        }
        if for_planner {
            section(Section::Planner).for_each(|coefficient| redraw(&mut profile, coefficient, 0.25, stream));
        }
        profile.side *= if stream.random_bool(0.05) { -1.0 } else { 1.0 };
        profile
    };
    (0..count).map(vary).collect()
}

/// From anywhere in its range with this chance, and otherwise from near the typical value.
fn redraw(profile: &mut Profile, coefficient: &Coefficient, chance: f64, stream: &mut Stream) {
    let typical = coefficient.share(&Profile::TYPICAL);
    let near = typical + (0.05 + 0.4 * typical).min(0.15) * normal(stream);
    coefficient.set_share(profile, if stream.random_bool(chance) { stream.random_range(-0.05..1.05) } else { near });
}
