//! Adam, with moments that can be saved. candle's own optimiser hides them, so it could not resume.

use std::collections::BTreeMap;

use candle_core::{Result, Tensor, Var};

use crate::error::{self, fail};
use crate::policy::{Network, WeightFile};

const MEAN_DECAY: f64 = 0.9;
const SQUARE_DECAY: f64 = 0.995;
const LONGEST_GRADIENT: f64 = 1.0;

pub struct Adam {
    pub network: Network,
    /// Shaped like the network.
    first_moment: Network,
    second_moment: Network,
    steps: i32,
}

impl Adam {
    pub fn new(network: Network) -> Result<Self> {
        let zeros = Network::new(network.parameters().iter().map(Tensor::zeros_like).collect::<Result<_>>()?);
        Ok(Self { network, first_moment: zeros.clone(), second_moment: zeros, steps: 0 })
    }

    /// For a checkpoint in which the network has this name.
    pub fn save_moments(&self, name: &str, networks: &mut BTreeMap<String, Network>) {
        networks.insert(format!("{name}-mean"), self.first_moment.clone());
        networks.insert(format!("{name}-square"), self.second_moment.clone());
    }

    /// Saved moments are past needing correction for their start at zero.
    pub fn resume(&mut self, name: &str, checkpoint: &WeightFile) -> error::Result<()> {
        let saved = |part: &str| match checkpoint.networks.get(&format!("{name}{part}")) {
            Some(network) if network.widths() == self.network.widths() => Ok(network.clone()),
            _ => fail!("the checkpoint has no {name}{part} of the right shape"),
        };
        *self = Self {
            network: saved("")?,
            first_moment: saved("-mean")?,
            second_moment: saved("-square")?,
            steps: 10_000,
        };
        Ok(())
    }

    /// A copy of the network whose parameters candle differentiates.
    pub fn differentiable(&self) -> Result<Network> {
        let variables = self.network.parameters().iter().map(|tensor| Ok(Var::from_tensor(tensor)?.into_inner()));
        Ok(Network::new(variables.collect::<Result<_>>()?))
    }

    pub fn step(&mut self, gradients: &[Tensor], learning_rate: f64) -> Result<()> {
        let squares =
            gradients.iter().map(|gradient| gradient.sqr()?.sum_all()?.to_scalar::<f32>()).sum::<Result<f32>>()?;
        if !squares.is_finite() {
            candle_core::bail!("the gradient is not finite");
        }
        let scale = (LONGEST_GRADIENT / f64::from(squares.sqrt())).min(1.0);
        self.steps = self.steps.saturating_add(1);
        let rate = learning_rate * (1.0 - SQUARE_DECAY.powi(self.steps)).sqrt() / (1.0 - MEAN_DECAY.powi(self.steps));
        let mut values = Vec::new();
        let mut firsts = Vec::new();
        let mut seconds = Vec::new();
        for (index, gradient) in gradients.iter().enumerate() {
            let gradient = (gradient * scale)?;
            let first = ((&self.first_moment.parameters()[index] * MEAN_DECAY)? + (&gradient * (1.0 - MEAN_DECAY))?)?;
            let second = ((&self.second_moment.parameters()[index] * SQUARE_DECAY)?
                + (gradient.sqr()? * (1.0 - SQUARE_DECAY))?)?;
            values.push((&self.network.parameters()[index] - ((&first / (second.sqrt()? + 1e-8)?)? * rate)?)?);
            firsts.push(first);
            seconds.push(second);
        }
        [self.network, self.first_moment, self.second_moment] = [values, firsts, seconds].map(Network::new);
        Ok(())
    }
}
