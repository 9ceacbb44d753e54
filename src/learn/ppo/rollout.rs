//! Rollouts in the real simulator, and their advantages.

use bevy::ecs::entity::EntityHashMap;
use bevy::prelude::*;

use super::algorithm::{Batch, Settings};
use super::task::{Experience, Round, add_terms};
use crate::minds::cognitive::inputs::planner;
use crate::minds::cognitive::trace::{PlanTrace, Trace};
use crate::minds::steering::{ActionLog, ActionSample};
use crate::policy::BATCH_ROWS;
use crate::run::Simulation;
use crate::sim::bodies::Walker;
use crate::sim::clock::STEPS_PER_SECOND;

/// Keeps the values of the papers' episodes near 1.
pub const EPISODE_REWARD_SCALE: f32 = 0.2;

/// The component in which a mind leaves a walker's latest decision.
pub trait Probe: Component + Default {
    fn sample(&self) -> Option<ActionSample>;
}

impl Probe for ActionLog {
    fn sample(&self) -> Option<ActionSample> {
        self.0.clone()
    }
}

impl Probe for Trace {
    fn sample(&self) -> Option<ActionSample> {
        let choice = self.0.as_ref()?;
        Some(ActionSample::new(&choice.observation, choice.mean, choice.action))
    }
}

impl Probe for PlanTrace {
    fn sample(&self) -> Option<ActionSample> {
        let choice = self.0.as_ref()?;
        let observation = planner::observe(&choice.leg).to_vec();
        Some(ActionSample { observation, mean: choice.mean.into(), action: choice.action.into() })
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Horizon {
    /// To the end of the scene. Arriving is paid and a time-out is punished, so each is terminal.
    Episode,
    /// So many steps of a task that never ends. Arriving, like the last step, only truncates a trajectory.
    Steps(u64),
    /// So many steps, each of which may cost something until the walker arrives. Decisions come at uneven times, so the
    /// discount is by the second.
    Costs(u64),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Event {
    Decided,
    Walked,
    Arrived,
    TimedOut,
}

/// A walker as it comes to a decision or to its end, and its decision before that.
pub struct Transition<'a> {
    pub world: &'a World,
    pub walker: EntityRef<'a>,
    pub event: Event,
    pub last: Option<&'a ActionSample>,
}

/// One walker's decisions and their rewards. If it is truncated, the last decision has none.
#[derive(Default)]
struct Trajectory {
    samples: Vec<ActionSample>,
    rewards: Vec<f32>,
    /// For each decision: the power of the discount up to the next, and what is added to its advantage alone.
    spans: Vec<f32>,
    bonuses: Vec<f32>,
    /// Of the last decision: when it was made, and what it has earned so far.
    decided_step: u64,
    earned: f32,
}

pub struct Rollout {
    trajectories: Vec<Trajectory>,
    term_sums: Vec<f32>,
}

impl Rollout {
    /// `terms` gives what a walker has earned since its last decision, and may remember things in an `M`.
    pub fn collect<P: Probe, M: Default, const TERMS: usize>(
        simulation: &mut Simulation,
        horizon: Horizon,
        coefficients: &[f32],
        terms: impl Fn(Transition, &mut M) -> [f32; TERMS],
    ) -> Self {
        Self::collect_judged(simulation, horizon, coefficients, terms, |_: &P| (Vec::new(), 0.0))
    }

    /// `judge` gives the first terms, which a decision earns by itself, and its advantage by those.
    pub fn collect_judged<P: Probe, M: Default, const TERMS: usize>(
        simulation: &mut Simulation,
        horizon: Horizon,
        coefficients: &[f32],
        terms: impl Fn(Transition, &mut M) -> [f32; TERMS],
        judge: impl Fn(&P) -> (Vec<f32>, f32),
    ) -> Self {
        let mut rollout = Self { trajectories: Vec::new(), term_sums: vec![0.0; TERMS] };
        let mut known = EntityHashMap::<(usize, M)>::default();
        let world = simulation.simulator.ecs_world_mut();
        let mut everyone = world.query_filtered::<Entity, With<Walker>>();
        let mut probed = world.query::<(EntityRef, &Walker, &P)>();
        let first_step = simulation.steps();
        let is_over = |simulation: &Simulation| match horizon {
            Horizon::Episode => simulation.is_finished(),
            Horizon::Steps(steps) | Horizon::Costs(steps) => simulation.steps() >= first_step + steps,
        };
        while !is_over(simulation) {
            let world = simulation.simulator.ecs_world_mut();
            let blanks: Vec<(Entity, P)> = everyone.iter(world).map(|entity| (entity, P::default())).collect();
            world.insert_batch(blanks);
            simulation.step();
            let world = simulation.readings().ecs_world();
            let is_last_step = is_over(simulation);
            for (walker, Walker { arrived, .. }, probe) in probed.iter(world) {
                let (event, sample) = match (horizon, probe.sample()) {
                    (Horizon::Episode | Horizon::Costs(_), _) if *arrived => (Event::Arrived, None),
                    (Horizon::Episode, _) if is_last_step => (Event::TimedOut, None),
                    (Horizon::Costs(_), None) => (Event::Walked, None),
                    (_, None) => continue,
                    (_, sample) => (Event::Decided, sample),
                };
                let (index, memory) = known.entry(walker.id()).or_insert_with(|| {
                    rollout.trajectories.push(Trajectory::default());
                    (rollout.trajectories.len() - 1, M::default())
                });
                let trajectory = &mut rollout.trajectories[*index];
                let mut earned = terms(Transition { world, walker, event, last: trajectory.samples.last() }, memory);
                earned.iter_mut().zip(coefficients).for_each(|(term, coefficient)| *term *= coefficient);
                if !trajectory.samples.is_empty() {
                    trajectory.earned += add_terms(&mut rollout.term_sums, &earned);
                    if event != Event::Walked {
                        let seconds = (simulation.steps() - trajectory.decided_step) as f32 / STEPS_PER_SECOND as f32;
                        trajectory.spans.push(if matches!(horizon, Horizon::Costs(_)) { seconds } else { 1.0 });
                        trajectory.rewards.push(std::mem::take(&mut trajectory.earned));
                    }
                }
                if let Some(sample) = sample {
                    let (own_terms, bonus) = judge(probe);
                    add_terms(&mut rollout.term_sums, &own_terms);
                    trajectory.samples.push(sample);
                    trajectory.bonuses.push(bonus);
                    trajectory.decided_step = simulation.steps();
                }
            }
        }
        rollout
    }

    pub fn mean_return(&self) -> f32 {
        let returns = self.trajectories.iter().map(|trajectory| trajectory.rewards.iter().sum::<f32>());
        returns.sum::<f32>() / self.trajectories.len().max(1) as f32
    }

    pub fn mean_reward(&self) -> f32 {
        let count: usize = self.trajectories.iter().map(|trajectory| trajectory.rewards.len()).sum();
        self.term_sums.iter().sum::<f32>() / count.max(1) as f32
    }

    pub fn into_experience(self, round: &Round, reward_scale: f32) -> Experience {
        let critic = round.critic.expect("a task of many steps is given a critic");
        let samples: Vec<_> = self.trajectories.iter().flat_map(|trajectory| &trajectory.samples).collect();
        let rows = |samples: &[&ActionSample]| samples.iter().flat_map(|sample| &sample.observation).copied().collect();
        let mut values = samples.chunks(BATCH_ROWS).flat_map(|samples| critic.evaluate(rows(samples)));
        let mut batch = Batch::default();
        for Trajectory { samples, rewards, spans, bonuses, .. } in &self.trajectories {
            let values: Vec<f32> = values.by_ref().take(samples.len()).collect();
            let advantages = advantages(rewards, spans, &values, reward_scale, round.settings);
            for (((sample, value), advantage), bonus) in samples.iter().zip(values).zip(advantages).zip(bonuses) {
                batch.push(&sample.observation, &sample.mean, &sample.action);
                batch.advantages.push(advantage + bonus * reward_scale);
                batch.returns.push(advantage + value);
            }
        }
        Experience { batch, term_sums: self.term_sums }
    }
}

/// Generalised advantage estimation. A truncated trajectory has one value more than it has rewards, to bootstrap from.
fn advantages(rewards: &[f32], spans: &[f32], values: &[f32], reward_scale: f32, settings: &Settings) -> Vec<f32> {
    let mut advantages = vec![0.0; rewards.len()];
    let mut advantage = 0.0;
    for step in (0..rewards.len()).rev() {
        let ahead = values.get(step + 1).unwrap_or(&0.0) + settings.gae_lambda * advantage;
        advantage = rewards[step] * reward_scale + settings.discount.powf(spans[step]) * ahead - values[step];
        advantages[step] = advantage;
    }
    advantages
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::learn::Target;

    #[test]
    fn only_a_truncated_trajectory_is_bootstrapped() {
        let settings = Settings { discount: 0.5, gae_lambda: 0.5, ..Target::Rays.settings(false) };
        assert_eq!(advantages(&[1.0, 2.0], &[1.0; 2], &[1.0, 2.0], 2.0, &settings), [2.5, 2.0]);
        assert_eq!(advantages(&[1.0, 2.0], &[1.0; 2], &[1.0, 2.0, 8.0], 2.0, &settings), [3.5, 6.0]);
        assert_eq!(advantages(&[1.0, 2.0], &[2.0, 1.0], &[1.0, 2.0], 2.0, &settings), [1.75, 2.0]);
    }
}
