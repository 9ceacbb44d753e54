//! Does every slider do what its label says? Each is swept in a scene where it matters. The window shows the same sweeps.

mod demonstrations;
mod figures;
mod walks;

use std::ops::Range;

use demonstrations::DEMONSTRATIONS;
pub use demonstrations::Demonstration;

use super::findings::{Findings, differences};
use super::study::Study;
use crate::error::Result;
use crate::measure::statistics::mean;
use crate::scene::Profile;

/// As a share of the way from one end's figure to the other's. It may level off with an end, but not lie well outside.
const MIDDLE: Range<f64> = -0.15..1.15;

pub fn run(study: &Study) -> Result<Findings> {
    let mut findings = Findings::by("Each row is the change in a figure from a slider's lowest value to its highest.");
    for demonstration @ Demonstration { name, values, figure, change, .. } in &DEMONSTRATIONS {
        let by_seed = study.each_seed(|seed| {
            let options = study.options.clone().seed(seed);
            let walks = values.iter().map(|value| demonstration.walk(&options, Profile::default(), *value));
            walks.map(|walks| Ok((figure.measure)(&walks?))).collect::<Result<Vec<f64>>>()
        })?;
        let at = |index: usize| by_seed.iter().map(move |figures| figures[index]);
        let [low, middle, high] = [0, 1, 2].map(|index| mean(at(index)));
        let holds = (high - low) / change >= 1.0 && MIDDLE.contains(&((middle - low) / (high - low)));
        let what = format!("{name}: {} {low:.2}, {middle:.2}, {high:.2} {}", figure.label, figure.unit);
        let wanted = format!("ours is to be {change:+} or beyond: {}", if holds { "passes" } else { "FAILS" });
        findings.add(what.trim_end(), differences(at(2), at(0)), wanted);
    }
    Ok(findings)
}
