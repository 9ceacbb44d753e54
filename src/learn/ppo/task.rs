//! What PPO asks of a task: experience to learn from, and an exam.

use super::algorithm::{Batch, Settings};
use crate::error::Result;
use crate::policy::Network;

pub trait Task: Send {
    fn collect(&mut self, round: &Round) -> Result<Vec<Experience>>;
    /// The mean reward on fixed episodes, without noise.
    fn examine(&self, actor: &Network) -> Result<f32>;
    /// Its place in a curriculum, if a checkpoint must keep one.
    fn stage(&mut self) -> Option<&mut usize> {
        None
    }
}

pub struct Round<'a> {
    pub actor: &'a Network,
    pub critic: Option<&'a Network>,
    pub settings: &'a Settings,
    pub noise: f32,
    pub decisions: u64,
    /// Different in every round.
    pub seed: u64,
}

pub struct Experience {
    pub batch: Batch,
    pub term_sums: Vec<f32>,
}

impl Experience {
    pub fn mean_reward(&self) -> f32 {
        self.term_sums.iter().sum::<f32>() / self.batch.len().max(1) as f32
    }
}

/// Adds reward terms to their sums, and returns the reward.
pub fn add_terms(sums: &mut [f32], terms: &[f32]) -> f32 {
    sums.iter_mut().zip(terms).for_each(|(sum, term)| *sum += term);
    terms.iter().sum()
}
