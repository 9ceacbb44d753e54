//! A picture in black and white, and the areas that it covers.

use bevy::math::{DAffine2, DVec2};
use geo::{MultiPolygon, Simplify};

use crate::error::{At, Result};
use crate::geometry::areas::{Polyline, enclosed, line_string, points};

/// Row by row, from the top.
#[derive(Clone)]
pub struct Bitmap {
    pub width: usize,
    pub cells: Vec<bool>,
}

impl Bitmap {
    pub fn count(&self) -> usize {
        self.cells.iter().filter(|is_set| **is_set).count()
    }

    fn height(&self) -> usize {
        self.cells.len() / self.width
    }

    /// Points are in cells, counted from the lower left corner.
    pub fn middle_of(&self, index: usize) -> DVec2 {
        DVec2::new((index % self.width) as f64 + 0.5, (self.height() - index / self.width) as f64 - 0.5)
    }

    pub fn index_at(&self, point: DVec2) -> Option<usize> {
        let [column, row] = [point.x, self.height() as f64 - point.y];
        let is_inside = (0.0..self.width as f64).contains(&column) && (0.0..self.height() as f64).contains(&row);
        is_inside.then(|| row as usize * self.width + column as usize)
    }

    pub fn with(&self, other: &Self) -> Self {
        Self {
            width: self.width,
            cells: self.cells.iter().zip(&other.cells).map(|(own, other)| *own || *other).collect(),
        }
    }

    pub fn without(&self, other: &Self) -> Self {
        Self {
            width: self.width,
            cells: self.cells.iter().zip(&other.cells).map(|(own, other)| *own && !*other).collect(),
        }
    }

    /// Every cell within `reach` of one that is `value`, along both axes, becomes that.
    pub fn spread(&self, value: bool, reach: usize) -> Self {
        let mut cells = self.cells.clone();
        let width = self.width;
        let height = self.height();
        for (lines, between, length, step) in [(height, width, width, 1), (width, 1, height, width)] {
            for (line, is_backward) in (0..lines).flat_map(|line| [(line, false), (line, true)]) {
                let mut left = 0;
                for place in (0..length).map(|place| if is_backward { length - 1 - place } else { place }) {
                    let cell = &mut cells[line * between + place * step];
                    left = if *cell == value { reach + 1 } else { usize::saturating_sub(left, 1) };
                    *cell = if left > 0 { value } else { *cell };
                }
            }
        }
        Self { width, cells }
    }

    /// Only those of its connected parts that share a cell with `seeds`.
    pub fn parts_with(&self, seeds: &Self) -> Self {
        let mut cells = vec![false; self.cells.len()];
        let width = self.width;
        let mut open: Vec<usize> = (0..cells.len()).filter(|index| seeds.cells[*index]).collect();
        while let Some(index) = open.pop() {
            if self.cells.get(index) == Some(&true) && !std::mem::replace(&mut cells[index], true) {
                let beside = [(index % width > 0).then(|| index - 1), (index % width + 1 < width).then_some(index + 1)];
                open.extend(beside.into_iter().chain([index.checked_sub(width), Some(index + width)]).flatten());
            }
        }
        Self { width, cells }
    }

    /// `frame` takes cells, counted from the lower left corner, to metres. Steps of under a cell are smoothed away.
    pub fn area(&self, frame: DAffine2) -> Result<MultiPolygon> {
        let values: Vec<f64> = self.cells.iter().map(|is_set| f64::from(*is_set)).collect();
        let traced = contour::contour_rings(&values, 0.5, self.width, self.height()).at("tracing the picture")?;
        let place = |point: DVec2| frame.transform_point2(DVec2::new(point.x, self.height() as f64 - point.y));
        let smooth = |ring: Polyline| {
            // The tracer cuts every corner off, between the middles of two sides of a cell.
            let cut = ring.array_windows().filter(|[a, b]| a.x != b.x && a.y != b.y);
            let mut ring: Polyline = cut.map(|[a, b]| a.midpoint(*b).round()).collect();
            ring.extend(ring.first().copied());
            let simple = Some(points(&line_string(&ring).simplify(0.75))).filter(|simple| simple.len() > 4);
            simple.unwrap_or(ring).into_iter().map(place).collect()
        };
        let rings = traced.iter().map(|ring| ring.iter().map(|point| DVec2::new(point.x, point.y)).collect());
        Ok(enclosed(&rings.map(smooth).collect::<Vec<Polyline>>()))
    }
}
