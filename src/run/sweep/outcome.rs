//! What one run of a sweep measured.

use serde::{Deserialize, Serialize};

use super::origin::ORIGIN;
use crate::measure::measurements::Measure;
use crate::measure::table::{number, text};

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

    pub fn value(&self, measure: &str) -> Option<f64> {
        self.cells.iter().find(|(name, _)| name == measure)?.1.parse().ok()
    }

    pub fn has_any(&self, measure: &str) -> bool {
        self.value(measure).is_some_and(|count| count > 0.0)
    }

    pub fn has_left_someone(&self) -> bool {
        self.has_any("left_behind")
    }

    /// As `time_gap=0.8, demand=2`.
    pub fn settings(&self, factors: &[String]) -> String {
        factors
            .iter()
            .zip(&self.condition)
            .map(|(factor, value)| format!("{factor}={value}"))
            .collect::<Vec<_>>()
            .join(", ")
    }

    pub fn name(&self, factors: &[String]) -> String {
        let comma = if factors.is_empty() { "" } else { ", " };
        format!("run {} ({}{comma}seed {})", self.run, self.settings(factors), self.seed)
    }
}
