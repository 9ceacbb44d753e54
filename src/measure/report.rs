//! Measurements as a folder of tables and plots.

use std::path::{Path, PathBuf};

use super::measurements::{Measurements, Sample};
use super::plot::{self, Series};
use super::table::{self, number, text};
use crate::error::Result;
use crate::scene::Scene;

const FORMAT_VERSION: f64 = 1.0;
const FILES: [&str; 8] = [
    "summary.csv",
    "arrivals.csv",
    "timeline.csv",
    "crossings.csv",
    "passages.csv",
    "areas.csv",
    "plots.png",
    "heat.png",
];

/// A name, and a value if there is one.
pub type Measure = (String, Option<f64>);

pub fn paths(folder: &Path) -> [PathBuf; FILES.len()] {
    FILES.map(|name| folder.join(name))
}

/// One or two figures for each line and each area.
pub fn measures(measurements: &Measurements) -> Vec<Measure> {
    let lines = measurements.fixtures.lines.iter().enumerate().flat_map(|(index, line)| {
        [
            (format!("crossed {}", line.name), Some(measurements.crossings[index].len() as f64)),
            (format!("flow {}", line.name), measurements.mean_flow(index)),
        ]
    });
    let areas = measurements.fixtures.areas.iter().enumerate().flat_map(|(index, area)| {
        let peak = measurements.samples.iter().map(|sample| measurements.density(index, sample)).reduce(f64::max);
        [
            (format!("mean_density {}", area.name), Some(measurements.mean_density(index))),
            (format!("peak_density {}", area.name), peak),
        ]
    });
    lines.chain(areas).collect()
}

pub fn write(folder: &Path, scene: &Scene, measurements: &Measurements, totals: Vec<Measure>) -> Result<()> {
    crate::files::write_together(folder, |folder| write_each(folder, scene, measurements, totals))
}

fn write_each(folder: &Path, scene: &Scene, measurements: &Measurements, totals: Vec<Measure>) -> Result<()> {
    let [summary, people, timeline, crossings, passages, areas, plots, heat] = paths(folder);
    let all = [vec![("format_version".into(), Some(FORMAT_VERSION))], totals, measures(measurements)].concat();
    table::write(&summary, &["measure", "value"], all.into_iter().map(|(name, value)| [text(&name), number(value)]))?;

    let has_names = !scene.names.is_empty();
    let titles =
        |titles: &[&'static str]| -> Vec<&str> { titles.iter().copied().chain(has_names.then_some("name")).collect() };
    let named = |id: u64, cells: &[String]| -> Vec<String> {
        cells.iter().cloned().chain(has_names.then(|| text(&scene.name_of(id)))).collect()
    };
    let rows = measurements.trips.iter().map(|trip| {
        let due = f64::from(trip.due_seconds);
        let arrived = trip.arrived_seconds;
        let population = text(&scene.populations[trip.population].name);
        named(
            trip.id,
            &[trip.id.to_string(), population, format!("{due:.2}"), number(arrived), format!("{:.2}", arrived - due)],
        )
    });
    table::write(&people, &titles(&["id", "population", "due_s", "arrived_s", "travel_s"]), rows)?;

    let rows = measurements.samples.iter().map(|Sample { seconds, arrived, everywhere, .. }| {
        [number(*seconds), everywhere.people.to_string(), arrived.to_string(), number(everywhere.speed())]
    });
    table::write(&timeline, &["time_s", "in_scene", "arrived", "speed_m_s"], rows)?;

    let rows = measurements.fixtures.lines.iter().zip(&measurements.crossings).flat_map(|(line, crossings)| {
        crossings.iter().map(|crossing| {
            let toward = if crossing.is_leftward { "left" } else { "right" };
            named(crossing.id, &[text(&line.name), number(crossing.seconds), crossing.id.to_string(), toward.into()])
        })
    });
    table::write(&crossings, &titles(&["line", "time_s", "id", "toward"]), rows)?;

    let rows = measurements.passages.entries.iter().map(|entry| {
        let level = entry.level.map_or(String::new(), |level| text(&scene.plan.stack.levels[level].name));
        let heading = (entry.way.to_angle().to_degrees().round() as i32).rem_euclid(360).to_string();
        let waited = format!("{:.1}", entry.waited_seconds);
        named(entry.id, &[text(&entry.passage), number(entry.seconds), entry.id.to_string(), level, heading, waited])
    });
    table::write(&passages, &titles(&["passage", "time_s", "id", "level", "heading_deg", "waited_s"]), rows)?;

    let rows = measurements.fixtures.areas.iter().enumerate().flat_map(|(index, area)| {
        measurements.samples.iter().map(move |sample| {
            let count = sample.areas[index];
            let density = measurements.density(index, sample);
            [text(&area.name), number(sample.seconds), count.people.to_string(), number(density), number(count.speed())]
        })
    });
    table::write(&areas, &["area", "time_s", "people", "density_per_m2", "speed_m_s"], rows)?;

    let charts = measurements.plots();
    let rows = charts.len().div_ceil(2);
    plot::save(&plots, (1400, 450 * rows as u32), |page| {
        page.split_evenly((rows, 2)).iter().zip(&charts).try_for_each(|(panel, (title, unit, curves))| {
            let series: Vec<Series> = curves
                .iter()
                .map(|(name, points)| (name.as_str(), points.iter().map(|point| (*point).into()).collect()))
                .collect();
            plot::lines(panel, title, ["s", unit], &series)
        })
    })?;
    let (rows, columns) = plot::level_grid(&scene.plan);
    let size = (1400.max(500 * columns as u32), 1000.max(380 * rows as u32));
    plot::save(&heat, size, |page| plot::heat(page, &scene.plan, &measurements.heat))
}
