//! Shapes as they are written, in the user's coordinates.

use std::path::PathBuf;

use geo::LineString;
use serde::{Deserialize, Serialize};

pub type Point = (f64, f64);

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub enum Shape {
    Rect(Point, Point),
    Circle(Point, f64),
    Polygon(Vec<Point>),
    /// A line through the points, of this thickness.
    Line(Vec<Point>, f64),
    Wkt(String),
    File(PathBuf),
    /// On the level or the stair of this name. Any other shape is on the first level.
    On(String, Box<Shape>),
    /// The whole floor.
    #[default]
    Anywhere,
}

/// To the millimetre, so that a saved file stays readable.
pub fn tidy(point: bevy::math::DVec2) -> Point {
    ((point * 1e3).round() / 1e3).into()
}

impl Shape {
    pub fn on(self, level: Option<&str>) -> Self {
        match level {
            Some(name) => Self::On(name.to_owned(), self.into()),
            None => self,
        }
    }

    /// The name of its level, and the shape without that.
    pub fn split(&self) -> (Option<&str>, &Self) {
        if let Self::On(name, shape) = self { (Some(name), shape) } else { (None, self) }
    }

    pub fn bare_mut(&mut self) -> &mut Self {
        if let Self::On(_, shape) = self { shape } else { self }
    }

    /// The outline of a ring, without its closing point.
    pub fn of_ring(ring: &LineString) -> Self {
        Self::Polygon(ring.lines().map(|line| line.start.x_y()).collect())
    }
}
