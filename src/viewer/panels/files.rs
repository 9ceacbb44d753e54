//! Opening and saving, with a question first wherever work would be lost.

use std::path::{Path, PathBuf};

use bevy_egui::egui::{self, Context};
use egui_file_dialog::{DialogMode, DialogState, FileDialog};

use super::import::Import;
use super::{Controls, theme};
use crate::error::Result;
use crate::files::extension;
use crate::scene::Scene;
use crate::viewer::editor::Editor;
use crate::viewer::editor::rescue::Orphan;

/// What puts the open scene away.
pub enum Leaving {
    Scene(Box<Scene>),
    File(PathBuf),
    Quit,
}

#[derive(Default)]
pub struct Files {
    pub may_close: bool,
    pub orphan: Option<Orphan>,
    dialog: Option<FileDialog>,
    import: Option<Import>,
    /// Waits for the question of unsaved changes to be settled.
    leaving: Option<Leaving>,
}

impl Files {
    pub fn leave(&mut self, leaving: Leaving) {
        self.leaving = Some(leaving);
    }

    pub fn is_asking(&self) -> bool {
        self.dialog.is_some() || self.import.is_some() || self.leaving.is_some() || self.orphan.is_some()
    }
}

fn dialog() -> FileDialog {
    FileDialog::new().default_size([680.0, 400.0]).anchor(egui::Align2::CENTER_CENTER, [0.0, 0.0])
}

pub fn browse(controls: &mut Controls) {
    let kinds = vec!["ron", "wkt", "dxf", "txt", "csv", "sqlite"];
    let mut dialog =
        dialog().title("Open a scene, a plan, people or trajectories").add_file_filter_extensions("Known kinds", kinds);
    dialog.pick_file();
    controls.desk.files.dialog = Some(dialog);
}

pub fn save_as(controls: &mut Controls) {
    let name: String = controls
        .session
        .scene
        .title()
        .chars()
        .map(|letter| if letter.is_alphanumeric() { letter } else { '-' })
        .collect();
    let mut dialog = dialog().title("Save the scene").default_file_name(&format!("{}.ron", name.to_lowercase()));
    dialog.save_file();
    controls.desk.files.dialog = Some(dialog);
}

pub fn save(controls: &mut Controls) {
    match Editor::home(controls.session) {
        Some(home) => controls.desk.report(controls.editor.save(controls.session, &home)),
        None => save_as(controls),
    }
}

pub fn open_scene(controls: &mut Controls, scene: Scene) -> Result<()> {
    controls.desk.scope = super::tune::Scope::Everyone;
    controls.editor.open(controls.session, scene)
}

fn open_file(controls: &mut Controls, path: &Path) -> Result<()> {
    if extension(path) == "ron" {
        return open_scene(controls, Scene::open(path)?);
    }
    let is_people_table = extension(path) == "csv"
        && crate::files::read_text(path)?.lines().take(20).any(|line| line.to_lowercase().contains("goal"));
    if is_people_table {
        open_scene(controls, controls.session.scene.clone().with_people(path)?)?;
        let scene = &controls.session.scene;
        scene.notes()[scene.source.notes.len()..].iter().for_each(|note| controls.desk.report(Ok(note.clone())));
        return Ok(());
    }
    controls.desk.files.import = Import::begin(controls, path)?;
    Ok(())
}

/// The index of the answer that was clicked.
fn ask(context: &Context, controls: &mut Controls, title: &str, text: &str, answers: &[&str]) -> Option<usize> {
    let modal = egui::Modal::new(title.to_owned().into()).frame(theme::dialog()).show(context, |ui| {
        ui.set_width(380.0);
        ui.heading(title);
        ui.label(text);
        ui.add_space(6.0);
        let clicks = ui.horizontal(|ui| {
            answers
                .iter()
                .map(|answer| controls.desk.named(answer, ui.button(*answer)).clicked())
                .collect::<Vec<bool>>()
        });
        clicks.inner.iter().position(|is_clicked| *is_clicked)
    });
    modal.inner
}

pub fn show(context: &Context, controls: &mut Controls) {
    if let Some(orphan) = controls.desk.files.orphan.take() {
        let text = format!("A window ended with changes that were not saved. They are in {}.", orphan.0.display());
        match ask(context, controls, "Unsaved work", &text, &["Recover them", "Delete them", "Not now"]) {
            Some(0) => controls.desk.report_failure(controls.editor.recover(controls.session, &orphan)),
            Some(1) => controls.desk.report_failure(orphan.discard()),
            Some(_) => {}
            None => controls.desk.files.orphan = Some(orphan),
        }
    }
    if let Some(mut import) = controls.desk.files.import.take()
        && import.show(context, controls)
    {
        controls.desk.files.import = Some(import);
    }
    if let Some(mut dialog) = controls.desk.files.dialog.take() {
        dialog.update(context);
        match dialog.take_picked() {
            Some(path) if dialog.mode() == DialogMode::SaveFile => {
                controls.desk.report(controls.editor.save(controls.session, &path))
            }
            Some(path) => controls.desk.files.leave(Leaving::File(path)),
            None if *dialog.state() == DialogState::Open => controls.desk.files.dialog = Some(dialog),
            None => {}
        }
        return;
    }
    let Some(leaving) = controls.desk.files.leaving.take() else { return };
    if controls.editor.has_unsaved(controls.session) {
        let text = format!("{} has changes that are not saved.", controls.session.scene.title());
        match ask(context, controls, "Save first?", &text, &["Save them", "Lose them", "Cancel"]) {
            Some(1) => {}
            Some(2) => return,
            answer => {
                answer.into_iter().for_each(|_| save(controls));
                return controls.desk.files.leaving = Some(leaving);
            }
        }
    }
    let outcome = match leaving {
        Leaving::Scene(scene) => open_scene(controls, *scene),
        Leaving::File(path) => open_file(controls, &path),
        Leaving::Quit => {
            controls.editor.abandon();
            return controls.desk.files.may_close = true;
        }
    };
    controls.desk.report_failure(outcome);
}
