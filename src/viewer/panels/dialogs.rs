//! Opening and saving, with a question first wherever work would be lost.

use std::path::{Path, PathBuf};

use bevy::prelude::*;
use bevy::window::WindowCloseRequested;
use bevy_egui::egui::{self, Context};
use egui_file_dialog::{DialogMode, DialogState, FileDialog};

use super::import::ImportDialog;
use super::tabs::Tab;
use super::theme;
use super::widgets::Control;
use crate::error::Result;
use crate::import::formats::{self, FORMATS, Holds, Wanted};
use crate::open::is_people_table;
use crate::scene::Scene;
use crate::studies::sliders::Demonstration;
use crate::viewer::editor::{LeftBackup, SavedFile, StorageRequest};
use crate::viewer::state::{Document, Notify, StartSweep};

/// What puts the open scene away.
#[derive(Clone)]
pub enum Leaving {
    Scene(Box<Scene>),
    File(PathBuf),
    Sweep(&'static Demonstration),
    /// For an empty floor to draw on.
    NewScene,
    Quit,
}

#[derive(Event)]
pub enum DialogRequest {
    Open,
    /// Asks where only if the scene has no file yet.
    Save,
    SaveAs,
    Leave(Leaving),
}

#[derive(Resource, Default)]
pub struct Dialogs {
    backup: Option<LeftBackup>,
    browser: Option<FileDialog>,
    import: Option<ImportDialog>,
    /// Waits for the question of unsaved changes to be settled.
    leaving: Option<Leaving>,
}

impl Dialogs {
    pub fn is_asking(&self) -> bool {
        self.browser.is_some() || self.import.is_some() || self.leaving.is_some() || self.backup.is_some()
    }
}

pub fn plugin(app: &mut App) {
    app.insert_resource(Dialogs { backup: LeftBackup::find(), ..default() });
    app.add_observer(obey).add_systems(Update, listen);
}

/// Files that are dropped on the window, and the request to close it.
fn listen(
    mut dialogs: ResMut<Dialogs>,
    mut drops: MessageReader<FileDragAndDrop>,
    mut closes: MessageReader<WindowCloseRequested>,
) {
    for drop in drops.read() {
        if let FileDragAndDrop::DroppedFile { path_buf, .. } = drop {
            dialogs.leaving = Some(Leaving::File(path_buf.clone()));
        }
    }
    if closes.read().count() > 0 {
        dialogs.leaving = Some(Leaving::Quit);
    }
}

fn obey(request: On<DialogRequest>, mut dialogs: ResMut<Dialogs>, document: Res<Document>, mut commands: Commands) {
    let browser = |title| {
        FileDialog::new().title(title).default_size([680.0, 400.0]).anchor(egui::Align2::CENTER_CENTER, [0.0, 0.0])
    };
    match (&*request, document.path()) {
        (DialogRequest::Open, _) => {
            let read = FORMATS.iter().filter(|format| !matches!(format.holds, Holds::Unread(_)));
            let kinds = read.flat_map(|format| format.extensions).copied().collect();
            let browser = browser("Open a scene, a plan, people or trajectories");
            dialogs.browser.insert(browser.add_file_filter_extensions("Known kinds", kinds)).pick_file();
        }
        (DialogRequest::Save, Some(path)) => commands.trigger(StorageRequest::Save(path)),
        (DialogRequest::Save | DialogRequest::SaveAs, _) => {
            let name = document.scene.title().replace(|letter: char| !letter.is_alphanumeric(), "-").to_lowercase();
            dialogs.browser.insert(browser("Save the scene").default_file_name(&format!("{name}.ron"))).save_file();
        }
        (DialogRequest::Leave(leaving), _) => dialogs.leaving = Some(leaving.clone()),
    }
}

/// Returns the dialog with the questions that the file raises, if it does.
fn open_file(path: &Path, open: &Scene, commands: &mut Commands) -> Result<Option<ImportDialog>> {
    let format = formats::identify(path)?;
    let scene = match format.holds {
        Holds::Scene => Scene::open(path)?,
        Holds::Unread(_) => return formats::expect(path, Wanted::Plan).map(|_| None),
        Holds::Text | Holds::Spreadsheet if is_people_table(path)? => {
            let scene = open.clone().with_people(path)?;
            scene.notes()[scene.source.notes.len()..]
                .iter()
                .for_each(|note| commands.trigger(Notify(Ok(note.clone()))));
            scene
        }
        _ => return ImportDialog::begin(path, format, open, commands),
    };
    commands.trigger(StorageRequest::Open(scene.into(), None));
    Ok(None)
}

/// The index of the answer that was clicked.
fn ask(context: &Context, title: &str, text: &str, answers: [&str; 3]) -> Option<usize> {
    let modal = egui::Modal::new(title.to_owned().into()).frame(theme::dialog()).show(context, |ui| {
        ui.set_width(380.0);
        ui.heading(title);
        ui.label(text);
        ui.add_space(6.0);
        ui.horizontal(|ui| answers.map(|answer| ui.button(answer).named(answer).clicked())).inner
    });
    modal.inner.iter().position(|is_clicked| *is_clicked)
}

pub fn show(
    InRef(context): InRef<Context>,
    mut dialogs: ResMut<Dialogs>,
    document: Res<Document>,
    saved: Res<SavedFile>,
    mut commands: Commands,
) {
    if let Some(backup) = dialogs.backup.take() {
        let text = format!("A window ended with changes that were not saved. They are in {}.", backup.0.display());
        match ask(context, "Unsaved work", &text, ["Recover them", "Delete them", "Not now"]) {
            Some(0) => commands.trigger(StorageRequest::Recover(backup)),
            Some(1) => backup.discard().unwrap_or_else(|error| commands.trigger(Notify(Err(error)))),
            Some(_) => {}
            None => dialogs.backup = Some(backup),
        }
    }
    dialogs.import.take_if(|import| import.show(context, &document.scene, &mut commands));
    if let Some(mut browser) = dialogs.browser.take() {
        browser.update(context);
        match browser.take_picked() {
            Some(path) if browser.mode() == DialogMode::SaveFile => commands.trigger(StorageRequest::Save(path)),
            Some(path) => dialogs.leaving = Some(Leaving::File(path)),
            None if *browser.state() == DialogState::Open => dialogs.browser = Some(browser),
            None => {}
        }
        return;
    }
    if dialogs.leaving.is_some() && saved.is_outdated {
        let text = format!("{} has changes that are not saved.", document.scene.title());
        match ask(context, "Save first?", &text, ["Save them", "Lose them", "Cancel"]) {
            Some(0) => return commands.trigger(DialogRequest::Save),
            Some(1) => {}
            Some(_) => dialogs.leaving = None,
            None => return,
        }
    }
    match dialogs.leaving.take() {
        Some(Leaving::Scene(scene)) => commands.trigger(StorageRequest::Open(scene, None)),
        Some(Leaving::File(path)) => match open_file(&path, &document.scene, &mut commands) {
            Ok(import) => dialogs.import = import,
            Err(error) => commands.trigger(Notify(Err(error))),
        },
        Some(Leaving::Sweep(demonstration)) => {
            commands.trigger(StorageRequest::Open(demonstration.scene().into(), None));
            commands.trigger(StartSweep(demonstration));
        }
        Some(Leaving::NewScene) => {
            commands.trigger(StorageRequest::Open(Scene::blank(None).into(), None));
            commands.set_state(Tab::Edit);
        }
        Some(Leaving::Quit) => {
            commands.trigger(StorageRequest::DropBackup);
            commands.write_message(AppExit::Success);
        }
        None => {}
    }
}
