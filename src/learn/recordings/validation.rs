//! Cross-validation by experiment. The runs of one experiment are so alike that one left out alone would prove little.

use std::collections::BTreeSet;
use std::sync::Arc;

use rayon::prelude::*;

use super::subset::{Subset, experiment};
use crate::error::{Result, fail};
use crate::measure::case::Case;
use crate::measure::score::{Bias, Score};
use crate::measure::statistics::mean;
use crate::run::Options;

/// A verdict is the mean over seeds 1 to this.
pub const SEEDS: u64 = 5;

/// On one recording, or on several.
#[derive(Clone)]
pub struct Verdict {
    pub name: String,
    pub experiment: String,
    /// Its counts are summed over the seeds.
    pub score: Score,
    pub bias: Bias,
}

/// The experiments are dealt to the folds in the order of their names.
pub fn folds(cases: &[Arc<Case>], count: usize) -> Result<Vec<Vec<String>>> {
    let experiments: BTreeSet<&str> = cases.iter().map(|case| experiment(case)).collect();
    if experiments.len() < count {
        fail!("--folds {count} needs as many experiments, and these recordings are of {}", experiments.len();
            "recordings whose names begin with the same word, such as door-1 and door-2, count as one experiment");
    }
    let fold = |index: usize| experiments.iter().skip(index).step_by(count).map(|name| (*name).to_owned()).collect();
    Ok((0..count).map(fold).collect())
}

impl Verdict {
    pub fn on(subset: &Subset, options: &Options) -> Result<Self> {
        let on_seed = |seed: u64| {
            let (score, bias) = subset.judge(&options.clone().seed(seed))?;
            Ok(Self { name: subset.case.name().into(), experiment: experiment(&subset.case).into(), score, bias })
        };
        let each: Vec<Self> = (1..=SEEDS).into_par_iter().map(on_seed).collect::<Result<_>>()?;
        Ok(Self::overall(subset.case.name(), &each.iter().collect::<Vec<_>>()))
    }

    pub fn overall(name: &str, verdicts: &[&Self]) -> Self {
        let average = |measure: fn(&Bias) -> f64| mean(verdicts.iter().map(|verdict| measure(&verdict.bias)));
        Self {
            name: name.into(),
            experiment: verdicts.first().map(|first| first.experiment.clone()).unwrap_or_default(),
            score: Score::overall(&verdicts.iter().map(|verdict| verdict.score).collect::<Vec<_>>()),
            bias: Bias {
                time: average(|it| it.time),
                speed: average(|it| it.speed),
                spacing: average(|it| it.spacing),
            },
        }
    }
}
