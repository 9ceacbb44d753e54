//! The editor's tools, and saving.

use bevy::prelude::*;
use bevy_egui::egui::{self, RichText, Ui};

use super::canvas::Canvas;
use super::dialogs::DialogRequest;
use super::draft::DraftFile;
use super::widgets::{Control, button, caption, choice};
use super::{levels, populations, properties, theme};
use crate::viewer::drawing::{CameraControl, Viewpoint};
use crate::viewer::editor::tools::TOOLS;
use crate::viewer::editor::{EditRequest, Editor, SavedFile};
use crate::viewer::state::{Document, ShownLevels};

pub fn show(
    InMut(ui): InMut<Ui>,
    editor: Res<Editor>,
    document: Res<Document>,
    (saved, mut shown): (Res<SavedFile>, ResMut<ShownLevels>),
    mut canvas: ResMut<Canvas>,
    mut draft: ResMut<DraftFile>,
    mut camera: ResMut<CameraControl>,
    mut commands: Commands,
) {
    ui.horizontal(|ui| {
        let undo = ui.add_enabled_ui(!editor.past.is_empty(), |ui| button(ui, "Undo", "Ctrl+Z"));
        undo.inner.triggers(&mut commands, EditRequest::Undo);
        let redo = ui.add_enabled_ui(!editor.future.is_empty(), |ui| button(ui, "Redo", "Ctrl+Shift+Z"));
        redo.inner.triggers(&mut commands, EditRequest::Redo);
        button(ui, "Save", "Ctrl+S").triggers(&mut commands, DialogRequest::Save);
        button(ui, "Save as…", "To another scene file").triggers(&mut commands, DialogRequest::SaveAs);
        if saved.is_outdated {
            ui.weak("unsaved");
        }
    });
    theme::heading(ui, "Draw");
    egui::Grid::new("tools").spacing([4.0, 4.0]).show(ui, |ui| {
        ui.spacing_mut().button_padding.x = 2.0;
        for (index, (tool, help)) in TOOLS.into_iter().enumerate() {
            let name = format!("{tool:?}");
            let button = ui.add_sized([55.0, 24.0], egui::Button::new(&name).selected(canvas.tool == tool));
            if button.on_hover_text(help).named(&name).clicked() {
                canvas.tool = tool;
            }
            if index % 5 == 4 {
                ui.end_row();
            }
        }
    });
    ui.weak(TOOLS[canvas.tool as usize].1);
    ui.horizontal(|ui| {
        caption(ui, 58.0, "Snap to").on_hover_text("And to the corners of walls. Hold Ctrl not to snap");
        choice(ui, &mut canvas.grid, [0.05, 0.1, 0.5, 1.0].map(|grid| (grid, format!("{grid} m"))));
    });
    if button(ui, "View from above", "The easiest way to draw").clicked() {
        camera.look_from(Viewpoint::Free);
        camera.pose = camera.fitted(document.scene.plan.half_size, shown.height_range(), true);
    }
    if let Some(item) = editor.selected {
        properties::show(ui, item, &mut draft);
        button(ui, "Delete", "Or press Delete").triggers(&mut commands, EditRequest::RemoveSelected);
    }
    levels::list(ui, &mut draft, &mut shown);
    populations::show(ui, &mut draft);
    if !document.problems.is_empty() {
        theme::heading(ui, "To mend");
        for problem in document.problems.iter().take(10) {
            ui.label(RichText::new(&problem.text).color(theme::ERROR_TEXT));
        }
    }
    if let notes @ [_, ..] = &document.scene.source.notes[..] {
        theme::heading(ui, "From the import");
        notes.iter().for_each(|note| drop(ui.weak(note)));
    }
}
