//! The ways to open a scene, and to put people in it.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use geo::{Area, Polygon};

use crate::error::{At, Result, fail, unknown, within};
use crate::files;
use crate::geometry::{Unit, wkt};
use crate::import::formats::{self, Holds, Wanted};
use crate::import::{self, Choices};
use crate::scene::file::format::{FlowCode, FlowEntry, ZoneEntry};
use crate::scene::file::occupancy::Occupancy;
use crate::scene::file::shape::Shape;
use crate::scene::limits::MAX_WALKERS;
use crate::scene::resolve::{self, Readers, people_table};
use crate::scene::{Person, Scene, Source, built_in};

const READERS: Readers = Readers { floor: floor_of, table: |path, layout| import::table(path, Wanted::Table, layout) };

/// What a plan's file does not say, or says wrongly. Start from the default, and set what differs.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct PlanOptions {
    /// It overrides a declared one.
    pub unit: Option<Unit>,
    /// The metres that one pixel of a picture stands for.
    pub scale: Option<f64>,
    /// What layers hold, each as `NAME=ROLE`, as `--layer` takes it.
    pub layers: Vec<String>,
}

/// Checks a scene file, reads the files that it names, and puts it all into the plan's own frame.
pub fn resolve(source: Source) -> Result<Scene> {
    resolve::scene(source, READERS)
}

/// Files are sought in `folder`.
pub fn polygons(shape: &Shape, folder: &Path, unit: Option<Unit>) -> Result<Vec<Polygon>> {
    resolve::polygons(shape, folder, unit, READERS)
}

/// Only the walkable area of a plan's file, with the ground around a building.
fn floor_of(path: &Path, unit: Option<Unit>) -> Result<Vec<Polygon>> {
    let Holds::Plan(_, takes) = formats::expect(path, Wanted::Plan)?.holds else {
        fail!("{}: this is a scene, and no shape", path.display())
    };
    let mut source =
        import::read(path, &Choices { unit: unit.filter(|_| takes.contains(&"--unit")), ..Choices::default() })?;
    source.add_grounds();
    if source.file.levels.len() > 1 {
        fail!("{}: this has several levels, and a shape is on one", path.display(); "open it with --plan");
    }
    Ok(resolve::plan(&source, READERS).at(path.display())?.global_polygons())
}

/// Whether a table is meant to be one of people, even if it lacks a column.
#[cfg(feature = "viewer")]
pub fn is_people_table(path: &Path) -> Result<bool> {
    let (text, _) = import::table(path, Wanted::Table, &people_table::LAYOUT)?;
    Ok(text
        .lines()
        .take(20)
        .any(|line| !line.starts_with('#') && line.to_lowercase().contains("goal") && !line.contains("last_goal")))
}

impl Scene {
    /// The names of the built-in scenes.
    pub fn built_in_names() -> impl Iterator<Item = &'static str> {
        built_in::SCENES.iter().map(|(name, _)| *name)
    }

    /// Opens a built-in scene by name, a `.ron` file, or a Vadere scenario.
    pub fn open(name: impl AsRef<Path>) -> Result<Self> {
        let path = name.as_ref();
        if let Some(text) = path.to_str().and_then(built_in::text) {
            return resolve(Source::parse(text, &path.to_string_lossy())?);
        }
        if path.extension().is_none() && !path.exists() {
            return Err(unknown("scene", &path.to_string_lossy(), Self::built_in_names()));
        }
        if matches!(formats::expect(path, Wanted::Scene)?.holds, Holds::Scenario(..)) {
            return resolve(import::read(path, &Choices::default())?);
        }
        let source = Source::parse(&files::read_text(path)?, &path.display().to_string())?;
        let folder = path.parent().unwrap_or(Path::new("")).to_owned();
        resolve(Source { folder, path: Some(path.to_owned()), ..source })
    }

    /// An empty floor to draw on, which is to be saved at `path`.
    pub(crate) fn blank(path: Option<&Path>) -> Self {
        let mut source =
            Source::parse("Scene(version: 1, floor: [Rect((0, 0), (20, 12))])", "New scene").expect("it is valid");
        if let Some(path) = path {
            source.name = path.display().to_string();
            source.folder = path.parent().unwrap_or(Path::new("")).to_owned();
            source.path = Some(path.to_owned());
        } else {
            source.file.title = Some("New scene".into());
        }
        resolve(source).expect("it is valid")
    }

    /// Reads a scene from RON text.
    pub fn from_ron(text: &str) -> Result<Self> {
        resolve(Source::parse(text, "scene")?)
    }

    /// A scene on a floor plan in WKT, DXF or GeoJSON, or on a ROS map, with the exits and start areas that it declares.
    /// `unit` overrides a declared one; with neither, the plan is taken to be in metres.
    pub fn from_plan(path: impl AsRef<Path>, unit: Option<Unit>) -> Result<Self> {
        resolve(import::read(path.as_ref(), &Choices { unit, ..Choices::default() })?)
    }

    /// The same for any plan that `--plan` takes.
    pub fn from_plan_with(path: impl AsRef<Path>, options: &PlanOptions) -> Result<Self> {
        let layers = options.layers.iter().map(|layer| import::parse_layer(layer)).collect::<Result<_>>()?;
        let choices = Choices { unit: options.unit, scale: options.scale, layers, ..Choices::default() };
        let scene = import::read(path.as_ref(), &choices).and_then(resolve);
        scene.map_err(|error| error.advised(|_| "give it as an argument"))
    }

    /// A scene on polygons in WKT, in metres. Each exit is a name and such polygons.
    pub fn from_wkt(floor: &str, exits: impl IntoIterator<Item = (String, String)>) -> Result<Self> {
        let mut source = Source::of_floor(&wkt::parse(floor).at("the floor")?, "the geometry");
        source.file.unit = Some(Unit::M);
        source.file.exits = exits.into_iter().map(|(name, text)| ZoneEntry { name, at: Shape::Wkt(text) }).collect();
        resolve(source)
    }

    /// Replaces the scene's listed people, or those of a drawing's start areas, with those of a table: CSV, .xlsx or .ods.
    pub fn with_people(self, path: impl AsRef<Path>) -> Result<Self> {
        let name = self.source.name_for(path.as_ref());
        self.with_table(Some(name), None)
    }

    /// The same for the text of a CSV table.
    pub fn with_people_text(self, table: &str) -> Result<Self> {
        self.with_table(None, Some(table.into()))
    }

    fn with_table(self, name: Option<PathBuf>, text: Option<Arc<str>>) -> Result<Self> {
        let mut source = Arc::unwrap_or_clone(self.source);
        if std::mem::take(&mut source.is_imported) {
            source.file.flows.clear();
        }
        source.file.people = Vec::new();
        source.file.people_file = name;
        source.people_text = text;
        let scene = resolve(source.clone())?;
        let is_outside = |person: &Person| !scene.plan.contains(person.start) || !scene.plan.contains(person.goal);
        if source.add_grounds() && scene.people.iter().any(is_outside) { resolve(source) } else { Ok(scene) }
    }

    /// Adds the obstacles of a CSV table with `id`, `time`, `x`, `y`, `heading` in radians, `length` and `width`.
    /// Each is there from its first row to its last. They replace those of any earlier table.
    pub fn with_obstacles(self, path: impl AsRef<Path>) -> Result<Self> {
        let mut source = Arc::unwrap_or_clone(self.source);
        source.file.obstacles_file = Some(source.name_for(path.as_ref()));
        resolve(source)
    }

    /// Adds the people of a table with `time`, `origin`, `destination` and `count`, which names the scene's exits and
    /// areas. They replace those of any earlier such table.
    pub fn with_demand(self, path: impl AsRef<Path>) -> Result<Self> {
        let mut source = Arc::unwrap_or_clone(self.source);
        source.file.demand_file = Some(source.name_for(path.as_ref()));
        resolve(source)
    }

    /// Holds its doors and stairs to the flows of a design code, `sfpe` or `imo`. With `free`, it does not.
    pub fn with_flows(self, code: &str) -> Result<Self> {
        self.with_flow_code(FlowCode::named(code)?)
    }

    pub(crate) fn with_flow_code(self, code: Option<FlowCode>) -> Result<Self> {
        let mut source = Arc::unwrap_or_clone(self.source);
        source.file.flow_code = code;
        resolve(source)
    }

    /// Sets the counts of its flows. A later rule overrides an earlier one.
    pub(crate) fn with_occupancy(self, rules: &[Occupancy]) -> Result<Self> {
        let area = |flow: usize| self.flows[flow].from.square_metres().into();
        let mut source = Source::clone(&self.source);
        rules.iter().try_for_each(|rule| rule.apply(&mut source.file.flows, area)).at(&source.name)?;
        source.file.flows.retain(|flow| flow.count != Some(0));
        if source.file.flows.is_empty() && self.people.is_empty() {
            fail!("{}: with that occupancy, no one is left in it", source.name);
        }
        resolve(source)
    }

    /// Adds `count` people at random places in the building, each with a random goal that it can reach.
    /// If the scene has exits they take the nearest, and if it is a drawing with start areas they start there.
    pub fn with_crowd(self, count: usize) -> Result<Self> {
        let mut source = Arc::unwrap_or_clone(self.source);
        within("the size of the crowd", count, 1, MAX_WALKERS)?;
        if std::mem::take(&mut source.is_imported) && !source.file.flows.is_empty() {
            share_by_size(&mut source.file.flows, count);
        } else {
            let inside = source.account.as_ref().and_then(|account| account.inside.clone()).unwrap_or(Shape::Anywhere);
            let to = if source.file.exits.is_empty() { vec![inside.clone()] } else { Vec::new() };
            source.file.flows.push(FlowEntry { to, ..FlowEntry::new(inside, count) });
        }
        resolve(source)
    }
}

fn share_by_size(flows: &mut Vec<FlowEntry>, count: usize) {
    let size = |flow: &FlowEntry| -> f64 {
        polygons(&flow.from, Path::new(""), None).iter().flatten().map(Polygon::unsigned_area).sum()
    };
    let total = flows.iter().map(size).sum::<f64>();
    let mut covered = 0.0;
    let mut given = 0;
    for flow in flows.iter_mut() {
        covered += size(flow);
        let so_far = (count as f64 * covered / total).round() as usize;
        flow.count = Some(so_far - std::mem::replace(&mut given, so_far));
    }
    flows.retain(|flow| flow.count != Some(0));
}
