//! A whole run of a small scene, kept for measuring and drawing.

use std::collections::BTreeMap;

use bevy::math::DVec2;

use crate::error::Result;
use crate::minds::cognitive::stages::predict::Forecast;
use crate::minds::readings::{Thoughts, mode_shares};
use crate::run::{Options, Simulation, Summary, WalkerState};
use crate::scene::Scene;

pub struct Walks {
    pub frames: Vec<Vec<WalkerState>>,
    pub summary: Summary,
    /// Of the decisions, in the order of the modes.
    pub mode_shares: [f64; 3],
    /// What the first walker has expected of those whom it saw.
    pub forecasts: Vec<Forecast>,
}

impl Walks {
    pub fn of(scene: &Scene, options: &Options) -> Result<Self> {
        let mut simulation = Simulation::new(scene, options)?;
        let mut frames = vec![simulation.walkers()];
        let mut forecasts = Vec::new();
        while !simulation.is_finished() {
            simulation.step();
            frames.push(simulation.walkers());
            if let Some(thoughts) = simulation.readings().walker(1).as_ref().and_then(Thoughts::of) {
                forecasts.extend(thoughts.perceived().filter_map(|(.., forecast)| forecast.copied()));
            }
        }
        let mode_shares = mode_shares(simulation.readings()).unwrap_or_default();
        Ok(Self { frames, summary: simulation.summary(), mode_shares, forecasts })
    }

    pub fn states(&self) -> impl Iterator<Item = &WalkerState> {
        self.frames.iter().flatten()
    }

    /// By walker.
    pub fn paths(&self) -> Vec<Vec<DVec2>> {
        let mut paths = BTreeMap::<u64, Vec<DVec2>>::new();
        self.states().for_each(|state| paths.entry(state.id).or_default().push(state.position));
        paths.into_values().collect()
    }

    /// Between the two walkers of a scene, while both are there.
    pub fn gaps(&self) -> impl Iterator<Item = f64> {
        self.frames
            .iter()
            .filter_map(|frame| frame.first_chunk().map(|[one, other]| one.position.distance(other.position)))
    }

    /// Every state that has company, with its nearest neighbour.
    pub fn with_nearest(&self) -> impl Iterator<Item = (&WalkerState, &WalkerState)> {
        self.frames.iter().flat_map(|frame| {
            frame.iter().filter_map(|own| {
                let distance = |other: &WalkerState| other.position.distance_squared(own.position);
                let others = frame.iter().filter(|other| other.id != own.id);
                Some((own, others.min_by(|a, b| distance(a).total_cmp(&distance(b)))?))
            })
        })
    }
}
