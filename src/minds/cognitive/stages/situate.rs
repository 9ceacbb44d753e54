//! Puts what the earlier stages found into the walker's own frame.

use bevy::ecs::query::QueryData;
use bevy::ecs::system::SystemParam;
use bevy::prelude::*;

use super::decide::{Decision, Mode};
use super::people::People;
use super::perceive::{Attention, Percept, SeenKind};
use super::plan::PathPlan;
use crate::minds::cognitive::memory::Memory;
use crate::minds::cognitive::model::{giving_way, headway, patience, side, traffic};
use crate::minds::cognitive::situation::{
    DIRECTIONS, FASTEST_PERSON, Hazard, NEARBY, Precedence, RAY_RANGE, SPEED_UNIT, Situation,
};
use crate::scene::Profile;
use crate::sim::bodies::{Body, Crowd, Progress, Slot, Temperament, Walker, is_in_sight};
use crate::sim::clock::Clock;
use crate::sim::journeys::{Companies, Company};
use crate::sim::passages::Passing;
use crate::sim::place::{CORE_RADIUS, Terrain};
use crate::sim::routes::Route;

/// A gap that leaves no room for a berth, in metres.
const NARROW: f32 = 1.2;
/// Such a gap counts within so many metres, and among so many gates.
const NARROWS_RANGE: f32 = 2.5;
const GATES_AHEAD: usize = 12;
/// The walker makes for the point of its plan that is so many metres on: while following it, and while interacting.
const FOLLOWING_LEAD: f32 = 1.5;
const INTERACTING_LEAD: f32 = 3.0;

/// The axes of a [`Situation`].
#[derive(Clone, Copy)]
pub struct Axes {
    ahead: Vec2,
    aside: Vec2,
}

impl Axes {
    pub fn mirrored(self, sign: f32) -> Self {
        Self { aside: self.aside * sign, ..self }
    }

    pub fn local(&self, vector: Vec2) -> Vec2 {
        Vec2::new(vector.dot(self.ahead), vector.dot(self.aside))
    }

    pub fn global(&self, vector: Vec2) -> Vec2 {
        self.ahead * vector.x + self.aside * vector.y
    }
}

#[derive(SystemParam)]
pub struct Surroundings<'w> {
    pub clock: Res<'w, Clock>,
    terrain: Res<'w, Terrain>,
    pub(super) crowd: Res<'w, Crowd>,
    companies: Res<'w, Companies>,
}

#[derive(QueryData)]
#[query_data(mutable)]
pub struct Thinker {
    pub attention: &'static Attention,
    pub walker: &'static Walker,
    pub body: &'static Body,
    pub profile: &'static Temperament,
    pub memory: &'static mut Memory,
    slot: &'static Slot,
    pub(super) route: &'static Route,
    passing: &'static Passing,
    progress: &'static Progress,
    pub(super) percept: &'static Percept,
    decision: &'static Decision,
    plan: &'static PathPlan,
}

impl ThinkerItem<'_, '_> {
    /// Toward the plan: one node ahead while following it, and two while interacting.
    fn axes(&self, clock: &Clock) -> Axes {
        let here = self.body.position;
        let lead = if self.decision.mode() == Mode::Interact { INTERACTING_LEAD } else { FOLLOWING_LEAD };
        let planned =
            self.plan.path.as_ref().and_then(|path| (path.at(path.progress(here) + lead) - here).try_normalize());
        let ahead = planned.or(self.route.direction.try_normalize()).unwrap_or(self.body.heading);
        Axes { ahead, aside: ahead.perp() * self.profile.side.signum() * self.side_sign(clock) }
    }

    /// −1 while it favours the other side than its profile's.
    pub(super) fn side_sign(&self, clock: &Clock) -> f32 {
        if self.memory.is_in_one_way_jam { side::in_turn(clock.seconds(), self.memory.assertiveness) } else { 1.0 }
    }

    /// To step aside, or to get past those who have.
    pub fn has_claim(&self) -> bool {
        self.passing.is_squeezing()
    }

    pub fn is_squeezing(&self) -> bool {
        self.has_claim() || self.progress.stalled_steps > patience::FED_UP_STEPS
    }

    /// Once for each decision.
    #[inline(always)]
    pub fn remember(&mut self, situation: &Situation, around: &Surroundings) {
        if !around.clock.held {
            self.memory.note(self.walker, self.body, self.route, situation);
        }
    }

    /// The situation as someone of this profile would find it.
    #[inline(always)]
    pub fn survey(&self, profile: Profile, around: &Surroundings) -> (Situation, Axes) {
        let walker = self.walker;
        let body = self.body;
        let axes = self.axes(&around.clock);
        let profile = headway::by_briskness(profile, walker.level_speed, walker.preferred_speed);
        let profile = patience::arriving(profile, self.route.remaining);
        let profile = if self.is_squeezing() { patience::squeezing(profile) } else { profile };
        let company = around.companies.of(self.slot.0).filter(|_| walker.waiting.is_none());
        let preferred = company.filter(|_| profile.cohesion > 0.0).map_or(walker.preferred_speed, |with| with.pace);
        let speed = if walker.waiting.is_some() { SPEED_UNIT } else { preferred * (1.0 + profile.hurry) };
        let speed = traffic::fleeing_speed(speed, self.memory.alarm);
        let mut situation = Situation::of(profile, (speed / SPEED_UNIT).max(0.01));
        let tempo = situation.tempo;
        let memory = &*self.memory;
        situation.velocity = (axes.local(body.velocity) / tempo).clamp_length_max(FASTEST_PERSON);
        let change = body.velocity - memory.last_velocity.unwrap_or(body.velocity);
        situation.velocity_change = (axes.local(change) / tempo).clamp_length_max(1.0);
        situation.guarded_steps = memory.guarded_steps;
        situation.touched_steps = memory.touched_steps;
        situation.impatience = memory.impatience;
        situation.assertiveness = memory.assertiveness;
        situation.remaining = self.route.remaining;
        situation.place = walker.waiting.map(|wait| axes.local(wait.spot - body.position));
        self.add_walls(&mut situation, axes, &around.terrain);
        if walker.waiting.is_some() {
            situation.precedence = self.passers_by(around, axes);
        }
        situation.company = company.map(|company| Company {
            centre: axes.local(company.centre),
            nearest: axes.local(company.nearest),
            ..company
        });
        self.add_bodies(&mut situation, axes, &around.crowd);
        situation.pace = headway::pace(&situation);
        (situation, axes)
    }

    fn passers_by(&self, around: &Surroundings, axes: Axes) -> Precedence {
        let mut precedence = Precedence::default();
        around.crowd.each_within(self.body.position, giving_way::REACH, |_, other| {
            if !other.is_waiting && is_in_sight(&around.terrain, self.body, other) {
                precedence.make_way(axes.local(other.position - self.body.position), axes.local(other.heading));
            }
        });
        precedence.levelled()
    }

    fn add_walls(&self, situation: &mut Situation, axes: Axes, terrain: &Terrain) {
        let body = self.body;
        let girth = self.walker.radius - CORE_RADIUS;
        situation.wall_distance = body.clearance - girth;
        situation.from_wall = axes.local(body.from_wall);
        situation.rays = match body.clearance < RAY_RANGE + girth {
            true => terrain
                .walls
                .fan(body.position, DIRECTIONS.map(|direction| axes.global(direction)), RAY_RANGE + girth)
                .map(|free| (free - girth).max(0.0)),
            false => [RAY_RANGE; DIRECTIONS.len()],
        };
    }

    /// A walker who trusts its plan minds only the people beside it, and traffic.
    fn add_bodies(&self, situation: &mut Situation, axes: Axes, crowd: &Crowd) {
        let minds_all = self.decision.mode() == Mode::Interact;
        let mut people = People::default();
        let mut nearby = 0.0_f32;
        let mut standing = 0.0;
        for seen in self.percept.iter() {
            let is_nearby = seen.offset.length_squared() < NEARBY * NEARBY;
            if seen.kind == SeenKind::Obstacle {
                if minds_all || seen.expected != Vec2::ZERO {
                    let spine = crowd.outline(seen.slot as usize).spine();
                    let spine = spine.map(|end| axes.local(end - self.body.position));
                    let velocity = axes.local(seen.expected) / situation.tempo;
                    let caution = situation.profile.caution;
                    let hazard =
                        Hazard::new(axes.local(seen.offset), seen.radius, spine, velocity, seen.felt_danger, caution);
                    traffic::add(situation, hazard, self.is_squeezing() || self.is_at_narrows());
                }
            } else if minds_all || is_nearby {
                let member = &crowd.members[seen.slot as usize];
                people.add(seen, member.heading);
                nearby += f32::from(is_nearby);
                standing += f32::from(is_nearby & member.is_waiting);
            }
        }
        people.put_into(situation, [axes.ahead, axes.aside]);
        situation.standing = standing / nearby.max(1.0);
    }

    /// A wary walker finds a wider gap narrow, and from further off.
    fn is_at_narrows(&self) -> bool {
        let bulk = 2.0 * traffic::bulk(self.profile.caution);
        let near = self
            .route
            .corridor()
            .iter()
            .take(GATES_AHEAD)
            .filter(|gate| gate.crossing.distance(self.body.position) < NARROWS_RANGE + bulk);
        near.map(|gate| gate.ends()).any(|[left, right]| left.distance(right) < NARROW + bulk)
    }
}

pub fn feel_contacts(mut walkers: Query<(&Body, &mut Memory)>) {
    for (body, mut memory) in walkers.iter_mut().filter(|(body, _)| body.guarded || body.touched) {
        memory.guarded_steps = memory.guarded_steps.saturating_add(body.guarded.into());
        memory.touched_steps = memory.touched_steps.saturating_add(body.touched.into());
    }
}
