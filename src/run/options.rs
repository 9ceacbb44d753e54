//! How a scene is to be run.

use std::path::PathBuf;
use std::sync::Arc;

use crate::error::{At, Result, unknown};
use crate::minds::cognitive::inputs::planner::PLANNER;
use crate::minds::thesis::plan::THESIS_PLANNER;
use crate::minds::weights::{self, roles};
use crate::minds::{self, DEFAULT};
use crate::policy::Policies;
use crate::scene::track::Track;
use crate::scene::{Population, Profile, Scene};
use crate::sim::journeys::Populations;
use crate::sim::mind::{CrowdMind, Mind, SharedMind, SimpleMind, StagedMind};

/// Settings for a [`Simulation`](crate::Simulation). The default runs a scene as it is written, with seed 1.
#[derive(Clone)]
#[must_use]
pub struct Options {
    pub(crate) seed: u64,
    /// The user gave the seed, so it overrides that of a take.
    pub(crate) is_seed_chosen: bool,
    pub(crate) mind: Option<String>,
    pub(crate) profile: Option<Profile>,
    /// Set on top of whichever profile each population has.
    pub(crate) coefficients: Vec<(String, f32)>,
    pub(crate) seconds: Option<f32>,
    pub(crate) weights: Vec<PathBuf>,
    /// Used instead of `weights`, when they are already in memory.
    pub(crate) policies: Option<Policies>,
    pub(crate) guard: bool,
    pub(crate) planner: bool,
    /// Played instead of a simulation.
    pub(crate) replay: Option<Arc<[Track]>>,
    /// Recorded people, who walk as they did among the simulated ones.
    pub(crate) among: Option<Arc<[Track]>>,
    own_minds: Vec<(String, Arc<dyn StagedMind>)>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            seed: 1,
            is_seed_chosen: false,
            mind: None,
            profile: None,
            coefficients: Vec::new(),
            seconds: None,
            weights: Vec::new(),
            policies: None,
            guard: true,
            planner: true,
            replay: None,
            among: None,
            own_minds: Vec::new(),
        }
    }
}

impl Options {
    /// The seed decides everything that is random, whatever the number of threads.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Gives everyone the mind of this name: one that `sidestep scenes` lists, or one of your own.
    pub fn mind(self, name: &str) -> Self {
        Self { mind: Some(name.to_owned()), ..self }
    }

    /// Adds a mind of your own, which [`Options::mind`] and a scene's populations can then name.
    pub fn define_mind(mut self, name: &str, mind: impl Mind) -> Self {
        self.own_minds.push((name.to_owned(), Arc::new(SimpleMind(Arc::new(mind)))));
        self
    }

    /// The same for a mind that steers all its walkers in one call.
    pub fn define_crowd_mind(mut self, name: &str, mind: impl CrowdMind) -> Self {
        self.own_minds.push((name.to_owned(), Arc::new(SharedMind(Arc::new(mind)))));
        self
    }

    pub(crate) fn has_own_minds(&self) -> bool {
        !self.own_minds.is_empty()
    }

    /// Gives everyone this profile.
    pub fn profile(self, profile: Profile) -> Self {
        Self { profile: Some(profile), ..self }
    }

    /// The profile with which the chosen mind walks, unless it is given another.
    pub fn usual_profile(&self) -> Profile {
        minds::own_profile(self.mind.as_deref().unwrap_or(DEFAULT))
    }

    /// With the contact guard off, people can pass through each other and through obstacles.
    pub fn guard(self, guard: bool) -> Self {
        Self { guard, ..self }
    }

    /// Ends the run after this many simulated seconds at the latest.
    pub fn seconds(self, seconds: f32) -> Self {
        Self { seconds: Some(seconds), ..self }
    }

    /// Replaces shipped weights by those in a file, or in a folder that `sidestep train` wrote.
    pub fn weights(mut self, path: impl Into<PathBuf>) -> Self {
        self.weights.push(path.into());
        self
    }

    /// The files that the weights may be read from.
    pub(crate) fn weight_files(&self) -> impl Iterator<Item = PathBuf> {
        self.weights.iter().flat_map(|path| roles().map(|role| role.file_in(path)).into_iter().chain([path.clone()]))
    }

    pub(crate) fn load_policies(&self) -> Result<Policies> {
        let mut policies = self.policies.clone().map_or_else(|| weights::load(&self.weights), Ok)?;
        if !self.planner {
            [PLANNER, THESIS_PLANNER].into_iter().for_each(|role| policies.remove(role));
        }
        Ok(policies)
    }

    /// Reads the weights now, and not again for each simulation.
    pub(crate) fn preloaded(mut self) -> Result<Self> {
        self.policies = Some(self.load_policies()?);
        Ok(self)
    }

    fn settle_profile(&self, population: &mut Population, mind: &str) -> Result<()> {
        match self.profile {
            Some(profile) => population.choose_profile(profile),
            None if population.is_profile_chosen => {}
            None => population.profile = minds::own_profile(mind),
        }
        for (name, value) in &self.coefficients {
            population.profile.set(name, *value)?;
            population.is_profile_chosen = true;
        }
        Ok(())
    }

    /// Populations that name the same mind share it.
    pub(super) fn populations(&self, scene: &Scene) -> Result<Populations> {
        let mut populations = Populations { list: Vec::new(), minds: Vec::new() };
        for mut population in scene.populations.iter().cloned() {
            let name = self.mind.clone().or(population.mind.take()).unwrap_or_else(|| DEFAULT.to_owned());
            self.settle_profile(&mut population, &name)?;
            let own = self.own_minds.iter().rfind(|(known, _)| *known == name).map(|(_, mind)| Arc::clone(mind));
            let earlier = populations
                .names()
                .position(|earlier| earlier == name)
                .map(|index| Arc::clone(&populations.minds[index]));
            let mind = earlier.or(own).or_else(|| minds::built_in(&name));
            let known = minds::NAMES.into_iter().chain(self.own_minds.iter().map(|(name, _)| name.as_str()));
            let mind = mind.ok_or_else(|| unknown("mind", &name, known));
            populations.minds.push(if self.mind.is_some() { mind? } else { mind.at(&population.place)? });
            populations.list.push(Population { mind: Some(name), ..population });
        }
        Ok(populations)
    }
}
