//! For each slider, a small scene in which it matters, and the figure that it changes there.

use super::figures::*;
use super::walks::Walks;
use crate::error::Result;
use crate::minds;
use crate::run::Options;
use crate::scene::coefficients::{COEFFICIENTS, Coefficient};
use crate::scene::profile::coefficient;
use crate::scene::{Profile, Scene};

pub struct Demonstration {
    pub name: &'static str,
    /// From low to high.
    pub values: [f32; 3],
    /// Other coefficients, set so that this one matters.
    pub given: &'static [(&'static str, f32)],
    scene: &'static str,
    pub figure: Figure,
    /// The figure must change this much from the first value to the last, and in this direction.
    pub change: f64,
}

macro_rules! scene {
    ($name:literal) => {
        include_str!(concat!("../../../assets/demonstrations/", $name, ".ron"))
    };
}

const PLANS_FAR_AHEAD: &[(&str, f32)] = &[("interact_distance", 1.0), ("caution", 0.1)];

/// In the order of the coefficients.
#[rustfmt::skip]
pub static DEMONSTRATIONS: [Demonstration; COEFFICIENTS.len()] = [
    Demonstration { name: "hurry", values: [-0.3, 0.0, 0.4], given: &[], scene: scene!("alone"), figure: SPEED, change: 0.7 },
    Demonstration { name: "time_gap", values: [0.4, 1.1, 1.8], given: &[], scene: scene!("file"), figure: FINAL_GAP, change: 0.5 },
    Demonstration { name: "comfort_distance", values: [0.4, 0.85, 1.3], given: &[], scene: scene!("head-on"), figure: PASSING_DISTANCE, change: 0.5 },
    Demonstration { name: "caution", values: [0.1, 1.0, 3.0], given: &[("avoidance", 0.0)], scene: scene!("pillar"), figure: WIDEST_SWING, change: 0.25 },
    Demonstration { name: "side", values: [-1.0, 0.1, 1.0], given: &[], scene: scene!("near-misses"), figure: PASSINGS_ON_THE_RIGHT, change: 60.0 },
    Demonstration { name: "anticipation", values: [0.0, 1.5, 3.0], given: &[], scene: scene!("head-on"), figure: PASSING_DISTANCE, change: 0.5 },
    Demonstration { name: "personal_space", values: [0.0, 0.7, 2.0], given: &[("comfort_distance", 1.1)], scene: scene!("side-by-side"), figure: FINAL_GAP, change: 0.25 },
    Demonstration { name: "smoothness", values: [0.2, 1.5, 4.0], given: &[], scene: scene!("alone"), figure: TIME_TO_FULL_SPEED, change: 0.4 },
    Demonstration { name: "effort", values: [0.0, 1.5, 4.0], given: &[], scene: scene!("passing"), figure: SIDEWAYS_SPEED, change: -0.04 },
    Demonstration { name: "queue_gap", values: [0.0, 0.25, 0.45], given: &[("time_gap", 1.4)], scene: scene!("crawl"), figure: FINAL_GAP, change: 0.2 },
    Demonstration { name: "lane_width", values: [0.15, 0.3, 0.45], given: &[], scene: scene!("door"), figure: TRAVEL_TIME, change: 2.0 },
    Demonstration { name: "sway", values: [0.0, 0.4, 0.8], given: &[], scene: scene!("full-stream"), figure: SPEED, change: -0.1 },
    Demonstration { name: "follow", values: [0.0, 0.3, 0.6], given: &[("time_gap", 1.4)], scene: scene!("file"), figure: FINAL_GAP, change: -0.2 },
    Demonstration { name: "crowd_care", values: [0.0, 0.2, 0.5], given: &[], scene: scene!("stream"), figure: SPEED, change: -0.2 },
    Demonstration { name: "wall_distance", values: [0.2, 0.55, 0.9], given: &[], scene: scene!("by-wall"), figure: WIDEST_SWING, change: 0.4 },
    Demonstration { name: "cohesion", values: [0.0, 0.3, 2.0], given: &[], scene: scene!("straggler"), figure: FINAL_GAP, change: -1.5 },
    Demonstration { name: "dawdle", values: [0.0, 0.25, 0.5], given: &[], scene: scene!("straggler"), figure: SPEED, change: -0.1 },
    Demonstration { name: "keenness", values: [-1.0, 0.0, 1.0], given: &[], scene: scene!("door"), figure: TRAVEL_TIME, change: -2.0 },
    Demonstration { name: "shortness", values: [0.01, 0.04, 0.09], given: &[("wall_margin", 0.002)], scene: scene!("by-wall"), figure: DISTANCE_FROM_WALL, change: -0.12 },
    Demonstration { name: "gentleness", values: [0.0, 0.05, 0.15], given: &[], scene: scene!("bend"), figure: SHARPEST_TURN, change: -30.0 },
    Demonstration { name: "parallel", values: [0.0, 0.008, 0.02], given: &[("keep_side", 0.004)], scene: scene!("corridor"), figure: WIDEST_SWING, change: -0.2 },
    Demonstration { name: "keep_side", values: [0.0, 0.003, 0.006], given: &[], scene: scene!("corridor"), figure: RIGHTNESS, change: 0.3 },
    Demonstration { name: "wall_margin", values: [0.0, 0.001, 0.003], given: &[], scene: scene!("by-wall"), figure: DISTANCE_FROM_WALL, change: 0.3 },
    Demonstration { name: "avoidance", values: [0.0, 0.02, 0.09], given: PLANS_FAR_AHEAD, scene: scene!("pillar"), figure: WIDEST_SWING, change: 0.25 },
    Demonstration { name: "field_of_view", values: [60.0, 120.0, 360.0], given: &[], scene: scene!("square"), figure: BRUSHING, change: -0.3 },
    Demonstration { name: "hearing", values: [0.0, 2.0, 8.0], given: &[], scene: scene!("bell"), figure: HITS, change: -5.0 },
    Demonstration { name: "memory_span", values: [0.3, 1.0, 2.0], given: &[], scene: scene!("weaving"), figure: CONFIDENCE, change: -0.2 },
    Demonstration { name: "trust_rate", values: [0.02, 0.2, 1.0], given: &[], scene: scene!("weaving"), figure: LAG_OF_CONFIDENCE, change: -0.1 },
    Demonstration { name: "foresight", values: [0.1, 1.1, 2.5], given: &[], scene: scene!("pillar"), figure: HORIZON, change: 1.0 },
    Demonstration { name: "interact_distance", values: [1.0, 3.0, 8.0], given: &[], scene: scene!("square"), figure: INTERACTING, change: 30.0 },
    Demonstration { name: "replan_shift", values: [0.2, 1.0, 4.0], given: &[("interact_distance", 1.0)], scene: scene!("square"), figure: PLANNING, change: -2.0 },
    Demonstration { name: "familiarity", values: [0.0, 0.6, 1.0], given: &[], scene: scene!("two-doors"), figure: BY_FAR_DOOR, change: -15.0 },
    Demonstration { name: "going_share", values: [0.0, 0.5, 1.0], given: &[], scene: scene!("passing"), figure: BRUSHING, change: 5.0 },
];

impl Demonstration {
    pub fn of(coefficient: &Coefficient) -> &'static Self {
        DEMONSTRATIONS.iter().find(|it| it.name == coefficient.name).expect("every coefficient has one")
    }

    pub fn coefficient(&self) -> &'static Coefficient {
        COEFFICIENTS.iter().find(|it| it.name == self.name).expect("it is of a coefficient")
    }

    /// One that heeds the slider.
    fn mind(&self) -> &'static str {
        minds::NAMES.into_iter().find(|mind| minds::heeds(mind, self.coefficient())).unwrap_or(minds::DEFAULT)
    }

    /// What else is not as by default, in words.
    pub fn conditions(&self) -> Option<String> {
        let given = self.given.iter().filter_map(|(name, value)| {
            let other = coefficient(name).ok()?;
            Some(format!("{} {}", other.words.label, other.in_words(*value).trim_end()))
        });
        let mind = (self.mind() != minds::DEFAULT).then(|| format!("the mind {}", self.mind()));
        let all: Vec<String> = given.chain(mind).collect();
        (!all.is_empty()).then(|| format!("with {}", all.join(" and ")))
    }

    pub fn scene(&self) -> Scene {
        Scene::from_ron(self.scene).expect("it is built in")
    }

    /// With the seed and the weights of `usual`, and a mind that heeds the slider.
    pub fn options(&self, usual: &Options, mut profile: Profile, value: f32) -> Result<Options> {
        for (name, value) in self.given.iter().chain([&(self.name, value)]) {
            profile.set(name, *value)?;
        }
        let mut options = Options::default().seed(usual.seed).profile(profile).mind(self.mind());
        options.policies = Some(usual.load_policies()?);
        Ok(options)
    }

    pub fn walk(&self, usual: &Options, profile: Profile, value: f32) -> Result<Walks> {
        Walks::of(&self.scene(), &self.options(usual, profile, value)?)
    }
}
