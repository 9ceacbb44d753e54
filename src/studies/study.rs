//! What a study is run with.

use std::path::PathBuf;

use rayon::prelude::*;

use crate::error::Result;
use crate::learn::{Target, TrainingSetup};
use crate::run::Options;

pub struct Study {
    /// With the shipped weights or the user's, and the first seed.
    pub options: Options,
    pub seeds: u64,
    /// A factor on the length of each training.
    pub effort: f32,
    pub folder: PathBuf,
    pub name: &'static str,
}

impl Study {
    pub fn figure(&self, part: &str) -> PathBuf {
        self.folder.join(format!("{}-{part}.png", self.name))
    }

    pub fn each_seed<T: Send>(&self, work: impl Fn(u64) -> Result<T> + Sync) -> Result<Vec<T>> {
        let indices = (0..self.seeds as usize).into_par_iter().with_max_len(1);
        indices.map(|index| work(self.options.seed.wrapping_add(index as u64))).collect()
    }

    pub fn setup(&self, target: Target, decisions: u64, seed: u64) -> TrainingSetup {
        let mut setup = TrainingSetup::new(target, None, seed);
        setup.settings.decisions = ((decisions as f32 * self.effort) as u64).max(1);
        setup
    }

    /// For where a paper counts collisions.
    pub fn unguarded(&self, mind: &str) -> Options {
        let mut options = self.options.clone().mind(mind);
        options.guard = false;
        options
    }
}
