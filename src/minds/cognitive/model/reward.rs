//! What the two policies are rewarded for: the sum of the laws' terms.

use bevy::math::Vec2;

use super::{collision, company, effort, giving_way, headway, side, space, traffic};
use crate::minds::cognitive::THINKING_STEPS;
use crate::minds::cognitive::situation::{SPEED_UNIT, Situation};
use crate::sim::motion::RESPONSE;

struct Term {
    name: &'static str,
    /// The coefficient that weighs it, or that does most to shape it.
    slider: Option<&'static str>,
    reward: fn(&Situation) -> f32,
    /// The plan that led here is charged for it too.
    is_trouble: bool,
}

const SIDEWAYS: &str = "sideways";
const SMOOTHNESS: &str = "smoothness";
#[rustfmt::skip]
const TERMS: [Term; 12] = [
    Term { name: "progress", slider: Some("hurry"), reward: headway::progress_reward, is_trouble: false },
    Term { name: "too fast", slider: Some("time_gap"), reward: headway::too_fast_reward, is_trouble: false },
    Term { name: SIDEWAYS, slider: Some("effort"), reward: effort::sideways_reward, is_trouble: false },
    Term { name: SMOOTHNESS, slider: Some("smoothness"), reward: effort::smoothness_reward, is_trouble: true },
    Term { name: "personal space", slider: Some("personal_space"), reward: space::people_reward, is_trouble: true },
    Term { name: "anticipation", slider: Some("anticipation"), reward: collision::reward, is_trouble: true },
    Term { name: "side", slider: Some("side"), reward: side::reward, is_trouble: true },
    Term { name: "walls", slider: Some("wall_distance"), reward: space::wall_reward, is_trouble: true },
    Term { name: "obstacles", slider: Some("caution"), reward: traffic::reward, is_trouble: true },
    Term { name: "group", slider: Some("cohesion"), reward: company::reward, is_trouble: false },
    Term { name: "contact", slider: None, reward: space::contact_reward, is_trouble: true },
    Term { name: "giving way", slider: None, reward: giving_way::reward, is_trouble: false },
];

pub const INTERACTION_TERMS: [&str; TERMS.len()] = {
    let mut names = [""; TERMS.len()];
    let mut index = 0;
    while index < names.len() {
        names[index] = TERMS[index].name;
        index += 1;
    }
    names
};
/// The thesis's six, of the path as planned, and then what walking it turns out to cost.
pub const PLANNER_TERMS: [&str; 8] = ["length", "turns", "parallel", "side", "walls", "conflicts", "delay", "trouble"];
/// The coefficients of the first six.
pub const PLANNER_SLIDERS: [&str; 6] = ["shortness", "gentleness", "parallel", "keep_side", "wall_margin", "avoidance"];
/// The most that one decision charges a plan for delay, and for trouble.
const MOST_DELAY: f32 = 1.5;
const MOST_TROUBLE: f32 = 3.0;

pub fn interaction_sliders() -> [Option<&'static str>; TERMS.len()] {
    TERMS.map(|term| term.slider)
}

/// The reward for having come into this situation, term by term.
pub fn interaction(situation: &Situation) -> [f32; TERMS.len()] {
    TERMS.map(|term| (term.reward)(situation))
}

/// What a jolt of action noise costs by its size alone. It says nothing of which way to move, so training refunds it.
pub fn cost_of_noise(situation: &Situation, jolt: Vec2) -> [f32; TERMS.len()] {
    let taken_up = jolt * (1.0 - (1.0 - RESPONSE).powi(THINKING_STEPS as i32)) * SPEED_UNIT;
    INTERACTION_TERMS.map(|name| match name {
        SIDEWAYS => situation.walks() * effort::sideways_cost(&situation.profile, taken_up),
        SMOOTHNESS => effort::jerk_cost(&situation.profile, taken_up),
        _ => 0.0,
    })
}

/// What the plan that led into this situation is charged: the delay along the route, and the trouble met.
pub fn outcome(situation: &Situation, speed_along_route: f32) -> [f32; 2] {
    if situation.is_waiting() {
        return [0.0; 2];
    }
    let delay = (speed_along_route / (situation.tempo * situation.pace) - 1.0).clamp(-MOST_DELAY, 0.0);
    let trouble: f32 = TERMS.iter().filter(|term| term.is_trouble).map(|term| (term.reward)(situation)).sum();
    [delay, trouble.max(-MOST_TROUBLE)]
}
