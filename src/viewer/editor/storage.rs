//! Opening a scene in place of the present one, and saving.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use bevy::prelude::*;

use super::backup::{Backup, LeftBackup};
use super::changes::FileEdited;
use crate::error::Result;
use crate::files;
use crate::measure::recording::Track;
use crate::scene::file::format::SceneFile;
use crate::scene::{Scene, Source};
use crate::sim::journeys::problems::set_aside;
use crate::viewer::state::{Document, Notify, RunOptions, ShowReplay, Showing, notify_failure, timeline};

#[derive(Resource, Default)]
pub struct SavedFile {
    pub is_outdated: bool,
    /// As it was last opened or saved. There is none for recovered work.
    file: Option<SceneFile>,
    /// The text of the last save.
    written: String,
    backup: Backup,
}

/// On failure, the present scene stays open.
#[derive(Event)]
pub enum StorageRequest {
    /// A scene, and the trajectories to play in it.
    Open(Box<Scene>, Option<Arc<[Track]>>),
    Recover(LeftBackup),
    Save(PathBuf),
    /// The user has chosen to lose the unsaved changes.
    DropBackup,
}

pub fn plugin(app: &mut App) {
    app.init_resource::<SavedFile>().add_observer(obey.pipe(notify_failure)).add_observer(back_up.pipe(notify_failure));
    app.add_systems(Startup, |mut saved: ResMut<SavedFile>, first: Res<Document>| saved.mark_current(first.file()));
}

fn obey(
    request: On<StorageRequest>,
    mut saved: ResMut<SavedFile>,
    mut document: ResMut<Document>,
    mut options: ResMut<RunOptions>,
    mut commands: Commands,
) -> Result<()> {
    match &*request {
        StorageRequest::Open(scene, tracks) => {
            open((**scene).clone(), &mut options, &mut commands)?;
            saved.mark_current(&scene.source.file);
            tracks.iter().for_each(|tracks| commands.trigger(ShowReplay(Arc::clone(tracks), Showing::Recording)));
        }
        StorageRequest::Recover(backup) => {
            let scene = backup.scene()?;
            open(scene.clone(), &mut options, &mut commands)?;
            saved.file = None;
            saved.is_outdated = true;
            saved.backup.keep(&scene.source).and_then(|()| backup.discard())?;
        }
        StorageRequest::Save(path) => commands.trigger(Notify(saved.save(&mut document, path))),
        StorageRequest::DropBackup => saved.backup.clear(),
    }
    Ok(())
}

/// Opens a scene even if some of its people have no route, so that it can be mended.
fn open(mut scene: Scene, options: &mut RunOptions, commands: &mut Commands) -> Result<()> {
    let problems = set_aside(&mut scene);
    let mut next = options.clone();
    next.among = None;
    next.replay = None;
    let run = next.run_of_take(scene.clone())?;
    *options = next;
    Document { scene, problems }.announce(commands);
    timeline::start(run, commands);
    Ok(())
}

fn back_up(_: On<FileEdited>, mut saved: ResMut<SavedFile>, document: Res<Document>) -> Result<()> {
    saved.is_outdated = saved.file.as_ref() != Some(document.file());
    if saved.is_outdated {
        return saved.backup.keep(&document.scene.source);
    }
    saved.backup.clear();
    Ok(())
}

impl SavedFile {
    fn mark_current(&mut self, file: &SceneFile) {
        self.file = Some(file.clone());
        self.is_outdated = false;
        self.backup.clear();
    }

    /// Returns what to tell the user.
    fn save(&mut self, document: &mut Document, path: &Path) -> Result<String> {
        let is_named = files::extension(path) == "ron";
        let path = if is_named { path.to_owned() } else { files::free_name(|number| numbered(path, number)) };
        let own = document.path().and_then(|own| own.canonicalize().ok());
        files::protect_inputs(&path, document.scene.inputs.iter().filter(|input| input.canonicalize().ok() != own))?;
        let mut report = format!("Saved {}", path.display());
        if let Some(earlier) = self.what_would_be_lost(&path)? {
            let copy = files::free_name(|number| path.with_extension(format!("before-{number}.ron")));
            files::write_whole(&copy, &earlier)?;
            report += &format!(". The earlier file is now {}", copy.display());
        }
        let text = document.scene.source.text_for(&path)?;
        files::write_whole(&path, text.as_bytes())?;
        Arc::make_mut(&mut document.scene.source).path = Some(path);
        self.written = text;
        self.mark_current(document.file());
        Ok(report)
    }

    /// The file at `path`, if it has comments, or changes that another program made.
    fn what_would_be_lost(&self, path: &Path) -> Result<Option<Vec<u8>>> {
        let Some(bytes) = path.is_file().then(|| files::read_bytes(path)).transpose()? else { return Ok(None) };
        let text = String::from_utf8_lossy(&bytes);
        let is_as_opened = || Source::parse(&text, "").ok().is_some_and(|source| Some(source.file) == self.file);
        let is_known = text == self.written || !text.contains("//") && !text.contains("/*") && is_as_opened();
        Ok((!is_known).then_some(bytes))
    }
}

fn numbered(stem: &Path, number: u32) -> PathBuf {
    stem.with_added_extension(if number == 1 { "ron".into() } else { format!("{number}.ron") })
}
