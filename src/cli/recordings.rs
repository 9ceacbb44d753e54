//! Recordings for the commands that learn from them: opening them, leaving some out, and the verdict on those.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;
use std::sync::Arc;

use super::compare::{table, tell_notes};
use crate::error::{Result, fail, unknown};
use crate::learn::recordings::subset::{Subset, experiment, is_called};
use crate::learn::recordings::validation::Verdict;
use crate::measure::case::{Case, Extras};
use crate::measure::score::{Bias, Score};

/// For --hold-out.
const NONE: &str = "none";

/// Ready to be walked again.
pub fn open_recordings(paths: &[PathBuf], extras: &Extras) -> Result<Vec<Arc<Case>>> {
    let mut cases = Vec::new();
    for path in paths {
        cases.extend(Case::open_all(path, extras)?);
    }
    cases.iter_mut().try_for_each(Case::keep_walkable)?;
    tell_notes(&cases);
    Ok(cases.into_iter().map(Arc::new).collect())
}

pub fn check_names(cases: &[Arc<Case>], held_out: &[String]) -> Result<()> {
    if held_out.len() > 1 && held_out.iter().any(|name| name == NONE) {
        fail!("--hold-out gives both `none` and names"; "give one or the other");
    }
    let is_known = |name: &&String| *name == NONE || cases.iter().any(|case| is_called(case, name));
    let names = || cases.iter().flat_map(|case| [case.name(), experiment(case)]).collect::<BTreeSet<_>>();
    held_out.iter().find(|name| !is_known(name)).map_or(Ok(()), |name| Err(unknown("recording", name, names())))
}

pub fn split(cases: &[Arc<Case>], held_out: &[String]) -> Result<Vec<Subset>> {
    check_names(cases, held_out)?;
    let subsets = Subset::split(cases, held_out);
    if subsets.iter().all(|subset| subset.is_held_out) {
        fail!("--hold-out leaves nothing to fit");
    }
    Ok(subsets)
}

/// The scores of each recording, and then the signed errors of each experiment.
pub fn verdict_tables(verdicts: &[Verdict]) -> String {
    let mut experiments: BTreeMap<&str, Vec<&Verdict>> = BTreeMap::new();
    verdicts.iter().for_each(|verdict| experiments.entry(&verdict.experiment).or_default().push(verdict));
    let all = Verdict::overall("all", &verdicts.iter().collect::<Vec<_>>());
    let each = experiments.values().flatten().copied().chain([&all]);
    let scores: Vec<(String, Score)> = each.map(|verdict| (verdict.name.clone(), verdict.score)).collect();

    let width = experiments.keys().map(|name| name.chars().count()).fold("experiment".len(), usize::max);
    let mut text =
        format!("{}\n\nSigned errors, in per cent of the real mean:\n{:width$}", table(&scores), "experiment");
    text.extend(["runs", "error", "time", "speed", "spacing"].map(|title| format!("{title:>9}")));
    let kinds = experiments.iter().map(|(name, runs)| (Verdict::overall(name, runs), runs.len()));
    for (Verdict { name, score, bias: Bias { time, speed, spacing }, .. }, runs) in kinds.chain([(all, verdicts.len())])
    {
        text += &format!("\n{name:width$}{runs:9}{:9.2}{time:+9.1}{speed:+9.1}{spacing:+9.1}", score.error);
    }
    text
}
