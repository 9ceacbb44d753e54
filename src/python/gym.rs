//! Robot worlds that are stepped together, on all cores.

use std::path::PathBuf;

use numpy::{PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;
use rayon::prelude::*;

use super::scene::Scene;
use super::simulation::Options;
use super::threads::detached;
use crate::error::{Error, Result, unknown};
use crate::{Drive, Robot, RobotReport, RobotWorld, Vec2};

/// The numbers of a report, which come before the observation in a row.
const REPORT: usize = 8;

#[derive(FromPyObject)]
pub struct Settings {
    drive: String,
    radius: f32,
    top_speed: f32,
    visible: bool,
    danger: f32,
    people: usize,
    rays: usize,
    range: f32,
    start: Option<[f64; 2]>,
    goal: Option<[f64; 2]>,
    warm_up: f32,
    seconds: f32,
    delay: bool,
}

impl Settings {
    fn robot(self) -> Result<Robot> {
        let Self { radius, top_speed, danger, people, rays, range, warm_up, seconds, .. } = self;
        let drive = match &*self.drive {
            "holonomic" => Drive::Holonomic,
            "differential" => Drive::Differential,
            other => return Err(unknown("drive", other, ["holonomic", "differential"])),
        };
        let start = self.start.map(Into::into);
        let goal = self.goal.map(Into::into);
        let is_visible = self.visible;
        let measures_delay = self.delay;
        Ok(Robot {
            drive,
            radius,
            top_speed,
            is_visible,
            danger,
            people,
            rays,
            range,
            start,
            goal,
            warm_up,
            seconds,
            measures_delay,
        })
    }
}

#[pyclass]
pub struct Worlds {
    worlds: Vec<RobotWorld>,
    options: Py<Options>,
    width: usize,
}

type Rows<'py> = Bound<'py, PyArray1<f32>>;

impl Worlds {
    /// Gives a row for each world, after `change` has had its turn with it.
    fn each<'py>(
        &mut self,
        python: Python<'py>,
        change: impl Fn(usize, &mut RobotWorld) -> Result<()> + Sync,
    ) -> PyResult<Rows<'py>> {
        let mut rows = vec![0.0; self.worlds.len() * self.width];
        let fill = |(index, (world, row)): (usize, (&mut RobotWorld, &mut [f32]))| {
            change(index, world)?;
            let RobotReport { reward, success, collision, timeout, seconds, least_distance, intrusions, delay } =
                world.report();
            let [success, collision, timeout] = [success, collision, timeout].map(f32::from);
            row[..REPORT].copy_from_slice(&[
                reward,
                success,
                collision,
                timeout,
                seconds,
                least_distance,
                intrusions as f32,
                delay.unwrap_or(f32::NAN),
            ]);
            world.observe(&mut row[REPORT..]);
            Result::<()>::Ok(())
        };
        let worlds = &mut self.worlds;
        let width = self.width;
        let outcome = detached(python, false, || match &mut worlds[..] {
            [only] => fill((0, (only, &mut rows))),
            _ => worlds.par_iter_mut().zip(rows.par_chunks_mut(width)).enumerate().with_max_len(1).try_for_each(fill),
        });
        self.options.get().1.check()?;
        Ok(outcome.map(|()| PyArray1::from_vec(python, rows))?)
    }

    fn world(&self, index: usize) -> Result<&RobotWorld> {
        self.worlds.get(index).ok_or_else(|| Error::new(format!("there is no world {index}, of {}", self.worlds.len())))
    }
}

#[pymethods]
impl Worlds {
    #[new]
    fn new(python: Python, scene: &Scene, options: Py<Options>, settings: Settings, count: usize) -> PyResult<Self> {
        let robot = settings.robot()?;
        let count = crate::error::within("the number of worlds", count, 1, 4096)?;
        let new = |_| RobotWorld::new(&scene.0, &options.get().0, robot.clone());
        let worlds = detached(python, false, || (0..count).map(new).collect::<Result<_>>())?;
        options.get().1.check()?;
        Ok(Self { worlds, options, width: REPORT + robot.observation_size() })
    }

    /// A world with no seed is left as it is.
    fn reset<'py>(&mut self, python: Python<'py>, seeds: Vec<Option<u64>>) -> PyResult<Rows<'py>> {
        self.each(python, |index, world| seeds.get(index).copied().flatten().map_or(Ok(()), |seed| world.reset(seed)))
    }

    /// Each of `restarts` names a world that is reset instead, and gives its seed.
    fn step<'py>(
        &mut self,
        python: Python<'py>,
        actions: PyReadonlyArray1<f32>,
        restarts: Vec<(usize, u64)>,
    ) -> PyResult<Rows<'py>> {
        let actions = actions.as_array().to_vec();
        if actions.len() != 2 * self.worlds.len() {
            Err(Error::new(format!(
                "an action is two numbers, and {} were given for {} robot(s)",
                actions.len(),
                self.worlds.len()
            )))?;
        }
        self.each(python, |index, world| match restarts.iter().find(|(own, _)| *own == index) {
            Some((_, seed)) => world.reset(*seed),
            None => world.step(Vec2::from_slice(&actions[2 * index..])).map(drop),
        })
    }

    fn save(&self, index: usize, path: PathBuf) -> PyResult<()> {
        Ok(self.world(index)?.save(path)?)
    }
}
