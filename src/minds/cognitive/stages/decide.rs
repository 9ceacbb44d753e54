//! The decision planner: rules that choose between following the plan, planning again and interacting.

use bevy::prelude::*;

use super::perceive::{Attention, Percept, SeenKind};
use super::plan::PathPlan;
use super::risk::{Threat, Threats};
use crate::minds::cognitive::leg::SHORTEST_LEG;
use crate::parallel;
use crate::scene::Profile;
use crate::sim::bodies::{Body, Temperament};
use crate::sim::clock::{Clock, STEPS_PER_SECOND};
use crate::sim::routes::Route;

/// A conflict that misses the walker's line by more than this is a minor matter, in metres.
const MINOR_MISS: f32 = 0.9;
/// A fast obstacle counts as nearer by what it covers in this time.
const WARNING_SECONDS: f32 = 1.5;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Mode {
    Follow,
    Plan,
    Interact,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub enum Reason {
    #[default]
    NothingChanged,
    LegTooShort,
    NewLeg,
    ConflictMoved,
    Retuned,
    ConflictClose,
    ObstacleClose,
}

#[derive(Component, Debug, Default)]
pub struct Decision {
    pub reason: Reason,
    /// A changed profile redraws the plan even in the midst of an interaction.
    pub must_plan: bool,
}

impl Decision {
    pub fn mode(&self) -> Mode {
        match self.reason {
            Reason::NothingChanged | Reason::LegTooShort => Mode::Follow,
            Reason::NewLeg | Reason::ConflictMoved | Reason::Retuned => Mode::Plan,
            Reason::ConflictClose | Reason::ObstacleClose => Mode::Interact,
        }
    }
}

/// Decisions taken, by [`Mode`].
#[derive(Resource, Debug, Default)]
pub struct ModeTally(pub [u64; 3]);

pub fn is_major(threat: &Threat) -> bool {
    threat.miss < MINOR_MISS + threat.risk
}

fn reason_to_interact(here: Vec2, profile: &Profile, percept: &Percept, threats: &Threats) -> Option<Reason> {
    let mut obstacles = percept.iter().rev().take_while(|seen| seen.kind == SeenKind::Obstacle);
    if obstacles.any(|seen| {
        seen.offset.length() - seen.radius - seen.expected.length() * WARNING_SECONDS < profile.interact_distance
    }) {
        return Some(Reason::ObstacleClose);
    }
    let is_close = |threat: &Threat| {
        is_major(threat) && threat.position.distance(here) - threat.radius < profile.interact_distance
    };
    threats.iter().any(is_close).then_some(Reason::ConflictClose)
}

fn reason_to_plan(
    step: u64,
    here: Vec2,
    route: &Route,
    profile: &Profile,
    threats: &Threats,
    plan: &PathPlan,
) -> Reason {
    if route.leg < SHORTEST_LEG {
        return Reason::LegTooShort;
    }
    let has_moved =
        |threat: &Threat| plan.conflict.is_none_or(|planned| planned.distance(threat.point) > profile.replan_shift);
    let is_far_ahead = |point: Vec2| (point - here).dot(route.direction) > SHORTEST_LEG;
    match &plan.path {
        _ if step < plan.made_step + STEPS_PER_SECOND => Reason::NothingChanged,
        None => Reason::NewLeg,
        Some(path) if path.needs_extending(here, route) => Reason::NewLeg,
        Some(_) if threats.first().is_some_and(|threat| is_major(threat) && has_moved(threat)) => Reason::ConflictMoved,
        Some(_) if threats.is_empty() && plan.conflict.is_some_and(is_far_ahead) => Reason::ConflictMoved,
        Some(_) => Reason::NothingChanged,
    }
}

pub fn decide(
    clock: Res<Clock>,
    mut tally: ResMut<ModeTally>,
    mut walkers: Query<(&Attention, &Body, &Route, &Temperament, &Percept, &Threats, &mut PathPlan, &mut Decision)>,
) {
    let due = walkers.iter_mut().filter(|(attention, ..)| attention.due);
    parallel::each(due, |(attention, body, route, profile, percept, threats, mut plan, mut decision)| {
        let here = body.position;
        plan.path.take_if(|path| !path.still_leads(here, route));
        let retuned = attention.retuned && route.leg >= SHORTEST_LEG;
        decision.reason = reason_to_interact(here, profile, percept, threats)
            .or(retuned.then_some(if plan.path.is_some() { Reason::Retuned } else { Reason::NewLeg }))
            .unwrap_or_else(|| reason_to_plan(clock.step, here, route, profile, threats, &plan));
        decision.must_plan = retuned || decision.mode() == Mode::Plan;
    });
    for (.., decision) in walkers.iter().filter(|(attention, ..)| attention.due) {
        tally.0[decision.mode() as usize] += 1;
    }
}
