//! Robot worlds that are stepped together, on all cores.

use std::path::PathBuf;

use numpy::{PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;
use rayon::prelude::*;
use sidestep::{Drive, Result, Robot, RobotReport, RobotWorld, Vec2};

use crate::errors::{OrRaise, refusal};
use crate::options::Options;
use crate::scene::Scene;
use crate::threads::detached;

const MOST_WORLDS: usize = 4096;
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
    fn robot(self) -> PyResult<Robot> {
        let mut robot = Robot::default();
        robot.drive = match &*self.drive {
            "holonomic" => Drive::Holonomic,
            "differential" => Drive::Differential,
            other => return Err(refusal(format!("unknown drive `{other}`; choose from holonomic, differential"))),
        };
        robot.radius = self.radius;
        robot.top_speed = self.top_speed;
        robot.is_visible = self.visible;
        robot.danger = self.danger;
        robot.people = self.people;
        robot.rays = self.rays;
        robot.range = self.range;
        robot.start = self.start.map(Into::into);
        robot.goal = self.goal.map(Into::into);
        robot.warm_up = self.warm_up;
        robot.seconds = self.seconds;
        robot.measures_delay = self.delay;
        Ok(robot)
    }
}

/// A seed, and the actions since.
type Episode = (u64, Vec<[f32; 2]>);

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
            let RobotReport { reward, success, collision, timeout, seconds, least_distance, intrusions, delay, .. } =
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
        outcome.map(|()| PyArray1::from_vec(python, rows)).or_raise()
    }

    fn world(&self, index: usize) -> PyResult<&RobotWorld> {
        self.worlds.get(index).ok_or_else(|| refusal(format!("there is no world {index}, of {}", self.worlds.len())))
    }
}

#[pymethods]
impl Worlds {
    #[new]
    fn new(python: Python, scene: &Scene, options: Py<Options>, settings: Settings, count: usize) -> PyResult<Self> {
        let robot = settings.robot()?;
        if !(1..=MOST_WORLDS).contains(&count) {
            return Err(refusal(format!("the number of worlds is {count}, but must be from 1 to {MOST_WORLDS}")));
        }
        let new = |_| RobotWorld::new(&scene.0, &options.get().0, robot.clone());
        let worlds = detached(python, false, || (0..count).map(new).collect::<Result<_>>()).or_raise()?;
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
            return Err(refusal(format!(
                "an action is two numbers, and {} were given for {} robot(s)",
                actions.len(),
                self.worlds.len()
            )));
        }
        self.each(python, |index, world| match restarts.iter().find(|(own, _)| *own == index) {
            Some((_, seed)) => world.reset(*seed),
            None => world.step(Vec2::from_slice(&actions[2 * index..])).map(drop),
        })
    }

    fn save(&self, index: usize, path: PathBuf) -> PyResult<()> {
        self.world(index)?.save(path).or_raise()
    }

    /// Its pixels, and their number of rows.
    fn picture<'py>(&self, python: Python<'py>, index: usize) -> PyResult<(Bound<'py, PyArray1<u8>>, usize)> {
        let picture = self.world(index)?.picture();
        Ok((PyArray1::from_vec(python, picture.pixels.into_flattened()), picture.height))
    }

    fn episodes(&self) -> Vec<Episode> {
        let episode = |(seed, actions): (u64, &[Vec2])| (seed, actions.iter().map(Vec2::to_array).collect());
        self.worlds.iter().map(RobotWorld::episode).map(episode).collect()
    }

    /// Brings each world to where its episode had got.
    fn replay(&mut self, python: Python, episodes: Vec<Episode>) -> PyResult<()> {
        let replay = |index: usize, world: &mut RobotWorld| {
            let Some((seed, actions)) = episodes.get(index) else { return Ok(()) };
            world.reset(*seed)?;
            actions.iter().try_for_each(|action| world.step(Vec2::from(*action)).map(drop))
        };
        self.each(python, replay).map(drop)
    }
}
