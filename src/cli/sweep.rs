//! `sidestep sweep`

use std::ops::ControlFlow;
use std::path::PathBuf;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, PoisonError};

use clap::Args;
use rayon::prelude::*;

use super::setup::Setup;
use super::terminal::{self, say};
use crate::error::{At, Error, Result, fail, first_of, within};
use crate::files;
use crate::measure::report;
use crate::run::sweep::journal::Journal;
use crate::run::sweep::outcome::Outcome;
use crate::run::sweep::results::Results;
use crate::run::sweep::{Factor, SCENE, Sweep, shards};

/// So many runs say at once that they left someone behind, or who did what no person would.
const WARNINGS_SHOWN: usize = 10;
const CONDITIONS_SHOWN: usize = 30;
const SHARDS_NAMED: usize = 20;
const USUAL_SEEDS: u64 = 10;
/// Whether a sweep has settled is asked after so many seeds, and then after each round. The IMO asks for 500 at most.
const FEWEST_TO_SETTLE: u64 = 20;
const SEEDS_A_ROUND: u64 = 10;
const MOST_TO_SETTLE: u64 = 500;

/// Run a scene over seeds and parameter values, into one CSV table. Run the same command again to resume
#[derive(Args)]
#[command(
    after_help = "Examples:\n  sidestep sweep door --seeds 10 --vary time_gap=0.6,1.0,1.4 --out door.csv\n  sidestep sweep --vary scene=a.ron,b.ron --settle 5 --out layouts.csv --report layouts\n  sidestep sweep --merge part-1.csv part-2.csv --out door.csv"
)]
pub struct SweepCommand {
    #[command(flatten)]
    setup: Setup,
    /// The table to write
    #[arg(long, value_name = "FILE")]
    out: PathBuf,
    /// How many seeds to run, from --seed on [default: 10; with --settle, up to 500]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..))]
    seeds: Option<u64>,
    /// Add seeds until the interval of the 95th percentile is within so many percent of it
    #[arg(long, value_name = "PERCENT", conflicts_with = "shard", value_parser = parse_percent)]
    settle: Option<f64>,
    /// Write report.html to this folder
    #[arg(long, value_name = "FOLDER", conflicts_with = "shard")]
    report: Option<PathBuf>,
    /// A coefficient, scene (layouts to compare), mind, profile, demand (a factor on every flow), flows (free, sfpe, imo) or door.NAME (open, closed). May be repeated
    #[arg(long, value_name = "NAME=A,B", value_parser = Factor::parse)]
    vary: Vec<Factor>,
    /// Do only the Kth of N parts of the runs, counting from 1
    #[arg(long, value_name = "K/N", default_value = "1/1", value_parser = parse_shard)]
    shard: (u64, u64),
    /// Join the tables of all the shards, instead of running
    #[arg(long, value_name = "FILE", num_args = 1.., conflicts_with_all = ["scene", "plan", "vary", "shard", "seeds", "settle"])]
    merge: Vec<PathBuf>,
}

fn parse_percent(text: &str) -> Result<f64> {
    let percent = text.trim_end_matches('%').parse().map_err(|_| Error::new("write it like 5"))?;
    within("it", percent, 0.1, 100.0)
}

fn parse_shard(text: &str) -> Result<(u64, u64)> {
    let numbers = text.split_once('/').and_then(|(part, parts)| Some((part.parse().ok()?, parts.parse().ok()?)));
    let (part, parts) = numbers.ok_or_else(|| Error::new("write it like 2/8"))?;
    Ok((within("K", part, 1, parts)?, parts))
}

impl SweepCommand {
    pub fn execute(self) -> Result<()> {
        if files::extension(&self.out) != "csv" {
            fail!("{}: the table is a CSV, so the name must end in .csv", self.out.display());
        }
        if let Some(page) = self.page() {
            files::check_writable(&page)?;
        }
        if !self.merge.is_empty() {
            files::protect_inputs(&self.out, &self.merge)?;
            let facts =
                vec![("Shards".to_owned(), first_of(self.merge.iter().map(|path| path.display()), SHARDS_NAMED))];
            return self.finish(&shards::merge(&self.merge)?, "A sweep", [facts, Vec::new()], &[]);
        }
        let sweep = self.load()?;
        files::protect_inputs(&self.out, sweep.scenes.iter().flat_map(|(_, scene)| &scene.inputs))?;
        files::check_writable(&self.out)?;
        let identity = sweep.identity()?;
        let own: Vec<u64> = (self.shard.0 - 1..identity.runs).step_by(self.shard.1 as usize).collect();
        if sweep.scenes.iter().any(|(_, scene)| scene.headcount() != sweep.scenes[0].1.headcount()) {
            let counts = sweep.scenes.iter().map(|(name, scene)| format!("{} in {name}", scene.headcount()));
            eprintln!("warning: the layouts hold different numbers of people: {}", first_of(counts, CONDITIONS_SHOWN));
        }
        let mut journal = Journal::open(&self.out, identity)?;
        if let done @ 1.. = own.iter().filter(|run| journal.results.outcomes.contains_key(run)).count() {
            eprintln!("Resuming after {done} of {} runs.", own.len());
        }
        terminal::catch_interrupts()?;
        let warnings = AtomicUsize::new(0);
        let mut seeds = if self.settle.is_some() { FEWEST_TO_SETTLE.min(sweep.seeds) } else { sweep.seeds };
        let (results, note) = loop {
            run_all(&sweep, own.iter().copied().filter(|run| run % sweep.seeds < seeds), &mut journal, &warnings)?;
            let results = journal.results.of_first_seeds(seeds, sweep.seeds);
            match self.settle.map(|percent| unsettled(&results, percent, seeds == sweep.seeds)) {
                Some(ControlFlow::Continue(())) => seeds = (seeds + SEEDS_A_ROUND).min(sweep.seeds),
                ended => break (results, ended.and_then(|ended| ended.break_value().flatten())),
            }
        };
        self.finish(&results, sweep.title(), sweep.inputs(), note.as_slice())?;
        journal.remove()
    }

    fn page(&self) -> Option<PathBuf> {
        self.report.as_ref().map(|folder| folder.join(report::PAGE))
    }

    fn load(&self) -> Result<Sweep> {
        let (scenes, options) = match self.vary.iter().find(|factor| factor.name == SCENE) {
            None => self.setup.load().map(|(scene, options)| (vec![(String::new(), scene)], options))?,
            Some(layouts) => {
                let load = |name: &String| self.setup.in_place(name.as_ref()).load().at("--vary scene");
                let loaded = layouts.values.iter().map(load).collect::<Result<Vec<_>>>()?;
                let options = loaded[0].1.clone();
                (layouts.values.iter().cloned().zip(loaded.into_iter().map(|(scene, _)| scene)).collect(), options)
            }
        };
        let seeds = self.seeds.unwrap_or(if self.settle.is_some() { MOST_TO_SETTLE } else { USUAL_SEEDS });
        Ok(Sweep { scenes, options, factors: self.vary.clone(), seeds })
    }

    fn finish(
        &self,
        results: &Results,
        title: &str,
        [facts, scenes]: [Vec<(String, String)>; 2],
        notes: &[String],
    ) -> Result<()> {
        results.warnings().iter().chain(notes).for_each(|warning| eprintln!("warning: {warning}"));
        results.write(&self.out)?;
        if let Some(page) = self.page() {
            files::write_whole(&page, results.page(title, facts, &scenes, notes).as_bytes())?;
            eprintln!("The report is {}.", page.display());
        }
        let mut lines = vec![format!("Wrote {} runs to {}.", results.outcomes.len(), self.out.display())];
        lines.extend(results.failures().map(|failures| format!("{failures}.")));
        if self.shard.1 == 1 {
            lines.extend(results.in_words().into_iter().take(CONDITIONS_SHOWN));
        }
        say(lines.join("\n"))
    }
}

/// Goes on, or ends with a note if the 95th percentile has not settled, and will not.
fn unsettled(results: &Results, percent: f64, is_last: bool) -> ControlFlow<Option<String>> {
    let conditions = results.conditions();
    let estimates: Vec<_> = conditions.iter().map(|condition| condition.p95(condition.headline())).collect();
    let is_open = estimates.iter().any(|estimate| estimate.value.is_some() && !estimate.is_within(percent / 100.0));
    match (is_open, is_last) {
        (true, false) => ControlFlow::Continue(()),
        (true, true) => {
            ControlFlow::Break(Some(format!("the 95th percentile has not settled to {percent}%; allow more --seeds")))
        }
        (false, _) => {
            let has_none = estimates.iter().any(|estimate| estimate.value.is_none());
            ControlFlow::Break(
                has_none
                    .then(|| "where over one run in twenty has no end, there is no 95th percentile to settle".into()),
            )
        }
    }
}

/// Those that the journal lacks. `warnings` counts what has been said so far.
fn run_all(
    sweep: &Sweep,
    runs: impl Iterator<Item = u64>,
    journal: &mut Journal,
    warnings: &AtomicUsize,
) -> Result<()> {
    let left: Vec<u64> = runs.filter(|run| !journal.results.outcomes.contains_key(run)).collect();
    let bar = terminal::progress_bar(left.len() as u64);
    let warn = |text: String| {
        if warnings.fetch_add(1, Ordering::Relaxed) < WARNINGS_SHOWN {
            bar.suspend(|| eprintln!("{text}"))
        }
    };
    let shared = Mutex::new(journal);
    left.into_par_iter().with_max_len(1).try_for_each(|run| {
        let (settings, seed) = sweep.condition(run);
        let Some(measures) = sweep.measure(run, terminal::is_interrupted, warn).at(format_args!("run {run}"))? else {
            fail!("interrupted"; "run the same command to resume");
        };
        bar.inc(1);
        shared.lock().unwrap_or_else(PoisonError::into_inner).add(Outcome::new(run, &settings, seed, &measures))
    })?;
    bar.finish_and_clear();
    Ok(())
}
