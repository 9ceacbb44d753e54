//! Joins the tables of a sweep's shards. One that has been edited is refused, as its means could be silently wrong.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::outcome::Outcome;
use super::results::{COLUMNS, FORMAT_VERSION, Identity, LATER_COLUMNS, MADE_BY, Results};
use crate::error::{At, Result, fail};
use crate::files;

fn edited<T>() -> Result<T> {
    fail!("this is not as `sidestep sweep` writes it";
        "merge the shards before editing them or saving them from a spreadsheet")
}

/// Fails unless the shards are of one sweep, and hold every run of it.
pub fn merge(paths: &[PathBuf]) -> Result<Results> {
    let mut merged: Option<Results> = None;
    // By condition, as layouts may differ in what they measure.
    let mut firsts: BTreeMap<Vec<String>, Outcome> = BTreeMap::new();
    for path in paths {
        let Some(shard) = read(path)? else { continue };
        let all = merged.get_or_insert_with(|| Results { identity: shard.identity.clone(), outcomes: BTreeMap::new() });
        if shard.identity != all.identity {
            fail!("{}: this shard is of another sweep than those before it, or of another version", path.display());
        }
        for (run, outcome) in shard.outcomes {
            let other = firsts.entry(outcome.condition.clone()).or_insert_with(|| outcome.clone());
            if !names(other).eq(names(&outcome)) {
                let file = path.display();
                let first = other.run;
                fail!("{file}: run {run} has other measures than run {first}, so a shard is cut short or edited");
            }
            all.outcomes.insert(run, outcome);
        }
    }
    let Some(all) = merged else { fail!("the shards hold no runs") };
    let runs = all.identity.runs;
    if let Some(first) = (0..runs).find(|run| !all.outcomes.contains_key(run)) {
        fail!("{} of {runs} runs are missing, from run {first} on", runs - all.outcomes.len() as u64;
            "give every shard");
    }
    Ok(all)
}

fn names(outcome: &Outcome) -> impl Iterator<Item = &String> {
    outcome.cells.iter().map(|(name, _)| name)
}

/// Nothing for a shard that was given no runs.
fn read(path: &Path) -> Result<Option<Results>> {
    let content = files::read_text(path)?;
    let mut reader = csv::ReaderBuilder::new().flexible(true).from_reader(content.as_bytes());
    let mut header: Vec<String> = reader.headers().at(path.display())?.iter().map(String::from).collect();
    let later = if header.last_chunk::<{ LATER_COLUMNS.len() }>().is_some_and(|last| *last == LATER_COLUMNS) {
        LATER_COLUMNS.len()
    } else {
        0
    };
    header.truncate(header.len() - later);
    let has_origin = header.pop_if(|last| last == MADE_BY).is_some();
    let Some((factors, _)) =
        header.split_last_chunk().filter(|(_, rest): &(_, &[String; COLUMNS.len()])| **rest == COLUMNS)
    else {
        return edited().at(format_args!("{}: line 1", path.display()));
    };
    let mut results: Option<Results> = None;
    for record in reader.records() {
        let record = record.at(path.display())?;
        let mut cells: Vec<String> = record.iter().map(String::from).collect();
        if cells.iter().any(|cell| !cell.trim().is_empty()) {
            let line = record.position().map_or(0, csv::Position::line);
            cells.truncate(cells.len().saturating_sub(later));
            let made_by = cells.pop_if(|_| has_origin).unwrap_or_default();
            add_row(&mut results, factors, &cells, made_by).at(format_args!("{}: line {line}", path.display()))?;
        }
    }
    Ok(results)
}

fn add_row(results: &mut Option<Results>, factors: &[String], cells: &[String], made_by: String) -> Result<()> {
    let Some((condition, [seed, measure, value, _, _, _, _, run, runs, fingerprint, version])) =
        cells.split_last_chunk()
    else {
        return edited();
    };
    let (Ok(run), Ok(runs), Ok(version)) = (run.parse::<u64>(), runs.parse(), version.parse::<u32>()) else {
        return edited();
    };
    if version > FORMAT_VERSION {
        fail!("this table has format version {version}, and this Sidestep reads up to {FORMAT_VERSION}";
            "update Sidestep");
    }
    let identity = Identity { fingerprint: fingerprint.clone(), factors: factors.to_vec(), runs };
    let results = results.get_or_insert_with(|| Results { identity: identity.clone(), outcomes: BTreeMap::new() });
    let new = || Outcome { run, condition: condition.to_vec(), seed: seed.clone(), cells: Vec::new(), made_by };
    let outcome = results.outcomes.entry(run).or_insert_with(new);
    let is_of_its_run = condition.len() == factors.len() && outcome.condition == condition && outcome.seed == *seed;
    let is_number = value.is_empty() || value.parse().is_ok_and(f64::is_finite);
    if results.identity != identity || run >= runs || !is_of_its_run || !is_number {
        return edited();
    }
    outcome.cells.push((measure.clone(), value.clone()));
    Ok(())
}
