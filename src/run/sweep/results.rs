//! The table that a sweep writes: one row for each run and measure, with the mean over the seeds beside it.

use std::collections::{BTreeMap, HashMap};
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::origin::ORIGIN;
use crate::error::{Result, first_of};
use crate::measure::report::Measure;
use crate::measure::statistics::{margin, mean};
use crate::measure::table::{self, number, text};
use crate::run::warnings::OddityCounts;

pub(super) const FORMAT_VERSION: u32 = 1;
/// The columns that follow those of the factors.
pub(super) const COLUMNS: [&str; 11] =
    ["seed", "measure", "value", "mean", "ci95_low", "ci95_high", "n", "run", "runs", "sweep", "format_version"];

const NAMED_RUNS: usize = 3;

/// A last column, which older tables lack.
pub(super) const MADE_BY: &str = "made_by";

/// What tells one sweep from another.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Identity {
    pub fingerprint: String,
    pub factors: Vec<String>,
    pub runs: u64,
}

/// Texts and values are as the table holds them, so that merging shards gives the very same table.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Outcome {
    pub run: u64,
    pub(super) condition: Vec<String>,
    pub(super) seed: String,
    pub(super) cells: Vec<(String, String)>,
    /// Empty in a table from before this was noted.
    #[serde(default)]
    pub(super) made_by: String,
}

impl Outcome {
    pub fn new(run: u64, settings: &[(&str, &str)], seed: u64, measures: &[Measure]) -> Self {
        Self {
            run,
            condition: settings.iter().map(|(_, value)| text(value)).collect(),
            seed: seed.to_string(),
            made_by: ORIGIN.clone(),
            cells: measures.iter().map(|(name, value)| (text(name), number(*value))).collect(),
        }
    }
}

pub struct Results {
    pub identity: Identity,
    pub outcomes: BTreeMap<u64, Outcome>,
}

impl Results {
    /// For the user, if the runs were not all made alike.
    pub fn warning(&self) -> Option<String> {
        let mut counts: BTreeMap<&str, usize> = BTreeMap::new();
        self.outcomes.values().for_each(|outcome| *counts.entry(&outcome.made_by).or_default() += 1);
        let part = |(made_by, count): (&&str, &usize)| {
            format!("{count} by {}", if made_by.is_empty() { "an unknown build" } else { made_by })
        };
        let parts = first_of(counts.iter().map(part), 8);
        (counts.len() > 1).then(|| format!("warning: the runs were made by different builds or kinds of processor, which may walk differently: {parts}"))
    }

    /// For the user: one line for each oddity that any run has shown, with the first such runs.
    pub fn oddities(&self) -> Vec<String> {
        let line = |oddity: &str| {
            let has_it = |outcome: &&Outcome| outcome.cells.iter().any(|(name, count)| name == oddity && count != "0");
            let name = |outcome: &Outcome| {
                let settings = self
                    .identity
                    .factors
                    .iter()
                    .zip(&outcome.condition)
                    .map(|(factor, value)| format!("{factor}={value}, "));
                format!("run {} ({}seed {})", outcome.run, settings.collect::<String>(), outcome.seed)
            };
            let runs: Vec<String> = self.outcomes.values().filter(has_it).map(name).collect();
            let named = first_of(runs.iter(), NAMED_RUNS);
            (!runs.is_empty()).then(|| {
                format!(
                    "warning: do not trust {} of {} runs, whose `{oddity}` is above 0: {named}",
                    runs.len(),
                    self.outcomes.len()
                )
            })
        };
        OddityCounts::NAMES.into_iter().filter_map(line).collect()
    }

    pub fn write(&self, path: &Path) -> Result<()> {
        let mut groups: HashMap<(&[String], &str), Vec<f64>> = HashMap::new();
        for outcome in self.outcomes.values() {
            for (name, value) in &outcome.cells {
                groups.entry((&outcome.condition, name)).or_default().extend(value.parse::<f64>());
            }
        }
        let summarise = |values: &[f64]| {
            let centre = (!values.is_empty()).then(|| mean(values.iter().copied()));
            let end = |side: f64| number(centre.zip(margin(values)).map(|(centre, margin)| centre + side * margin));
            [number(centre), end(-1.0), end(1.0), values.len().to_string()]
        };
        let groups: HashMap<_, _> = groups.into_iter().map(|(key, values)| (key, summarise(&values))).collect();
        let Identity { fingerprint, factors, runs } = &self.identity;
        let rows = self.outcomes.values().flat_map(|Outcome { run, condition, seed, cells, made_by }| {
            let groups = &groups;
            let origin =
                [run.to_string(), runs.to_string(), fingerprint.clone(), FORMAT_VERSION.to_string(), text(made_by)];
            cells.iter().map(move |(name, value)| {
                let own = [seed.clone(), name.clone(), value.clone()];
                [&condition[..], &own, &groups[&(&condition[..], name.as_str())], &origin].concat()
            })
        });
        table::write(
            path,
            &factors.iter().map(String::as_str).chain(COLUMNS).chain([MADE_BY]).collect::<Vec<_>>(),
            rows,
        )
    }
}
