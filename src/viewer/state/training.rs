//! Training on a background thread, while the walkers on screen take up the weights as they come.

use std::path::PathBuf;
use std::sync::mpsc::{Receiver, TryRecvError, sync_channel};
use std::sync::{Mutex, PoisonError};

use bevy::prelude::*;

use super::document::Document;
use super::live_run::LiveRun;
use super::notice::{Notify, notify_failure};
use super::run_options::{RunOptions, RunRequest};
use crate::error::{At, Result, fail};
use crate::files;
use crate::learn::{Report, Target, Trainer, TrainingSetup};
use crate::minds::weights::{roles, shipped};
use crate::policy::{Policies, WeightFile};
use crate::scene::Scene;
use crate::viewer::stages::FrameStage;

/// The thread waits once it has made this many rounds that have not been collected, which is how it is paused.
const ROUNDS_AHEAD: usize = 2;

/// The shipped weights are given so many rounds too, to set the others against. In the first, people are still setting off.
const SHIPPED_ROUNDS: usize = 4;

/// What the thread sends.
pub struct Round {
    report: Report,
    weights: WeightFile,
    shipped_reward: Option<f32>,
}

#[derive(Clone)]
pub struct TrainingChoices {
    pub target: Target,
    pub from_nothing: bool,
    pub on_open_scene: bool,
    pub million_decisions: u64,
    /// Of the target's terms.
    pub coefficients: Vec<f32>,
}

#[derive(Resource, Default)]
pub struct Training {
    /// The policy of the latest run, and that run's reports.
    pub target: Option<Target>,
    pub reports: Vec<Report>,
    /// What the shipped weights earn for each decision, at the same task.
    pub shipped_reward: Option<f32>,
    /// The latest weights, until they are saved or dropped.
    pub unsaved: Option<WeightFile>,
    /// The policies from before any training.
    pub earlier: Option<Policies>,
    pub is_paused: bool,
    /// Dropping it ends the thread after its present round.
    pub rounds: Option<Mutex<Receiver<Result<Round>>>>,
}

#[derive(Event)]
pub enum TrainingRequest {
    Start(TrainingChoices),
    PauseOrResume,
    Stop,
    Save,
    /// To the weights from before any training.
    GoBack,
}

pub fn plugin(app: &mut App) {
    app.init_resource::<Training>().add_observer(obey.pipe(notify_failure));
    app.add_systems(Update, collect.pipe(notify_failure).before(FrameStage::Advance));
}

fn obey(
    request: On<TrainingRequest>,
    mut training: ResMut<Training>,
    document: Res<Document>,
    run: Res<LiveRun>,
    mut commands: Commands,
) -> Result<()> {
    match &*request {
        TrainingRequest::Start(choices @ TrainingChoices { target, .. }) => {
            let shipped = TrainingChoices { from_nothing: false, ..choices.clone() };
            let [own, shipped] = [choices, &shipped].map(|choices| choices.trainer(&document.scene, run.options.seed));
            training.start(own?, shipped?, *target)?;
            if !run.has_mind(target.mind()) {
                commands.trigger(RunRequest::SetMind(Some(target.mind())));
            }
        }
        TrainingRequest::PauseOrResume => training.is_paused ^= true,
        TrainingRequest::Stop => training.rounds = None,
        TrainingRequest::Save => {
            commands.trigger(Notify(Ok(format!("Saved. Use them with --weights {}", training.save()?.display()))))
        }
        TrainingRequest::GoBack => {
            training.rounds = None;
            training.unsaved = None;
            let earlier = training.earlier.take().unwrap_or_default();
            for (role, network) in roles().into_iter().filter_map(|role| Some((role, earlier.get(role)?))) {
                commands.trigger(RunRequest::SetWeights(role, network.clone()));
            }
        }
    }
    Ok(())
}

/// Hands what the thread has made since the last frame to the walkers.
fn collect(mut training: ResMut<Training>, options: Res<RunOptions>, mut commands: Commands) -> Result<()> {
    let Some(role) = training.target.map(Target::role).filter(|_| !training.is_paused) else { return Ok(()) };
    while let Some(rounds) = &training.rounds {
        let received = rounds.lock().unwrap_or_else(PoisonError::into_inner).try_recv();
        match received {
            Ok(round) => {
                let Round { report, weights, shipped_reward } = round?;
                training.shipped_reward = shipped_reward.or(training.shipped_reward);
                training.earlier.get_or_insert(options.load_policies()?);
                commands.trigger(RunRequest::SetWeights(role, weights.actor(role)?));
                training.reports.push(report);
                training.unsaved = Some(weights);
            }
            Err(TryRecvError::Empty) => break,
            Err(TryRecvError::Disconnected) => training.rounds = None,
        }
    }
    Ok(())
}

impl Default for TrainingChoices {
    fn default() -> Self {
        let target = Target::Interaction;
        Self { target, from_nothing: false, on_open_scene: false, million_decisions: 5, coefficients: Vec::new() }
    }
}

impl TrainingChoices {
    fn trainer(&self, open_scene: &Scene, seed: u64) -> Result<Trainer> {
        let start = (!self.from_nothing).then(|| shipped(self.target.role())).transpose()?;
        let mut setup = TrainingSetup::new(self.target, start, seed);
        setup.scene = (self.on_open_scene && self.target == Target::Interaction).then(|| open_scene.clone());
        setup.settings.decisions = self.million_decisions * 1_000_000;
        setup.settings.coefficients.clone_from(&self.coefficients);
        setup.command = format!(
            "in the window, from {}, on {}",
            if self.from_nothing { "nothing" } else { "the shipped weights" },
            setup.scene.as_ref().map_or("the curriculum", |scene| scene.title())
        );
        Trainer::new(setup)
    }
}

impl Training {
    fn start(&mut self, mut trainer: Trainer, mut shipped: Trainer, target: Target) -> Result<()> {
        // Threads of its own, and one fewer than there are, so that the window never queues behind it.
        let pool = rayon::ThreadPoolBuilder::new().num_threads((rayon::current_num_threads() - 1).max(1));
        let pool = pool.build().at("starting threads")?;
        let (sender, receiver) = sync_channel(ROUNDS_AHEAD);
        std::thread::spawn(move || {
            let mut rounds = 0;
            while !trainer.is_done() {
                rounds += 1;
                let round = pool.install(|| -> Result<Round> {
                    let of_shipped = (rounds <= SHIPPED_ROUNDS).then(|| shipped.round()).transpose()?;
                    let shipped_reward = of_shipped.map(|report| report.reward);
                    Ok(Round { report: trainer.round()?, weights: trainer.weights(false)?, shipped_reward })
                });
                let has_failed = round.is_err();
                if sender.send(round).is_err() || has_failed {
                    return;
                }
            }
        });
        self.rounds = Some(Mutex::new(receiver));
        self.is_paused = false;
        self.target = Some(target);
        self.reports = Vec::new();
        self.shipped_reward = None;
        Ok(())
    }

    /// Writes to a new folder, so that no weights are ever overwritten.
    fn save(&mut self) -> Result<PathBuf> {
        let (Some(weights), Some(target)) = (&self.unsaved, self.target) else {
            fail!("there are no new weights to save")
        };
        let folder = files::free_name(|number| format!("weights-{number}").into());
        weights.write(&target.role().file_in(&folder))?;
        self.unsaved = None;
        Ok(std::path::absolute(&folder).unwrap_or(folder))
    }
}

impl Drop for Training {
    /// Closing the window keeps what was trained.
    fn drop(&mut self) {
        if self.unsaved.is_some() {
            match self.save() {
                Ok(folder) => eprintln!("The weights that were being trained are in {}.", folder.display()),
                Err(error) => eprintln!("error: {error}"),
            }
        }
    }
}
