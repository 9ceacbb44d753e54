//! Films that are being rendered behind the window, each on a thread of its own.

use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, AtomicU32, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::JoinHandle;

use bevy::prelude::*;

use super::beside::Beside;
use super::encoder::VideoFormat;
use super::render::{VideoOptions, render};
use crate::error::{Error, Result, fail};
use crate::files;
use crate::viewer::graphics::Quality;
use crate::viewer::state::{FirstScene, Notify};

#[derive(Default)]
struct Progress {
    per_mille: AtomicU32,
    is_cancelled: AtomicBool,
}

struct Job {
    path: PathBuf,
    progress: Arc<Progress>,
    /// It gives what to tell the user.
    thread: JoinHandle<Result<String>>,
}

/// Shared, so that they can outlast the window.
#[derive(Resource, Clone, Default)]
pub struct Renderings(Arc<Mutex<Vec<Job>>>);

pub fn plugin(app: &mut App) {
    app.init_resource::<Renderings>().add_systems(Update, |renderings: Res<Renderings>, mut commands: Commands| {
        renderings
            .jobs()
            .extract_if(.., |job| job.thread.is_finished())
            .for_each(|job| commands.trigger(Notify(job.outcome())));
    });
}

impl Job {
    fn outcome(self) -> Result<String> {
        let outcome = self.thread.join().unwrap_or_else(|_| Err(Error::new("rendering failed")));
        outcome.or_else(|error| match self.progress.is_cancelled.load(Ordering::Relaxed) {
            true => Ok("Cancelled. The Film tab can render it again.".into()),
            false => Err(error),
        })
    }
}

impl Renderings {
    fn jobs(&self) -> MutexGuard<'_, Vec<Job>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// To the first free name in the working folder. `size` is for a scene that sets none.
    pub fn start(&self, first: FirstScene, format: VideoFormat, size: UVec2, quality: Quality) -> Result<()> {
        let mut jobs = self.jobs();
        let source = Arc::clone(&first.scene.source);
        let names = (1..).map(|number: u32| PathBuf::from(format!("sidestep-{number}.{}", format.extension())));
        let free = names.filter(|name| jobs.iter().all(|job| job.path != *name));
        let path = files::free_name(|number| free.clone().nth(number as usize - 1).expect("numbers never run out"));
        VideoFormat::of(&path)?;
        let progress = Arc::<Progress>::default();
        let shared = Arc::clone(&progress);
        let target = path.clone();
        let thread = std::thread::spawn(move || {
            let film = &source.file.film;
            let shown = std::path::absolute(&target).unwrap_or(target.clone());
            let beside = film.beside.as_ref().map(|name| Beside::named(name, &source.folder)?.open(&first, &default()));
            let options = VideoOptions {
                path: target,
                format,
                size: film.size.map_or(size, UVec2::from),
                fps: format.fit_fps(film.fps.unwrap_or(format.usual_fps())),
                quality,
                skip: None,
                zoom: 1.0,
                follow: None,
                beside: beside.transpose()?,
            };
            let rendered = render(first, options, |share| {
                shared.per_mille.store((1000.0 * share) as u32, Ordering::Relaxed);
                if shared.is_cancelled.load(Ordering::Relaxed) {
                    fail!("cancelled");
                }
                Ok(())
            })?;
            Ok(format!(
                "Saved {}{}",
                shown.display(),
                rendered.remark.map_or(String::new(), |remark| format!(". {remark}"))
            ))
        });
        jobs.push(Job { path, progress, thread });
        Ok(())
    }

    /// The share that is done of the oldest.
    pub fn progress(&self) -> Option<f32> {
        self.jobs().first().map(|job| job.progress.per_mille.load(Ordering::Relaxed) as f32 / 1000.0)
    }

    pub fn cancel_oldest(&self) {
        self.jobs().iter().take(1).for_each(|job| job.progress.is_cancelled.store(true, Ordering::Relaxed));
    }

    /// For when the window has closed.
    pub fn finish(self) -> Result<()> {
        let outcomes = self
            .jobs()
            .drain(..)
            .map(|job| {
                eprintln!("Finishing {}.", job.path.display());
                job.outcome().map(|report| eprintln!("{report}"))
            })
            .collect::<Vec<_>>();
        outcomes.into_iter().collect()
    }
}
