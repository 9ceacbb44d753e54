//! One scene, run over seeds and parameter values.

pub mod journal;
mod origin;
pub mod results;
pub mod shards;

use std::sync::Arc;

use super::options::Options;
use super::simulation::Simulation;
use crate::error::{At, Error, Result, fail, index_of, unknown, within};
use crate::measure::measurements::Measurements;
use crate::measure::report::{self, Measure};
use crate::open::resolve;
use crate::scene::coefficients::COEFFICIENTS;
use crate::scene::{Profile, Scene};

const MOST_RUNS: u64 = 1_000_000;

/// A parameter, and the values that it takes.
#[derive(Debug, Clone)]
pub struct Factor {
    pub name: String,
    pub values: Vec<String>,
}

impl Factor {
    /// `NAME=A,B,C`
    pub fn parse(text: &str) -> Result<Self> {
        let (name, values) = text.rsplit_once('=').ok_or_else(|| Error::new("write it like time_gap=0.6,1.0,1.4"))?;
        let values: Vec<String> = values.split(',').map(|value| value.trim().to_owned()).collect();
        if let Some(twice) =
            values.iter().enumerate().find_map(|(index, value)| values[..index].contains(value).then_some(value))
        {
            fail!("`{twice}` is listed twice");
        }
        Ok(Self { name: name.trim().to_owned(), values })
    }
}

pub struct Sweep {
    pub scene: Scene,
    pub options: Options,
    pub factors: Vec<Factor>,
    /// So many, from the seed of the options on.
    pub seeds: u64,
}

impl Sweep {
    /// The number of runs. Every value is tried here, so that a wrong one fails before any run.
    pub fn check(&self) -> Result<u64> {
        for (index, factor) in self.factors.iter().enumerate() {
            if self.factors[..index].iter().any(|earlier| earlier.name == factor.name) {
                fail!("--vary names `{}` twice", factor.name);
            }
            for value in &factor.values {
                let (scene, options) = self.varied(&[(&factor.name, value)])?;
                options.populations(&scene).at(format_args!("--vary {}", factor.name))?;
            }
        }
        let runs = self.factors.iter().fold(self.seeds, |runs, factor| runs.saturating_mul(factor.values.len() as u64));
        within("the number of runs", runs, 1, MOST_RUNS)
    }

    /// The seed changes fastest, and the first factor slowest.
    pub fn condition(&self, run: u64) -> (Vec<(&str, &str)>, u64) {
        let mut rest = run / self.seeds;
        let mut settings = Vec::new();
        for Factor { name, values } in self.factors.iter().rev() {
            settings.insert(0, (name.as_str(), values[rest as usize % values.len()].as_str()));
            rest /= values.len() as u64;
        }
        (settings, self.options.seed.wrapping_add(run % self.seeds))
    }

    /// Gives nothing if `is_cancelled` ended it.
    pub fn measure(
        &self,
        run: u64,
        is_cancelled: impl Fn() -> bool,
        warn: impl Fn(String),
    ) -> Result<Option<Vec<Measure>>> {
        let (settings, seed) = self.condition(run);
        let (scene, options) = self.varied(&settings)?;
        let mut simulation = Simulation::new(&scene, &options.seed(seed))?;
        let mut measurements = Measurements::new(&scene);
        measurements.observe(simulation.readings());
        while !simulation.is_finished() {
            if is_cancelled() {
                return Ok(None);
            }
            simulation.step();
            measurements.observe(simulation.readings());
        }
        let summary = simulation.summary();
        if let Some(first) = summary.oddities.in_words(&summary.warnings, &scene).first() {
            warn(format!("run {run}: {first}"));
        }
        Ok(Some([summary.measures(), report::measures(&measurements)].concat()))
    }

    fn varied(&self, settings: &[(&str, &str)]) -> Result<(Scene, Options)> {
        let mut source = Arc::unwrap_or_clone(self.scene.source.clone());
        let mut options = self.options.clone();

        for &(name, value) in settings {
            let place = format!("--vary {name}");
            let number = || value.parse::<f32>().map_err(|_| Error::new(format!("{place}: `{value}` is not a number")));
            match (name, name.strip_prefix("door.")) {
                ("mind", _) => options = options.mind(value),
                ("profile", _) => options = options.profile(Profile::open(value).at(&place)?),
                ("demand", _) => {
                    let factor = within("demand", number()?, 0.001, 1000.0)?;
                    for flow in &mut source.file.flows {
                        flow.count = flow.count.map(|count| ((count as f32 * factor).round() as usize).max(1));
                        flow.per_second = flow.per_second.map(|rate| rate * factor);
                    }
                }
                (_, Some(door)) => {
                    let doors = &mut source.file.doors;
                    let index = index_of("door", door, doors.iter().map(|door| &door.name)).at(&place)?;
                    index_of("state", value, ["open", "closed"]).at(&place)?;
                    let entry = &mut doors[index];
                    entry.closed = value == "closed";
                    entry.closes = Vec::new();
                    entry.opens = Vec::new();
                }
                _ if COEFFICIENTS.iter().any(|coefficient| coefficient.name == name) => {
                    Profile::default().set(name, number()?).at("--vary")?;
                    options.coefficients.push((name.to_owned(), number()?));
                }
                _ => {
                    let own = ["mind", "profile", "demand", "door.NAME"];
                    let known = COEFFICIENTS.iter();
                    return Err(unknown("parameter", name, own.into_iter().chain(known.map(|known| known.name))));
                }
            }
        }
        Ok((resolve(source)?, options))
    }
}
