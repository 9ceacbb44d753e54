//! The papers' experiments and the RiMEA tests, each with the published value beside ours.

mod curriculum;
mod evolution;
mod interaction;
mod planning;
mod rimea;
mod stage;
mod theory_of_mind;

use std::path::{Path, PathBuf};

use rayon::prelude::*;

use crate::error::Result;
use crate::learn::{Course, Target};
use crate::measure::statistics::{margin, mean};
use crate::measure::table::{self, number};
use crate::run::Options;

/// A name, what it examines, and how to run it.
pub const STUDIES: [(&str, &str, fn(&Bench) -> Result<Findings>); 6] = [
    ("planning", "Trinh's six planning situations under three sets of coefficients", planning::run),
    ("interaction", "Trinh's Table 6.1, six encounters, prediction modes and observations", interaction::run),
    ("curriculum", "Vizzari's unseen scenes, with and without the curriculum, and the variants", curriculum::run),
    ("evolution", "Shimada's two training cases, and whether keeping to one side emerges", evolution::run),
    (
        "theory-of-mind",
        "Adachi's speed and collisions against p, and the walks past a standing person",
        theory_of_mind::run,
    ),
    ("rimea", "The RiMEA verification tests that need one floor", rimea::run),
];

pub struct Bench {
    /// With the shipped weights or the user's, and the first seed.
    pub options: Options,
    pub seeds: u64,
    /// A factor on the length of each training.
    pub effort: f32,
    pub folder: PathBuf,
    pub name: &'static str,
}

impl Bench {
    fn figure(&self, part: &str) -> PathBuf {
        self.folder.join(format!("{}-{part}.png", self.name))
    }

    fn each_seed<T: Send>(&self, work: impl Fn(u64) -> Result<T> + Sync) -> Result<Vec<T>> {
        (0..self.seeds as usize)
            .into_par_iter()
            .with_max_len(1)
            .map(|index| work(self.options.seed.wrapping_add(index as u64)))
            .collect()
    }

    fn course(&self, target: Target, decisions: u64, seed: u64) -> Course {
        let mut course = Course::new(target, None, seed);
        course.settings.decisions = ((decisions as f32 * self.effort) as u64).max(1);
        course
    }

    fn mind(&self, name: &str) -> Options {
        self.options.clone().mind(name)
    }

    /// For where a paper counts collisions.
    fn unguarded(&self, mind: &str) -> Options {
        let mut options = self.mind(mind);
        options.guard = false;
        options
    }
}

struct Finding {
    what: String,
    values: Vec<f64>,
    paper: String,
}

#[derive(Default)]
pub struct Findings {
    rows: Vec<Finding>,
    /// How it was measured, in a sentence or two.
    pub method: &'static str,
}

impl Findings {
    fn by(method: &'static str) -> Self {
        Self { method, ..Self::default() }
    }

    fn add(&mut self, what: impl Into<String>, values: impl IntoIterator<Item = f64>, paper: impl ToString) {
        self.rows.push(Finding { what: what.into(), values: values.into_iter().collect(), paper: paper.to_string() });
    }

    /// In Markdown. Intervals are of the mean, at 95%.
    pub fn table(&self) -> String {
        let rows = self.rows.iter().map(|Finding { what, values, paper }| {
            let centre = mean(values.iter().copied());
            let decimals = if centre.abs() < 20.0 { 2 } else { 1 };
            let interval = margin(values).map_or(String::new(), |margin| format!(" ± {margin:.decimals$}"));
            let ours = if values.is_empty() { "none".into() } else { format!("{centre:.decimals$}{interval}") };
            format!("| {what} | {ours} | {paper} |\n")
        });
        format!("| measure | ours | published |\n|---|---|---|\n{}", rows.collect::<String>())
    }

    pub fn write(&self, path: &Path) -> Result<()> {
        let rows = self.rows.iter().map(|Finding { what, values, paper }| {
            let centre = (!values.is_empty()).then(|| mean(values.iter().copied()));
            vec![
                what.clone(),
                number(centre),
                number(margin(values)),
                values.len().to_string(),
                paper.clone(),
                "1".into(),
            ]
        });
        table::write(path, &["measure", "ours", "ci95", "n", "published", "format_version"], rows)
    }
}
