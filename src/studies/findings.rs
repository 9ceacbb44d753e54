//! A study's results, with the published values beside them.

use std::ops::Range;
use std::path::Path;

use crate::error::Result;
use crate::measure::statistics::{margin, mean};
use crate::measure::table::{self, number};

pub const ABOVE_ZERO: Range<f64> = 0.0..f64::INFINITY;
pub const BELOW_ZERO: Range<f64> = f64::NEG_INFINITY..0.0;

/// Where a figure of ours counts as the same as a published one.
pub fn within_a_tenth_of(figure: f64) -> Range<f64> {
    0.9 * figure..1.1 * figure
}

/// Pair by pair.
pub fn differences(values: impl IntoIterator<Item = f64>, less: impl IntoIterator<Item = f64>) -> Vec<f64> {
    values.into_iter().zip(less).map(|(value, less)| value - less).collect()
}

/// By whether the interval of the mean lies inside the range, outside it, or across its edge.
fn verdict(values: &[f64], holds: &Range<f64>) -> &'static str {
    let centre = mean(values.iter().copied());
    let margin = margin(values).unwrap_or(0.0);
    match (centre - margin, centre + margin) {
        _ if values.is_empty() => "does not reproduce",
        (low, high) if low > holds.start && high < holds.end => "reproduces",
        (low, high) if high <= holds.start || low >= holds.end => "does not reproduce",
        _ => "unclear",
    }
}

struct Finding {
    what: String,
    values: Vec<f64>,
    paper: String,
}

pub struct Findings {
    rows: Vec<Finding>,
    /// How it was measured, in a sentence or two.
    pub method: &'static str,
}

impl Findings {
    pub fn by(method: &'static str) -> Self {
        Self { method, rows: Vec::new() }
    }

    pub fn add(&mut self, what: impl Into<String>, values: impl IntoIterator<Item = f64>, paper: impl ToString) {
        self.rows.push(Finding { what: what.into(), values: values.into_iter().collect(), paper: paper.to_string() });
    }

    /// A published claim, which holds if the mean of the values is in a range.
    pub fn claim(
        &mut self,
        what: impl Into<String>,
        values: impl IntoIterator<Item = f64>,
        paper: impl ToString,
        holds: Range<f64>,
    ) {
        let values: Vec<f64> = values.into_iter().collect();
        let outcome = format!("{}: {}", paper.to_string(), verdict(&values, &holds));
        self.add(what, values, outcome);
    }

    /// In Markdown. Intervals are of the mean, at 95%.
    pub fn table(&self) -> String {
        let rows = self.rows.iter().map(|Finding { what, values, paper }| {
            let centre = mean(values.iter().copied());
            let decimals = if centre.abs() < 20.0 { 2 } else { 1 };
            let interval = margin(values).map_or(String::new(), |margin| format!(" ± {margin:.decimals$}"));
            let ours = if values.is_empty() { "none".into() } else { format!("{centre:.decimals$}{interval}") };
            format!("| {what} | {ours} | {paper} |\n")
        });
        format!("| measure | ours | published |\n|---|---|---|\n{}", rows.collect::<String>())
    }

    pub fn write(&self, path: &Path) -> Result<()> {
        let rows = self.rows.iter().map(|Finding { what, values, paper }| {
            let centre = (!values.is_empty()).then(|| mean(values.iter().copied()));
            [what.clone(), number(centre), number(margin(values)), values.len().to_string(), paper.clone(), "1".into()]
        });
        table::write(path, &["measure", "ours", "ci95", "n", "published", "format_version"], rows)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_claim_is_judged_by_its_whole_interval() {
        let samples: [&[f64]; 5] = [&[2.0, 3.0, 4.0], &[1.0, 2.0, 3.0], &[-2.0, -3.0, -4.0], &[0.0, 0.0], &[]];
        let expected = ["reproduces", "unclear", "does not reproduce", "does not reproduce", "does not reproduce"];
        assert_eq!(samples.map(|values| verdict(values, &ABOVE_ZERO)), expected);
    }
}
