//! The table that a sweep writes: one row for each run and measure, with the mean over the seeds beside it.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::path::Path;

use serde::{Deserialize, Serialize};

use crate::error::{At, Result, fail};
use crate::files;
use crate::measure::report::Measure;
use crate::measure::statistics::margin;
use crate::measure::table::{self, number, text};
use crate::measure::walks::mean;

const FORMAT_VERSION: &str = "1";
/// The columns that follow those of the factors.
const COLUMNS: [&str; 11] =
    ["seed", "measure", "value", "mean", "ci95_low", "ci95_high", "n", "run", "runs", "sweep", "format_version"];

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
    condition: Vec<String>,
    seed: String,
    cells: Vec<(String, String)>,
}

impl Outcome {
    pub fn new(run: u64, settings: &[(&str, &str)], seed: u64, measures: &[Measure]) -> Self {
        Self {
            run,
            condition: settings.iter().map(|(_, value)| text(value)).collect(),
            seed: seed.to_string(),
            cells: measures.iter().map(|(name, value)| (text(name), number(*value))).collect(),
        }
    }
}

pub struct Results {
    pub identity: Identity,
    pub outcomes: BTreeMap<u64, Outcome>,
}

impl Results {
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
        let rows = self
            .outcomes
            .values()
            .flat_map(|outcome| outcome.cells.iter().map(move |cell| (outcome, cell)))
            .map(|(outcome, (name, value))| {
                let own = [outcome.seed.clone(), name.clone(), value.clone()];
                let origin = [outcome.run.to_string(), runs.to_string(), fingerprint.clone(), FORMAT_VERSION.into()];
                [&outcome.condition[..], &own, &groups[&(&outcome.condition[..], name.as_str())], &origin].concat()
            });
        table::write(path, &factors.iter().map(String::as_str).chain(COLUMNS).collect::<Vec<_>>(), rows)
    }

    fn read(path: &Path) -> Result<Option<Self>> {
        let content = files::read_text(path)?;
        let mut reader = csv::Reader::from_reader(content.as_bytes());
        let header: Vec<String> = reader.headers().at(path.display())?.iter().map(String::from).collect();
        let Some((factors, _)) =
            header.split_last_chunk().filter(|(_, rest): &(_, &[String; COLUMNS.len()])| **rest == COLUMNS)
        else {
            fail!("{}: line 1: these are not the columns that `sidestep sweep` writes", path.display());
        };
        let mut results: Option<Self> = None;
        for (record, line) in reader.records().zip(2..) {
            let (place, record) = (format!("{}: line {line}", path.display()), record.at(path.display())?);
            let cells: Vec<String> = record.iter().map(String::from).collect();
            let Some((condition, [seed, measure, value, _, _, _, _, run, runs, fingerprint, version])) =
                cells.split_last_chunk()
            else {
                continue;
            };
            if version != FORMAT_VERSION {
                fail!("{place}: this table has format version {version}, and this Sidestep reads {FORMAT_VERSION}");
            }
            let identity = Identity {
                fingerprint: fingerprint.clone(),
                factors: factors.to_vec(),
                runs: runs.parse().at(&place)?,
            };
            let results = results.get_or_insert_with(|| Self { identity: identity.clone(), outcomes: BTreeMap::new() });
            let run = run.parse().at(&place)?;
            if results.identity != identity
                || run >= identity.runs
                || !value.is_empty() && value.parse::<f64>().is_err()
            {
                fail!("{place}: this row is damaged, or of another sweep");
            }
            let new = || Outcome { run, condition: condition.to_vec(), seed: seed.clone(), cells: Vec::new() };
            results.outcomes.entry(run).or_insert_with(new).cells.push((measure.clone(), value.clone()));
        }
        Ok(results)
    }

    /// Fails unless the shards are of one sweep, and hold every run of it.
    pub fn merge(paths: &[impl AsRef<Path>]) -> Result<Self> {
        let mut merged: Option<Self> = None;
        for path in paths.iter().map(AsRef::as_ref) {
            match (Self::read(path)?, &mut merged) {
                (Some(shard), Some(all)) if shard.identity != all.identity => {
                    fail!("{}: this shard is of another sweep than those before it", path.display())
                }
                (Some(shard), Some(all)) => all.outcomes.extend(shard.outcomes),
                (shard, None) => merged = shard,
                (None, _) => {}
            }
        }
        let Some(all) = merged else { fail!("the shards hold no runs") };
        let lengths: BTreeSet<usize> = all.outcomes.values().map(|outcome| outcome.cells.len()).collect();
        if let Some(first) = (0..all.identity.runs).find(|run| !all.outcomes.contains_key(run)) {
            fail!(
                "{} of {} runs are missing, from run {first} on; give every shard",
                all.identity.runs - all.outcomes.len() as u64,
                all.identity.runs
            );
        }
        if lengths.len() > 1 {
            fail!("a shard is cut short: its runs do not all have the same measures");
        }
        Ok(all)
    }
}
