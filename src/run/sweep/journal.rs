//! The runs that a sweep has finished, a line each, so that it can resume after a kill.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::Write;
use std::path::{Path, PathBuf};

use super::outcome::Outcome;
use super::results::{Identity, Results};
use crate::error::{At, Result, fail};
use crate::files;

pub struct Journal {
    path: PathBuf,
    file: File,
    pub results: Results,
}

impl Journal {
    /// Beside the table that it will become.
    pub fn open(table: &Path, identity: Identity) -> Result<Self> {
        let path = table.with_added_extension("journal");
        let heading =
            format!("sidestep sweep journal, version 1: {}", serde_json::to_string(&identity).at(path.display())?);
        if !path.exists() {
            files::write_whole(&path, format!("{heading}\n").as_bytes())?;
        }
        let text = files::read_text(&path)?;
        if text.lines().next() != Some(&heading) {
            fail!("{}: this is the unfinished work of another sweep, or of another version", path.display();
                "finish that, delete this file, or choose another --out");
        }
        // A line that a kill cut short does not parse, and its run is done again.
        let finished = text.lines().skip(1).filter_map(|line| serde_json::from_str::<Outcome>(line).ok());
        let outcomes: BTreeMap<u64, Outcome> = finished.map(|outcome| (outcome.run, outcome)).collect();
        let file = File::options().append(true).open(&path).at(path.display())?;
        Ok(Self { path, file, results: Results { identity, outcomes } })
    }

    pub fn add(&mut self, outcome: Outcome) -> Result<()> {
        let line = format!("\n{}", serde_json::to_string(&outcome).at(self.path.display())?);
        self.results.outcomes.insert(outcome.run, outcome);
        self.file.write_all(line.as_bytes()).at(self.path.display())
    }

    /// Once the table is written.
    pub fn remove(self) -> Result<()> {
        drop(self.file);
        std::fs::remove_file(&self.path).at(self.path.display())
    }
}
