//! A sweep's results in words, and as a page to hand over.

use maud::{Markup, html};

use super::estimates::{Condition, EVACUATION, Estimate, LONGEST_QUEUE, QUEUE, TRAVEL};
use super::results::Results;
use crate::measure::measurements::Curve;
use crate::measure::report::charts;
use crate::measure::report::html::{self, duration};
use crate::measure::statistics::sorted;
use crate::measure::table::Cell;

const TIMES: [(&str, &str); 4] = [
    (EVACUATION, "evacuation time"),
    (TRAVEL, "mean journey time"),
    (QUEUE, "mean time in queues"),
    (LONGEST_QUEUE, "longest time in queues"),
];
/// So many conditions stand in the answer.
const MOST_IN_ANSWER: usize = 8;

fn title_of(measure: &str) -> &str {
    TIMES.into_iter().find(|(name, _)| *name == measure).map_or(measure, |(_, title)| title)
}

fn interval(Estimate { low, high, .. }: Estimate, decimals: usize) -> String {
    match (low, high) {
        (Some(low), Some(high)) => format!("{low:.decimals$} to {high:.decimals$}"),
        (Some(low), None) => format!("{low:.decimals$} or more"),
        _ => String::new(),
    }
}

fn seconds(estimate: Estimate) -> Option<String> {
    let range = interval(estimate, 1);
    estimate
        .value
        .map(|value| if range.is_empty() { format!("{value:.1} s") } else { format!("{value:.1} s ({range})") })
}

impl Results {
    fn name_of(&self, condition: &Condition) -> String {
        Some(condition.0[0].settings(&self.identity.factors))
            .filter(|name| !name.is_empty())
            .unwrap_or("all runs".into())
    }

    /// One line for each condition.
    pub fn in_words(&self) -> Vec<String> {
        let conditions = self.conditions();
        let line =
            |(index, condition): (usize, &Condition)| {
                let measure = condition.headline();
                let mut parts = Vec::new();
                let failures = condition.failures();
                parts.extend((failures > 0).then(|| {
                    format!("{failures} of {} runs left someone behind, so there is no mean", condition.0.len())
                }));
                parts.extend(seconds(condition.mean(measure)).map(|mean| format!("{} {mean}", title_of(measure))));
                parts.extend(seconds(condition.p95(measure)).map(|most| format!("95th percentile {most}")));
                let difference = seconds(condition.difference(&conditions[0], measure)).filter(|_| index > 0);
                parts.extend(difference.map(|difference| format!("against the first {difference}")));
                format!(
                    "{}: {}.",
                    self.name_of(condition),
                    if parts.is_empty() { "no one arrived".into() } else { parts.join("; ") }
                )
            };
        conditions.iter().enumerate().map(line).collect()
    }

    fn sentence(&self, conditions: &[Condition]) -> String {
        if let Some(failures) = self.failures() {
            return format!("{failures}.");
        }
        let measure = conditions[0].headline();
        let what = title_of(measure);
        if let [only] = conditions {
            let most = only.p95(measure).value.map(duration);
            return most.map_or("No one arrived.".into(), |most| {
                format!("In 95% of {} runs, the {what} was at most {most}.", only.0.len())
            });
        }
        let differences = conditions.iter().map(|condition| (condition, condition.difference(&conditions[0], measure)));
        let saving = |difference: &Estimate| -difference.value.unwrap_or(f64::INFINITY);
        let first = self.name_of(&conditions[0]);
        match differences
            .clone()
            .filter(|(_, difference)| difference.high.is_some_and(|high| high < 0.0))
            .max_by(|a, b| saving(&a.1).total_cmp(&saving(&b.1)))
        {
            Some((best, difference)) => format!(
                "The {what} is shortest with {}: {} less than with {first}.",
                self.name_of(best),
                duration(saving(&difference))
            ),
            None if differences.skip(1).all(|(_, difference)| difference.low.is_some_and(|low| low > 0.0)) => {
                format!("The {what} is shortest with {first}.")
            }
            None => format!("These runs show no shorter {what} than with {first}."),
        }
    }

    fn table(&self, conditions: &[Condition], measure: &str) -> Markup {
        let titles = [
            "Condition",
            "Runs",
            "Left someone behind",
            "Mean",
            "its interval",
            "95th percentile",
            "its interval",
            "Against the first",
            "its interval",
        ];
        let is_large =
            conditions.iter().flat_map(|condition| condition.values(measure)).any(|value| value.abs() > 20.0);
        let decimals = if is_large { 1 } else { 2 };
        let row = |(index, condition): (usize, &Condition)| {
            let difference =
                if index > 0 { condition.difference(&conditions[0], measure) } else { Estimate::default() };
            let mut row = vec![
                Cell::Text(self.name_of(condition)),
                Cell::count(condition.0.len()),
                Cell::count(condition.failures()),
            ];
            for estimate in [condition.mean(measure), condition.p95(measure), difference] {
                row.extend([Cell::number(estimate.value, decimals), Cell::Text(interval(estimate, decimals))]);
            }
            row
        };
        html::table(&titles, &conditions.iter().enumerate().map(row).collect::<Vec<_>>(), "The sweep's table")
    }

    /// A curve that stops short of 100% has runs that left someone behind.
    fn distributions(&self, conditions: &[Condition], measure: &str) -> Vec<Curve> {
        let curve = |condition: &Condition| {
            let values = sorted(condition.values(measure));
            let percent = |runs: usize| 100.0 * runs as f64 / values.len() as f64;
            let finite = values.iter().enumerate().filter(|(_, value)| value.is_finite());
            (
                self.name_of(condition),
                finite.flat_map(|(index, value)| [index, index + 1].map(|runs| [*value, percent(runs)])).collect(),
            )
        };
        conditions.iter().map(curve).filter(|(_, points): &Curve| !points.is_empty()).collect()
    }

    /// `facts` and `scenes` are its inputs.
    pub fn page(
        &self,
        title: &str,
        mut facts: Vec<(String, String)>,
        scenes: &[(String, String)],
        notes: &[String],
    ) -> String {
        let conditions = self.conditions();
        let figure = |condition: &Condition| {
            let value = condition.p95(condition.headline()).value.map_or("Not reached".into(), duration);
            (value, format!("95th percentile of the {}; {}", title_of(condition.headline()), self.name_of(condition)))
        };
        let figures: Vec<_> = conditions.iter().take(MOST_IN_ANSWER).map(figure).collect();
        let runs = &conditions[0].0;
        facts.insert(
            0,
            ("Seeds".into(), format!("{} to {}, the same for each condition", runs[0].seed, runs[runs.len() - 1].seed)),
        );
        facts
            .extend([("Made by".into(), runs[0].made_by.clone()), ("Sweep".into(), self.identity.fingerprint.clone())]);
        let has_values = |measure: &str| {
            conditions
                .iter()
                .any(|condition| condition.values(measure).iter().any(|value| value.is_finite() && *value != 0.0))
        };
        let times: Vec<_> = TIMES.into_iter().filter(|(measure, _)| has_values(measure)).collect();
        let others = runs[0]
            .cells
            .iter()
            .map(|(name, _)| name.as_str())
            .filter(|name| title_of(name) == *name && *name != "guard_share" && has_values(name));
        let warnings = [&self.warnings(), notes].concat();
        let body = html! {
            (html::answer(&self.sentence(&conditions), self.warnings().is_empty(), &figures))
            (html::warnings(&warnings))
            section #plots {
                h2 { "How the runs were spread" }
                div.panels { @for (measure, what) in &times {
                    (charts::lines(&format!("Runs with at most this {what}, %"), "s", &self.distributions(&conditions, measure)))
                } }
            }
            section #tables {
                h2 { "Times" }
                p.aside {
                    "Intervals are at 95% confidence. Differences are taken seed by seed. A run that left someone behind counts as endless, "
                    "so its condition has no mean, and has a 95th percentile only if such runs are at most one in twenty."
                }
                @for (measure, what) in &times { h3 { "The " (what) ", s" } (self.table(&conditions, measure)) }
                h2 { "Other measures" }
                @for measure in others { h3 { (measure) } (self.table(&conditions, measure)) }
            }
            (html::inputs(&facts, scenes))
        };
        html::page(title, &format!("{} runs in {} condition(s).", self.outcomes.len(), conditions.len()), body)
    }
}
