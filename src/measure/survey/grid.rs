//! The floor in square cells, with the walls and the doorways that lie between neighbours.

use std::ops::Range;
use std::sync::Arc;

use bevy::math::{Rect, UVec2, Vec2};

use crate::geometry::sides;
use crate::scene::Plan;
use crate::scene::doorways::Doorway;
use crate::scene::floors::stack::Stack;
use crate::sim::bodies::Body;

/// In metres. On a plan that would have too many, cells are larger.
const SMALLEST_CELL: f32 = 0.25;
const MOST_CELLS: f32 = 2_000_000.0;
/// Each sheet has so many cells of margin, so that no neighbourhood leaves it.
pub const MARGIN: u32 = 7;
/// Keeps the cells' middles off walls that are drawn at round numbers, in metres.
const HAIR: f32 = 0.0011;
/// A doorway is taken to reach this far into its walls, in metres.
const INTO_WALLS: f32 = 0.05;

const FLOOR: u8 = 1;
/// By axis: what lies between a cell and the next.
const WALL: [u8; 2] = [2, 4];
const DOORWAY: [u8; 2] = [8, 16];

pub struct Sheet {
    pub corner: Vec2,
    pub size: UVec2,
    first: usize,
}

impl Sheet {
    /// Row by row.
    pub fn cells(&self) -> Range<usize> {
        self.first..self.first + self.size.element_product() as usize
    }

    fn index(&self, place: UVec2) -> usize {
        self.first + (place.y * self.size.x + place.x) as usize
    }
}

pub struct Grid {
    /// In metres.
    pub cell: f32,
    pub sheets: Vec<Sheet>,
    pub stack: Arc<Stack>,
    flags: Vec<u8>,
}

impl Grid {
    pub fn new(plan: &Plan, doorways: impl Iterator<Item = Doorway>) -> Self {
        let bounds_of = |sheet: usize| {
            let corners = plan.regions_on(sheet).iter().flat_map(|region| &region.rings[0]);
            corners.map(|corner| Rect::from_corners(*corner, *corner)).reduce(|a, b| a.union(b)).unwrap_or_default()
        };
        let bounds: Vec<Rect> = (0..plan.stack.sheets.len().max(1)).map(bounds_of).collect();
        let area: f32 = bounds.iter().map(|bounds| bounds.size().element_product()).sum();
        let cell = (area / MOST_CELLS).sqrt().max(SMALLEST_CELL);
        let mut sheets: Vec<Sheet> = Vec::new();
        for bounds in bounds {
            let corner = bounds.min - MARGIN as f32 * cell - HAIR;
            let size = (bounds.size() / cell).as_uvec2() + 2 * MARGIN + 1;
            sheets.push(Sheet { corner, size, first: sheets.last().map_or(0, |last| last.cells().end) });
        }
        let flags = vec![0; sheets[sheets.len() - 1].cells().end];
        let mut grid = Self { cell, sheets, stack: plan.stack.clone(), flags };
        plan.rings().flat_map(sides).for_each(|(from, to)| grid.cut([from, to], WALL));
        grid.fill_floor();
        for doorway in doorways {
            let beyond = doorway.along() * INTO_WALLS;
            grid.cut([doorway.0[0] - beyond, doorway.0[1] + beyond], DOORWAY);
        }
        grid
    }

    /// Marks each link that a line crosses. A wall also flips the floor from there on along its row.
    fn cut(&mut self, ends: [Vec2; 2], kind: [u8; 2]) {
        let sheet = &self.sheets[self.stack.sheet_of(ends[0])];
        let [a, b] = ends.map(|end| (end - sheet.corner) / self.cell - 0.5);
        for axis in [0, 1] {
            let other = 1 - axis;
            let rows =
                a[other].min(b[other]).ceil() as u32..(a[other].max(b[other]).ceil() as u32).min(sheet.size[other]);
            for row in rows {
                let mut place =
                    a.lerp(b, (row as f32 - a[other]) / (b[other] - a[other])).as_uvec2().min(sheet.size - 1);
                place[other] = row;
                let flags = &mut self.flags[sheet.index(place)];
                *flags |= kind[axis];
                *flags ^= if kind[axis] == WALL[0] { FLOOR } else { 0 };
            }
        }
    }

    fn fill_floor(&mut self) {
        for sheet in &self.sheets {
            for row in self.flags[sheet.cells()].chunks_mut(sheet.size.x as usize) {
                let mut floor = 0;
                for flags in row {
                    let flip = *flags & FLOOR;
                    *flags = *flags & !FLOOR | floor;
                    floor ^= flip;
                }
            }
        }
    }

    pub fn count(&self) -> usize {
        self.flags.len()
    }

    pub fn cell_area(&self) -> f32 {
        self.cell * self.cell
    }

    pub fn is_floor(&self, cell: usize) -> bool {
        self.flags[cell] & FLOOR != 0
    }

    /// Between a cell and the next along an axis.
    #[inline]
    pub fn has_wall_after(&self, cell: usize, axis: usize) -> bool {
        self.flags[cell] & WALL[axis] != 0
    }

    pub fn sheet_of(&self, cell: usize) -> usize {
        self.sheets.partition_point(|sheet| sheet.first <= cell) - 1
    }

    pub fn middle(&self, cell: usize) -> Vec2 {
        let sheet = &self.sheets[self.sheet_of(cell)];
        let index = (cell - sheet.first) as u32;
        sheet.corner + (UVec2::new(index % sheet.size.x, index / sheet.size.x).as_vec2() + 0.5) * self.cell
    }

    #[inline]
    fn place(&self, sheet: usize, point: Vec2) -> UVec2 {
        let sheet = &self.sheets[sheet];
        ((point - sheet.corner) / self.cell).as_uvec2().min(sheet.size - 1)
    }

    #[inline]
    pub fn floor_at(&self, point: Vec2) -> Option<usize> {
        let sheet = self.stack.sheet_of(point);
        Some(self.sheets[sheet].index(self.place(sheet, point))).filter(|cell| self.is_floor(*cell))
    }

    /// One that is on the body's own side of any wall.
    #[inline]
    pub fn under(&self, body: &Body) -> Option<usize> {
        let too_near = (0.75 * self.cell - body.clearance.max(0.0)).max(0.0);
        self.floor_at(body.position + body.from_wall * too_near).or_else(|| self.floor_at(body.position))
    }

    /// The floor in a box that lies on one sheet.
    pub fn within(&self, bounds: Rect) -> impl Iterator<Item = usize> {
        let sheet = self.stack.sheet_of(bounds.center());
        let [low, high] = [bounds.min, bounds.max].map(|corner| self.place(sheet, corner));
        let rows = (low.y..=high.y).flat_map(move |y| (low.x..=high.x).map(move |x| UVec2::new(x, y)));
        rows.map(move |place| self.sheets[sheet].index(place)).filter(|cell| self.is_floor(*cell))
    }

    /// The floor that can be walked to from a cell, over cells that `take` accepts. It must refuse one a second time.
    pub fn flood(&self, first: usize, passes_doorways: bool, mut take: impl FnMut(usize) -> bool) -> Vec<usize> {
        let strides = [1, self.sheets[self.sheet_of(first)].size.x as usize];
        let mut found = Vec::from_iter(take(first).then_some(first));
        let mut next = 0;
        while let Some(&cell) = found.get(next) {
            for (axis, stride) in strides.into_iter().enumerate() {
                let barriers = WALL[axis] | if passes_doorways { 0 } else { DOORWAY[axis] };
                for (other, link) in [(cell + stride, cell), (cell - stride, cell - stride)] {
                    if self.flags[link] & barriers == 0 && self.is_floor(other) && take(other) {
                        found.push(other);
                    }
                }
            }
            next += 1;
        }
        found
    }
}
