//! How a decision is shared between the imitation network and the policy.
//!
//! `wish = policy(sliders) + share × (imitation − policy(default sliders))`
//!
//! So a slider moves a walker from what real people do by as much as it moves the policy. Far from its default, the
//! policy alone steers.

use bevy::math::Vec2;

use crate::minds::cognitive::inputs::interaction::COEFFICIENT_INPUTS;
use crate::minds::cognitive::ramp::Ramp;
use crate::minds::cognitive::situation::Situation;
use crate::minds::cognitive::stages::perceive::{Percept, SeenKind};
use crate::scene::Profile;
use crate::scene::coefficients::Section;

/// By the metres to the nearest stranger. Someone alone, or a party, walks exactly by the sliders.
const AMONG_STRANGERS: Ramp = Ramp { none: 3.5, full: 2.0 };
/// The recordings are of people who walk, and get somewhere. By the share of those nearby who wait, and by impatience.
const AMONG_WALKERS: Ramp = Ramp { none: 0.25, full: 0.0 };
const GETTING_ON: Ramp = Ramp { none: 0.4, full: 0.1 };
/// They end before their people stop. By the metres to the goal.
const UNDER_WAY: Ramp = Ramp { none: 0.5, full: 0.9 };
/// The network sees no obstacles. By the metres to one, less what it covers in so many seconds.
const CLEAR_OF_TRAFFIC: Ramp = Ramp { none: 2.0, full: 4.5 };
const TRAFFIC_SECONDS: f32 = 5.0;
/// By how far the sliders are from the default ones, where the range of each is 1.
const AS_RECORDED: Ramp = Ramp { none: 0.45, full: 0.15 };
/// No one tries to overtake in the recordings of single file. For steps aside, by the free width in metres.
const ROOM_FOR_TWO: Ramp = Ramp { none: 0.85, full: 1.15 };
/// Their lanes are short or curved. For the pace in such a lane, by the metres to the next bend.
const LONG_LANE: Ramp = Ramp { none: 4.5, full: 7.0 };

/// Along the way and across it, from 0 to 1: how far recordings can tell what to do here.
#[inline(always)]
pub fn of(situation: &Situation, percept: &Percept, leg: f32) -> Vec2 {
    let Some(stranger) = percept.iter().find(|seen| seen.kind == SeenKind::Stranger) else { return Vec2::ZERO };
    let obstacles = percept.iter().rev().take_while(|seen| seen.kind == SeenKind::Obstacle);
    let gaps = obstacles.map(|seen| seen.offset.length() - seen.radius - TRAFFIC_SECONDS * seen.expected.length());
    let share = situation.walks()
        * AMONG_STRANGERS.at(stranger.offset.length())
        * AMONG_WALKERS.at(situation.standing)
        * GETTING_ON.at(situation.impatience)
        * UNDER_WAY.at(situation.remaining)
        * CLEAR_OF_TRAFFIC.at(gaps.fold(f32::MAX, f32::min));
    let room = ROOM_FOR_TWO.at(situation.free_width());
    let in_long_lane = (1.0 - room) * LONG_LANE.at(leg);
    share * Vec2::new(1.0 - in_long_lane, room)
}

/// How a walker's sliders stand to those of the recorded people.
pub struct Kinship {
    /// From 0 to 1. Recordings tell nothing of people whose sliders are far off.
    pub likeness: f32,
    /// The recorded people's profile, if it is another.
    pub recorded: Option<Profile>,
}

/// Hurry and side act on the network directly. Caution counts only near obstacles, and cohesion only in a party.
#[inline(always)]
pub fn kinship(own: &Profile, has_company: bool) -> Kinship {
    let default = Profile::default();
    if *own == default {
        return Kinship { likeness: 1.0, recorded: None };
    }
    let party = if has_company { &default } else { own };
    let recorded = Profile {
        hurry: own.hurry,
        side: own.side,
        caution: own.caution,
        cohesion: party.cohesion,
        dawdle: party.dawdle,
        ..default
    };
    let sliders = |profile: &Profile| profile.shares::<COEFFICIENT_INPUTS>(Section::Interaction);
    let squares: f32 = sliders(own).iter().zip(sliders(&recorded)).map(|(own, other)| (own - other).powi(2)).sum();
    let recorded = Profile { side: default.side.copysign(own.side), ..recorded };
    let differs = squares > 0.0 || recorded.side != own.side;
    Kinship { likeness: AS_RECORDED.at(squares.sqrt()), recorded: differs.then_some(recorded) }
}
