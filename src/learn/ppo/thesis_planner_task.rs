//! The thesis's path planning task, with its rewards.

use bevy::math::Vec2;
use rand::RngExt;
use rayon::prelude::*;

use super::algorithm::Batch;
use super::task::{Experience, Round, Task, add_terms};
use crate::error::Result;
use crate::minds::thesis::plan::{Corridor, HALF_WIDTH};
use crate::policy::Network;
use crate::random::{Stream, fork, normal};

/// κ1 to κ6, as in the default set of Table 5.3.
pub const TERMS: [(&str, f32); 6] =
    [("length", 0.03), ("turns", 0.006), ("parallel", 0.001), ("side", 0.001), ("walls", 0.0005), ("obstacle", 0.03)];
const SHARDS: u64 = 2;
const CORRIDORS_PER_SHARD: usize = 256;
/// Each corridor is tried this often, and the tries are judged against each other. So no critic is needed.
const TRIES: usize = 4;
const MOST_TRIES: u8 = 100;
const SAMPLES_PER_SEGMENT: usize = 18;

/// A corridor, and how often it has been tried.
type Tried = (Corridor, u8);

pub struct ThesisPlannerTask {
    coefficients: Vec<f32>,
    /// By shard: those in which the path hit the obstacle.
    unsolved: Vec<Vec<Tried>>,
}

fn draw_corridor(stream: &mut Stream) -> Corridor {
    let mut across = || stream.random_range(-HALF_WIDTH..HALF_WIDTH);
    let start_x = across();
    let goal_x = across();
    let obstacle_x = across();
    let obstacle =
        (Vec2::new(obstacle_x, stream.random_range(-10.0..10.0)), stream.random_range(0.5..2.0), stream.random());
    let obstacle = stream.random_bool(0.5).then_some(obstacle);
    Corridor { start_x, goal_x, obstacle, scale: stream.random_range(0.2..1.0) }
}

/// R1 to R6, and whether the path hits the obstacle.
pub fn judge_path(corridor: &Corridor, action: &[f32]) -> ([f32; TERMS.len()], bool) {
    let scale = corridor.scale;
    let mut terms = [0.0; TERMS.len()];
    let mut hits = false;
    let shrunk = |point: Vec2| point * Vec2::new(1.0, scale);
    let points = corridor.points(action).map(shrunk);
    for (index, pair) in points.windows(2).enumerate() {
        let segment = pair[1] - pair[0];
        terms[0] -= scale * segment.length_squared();
        terms[1] -= f32::from(
            index > 0 && (pair[0] - points[index - 1]).normalize().dot(segment.normalize()) < 30_f32.to_radians().cos(),
        );
        terms[2] -= scale * f32::from(segment.x.abs() > 0.4);
        for point in
            (0..SAMPLES_PER_SEGMENT).map(|sample| pair[0] + segment * sample as f32 / SAMPLES_PER_SEGMENT as f32)
        {
            terms[3] -= scale * f32::from(point.x > 0.0);
            terms[4] -= f32::from(point.x.abs() > HALF_WIDTH - 0.5);
            if let Some((at, radius, risk)) = corridor.obstacle {
                let depth = point.distance_squared(shrunk(at)) / (radius * radius) - 1.0;
                terms[5] += risk * risk * if depth < 0.0 { depth } else { 0.01 };
                hits |= depth < 0.0;
            }
        }
    }
    (terms, hits)
}

impl ThesisPlannerTask {
    pub fn new(coefficients: &[f32]) -> Self {
        Self { coefficients: coefficients.to_vec(), unsolved: vec![Vec::new(); SHARDS as usize] }
    }
}

/// Episodes of one step, one set of tries for each state.
fn try_out<S, const TERMS: usize>(
    states: &[S],
    observe: impl Fn(&S, &mut Vec<f32>),
    reward: impl Fn(&S, &[f32]) -> [f32; TERMS],
    actor: &Network,
    noise: f32,
    stream: &mut Stream,
) -> Experience {
    let mut observations = Vec::new();
    states.iter().for_each(|state| observe(state, &mut observations));
    let means = actor.evaluate(observations.clone());
    let mut experience = Experience { batch: Batch::default(), term_sums: vec![0.0; TERMS] };
    let rows = observations.chunks(observations.len() / states.len());
    let mut jolt = vec![0.0; means.len() / states.len()];
    for ((state, observation), mean) in states.iter().zip(rows).zip(means.chunks(jolt.len())) {
        let totals: [f32; TRIES] = std::array::from_fn(|attempt| {
            // Tries come in opposite pairs, which cancels the cost of the noise itself.
            jolt.iter_mut().for_each(|last| *last = if attempt % 2 == 0 { noise * normal(stream) } else { -*last });
            let action: Vec<f32> = mean.iter().zip(&jolt).map(|(mean, jolt)| mean + jolt).collect();
            experience.batch.push(observation, mean, &action);
            add_terms(&mut experience.term_sums, &reward(state, &action))
        });
        let gains = totals.chunks(2).map(|pair| (pair[0] - pair[1]) / 2.0);
        experience.batch.advantages.extend(gains.flat_map(|gain| [gain, -gain]));
    }
    experience
}

fn try_corridors(corridors: &[Tried], kappas: &[f32], actor: &Network, noise: f32, stream: &mut Stream) -> Experience {
    let reward = |(corridor, _): &Tried, action: &[f32]| {
        let mut terms = judge_path(corridor, action).0;
        terms.iter_mut().zip(kappas).for_each(|(term, kappa)| *term *= kappa);
        terms
    };
    try_out(corridors, |(corridor, _), row| corridor.observe(row), reward, actor, noise, stream)
}

impl Task for ThesisPlannerTask {
    fn collect(&mut self, round: &Round) -> Result<Vec<Experience>> {
        let gather = |(shard, corridors): (usize, &mut Vec<Tried>)| {
            let stream = &mut fork(round.seed, "corridors", shard as u64);
            corridors.resize_with(CORRIDORS_PER_SHARD, || (draw_corridor(stream), 0));
            let experience = try_corridors(corridors, &self.coefficients, round.actor, round.noise, stream);
            let mut means = experience.batch.means.chunks(experience.batch.means.len() / CORRIDORS_PER_SHARD);
            corridors.retain_mut(|(corridor, tries)| {
                *tries += TRIES as u8;
                means.next().is_some_and(|mean| judge_path(corridor, mean).1) && *tries < MOST_TRIES
            });
            experience
        };
        Ok(self.unsolved.par_iter_mut().enumerate().map(gather).collect())
    }

    fn examine(&self, actor: &Network) -> Result<f32> {
        let stream = &mut fork(0, "exam", 0);
        let corridors: Vec<Tried> = (0..2048).map(|_| (draw_corridor(stream), 0)).collect();
        Ok(try_corridors(&corridors, &self.coefficients, actor, 0.0, stream).mean_reward())
    }
}
