//! What users write: scenes, plans, people tables and profiles, with their checks.

pub(crate) mod built_in;
mod cast;
pub(crate) mod coefficients;
mod format;
pub(crate) mod people;
pub(crate) mod plan;
pub(crate) mod profile;
mod resolve;
mod versioned;
pub(crate) mod wkt;

use std::path::{Path, PathBuf};

pub(crate) use cast::{Area, Flow, Motion, Obstacle, Person, Population};
pub use coefficients::Profile;
pub(crate) use format::PropKind;
pub(crate) use plan::{Plan, Region};
pub use wkt::Unit;

use crate::error::{At, Result, unknown, within};
use crate::files;

pub(crate) const MAX_WALKERS: usize = 1_000_000;
pub(crate) const MAX_SECONDS: f32 = 1_000_000.0;
/// Preferred speeds, m/s.
pub(crate) const SPEED_RANGE: (f32, f32) = (0.1, 3.0);

/// A place, and the people and obstacles in it.
#[derive(Debug, Clone)]
pub struct Scene {
    pub(crate) title: String,
    pub(crate) about: String,
    pub(crate) plan: Plan,
    pub(crate) wall_height: f32,
    pub(crate) props: Vec<Prop>,
    pub(crate) populations: Vec<Population>,
    pub(crate) people: Vec<Person>,
    pub(crate) flows: Vec<Flow>,
    pub(crate) obstacles: Vec<Obstacle>,
    /// How long a run or a recording lasts at most.
    pub(crate) seconds: Option<f32>,
    /// The files that it was read from, which no output may replace.
    pub(crate) inputs: Vec<PathBuf>,
}

#[derive(Debug, Clone)]
#[cfg_attr(not(feature = "viewer"), expect(dead_code))]
pub(crate) struct Prop {
    pub kind: PropKind,
    pub region: Region,
}

impl Scene {
    /// The names of the built-in scenes.
    pub fn built_in_names() -> impl Iterator<Item = &'static str> {
        built_in::SCENES.iter().map(|(name, _)| *name)
    }

    /// Opens a built-in scene by name, or a `.ron` file.
    pub fn open(name: impl AsRef<Path>) -> Result<Self> {
        let path = name.as_ref();
        if let Some(text) = path.to_str().and_then(built_in::text) {
            return resolve::parse(text, &path.to_string_lossy(), Path::new(""));
        }
        if path.extension().is_none() && !path.exists() {
            return Err(unknown("scene", &path.to_string_lossy(), Self::built_in_names()));
        }
        let folder = path.parent().unwrap_or(Path::new(""));
        let mut scene = resolve::parse(&files::read_text(path)?, &path.display().to_string(), folder)?;
        scene.inputs.push(path.to_owned());
        Ok(scene)
    }

    /// Reads a scene from RON text.
    pub fn from_ron(text: &str) -> Result<Self> {
        resolve::parse(text, "scene", Path::new(""))
    }

    /// An empty scene on a WKT floor plan. With no `unit`, the plan is taken to be in metres.
    pub fn from_plan(path: impl AsRef<Path>, unit: Option<Unit>) -> Result<Self> {
        let path = path.as_ref();
        let mut scene = Self::empty(Plan::new(&wkt::read(path, unit)?, &[]).at(path.display())?);
        scene.title = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        scene.inputs.push(path.to_owned());
        Ok(scene)
    }

    /// Replaces the scene's listed people with those of a CSV table.
    pub fn with_people(mut self, path: impl AsRef<Path>) -> Result<Self> {
        self.people = people::read(path.as_ref(), &self.plan)?;
        self.inputs.push(path.as_ref().to_owned());
        Ok(self)
    }

    /// Adds `count` people at random places, each with a random goal that it can reach.
    pub fn with_crowd(mut self, count: usize) -> Result<Self> {
        let count = Some(within("the size of the crowd", count, 1, MAX_WALKERS)?);
        let floor = Area::new(&self.plan.regions)?;
        let place = format!("the crowd in {}", self.title);
        self.flows.push(Flow { count, place, ..Flow::new(floor.clone(), vec![floor]) });
        Ok(self)
    }

    /// The scene's title.
    pub fn title(&self) -> &str {
        &self.title
    }

    pub(crate) fn empty(plan: Plan) -> Self {
        Self {
            title: String::new(),
            about: String::new(),
            plan,
            wall_height: 1.2,
            props: Vec::new(),
            populations: vec![Population::everyone(Profile::default())],
            people: Vec::new(),
            flows: Vec::new(),
            obstacles: Vec::new(),
            seconds: None,
            inputs: Vec::new(),
        }
    }
}
