//! A simulation, with what was done to it and where everyone has been.

use std::collections::BTreeMap;
use std::path::PathBuf;

use numpy::PyArray1;
use pyo3::prelude::*;

use super::mind::{Failure, PythonMind};
use super::scene::Scene;
use super::threads::{detached, until_done};
use crate::error::{At, Error, Result, fail};
use crate::measure::recording::Track;
use crate::measure::score::{Score, Walks};
use crate::minds;
use crate::minds::cognitive::habits::HABITS;
use crate::minds::cognitive::inputs::interaction::INTERACTION;
use crate::policy::WeightFile;
use crate::sim::{Intervention, Scope, WalkerReading};
use crate::{DVec2, Profile};

/// With more walkers than this, a step is spread over threads.
const LARGE: usize = 256;

#[pyclass(frozen)]
pub struct Options(pub crate::Options, pub Failure);

#[pymethods]
impl Options {
    #[new]
    fn new(
        seed: u64,
        mind: Option<String>,
        minds: Vec<(String, Py<PyAny>)>,
        profile: (Option<PathBuf>, Vec<(String, f32)>),
        seconds: Option<f32>,
        weights: Vec<PathBuf>,
        guard: bool,
    ) -> PyResult<Self> {
        let mut options = crate::Options::default().seed(seed);
        let failure = Failure::default();
        for (name, function) in minds {
            options = options.define_crowd_mind(&name, PythonMind(function, failure.clone()));
        }
        options.mind = mind;
        options.seconds = seconds;
        options.weights = weights;
        options.guard = guard;
        let (name, coefficients) = profile;
        options.profile = name.map(Profile::open).transpose()?;
        let own_profile = minds::own_profile(options.mind.as_deref().unwrap_or(minds::DEFAULT));
        for (name, value) in coefficients {
            options.profile.get_or_insert(own_profile).set(&name, value)?;
        }
        Ok(Self(options, failure))
    }
}

/// One walker in one frame.
struct Row {
    id: u64,
    position: DVec2,
    frame: u32,
    height: f32,
    /// Below zero between levels.
    level: i16,
}

#[pyclass]
pub struct Simulation {
    simulation: crate::Simulation,
    scene: Py<Scene>,
    options: Py<Options>,
    actions: Vec<(f32, Intervention)>,
    rows: Option<Vec<Row>>,
}

type Array<'py> = Bound<'py, PyArray1<f64>>;

impl Simulation {
    fn record(&mut self) {
        let (readings, Some(rows)) = (self.simulation.readings(), &mut self.rows) else { return };
        let plan = &readings.terrain().plan;
        let frame = readings.step() as u32;
        rows.extend(readings.walkers().into_iter().map(|WalkerReading { walker, body, .. }| Row {
            id: walker.id,
            position: plan.global(body.position),
            frame,
            height: body.heights[1],
            level: plan.stack.level_at(body.position).map_or(-1, |level| level as i16),
        }));
    }

    fn recorded(&self) -> Result<&[Row]> {
        self.rows
            .as_deref()
            .ok_or_else(|| Error::new("this simulation keeps no trajectories").with_hint("make it with record=True"))
    }

    fn intervene(&mut self, intervention: Intervention) -> PyResult<()> {
        self.simulation.apply(&intervention)?;
        self.actions.push((self.simulation.seconds() as f32, intervention));
        self.options.get().1.check()
    }
}

#[pymethods]
impl Simulation {
    #[new]
    fn new(python: Python, scene: Py<Scene>, options: Py<Options>, records: bool) -> PyResult<Self> {
        let simulation = detached(python, false, || crate::Simulation::new(&scene.get().0, &options.get().0))?;
        options.get().1.check()?;
        let mut new = Self { simulation, scene, options, actions: Vec::new(), rows: records.then(Vec::new) };
        new.record();
        Ok(new)
    }

    /// With no count, to the end.
    fn step(&mut self, python: Python, count: Option<u64>) -> PyResult<()> {
        let last = count.map(|count| self.simulation.steps().saturating_add(count));
        let tally = self.simulation.readings().tally();
        until_done(python, tally.entered - tally.arrived > LARGE, || {
            let goes_on = last.map_or_else(|| !self.simulation.is_finished(), |last| self.simulation.steps() < last);
            if goes_on {
                self.simulation.step();
                self.record();
            }
            self.options.get().1.check().map(|()| goes_on)
        })
    }

    fn seconds(&self) -> f64 {
        self.simulation.seconds()
    }

    fn is_finished(&self) -> bool {
        self.simulation.is_finished()
    }

    fn summary(&self) -> PyResult<String> {
        Ok(serde_json::to_string(&self.simulation.summary()).at("the summary")?)
    }

    fn walkers<'py>(&self, python: Python<'py>) -> Array<'py> {
        let rows = self.simulation.walkers().into_iter().flat_map(|one| {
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
        let rows = self.simulation.obstacles().into_iter().flat_map(|one| {
            let [velocity, heading, size] = [one.velocity, one.heading, one.size].map(|vector| vector.as_dvec2());
            [
                one.id.0 as f64,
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
        self.simulation.doors().into_iter().map(|door| (door.name, door.closed)).collect()
    }

    fn rows<'py>(&self, python: Python<'py>) -> PyResult<Array<'py>> {
        let row = |row: &Row| {
            [row.id as f64, row.frame.into(), row.position.x, row.position.y, row.height.into(), row.level.into()]
        };
        Ok(PyArray1::from_vec(python, self.recorded()?.iter().flat_map(row).collect()))
    }

    /// Of the next obstacle, and of the next walker.
    fn next_ids(&self) -> (u64, u64) {
        (self.simulation.readings().next_obstacle_id().0, self.simulation.readings().arrivals().next_id())
    }

    /// Takes an intervention as JSON.
    fn apply(&mut self, intervention: &str) -> PyResult<()> {
        let unplaced =
            |error: serde_json::Error| Error::new(error.to_string().split(" at line ").next().unwrap_or_default());
        self.intervene(serde_json::from_str(intervention).map_err(unplaced)?)
    }

    fn set_profile(&mut self, scope: &str, name: PathBuf) -> PyResult<()> {
        let scope: Scope = serde_json::from_str(scope).at("whose profile")?;
        self.intervene(Intervention::SetProfile { scope, profile: Profile::open(name)? })
    }

    fn set_walls(&mut self, scene: &Scene) -> PyResult<()> {
        let old = &self.scene.get().0.plan;
        let new = &scene.0.plan;
        if old.origin != new.origin || old.stack != new.stack {
            Err(Error::new("the new floor must have the same bounds, levels and stairs"))?;
        }
        self.intervene(Intervention::walls(new))
    }

    fn set_weights(&mut self, path: PathBuf) -> PyResult<()> {
        let policies = crate::minds::weights::load(&[&path])?;
        let name = WeightFile::read(&path)?.record.policy;
        let role = crate::minds::weights::roles().into_iter().find(|role| role.name == name);
        let change = role.and_then(|role| Some(Intervention::weights(role, policies.get(role)?)));
        change.map_or(Ok(()), |change| self.intervene(change))?;
        if role == Some(INTERACTION) || role == Some(HABITS) {
            let networks = policies.imitation().cloned().map(|network| [network.member.into(), network.whole.into()]);
            self.intervene(Intervention::SetImitation { policy: INTERACTION.name.into(), networks })?;
        }
        Ok(())
    }

    fn save(&self, path: PathBuf) -> PyResult<()> {
        let Scene(scene, recording) = self.scene.get();
        if recording.is_some() && scene.source.file.people_file.is_none() {
            Err(Error::new("the people of this scene were derived from a recording, so no scene file can hold them"))?;
        }
        Ok(self.simulation.save(&path, (scene, &self.options.get().0), 0.0, &self.actions, Vec::new())?)
    }

    fn score(&self, python: Python, recording: &Scene) -> PyResult<String> {
        Ok(detached(python, false, || {
            let Some(case) = &recording.1 else {
                fail!("this scene is of no recording"; "open one with Scene.from_recording")
            };
            let mut tracks: BTreeMap<u64, Track> = BTreeMap::new();
            for &Row { id, frame, position, .. } in self.recorded()? {
                let new = || Track { id, first_frame: frame.into(), points: Vec::new(), heights: Vec::new() };
                tracks.entry(id).or_insert_with(new).points.push(position);
            }
            let [real, simulated] =
                [&case.recorded, &tracks.into_values().collect()].map(|tracks| Walks::of(case, tracks));
            if simulated.tracks.is_empty() {
                fail!("{}: the run has no one with the id of a recorded person", case.name());
            }
            serde_json::to_string(&Score::new(case, &real, &simulated, &|_| true)).at("the score")
        })?)
    }
}
