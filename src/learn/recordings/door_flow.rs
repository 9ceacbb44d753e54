//! A flow that a fit must keep besides its recordings: that through the 1 m of the `door` scene.

use crate::error::{Error, Result, within};
use crate::measure::recording::FPS;
use crate::run::{Options, Simulation};
use crate::scene::Scene;

/// In points of error, for each person a second.
const WEIGHT: f64 = 2.0;
const RUNS: u64 = 3;

pub fn parse(text: &str) -> Result<f64> {
    within("the flow", text.parse().map_err(|_| Error::new("write it like 2.1"))?, 0.3, 4.0)
}

/// Signed. The first and the last eighth of the crowd do not count, as they meet no queue.
pub fn misfit(wanted: f64, options: &Options) -> Result<f64> {
    let scene = Scene::open("door")?;
    let mut flow = 0.0;
    for run in 0..RUNS {
        let options = options.clone().seed(options.seed.wrapping_add(run)).seconds(300.0);
        let tracks = Simulation::new(&scene, &options)?.run_tracked();
        let passings = tracks.iter().map(|track| track.points.iter().take_while(|point| point.x < 0.1).count());
        let mut frames: Vec<usize> = passings.collect();
        frames.sort_unstable();
        let first = frames.len() / 8;
        let last = frames.len() * 7 / 8;
        flow += (last - first) as f64 * FPS / (frames[last] - frames[first]).max(1) as f64 / RUNS as f64;
    }
    Ok(WEIGHT * (flow - wanted))
}
