//! A scene as its author wrote it, kept beside the resolved one so that it can be changed and saved.

use std::path::{Path, PathBuf};

use geo::{Area, Polygon};
use wkt::ToWkt;

use super::format::{FlowEntry, SceneFile, VERSION};
use super::lines::Lines;
use super::shape::Shape;
use super::{Profile, Unit, versioned};
use crate::error::{At, Result};

#[derive(Debug, Clone, Default)]
pub struct Source {
    pub file: SceneFile,
    /// Stands in messages.
    pub name: String,
    pub lines: Lines,
    /// Files that the scene names are sought here.
    pub folder: PathBuf,
    /// The scene file or the plan that it was read from.
    pub path: Option<PathBuf>,
    /// Its flows are only the start areas that a drawing declares.
    pub is_imported: bool,
    /// What an import assumed or left out, for the user.
    pub notes: Vec<String>,
}

impl Source {
    pub fn parse(text: &str, name: &str) -> Result<Self> {
        let file = versioned::parse(text, VERSION).at(name)?;
        Ok(Self { file, name: name.to_owned(), lines: Lines::of(text), ..Self::default() })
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

    /// Adds people at random places. A drawing's start areas share them by size, and its exits take them.
    pub fn add_crowd(&mut self, count: usize) {
        let flows = &mut self.file.flows;
        if !std::mem::take(&mut self.is_imported) || flows.is_empty() {
            let to = if self.file.exits.is_empty() { vec![Shape::Anywhere] } else { Vec::new() };
            return flows.push(FlowEntry { to, ..FlowEntry::new(Shape::Anywhere, count) });
        }
        let size = |flow: &FlowEntry| -> f64 {
            flow.from.polygons(Path::new(""), None).iter().flatten().map(Polygon::unsigned_area).sum()
        };
        let (total, mut covered, mut given) = (flows.iter().map(size).sum::<f64>(), 0.0, 0);
        for flow in flows.iter_mut() {
            covered += size(flow);
            let so_far = (count as f64 * covered / total).round() as usize;
            flow.count = Some(so_far - std::mem::replace(&mut given, so_far));
        }
        flows.retain(|flow| flow.count != Some(0));
    }

    /// Everything that was read to make the scene.
    pub fn files(&self) -> Vec<PathBuf> {
        let mut file = self.file.clone();
        named_paths(&mut file).map(|path| self.folder.join(path)).chain(self.path.clone()).collect()
    }

    /// The text of a scene file that is to stand at `path`.
    #[cfg(feature = "viewer")]
    pub fn text_for(&self, path: &Path) -> Result<String> {
        let absolute = |path: &Path| std::path::absolute(Path::new(".").join(path)).at(path.display());
        let (mut file, home) = (self.file.clone(), absolute(path.parent().unwrap_or(Path::new("")))?);
        for named in named_paths(&mut file) {
            let whole = absolute(&self.folder.join(&*named))?;
            *named = whole.strip_prefix(&home).unwrap_or(&whole).to_owned();
        }
        let style = ron::ser::PrettyConfig::new().depth_limit(2).new_line("\n");
        Ok(format!("Scene{}\n", versioned::options().to_string_pretty(&file, style).at(path.display())?))
    }
}

fn named_paths(file: &mut SceneFile) -> impl Iterator<Item = &mut PathBuf> {
    let shapes = (file.floor.iter_mut().chain(&mut file.walls))
        .chain(file.props.iter_mut().map(|(_, shape)| shape))
        .chain(file.flows.iter_mut().flat_map(|flow| flow.to.iter_mut().chain([&mut flow.from])))
        .chain(file.exits.iter_mut().chain(&mut file.areas).map(|zone| &mut zone.at))
        .chain(file.doors.iter_mut().map(|door| &mut door.at))
        .chain(file.signals.iter_mut().map(|signal| &mut signal.at))
        .chain(file.stops.iter_mut().map(|stop| &mut stop.at));
    let plans = shapes.filter_map(|shape| if let Shape::File(path) = shape { Some(path) } else { None });
    let profiles = file.populations.iter_mut().filter_map(|population| population.profile.as_mut());
    let own_profiles = profiles.filter(|name| Profile::built_in_names().all(|known| Path::new(known) != **name));
    plans.chain(own_profiles).chain(&mut file.people_file)
}
