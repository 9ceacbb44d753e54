//! A small dense network with ReLU between its layers.

use candle_core::{CpuStorage, DType, Device, InplaceOp2, Layout, Storage, Tensor};
use rand::RngExt;

use crate::random::Stream;

/// Work is cut into batches of this size, so that results do not depend on the thread count.
pub const BATCH_ROWS: usize = 256;
/// The size of the last layer's first weights, against that of the others.
const LAST_LAYER_GAIN: f32 = 0.02;

#[derive(Debug, Clone)]
pub struct Network {
    /// For each layer, weights (inputs × outputs) and then biases (1 × outputs).
    parameters: Vec<Tensor>,
}

impl PartialEq for Network {
    fn eq(&self, other: &Self) -> bool {
        let numbers = |tensor: &Tensor| tensor.to_vec2::<f32>().ok();
        self.parameters.iter().map(numbers).eq(other.parameters.iter().map(numbers))
    }
}

impl Network {
    /// He initialisation, with a last layer that starts near zero.
    pub fn random(widths: &[usize], stream: &mut Stream) -> candle_core::Result<Self> {
        let mut parameters = Vec::new();
        for (layer, pair) in widths.windows(2).enumerate() {
            let gain = if layer + 2 == widths.len() { LAST_LAYER_GAIN } else { 1.0 };
            let bound = gain * (6.0 / pair[0] as f32).sqrt();
            let weights: Vec<f32> = (0..pair[0] * pair[1]).map(|_| stream.random_range(-bound..bound)).collect();
            parameters.push(Tensor::from_vec(weights, (pair[0], pair[1]), &Device::Cpu)?);
            parameters.push(Tensor::zeros((1, pair[1]), DType::F32, &Device::Cpu)?);
        }
        Ok(Self::new(parameters))
    }

    /// For a random network whose outputs are another's inputs.
    pub fn with_full_last_layer(mut self) -> candle_core::Result<Self> {
        for parameter in self.parameters.iter_mut().rev().take(2) {
            *parameter = (&*parameter / f64::from(LAST_LAYER_GAIN))?;
        }
        Ok(self)
    }

    pub fn scaled(&self, factor: f64) -> candle_core::Result<Self> {
        self.parameters.iter().map(|parameter| parameter * factor).collect::<candle_core::Result<_>>().map(Self::new)
    }

    pub fn new(parameters: Vec<Tensor>) -> Self {
        // Callers split the work by walkers; threads inside such small products only get in the way.
        gemm::set_threading_threshold(usize::MAX);
        Self { parameters }
    }

    pub fn parameters(&self) -> &[Tensor] {
        &self.parameters
    }

    /// Inputs, hidden widths and outputs, or nothing if the layers do not fit together.
    pub fn widths(&self) -> Option<Vec<usize>> {
        let mut widths = vec![*self.parameters.first()?.dims().first()?];
        for layer in self.parameters.chunks(2) {
            let (inputs, outputs) = layer[0].dims2().ok()?;
            if widths.last() != Some(&inputs) || layer.get(1)?.dims() != [1, outputs] {
                return None;
            }
            widths.push(outputs);
        }
        Some(widths)
    }

    /// With so many inputs in all, of which the new ones change nothing.
    pub fn with_inputs(&self, inputs: usize) -> candle_core::Result<Self> {
        let mut parameters = self.parameters.clone();
        parameters[0] = parameters[0].pad_with_zeros(0, 0, inputs - parameters[0].dim(0)?)?;
        Ok(Self { parameters })
    }

    /// With its outputs multiplied by a square matrix, which is given row by row.
    pub fn then(mut self, matrix: &[f32]) -> candle_core::Result<Self> {
        let matrix = Tensor::from_slice(matrix, (matrix.len().isqrt(), ()), &Device::Cpu)?;
        for parameter in self.parameters.iter_mut().rev().take(2) {
            *parameter = parameter.matmul(&matrix)?;
        }
        Ok(self)
    }

    /// Whether an input has any weight.
    pub fn heeds(&self, input: usize) -> bool {
        let weights = self.parameters[0].get(input).and_then(|row| row.to_vec1::<f32>());
        weights.is_ok_and(|weights| weights.iter().any(|weight| *weight != 0.0))
    }

    pub fn forward(&self, inputs: &Tensor) -> candle_core::Result<Tensor> {
        let mut values = inputs.clone();
        for (index, layer) in self.parameters.chunks(2).enumerate() {
            if index > 0 {
                values = values.relu()?;
            }
            let product = values.matmul(&layer[0])?;
            let bias = &layer[1];
            values = if bias.is_variable() {
                // The gradient of a product is far quicker in candle than that of a broadcast.
                (product + Tensor::ones((inputs.dim(0)?, 1), bias.dtype(), &Device::Cpu)?.matmul(bias)?)?
            } else {
                product.broadcast_add(bias)?
            };
        }
        Ok(values)
    }

    /// As [`Network::evaluate`], for a network with a sigmoid after every layer.
    pub fn evaluate_with_sigmoids(&self, rows: Vec<f32>) -> Vec<f32> {
        let layer = |values: Tensor, layer: &[Tensor]| {
            candle_nn::ops::sigmoid(&values.matmul(&layer[0])?.broadcast_add(&layer[1])?)
        };
        self.apply(rows, |inputs| self.parameters.chunks(2).try_fold(inputs, layer), <[f32]>::to_vec)
    }

    /// Rows of inputs, laid end to end, to rows of outputs.
    pub fn evaluate(&self, rows: Vec<f32>) -> Vec<f32> {
        self.with_outputs(rows, <[f32]>::to_vec)
    }

    /// The same, for outputs that are too many to copy.
    pub fn with_outputs<T>(&self, rows: Vec<f32>, read: impl FnOnce(&[f32]) -> T) -> T {
        let layers = self.parameters.len() / 2;
        self.apply(rows, |inputs| (0..layers).try_fold(inputs, |values, index| self.layer(index, &values)), read)
    }

    /// The same rows, and what each layer makes of them.
    pub fn layers(&self, rows: Vec<f32>) -> candle_core::Result<Vec<Tensor>> {
        let width = self.parameters[0].dim(0)?;
        let mut layers = vec![Tensor::from_vec(rows, ((), width), &Device::Cpu)?];
        for index in 0..self.parameters.len() / 2 {
            layers.push(self.layer(index, &layers[index])?);
        }
        Ok(layers)
    }

    fn layer(&self, index: usize, inputs: &Tensor) -> candle_core::Result<Tensor> {
        let product = inputs.matmul(&self.parameters[2 * index])?;
        let is_last = 2 * index + 2 == self.parameters.len();
        let least = if is_last { f32::NEG_INFINITY } else { 0.0 };
        product.inplace_op2(&self.parameters[2 * index + 1], &Biased { least })?;
        Ok(product)
    }

    fn apply<T>(
        &self,
        rows: Vec<f32>,
        forward: impl Fn(Tensor) -> candle_core::Result<Tensor>,
        read: impl FnOnce(&[f32]) -> T,
    ) -> T {
        if rows.is_empty() {
            return read(&[]);
        }
        let width = self.parameters[0].dims()[0];
        let shape = (rows.len() / width, width);
        let answer = Tensor::from_vec(rows, shape, &Device::Cpu).and_then(forward).and_then(|outputs| {
            let (storage, layout) = outputs.storage_and_layout();
            match (&*storage, layout.contiguous_offsets()) {
                (Storage::Cpu(CpuStorage::F32(values)), Some((start, end))) => Ok(read(&values[start..end])),
                _ => candle_core::bail!("outputs must be of 32-bit numbers, laid end to end"),
            }
        });
        answer.expect("shapes are checked when weights are loaded")
    }
}

/// The bias and the ReLU in one pass, with no new tensor. It has no gradient.
struct Biased {
    least: f32,
}

impl InplaceOp2 for Biased {
    fn name(&self) -> &'static str {
        "biased"
    }

    fn cpu_fwd(
        &self,
        values: &mut CpuStorage,
        _: &Layout,
        bias: &CpuStorage,
        layout: &Layout,
    ) -> candle_core::Result<()> {
        const ROWS_AT_ONCE: usize = 8;
        let (CpuStorage::F32(values), Some((start, end))) = (values, layout.contiguous_offsets()) else {
            candle_core::bail!("a layer must be of 32-bit numbers, laid end to end")
        };
        let bias = &bias.as_slice::<f32>()?[start..end];
        // Rows are too short for a quick loop, so several are taken as one.
        let repeated = bias.repeat(ROWS_AT_ONCE);
        for rows in values.chunks_mut(repeated.len().max(1)) {
            for (value, bias) in rows.iter_mut().zip(&repeated) {
                *value = if *value + bias < self.least { self.least } else { *value + bias };
            }
        }
        Ok(())
    }
}

type Matrices = Vec<Vec<Vec<f32>>>;

impl From<Network> for Matrices {
    fn from(network: Network) -> Self {
        network.parameters.iter().map(|matrix| matrix.to_vec2().unwrap_or_default()).collect()
    }
}

impl TryFrom<Matrices> for Network {
    type Error = candle_core::Error;

    fn try_from(matrices: Matrices) -> candle_core::Result<Self> {
        matrices.into_iter().map(|matrix| Tensor::new(matrix, &Device::Cpu)).collect::<Result<_, _>>().map(Self::new)
    }
}
