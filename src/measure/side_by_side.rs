//! The figure that sets a run beside a recording.

use std::collections::BTreeMap;
use std::f64::consts::PI;
use std::path::Path;

use super::case::Case;
use super::plot::{self, Series};
use super::score::Walks;
use super::statistics::mean;
use super::walks::{self, FAR, NEIGHBOURHOOD, STRIDE};
use crate::error::Result;

const BINS: usize = 30;
const FASTEST_SHOWN: f64 = 2.4;
/// A density that was met less often than this has no mean speed worth drawing.
const FEWEST_SAMPLES: usize = 30;

pub fn draw(path: &Path, case: &Case, real: &Walks, simulated: &Walks) -> Result<()> {
    let sides = [("recorded", real), ("simulated", simulated)];
    let both =
        |line: &dyn Fn(&Walks) -> Vec<(f64, f64)>| -> [Series; 2] { sides.map(|(name, walks)| (name, line(walks))) };
    plot::save(path, (1440, 1000), |page| {
        let (top, bottom) = page.split_vertically(620);
        for (panel, (name, walks)) in top.split_evenly((1, 2)).iter().zip(sides) {
            plot::paths(panel, &format!("{}, {name}", case.name()), &case.scene.plan, &walks.tracks)?;
        }
        let panels = bottom.split_evenly((1, 3));
        plot::lines(&panels[0], "Speed against density", ["people/m², within 1 m", "m/s"], &both(&speed_by_density))?;
        let speeds = both(&|walks| shares(&walks.speeds(&|_| true), FASTEST_SHOWN));
        plot::lines(&panels[1], "Speed", ["m/s", "% of positions"], &speeds)?;
        let spacings = both(&|walks| shares(&walks.spacings(&|_| true), FAR));
        plot::lines(&panels[2], "Distance to the nearest person", ["m", "% of positions"], &spacings)
    })
}

fn shares(sorted: &[f64], end: f64) -> Vec<(f64, f64)> {
    let edge = |bin: usize| end * bin as f64 / BINS as f64;
    let below =
        |bin: usize| 100.0 * sorted.partition_point(|value| *value < edge(bin)) as f64 / sorted.len().max(1) as f64;
    (0..BINS).map(|bin| (edge(bin).midpoint(edge(bin + 1)), below(bin + 1) - below(bin))).collect()
}

fn speed_by_density(of: &Walks) -> Vec<(f64, f64)> {
    let mut by_count: BTreeMap<u32, Vec<f64>> = BTreeMap::new();
    for (track, crowding) in of.tracks.iter().zip(&of.crowding) {
        for (speed, at) in walks::speeds(&track.points).zip(crowding.iter().skip(STRIDE / 2)) {
            by_count.entry(at.neighbours + 1).or_default().push(speed);
        }
    }
    let common = by_count.into_iter().filter(|(_, speeds)| speeds.len() >= FEWEST_SAMPLES);
    common.map(|(count, speeds)| (f64::from(count) / (PI * NEIGHBOURHOOD.powi(2)), mean(speeds))).collect()
}
