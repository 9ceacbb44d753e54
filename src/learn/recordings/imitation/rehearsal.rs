//! What the walker did before it learned from the recordings, in generated worlds of every kind.
//!
//! Recordings cover few kinds of place, and a network that learns from them alone guesses wildly in the others.
//! One that also rehearses these decisions departs from them only where recordings give it reason to.

use std::collections::HashMap;

use bevy::math::Vec2;
use rand::RngExt;
use rand::seq::{IndexedRandom, SliceRandom};
use rayon::prelude::*;

use super::backward::{Gradient, Pass};
use super::sweep::by_outputs;
use crate::error::Result;
use crate::learn::adam::Adam;
use crate::learn::worlds;
use crate::minds::cognitive::imitation::gait::{self, OUTPUTS};
use crate::minds::cognitive::imitation::tape::Tape;
use crate::minds::cognitive::imitation::view::View;
use crate::minds::cognitive::imitation::{NEIGHBOUR_WIDTHS, WALKER_WIDTHS, inputs};
use crate::policy::{Network, PooledNetwork, Sets};
use crate::random::{Stream, fork};
use crate::run::{Options, Simulation};
use crate::sim::bodies::{Walker, Wish};

const WORLDS: u64 = 200;
const WORLD_SECONDS: f32 = 20.0;
/// Decisions are kept from one step in so many, which is odd because walkers take turns to decide.
const STEPS_APART: usize = 5;
/// Or the crowded worlds would drown the others.
const MOST_FROM_A_WORLD: usize = 600;
/// Below this size a difference between two wishes counts by its square, in m/s.
const SMALL_DIFFERENCE: f32 = 0.05;
/// A new network takes so many steps on batches of this size, at a learning rate that falls from this to nothing.
const FIRST_STEPS: usize = 2000;
const FIRST_BATCH: usize = 256;
const FIRST_RATE: f64 = 4e-3;

struct Example {
    view: View,
    /// In the view's frame and time.
    wish: Vec2,
}

pub struct Rehearsal(Vec<Example>);

fn examples_in_a_world(options: &Options, stream: &mut Stream) -> Result<Vec<Example>> {
    let scene = worlds::draw_for_rehearsal(stream)?;
    let mut simulation = Simulation::new(&scene, &options.clone().seed(stream.random()).seconds(WORLD_SECONDS))?;
    let world = simulation.simulator.ecs_world_mut();
    world.init_resource::<Tape>();
    let mut walkers = world.query::<(&Walker, &Wish)>();

    let mut examples = Vec::new();
    while !simulation.is_finished() {
        for _ in 0..STEPS_APART {
            simulation.simulator.ecs_world_mut().resource::<Tape>().take();
            simulation.step();
        }
        let world = simulation.simulator.ecs_world_mut();
        let wishes: HashMap<u64, Vec2> = walkers.iter(world).map(|(walker, wish)| (walker.id, wish.0)).collect();
        for decision in world.resource::<Tape>().take() {
            let wish = wishes.get(&decision.id).map(|wish| decision.axes.local(*wish) / decision.view.own.tempo());
            examples.extend(wish.map(|wish| Example { view: decision.view, wish }));
        }
    }
    examples.shuffle(stream);
    examples.truncate(MOST_FROM_A_WORLD);
    Ok(examples)
}

impl Rehearsal {
    /// Of the walker of these options.
    pub fn of(options: &Options, seed: u64) -> Result<Self> {
        let in_world = |index: u64| examples_in_a_world(options, &mut fork(seed, "rehearsal", index));
        let worlds: Vec<Vec<Example>> = (0..WORLDS).into_par_iter().map(in_world).collect::<Result<_>>()?;
        let mut examples: Vec<Example> = worlds.into_iter().flatten().collect();
        if options.load_policies()?.imitation().is_none() {
            // The policy has no stride and no moods, and should not teach that people have none.
            for Example { view, .. } in &mut examples {
                view.own.character.swing = 0.0;
                view.own.character.mood = 0.0;
            }
        }
        Ok(Self(examples))
    }

    /// Of the mean difference in m/s between the network's wishes and the rehearsed ones, on so many drawn at random.
    pub fn gradients(&self, network: &PooledNetwork, count: usize, stream: &mut Stream) -> Result<[Gradient; 2]> {
        let mut gradients = [&network.member, &network.whole].map(Gradient::zero);
        let batch: Vec<&Example> = (0..count).filter_map(|_| self.0.choose(stream)).collect();
        if batch.is_empty() {
            return Ok(gradients);
        }
        let mut sets = Sets::default();
        batch.iter().for_each(|example| inputs::add_to(&mut sets, &example.view));
        let pass = Pass::new(network, sets)?;

        let mut slopes = Vec::with_capacity(pass.outputs.len());
        for (Example { view, wish }, outputs) in batch.into_iter().zip(pass.outputs.as_chunks::<OUTPUTS>().0) {
            let difference = gait::wish(&view.own, outputs) - wish;
            let by_wish = difference.map(|part| part / part.hypot(SMALL_DIFFERENCE)) / count as f32;
            slopes.extend(by_outputs(&view.own, outputs, by_wish));
        }
        pass.back(slopes, &mut gradients)?;
        Ok(gradients)
    }

    /// A new network that has learned only this.
    pub fn understudy(&self, stream: &mut Stream) -> Result<PooledNetwork> {
        let mut member = Adam::new(Network::random(&NEIGHBOUR_WIDTHS, stream)?.with_full_last_layer()?)?;
        let mut whole = Adam::new(Network::random(&WALKER_WIDTHS, stream)?)?;
        for step in 0..FIRST_STEPS {
            let network = PooledNetwork { member: member.network.clone(), whole: whole.network.clone() };
            let gradients = self.gradients(&network, FIRST_BATCH, stream)?;
            let rate = FIRST_RATE * (1.0 - step as f64 / FIRST_STEPS as f64);
            for (optimiser, gradient) in [&mut member, &mut whole].into_iter().zip(gradients) {
                optimiser.step(&gradient.into_tensors(&optimiser.network)?, rate)?;
            }
        }
        Ok(PooledNetwork { member: member.network, whole: whole.network })
    }
}
