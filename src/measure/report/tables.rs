//! The tables of the totals, of each step, and of the scene's own lines, areas and passages.

use std::path::Path;

use crate::error::Result;
use crate::measure::measurements::{Measure, Measurements};
use crate::measure::table::{self, Writer, number, text};
use crate::scene::Scene;

const FORMAT_VERSION: f64 = 1.0;
pub const FILES: [&str; 6] =
    ["summary.csv", "arrivals.csv", "timeline.csv", "crossings.csv", "passages.csv", "areas.csv"];

pub fn write(folder: &Path, scene: &Scene, measurements: &Measurements, totals: &[Measure]) -> Result<()> {
    let [summary, arrivals, timeline, crossings, passages, areas] = FILES.map(|name| folder.join(name));
    let all = [&[("format_version".into(), Some(FORMAT_VERSION))], totals, &measurements.measures()].concat();
    table::write(&summary, &["measure", "value"], all.into_iter().map(|(name, value)| [text(&name), number(value)]))?;

    let has_names = !scene.names.is_empty();
    let titles =
        |titles: &[&'static str]| -> Vec<&str> { titles.iter().copied().chain(has_names.then_some("name")).collect() };
    let named = |id: u64, cells: &[String]| -> Vec<String> {
        cells.iter().cloned().chain(has_names.then(|| text(&scene.name_of(id)))).collect()
    };
    let rows = measurements.journeys.finished.iter().map(|journey| {
        let population = text(&scene.populations[journey.population].name);
        let due = format!("{:.2}", journey.due_seconds);
        let travel = format!("{:.2}", journey.travel_seconds().unwrap_or_default());
        named(journey.id, &[journey.id.to_string(), population, due, number(journey.arrived_seconds), travel])
    });
    table::write(&arrivals, &titles(&["id", "population", "due_s", "arrived_s", "travel_s"]), rows)?;

    let rows = measurements.fixtures.lines.iter().zip(&measurements.crossings).flat_map(|(line, crossings)| {
        crossings.iter().map(|crossing| {
            let toward = if crossing.is_leftward { "left" } else { "right" };
            named(crossing.id, &[text(&line.name), number(crossing.seconds), crossing.id.to_string(), toward.into()])
        })
    });
    table::write(&crossings, &titles(&["line", "time_s", "id", "toward"]), rows)?;

    let rows = measurements.passages.entries.iter().map(|entry| {
        let level = entry.level.map_or(String::new(), |level| text(&scene.plan.stack.levels[usize::from(level)].name));
        let heading = (entry.way.to_angle().to_degrees().round() as i32).rem_euclid(360).to_string();
        let waited = format!("{:.1}", entry.waited_seconds);
        let passage = text(measurements.passages.name_of(entry));
        named(entry.id, &[passage, number(entry.seconds), entry.id.to_string(), level, heading, waited])
    });
    table::write(&passages, &titles(&["passage", "time_s", "id", "level", "heading_deg", "waited_s"]), rows)?;

    let mut writer = Writer::new(&timeline, &["time_s", "in_scene", "arrived", "speed_m_s"])?;
    measurements.timeline.each(|sample| {
        let count = sample.everywhere;
        writer.add(&[
            number(sample.seconds()),
            count.people.to_string(),
            sample.arrived.to_string(),
            number(count.speed()),
        ])
    })?;
    writer.finish()?;

    let mut writer = Writer::new(&areas, &["area", "time_s", "people", "density_per_m2", "speed_m_s"])?;
    for (index, area) in measurements.fixtures.areas.iter().enumerate() {
        measurements.timeline.each(|sample| {
            let count = sample.areas[index];
            let density = measurements.density(index, count.people.into());
            writer.add(&[
                text(&area.name),
                number(sample.seconds()),
                count.people.to_string(),
                number(density),
                number(count.speed()),
            ])
        })?;
    }
    writer.finish()
}
