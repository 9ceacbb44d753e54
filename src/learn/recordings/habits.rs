//! Learns habits from recordings: the whole crowd of each is walked again, and made to resemble the real one.

use candle_core::{Device, Tensor};

use super::fit::{Fit, TRIALS};
use super::subset::{self, Subset};
use crate::error::Result;

use crate::minds::cognitive::habits::HABITS;
use crate::minds::cognitive::inputs::interaction::INTERACTION;
use crate::policy::Network;
use crate::random::Stream;
use crate::run::Options;

pub const TERMS: [&str; 1] = ["likeness"];
/// A unit of the fit, in log-odds of each slider's place. Those that a crowd hardly feels are tried more boldly.
const UNITS: [f64; HABITS.outputs] = [1.0, 1.0, 5.0, 3.5, 1.5, 1.2, 2.0];
const TRIAL_SIZE: f64 = 0.12;
const LARGEST_WEIGHT: f64 = 2.5;
/// For a weight of 1, in points of error.
const FOR_A_HABIT: f64 = 0.1;

pub struct HabitFit {
    pub recordings: Vec<Subset>,
    door_flow: Option<f64>,
    /// With the other policies, and the profile.
    options: Options,
    fit: Fit,
}

/// It has no bias, so that someone alone has no habits.
fn network(weights: &[f64]) -> Result<Network> {
    let weights = weights.iter().zip(UNITS.iter().cycle()).map(|(weight, unit)| (weight * unit) as f32).collect();
    let weights = Tensor::from_vec(weights, (HABITS.inputs, HABITS.outputs), &Device::Cpu)?;
    Ok(Network::new(vec![weights, Tensor::from_vec(vec![0.0_f32; HABITS.outputs], (1, HABITS.outputs), &Device::Cpu)?]))
}

/// Those of the network's effect on one input at a time.
fn weights(network: &Network) -> Vec<f64> {
    let each_input = (0..HABITS.inputs * HABITS.inputs).map(|index| f32::from(index % (HABITS.inputs + 1) == 0));
    let shifts = network.evaluate(each_input.collect());
    shifts.iter().zip(UNITS.iter().cycle()).map(|(shift, unit)| f64::from(*shift) / unit).collect()
}

/// Each trial walks every recording once.
pub fn decisions_per_round(recordings: &[Subset]) -> u64 {
    subset::decisions(recordings) * TRIALS as u64
}

impl HabitFit {
    pub fn new(recordings: Vec<Subset>, door_flow: Option<f64>, options: Options, start: Option<&Network>) -> Self {
        let start = start.map_or(vec![0.0; HABITS.inputs * HABITS.outputs], weights);
        Self {
            recordings,
            door_flow,
            options,
            fit: Fit::new(start, (-LARGEST_WEIGHT, LARGEST_WEIGHT), TRIAL_SIZE, FOR_A_HABIT),
        }
    }

    pub fn resume(&mut self, network: &Network) {
        self.fit.centre = weights(network).into();
    }

    pub fn network(&self) -> Result<Network> {
        network(self.fit.centre.as_slice())
    }

    /// Returns the likeness before it, which is the cost with its sign changed.
    pub fn round(&mut self, progress: f32, stream: &mut Stream) -> Result<f32> {
        let Self { recordings, door_flow, options, fit } = self;
        let cost = fit.generation(progress.into(), stream, |weights, seed| {
            misfits(recordings, *door_flow, options, weights, seed)
        })?;
        Ok(-cost as f32)
    }

    pub fn examine(&self) -> Result<f32> {
        let misfits = misfits(&self.recordings, self.door_flow, &self.options, self.fit.centre.as_slice(), 1)?;
        Ok(-misfits.iter().map(|misfit| misfit.abs()).sum::<f64>() as f32)
    }
}

fn misfits(
    recordings: &[Subset],
    door_flow: Option<f64>,
    options: &Options,
    weights: &[f64],
    seed: u64,
) -> Result<Vec<f64>> {
    let mut options = options.clone().seed(seed);
    options.policies = Some(options.load_policies()?.with(HABITS, network(weights)?).with_imitation(INTERACTION, None));
    subset::misfits(&recordings.iter().collect::<Vec<_>>(), door_flow, &options)
}
