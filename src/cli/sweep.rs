//! `sidestep sweep`

use std::path::PathBuf;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, PoisonError};

use clap::Args;
use rayon::prelude::*;

use super::setup::Setup;
use super::terminal::{self, say};
use crate::error::{At, Error, Result, fail, within};
use crate::files;
use crate::measure::table;
use crate::random::hash;
use crate::run::sweep::journal::Journal;
use crate::run::sweep::results::{Identity, Outcome};
use crate::run::sweep::{Factor, Sweep, shards};

/// So many runs say at once who did what no person would.
const WARNINGS_SHOWN: usize = 10;

/// Run a scene over seeds and parameter values, into one CSV table. Run the same command again to resume
#[derive(Args)]
#[command(
    after_help = "Examples:\n  sidestep sweep door --seeds 10 --vary time_gap=0.6,1.0,1.4 --out door.csv\n  sidestep sweep --merge part-1.csv part-2.csv --out door.csv"
)]
pub struct SweepCommand {
    #[command(flatten)]
    setup: Setup,
    /// The table to write
    #[arg(long, value_name = "FILE")]
    out: PathBuf,
    /// How many seeds to run, from --seed on
    #[arg(long, value_name = "N", default_value_t = 10, value_parser = clap::value_parser!(u64).range(1..))]
    seeds: u64,
    /// A coefficient, mind, profile, demand (a factor on every flow) or door.NAME (open, closed). May be repeated
    #[arg(long, value_name = "NAME=A,B", value_parser = Factor::parse)]
    vary: Vec<Factor>,
    /// Do only the Kth of N parts of the runs, counting from 1
    #[arg(long, value_name = "K/N", default_value = "1/1", value_parser = parse_shard)]
    shard: (u64, u64),
    /// Join the tables of all the shards, instead of running
    #[arg(long, value_name = "FILE", num_args = 1.., conflicts_with_all = ["scene", "plan", "vary", "shard", "seeds"])]
    merge: Vec<PathBuf>,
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
        if !self.merge.is_empty() {
            files::protect_inputs(&self.out, &self.merge)?;
            let results = shards::merge(&self.merge)?;
            results.warning().iter().chain(&results.oddities()).for_each(|warning| eprintln!("{warning}"));
            results.write(&self.out)?;
            return say(format_args!("Wrote {} runs to {}.", results.outcomes.len(), self.out.display()));
        }
        let (scene, options) = self.setup.load()?;
        files::protect_inputs(&self.out, &scene.inputs)?;
        files::check_writable(&self.out)?;

        let sweep = Sweep { scene, options, factors: self.vary, seeds: self.seeds };
        let identity = identity(&sweep, sweep.check()?)?;
        let own: Vec<u64> = (self.shard.0 - 1..identity.runs).step_by(self.shard.1 as usize).collect();
        let mut journal = Journal::open(&self.out, identity)?;
        let left: Vec<u64> = own.iter().copied().filter(|run| !journal.results.outcomes.contains_key(run)).collect();
        if left.len() < own.len() {
            eprintln!("Resuming after {} of {} runs.", own.len() - left.len(), own.len());
        }

        terminal::catch_interrupts()?;
        let bar = terminal::progress_bar(left.len() as u64);
        let warnings = AtomicUsize::new(0);
        let warn = |text: String| {
            if warnings.fetch_add(1, Ordering::Relaxed) < WARNINGS_SHOWN {
                bar.suspend(|| eprintln!("{text}"))
            }
        };
        let shared = Mutex::new(&mut journal);
        left.into_par_iter().with_max_len(1).try_for_each(|run| {
            let (settings, seed) = sweep.condition(run);
            let Some(measures) = sweep.measure(run, terminal::is_interrupted, warn).at(format_args!("run {run}"))?
            else {
                fail!("interrupted"; "run the same command to resume");
            };
            bar.inc(1);
            shared.lock().unwrap_or_else(PoisonError::into_inner).add(Outcome::new(run, &settings, seed, &measures))
        })?;
        bar.finish_and_clear();
        journal.results.warning().iter().chain(&journal.results.oddities()).for_each(|warning| eprintln!("{warning}"));
        journal.finish(&self.out)?;
        say(format_args!("Wrote {} runs to {}.", own.len(), self.out.display()))
    }
}

/// From all that decides the results, so that the work of different sweeps is never mixed.
fn identity(sweep: &Sweep, runs: u64) -> Result<Identity> {
    let Sweep { scene, options, factors, seeds } = sweep;
    let settings = (options.seed, &options.mind, options.profile, options.seconds, options.guard, options.planner);
    let version = env!("CARGO_PKG_VERSION");
    let file = &scene.source.file;
    let mut content = format!("{version} {file:?} {settings:?} {factors:?} {seeds}").into_bytes();
    let profiles = factors.iter().filter(|factor| factor.name == "profile").flat_map(|factor| &factor.values);
    for input in scene.inputs.iter().cloned().chain(profiles.map(PathBuf::from)).filter(|path| path.is_file()) {
        content.extend(files::read_bytes(&input)?);
    }
    // The letter keeps a spreadsheet from taking it for a number.
    let fingerprint = format!("s{:016x}", hash(content));
    Ok(Identity { fingerprint, factors: factors.iter().map(|factor| table::text(&factor.name)).collect(), runs })
}
