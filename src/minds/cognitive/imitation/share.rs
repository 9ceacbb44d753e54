//! How a decision is shared between the imitation network and the policy.
//!
//! `wish = policy(sliders) + share × (imitation − policy(default sliders))`
//!
//! So the sliders move a walker from what real people do by as much as they move the policy.

use bevy::math::Vec2;

use super::inputs::presence;
use crate::minds::cognitive::inputs::interaction::COEFFICIENT_INPUTS;
use crate::minds::cognitive::ramp::Ramp;
use crate::minds::cognitive::situation::Situation;
use crate::minds::cognitive::stages::perceive::{Percept, SeenKind};
use crate::scene::Profile;
use crate::scene::coefficients::Section;

/// By the presence of the nearest person. Someone alone walks exactly by the sliders.
const IN_COMPANY: Ramp = Ramp { none: 0.0, full: 0.25 };
/// The recordings are of people who walk, and get somewhere. By the share of those nearby who wait, and by impatience.
const AMONG_WALKERS: Ramp = Ramp { none: 0.25, full: 0.0 };
const GETTING_ON: Ramp = Ramp { none: 0.4, full: 0.1 };
/// They end before their people stop. By the metres to the goal.
const UNDER_WAY: Ramp = Ramp { none: 0.5, full: 0.9 };
/// The network sees no obstacles. By the metres to one, less what it covers in so many seconds.
const CLEAR_OF_TRAFFIC: Ramp = Ramp { none: 2.0, full: 4.5 };
const TRAFFIC_SECONDS: f32 = 3.0;
/// By how far the sliders move the policy's wish, as a share of the preferred speed.
const AS_RECORDED: Ramp = Ramp { none: 0.25, full: 0.0 };

/// From 0 to 1: how far recordings can tell what to do here.
#[inline(always)]
pub fn of(situation: &Situation, percept: &Percept) -> f32 {
    let Some(nearest) = percept.first().filter(|seen| seen.kind != SeenKind::Obstacle) else { return 0.0 };
    let obstacles = percept.iter().rev().take_while(|seen| seen.kind == SeenKind::Obstacle);
    let gaps = obstacles.map(|seen| seen.offset.length() - seen.radius - TRAFFIC_SECONDS * seen.expected.length());
    situation.walks()
        * IN_COMPANY.at(presence(nearest.offset.length()))
        * AMONG_WALKERS.at(situation.standing)
        * GETTING_ON.at(situation.impatience)
        * UNDER_WAY.at(situation.remaining)
        * CLEAR_OF_TRAFFIC.at(gaps.fold(f32::MAX, f32::min))
}

/// The profile of the recorded people, if `own` is another. Its hurry and its side act on the network directly.
#[inline(always)]
pub fn recorded_profile(own: &Profile) -> Option<Profile> {
    let default = Profile::default();
    let recorded = Profile { hurry: own.hurry, side: default.side.copysign(own.side), ..default };
    let sliders = |profile: &Profile| profile.shares::<COEFFICIENT_INPUTS>(Section::Interaction);
    (sliders(&recorded) != sliders(own)).then_some(recorded)
}

/// What is left of a share where the sliders move the wish by this much. Recordings tell little of such people.
#[inline(always)]
pub fn lessened(share: f32, by_sliders: Vec2) -> f32 {
    share * AS_RECORDED.at(by_sliders.length())
}
