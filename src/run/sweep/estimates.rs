//! What the seeds of one condition say together: the mean, the 95th percentile, and the difference from the first condition.

use std::collections::HashMap;

use super::outcome::Outcome;
use crate::measure::statistics::{interval_of_95th, margin, mean, percentile, sorted};

pub const EVACUATION: &str = "evacuation_seconds";
pub const TRAVEL: &str = "mean_travel_seconds";
pub const QUEUE: &str = "mean_queue_seconds";
pub const LONGEST_QUEUE: &str = "longest_queue_seconds";

/// With its 95% confidence interval. What is not known is absent.
#[derive(Clone, Copy, Default)]
pub struct Estimate {
    pub value: Option<f64>,
    pub low: Option<f64>,
    pub high: Option<f64>,
}

fn known(value: Option<f64>) -> Option<f64> {
    value.filter(|value| value.is_finite())
}

impl Estimate {
    fn of_mean(values: &[f64]) -> Self {
        let value = known((!values.is_empty()).then(|| mean(values.iter().copied())));
        let end = |side: f64| value.zip(margin(values)).map(|(value, margin)| value + side * margin);
        Self { value, low: end(-1.0), high: end(1.0) }
    }

    /// Whether both ends lie within this share of the value.
    pub fn is_within(self, share: f64) -> bool {
        let is_near =
            |end: Option<f64>| end.zip(self.value).is_some_and(|(end, value)| (end - value).abs() <= share * value);
        is_near(self.low) && is_near(self.high)
    }
}

/// The runs that differ only in their seed.
pub struct Condition<'a>(pub Vec<&'a Outcome>);

/// A run that left someone behind has no end, so its times count as endless.
fn value_of(outcome: &Outcome, measure: &str) -> Option<f64> {
    let is_time = [EVACUATION, TRAVEL, QUEUE, LONGEST_QUEUE].contains(&measure);
    if is_time && outcome.has_left_someone() { Some(f64::INFINITY) } else { outcome.value(measure) }
}

impl<'a> Condition<'a> {
    /// In the order of the runs.
    pub fn all(outcomes: impl IntoIterator<Item = &'a Outcome>) -> Vec<Self> {
        let outcomes: Vec<&Outcome> = outcomes.into_iter().collect();
        outcomes.chunk_by(|a, b| a.condition == b.condition).map(|runs| Self(runs.to_vec())).collect()
    }

    pub fn values(&self, measure: &str) -> Vec<f64> {
        self.0.iter().filter_map(|outcome| value_of(outcome, measure)).collect()
    }

    pub fn failures(&self) -> usize {
        self.0.iter().filter(|outcome| outcome.has_left_someone()).count()
    }

    /// The time by which it is judged. Where people come without end, there is no evacuation time.
    pub fn headline(&self) -> &'static str {
        let is_evacuation = |outcome: &&Outcome| outcome.value(EVACUATION).is_some();
        if self.0.iter().any(is_evacuation) || self.failures() == self.0.len() { EVACUATION } else { TRAVEL }
    }

    pub fn mean(&self, measure: &str) -> Estimate {
        Estimate::of_mean(&self.values(measure))
    }

    pub fn p95(&self, measure: &str) -> Estimate {
        let values = sorted(self.values(measure));
        let value = known(percentile(&values, 0.95));
        let is_whole = values.iter().all(|value| value.is_finite());
        let ends = interval_of_95th(&values).filter(|_| value.is_some());
        let high = known(ends.map(|ends| ends[1])).filter(|high| is_whole || values.contains(high));
        Estimate { value, low: known(ends.map(|ends| ends[0])), high }
    }

    /// The mean of the differences between the runs of the same seed.
    pub fn difference(&self, first: &Self, measure: &str) -> Estimate {
        let by_seed: HashMap<&str, &Outcome> =
            first.0.iter().map(|outcome| (outcome.seed.as_str(), *outcome)).collect();
        let difference =
            |own: &&Outcome| Some(value_of(own, measure)? - value_of(by_seed.get(own.seed.as_str())?, measure)?);
        Estimate::of_mean(&self.0.iter().filter_map(difference).collect::<Vec<_>>())
    }
}
