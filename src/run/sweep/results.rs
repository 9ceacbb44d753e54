//! The table that a sweep writes: one row for each run and measure, with what all the seeds say beside it.

use std::collections::BTreeMap;
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::estimates::{Condition, Estimate};
use super::outcome::Outcome;
use crate::error::{Result, first_of};
use crate::measure::table::{Writer, number, text};
use crate::run::warnings::OddityCounts;

pub(super) const FORMAT_VERSION: u32 = 1;
/// The columns that follow those of the factors.
pub(super) const COLUMNS: [&str; 11] =
    ["seed", "measure", "value", "mean", "ci95_low", "ci95_high", "n", "run", "runs", "sweep", "format_version"];

const NAMED_RUNS: usize = 3;

/// The last columns, which older tables lack.
pub(super) const MADE_BY: &str = "made_by";
pub(super) const LATER_COLUMNS: [&str; 7] =
    ["p95", "p95_low", "p95_high", "difference", "difference_low", "difference_high", "runs_left_behind"];

/// What tells one sweep from another.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Identity {
    pub fingerprint: String,
    pub factors: Vec<String>,
    pub runs: u64,
}

pub struct Results {
    pub identity: Identity,
    pub outcomes: BTreeMap<u64, Outcome>,
}

impl Results {
    pub fn conditions(&self) -> Vec<Condition<'_>> {
        Condition::all(self.outcomes.values())
    }

    /// Those of the first `kept` seeds of each condition, numbered as if there had been no more.
    pub fn of_first_seeds(&self, kept: u64, seeds: u64) -> Self {
        let renumbered =
            |outcome: &Outcome| Outcome { run: outcome.run / seeds * kept + outcome.run % seeds, ..outcome.clone() };
        let outcomes = self.outcomes.values().filter(|outcome| outcome.run % seeds < kept).map(renumbered);
        let identity = Identity { runs: self.identity.runs / seeds * kept, ..self.identity.clone() };
        Self { identity, outcomes: outcomes.map(|outcome| (outcome.run, outcome)).collect() }
    }

    /// How many runs left someone behind, if any did.
    pub fn failures(&self) -> Option<String> {
        let count = self.outcomes.values().filter(|outcome| outcome.has_left_someone()).count();
        (count > 0).then(|| format!("{count} of {} runs left someone behind", self.outcomes.len()))
    }

    fn mixed_builds(&self) -> Option<String> {
        let mut counts: BTreeMap<&str, usize> = BTreeMap::new();
        self.outcomes.values().for_each(|outcome| *counts.entry(&outcome.made_by).or_default() += 1);
        let part = |(made_by, count): (&&str, &usize)| {
            format!("{count} by {}", if made_by.is_empty() { "an unknown build" } else { made_by })
        };
        let parts = first_of(counts.iter().map(part), 8);
        (counts.len() > 1).then(|| {
            format!("the runs were made by different builds or kinds of processor, which may walk differently: {parts}")
        })
    }

    /// How many runs have any of a measure, and the first of them.
    fn runs_with(&self, measure: &str) -> (usize, String) {
        let runs: Vec<&Outcome> = self.outcomes.values().filter(|outcome| outcome.has_any(measure)).collect();
        (runs.len(), first_of(runs.iter().map(|outcome| outcome.name(&self.identity.factors)), NAMED_RUNS))
    }

    /// For the user, a line each.
    pub fn warnings(&self) -> Vec<String> {
        let oddity = |oddity: &str| {
            let (count, named) = self.runs_with(oddity);
            (count > 0).then(|| {
                format!("do not trust {count} of {} runs, whose `{oddity}` is above 0: {named}", self.outcomes.len())
            })
        };
        let failures = self.failures().map(|failures| format!("{failures}: {}", self.runs_with("left_behind").1));
        let (with_refuges, named) = self.runs_with("in_refuges");
        let refuges = (with_refuges > 0)
            .then(|| format!("{with_refuges} of {} runs end with someone in a refuge: {named}", self.outcomes.len()));
        failures
            .into_iter()
            .chain(refuges)
            .chain(self.mixed_builds())
            .chain(OddityCounts::NAMES.into_iter().filter_map(oddity))
            .collect()
    }

    pub fn write(&self, path: &Path) -> Result<()> {
        let Identity { fingerprint, factors, runs } = &self.identity;
        let header: Vec<&str> =
            factors.iter().map(String::as_str).chain(COLUMNS).chain([MADE_BY]).chain(LATER_COLUMNS).collect();
        let mut writer = Writer::new(path, &header)?;
        let conditions = self.conditions();
        let cells = |Estimate { value, low, high }| [value, low, high].map(number);
        for (index, condition) in conditions.iter().enumerate() {
            let summarise = |(measure, _): &(String, String)| {
                let count = condition.0.iter().filter_map(|outcome| outcome.value(measure)).count();
                let difference =
                    if index > 0 { condition.difference(&conditions[0], measure) } else { Estimate::default() };
                let failures = [condition.failures().to_string()];
                let later = [&cells(condition.p95(measure))[..], &cells(difference), &failures].concat();
                ([&cells(condition.mean(measure))[..], &[count.to_string()]].concat(), later)
            };
            let summaries: Vec<_> = condition.0[0].cells.iter().map(summarise).collect();
            for Outcome { run, condition, seed, cells, made_by } in &condition.0 {
                let origin =
                    [run.to_string(), runs.to_string(), fingerprint.clone(), FORMAT_VERSION.to_string(), text(made_by)];
                for ((name, value), (mean, later)) in cells.iter().zip(&summaries) {
                    writer.add(
                        &[&condition[..], &[seed.clone(), name.clone(), value.clone()], mean, &origin, later].concat(),
                    )?;
                }
            }
        }
        writer.finish()
    }
}
