//! The task of the cognitive mind's two policies: many small worlds of the real simulator, in which everyone learns
//! at once. One policy learns, and walks with the other as it is.

use bevy::prelude::*;
use rand::RngExt;
use rayon::prelude::*;

use super::profiles;
use super::rollout::{Event, Horizon, Rollout, Transition};
use super::task::{Experience, Round, Task};
use crate::error::Result;
use crate::learn::worlds;
use crate::minds::cognitive::habits::HABITS;
use crate::minds::cognitive::inputs::interaction::INTERACTION;
use crate::minds::cognitive::inputs::planner::PLANNER;
use crate::minds::cognitive::model::path;
use crate::minds::cognitive::model::reward::{self, INTERACTION_TERMS, PLANNER_TERMS};
use crate::minds::cognitive::stages::perceive::Attention;
use crate::minds::cognitive::trace::{PlanTrace, Trace};
use crate::policy::{Network, Policies, Role};
use crate::random::{Stream, fork};
use crate::run::{Options, Simulation};
use crate::scene::{Population, Scene};
use crate::sim::bodies::Body;
use crate::sim::routes::Route;

const WORLDS: usize = 24;
/// The steps of a round. The planner's decisions are fewer, so its rounds are longer.
const INTERACTION_STEPS: u64 = 48;
const PLANNER_STEPS: u64 = 150;
const EXAM_STEPS: u64 = 300;
const POPULATIONS: usize = 8;
/// Every lesson is open after this many decisions.
const CURRICULUM_DECISIONS: f32 = 1.5e6;
/// Makes the thesis's terms, for a whole leg, weigh about as much as what walking its first seconds costs.
const PLAN_WEIGHT: f32 = 12.0;

pub struct CognitiveTask {
    role: Role,
    partners: Policies,
    /// Train on this, instead of on the curriculum.
    scene: Option<Scene>,
    skips_curriculum: bool,
    worlds: Vec<Option<Simulation>>,
}

fn interaction_terms(Transition { walker, last, .. }: Transition, (): &mut ()) -> [f32; INTERACTION_TERMS.len()] {
    let Some((last, choice)) = last.zip(walker.components::<&Trace>().0.as_ref()) else { return Default::default() };
    let earned = reward::interaction(&choice.situation);
    let refunds = reward::cost_of_noise(&choice.situation, last.jolt());
    std::array::from_fn(|term| earned[term] + refunds[term])
}

fn planner_terms(Transition { walker, event, .. }: Transition, (): &mut ()) -> [f32; PLANNER_TERMS.len()] {
    let mut terms = [0.0; PLANNER_TERMS.len()];
    let (attention, trace, body, route) = walker.components::<(&Attention, &Trace, &Body, &Route)>();
    if let Some(choice) = trace.0.as_ref().filter(|_| attention.due && event != Event::Arrived) {
        terms[6..].copy_from_slice(&reward::outcome(&choice.situation, body.velocity.dot(route.direction)));
    }
    terms
}

/// A plan's own terms, and what its noise gained by them. The opposite noise is the yardstick, so that needs no critic.
fn judge_plan(trace: &PlanTrace) -> (Vec<f32>, f32) {
    let Some(choice) = &trace.0 else { return Default::default() };
    let judge = |action: &[f32]| path::rewards(&choice.leg, &choice.leg.nodes(action)).map(|term| PLAN_WEIGHT * term);
    let opposite: Vec<f32> = choice.mean.iter().zip(choice.action).map(|(mean, action)| 2.0 * mean - action).collect();
    let terms = judge(&choice.action);
    (terms.to_vec(), (terms.iter().sum::<f32>() - judge(&opposite).iter().sum::<f32>()) / 2.0)
}

/// Gives each world's advantages about the same spread, or luck in crowds would drown what quiet worlds teach.
fn level_advantages(experiences: &mut [Experience]) {
    let spread = |experience: &Experience| {
        let advantages = &experience.batch.advantages;
        (advantages.iter().map(|advantage| advantage * advantage).sum::<f32>() / advantages.len().max(1) as f32).sqrt()
    };
    let least = 0.05 * experiences.iter().map(spread).sum::<f32>() / experiences.len() as f32 + 1e-9;
    for experience in experiences {
        let scale = (spread(experience) + least).recip();
        experience.batch.advantages.iter_mut().for_each(|advantage| *advantage *= scale);
    }
}

impl CognitiveTask {
    pub fn new(role: Role, mut partners: Policies, scene: Option<Scene>, skips_curriculum: bool) -> Self {
        // Training draws the coefficients from their whole ranges, which is where habits keep them.
        partners.remove(HABITS);
        let partners = partners.with_imitation(INTERACTION, None);
        Self { role, partners, scene, skips_curriculum, worlds: (0..WORLDS).map(|_| None).collect() }
    }

    fn policies(&self, actor: &Network, noise: f32) -> Policies {
        let mut policies = self.partners.clone().with(self.role, actor.clone());
        *(if self.role == PLANNER { &mut policies.plan_noise } else { &mut policies.noise }) = noise;
        policies
    }

    fn populate(&self, mut scene: Scene, policies: &Policies, stream: &mut Stream) -> Result<Simulation> {
        let populations = profiles::draw(POPULATIONS, self.role == PLANNER, stream);
        scene.populations = populations.into_iter().map(Population::everyone).collect();

        scene.people.iter_mut().for_each(|person| person.population = None);
        scene.flows.iter_mut().for_each(|flow| flow.population = None);
        let mut options = Options::default().seed(stream.random()).seconds(stream.random_range(30.0..50.0));
        options.policies = Some(policies.clone());
        Simulation::new(&scene, &options)
    }

    fn roll_out(&self, simulation: &mut Simulation, steps: u64) -> Rollout {
        match self.role == PLANNER {
            true => Rollout::collect_judged(simulation, Horizon::Costs(steps), &[], planner_terms, judge_plan),
            false => Rollout::collect::<Trace, _, _>(simulation, Horizon::Steps(steps), &[], interaction_terms),
        }
    }
}

impl Task for CognitiveTask {
    fn collect(&mut self, round: &Round) -> Result<Vec<Experience>> {
        let policies = self.policies(round.actor, round.noise);
        let mut worlds = std::mem::take(&mut self.worlds);
        let stage = if self.skips_curriculum { 1.0 } else { (round.decisions as f32 / CURRICULUM_DECISIONS).min(1.0) };
        // Scaled so that a value is about 1.
        let (steps, scale) = match self.role == PLANNER {
            true => (PLANNER_STEPS, 0.2 * (1.0 - round.settings.discount)),
            false => (INTERACTION_STEPS, 1.0 - round.settings.discount),
        };
        let gather = |(index, world): (usize, &mut Option<Simulation>)| {
            let stream = &mut fork(round.seed, "world", index as u64);
            let simulation = match world.take().filter(|simulation| !simulation.is_finished()) {
                Some(simulation) => simulation,
                None => {
                    let scene =
                        self.scene.clone().map_or_else(|| worlds::draw(stage, self.role == PLANNER, stream), Ok)?;
                    self.populate(scene, &policies, stream)?
                }
            };
            let simulation = world.insert(simulation);
            simulation.simulator.ecs_world_mut().insert_resource(policies.clone());
            Ok(self.roll_out(simulation, steps).into_experience(round, scale))
        };
        let mut experiences: Vec<Experience> =
            worlds.par_iter_mut().with_max_len(1).enumerate().map(gather).collect::<Result<_>>()?;
        self.worlds = worlds;
        level_advantages(&mut experiences);
        Ok(experiences)
    }

    fn examine(&self, actor: &Network) -> Result<f32> {
        let policies = self.policies(actor, 0.0);
        let count = if self.scene.is_some() { 4 } else { 2 * worlds::LESSONS.len() };
        let score = |index: usize| {
            let stream = &mut fork(0, "exam", index as u64);
            let scene = self.scene.clone().map_or_else(|| worlds::exam(index, self.role == PLANNER, stream), Ok)?;
            Ok(self.roll_out(&mut self.populate(scene, &policies, stream)?, EXAM_STEPS).mean_reward())
        };
        let scores: Vec<f32> = (0..count).into_par_iter().with_max_len(1).map(score).collect::<Result<_>>()?;
        Ok(scores.iter().sum::<f32>() / count as f32)
    }
}
