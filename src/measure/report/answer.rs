//! What stands first on a run's page: the result in a sentence and a few figures, and the warnings.

use maud::{Markup, html};

use super::html::{self, duration};
use crate::measure::journeys::Journey;
use crate::measure::measurements::{Measure, Measurements};
use crate::measure::statistics::{mean, percentile, sorted};
use crate::measure::survey::congestion::Congestion;
use crate::scene::Scene;

/// What a wheelchair takes of a refuge, 0.9 m by 1.4 m, in m².
const WHEELCHAIR_SPACE: f32 = 1.26;

/// What whoever ran the scene says of the run.
pub struct Account {
    pub totals: Vec<Measure>,
    pub sentence: String,
    /// No one was left behind, and no one did what no person would.
    pub is_sound: bool,
    pub warnings: Vec<String>,
    /// Names and values.
    pub inputs: Vec<(String, String)>,
    /// The scene's name, and its text.
    pub scene: (String, String),
}

fn figures(measurements: &Measurements, places: &[Congestion]) -> Vec<(String, String)> {
    let journeys = &measurements.journeys;
    let travel = sorted(journeys.finished.iter().filter_map(Journey::travel_seconds));
    let queues = sorted(journeys.all().map(Journey::queue_seconds));
    let whose = if journeys.unfinished().next().is_some() { " of those who arrived" } else { "" };
    let mut figures = Vec::new();
    if let Some(longest) = travel.last() {
        figures.push((
            duration(mean(travel.iter().copied())),
            format!("mean journey{whose}; the longest {}", duration(*longest)),
        ));
    }
    if let Some((most, longest)) = percentile(&queues, 0.95).zip(queues.last()) {
        let what = format!("mean time in queues; 95% up to {}, the longest {}", duration(most), duration(*longest));
        figures.push((duration(mean(queues.iter().copied())), what));
    }
    figures.push(match places.first() {
        Some(worst) => {
            (format!("{:.1} people/m²", worst.peak_density), format!("at the longest congestion, {}", worst.name))
        }
        None => ("None".into(), "places of congestion".into()),
    });
    figures
}

fn own_warnings(scene: &Scene, measurements: &Measurements, places: &[Congestion]) -> Vec<String> {
    let mut warnings = Vec::new();
    for (number, refuge) in scene.fixtures.refuge_numbers().zip(&scene.fixtures.refuges) {
        let people = measurements.journeys.finished.iter().filter(|journey| journey.exit == Some(number)).count();
        let room = (refuge.area.square_metres() / WHEELCHAIR_SPACE + 1e-3) as usize;
        if people > room {
            warnings.push(format!("{people} went to the refuge {}, which has room for {room}.", refuge.name));
        }
    }
    let exposures = sorted(measurements.journeys.all().map(Journey::zone_seconds).filter(|seconds| *seconds > 0.0));
    if let Some(longest) = exposures.last() {
        warnings.push(format!(
            "{} were in a timed zone while it lasted, for up to {}.",
            exposures.len(),
            duration(*longest)
        ));
    }
    for place in places.iter().filter(|place| place.is_significant) {
        warnings
            .push(format!("Significant congestion {}: 4 people/m² or more, for over a tenth of the run.", place.name));
    }
    warnings
}

pub fn of(scene: &Scene, measurements: &Measurements, places: &[Congestion], account: &Account) -> Markup {
    html! {
        (html::answer(&account.sentence, account.is_sound, &figures(measurements, places)))
        (html::warnings(&[account.warnings.clone(), own_warnings(scene, measurements, places)].concat()))
    }
}
