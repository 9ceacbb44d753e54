//! Sweeps, which Ctrl-C stops.

use std::path::PathBuf;

use pyo3::prelude::*;
use sidestep::Sweep;

use crate::errors::OrRaise;
use crate::options::Options;
use crate::scene::Scene;
use crate::threads::cancellable;

/// One scene has no name, and layouts each have one. Returns the warnings.
#[pyfunction]
pub fn sweep(
    python: Python,
    scenes: Vec<(Option<String>, Py<Scene>)>,
    options: &Options,
    seeds: u64,
    factors: Vec<(String, Vec<String>)>,
    table: PathBuf,
    report: Option<PathBuf>,
) -> PyResult<Vec<String>> {
    let layout =
        |(name, scene): &(Option<String>, Py<Scene>)| (name.clone().unwrap_or_default(), scene.get().0.clone());
    let sweep = match &scenes[..] {
        [(None, only)] => Sweep::new(&only.get().0, &options.0, seeds),
        layouts => Sweep::of_layouts(layouts.iter().map(layout).collect(), &options.0, seeds),
    };
    let sweep = factors.into_iter().fold(sweep, |sweep, (name, values)| sweep.vary(&name, values));
    cancellable(python, |is_cancelled| sweep.run(&table, report.as_deref(), is_cancelled))?.or_raise()
}
