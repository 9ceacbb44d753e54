//! The papers' experiments and the RiMEA tests, each with the published value beside ours.

mod curriculum;
mod episodes;
mod evolution;
mod findings;
mod interaction;
mod planning;
mod rimea;
mod rimea_stairs;
mod runs;
pub mod sliders;
mod study;
mod theory_of_mind;

use findings::Findings;
pub use study::Study;

use crate::error::Result;

/// A name, what it examines, and how to run it.
pub const STUDIES: [(&str, &str, fn(&Study) -> Result<Findings>); 7] = [
    ("planning", "Trinh's six planning situations under three sets of coefficients", planning::run),
    ("interaction", "Trinh's Table 6.1, six encounters, prediction modes and observations", interaction::run),
    ("curriculum", "Vizzari's unseen scenes, with and without the curriculum, and the variants", curriculum::run),
    ("evolution", "Shimada's two training cases, and whether keeping to one side emerges", evolution::run),
    (
        "theory-of-mind",
        "Adachi's speed and collisions against p, and the walks past a standing person",
        theory_of_mind::run,
    ),
    ("rimea", "The RiMEA verification tests", rimea::run),
    ("sliders", "What each slider changes, in a scene where it matters", sliders::run),
];
