//! A connected piece of floor.

use bevy::math::{DVec2, Vec2};
use geo::{LineString, Polygon};
use serde::{Deserialize, Serialize};

use super::segments::sides;

/// One connected piece of floor. The floor lies to the left of every ring; the first is the outline.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Region {
    pub rings: Vec<Vec<Vec2>>,
}

impl Region {
    pub fn contains(&self, point: Vec2) -> bool {
        let crosses = |(a, b): &(Vec2, Vec2)| {
            (a.y > point.y) != (b.y > point.y) && point.x < a.x + (point.y - a.y) / (b.y - a.y) * (b.x - a.x)
        };
        self.rings.iter().flat_map(|ring| sides(ring)).filter(crosses).count() % 2 == 1
    }

    pub fn moved(&self, by: Vec2) -> Self {
        Self { rings: self.rings.iter().map(|ring| ring.iter().map(|point| *point + by).collect()).collect() }
    }

    pub fn polygon(&self) -> Polygon {
        let line = |ring: &Vec<Vec2>| ring.iter().map(|point| point.as_dvec2().to_array()).collect::<LineString>();
        Polygon::new(line(&self.rings[0]), self.rings[1..].iter().map(line).collect())
    }

    /// Triangles that cover the region, anticlockwise.
    pub fn triangles(&self) -> Vec<[Vec2; 3]> {
        use geo::TriangulateEarcut;
        let triangles = self.polygon().earcut_triangles();
        let corners =
            triangles.iter().map(|triangle| triangle.to_array().map(|corner| DVec2::new(corner.x, corner.y).as_vec2()));
        corners.map(|[a, b, c]| if (b - a).perp_dot(c - a) < 0.0 { [a, c, b] } else { [a, b, c] }).collect()
    }
}
