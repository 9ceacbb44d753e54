//! Training on a background thread, while the walkers on screen take up the weights as they come.

use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{Receiver, Sender, TryRecvError, channel};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use bevy::prelude::*;

use crate::error::{At, Result, fail};
use crate::files;
use crate::learn::{Course, Report, Target, Trainer};
use crate::minds::policies::{Policies, shipped};
use crate::policy::WeightFile;
use crate::viewer::Session;

type Progress = Result<(Report, WeightFile)>;

#[derive(Resource)]
pub struct Training {
    pub target: Target,
    pub from_nothing: bool,
    pub on_open_scene: bool,
    pub million_decisions: u64,
    /// Of the target's terms.
    pub coefficients: Vec<f32>,
    /// Of the latest run, whose policy is `trained`.
    pub reports: Vec<Report>,
    pub trained: Target,
    /// The latest weights, until they are saved or dropped.
    unsaved: Option<WeightFile>,
    /// The policies from before any training.
    earlier: Option<Policies>,
    job: Option<Job>,
}

/// Dropping it ends the thread after its present round.
struct Job {
    progress: Mutex<Receiver<Progress>>,
    paused: Arc<AtomicBool>,
}

impl Default for Training {
    fn default() -> Self {
        let target = Target::Interaction;
        Self {
            target,
            from_nothing: false,
            on_open_scene: false,
            million_decisions: 5,
            coefficients: Vec::new(),
            reports: Vec::new(),
            trained: target,
            unsaved: None,
            earlier: None,
            job: None,
        }
    }
}

fn work(mut trainer: Trainer, paused: &Arc<AtomicBool>, progress: &Sender<Progress>) {
    let is_wanted = || Arc::strong_count(paused) > 1;
    while !trainer.is_done() && is_wanted() {
        if paused.load(Ordering::Relaxed) {
            std::thread::sleep(Duration::from_millis(50));
            continue;
        }
        let outcome = trainer.round().and_then(|report| Ok((report, trainer.weights(false)?)));
        let has_failed = outcome.is_err();
        if progress.send(outcome).is_err() || has_failed {
            return;
        }
    }
}

impl Training {
    pub fn is_running(&self) -> bool {
        self.job.is_some()
    }

    pub fn is_paused(&self) -> bool {
        self.job.as_ref().is_some_and(|job| job.paused.load(Ordering::Relaxed))
    }

    pub fn has_unsaved(&self) -> bool {
        self.unsaved.is_some()
    }

    pub fn can_go_back(&self) -> bool {
        self.earlier.is_some()
    }

    pub fn start(&mut self, session: &mut Session) -> Result<()> {
        let start = (!self.from_nothing).then(|| shipped(self.target.role())).transpose()?;
        let mut course = Course::new(self.target, start, session.options.seed);
        course.scene = (self.on_open_scene && self.target == Target::Interaction).then(|| session.scene.clone());
        course.settings.decisions = self.million_decisions * 1_000_000;
        course.settings.coefficients.clone_from(&self.coefficients);
        course.command = format!(
            "in the window, from {}, on {}",
            if self.from_nothing { "nothing" } else { "the shipped weights" },
            course.scene.as_ref().map_or("the curriculum", |scene| scene.title())
        );
        let trainer = Trainer::new(course)?;
        if !session.has_mind(self.target.mind()) {
            session.set_mind(Some(self.target.mind()))?;
        }
        // Threads of its own, and one fewer than there are, so that the window never queues behind it.
        let threads = rayon::ThreadPoolBuilder::new()
            .num_threads((rayon::current_num_threads() - 1).max(1))
            .build()
            .at("starting threads")?;
        let (sender, receiver) = channel();
        let job = Job { progress: Mutex::new(receiver), paused: Arc::default() };
        let paused = Arc::clone(&job.paused);
        std::thread::spawn(move || threads.install(|| work(trainer, &paused, &sender)));
        (self.job, self.trained, self.reports) = (Some(job), self.target, Vec::new());
        Ok(())
    }

    pub fn toggle_pause(&self) {
        if let Some(job) = &self.job {
            job.paused.fetch_not(Ordering::Relaxed);
        }
    }

    pub fn stop(&mut self) {
        self.job = None;
    }

    /// Hands what the thread has made since the last call to the walkers.
    pub fn collect(&mut self, session: &mut Session) -> Result<()> {
        while let Some(job) = &self.job {
            let received = job.progress.lock().unwrap_or_else(PoisonError::into_inner).try_recv();
            let (report, weights) = match received {
                Ok(progress) => progress?,
                Err(TryRecvError::Empty) => break,
                Err(TryRecvError::Disconnected) => {
                    self.stop();
                    break;
                }
            };
            let (policies, role) = (session.options.load_policies()?, self.trained.role());
            self.earlier.get_or_insert_with(|| policies.clone());
            session.set_policies(policies.with(role, weights.actor(role)?));
            self.reports.push(report);
            self.unsaved = Some(weights);
        }
        Ok(())
    }

    /// Writes to a new folder, so that no weights are ever overwritten.
    pub fn save(&mut self) -> Result<PathBuf> {
        let Some(weights) = &self.unsaved else { fail!("there are no new weights to save") };
        let folder = files::free_name(|number| format!("weights-{number}").into());
        weights.write(&self.trained.role().file_in(&folder))?;
        self.unsaved = None;
        Ok(std::path::absolute(&folder).unwrap_or(folder))
    }

    pub fn go_back(&mut self, session: &mut Session) {
        self.stop();
        self.unsaved = None;
        self.earlier.take().into_iter().for_each(|earlier| session.set_policies(earlier));
    }
}

impl Drop for Training {
    /// Closing the window keeps what was trained.
    fn drop(&mut self) {
        if self.has_unsaved() {
            match self.save() {
                Ok(folder) => eprintln!("The weights that were being trained are in {}.", folder.display()),
                Err(error) => eprintln!("error: {error}"),
            }
        }
    }
}
