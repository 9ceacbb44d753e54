//! A scene as its author wrote it, kept beside the resolved one so that it can be changed and saved.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use geo::Polygon;
use wkt::ToWkt;

use super::account::Account;
use super::format::{SceneFile, VERSION};
use super::line_numbers::LineNumbers;
use super::shape::Shape;
use crate::error::{At, Result};
use crate::geometry::Unit;
use crate::scene::coefficients::Profile;
use crate::scene::filming::film::Film;
use crate::scene::versioned;

#[derive(Debug, Clone, Default)]
pub struct Source {
    pub file: SceneFile,
    /// Stands in messages.
    pub name: String,
    pub lines: LineNumbers,
    /// Files that the scene names are sought here.
    pub folder: PathBuf,
    /// The scene file or the plan that it was read from.
    pub path: Option<PathBuf>,
    /// Its flows are only the start areas that a drawing declares.
    pub is_imported: bool,
    /// What an import assumed or left out, for the user.
    pub notes: Vec<String>,
    /// A people table that is in no file.
    pub people_text: Option<Arc<str>>,
    /// Only an import has one.
    pub account: Option<Arc<Account>>,
}

impl Source {
    pub fn parse(text: &str, name: &str) -> Result<Self> {
        let file = versioned::parse(text, VERSION).at(name)?;
        Ok(Self { file, name: name.to_owned(), lines: LineNumbers::of(text), ..Self::default() })
    }

    /// A bare floor. Where it is in one piece its holes become walls, which an editor can move.
    pub fn of_floor(floor: &[Polygon], name: &str) -> Self {
        let mut file = SceneFile { version: VERSION, ..SceneFile::default() };
        for polygon in floor {
            if floor.len() == 1 || polygon.interiors().is_empty() {
                file.floor.push(Shape::of_ring(polygon.exterior()));
                file.walls.extend(polygon.interiors().iter().map(Shape::of_ring));
            } else {
                file.floor.push(Shape::Wkt(polygon.wkt_string()));
                file.unit = Some(Unit::M);
            }
        }
        Self { file, name: name.to_owned(), is_imported: true, ..Self::default() }
    }

    pub fn account_mut(&mut self) -> &mut Account {
        Arc::make_mut(self.account.get_or_insert_default())
    }

    /// Whether there were any.
    pub fn add_grounds(&mut self) -> bool {
        let grounds = self.account.as_ref().and_then(|account| account.grounds.clone());
        grounds
            .filter(|grounds| !self.file.floor.contains(grounds))
            .map(|grounds| self.file.floor.push(grounds))
            .is_some()
    }

    /// What the scene calls a file that the user names from the working folder.
    pub fn name_for(&self, path: &Path) -> PathBuf {
        let is_beside = self.folder.as_os_str().is_empty();
        std::path::absolute(path).ok().filter(|_| !is_beside).unwrap_or_else(|| path.to_owned())
    }

    /// Everything that was read to make the scene.
    pub fn files(&self) -> Vec<PathBuf> {
        let mut paths = Vec::from_iter(self.path.clone());
        each_path(&mut self.file.clone(), |path| paths.push(self.folder.join(path)));
        paths
    }

    /// The text of a scene file that is to stand at `path`.
    pub fn text_for(&self, path: &Path) -> Result<String> {
        let absolute = |path: &Path| std::path::absolute(Path::new(".").join(path)).at(path.display());
        let mut file = self.file.clone();
        let home = absolute(path.parent().unwrap_or(Path::new("")))?;
        let folder = absolute(&self.folder)?;
        each_path(&mut file, |named| {
            let whole: PathBuf = folder.join(&*named).components().collect();
            *named = whole.strip_prefix(&home).unwrap_or(&whole).to_owned();
            // Every system reads a slash, so that the scene opens on the others.
            if cfg!(windows) && named.is_relative() {
                *named = named.to_string_lossy().replace('\\', "/").into();
            }
        });
        let style = ron::ser::PrettyConfig::new().depth_limit(2).new_line("\n");
        let take = file.film.take.take();
        let text =
            format!("Scene{}\n", versioned::options().to_string_pretty(&file, style.clone()).at(path.display())?);
        let Some(take) = take else { return Ok(text) };
        // The film comes last. Its take is written apart, to give each action and each key a line.
        let take = versioned::options().to_string_pretty(&take, style).at(path.display())?.replace('\n', "\n        ");
        let before = match text.strip_suffix("    ),\n)\n").filter(|_| file.film != Film::default()) {
            Some(open_film) => open_film.to_owned(),
            None => format!("{}    film: (\n", text.trim_end_matches(")\n")),
        };
        Ok(format!("{before}        take: {take},\n    ),\n)\n"))
    }
}

fn each_path(file: &mut SceneFile, mut visit: impl FnMut(&mut PathBuf)) {
    let plans =
        file.shapes_mut().filter_map(|shape| if let Shape::File(path) = shape.bare_mut() { Some(path) } else { None });
    plans.for_each(&mut visit);
    let profiles = file.populations.iter_mut().filter_map(|population| population.profile.as_mut());
    let own_profiles = profiles.filter(|name| Profile::built_in_names().all(|known| Path::new(known) != **name));
    let beside = file.film.beside.iter_mut().filter(|name| name.extension().is_some() || name.components().count() > 1);
    own_profiles
        .chain(&mut file.people_file)
        .chain(&mut file.obstacles_file)
        .chain(&mut file.demand_file)
        .chain(beside)
        .chain(file.picture.iter_mut().map(|picture| &mut picture.file))
        .for_each(visit);
}
