//! A network for a set of any size, such as the people whom a walker sees.

use bevy::math::Vec4;

use super::network::Network;

/// What the first network finds in one member of a set.
pub const FINDINGS: usize = 24;
/// The sum of the findings is scaled by this, so that a full set gives about as much as their maximum.
pub const SUM_SCALE: f32 = 0.25;

/// `member` looks at one member at a time. `whole` gets the sum and the maximum of what it found, and inputs of its own.
#[derive(Debug, Clone, PartialEq)]
pub struct PooledNetwork {
    pub member: Network,
    pub whole: Network,
}

/// The inputs of a batch of sets, with their rows laid end to end.
#[derive(Debug, Default)]
pub struct Sets {
    pub member_rows: Vec<f32>,
    /// From 0 to 1: how much each member counts.
    pub weights: Vec<f32>,
    /// How many members each set has.
    pub sizes: Vec<usize>,
    pub own_rows: Vec<f32>,
}

impl Sets {
    /// The rows of `whole`, from what `member` found. Findings below zero count as none.
    pub fn pool(&self, findings: &[f32]) -> Vec<f32> {
        let own_width = self.own_rows.len() / self.sizes.len().max(1);
        let mut rows = Vec::with_capacity(self.own_rows.len() + 2 * FINDINGS * self.sizes.len());
        let mut members = findings.as_chunks::<FINDINGS>().0.iter().zip(&self.weights);
        for (size, own) in self.sizes.iter().zip(self.own_rows.chunks(own_width.max(1))) {
            let mut sums = [Vec4::ZERO; FINDINGS / 4];
            let mut largest = [Vec4::ZERO; FINDINGS / 4];
            for (found, weight) in members.by_ref().take(*size) {
                for index in 0..FINDINGS / 4 {
                    let value = Vec4::from_slice(&found[4 * index..]).max(Vec4::ZERO) * *weight;
                    sums[index] += value;
                    largest[index] = largest[index].max(value);
                }
            }
            for sum in sums {
                rows.extend_from_slice((SUM_SCALE * sum).as_ref());
            }
            for most in largest {
                rows.extend_from_slice(most.as_ref());
            }
            rows.extend_from_slice(own);
        }
        rows
    }
}

impl PooledNetwork {
    /// One row of outputs for each set.
    pub fn evaluate(&self, mut sets: Sets) -> Vec<f32> {
        let member_rows = std::mem::take(&mut sets.member_rows);
        self.whole.evaluate(self.member.with_outputs(member_rows, |findings| sets.pool(findings)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_set_gets_its_own_weighted_sum_and_maximum() {
        let sets = Sets {
            weights: vec![1.0, 0.5, 1.0],
            sizes: vec![2, 0, 1],
            own_rows: vec![7.0, 8.0, 9.0],
            ..Sets::default()
        };
        let rows = sets.pool(&[[2.0; FINDINGS], [6.0; FINDINGS], [-1.0; FINDINGS]].concat());
        let parts: Vec<_> =
            rows.chunks(2 * FINDINGS + 1).map(|row| (row[0], row[FINDINGS], row[2 * FINDINGS])).collect();
        assert_eq!(parts, [(1.25, 3.0, 7.0), (0.0, 0.0, 8.0), (0.0, 0.0, 9.0)]);
    }
}
