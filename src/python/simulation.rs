//! A simulation, with what was done to it and where everyone has been.

use std::path::PathBuf;

use numpy::PyArray1;
use pyo3::prelude::*;
use sidestep::{Keep, Profile, Sample, Session};

use crate::errors::{OrRaise, refusal};
use crate::options::Options;
use crate::scene::Scene;
use crate::threads::{detached, until_done};

/// With more walkers than this, a step is spread over threads.
const LARGE: usize = 256;

#[pyclass]
pub struct Simulation {
    session: Session,
    options: Py<Options>,
}

type Array<'py> = Bound<'py, PyArray1<f64>>;

impl Simulation {
    /// An intervention can make a mind of Python's think, and so raise.
    fn checked(&self, outcome: sidestep::Result<()>) -> PyResult<()> {
        outcome.or_raise()?;
        self.options.get().1.check()
    }
}

#[pymethods]
impl Simulation {
    #[new]
    fn new(python: Python, scene: &Scene, options: Py<Options>, records: bool, report: Option<f32>) -> PyResult<Self> {
        let mut keep = Keep::default();
        keep.trajectories = records;
        keep.report = report;
        let session = detached(python, false, || Session::new(&scene.0, &options.get().0, keep)).or_raise()?;
        options.get().1.check()?;
        Ok(Self { session, options })
    }

    /// With no count, to the end.
    fn step(&mut self, python: Python, mut count: Option<u64>) -> PyResult<()> {
        until_done(python, self.session.simulation().headcount() > LARGE, || {
            let goes_on = count.map_or_else(|| !self.session.simulation().is_finished(), |left| left > 0);
            if goes_on {
                self.session.step();
                count = count.map(|left| left - 1);
            }
            self.options.get().1.check().map(|()| goes_on)
        })
    }

    fn seconds(&self) -> f64 {
        self.session.simulation().seconds()
    }

    fn is_finished(&self) -> bool {
        self.session.simulation().is_finished()
    }

    fn summary(&self) -> PyResult<String> {
        serde_json::to_string(&self.session.simulation().summary()).map_err(refusal)
    }

    fn walkers<'py>(&self, python: Python<'py>) -> Array<'py> {
        let rows = self.session.simulation().walkers().into_iter().flat_map(|one| {
            let group = one.group.map_or(-1.0, f64::from);
            let level = one.level.map_or(-1.0, |level| level as f64);
            [
                one.id as f64,
                one.position.x,
                one.position.y,
                one.velocity.x.into(),
                one.velocity.y.into(),
                one.height.into(),
                level,
                group,
            ]
        });
        PyArray1::from_vec(python, rows.collect())
    }

    fn obstacles<'py>(&self, python: Python<'py>) -> Array<'py> {
        let rows = self.session.simulation().obstacles().into_iter().flat_map(|one| {
            let [velocity, heading, size] = [one.velocity, one.heading, one.size].map(|vector| vector.as_dvec2());
            [
                one.id.number() as f64,
                one.position.x,
                one.position.y,
                velocity.x,
                velocity.y,
                heading.x,
                heading.y,
                size.x,
                size.y,
            ]
        });
        PyArray1::from_vec(python, rows.collect())
    }

    fn doors(&self) -> Vec<(String, bool)> {
        self.session.simulation().doors().into_iter().map(|door| (door.name, door.closed)).collect()
    }

    fn rows<'py>(&self, python: Python<'py>) -> PyResult<Array<'py>> {
        let row = |&Sample { id, frame, position, height, level, .. }: &Sample| {
            [id as f64, frame.into(), position.x, position.y, height.into(), level.map_or(-1.0, f64::from)]
        };
        Ok(PyArray1::from_vec(python, self.session.trajectories().or_raise()?.iter().flat_map(row).collect()))
    }

    /// Of the next obstacle, and of the next walker.
    fn next_ids(&self) -> (u64, u64) {
        (self.session.next_obstacle_id(), self.session.next_walker_id())
    }

    /// Takes an intervention as JSON.
    fn apply(&mut self, intervention: &str) -> PyResult<()> {
        let outcome = self.session.intervene(intervention);
        self.checked(outcome)
    }

    fn set_profile(&mut self, name: PathBuf, population: Option<&str>, walker: Option<u64>) -> PyResult<()> {
        let outcome = Profile::open(name).and_then(|profile| self.session.set_profile(profile, population, walker));
        self.checked(outcome)
    }

    fn set_walls(&mut self, scene: &Scene) -> PyResult<()> {
        let outcome = self.session.set_walls(&scene.0);
        self.checked(outcome)
    }

    fn set_weights(&mut self, path: PathBuf) -> PyResult<()> {
        let outcome = self.session.set_weights(path);
        self.checked(outcome)
    }

    fn save(&self, path: PathBuf) -> PyResult<()> {
        self.session.save(path).or_raise()
    }

    fn write_report(&self, python: Python, folder: PathBuf) -> PyResult<()> {
        detached(python, false, || self.session.write_report(folder)).or_raise()
    }

    fn score(&self, python: Python, recording: &Scene) -> PyResult<String> {
        let Some(recording) = &recording.1 else {
            return Err(refusal("this scene is of no recording; open one with Scene.from_recording"));
        };
        detached(python, false, || self.session.score(recording)).or_raise()
    }
}
