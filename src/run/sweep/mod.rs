//! One scene, run over seeds and parameter values.

mod estimates;
pub mod journal;
mod library;
mod origin;
pub mod outcome;
mod page;
pub mod results;
pub mod shards;

use std::path::PathBuf;
use std::sync::Arc;

use self::results::Identity;
use super::account;
use super::options::Options;
use super::simulation::Simulation;
use crate::error::{At, Error, Result, fail, index_of, unknown, within};
use crate::files;
use crate::measure::measurements::{Measure, Measurements};
use crate::measure::table;
use crate::open::resolve;
use crate::random::hash;
use crate::scene::coefficients::COEFFICIENTS;
use crate::scene::file::format::FlowCode;
use crate::scene::limits::MAX_WALKERS;
use crate::scene::{Profile, Scene};

pub const SCENE: &str = "scene";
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
        let factor = Self { name: name.trim().to_owned(), values };
        factor.check().map(|()| factor)
    }

    fn check(&self) -> Result<()> {
        let values = &self.values;
        if values.is_empty() {
            fail!("there are no values");
        }
        if let Some(twice) =
            values.iter().enumerate().find_map(|(index, value)| values[..index].contains(value).then_some(value))
        {
            fail!("`{twice}` is listed twice");
        }
        Ok(())
    }
}

/// One scene, or several layouts, run over seeds and the values of parameters.
pub struct Sweep {
    /// Each with its value of the factor `scene`. Without that factor there is one.
    pub(crate) scenes: Vec<(String, Scene)>,
    pub(crate) options: Options,
    pub(crate) factors: Vec<Factor>,
    /// So many, from the seed of the options on.
    pub(crate) seeds: u64,
}

impl Sweep {
    /// The number of runs. Every value is tried here, so that a wrong one fails before any run.
    fn check(&self) -> Result<u64> {
        for (index, factor) in self.factors.iter().enumerate() {
            if self.factors[..index].iter().any(|earlier| earlier.name == factor.name) {
                fail!("--vary names `{}` twice", factor.name);
            }
            let layouts = if factor.name == SCENE { &self.scenes[..1] } else { &self.scenes };
            for (value, (layout, _)) in
                factor.values.iter().flat_map(|value| layouts.iter().map(move |layout| (value, layout)))
            {
                let layout = if factor.name == SCENE { value } else { layout };
                let (scene, options) = self.varied(&[(SCENE, layout), (&factor.name, value)])?;
                options.populations(&scene).at(format_args!("--vary {}", factor.name))?;
            }
        }
        let runs = self.factors.iter().fold(self.seeds, |runs, factor| runs.saturating_mul(factor.values.len() as u64));
        within("the number of runs", runs, 1, MOST_RUNS)
    }

    /// From all that decides the results, so that the work of different sweeps is never mixed.
    pub(crate) fn identity(&self) -> Result<Identity> {
        let runs = self.check()?;
        let Self { scenes, options, factors, seeds } = self;
        let settings = (options.seed, &options.mind, options.profile, options.seconds, options.guard, options.planner);
        let version = env!("CARGO_PKG_VERSION");
        let files: Vec<_> = scenes.iter().map(|(_, scene)| &scene.source.file).collect();
        let mut content = format!("{version} {files:?} {settings:?} {factors:?} {seeds}").into_bytes();
        let profiles = factors.iter().filter(|factor| factor.name == "profile").flat_map(|factor| &factor.values);
        for input in scenes
            .iter()
            .flat_map(|(_, scene)| scene.inputs.clone())
            .chain(profiles.map(PathBuf::from))
            .filter(|path| path.is_file())
        {
            content.extend(files::read_bytes(&input)?);
        }
        // The letter keeps a spreadsheet from taking it for a number.
        let fingerprint = format!("s{:016x}", hash(content));
        Ok(Identity { fingerprint, factors: factors.iter().map(|factor| table::text(&factor.name)).collect(), runs })
    }

    pub(crate) fn title(&self) -> &str {
        if let [(_, scene)] = &self.scenes[..] { &scene.title } else { "Layouts compared" }
    }

    /// For its page: all that decides it as names and values, and each scene with its text.
    pub(crate) fn inputs(&self) -> [Vec<(String, String)>; 2] {
        let varied = self.factors.iter().map(|factor| (format!("Varied: {}", factor.name), factor.values.join(", ")));
        let facts = self.scenes.iter().flat_map(|(_, scene)| account::facts(scene, &self.options));
        let mut all: Vec<(String, String)> = Vec::new();
        for fact in varied.chain(facts) {
            all.extend((!all.contains(&fact)).then_some(fact));
        }
        [all, self.scenes.iter().map(|(_, scene)| account::as_text(scene)).collect()]
    }

    /// The seed changes fastest, and the first factor slowest.
    pub(crate) fn condition(&self, run: u64) -> (Vec<(&str, &str)>, u64) {
        let mut rest = run / self.seeds;
        let mut settings = Vec::new();
        for Factor { name, values } in self.factors.iter().rev() {
            settings.insert(0, (name.as_str(), values[rest as usize % values.len()].as_str()));
            rest /= values.len() as u64;
        }
        (settings, self.options.seed.wrapping_add(run % self.seeds))
    }

    /// Gives nothing if `is_cancelled` ended it.
    pub(crate) fn measure(
        &self,
        run: u64,
        is_cancelled: impl Fn() -> bool,
        warn: impl Fn(String),
    ) -> Result<Option<Vec<Measure>>> {
        let (settings, seed) = self.condition(run);
        let (scene, options) = self.varied(&settings)?;
        let mut simulation = Simulation::new(&scene, &options.seed(seed))?;
        let mut measurements = Measurements::brief(&scene);
        measurements.observe(simulation.readings());
        while !simulation.is_finished() {
            if is_cancelled() {
                return Ok(None);
            }
            simulation.step();
            measurements.observe(simulation.readings());
        }
        let summary = simulation.summary();
        if summary.left_behind > 0 {
            warn(format!("run {run} (seed {seed}) left {} of {} behind.", summary.left_behind, summary.walkers));
        }
        if let Some(first) = summary.oddities.in_words(&summary.warnings, &scene).first() {
            warn(format!("run {run}: {first}"));
        }
        Ok(Some([summary.measures(), measurements.measures()].concat()))
    }

    fn varied(&self, settings: &[(&str, &str)]) -> Result<(Scene, Options)> {
        let chosen = self.scenes.iter().find(|(name, _)| settings.contains(&(SCENE, name.as_str())));
        let mut source = Arc::unwrap_or_clone(chosen.unwrap_or(&self.scenes[0]).1.source.clone());
        let mut demand = 1.0;
        let mut options = self.options.clone();

        for &(name, value) in settings {
            let place = format!("--vary {name}");
            let number = || value.parse::<f32>().map_err(|_| Error::new(format!("{place}: `{value}` is not a number")));
            match (name, name.strip_prefix("door.")) {
                (SCENE, _) => {}
                ("flows", _) => source.file.flow_code = FlowCode::named(value).at(&place)?,
                ("mind", _) => options = options.mind(value),
                ("profile", _) => options = options.profile(Profile::open(value).at(&place)?),
                ("demand", _) => demand = within("demand", number()?, 0.001, 1000.0)?,
                (_, Some(door)) => {
                    let doors = &mut source.file.doors;
                    let index =
                        index_of("door", door, doors.iter().map(|door| &door.name)).at(&source.name).at(&place)?;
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
                    let own = [SCENE, "mind", "profile", "demand", "flows", "door.NAME"];
                    let known = COEFFICIENTS.iter();
                    return Err(unknown("parameter", name, own.into_iter().chain(known.map(|known| known.name))));
                }
            }
        }
        let mut scene = resolve(source)?;
        if demand != 1.0 && scene.flows.is_empty() {
            fail!("--vary demand: {} has no flow to scale", scene.source.name; "listed people are not multiplied");
        }
        scene.flows.iter_mut().for_each(|flow| flow.scale(demand));
        within("the number of people", scene.headcount(), 0, MAX_WALKERS).at("--vary demand")?;
        Ok((scene, options))
    }
}
