//! The evacuation time, and live plots from the scene's lines and areas.

use bevy_egui::egui::{RichText, Ui};

use super::{Controls, Desk, chart};
use crate::measure::report;
use crate::scene::film::Overlay;
use crate::viewer::overlay::Overlays;

pub fn overlay_boxes(ui: &mut Ui, desk: &mut Desk, overlays: &mut Overlays) {
    ui.horizontal(|ui| {
        for (overlay, name) in [(Overlay::Heat, "Heat map"), (Overlay::Trails, "Trails"), (Overlay::Plans, "Plans")] {
            if desk.named(name, ui.checkbox(&mut overlays.shows(overlay), name)).changed() {
                overlays.toggle(overlay);
            }
        }
    });
}

pub fn show(ui: &mut Ui, controls: &mut Controls) {
    let Controls { desk, session, overlays, .. } = controls;
    let (summary, survey) = (session.simulation.summary(), &session.survey);
    let headline = summary.evacuation_seconds.map_or_else(
        || format!("{} of {} arrived", summary.arrived, summary.walkers),
        |seconds| format!("Evacuation time {seconds:.1} s"),
    );
    desk.named("headline", ui.label(RichText::new(headline).size(18.0).strong()));
    if let Some(seconds) = summary.mean_travel_seconds {
        ui.weak(format!("Mean travel time {seconds:.1} s"));
    }
    for (index, line) in survey.fixtures.lines.iter().enumerate() {
        let flow = survey.mean_flow(index).map_or(String::new(), |flow| format!(", {flow:.2} a second"));
        ui.weak(format!("{}: {} crossed{flow}", line.name, survey.crossings[index].len()));
    }
    overlay_boxes(ui, desk, overlays);
    if overlays.shows(Overlay::Heat) {
        ui.weak(format!("Mean density so far; the darkest is {:.2} people/m².", overlays.heat_peak));
    }
    if desk.button(ui, "Save a report", "Plots and CSV tables, to a new folder in the working folder") {
        let folder = crate::files::free_name(|number| format!("report-{number}").into());
        let written = report::write(&folder, &session.scene, survey, summary.measures());
        desk.report(written.map(|()| format!("Saved {}", std::path::absolute(&folder).unwrap_or(folder).display())));
    }
    for (title, unit, curves) in survey.plots() {
        ui.add_space(4.0);
        ui.weak(format!("{title}, in {unit}"));
        let series = curves.iter().map(|(name, points)| (name.as_str(), points.clone())).collect();
        chart::plot(ui, title, 92.0, [0.0, summary.simulated_seconds.max(5.0)], series);
    }
    if survey.fixtures.lines.is_empty() && survey.fixtures.areas.is_empty() {
        ui.weak("For flow and density, draw a Line or an Area on the Edit tab.");
    }
    ui.collapsing("Computing time", |ui| {
        ui.weak(format!("{:.0} walker-seconds a second", summary.walker_seconds_per_second));
        bevy_egui::egui::Grid::new("stages").min_col_width(110.0).show(ui, |ui| {
            for (stage, microseconds) in session.simulation.stage_costs() {
                ui.label(format!("{stage:?}"));
                ui.label(format!("{microseconds:.2} µs a walker-step"));
                ui.end_row();
            }
        });
    });
}
