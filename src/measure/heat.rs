//! The mean density over a run, on a grid.

use crate::scene::Overhead;
use bevy::math::{UVec2, Vec2, Vec4};

const SMALLEST_CELL: f32 = 0.25;
const MOST_CELLS_ACROSS: f32 = 400.0;

pub struct Heat {
    pub corner: Vec2,
    pub cell: f32,
    pub size: UVec2,
    pub steps: u64,
    visits: Vec<u32>,
}

impl Heat {
    pub fn new(half_size: Vec2) -> Self {
        let cell = (2.0 * half_size.max_element() / MOST_CELLS_ACROSS).max(SMALLEST_CELL);
        let size = (2.0 * half_size / cell).as_uvec2() + 1;
        Self { corner: -half_size, cell, size, steps: 0, visits: vec![0; size.element_product() as usize] }
    }

    pub fn add(&mut self, Overhead(point): Overhead) {
        let cell = ((point - self.corner) / self.cell).as_uvec2().min(self.size - 1);
        let visits = &mut self.visits[(cell.y * self.size.x + cell.x) as usize];
        *visits = visits.saturating_add(1);
    }

    /// People a square metre, row by row and blurred over about a body's width; and the highest of them.
    pub fn densities(&self) -> (Vec<f32>, f32) {
        let scale = 1.0 / (self.steps.max(1) as f32 * self.cell * self.cell);
        let mut values: Vec<f32> = self.visits.iter().map(|visits| *visits as f32 * scale).collect();
        let width = self.size.x as usize;
        for stride in [1, width, 1, width] {
            let is_beside =
                |index: usize, other: usize| other < values.len() && (stride > 1 || index / width == other / width);
            let beside = |index: usize, other: usize| values[if is_beside(index, other) { other } else { index }];
            values = (0..values.len())
                .map(|index| {
                    (beside(index, index.wrapping_sub(stride)) + 2.0 * values[index] + beside(index, index + stride))
                        / 4.0
                })
                .collect();
        }
        let peak = values.iter().copied().fold(1e-6, f32::max);
        (values, peak)
    }
}

/// sRGB and opacity for a share of the highest density: clear, through yellow and red, to plum.
pub fn colour(share: f32) -> [u8; 4] {
    const RAMP: [[f32; 4]; 5] = [
        [255.0, 236.0, 160.0, 0.0],
        [253.0, 214.0, 110.0, 170.0],
        [244.0, 140.0, 64.0, 215.0],
        [214.0, 58.0, 58.0, 230.0],
        [110.0, 22.0, 84.0, 240.0],
    ];
    let place = share.clamp(0.0, 1.0).powf(0.7) * 4.0;
    let below = (place as usize).min(3);
    Vec4::from(RAMP[below]).lerp(RAMP[below + 1].into(), place - below as f32).to_array().map(|channel| channel as u8)
}
