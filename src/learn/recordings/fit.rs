//! Fits numbers to recordings by Gauss-Newton steps, on slopes that are regressed from random trials.
//! A trial tells how far off each recording is in each respect, and which way, so few trials are needed.

use nalgebra::{DMatrix, DVector};
use rayon::prelude::*;

use crate::error::Result;
use crate::random::{Stream, normal};

/// Of one generation. The first two are of the centre.
pub const TRIALS: usize = 12;
/// The share of what was learned about the slopes that a generation passes on.
const MEMORY: f64 = 0.85;
/// In trial sizes: how far one step moves any number, and how far the first trials are trusted.
const LONGEST_STEP: f64 = 1.5;
const DOUBT: f64 = 4.0;
/// In points of error. Below the first, a misfit is mostly chance; a step of one trial size must gain the second.
const CHANCE: f64 = 0.004;
const INERTIA: f64 = 0.02;

pub struct Fit {
    pub centre: DVector<f64>,
    start: DVector<f64>,
    bounds: (f64, f64),
    /// Of a trial, in each number.
    trial_size: f64,
    /// The cost of a number that is 1 from its start: what the data say nothing about stays where it was.
    strain: f64,
    /// Sums of the products of the trials' moves with themselves, and with the misfits.
    moves: DMatrix<f64>,
    effects: Option<DMatrix<f64>>,
}

impl Fit {
    pub fn new(start: Vec<f64>, bounds: (f64, f64), trial_size: f64, strain: f64) -> Self {
        let moves = DMatrix::zeros(start.len(), start.len());
        let start = DVector::from_vec(start);
        Self { centre: start.clone(), start, bounds, trial_size, strain, moves, effects: None }
    }

    /// `misfits` gives signed errors, whose sizes sum to the cost, for some numbers and a seed. Returns that cost at
    /// the centre, before the step. As `progress` goes from 0 to 1, the steps shrink.
    pub fn generation(
        &mut self,
        progress: f64,
        stream: &mut Stream,
        misfits: impl Fn(&[f64], u64) -> Result<Vec<f64>> + Sync,
    ) -> Result<f64> {
        let (low, high) = self.bounds;
        let trials: Vec<(DVector<f64>, u64)> = (0..TRIALS)
            .map(|trial| {
                let size = if trial < 2 { 0.0 } else { self.trial_size * (1.0 - 0.4 * progress) };
                let numbers = self.centre.map(|number| (number + size * f64::from(normal(stream))).clamp(low, high));
                (numbers, rand::RngExt::random(stream))
            })
            .collect();
        let results =
            trials.par_iter().map(|(numbers, seed)| misfits(numbers.as_slice(), *seed).map(DVector::from_vec));
        let results: Vec<DVector<f64>> = results.collect::<Result<_>>()?;
        let at_centre = (&results[0] + &results[1]) / 2.0;

        let moves: Vec<DVector<f64>> = trials.iter().map(|(numbers, _)| numbers / self.trial_size).collect();
        let [moves, effects] = [moves, results].map(|columns| {
            let mut matrix = DMatrix::from_columns(&columns);
            let mean = matrix.column_mean();
            matrix.column_iter_mut().for_each(|mut column| column -= &mean);
            matrix
        });
        let products = &moves * effects.transpose();
        self.effects = Some(self.effects.take().map_or(products.clone(), |earlier| earlier * MEMORY + &products));
        self.moves = &self.moves * MEMORY + &moves * moves.transpose();

        if let Some(step) = self.step(&at_centre) {
            let size = self.trial_size * (1.0 - 0.7 * progress);
            self.centre += step * size;
            self.centre.apply(|number| *number = number.clamp(low, high));
        }
        Ok(at_centre.abs().sum())
    }

    /// In trial sizes. The least sum of sizes is found by reweighted least squares.
    fn step(&self, misfits: &DVector<f64>) -> Option<DVector<f64>> {
        let count = self.centre.len();
        let ones = DMatrix::<f64>::identity(count, count);
        let slopes = (&self.moves + &ones * DOUBT).cholesky()?.solve(self.effects.as_ref()?);
        let strain = 2.0 * self.strain * self.trial_size * self.trial_size;
        let pull = (&self.centre - &self.start) * (strain / self.trial_size);
        let mut step = DVector::zeros(count);
        for _ in 0..12 {
            let mut weighted = slopes.clone();
            for (mut column, left) in weighted.column_iter_mut().zip(&(misfits + slopes.tr_mul(&step))) {
                column /= left.hypot(CHANCE);
            }
            let curvature = &weighted * slopes.transpose() + &ones * (strain + 2.0 * INERTIA);
            step = -curvature.cholesky()?.solve(&(weighted * misfits + &pull));
        }
        Some(&step / (step.amax() / LONGEST_STEP).max(1.0))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::fork;

    #[test]
    fn noisy_misfits_lead_to_the_truth_and_a_number_without_effect_stays() {
        let mut fit = Fit::new(vec![0.5; 3], (0.0, 1.0), 0.08, 0.5);
        let stream = &mut fork(1, "test", 0);
        let misfits = |x: &[f64], seed: u64| {
            let noise = 0.01 * f64::from(normal(&mut fork(seed, "noise", 0)));
            Ok(vec![4.0 * (x[0] * x[0] - 0.64) + noise, 3.0 * (x[0] + x[1] - 1.0) - noise])
        };
        for generation in 0..15 {
            fit.generation(f64::from(generation) / 15.0, stream, misfits).unwrap();
        }
        for (found, truth) in fit.centre.iter().zip([0.8, 0.2, 0.5]) {
            assert!((found - truth).abs() < 0.02, "{}", fit.centre);
        }
    }
}
