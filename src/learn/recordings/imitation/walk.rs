//! Walks a clip in the simulator, and keeps what the way back through it needs.

use bevy::ecs::entity::EntityHashMap;
use bevy::prelude::*;

use super::clip::Clip;
use crate::error::Result;
use crate::measure::recording::{FPS, Track};
use crate::minds::cognitive::imitation::tape::{Tape, TapedDecision};
use crate::minds::cognitive::stages::perceive::Attention;
use crate::run::{Options, Simulation};
use crate::sim::bodies::{Body, Slot, Walker};
use crate::sim::clock::Clock;
use crate::sim::journeys::Tally;
use crate::sim::motion::Moves;
use crate::sim::routes::Route;

/// Walkers who are late get this share of a long clip's length to arrive in.
const GRACE: f64 = 0.25;

/// One walker at the end of one step.
#[derive(Clone, Copy)]
pub struct Moment {
    pub velocity: Vec2,
    /// Of its route.
    pub way: Vec2,
    /// The direction in which the contact guard moved it, or zero.
    pub pushed: Vec2,
    pub from_wall: Vec2,
    pub clearance: f32,
    pub has_decided: bool,
}

pub struct Step {
    pub frame: u64,
    /// By their place among the tracks.
    pub present: Vec<usize>,
    /// Each with its walker's place.
    pub decisions: Vec<(usize, TapedDecision)>,
}

#[derive(Default)]
pub struct Walk {
    pub tracks: Vec<Track>,
    /// One for each point of each track.
    pub moments: Vec<Vec<Moment>>,
    pub places: EntityHashMap<usize>,
    pub steps: Vec<Step>,
}

type Watched = (Entity, &'static Walker, &'static Body, &'static Route, &'static Slot, &'static Attention);

impl Walk {
    pub fn of(clip: &Clip, options: &Options) -> Result<Self> {
        let (first, last) = clip.frames.clone().into_inner();
        let grace = if clip.reaches_the_end() && !clip.is_short { GRACE * (last - first) as f64 } else { 0.0 };
        let options = options.clone().seconds(((last.max(1) as f64 + grace) / FPS) as f32);
        let mut simulation = Simulation::new(&clip.scene(), &options)?;
        let world = simulation.simulator.ecs_world_mut();
        world.init_resource::<Tape>();
        world.resource_mut::<Clock>().step = first.saturating_sub(1);
        world.resource_mut::<Tally>().last_progress_step = first.saturating_sub(1);
        let mut watched = world.query::<Watched>();

        let mut walk = Self::default();
        loop {
            walk.note(simulation.simulator.ecs_world_mut(), &mut watched, clip);
            if simulation.is_finished() {
                return Ok(walk);
            }
            simulation.step();
        }
    }

    fn note(&mut self, world: &World, watched: &mut QueryState<Watched>, clip: &Clip) {
        let plan = &clip.footage.subset.case.scene.plan;
        let frame = world.resource::<Clock>().step;
        let moves = world.resource::<Moves>();
        let mut present = Vec::new();
        let mut deciders = Vec::new();
        for (entity, walker, body, route, slot, attention) in watched.iter(world) {
            let place = *self.places.entry(entity).or_insert(self.tracks.len());
            if place == self.tracks.len() {
                self.tracks.push(Track { id: walker.id, first_frame: frame, points: Vec::new(), heights: Vec::new() });
                self.moments.push(Vec::new());
            }
            let push = if body.guarded { moves.ends[slot.0] - moves.meant[slot.0] } else { Vec2::ZERO };
            self.tracks[place].points.push(plan.global(body.position));
            self.moments[place].push(Moment {
                velocity: body.velocity,
                way: route.direction,
                pushed: push.normalize_or_zero(),
                from_wall: body.from_wall,
                clearance: body.clearance,
                has_decided: attention.due,
            });
            present.push(place);
            deciders.extend(attention.due.then_some((walker.id, place)));
        }
        deciders.sort_unstable();
        let with_place = |decision: TapedDecision| {
            let found = deciders.binary_search_by_key(&decision.id, |(id, _)| *id).ok()?;
            Some((deciders[found].1, decision))
        };
        let decisions = world.resource::<Tape>().take().into_iter().filter_map(with_place).collect();
        self.steps.push(Step { frame, present, decisions });
    }

    pub fn samples(&self) -> usize {
        self.moments.iter().map(Vec::len).sum()
    }
}
