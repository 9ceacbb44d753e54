//! Changes to the scene file, and undoing them.

use std::sync::Arc;

use bevy::prelude::*;

use super::items::Item;
use crate::error::Result;
use crate::open::resolve;
use crate::scene::Source;
use crate::scene::file::format::SceneFile;
use crate::sim::journeys::problems::set_aside;
use crate::viewer::state::{
    Document, LiveRun, MoveWalls, ReplayTracks, RunOptions, SceneChanged, SceneOpened, UnpinGhosts, notify_failure,
    timeline,
};

#[derive(Resource, Default)]
pub struct Editor {
    pub selected: Option<Item>,
    pub past: Vec<SceneFile>,
    pub future: Vec<SceneFile>,
}

/// One that would make the scene invalid is refused, and nothing changes.
#[derive(Event)]
pub enum EditRequest {
    Select(Option<Item>),
    /// The file as it is to be, and what to select in it.
    Change(Box<SceneFile>, Option<Item>),
    RemoveSelected,
    Undo,
    Redo,
}

#[derive(Event)]
pub struct FileEdited;

pub fn plugin(app: &mut App) {
    app.add_observer(obey.pipe(notify_failure));
    app.add_observer(|_: On<SceneOpened>, mut commands: Commands| commands.insert_resource(Editor::default()));
}

fn obey(
    request: On<EditRequest>,
    mut editor: ResMut<Editor>,
    mut document: ResMut<Document>,
    run: Res<LiveRun>,
    options: Res<RunOptions>,
    replay: Option<Res<ReplayTracks>>,
    mut commands: Commands,
) -> Result<()> {
    let (file, selected) = match &*request {
        EditRequest::Select(item) => (None, *item),
        EditRequest::Change(file, item) => (Some((**file).clone()), item.or(editor.selected)),
        EditRequest::RemoveSelected => (editor.selected.map(|item| item.removed_from(document.file().clone())), None),
        EditRequest::Undo => (editor.past.last().cloned(), None),
        EditRequest::Redo => (editor.future.last().cloned(), None),
    };
    if let Some(file) = file.filter(|file| file != document.file()) {
        let before = document.file().clone();
        adopt(file, &mut document, &run, &options, replay.is_some(), &mut commands)?;
        let Editor { past, future, .. } = &mut *editor;
        match *request {
            EditRequest::Undo => future.extend(past.pop().and(Some(before))),
            EditRequest::Redo => past.extend(future.pop().and(Some(before))),
            _ => {
                past.push(before);
                future.clear();
            }
        }
        commands.trigger(FileEdited);
    }
    editor.selected = selected;
    Ok(())
}

/// If only the film or the walls have changed the crowd carries on, and otherwise it starts again.
fn adopt(
    file: SceneFile,
    document: &mut Document,
    run: &LiveRun,
    options: &RunOptions,
    has_replay: bool,
    commands: &mut Commands,
) -> Result<()> {
    let old = &document.scene;
    let old_file = document.file();
    if *old_file == (SceneFile { film: old_file.film.clone(), ..file.clone() }) {
        file.film.check()?;
        Arc::make_mut(&mut document.scene.source).file = file;
        return Ok(());
    }
    let only_walls = *old_file == SceneFile { walls: old_file.walls.clone(), ..file.clone() };
    let mut scene = resolve(Source { file, lines: default(), is_imported: false, ..(*old.source).clone() })?;
    if has_replay && scene.is_empty() {
        // Those who stand in for recorded people are not in the file.
        let shift = (old.plan.origin - scene.plan.origin).as_vec2();
        scene.people.clone_from(&old.people);
        for person in &mut scene.people {
            person.start += shift;
            person.goal += shift;
        }
    }
    let problems = set_aside(&mut scene);
    let carries_on = only_walls && problems.is_empty() && document.problems.is_empty() && !run.readings().is_deserted();
    let new_run = (!carries_on).then(|| options.tuned_run(scene.clone(), run)).transpose()?;
    commands.trigger(UnpinGhosts);
    match new_run {
        Some(run) => timeline::start(run, commands),
        None => commands.trigger(MoveWalls(scene.clone())),
    }
    commands.write_message(SceneChanged);
    *document = Document { scene, problems };
    Ok(())
}
