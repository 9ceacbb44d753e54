//! Interaction control: the learned policy chooses the velocity, in every mode.

use bevy::ecs::query::QueryData;
use bevy::prelude::*;

use super::decide::{Decision, Mode};
use super::perceive::{Attention, Kind, Percept, Seen};
use super::plan::Plan;
use super::situation::{DIRECTIONS, NEARBY, RAY_RANGE, Situation};
use super::stride::Stride;
use super::{Cognitive, INTERACTION, Observation, SPEED_UNIT};
use crate::minds::policies::Policies;
use crate::policy::BATCH_ROWS;
use crate::random::normal;
use crate::sim::body::Body;
use crate::sim::crowd::Slot;
use crate::sim::groups::{Companies, Company};
use crate::sim::parallel;
use crate::sim::routes::Route;
use crate::sim::schedule::Clock;
use crate::sim::tally::Headway;
use crate::sim::terrain::Terrain;
use crate::sim::walker::{Chance, Temperament, Walker, Wish};

/// At the end of its patience a walker tries things, as it did in training.
const FIDGET_NOISE: f32 = 0.2;

/// On a walker whose decisions are wanted, by the trainer or the inspector: the latest, until it is taken.
#[derive(Component, Debug, Default)]
pub struct Trace(pub Option<Choice>);

#[derive(Debug)]
pub struct Choice {
    pub situation: Situation,
    pub observation: Observation,
    pub mean: Vec2,
    pub action: Vec2,
}

/// The axes of a [`Situation`].
#[derive(Clone, Copy)]
struct Frame {
    ahead: Vec2,
    aside: Vec2,
}

impl Frame {
    fn local(&self, vector: Vec2) -> Vec2 {
        Vec2::new(vector.dot(self.ahead), vector.dot(self.aside))
    }

    fn global(&self, vector: Vec2) -> Vec2 {
        self.ahead * vector.x + self.aside * vector.y
    }
}

#[derive(QueryData)]
#[query_data(mutable)]
pub struct Actor {
    attention: &'static Attention,
    walker: &'static Walker,
    body: &'static Body,
    slot: &'static Slot,
    route: &'static Route,
    headway: &'static Headway,
    profile: &'static Temperament,
    percept: &'static Percept,
    decision: &'static Decision,
    plan: &'static Plan,
    stride: &'static mut Stride,
    chance: &'static mut Chance,
    wish: &'static mut Wish,
    trace: Option<&'static mut Trace>,
}

impl ActorItem<'_, '_> {
    /// Toward the plan: one node ahead while following it, and two while interacting.
    fn frame(&self) -> Frame {
        let (here, lead) = (self.body.position, if self.decision.mode() == Mode::Interact { 3.0 } else { 1.5 });
        let planned =
            self.plan.path.as_ref().and_then(|path| (path.at(path.progress(here) + lead) - here).try_normalize());
        let ahead = planned.unwrap_or(self.route.direction);
        Frame { ahead, aside: ahead.perp() * self.profile.side.signum() }
    }

    fn situation(&self, frame: Frame, terrain: &Terrain, companies: &Companies) -> Situation {
        let body = self.body;
        let mut situation = Situation::of(self.stride.tempered(self.profile.0));
        situation.velocity = frame.local(body.velocity);
        situation.velocity_change = frame.local(body.velocity - self.stride.last_velocity.unwrap_or(body.velocity));
        situation.guarded_steps = self.stride.guarded_steps;
        situation.impatience = self.stride.impatience;
        situation.remaining = self.route.remaining;
        (situation.wall_distance, situation.from_wall) = (body.clearance, frame.local(body.from_wall));
        situation.rays = match body.clearance < RAY_RANGE {
            true => terrain.walls.fan(body.position, DIRECTIONS.map(|direction| frame.global(direction)), RAY_RANGE),
            false => [RAY_RANGE; 9],
        };
        let localise = |company: Company| Company {
            centre: frame.local(company.centre),
            nearest: frame.local(company.nearest),
            ..company
        };
        situation.company = companies.of(self.slot.0).filter(|_| self.stride.minds_companions()).map(localise);
        // A walker who trusts its plan minds only those who are beside it.
        let is_interacting = self.decision.mode() == Mode::Interact;
        let minds = |seen: &&Seen| {
            is_interacting || seen.kind != Kind::Obstacle && seen.offset.length_squared() < NEARBY * NEARBY
        };
        for seen in self.percept.iter().filter(minds) {
            let (offset, heading) = (frame.local(seen.offset), frame.local(seen.heading));
            situation.add(&Seen {
                offset,
                heading,
                expected: frame.local(seen.expected),
                to_middle: frame.local(seen.to_middle),
                ..*seen
            });
        }
        situation.finish(self.walker.preferred_speed);
        situation
    }

    fn act(&mut self, frame: Frame, mean: Vec2, training_noise: f32) {
        let noise = if training_noise > 0.0 {
            training_noise
        } else {
            FIDGET_NOISE * (3.0 * self.stride.impatience - 2.0).max(0.0)
        };
        let mut action = mean;
        if noise > 0.0 {
            action += noise * Vec2::new(normal(&mut self.chance), normal(&mut self.chance));
        }
        self.wish.0 = frame.global(action) * SPEED_UNIT;
        if let Some(choice) = self.trace.as_mut().and_then(|trace| trace.0.as_mut()) {
            (choice.mean, choice.action) = (mean, action);
        }
    }
}

pub fn interact(
    clock: Res<Clock>,
    terrain: Res<Terrain>,
    companies: Res<Companies>,
    policies: Res<Policies>,
    mut walkers: Query<Actor, With<Cognitive>>,
) {
    let Some(network) = policies.get(INTERACTION) else { return };
    let mut due = Vec::new();
    for mut actor in &mut walkers {
        actor.stride.guarded_steps += u8::from(actor.body.guarded && !clock.held);
        if actor.walker.waiting.is_some() {
            *actor.stride = Stride::default();
        } else if actor.attention.due {
            due.push(actor);
        }
    }
    parallel::batches(&mut due, BATCH_ROWS, |batch| {
        let mut rows = Vec::with_capacity(batch.len() * INTERACTION.inputs);
        let frames: Vec<Frame> = batch.iter().map(ActorItem::frame).collect();
        for (actor, frame) in batch.iter_mut().zip(&frames) {
            let situation = actor.situation(*frame, &terrain, &companies);
            situation.observe(&mut rows);
            if let (Some(trace), Some(observation)) = (&mut actor.trace, rows.last_chunk()) {
                trace.0 = Some(Choice { situation, observation: *observation, mean: Vec2::ZERO, action: Vec2::ZERO });
            }
            if !clock.held {
                actor.stride.note(actor.body, actor.route, actor.headway);
            }
        }
        for ((actor, frame), mean) in batch.iter_mut().zip(frames).zip(network.evaluate(rows).chunks(2)) {
            actor.act(frame, Vec2::from_slice(mean), policies.noise);
        }
    });
}
