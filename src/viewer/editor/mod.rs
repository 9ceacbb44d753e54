//! The editor's workings: changes to the scene file, undoing them, and saving. Its panels are in `panels`.

pub mod items;
pub mod problems;
pub mod rescue;
pub mod tools;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use bevy::prelude::*;

use super::Session;
use crate::error::Result;
use crate::files;
use crate::scene::format::SceneFile;
use crate::scene::{Scene, Source, resolve};

#[derive(Resource, Default)]
pub struct Editor {
    pub selected: Option<items::Item>,
    pub problems: Vec<problems::Problem>,
    past: Vec<SceneFile>,
    future: Vec<SceneFile>,
    /// The file as it was last opened or saved. There is none for recovered work.
    saved: Option<SceneFile>,
    /// The text of the last save.
    written: String,
    opening: Option<u32>,
    rescue: rescue::Rescue,
}

impl Editor {
    /// Starts afresh if the session has another scene open than before.
    pub fn keep_up(&mut self, session: &Session) {
        if self.opening != Some(session.opening_serial) {
            self.rescue.clear();
            *self = Self {
                opening: Some(session.opening_serial),
                saved: Some(session.scene.source.file.clone()),
                ..default()
            };
        }
    }

    /// Opens a scene even if some of its people have no route, so that it can be mended.
    pub fn open(&mut self, session: &mut Session, mut scene: Scene) -> Result<()> {
        let problems = problems::set_aside(&mut scene);
        session.open(scene)?;
        self.keep_up(session);
        self.problems = problems;
        Ok(())
    }

    pub fn recover(&mut self, session: &mut Session, orphan: &rescue::Orphan) -> Result<()> {
        self.open(session, orphan.scene()?)?;
        self.saved = None;
        self.rescue.keep(&session.scene.source)?;
        orphan.discard()
    }

    pub fn has_unsaved(&self, session: &Session) -> bool {
        self.saved.as_ref() != Some(&session.scene.source.file)
    }

    pub fn can_undo(&self) -> bool {
        !self.past.is_empty()
    }

    pub fn can_redo(&self) -> bool {
        !self.future.is_empty()
    }

    /// A change that would make the scene invalid is refused, and nothing changes.
    pub fn change(&mut self, session: &mut Session, edit: impl FnOnce(&mut SceneFile)) -> Result<()> {
        let before = session.scene.source.file.clone();
        let mut file = before.clone();
        edit(&mut file);
        if file == before {
            return Ok(());
        }
        self.adopt(session, file)?;
        self.past.push(before);
        self.future.clear();
        self.secure(session)
    }

    /// Undoes the last change or, going `forward`, does it again.
    pub fn retrace(&mut self, session: &mut Session, forward: bool) -> Result<()> {
        let Some(file) = if forward { &self.future } else { &self.past }.last().cloned() else { return Ok(()) };
        let present = session.scene.source.file.clone();
        self.adopt(session, file)?;
        let (from, to) = if forward { (&mut self.future, &mut self.past) } else { (&mut self.past, &mut self.future) };
        from.pop();
        to.push(present);
        self.selected = None;
        self.secure(session)
    }

    fn adopt(&mut self, session: &mut Session, file: SceneFile) -> Result<()> {
        let old = &session.scene.source.file;
        if *old == (SceneFile { film: old.film.clone(), ..file.clone() }) {
            file.film.check()?;
            *session.film_mut() = file.film;
            return Ok(());
        }
        let only_walls = *old == SceneFile { walls: old.walls.clone(), ..file.clone() };
        let mut scene =
            resolve(Source { file, lines: default(), is_imported: false, ..(*session.scene.source).clone() })?;
        if session.recording.is_some() && scene.is_empty() {
            // Those who stand in for recorded people are not in the file.
            let shift = (session.scene.plan.origin - scene.plan.origin).as_vec2();
            scene.people.clone_from(&session.scene.people);
            scene
                .people
                .iter_mut()
                .for_each(|person| (person.start, person.goal) = (person.start + shift, person.goal + shift));
        }
        let problems = problems::set_aside(&mut scene);
        session.revise(scene, only_walls && problems.is_empty() && self.problems.is_empty())?;
        self.problems = problems;
        Ok(())
    }

    fn secure(&mut self, session: &Session) -> Result<()> {
        if self.has_unsaved(session) {
            return self.rescue.keep(&session.scene.source);
        }
        self.rescue.clear();
        Ok(())
    }

    /// The user has chosen to lose the unsaved changes.
    pub fn abandon(&mut self) {
        self.rescue.clear();
    }

    /// The scene file that a plain Save would replace.
    pub fn home(session: &Session) -> Option<PathBuf> {
        session.scene.source.path.clone().filter(|path| files::extension(path) == "ron")
    }

    /// Returns what to tell the user.
    pub fn save(&mut self, session: &mut Session, path: &Path) -> Result<String> {
        let path = if files::extension(path) == "ron" {
            path.to_owned()
        } else {
            files::free_name(|number| numbered(path, number))
        };
        let home = Self::home(session).and_then(|home| home.canonicalize().ok());
        files::protect_inputs(&path, session.scene.inputs.iter().filter(|input| input.canonicalize().ok() != home))?;
        let mut report = format!("Saved {}", path.display());
        if let Some(earlier) = self.what_would_be_lost(&path)? {
            let copy = files::free_name(|number| path.with_extension(format!("before-{number}.ron")));
            files::write_whole(&copy, &earlier)?;
            report += &format!(". The earlier file is now {}", copy.display());
        }
        let text = session.scene.source.text_for(&path)?;
        files::write_whole(&path, text.as_bytes())?;
        self.written = text;
        Arc::make_mut(&mut session.scene.source).path = Some(path);
        self.saved = Some(session.scene.source.file.clone());
        self.rescue.clear();
        Ok(report)
    }

    /// The file at `path`, if it has comments, or changes that another program made.
    fn what_would_be_lost(&self, path: &Path) -> Result<Option<Vec<u8>>> {
        let Some(bytes) = path.is_file().then(|| files::read_bytes(path)).transpose()? else { return Ok(None) };
        let text = String::from_utf8_lossy(&bytes);
        let is_as_opened = || Source::parse(&text, "").ok().is_some_and(|source| Some(source.file) == self.saved);
        let is_known = text == self.written || !text.contains("//") && !text.contains("/*") && is_as_opened();
        Ok((!is_known).then_some(bytes))
    }
}

fn numbered(stem: &Path, number: u32) -> PathBuf {
    stem.with_added_extension(if number == 1 { "ron".into() } else { format!("{number}.ron") })
}
