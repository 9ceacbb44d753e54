//! Sawai and Kizu's parameter-free genetic algorithm, as Shimada and others use it.

use std::collections::BTreeMap;

use candle_core::{Device, Tensor};
use rand::RngExt;
use rand::seq::SliceRandom;

use super::scenes::Scenario;
use crate::error::Result;
use crate::minds::evolved::{EVOLVED, Evolved, TOP_SPEED};
use crate::policy::{Network, Policies};
use crate::random::Stream;
use crate::run::{Options, Simulation};
use crate::scene::Scene;
use crate::sim::bodies::Walker;
use crate::sim::routes::Route;

/// What is minimised: seconds, and collisions at five seconds each.
pub const TERMS: [(&str, f32); 2] = [("time", 1.0), ("collisions", 5.0)];
pub const HIDDEN: usize = 5;
const SHAPES: [(usize, usize); 4] =
    [(EVOLVED.inputs, HIDDEN), (1, HIDDEN), (HIDDEN, EVOLVED.outputs), (1, EVOLVED.outputs)];
const BITS: usize = 5;
/// A weight is one of 32 values, this far apart and centred on 0.
const NOTCH: f32 = 0.4;
const MIDDLE_CODE: f32 = 15.5;

#[derive(Clone)]
struct Individual {
    genes: Vec<bool>,
    terms: [f32; TERMS.len()],
}

pub struct Evolution {
    scene: Scene,
    coefficients: Vec<f32>,
    /// Never empty.
    population: Vec<Individual>,
    /// Walker-steps since this was last taken.
    pub decisions: u64,
}

fn decode(genes: &[bool]) -> Result<Network> {
    let mut weights = genes
        .chunks(BITS)
        .map(|bits| NOTCH * (bits.iter().fold(0.0, |code, bit| 2.0 * code + f32::from(*bit)) - MIDDLE_CODE));
    let layers =
        SHAPES.map(|shape| Tensor::from_vec(weights.by_ref().take(shape.0 * shape.1).collect(), shape, &Device::Cpu));
    Ok(Network::new(layers.into_iter().collect::<Result<_, _>>()?))
}

fn encode(network: &Network) -> Result<Vec<bool>> {
    let mut genes = Vec::new();
    for tensor in network.parameters() {
        let weights = tensor.flatten_all()?.to_vec1::<f32>()?;
        let codes = weights.iter().map(|weight| (weight / NOTCH + MIDDLE_CODE).round().clamp(0.0, 31.0) as u8);
        genes.extend(codes.flat_map(|code| (0..BITS).rev().map(move |bit| code >> bit & 1 == 1)));
    }
    genes.resize(genome_length(), false);
    Ok(genes)
}

fn genome_length() -> usize {
    BITS * SHAPES.iter().map(|(rows, columns)| rows * columns).sum::<usize>()
}

fn random_genes(stream: &mut Stream) -> Vec<bool> {
    (0..genome_length()).map(|_| stream.random()).collect()
}

impl Evolution {
    pub fn new(scenario: Scenario, coefficients: &[f32], founders: &[&Network], stream: &mut Stream) -> Result<Self> {
        let mut evolution = Self {
            scene: scenario.scene()?,
            coefficients: coefficients.to_vec(),
            population: Vec::new(),
            decisions: 0,
        };
        evolution.refound(founders, stream)?;
        Ok(evolution)
    }

    pub fn refound(&mut self, founders: &[&Network], stream: &mut Stream) -> Result<()> {
        let mut genomes = founders.iter().map(|network| encode(network)).collect::<Result<Vec<_>>>()?;
        genomes.extend(founders.is_empty().then(|| random_genes(stream)));
        self.population = genomes.into_iter().map(|genes| Ok(self.judge(genes)?.0)).collect::<Result<_>>()?;
        Ok(())
    }

    /// Summed over the learners. Whoever does not arrive is charged the rest of the way at top speed.
    fn judge(&self, genes: Vec<bool>) -> Result<(Individual, u64)> {
        let mut options = Options::default();
        options.policies = Some(Policies::only(EVOLVED, &decode(&genes)?, 0.0));
        options.guard = false;
        let mut simulation = Simulation::new(&self.scene, &options)?;
        let mut terms = [0.0; TERMS.len()];
        let mut learners = simulation.simulator.ecs_world_mut().query::<(&Walker, &Route, &Evolved)>();
        while !simulation.is_finished() {
            simulation.step();
            let is_over = simulation.is_finished();
            for (walker, route, mind) in
                learners.iter(simulation.readings().ecs_world()).filter(|(walker, ..)| walker.arrived || is_over)
            {
                let left = if walker.arrived { 0.0 } else { route.remaining };
                terms[0] -= self.coefficients[0] * (simulation.seconds() as f32 + left / TOP_SPEED);
                terms[1] -= self.coefficients[1] * mind.collisions as f32;
            }
        }
        Ok((Individual { genes, terms }, simulation.readings().tally().walker_steps))
    }

    fn add_stranger(&mut self, stream: &mut Stream) -> Result<()> {
        let (individual, steps) = self.judge(random_genes(stream))?;
        self.population.push(individual);
        self.decisions += steps;
        Ok(())
    }

    pub fn breed(&mut self, stream: &mut Stream) -> Result<()> {
        if self.population.len() < 2 {
            self.add_stranger(stream)?;
        }
        self.population.shuffle(stream);
        let parents = self.population.split_off(self.population.len() - 2);
        let mut first = parents[0].genes.clone();
        let mut second = parents[1].genes.clone();
        let length = genome_length();
        // Counts are drawn evenly on a log scale: drawn evenly, nearly every mutant would be a random genome.
        let some = |stream: &mut Stream| (length as f32).powf(stream.random()) as usize;
        for _ in 0..some(stream) {
            let cut = stream.random_range(1..length);
            first[cut..].swap_with_slice(&mut second[cut..]);
        }
        for _ in 0..some(stream) {
            first[stream.random_range(0..length)] ^= true;
        }
        let (first, second) = rayon::join(|| self.judge(first), || self.judge(second));
        let (first, first_steps) = first?;
        let (second, second_steps) = second?;
        self.decisions += first_steps + second_steps;
        let ranked = |a: Individual, b: Individual| if fitness(&a) >= fitness(&b) { (a, b) } else { (b, a) };
        let (parent, lesser_parent) = ranked(parents[0].clone(), parents[1].clone());
        let (child, lesser_child) = ranked(first, second);
        if fitness(&lesser_child) > fitness(&parent) {
            self.population.extend([child, lesser_child, parent]);
        } else if fitness(&child) <= fitness(&lesser_parent) {
            self.population.push(parent);
        } else if fitness(&parent) >= fitness(&child) {
            self.population.extend([parent, child]);
        } else {
            self.population.push(child);
            self.add_stranger(stream)?;
        }
        Ok(())
    }

    fn best(&self) -> &Individual {
        self.population.iter().max_by(|a, b| fitness(a).total_cmp(&fitness(b))).expect("there is always an individual")
    }

    /// Of the best individual; higher is better.
    pub fn terms(&self) -> [f32; TERMS.len()] {
        self.best().terms
    }

    /// The best as `actor` and, to resume from, all of them.
    pub fn networks(&self, everyone: bool) -> Result<BTreeMap<String, Network>> {
        let mut networks = BTreeMap::from([("actor".into(), decode(&self.best().genes)?)]);
        for (index, individual) in self.population.iter().enumerate().filter(|_| everyone) {
            networks.insert(format!("member-{index:03}"), decode(&individual.genes)?);
        }
        Ok(networks)
    }
}

fn fitness(individual: &Individual) -> f32 {
    individual.terms.iter().sum()
}
