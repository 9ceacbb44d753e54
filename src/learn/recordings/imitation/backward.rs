//! Backpropagation through a pooled network. candle's own is several times slower on batches this small.

use candle_core::{Device, Result, Tensor};

use crate::policy::{FINDINGS, Network, PooledNetwork, SUM_SCALE, Sets};

/// Of a loss, for each parameter of one network.
#[derive(Clone)]
pub struct Gradient(pub Vec<Vec<f32>>);

impl Gradient {
    pub fn zero(network: &Network) -> Self {
        Self(network.parameters().iter().map(|tensor| vec![0.0; tensor.elem_count()]).collect())
    }

    pub fn add(&mut self, other: &Self, scale: f32) {
        for (sum, value) in self.0.iter_mut().flatten().zip(other.0.iter().flatten()) {
            *sum += scale * value;
        }
    }

    pub fn squared_length(&self) -> f32 {
        self.0.iter().flatten().map(|value| value * value).sum()
    }

    pub fn into_tensors(self, network: &Network) -> Result<Vec<Tensor>> {
        let shaped = |(values, like): (Vec<f32>, &Tensor)| Tensor::from_vec(values, like.shape(), &Device::Cpu);
        self.0.into_iter().zip(network.parameters()).map(shaped).collect()
    }
}

fn numbers(tensor: &Tensor) -> Result<Vec<f32>> {
    tensor.flatten_all()?.to_vec1()
}

fn add_rows(sums: &mut [f32], rows: &[f32]) {
    for row in rows.chunks_exact(sums.len()) {
        sums.iter_mut().zip(row).for_each(|(sum, value)| *sum += value);
    }
}

/// From the slopes by a network's outputs to those by its inputs. Those by its parameters are added to `gradient`.
fn back_through(
    network: &Network,
    layers: &[Tensor],
    mut slopes: Vec<f32>,
    gradient: &mut Gradient,
) -> Result<Vec<f32>> {
    for (index, inputs) in layers[..layers.len() - 1].iter().enumerate().rev() {
        add_rows(&mut gradient.0[2 * index + 1], &slopes);
        let by_outputs = Tensor::from_vec(slopes, layers[index + 1].shape(), &Device::Cpu)?;
        add_rows(&mut gradient.0[2 * index], &numbers(&inputs.t()?.matmul(&by_outputs)?)?);
        slopes = numbers(&by_outputs.matmul(&network.parameters()[2 * index].t()?)?)?;
        if index > 0 {
            for (slope, input) in slopes.iter_mut().zip(numbers(inputs)?) {
                *slope = if input > 0.0 { *slope } else { 0.0 };
            }
        }
    }
    Ok(slopes)
}

/// One batch on its way forward. Every set must have a member.
pub struct Pass<'a> {
    network: &'a PooledNetwork,
    sets: Sets,
    member_layers: Vec<Tensor>,
    whole_layers: Vec<Tensor>,
    findings: Vec<f32>,
    pooled: Vec<f32>,
    pub outputs: Vec<f32>,
}

impl<'a> Pass<'a> {
    pub fn new(network: &'a PooledNetwork, mut sets: Sets) -> Result<Self> {
        let member_layers = network.member.layers(std::mem::take(&mut sets.member_rows))?;
        let findings = numbers(&member_layers[member_layers.len() - 1])?;
        let pooled = sets.pool(&findings);
        let whole_layers = network.whole.layers(pooled.clone())?;
        let outputs = numbers(&whole_layers[whole_layers.len() - 1])?;
        Ok(Self { network, sets, member_layers, whole_layers, findings, pooled, outputs })
    }

    /// The slopes by the inputs, shaped like them. `gradients` are those of `member` and of `whole`.
    pub fn back(&self, by_outputs: Vec<f32>, [of_member, of_whole]: &mut [Gradient; 2]) -> Result<Sets> {
        let by_pooled = back_through(&self.network.whole, &self.whole_layers, by_outputs, of_whole)?;
        let width = self.pooled.len() / self.sets.sizes.len();
        let mut slopes = Sets { sizes: self.sets.sizes.clone(), ..Sets::default() };
        let mut by_findings = Vec::with_capacity(self.findings.len());
        let mut members = self.findings.as_chunks::<FINDINGS>().0.iter().zip(&self.sets.weights);
        for ((size, by_row), row) in self.sets.sizes.iter().zip(by_pooled.chunks(width)).zip(self.pooled.chunks(width))
        {
            let by_sum = &by_row[..FINDINGS];
            let by_largest = &by_row[FINDINGS..2 * FINDINGS];
            let largest = &row[FINDINGS..2 * FINDINGS];
            for (found, weight) in members.by_ref().take(*size) {
                let by_weighted: [f32; FINDINGS] = std::array::from_fn(|index| {
                    let as_largest = if found[index] * weight >= largest[index] { by_largest[index] } else { 0.0 };
                    if found[index] > 0.0 { SUM_SCALE * by_sum[index] + as_largest } else { 0.0 }
                });
                by_findings.extend(by_weighted.map(|slope| slope * weight));
                slopes.weights.push(by_weighted.iter().zip(found).map(|(slope, found)| slope * found).sum());
            }
            slopes.own_rows.extend_from_slice(&by_row[2 * FINDINGS..]);
        }
        slopes.member_rows = back_through(&self.network.member, &self.member_layers, by_findings, of_member)?;
        Ok(slopes)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::{fork, normal};

    #[test]
    fn slopes_agree_with_finite_differences() {
        let stream = &mut fork(1, "test", 0);
        let mut random = |widths: &[usize]| {
            let network = Network::random(widths, stream).unwrap();
            let mut parameters = network.parameters().to_vec();
            // The last layer starts near zero, where rounding would hide the differences.
            parameters[2] = (&parameters[2] * 50.0).unwrap();
            Network::new(parameters)
        };
        let network = PooledNetwork { member: random(&[3, 8, FINDINGS]), whole: random(&[2 * FINDINGS + 1, 8, 1]) };
        let inputs: Vec<f32> = (0..14).map(|_| normal(stream)).collect();
        let sets = |inputs: &[f32]| Sets {
            member_rows: inputs[..9].to_vec(),
            weights: inputs[9..12].iter().map(|value| value + 3.0).collect(),
            sizes: vec![2, 1],
            own_rows: inputs[12..].to_vec(),
        };
        let mut gradients = [&network.member, &network.whole].map(Gradient::zero);
        let slopes = Pass::new(&network, sets(&inputs)).unwrap().back(vec![1.0; 2], &mut gradients).unwrap();
        let total = |network: &PooledNetwork, inputs: &[f32]| network.evaluate(sets(inputs)).iter().sum::<f32>();
        let assert_slope = |slope: f32, moved: f32| {
            let expected = (moved - total(&network, &inputs)) / 1e-3;
            assert!((slope - expected).abs() < 0.02 + 0.02 * expected.abs(), "{slope} for {expected}");
        };
        for (index, slope) in [slopes.member_rows, slopes.weights, slopes.own_rows].concat().into_iter().enumerate() {
            let mut moved = inputs.clone();
            moved[index] += 1e-3;
            assert_slope(slope, total(&network, &moved));
        }
        for (part, tensor) in [0, 1].into_iter().flat_map(|part| (0..4).map(move |tensor| (part, tensor))) {
            let mut moved = network.clone();
            let layers = if part == 0 { &mut moved.member } else { &mut moved.whole };
            let mut parameters = layers.parameters().to_vec();
            parameters[tensor] = (&parameters[tensor] + 1e-4).unwrap();
            *layers = Network::new(parameters);
            let change = total(&moved, &inputs) - total(&network, &inputs);
            assert_slope(gradients[part].0[tensor].iter().sum(), total(&network, &inputs) + 10.0 * change);
        }
    }
}
