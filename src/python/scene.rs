//! Scenes, and the recordings that give them.

use std::path::PathBuf;

use pyo3::prelude::*;
use sidestep::{PlanOptions, Recording, Result, Unit};

use crate::errors::OrRaise;
use crate::threads::detached;

/// With the recording that it stands for, if any.
#[pyclass(frozen)]
pub struct Scene(pub sidestep::Scene, pub Option<Recording>);

fn unit(symbol: Option<&str>) -> PyResult<Option<Unit>> {
    symbol.map(Unit::of_symbol).transpose().or_raise()
}

fn made(python: Python, make: impl FnOnce() -> Result<sidestep::Scene> + Send) -> PyResult<Scene> {
    Ok(Scene(detached(python, false, make).or_raise()?, None))
}

#[pymethods]
impl Scene {
    #[staticmethod]
    fn names() -> Vec<&'static str> {
        sidestep::Scene::built_in_names().collect()
    }

    #[staticmethod]
    fn open(python: Python, name: PathBuf) -> PyResult<Self> {
        made(python, || sidestep::Scene::open(name))
    }

    #[staticmethod]
    fn from_ron(python: Python, text: &str) -> PyResult<Self> {
        made(python, || sidestep::Scene::from_ron(text))
    }

    #[staticmethod]
    fn from_plan(
        python: Python,
        path: PathBuf,
        unit: Option<&str>,
        scale: Option<f64>,
        layers: Vec<String>,
    ) -> PyResult<Self> {
        let mut options = PlanOptions::default();
        options.unit = self::unit(unit)?;
        options.scale = scale;
        options.layers = layers;
        made(python, || sidestep::Scene::from_plan_with(&path, &options))
    }

    #[staticmethod]
    fn from_wkt(python: Python, floor: &str, exits: Vec<(String, String)>) -> PyResult<Self> {
        made(python, || sidestep::Scene::from_wkt(floor, exits))
    }

    #[staticmethod]
    fn from_recording(
        python: Python,
        path: PathBuf,
        plan: Option<PathBuf>,
        unit: Option<&str>,
        fps: Option<f64>,
    ) -> PyResult<Self> {
        let unit = self::unit(unit)?;
        let recording = detached(python, false, || Recording::open(&path, plan.as_deref(), unit, fps)).or_raise()?;
        Ok(Self(recording.scene().clone(), Some(recording)))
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

    fn with_demand(&self, python: Python, path: PathBuf) -> PyResult<Self> {
        made(python, || self.0.clone().with_demand(path))
    }

    fn with_flows(&self, python: Python, code: &str) -> PyResult<Self> {
        made(python, || self.0.clone().with_flows(code))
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
        self.0.populations()
    }

    fn files(&self) -> Vec<PathBuf> {
        self.0.files().to_vec()
    }

    fn floor(&self, level: Option<&str>) -> PyResult<String> {
        self.0.floor_wkt(level).or_raise()
    }
}
