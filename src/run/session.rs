//! A simulation that keeps what is needed to save it, score it and report on it.

use std::collections::BTreeMap;
use std::path::Path;

use bevy::math::DVec2;

use super::options::Options;
use super::recording::Recording;
use super::simulation::Simulation;
use crate::error::{At, Error, Result, fail, index_of, within};
use crate::files;
use crate::measure::measurements::Measurements;
use crate::measure::recording::Track;
use crate::measure::report;
use crate::minds::cognitive::habits::HABITS;
use crate::minds::cognitive::inputs::interaction::INTERACTION;
use crate::minds::weights;
use crate::policy::WeightFile;
use crate::scene::{Profile, Scene};
use crate::sim::{Intervention, Scope, WalkerReading};

/// What a [`Session`] keeps besides its interventions. By default that is nothing.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[non_exhaustive]
pub struct Keep {
    /// Everyone's place in every frame, at 40 bytes each.
    pub trajectories: bool,
    /// The measures of a report, which calls a place crowded from this many people a square metre.
    pub report: Option<f32>,
}

/// One walker in one frame.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Sample {
    /// The walker's.
    pub id: u64,
    /// In the plan's coordinates, in metres.
    pub position: DVec2,
    /// There are ten a second.
    pub frame: u32,
    /// Of the floor under it, in metres.
    pub height: f32,
    /// Its place among [`Scene::levels`], unless it is on a stair or in a lift.
    pub level: Option<u16>,
}

/// A [`Simulation`] that remembers what was done to it, and what its people did.
pub struct Session {
    simulation: Simulation,
    scene: Scene,
    options: Options,
    actions: Vec<(f32, Intervention)>,
    samples: Option<Vec<Sample>>,
    measurements: Option<Measurements>,
}

impl Session {
    /// Sets the scene up at time 0.
    pub fn new(scene: &Scene, options: &Options, keep: Keep) -> Result<Self> {
        let threshold = keep.report.map(|density| within("threshold", density, 0.1, 10.0)).transpose()?;
        let mut session = Self {
            simulation: Simulation::new(scene, options)?,
            scene: scene.clone(),
            options: options.clone(),
            actions: Vec::new(),
            samples: keep.trajectories.then(Vec::new),
            measurements: threshold.map(|threshold| Measurements::full(scene, threshold)),
        };
        session.observe();
        Ok(session)
    }

    /// For reading its present state.
    pub fn simulation(&self) -> &Simulation {
        &self.simulation
    }

    /// Advances by 0.1 s.
    pub fn step(&mut self) {
        self.simulation.step();
        self.observe();
    }

    fn observe(&mut self) {
        let readings = self.simulation.readings();
        self.measurements.iter_mut().for_each(|measurements| measurements.observe(readings));
        let Some(samples) = &mut self.samples else { return };
        let plan = &readings.terrain().plan;
        samples.extend(readings.walkers().into_iter().map(|WalkerReading { walker, body, .. }| Sample {
            id: walker.id,
            position: plan.global(body.position),
            frame: readings.step() as u32,
            height: body.heights[1],
            level: plan.stack.level_at(body.position).map(|level| level as u16),
        }));
    }

    /// The walks so far, frame by frame.
    pub fn trajectories(&self) -> Result<&[Sample]> {
        let Some(samples) = &self.samples else {
            fail!("this simulation keeps no trajectories"; "make it with record=True, or with `Keep::trajectories`")
        };
        Ok(samples)
    }

    fn apply(&mut self, intervention: Intervention) -> Result<()> {
        self.simulation.apply(&intervention)?;
        self.actions.push((self.simulation.seconds() as f32, intervention));
        Ok(())
    }

    /// Makes any intervention that a take can hold, given as JSON: `{"SetDoor": {"name": "west", "closed": true}}`.
    pub fn intervene(&mut self, json: &str) -> Result<()> {
        let unplaced =
            |error: serde_json::Error| Error::new(error.to_string().split(" at line ").next().unwrap_or_default());
        self.apply(serde_json::from_str(json).map_err(unplaced)?)
    }

    /// The id that `AddObstacle` should give to the next obstacle.
    pub fn next_obstacle_id(&self) -> u64 {
        self.simulation.readings().next_obstacle_id().0
    }

    /// The id that `AddWalker` will give to the next walker.
    pub fn next_walker_id(&self) -> u64 {
        self.simulation.readings().arrivals().next_id()
    }

    /// Gives a profile to the population of this name, or else to the walker of this id, or else to everyone.
    pub fn set_profile(&mut self, profile: Profile, population: Option<&str>, walker: Option<u64>) -> Result<()> {
        let scope = match population {
            Some(name) => Scope::Population(index_of("population", name, self.scene.populations())?),
            None => walker.map_or(Scope::Everyone, Scope::Walker),
        };
        self.apply(Intervention::SetProfile { scope, profile })
    }

    /// The crowd carries on among the walls of another scene.
    pub fn set_walls(&mut self, scene: &Scene) -> Result<()> {
        if self.scene.plan.origin != scene.plan.origin || self.scene.plan.stack != scene.plan.stack {
            fail!("the new floor must have the same bounds, levels and stairs");
        }
        self.apply(Intervention::walls(&scene.plan))
    }

    /// Replaces a policy by that in a weight file.
    pub fn set_weights(&mut self, path: impl AsRef<Path>) -> Result<()> {
        let policies = weights::load(&[path.as_ref()])?;
        let name = WeightFile::read(path.as_ref())?.record.policy;
        let role = weights::roles().into_iter().find(|role| role.name == name);
        let change = role.and_then(|role| Some(Intervention::weights(role, policies.get(role)?)));
        change.map_or(Ok(()), |change| self.apply(change))?;
        if role == Some(INTERACTION) || role == Some(HABITS) {
            let networks = policies.imitation().cloned().map(|network| [network.member.into(), network.whole.into()]);
            self.apply(Intervention::SetImitation { policy: INTERACTION.name.into(), networks })?;
        }
        Ok(())
    }

    /// Writes the scene with a take of this run, which `sidestep view` and `sidestep record` play.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        self.scene.check_that_a_file_holds_it()?;
        self.simulation.save(path.as_ref(), (&self.scene, &self.options), 0.0, &self.actions, Vec::new())
    }

    /// Writes the files of `sidestep run --report`, for the run so far.
    pub fn write_report(&self, folder: impl AsRef<Path>) -> Result<()> {
        let Some(measurements) = &self.measurements else {
            fail!("this simulation measures nothing for a report"; "make it with report=True, or with `Keep::report`")
        };
        report::paths(folder.as_ref()).iter().try_for_each(|path| files::protect_inputs(path, &self.scene.inputs))?;
        let account = self.simulation.summary().account(&self.scene, &self.options);
        report::write(folder.as_ref(), &self.scene, measurements, &account)
    }

    /// How far the walks are from recorded ones, as the JSON of `sidestep compare --json`.
    pub fn score(&self, recording: &Recording) -> Result<String> {
        let mut tracks: BTreeMap<u64, Track> = BTreeMap::new();
        for &Sample { id, frame, position, .. } in self.trajectories()? {
            let new = || Track { id, first_frame: frame.into(), points: Vec::new(), heights: Vec::new() };
            tracks.entry(id).or_insert_with(new).points.push(position);
        }
        serde_json::to_string(&recording.score(&tracks.into_values().collect::<Vec<_>>())?).at("the score")
    }
}
