//! Proximal policy optimisation, for a Gaussian policy whose noise is annealed rather than learned, or a categorical one.

use candle_core::{D, Device, Result, Tensor};
use candle_nn::ops::log_softmax;
use rand::seq::SliceRandom;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use crate::learn::adam::Adam;
use crate::policy::{BATCH_ROWS, CHOICES, Network};
use crate::random::Stream;

/// Keeps a categorical policy trying other choices.
const ENTROPY_BONUS: f64 = 0.005;

/// Pairs are the values at the start and at the end of training.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Settings {
    pub decisions: u64,
    pub hidden: Vec<usize>,
    pub noise: (f32, f32),
    /// The learning rate is steered so that one update moves the policy about this far.
    pub target_kl: (f32, f32),
    pub critic_learning_rate: (f32, f32),
    pub clip: f32,
    pub epochs: usize,
    pub minibatch: usize,
    pub discount: f32,
    pub gae_lambda: f32,
    /// Of the reward's terms, where they are not inputs of the policy.
    #[serde(default)]
    pub coefficients: Vec<f32>,
}

/// A value on its way from the first of a pair to the second, by equal factors.
pub fn annealed((start, end): (f32, f32), progress: f32) -> f32 {
    start * (end / start).powf(progress)
}

/// Decisions to learn from. Each field is rows laid end to end.
#[derive(Default)]
pub struct Batch {
    pub observations: Vec<f32>,
    pub actions: Vec<f32>,
    /// What the policy meant to do, before noise; or its logits.
    pub means: Vec<f32>,
    pub advantages: Vec<f32>,
    /// Empty for a task of one step, which needs no critic.
    pub returns: Vec<f32>,
}

impl Batch {
    pub fn len(&self) -> usize {
        self.advantages.len()
    }

    /// Its advantage must follow.
    pub fn push(&mut self, observation: &[f32], mean: &[f32], action: &[f32]) {
        self.observations.extend(observation);
        self.means.extend(mean);
        self.actions.extend(action);
    }

    pub fn append(&mut self, other: &Self) {
        self.push(&other.observations, &other.means, &other.actions);
        self.advantages.extend(&other.advantages);
        self.returns.extend(&other.returns);
    }

    fn gather(&self, field: &[f32], rows: &[usize]) -> Result<Tensor> {
        let width = field.len() / self.len();
        let mut values = Vec::with_capacity(rows.len() * width);
        rows.iter().for_each(|row| values.extend_from_slice(&field[row * width..][..width]));
        Tensor::from_vec(values, (rows.len(), width), &Device::Cpu)
    }
}

#[derive(Debug, Clone, Copy, Default)]
pub struct Diagnostics {
    pub kl: f32,
    pub clip_fraction: f32,
    pub explained_variance: f32,
    pub learning_rate: f32,
}

/// How a policy's outputs give the chances of its actions.
#[derive(Clone, Copy)]
enum Head {
    Gaussian { noise: f32 },
    Categorical,
}

impl Head {
    /// For each row, the log of an action's chance by `outputs` over that by `old`; and the entropy of all, if it is learned.
    fn compare(self, outputs: &Tensor, old: &Tensor, actions: &Tensor) -> Result<(Tensor, Option<Tensor>)> {
        if let Self::Gaussian { noise } = self {
            let gain = ((actions - old)?.sqr()? - (actions - outputs)?.sqr()?)?.sum_keepdim(1)?;
            return Ok(((gain / f64::from(2.0 * noise * noise))?, None));
        }
        let log_chances =
            |logits: &Tensor| log_softmax(&logits.reshape(((), CHOICES))?, D::Minus1)?.reshape(logits.shape());
        let new = log_chances(outputs)?;
        let old = log_chances(old)?;
        let entropy = (new.exp()? * &new)?.sum_all()?.neg()?;
        Ok((((new - old)? * actions)?.sum_keepdim(1)?, Some(entropy)))
    }
}

/// The clipped surrogate loss, summed over rows, and each row's probability ratio.
fn policy_loss(actor: &Network, rows: &[Tensor; 4], head: Head, clip: f32) -> Result<(Tensor, Tensor)> {
    let [observations, old_outputs, actions, advantages] = rows;
    let (log_ratios, entropy) = head.compare(&actor.forward(observations)?, old_outputs, actions)?;
    let ratios = log_ratios.minimum(5.0)?.exp()?;
    let clipped = ratios.clamp(1.0 - clip, 1.0 + clip)?;
    let loss = (&ratios * advantages)?.minimum(&(clipped * advantages)?)?.sum_all()?.neg()?;
    Ok((if let Some(entropy) = entropy { (loss - entropy * ENTROPY_BONUS)? } else { loss }, ratios))
}

/// The gradient of a mean loss. Shards of fixed size are summed in order, whatever the thread count.
fn gradient<T: Send>(
    network: &Network,
    rows: &[usize],
    loss: impl Fn(&[usize]) -> Result<(Tensor, T)> + Sync,
) -> Result<(Vec<Tensor>, Vec<T>)> {
    let of_shard = |shard: &[usize]| {
        let (loss, note) = loss(shard)?;
        let mut store = (loss / rows.len() as f64)?.backward()?;
        let of = |parameter| Ok(store.remove(parameter).map_or_else(|| Tensor::zeros_like(parameter), Ok)?.detach());
        Ok((network.parameters().iter().map(of).collect::<Result<Vec<Tensor>>>()?, note))
    };
    let (shards, notes): (Vec<Vec<Tensor>>, Vec<T>) =
        rows.par_chunks(2 * BATCH_ROWS).map(of_shard).collect::<Result<Vec<_>>>()?.into_iter().unzip();
    let total = (0..network.parameters().len())
        .map(|index| shards[1..].iter().try_fold(shards[0][index].clone(), |sum, shard| sum + &shard[index]));
    Ok((total.collect::<Result<_>>()?, notes))
}

fn mean_and_variance(values: &[f32]) -> (f32, f32) {
    let mean = values.iter().sum::<f32>() / values.len() as f32;
    (mean, values.iter().map(|value| (value - mean).powi(2)).sum::<f32>() / values.len() as f32)
}

pub struct Learner {
    pub actor: Adam,
    pub critic: Option<Adam>,
    pub learning_rate: f32,
    pub is_categorical: bool,
}

impl Learner {
    pub fn update(
        &mut self,
        mut batch: Batch,
        settings: &Settings,
        progress: f32,
        stream: &mut Stream,
    ) -> Result<Diagnostics> {
        let noise = annealed(settings.noise, progress);
        let head = if self.is_categorical { Head::Categorical } else { Head::Gaussian { noise } };
        let (mean, variance) = mean_and_variance(&batch.advantages);
        let explained_variance =
            if batch.returns.is_empty() { 0.0 } else { 1.0 - variance / mean_and_variance(&batch.returns).1.max(1e-9) };
        // A rare collision must not drown a whole batch.
        for advantage in &mut batch.advantages {
            *advantage = ((*advantage - mean) / (variance.sqrt() + 1e-8)).clamp(-6.0, 6.0);
        }

        let mut order: Vec<usize> = (0..batch.len()).collect();
        let mut ratios: Vec<f32> = Vec::new();
        for epoch in 0..settings.epochs {
            order.shuffle(stream);
            ratios.clear();
            for rows in order.chunks(batch.len().div_ceil(batch.len().div_ceil(settings.minibatch))) {
                let actor = self.actor.differentiable()?;
                let (gradients, shard_ratios) = gradient(&actor, rows, |rows| {
                    let of = |field| batch.gather(field, rows);
                    let rows =
                        [of(&batch.observations)?, of(&batch.means)?, of(&batch.actions)?, of(&batch.advantages)?];
                    let (loss, ratios) = policy_loss(&actor, &rows, head, settings.clip)?;
                    Ok((loss, ratios.flatten_all()?.to_vec1::<f32>()?))
                })?;
                ratios.extend(shard_ratios.concat());
                self.actor.step(&gradients, self.learning_rate.into())?;

                // The critic's targets do not improve with more passes.
                if let Some(optimiser) = self.critic.as_mut().filter(|_| epoch == 0) {
                    let critic = optimiser.differentiable()?;
                    let (gradients, _) = gradient(&critic, rows, |rows| {
                        let values = critic.forward(&batch.gather(&batch.observations, rows)?)?;
                        let mean_loss = candle_nn::loss::mse(&values, &batch.gather(&batch.returns, rows)?)?;
                        Ok(((mean_loss * rows.len() as f64)?, ()))
                    })?;
                    optimiser.step(&gradients, annealed(settings.critic_learning_rate, progress).into())?;
                }
            }
        }

        let kl = ratios.iter().map(|ratio| ratio - 1.0 - ratio.max(1e-9).ln()).sum::<f32>() / ratios.len() as f32;
        let clip_fraction =
            ratios.iter().filter(|ratio| (*ratio - 1.0).abs() > settings.clip).count() as f32 / ratios.len() as f32;
        let correction = (annealed(settings.target_kl, progress) / kl.max(1e-9)).powf(0.25).clamp(0.7, 1.3);
        self.learning_rate = (self.learning_rate * correction).clamp(1e-6, 2e-3);
        Ok(Diagnostics { kl, clip_fraction, explained_variance, learning_rate: self.learning_rate })
    }
}

#[cfg(test)]
mod tests {
    use candle_core::{DType, Var};

    use super::*;
    use crate::random::{fork, normal};

    #[test]
    fn the_gradient_of_the_loss_matches_finite_differences() -> Result<()> {
        check_gradient(Head::Gaussian { noise: 0.3 }, 2, 0.06)?;
        check_gradient(Head::Categorical, 2 * CHOICES, 0.2)
    }

    #[test]
    fn a_categorical_ratio_is_that_of_the_chances_of_what_was_chosen() -> Result<()> {
        let row = |values: [f32; 10]| Tensor::from_slice(&values, (1, 10), &Device::Cpu);
        let logits = row([4.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 6.0])?.log()?;
        let chosen = row([1.0, 0.0, 0.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0])?;
        let (log_ratio, _) = Head::Categorical.compare(&logits, &row([0.0; 10])?, &chosen)?;
        let ratio = log_ratio.exp()?.sum_all()?.to_scalar::<f32>()?;
        assert!((ratio - 0.5 * 0.1 / (0.2 * 0.2)).abs() < 1e-5, "{ratio}");
        Ok(())
    }

    fn check_gradient(head: Head, outputs: usize, drift: f32) -> Result<()> {
        let mut stream = fork(1, "test", 0);
        let mut random = |rows: usize, columns: usize, scale: f32| {
            let values: Vec<f32> = (0..rows * columns).map(|_| scale * normal(&mut stream)).collect();
            Tensor::from_vec(values, (rows, columns), &Device::Cpu).unwrap().to_dtype(DType::F64).unwrap()
        };
        let parameters = vec![random(3, 4, 0.7), random(1, 4, 0.3), random(4, outputs, 0.5), random(1, outputs, 0.1)];
        let observations = random(40, 3, 1.0);
        let advantages = random(40, 1, 1.0);
        let old_means = (Network::new(parameters.clone()).forward(&observations)? + random(40, outputs, drift))?;
        let actions = match head {
            Head::Gaussian { noise } => (&old_means + random(40, 2, noise))?,
            Head::Categorical => {
                let drawn = random(80, CHOICES, 1.0);
                drawn.broadcast_eq(&drawn.max_keepdim(1)?)?.to_dtype(DType::F64)?.reshape((40, outputs))?
            }
        };
        let rows = [observations, old_means, actions, advantages];
        let loss = |network: &Network| policy_loss(network, &rows, head, 0.2);

        let network =
            Network::new(parameters.iter().map(|tensor| Var::from_tensor(tensor).unwrap().into_inner()).collect());
        let (gradients, ratios) = gradient(&network, &[0], |_| loss(&network))?;
        let clipped =
            ratios[0].flatten_all()?.to_vec1::<f64>()?.iter().filter(|ratio| (*ratio - 1.0).abs() > 0.2).count();
        assert!((5..35).contains(&clipped), "both branches of the loss must be in play");

        for (index, parameter) in parameters.iter().enumerate() {
            for (place, analytic) in gradients[index].flatten_all()?.to_vec1::<f64>()?.into_iter().enumerate() {
                let nudged = |by: f64| {
                    let mut values = parameter.flatten_all()?.to_vec1::<f64>()?;
                    values[place] += by;
                    let mut changed = parameters.clone();
                    changed[index] = Tensor::from_vec(values, parameter.shape(), &Device::Cpu)?;
                    loss(&Network::new(changed))?.0.to_scalar::<f64>()
                };
                let numeric = (nudged(1e-6)? - nudged(-1e-6)?) / 2e-6;
                assert!((numeric - analytic).abs() < 1e-5 * (1.0 + numeric.abs()), "{numeric} against {analytic}");
            }
        }
        Ok(())
    }
}
