//! The density at each place: the people within a short walk of it, over the floor within that walk.

use std::sync::LazyLock;

use bevy::math::IVec2;

use super::grid::{Grid, MARGIN};

/// Of a neighbourhood, in cells.
pub const RADIUS: i32 = MARGIN as i32 - 1;
/// About where Fruin's level E begins on a stair, and D in a queue, in people/m².
pub const USUAL_THRESHOLD: f32 = 1.5;
/// What the IMO calls congestion, in people/m².
pub const IMO_DENSITY: f32 = 4.0;

/// A cell of a neighbourhood.
struct Neighbour {
    offset: IVec2,
    /// By axis: the bit of the neighbour that is one step nearer to the middle.
    nearer: [u128; 2],
}

/// The nearest first.
static NEIGHBOURS: LazyLock<Vec<Neighbour>> = LazyLock::new(|| {
    let square = (-RADIUS..=RADIUS).flat_map(|y| (-RADIUS..=RADIUS).map(move |x| IVec2::new(x, y)));
    let mut offsets: Vec<IVec2> = square.filter(|offset| offset.length_squared() <= RADIUS * RADIUS).collect();
    offsets.sort_by_key(|offset| offset.abs().element_sum());
    let nearer = |offset: IVec2, axis: usize| {
        let wanted = offset - IVec2::AXES[axis] * offset.signum();
        offsets.iter().position(|other| *other == wanted && wanted != offset).map_or(0, |bit| 1 << bit)
    };
    offsets.iter().map(|&offset| Neighbour { offset, nearer: [nearer(offset, 0), nearer(offset, 1)] }).collect()
});

/// Visits the cells that can be reached from one without passing a wall or turning back.
fn each_in_reach(grid: &Grid, cell: usize, mut visit: impl FnMut(usize)) {
    let width = grid.sheets[grid.sheet_of(cell)].size.x as isize;
    let mut reached: u128 = 1;
    visit(cell);
    for (bit, Neighbour { offset, nearer }) in NEIGHBOURS.iter().enumerate().skip(1) {
        let other = cell.wrapping_add_signed(offset.x as isize + offset.y as isize * width);
        let is_open = |axis: usize, stride: usize| {
            reached & nearer[axis] != 0
                && !grid.has_wall_after(if offset[axis] > 0 { other - stride } else { other }, axis)
        };
        if is_open(0, 1) || is_open(1, width as usize) {
            reached |= 1 << bit;
            visit(other);
        }
    }
}

/// What has been seen at one place. Times are whole seconds, as it is looked at once a second.
#[derive(Clone, Copy, Default)]
pub struct History {
    pub peak: f32,
    sum: f32,
    occupied_seconds: u32,
    /// Above the threshold: for how long, and when first and last.
    pub crowded_seconds: u32,
    pub crowded_from: u32,
    pub crowded_until: u32,
    /// At the IMO's density or above.
    pub jammed_seconds: u32,
}

impl History {
    /// While anyone was near.
    pub fn mean(&self) -> Option<f32> {
        (self.occupied_seconds > 0).then(|| self.sum / self.occupied_seconds as f32)
    }

    fn add(&mut self, density: f32, threshold: f32, now: u32) {
        self.peak = self.peak.max(density);
        self.sum += density;
        self.occupied_seconds += 1;
        self.jammed_seconds += u32::from(density >= IMO_DENSITY);
        if density > threshold {
            self.crowded_from = if self.crowded_seconds == 0 { now } else { self.crowded_from };
            self.crowded_until = now;
            self.crowded_seconds += 1;
        }
    }
}

pub struct Densities {
    /// In people/m².
    pub threshold: f32,
    /// These are by cell.
    pub histories: Vec<History>,
    /// How many cells are in its reach, once that is known.
    reaches: Vec<u8>,
    heads: Vec<u16>,
    /// The cells that have any heads.
    touched: Vec<usize>,
}

impl Densities {
    pub fn new(grid: &Grid, threshold: f32) -> Self {
        let cells = grid.count();
        Self {
            threshold,
            histories: vec![History::default(); cells],
            reaches: vec![0; cells],
            heads: vec![0; cells],
            touched: Vec::new(),
        }
    }

    pub fn add_person(&mut self, grid: &Grid, cell: usize) {
        let is_in_the_open = usize::from(self.reaches[cell]) == NEIGHBOURS.len();
        let mut count = |other: usize| {
            if self.heads[other] == 0 {
                self.touched.push(other);
            }
            self.heads[other] = self.heads[other].saturating_add(1);
        };
        if !is_in_the_open {
            return each_in_reach(grid, cell, count);
        }
        let width = grid.sheets[grid.sheet_of(cell)].size.x as isize;
        for Neighbour { offset, .. } in NEIGHBOURS.iter() {
            count(cell.wrapping_add_signed(offset.x as isize + offset.y as isize * width));
        }
    }

    /// Everyone has been added for this second.
    pub fn close_second(&mut self, grid: &Grid, now: u32) {
        for cell in self.touched.drain(..) {
            let reach = &mut self.reaches[cell];
            if *reach == 0 {
                each_in_reach(grid, cell, |_| *reach += 1);
            }
            let heads = std::mem::take(&mut self.heads[cell]);
            self.histories[cell].add(f32::from(heads) / (f32::from(*reach) * grid.cell_area()), self.threshold, now);
        }
    }
}

#[cfg(test)]
mod tests {
    use bevy::math::vec2;

    use super::*;
    use crate::Scene;

    #[test]
    fn an_even_crowd_is_as_dense_in_a_corner_and_nothing_shows_behind_a_thin_wall() {
        for wall in ["Line([(6, -1), (6, 7)], 0.02)", "Line([(6, -1), (7.3, 7)], 0.02)"] {
            let scene = Scene::from_ron(&format!("Scene(version: 1, floor: [Rect((0, 0), (12, 6))], walls: [{wall}])"))
                .unwrap();
            let grid = Grid::new(&scene.plan, std::iter::empty());
            let mut densities = Densities::new(&grid, USUAL_THRESHOLD);
            let cell = |x: f32, y: f32| grid.floor_at(vec2(x - 6.0, y - 3.0)).unwrap();
            for (column, row) in (0..12).flat_map(|column| (0..12).map(move |row| (column, row))) {
                densities.add_person(&grid, cell(0.2 + 0.5 * column as f32, 0.2 + 0.5 * row as f32));
            }
            densities.close_second(&grid, 0);
            let peak = |cell: usize| densities.histories[cell].peak;
            assert!((peak(cell(3.0, 3.0)) - 4.0).abs() < 0.3 && (peak(cell(0.3, 0.1)) - 4.0).abs() < 1.0);
            let mut seen = vec![false; grid.count()];
            let behind = grid.flood(cell(11.0, 3.0), true, |cell| !std::mem::replace(&mut seen[cell], true));
            assert!(behind.len() > 400 && behind.into_iter().all(|cell| peak(cell) == 0.0));
        }
    }
}
