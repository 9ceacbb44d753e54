//! `sidestep study`

use std::path::PathBuf;

use clap::Args;

use super::terminal::say;
use crate::error::{Result, index_of, within};
use crate::files;
use crate::run::Options;
use crate::studies::{STUDIES, Study};

/// Repeat a paper's experiment, and set its values beside ours. With no name, list them
#[derive(Args)]
#[command(after_help = "Example:\n  sidestep study theory-of-mind --out results")]
pub struct StudyCommand {
    name: Option<String>,
    /// The folder for the table and the figures
    #[arg(long, value_name = "FOLDER", default_value = "studies")]
    out: PathBuf,
    /// How many seeds each interval is over
    #[arg(long, value_name = "N", default_value_t = 5, value_parser = clap::value_parser!(u64).range(1..=1000))]
    seeds: u64,
    /// The first of them
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// A factor on the length of every training that the study does
    #[arg(long, value_name = "FACTOR", default_value_t = 1.0)]
    effort: f32,
    /// A weight file, or a folder that `sidestep train` wrote. May be repeated
    #[arg(long, value_name = "PATH")]
    weights: Vec<PathBuf>,
}

impl StudyCommand {
    pub fn execute(self) -> Result<()> {
        let Some(wanted) = &self.name else {
            return STUDIES.iter().try_for_each(|(name, about, _)| say(format_args!("{name:<16}{about}")));
        };
        let (name, _, run) = STUDIES[index_of("study", wanted, STUDIES.map(|(name, ..)| name))?];
        let table = self.out.join(format!("{name}.csv"));
        files::check_writable(&table)?;
        let mut options = Options::default().seed(self.seed);
        options.weights = self.weights;
        let options = options.preloaded()?;
        eprintln!("Running {name}; this can take some minutes.");
        let effort = within("--effort", self.effort, 1e-6, 1000.0)?;
        let findings = files::write_together(&self.out, |folder| {
            let findings = run(&Study { options, seeds: self.seeds, effort, folder: folder.to_owned(), name })?;
            findings.write(&folder.join(format!("{name}.csv"))).map(|()| findings)
        })?;
        say(format_args!("{}\n{}", findings.table(), findings.method))?;
        say(format_args!("The table and the figures are in {}.", self.out.display()))
    }
}
