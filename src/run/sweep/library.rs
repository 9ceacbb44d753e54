//! A sweep as the library offers it: set up by calls, and run in one go.

use std::path::{Path, PathBuf};

use rayon::prelude::*;

use super::outcome::Outcome;
use super::results::Results;
use super::{Factor, SCENE, Sweep};
use crate::error::{At, Result, fail};
use crate::files;
use crate::measure::report;
use crate::run::options::Options;
use crate::scene::Scene;

const ONE_LAYOUT: &str = "";

impl Sweep {
    /// So many runs of a scene, from the seed of the options on.
    pub fn new(scene: &Scene, options: &Options, seeds: u64) -> Self {
        Self { scenes: vec![(ONE_LAYOUT.into(), scene.clone())], options: options.clone(), factors: Vec::new(), seeds }
    }

    /// So many runs of each of several layouts, on the same seeds. The table names them in the column `scene`.
    pub fn of_layouts(layouts: Vec<(String, Scene)>, options: &Options, seeds: u64) -> Self {
        let factor = Factor { name: SCENE.into(), values: layouts.iter().map(|(name, _)| name.clone()).collect() };
        Self { scenes: layouts, options: options.clone(), factors: vec![factor], seeds }
    }

    /// Tries each value of a coefficient, `mind`, `profile`, `demand`, `flows` or `door.NAME`, as `--vary` does.
    #[must_use]
    pub fn vary(mut self, name: &str, values: Vec<String>) -> Self {
        self.factors.push(Factor { name: name.into(), values });
        self
    }

    /// Runs on the current rayon pool, and writes the table of `sidestep sweep`, and its `report.html` if a folder is
    /// given. Returns the warnings. Once `is_cancelled` says so, it fails and writes nothing.
    pub fn run(
        &self,
        table: &Path,
        folder: Option<&Path>,
        is_cancelled: impl Fn() -> bool + Sync,
    ) -> Result<Vec<String>> {
        self.factors.iter().try_for_each(|factor| factor.check().at(&factor.name))?;
        if self.scenes[0].0 == ONE_LAYOUT && self.factors.iter().any(|factor| factor.name == SCENE) {
            fail!("layouts are given in place of the scene, each with a name, and are not varied");
        }
        let page: Option<PathBuf> = folder.map(|folder| folder.join(report::PAGE));
        for (_, scene) in &self.scenes {
            scene.check_that_a_file_holds_it()?;
            files::protect_inputs(table, &scene.inputs)?;
        }
        page.iter().map(PathBuf::as_path).chain([table]).try_for_each(files::check_writable)?;
        let identity = self.identity()?;
        let outcome = |run: u64| {
            let (settings, seed) = self.condition(run);
            let Some(measures) = self.measure(run, &is_cancelled, drop).at(format_args!("run {run}"))? else {
                fail!("the sweep was cancelled")
            };
            Ok((run, Outcome::new(run, &settings, seed, &measures)))
        };
        let outcomes = (0..identity.runs).into_par_iter().map(outcome).collect::<Result<_>>()?;
        let results = Results { identity, outcomes };
        results.write(table)?;
        if let Some(page) = page {
            let [facts, scenes] = self.inputs();
            files::write_whole(&page, results.page(self.title(), facts, &scenes, &[]).as_bytes())?;
        }
        Ok(results.warnings())
    }
}
