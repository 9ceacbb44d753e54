//! A training run: rounds of collecting and learning, exams, and checkpoints.

use std::collections::BTreeMap;
use std::time::Instant;

use rand::RngExt;

use super::adam::Adam;
use super::interaction_task::InteractionTask;
use super::planner_task::PlannerTask;
use super::ppo::{Batch, Diagnostics, Learner, Settings, annealed};
use super::rewards::{INTERACTION_TERMS, PLANNER_TERMS};
use crate::error::{At, Result, fail};
use crate::minds::cognitive::INTERACTION;
use crate::minds::cognitive::leg::PLANNER;
use crate::policy::{Network, Record, Role, WeightFile};
use crate::random::fork;
use crate::scene::Scene;

/// A run sits this many exams, evenly spaced.
const EXAMS: u64 = 25;

/// The policy to train.
#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Target {
    /// The path planner.
    Planner,
    /// The interaction policy.
    Interaction,
}

impl Target {
    pub fn role(self) -> Role {
        match self {
            Self::Planner => PLANNER,
            Self::Interaction => INTERACTION,
        }
    }

    pub fn terms(self) -> &'static [&'static str] {
        match self {
            Self::Planner => &PLANNER_TERMS,
            Self::Interaction => &INTERACTION_TERMS,
        }
    }

    /// Weights that can already walk are only refined, with little noise and in small steps.
    pub fn settings(self, refining: bool) -> Settings {
        let interaction = Settings {
            decisions: 120_000_000,
            hidden: vec![64, 64],
            noise: (if refining { 0.12 } else { 0.22 }, 0.08),
            target_kl: (if refining { 0.01 } else { 0.03 }, 0.002),
            critic_learning_rate: (1.5e-3, 2e-4),
            clip: 0.2,
            epochs: 2,
            minibatch: 2048,
            discount: 0.94,
            gae_lambda: 0.8,
        };
        match self {
            Self::Interaction => interaction,
            Self::Planner => {
                Settings { decisions: 40_000_000, noise: (0.12, 0.03), epochs: 1, minibatch: 1024, ..interaction }
            }
        }
    }
}

pub(super) struct Round<'a> {
    pub actor: &'a Network,
    pub critic: Option<&'a Network>,
    pub settings: &'a Settings,
    pub noise: f32,
    pub decisions: u64,
    /// Different in every round.
    pub seed: u64,
}

pub(super) struct Harvest {
    pub batch: Batch,
    pub term_sums: Vec<f32>,
}

impl Harvest {
    /// Counts one decision's reward terms, and returns their sum.
    pub fn count(&mut self, terms: &[f32]) -> f32 {
        self.term_sums.iter_mut().zip(terms).for_each(|(sum, term)| *sum += term);
        terms.iter().sum()
    }

    pub fn mean_reward(&self) -> f32 {
        self.term_sums.iter().sum::<f32>() / self.batch.len().max(1) as f32
    }
}

pub(super) trait Task: Send {
    fn collect(&mut self, round: &Round) -> Result<Vec<Harvest>>;

    /// The mean reward on fixed episodes, without noise.
    fn examine(&self, actor: &Network) -> Result<f32>;
}

pub enum Start {
    FromNothing,
    FromWeights(WeightFile),
}

#[derive(Debug, Clone)]
pub struct Report {
    pub decisions: u64,
    pub seconds: f64,
    pub reward: f32,
    /// The mean of each of [`Target::terms`].
    pub terms: Vec<f32>,
    pub diagnostics: Diagnostics,
    /// The exam's score, if there was one after this round.
    pub score: Option<f32>,
    pub is_best: bool,
}

pub struct Trainer {
    pub settings: Settings,
    /// Its score is the best so far.
    pub record: Record,
    learner: Learner,
    task: Box<dyn Task>,
}

impl Trainer {
    /// The interaction policy trains on `scene` if there is one, and otherwise on the curriculum.
    pub fn new(
        target: Target,
        start: &Start,
        scene: Option<Scene>,
        settings: Settings,
        seed: u64,
        command: String,
    ) -> Result<Self> {
        let role = target.role();
        let network = |name: &str, outputs: usize| match start {
            Start::FromWeights(file) if name == "actor" => file.actor(role),
            Start::FromWeights(file) => file.network(name, role.inputs, outputs),
            Start::FromNothing => Ok(Network::random(
                &[&[role.inputs], &settings.hidden[..], &[outputs]].concat(),
                &mut fork(seed, name, 0),
            )?),
        };
        let actor = Adam::new(network("actor", role.outputs)?)?;
        let is_new = matches!(start, Start::FromNothing);
        let (task, critic): (Box<dyn Task>, _) = match target {
            Target::Planner => (Box::new(PlannerTask), None),
            Target::Interaction => {
                (Box::new(InteractionTask::new(scene, !is_new)), Some(Adam::new(network("critic", 1)?)?))
            }
        };
        let learner = Learner { actor, critic, learning_rate: if is_new { 5e-4 } else { 5e-5 } };
        let record = Record::new(role, command, seed, serde_json::to_value(&settings).at("the settings")?);
        Ok(Self { settings, record, learner, task })
    }

    /// Takes up a checkpoint of the same run.
    pub fn resume(&mut self, checkpoint: &WeightFile) -> Result<()> {
        let (saved, own) = (&checkpoint.record, &self.record);
        let same_settings =
            serde_json::from_value(saved.settings.clone()).is_ok_and(|saved: Settings| saved == self.settings);
        if (&saved.policy, saved.observations_version, saved.seed) != (&own.policy, own.observations_version, own.seed)
            || !same_settings
        {
            fail!(
                "this checkpoint is of another run, `{}`; repeat that command, or choose another --out",
                saved.command
            );
        }
        for (name, optimiser) in [("actor", Some(&mut self.learner.actor)), ("critic", self.learner.critic.as_mut())] {
            let Some(optimiser) = optimiser else { continue };
            let saved = |part: &str| match checkpoint.networks.get(&format!("{name}{part}")) {
                Some(network) if network.widths() == optimiser.network.widths() => Ok(network.clone()),
                _ => fail!("the checkpoint has no {name}{part} of the right shape"),
            };
            *optimiser = Adam::resumed(saved("")?, saved("-mean")?, saved("-square")?);
        }
        self.learner.learning_rate = 5e-5;
        self.record = saved.clone();
        Ok(())
    }

    pub fn is_done(&self) -> bool {
        self.record.decisions >= self.settings.decisions
    }

    pub fn actor(&self) -> &Network {
        &self.learner.actor.network
    }

    pub fn examine(&self) -> Result<f32> {
        self.task.examine(self.actor())
    }

    pub fn round(&mut self) -> Result<Report> {
        let started = Instant::now();
        let before = self.record.decisions;
        let progress = before as f32 / self.settings.decisions as f32;
        let stream = &mut fork(self.record.seed, "round", before);
        let round = Round {
            actor: &self.learner.actor.network,
            critic: self.learner.critic.as_ref().map(|critic| &critic.network),
            settings: &self.settings,
            noise: annealed(self.settings.noise, progress),
            decisions: before,
            seed: stream.random(),
        };
        let mut harvests = self.task.collect(&round)?.into_iter();
        let mut all = harvests.next().expect("every task has worlds");
        for harvest in harvests {
            all.count(&harvest.term_sums);
            all.batch.append(&harvest.batch);
        }
        let (count, reward) = (all.batch.len().max(1), all.mean_reward());
        let diagnostics = if all.batch.len() > 1 {
            self.learner.update(all.batch, &self.settings, progress, stream)?
        } else {
            Diagnostics::default()
        };
        self.record.decisions += count as u64;

        let exams_due = |decisions: u64| decisions / (self.settings.decisions / EXAMS).max(500_000);
        let score = (self.is_done() || exams_due(self.record.decisions) > exams_due(before))
            .then(|| self.examine())
            .transpose()?;
        let is_best = score.is_some_and(|score| score > self.record.score);
        self.record.score = score.filter(|_| is_best).unwrap_or(self.record.score);
        self.record.training_seconds += started.elapsed().as_secs_f64();
        let terms = all.term_sums.iter().map(|sum| sum / count as f32).collect();
        Ok(Report {
            decisions: self.record.decisions,
            seconds: self.record.training_seconds,
            reward,
            terms,
            diagnostics,
            score,
            is_best,
        })
    }

    /// The networks as they are now; with `moments`, all that resuming needs.
    pub fn weights(&self, moments: bool) -> WeightFile {
        let mut networks = BTreeMap::new();
        for (name, optimiser) in [("actor", Some(&self.learner.actor)), ("critic", self.learner.critic.as_ref())] {
            let Some(optimiser) = optimiser else { continue };
            networks.insert(name.to_owned(), optimiser.network.clone());
            if moments {
                networks.insert(format!("{name}-mean"), optimiser.first_moment.clone());
                networks.insert(format!("{name}-square"), optimiser.second_moment.clone());
            }
        }
        WeightFile { record: self.record.clone(), networks }
    }
}
