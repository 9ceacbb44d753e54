//! A training run: rounds of collecting and learning, exams, and checkpoints.

use std::collections::BTreeMap;
use std::time::Instant;

use rand::RngExt;

use super::adam::Adam;
use super::evolution::algorithm::Evolution;
use super::evolution::scenes::Scenario;
use super::ppo::algorithm::{Diagnostics, Learner, Settings, annealed};
use super::ppo::cognitive_task::CognitiveTask;
use super::ppo::curriculum::{self, Curriculum};
use super::ppo::rays_task::RaysTask;
use super::ppo::task::{Round, Task, add_terms};
use super::ppo::thesis_interaction_task::ThesisInteractionTask;
use super::ppo::thesis_planner_task::ThesisPlannerTask;
use super::recordings::habits::{self, HabitFit};
use super::recordings::imitation::{self, Imitation};
use super::recordings::subset::Subset;
use super::target::Target;
use crate::error::{At, Result, fail};
use crate::minds::cognitive::imitation::network_in;
use crate::minds::weights::shipped;
use crate::policy::{Network, Record, Variant, WeightFile};
use crate::random::fork;
use crate::run::Options;
use crate::scene::Scene;

/// A run sits this many exams, evenly spaced.
const EXAMS: u64 = 25;
/// The imitation network's exams walk every recording whole, so it sits fewer.
const IMITATION_EXAMS: u64 = 5;
/// Habits take this many rounds, unless a number of decisions is given.
const HABIT_ROUNDS: u64 = 16;
const GENERATIONS_PER_ROUND: usize = 10;

/// What to train, and how.
pub struct TrainingSetup {
    pub target: Target,
    pub settings: Settings,
    pub seed: u64,
    /// For the record.
    pub command: String,
    /// Weights to refine, instead of starting from nothing.
    pub start: Option<WeightFile>,
    /// The other policies of the cognitive mind and, for habits, the profile.
    pub partners: Options,
    /// For habits, and for the interaction policy's imitation network.
    pub recordings: Vec<Subset>,
    pub door_flow: Option<f64>,
    /// For the interaction policy, instead of its curriculum.
    pub scene: Option<Scene>,
    /// For `rays`, instead of the built-in one.
    pub curriculum: Option<Curriculum>,
    /// For `evolved`.
    pub scenario: Scenario,
    pub variant: Variant,
}

impl TrainingSetup {
    pub fn new(target: Target, start: Option<WeightFile>, seed: u64) -> Self {
        let settings = target.settings(start.is_some());
        Self {
            target,
            settings,
            seed,
            command: String::new(),
            start,
            partners: Options::default(),
            recordings: Vec::new(),
            door_flow: None,
            scene: None,
            curriculum: None,
            scenario: Scenario::ManyPlans,
            variant: Variant::Published,
        }
    }

    pub fn imitate(&mut self, recordings: Vec<Subset>) {
        self.settings.decisions = match self.target {
            Target::Habits => HABIT_ROUNDS * habits::decisions_per_round(&recordings),
            _ => imitation::usual_decisions(&recordings),
        };
        self.recordings = recordings;
    }

    /// Trains to the end, and gives the network as it then is.
    pub fn complete(self) -> Result<(Network, Vec<Report>)> {
        let mut trainer = Trainer::new(self)?;
        let mut reports = Vec::new();
        while !trainer.is_done() {
            reports.push(trainer.round()?);
        }
        Ok((trainer.weights(false)?.networks["actor"].clone(), reports))
    }
}

#[derive(Debug, Clone)]
pub struct Report {
    pub decisions: u64,
    pub seconds: f64,
    pub reward: f32,
    /// The mean of each of [`Trainer::terms`].
    pub terms: Vec<f32>,
    pub diagnostics: Diagnostics,
    /// The exam's score, if there was one after this round.
    pub score: Option<f32>,
    pub is_best: bool,
}

enum Method {
    Ppo(Box<Learner>, Box<dyn Task>),
    Evolution(Box<Evolution>),
    Habits(Box<HabitFit>),
    Imitation(Box<Imitation>),
}

pub struct Trainer {
    pub settings: Settings,
    /// Its score is the best so far.
    pub record: Record,
    /// The names of a report's terms.
    pub terms: Vec<&'static str>,
    method: Method,
}

impl Trainer {
    pub fn new(setup: TrainingSetup) -> Result<Self> {
        let TrainingSetup {
            target,
            settings,
            seed,
            command,
            start,
            partners,
            recordings,
            door_flow,
            scene,
            curriculum,
            scenario,
            variant,
        } = setup;
        let role = target.role();
        let is_new = start.is_none();
        let coefficients = settings.coefficients.clone();
        let record = Record::new(role, command, seed, serde_json::to_value(&settings).at("the settings")?);
        if target == Target::Interaction && !recordings.is_empty() {
            let network = start.as_ref().map(network_in).transpose()?.flatten();
            let file = start.map_or_else(|| shipped(role), Ok)?;
            let imitation = Imitation::new(recordings, &file, network, partners.preloaded()?, seed)?;
            let terms = imitation::TERMS.to_vec();
            return Ok(Self { settings, record, terms, method: Method::Imitation(imitation.into()) });
        }
        let terms = target.terms();
        let network = |name: &str, outputs: usize| match &start {
            Some(file) if name == "actor" => file.actor(role),
            // The first planner had no critic.
            Some(file) if target != Target::Planner || file.networks.contains_key(name) => {
                file.network(name, role, outputs)
            }
            _ => {
                let widths = [&[role.inputs], &settings.hidden[..], &[outputs]].concat();
                Ok(Network::random(&widths, &mut fork(seed, name, 0))?)
            }
        };
        let actor = network("actor", role.outputs * variant.outputs_per_action())?;
        let task: Box<dyn Task> = match target {
            Target::Planner | Target::Interaction => {
                let skips_curriculum = !is_new || target == Target::Planner;
                Box::new(CognitiveTask::new(role, partners.load_policies()?, scene, skips_curriculum))
            }
            Target::Habits => {
                if recordings.is_empty() {
                    fail!("habits are learned from recordings"; "give `sidestep train habits --imitate FOLDER`");
                }
                let fit = HabitFit::new(recordings, door_flow, partners.preloaded()?, (!is_new).then_some(&actor));
                return Ok(Self { settings, record, terms, method: Method::Habits(fit.into()) });
            }
            Target::ThesisPlanner => Box::new(ThesisPlannerTask::new(&coefficients)),
            Target::ThesisInteraction => Box::new(ThesisInteractionTask { coefficients, variant }),
            Target::Rays => {
                let lessons = curriculum.map_or_else(|| Curriculum::parse(curriculum::BUILT_IN), Ok)?.lessons;
                Box::new(RaysTask { stage: if is_new { 0 } else { lessons.len() }, lessons, coefficients, variant })
            }
            Target::Evolved => {
                let founder = (!is_new).then_some(&actor);
                let evolution =
                    Evolution::new(scenario, &coefficients, founder.as_slice(), &mut fork(seed, "founder", 0))?;
                return Ok(Self { settings, record, terms, method: Method::Evolution(evolution.into()) });
            }
        };
        let has_critic = target != Target::ThesisPlanner;
        let critic = if has_critic { Some(Adam::new(network("critic", 1)?)?) } else { None };
        let learning_rate = if is_new { 5e-4 } else { 5e-5 };
        let is_categorical = variant == Variant::Discrete;
        let learner = Learner { actor: Adam::new(actor)?, critic, learning_rate, is_categorical };
        Ok(Self { settings, record, terms, method: Method::Ppo(learner.into(), task) })
    }

    /// Takes up a checkpoint of the same run.
    pub fn resume(&mut self, checkpoint: &WeightFile) -> Result<()> {
        let saved = &checkpoint.record;
        let own = &self.record;
        let same_settings =
            serde_json::from_value(saved.settings.clone()).is_ok_and(|saved: Settings| saved == self.settings);
        if (&saved.command, saved.observations_version) != (&own.command, own.observations_version) || !same_settings {
            fail!("this checkpoint is of another run{}", difference(&saved.command, &own.command);
                "repeat the command that began it, or choose another --out");
        }
        self.record = saved.clone();
        let (learner, task) = match &mut self.method {
            Method::Ppo(learner, task) => (learner, task),
            Method::Imitation(imitation) => return imitation.resume(checkpoint),
            Method::Habits(fit) => {
                fit.resume(&checkpoint.actor(Target::Habits.role())?);
                return Ok(());
            }
            Method::Evolution(evolution) => {
                let others = checkpoint.networks.iter().filter(|(name, _)| *name != "actor");
                let population: Vec<&Network> = others.map(|(_, network)| network).collect();
                return evolution.refound(&population, &mut fork(saved.seed, "founder", 0));
            }
        };
        for (name, optimiser) in [("actor", Some(&mut learner.actor)), ("critic", learner.critic.as_mut())] {
            optimiser.map_or(Ok(()), |optimiser| optimiser.resume(name, checkpoint))?;
        }
        learner.learning_rate = 5e-5;
        task.stage().into_iter().for_each(|stage| *stage = saved.stage);
        Ok(())
    }

    pub fn is_done(&self) -> bool {
        self.record.decisions >= self.settings.decisions
    }

    /// The number of decisions, and each term's mean.
    fn learn(&mut self) -> Result<(u64, Vec<f32>, Diagnostics)> {
        let decisions = self.record.decisions;
        let progress = decisions as f32 / self.settings.decisions as f32;
        let stream = &mut fork(self.record.seed, "round", decisions);
        let (learner, task) = match &mut self.method {
            Method::Ppo(learner, task) => (learner, task),
            Method::Imitation(imitation) => {
                let (count, terms) = imitation.round(progress, stream)?;
                return Ok((count, terms, Diagnostics::default()));
            }
            Method::Habits(fit) => {
                let count = habits::decisions_per_round(&fit.recordings);
                return Ok((count, vec![fit.round(progress, stream)?], Diagnostics::default()));
            }
            Method::Evolution(evolution) => {
                (0..GENERATIONS_PER_ROUND).try_for_each(|_| evolution.breed(stream))?;
                let count = std::mem::take(&mut evolution.decisions);
                return Ok((count, evolution.terms().to_vec(), Diagnostics::default()));
            }
        };
        let round = Round {
            actor: &learner.actor.network,
            critic: learner.critic.as_ref().map(|critic| &critic.network),
            settings: &self.settings,
            noise: annealed(self.settings.noise, progress),
            decisions,
            seed: stream.random(),
        };
        let mut experiences = task.collect(&round)?.into_iter();
        let mut all = experiences.next().expect("every task has worlds");
        for experience in experiences {
            add_terms(&mut all.term_sums, &experience.term_sums);
            all.batch.append(&experience.batch);
        }
        self.record.stage = task.stage().map_or(0, |stage| *stage);
        let count = all.batch.len().max(1);
        let diagnostics = if count > 1 {
            learner.update(all.batch, &self.settings, progress, stream)?
        } else {
            Diagnostics::default()
        };
        Ok((count as u64, all.term_sums.iter().map(|sum| sum / count as f32).collect(), diagnostics))
    }

    fn examine(&self) -> Result<f32> {
        match &self.method {
            Method::Ppo(learner, task) => task.examine(&learner.actor.network),
            Method::Habits(fit) => fit.examine(),
            Method::Imitation(imitation) => imitation.examine(),
            Method::Evolution(evolution) => Ok(evolution.terms().iter().sum()),
        }
    }

    pub fn round(&mut self) -> Result<Report> {
        let started = Instant::now();
        let before = self.record.decisions;
        let (count, terms, diagnostics) = self.learn()?;
        self.record.decisions += count;
        let exams = if matches!(self.method, Method::Imitation(_)) { IMITATION_EXAMS } else { EXAMS };
        let exams_due = |decisions: u64| decisions / (self.settings.decisions / exams).max(200_000);
        let score = (self.is_done() || exams_due(self.record.decisions) > exams_due(before))
            .then(|| self.examine())
            .transpose()?;
        let is_best = score.is_some_and(|score| score > self.record.score);
        self.record.score = score.filter(|_| is_best).unwrap_or(self.record.score);
        self.record.training_seconds += started.elapsed().as_secs_f64();
        let Record { decisions, training_seconds: seconds, .. } = self.record;
        Ok(Report { decisions, seconds, reward: terms.iter().sum(), terms, diagnostics, score, is_best })
    }

    /// Each recording that the imitation network learns from, and how keen its crowd has been found to be.
    pub fn keenness(&self) -> Vec<(&str, f32)> {
        match &self.method {
            Method::Imitation(imitation) => imitation.keenness().collect(),
            _ => Vec::new(),
        }
    }

    /// The networks as they are now; to `resume`, with all else that it needs.
    pub fn weights(&self, resume: bool) -> Result<WeightFile> {
        let learner = match &self.method {
            Method::Ppo(learner, _) => learner,
            Method::Imitation(imitation) => {
                return Ok(WeightFile { record: self.record.clone(), networks: imitation.networks(resume)? });
            }
            Method::Habits(fit) => {
                let networks = BTreeMap::from([("actor".into(), fit.network()?)]);
                return Ok(WeightFile { record: self.record.clone(), networks });
            }
            Method::Evolution(evolution) => {
                return Ok(WeightFile { record: self.record.clone(), networks: evolution.networks(resume)? });
            }
        };
        let mut networks = BTreeMap::new();
        for (name, optimiser) in [("actor", Some(&learner.actor)), ("critic", learner.critic.as_ref())] {
            let Some(optimiser) = optimiser else { continue };
            networks.insert(name.to_owned(), optimiser.network.clone());
            if resume {
                optimiser.save_moments(name, &mut networks);
            }
        }
        Ok(WeightFile { record: self.record.clone(), networks })
    }
}

/// The flags that only one of two commands has, in words.
fn difference(saved: &str, own: &str) -> String {
    const MOST_NAMED: usize = 4;
    let only_in = |command: &str, other: &str, verb: &str| {
        let flags = command.split(" --").filter(|flag| other.split(" --").all(|it| it != *flag));
        let named: Vec<String> = flags.take(MOST_NAMED).map(|flag| format!("--{flag}")).collect();
        if named.is_empty() { String::new() } else { format!(", which {verb} `{}`", named.join(" ")) }
    };
    only_in(saved, own, "had") + &only_in(own, saved, "did not have")
}
