//! The editor's tools, and saving.

use bevy_egui::egui::{self, RichText, Ui};

use super::widgets::caption;
use super::{Controls, files, properties, theme};
use crate::viewer::editor::tools::TOOLS;

pub fn retrace(controls: &mut Controls, forward: bool) {
    controls.desk.report_failure(controls.editor.retrace(controls.session, forward));
}

pub fn remove_selected(controls: &mut Controls) {
    if let Some(item) = controls.editor.selected.take() {
        controls.desk.report_failure(controls.editor.change(controls.session, |file| item.remove(file)));
    }
}

pub fn show(ui: &mut Ui, controls: &mut Controls) {
    ui.horizontal(|ui| {
        for (name, help, forward, can) in [
            ("Undo", "Ctrl+Z", false, controls.editor.can_undo()),
            ("Redo", "Ctrl+Y", true, controls.editor.can_redo()),
        ] {
            if ui.add_enabled_ui(can, |ui| controls.desk.button(ui, name, help)).inner {
                retrace(controls, forward);
            }
        }
        if controls.desk.button(ui, "Save", "Ctrl+S") {
            files::save(controls);
        }
        if controls.desk.button(ui, "Save as…", "To another scene file") {
            files::save_as(controls);
        }
        if controls.editor.has_unsaved(controls.session) {
            ui.weak("unsaved");
        }
    });
    theme::heading(ui, "Draw");
    let desk = &mut *controls.desk;
    egui::Grid::new("tools").spacing([4.0, 4.0]).show(ui, |ui| {
        for (index, (tool, help)) in TOOLS.into_iter().enumerate() {
            let name = format!("{tool:?}");
            let button = ui.add_sized([70.0, 24.0], egui::Button::new(&name).selected(desk.canvas.tool == tool));
            if desk.named(&name, button.on_hover_text(help)).clicked() {
                desk.canvas.tool = tool;
            }
            if index % 4 == 3 {
                ui.end_row();
            }
        }
    });
    ui.weak(TOOLS[desk.canvas.tool as usize].1);
    ui.horizontal(|ui| {
        caption(ui, 58.0, "Snap to").on_hover_text("And to the corners of walls. Hold Ctrl not to snap");
        for grid in [0.05, 0.1, 0.5, 1.0] {
            ui.selectable_value(&mut desk.canvas.grid, grid, format!("{grid} m"));
        }
    });
    if desk.button(ui, "View from above", "The easiest way to draw") {
        controls.rig.look_from(crate::viewer::camera::Viewpoint::Free);
        controls.rig.pose = controls.rig.fitted(controls.session.scene.plan.half_size, true);
    }
    properties::show(ui, controls);
    if !controls.editor.problems.is_empty() {
        theme::heading(ui, "To mend");
        for problem in controls.editor.problems.iter().take(10) {
            ui.label(RichText::new(&problem.text).color(theme::ERROR_TEXT));
        }
    }
    if let notes @ [_, ..] = &controls.session.scene.source.notes[..] {
        theme::heading(ui, "From the import");
        notes.iter().for_each(|note| drop(ui.weak(note)));
    }
}
