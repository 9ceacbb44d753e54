//! Pinned settings beside the present ones.

use bevy_egui::egui::{self, Ui};

use super::{Controls, theme};
use crate::viewer::lab::compare::Comparison;

pub fn show(ui: &mut Ui, controls: &mut Controls) {
    let Controls { desk, session, .. } = controls;
    ui.label("Pin the settings as they are now. Blue ghosts then walk the scene with them, from the same seed, while you tune the others.");
    ui.horizontal(|ui| {
        if desk.button(ui, "📌 Pin as ghosts", "Restarts the scene") {
            let pinned = Comparison::pin(session.recipe()).map(|comparison| session.comparison = Some(comparison));
            desk.report_failure(pinned.and_then(|()| session.restart()));
        }
        if session.comparison.is_some() && desk.button(ui, "Unpin", "Send the ghosts away") {
            session.comparison = None;
        }
    });
    let Some(comparison) = &session.comparison else { return };
    theme::heading(ui, "Since the start");
    let columns = [&session.simulation, &comparison.ghosts].into_iter().zip(&comparison.encounters).map(
        |(simulation, encounters)| {
            let summary = simulation.summary();
            [
                summary.arrived.to_string(),
                summary.mean_travel_seconds.map_or("–".into(), |seconds| format!("{seconds:.1} s")),
                encounters.clearance().map_or("–".into(), |metres| format!("{metres:.2} m")),
                encounters.near_misses.to_string(),
            ]
        },
    );
    let columns: Vec<[String; 4]> = columns.collect();
    let rows = [
        ("Arrived", "Walkers who have reached their goal"),
        ("Travel time", "The mean, of those who have arrived"),
        ("Clearance", "The mean gap to the nearest stranger or obstacle, up to 2 m"),
        ("Near misses", "Gaps under 0.2 m, at a relative speed of 0.5 m/s or more"),
    ];
    egui::Grid::new("comparison").min_col_width(88.0).striped(true).show(ui, |ui| {
        for title in ["", "Now", "Ghosts"] {
            ui.strong(title);
        }
        ui.end_row();
        for (row, (name, help)) in rows.into_iter().enumerate() {
            ui.label(name).on_hover_text(help);
            for column in &columns {
                ui.label(&column[row]);
            }
            ui.end_row();
        }
    });
    ui.weak("After tuning, restart to compare whole runs.");
}
