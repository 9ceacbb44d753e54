//! Scenes, and the recordings that give them.

use std::path::PathBuf;
use std::sync::Arc;

use clap::ValueEnum;
use geo::MultiPolygon;
use pyo3::prelude::*;
use wkt::ToWkt;

use super::threads::detached;
use crate::error::{At, Result, fail, unknown};
use crate::geometry::Unit;
use crate::import::{self, Choices};
use crate::measure::case::{Case, Extras};
use crate::measure::recording::Assumed;
use crate::open::resolve;
use crate::scene::Source;
use crate::scene::file::format::ZoneEntry;
use crate::scene::file::shape::Shape;

/// With the recording that it stands for, if any.
#[pyclass(frozen)]
pub struct Scene(pub crate::Scene, pub Option<Arc<Case>>);

fn unit(name: Option<String>) -> Result<Option<Unit>> {
    let known = || Unit::value_variants().iter().map(|unit| unit.symbol());
    name.map(|name| Unit::from_str(&name, true).map_err(|_| unknown("unit", &name, known()))).transpose()
}

fn made(python: Python, make: impl FnOnce() -> Result<crate::Scene> + Send) -> PyResult<Scene> {
    Ok(Scene(detached(python, false, make)?, None))
}

#[pymethods]
impl Scene {
    #[staticmethod]
    fn names() -> Vec<&'static str> {
        crate::Scene::built_in_names().collect()
    }

    #[staticmethod]
    fn open(python: Python, name: PathBuf) -> PyResult<Self> {
        made(python, || crate::Scene::open(name))
    }

    #[staticmethod]
    fn from_ron(python: Python, text: &str) -> PyResult<Self> {
        made(python, || crate::Scene::from_ron(text))
    }

    #[staticmethod]
    fn from_plan(
        python: Python,
        path: PathBuf,
        unit: Option<String>,
        scale: Option<f64>,
        layers: Vec<String>,
    ) -> PyResult<Self> {
        let layers = layers.iter().map(|layer| import::parse_layer(layer)).collect::<Result<_>>()?;
        let choices = Choices { unit: self::unit(unit)?, scale, layers, ..Choices::default() };
        made(python, || resolve(import::read(&path, &choices)?))
    }

    #[staticmethod]
    fn from_wkt(python: Python, floor: &str, exits: Vec<(String, String)>) -> PyResult<Self> {
        let mut source = Source::of_floor(&crate::geometry::wkt::parse(floor).at("the floor")?, "the geometry");
        source.file.unit = Some(Unit::M);
        source.file.exits = exits.into_iter().map(|(name, text)| ZoneEntry { name, at: Shape::Wkt(text) }).collect();
        made(python, || resolve(source))
    }

    #[staticmethod]
    fn from_recording(
        python: Python,
        path: PathBuf,
        plan: Option<PathBuf>,
        unit: Option<String>,
        fps: Option<f64>,
    ) -> PyResult<Self> {
        let extras = Extras { plan, assumed: Assumed { unit: self::unit(unit)?, fps }, ..Extras::default() };
        let case = detached(python, false, || {
            let Ok([mut case]) = <[Case; 1]>::try_from(Case::open_all(&path, &extras)?) else {
                fail!("{}: this folder holds several recordings", path.display(); "name one of them")
            };
            case.keep_walkable()?;
            case.scene.notes.clone_from(&case.notes);
            Ok(case)
        })?;
        Ok(Self(case.scene.clone(), Some(case.into())))
    }

    fn with_people(&self, python: Python, path: PathBuf) -> PyResult<Self> {
        made(python, || self.0.clone().with_people(path))
    }

    fn with_people_text(&self, python: Python, table: &str) -> PyResult<Self> {
        made(python, || self.0.clone().with_people_text(table))
    }

    fn with_obstacles(&self, python: Python, path: PathBuf) -> PyResult<Self> {
        made(python, || self.0.clone().with_obstacles(path))
    }

    fn with_crowd(&self, python: Python, count: usize) -> PyResult<Self> {
        made(python, || self.0.clone().with_crowd(count))
    }

    fn title(&self) -> &str {
        self.0.title()
    }

    fn notes(&self) -> Vec<String> {
        self.0.notes().to_vec()
    }

    fn levels(&self) -> Vec<(&str, f32)> {
        self.0.levels()
    }

    fn populations(&self) -> Vec<&str> {
        self.0.populations.iter().map(|population| population.name.as_str()).collect()
    }

    fn floor(&self, level: Option<&str>) -> PyResult<String> {
        let level = level.map(|name| self.0.plan.stack.level_named(name)).transpose()?;
        Ok(MultiPolygon::new(self.0.plan.flattened(level).global_polygons()).wkt_string())
    }
}
