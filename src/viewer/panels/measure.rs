//! The evacuation time, and live plots from the scene's lines and areas.

use bevy::prelude::*;
use bevy_egui::egui::{self, RichText, Ui};

use super::chart;
use super::widgets::{Control, button, grid_row, overlay_box, overlay_boxes};
use crate::measure::measurements::Curve;
use crate::measure::report;
use crate::viewer::drawing::{FLOOR_MAPS, HeatMap, Overlays};
use crate::viewer::state::{Document, LiveMeasurements, LiveRun, Notify};

pub fn show(
    InMut(ui): InMut<Ui>,
    live: Res<LiveMeasurements>,
    run: Res<LiveRun>,
    document: Res<Document>,
    mut overlays: ResMut<Overlays>,
    heat_maps: Query<&HeatMap>,
    mut plots: Local<Vec<(&'static str, &'static str, Vec<Curve>)>>,
    mut commands: Commands,
) {
    let LiveMeasurements { measurements, summary } = &*live;
    let headline = summary.evacuation_seconds.map_or_else(
        || format!("{} of {} arrived", summary.arrived, summary.walkers),
        |seconds| format!("Evacuation time {seconds:.1} s"),
    );
    ui.label(RichText::new(headline).size(18.0).strong()).named("headline");
    if let Some(seconds) = summary.mean_travel_seconds {
        ui.weak(format!("Mean travel time {seconds:.1} s"));
    }
    for (count, what) in [(summary.hits, "hit by obstacles"), (summary.not_entered, "waiting for room to enter")] {
        if count > 0 {
            ui.weak(format!("{count} {what}"));
        }
    }
    for (index, line) in measurements.fixtures.lines.iter().enumerate() {
        let flow = measurements.mean_flow(index).map_or(String::new(), |flow| format!(", {flow:.2} a second"));
        ui.weak(format!("{}: {} crossed{flow}", line.name, measurements.crossings[index].len()));
    }
    overlay_boxes(ui, &mut overlays);
    ui.horizontal_wrapped(|ui| FLOOR_MAPS.map(|(overlay, _, name)| overlay_box(ui, &mut overlays, overlay, name)));
    if let Some(map) = heat_maps.iter().next() {
        ui.weak(format!("Mean density so far; the darkest is {:.2} people/m².", map.peak));
    }
    if button(ui, "Save a report", "A page with maps, plots and tables, to a new folder in the working folder")
        .clicked()
    {
        let folder = crate::files::free_name(|number| format!("report-{number}").into());
        let mut account = summary.account(&document.scene, &run.options);
        account
            .warnings
            .push("This run was saved from the window. What was changed there by hand is not among the inputs.".into());
        let written = report::write(&folder, &document.scene, measurements, &account);
        let folder = std::path::absolute(&folder).unwrap_or(folder);
        commands.trigger(Notify(written.map(|()| format!("Saved {}", folder.display()))));
    }
    if live.is_changed() {
        *plots = measurements.plots();
    }
    for (title, unit, curves) in &*plots {
        ui.add_space(4.0);
        ui.weak(format!("{title}, in {unit}"));
        let series = curves.iter().map(|(name, points)| (name.as_str(), points.clone())).collect();
        chart::plot(ui, title, 92.0, [0.0, summary.simulated_seconds.max(5.0)], series);
    }
    if measurements.fixtures.lines.is_empty() && measurements.fixtures.areas.is_empty() {
        ui.weak("A report measures every door and room. For live plots, draw a Line or an Area on the Edit tab.");
    }
    ui.collapsing("Computing time", |ui| {
        ui.weak(format!("{:.0} walker-seconds a second", summary.walker_seconds_per_second));
        egui::Grid::new("stages").min_col_width(110.0).show(ui, |ui| {
            for (stage, microseconds) in run.readings().stage_costs() {
                grid_row(ui, [format!("{stage:?}"), format!("{microseconds:.2} µs a walker-step")]);
            }
        });
    });
}
