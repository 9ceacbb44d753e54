//! A rectangle at any angle.

use bevy::math::DVec2;
use geo::{MinimumRotatedRect, MultiPoint, MultiPolygon, Polygon};

use super::areas::{holds, points, polygon};

#[derive(Debug, Clone, Copy)]
pub struct Oblong {
    pub middle: DVec2,
    /// A unit vector.
    pub along: DVec2,
    /// Half of its size along that, and across it.
    pub half: DVec2,
}

impl Oblong {
    /// The smallest one, with `along` its longer side.
    pub fn around(corners: impl Iterator<Item = DVec2>) -> Option<Self> {
        let corners: Vec<DVec2> = corners.collect();
        let near: MultiPoint = corners.iter().map(|corner| (corner - corners[0]).to_array()).collect();
        let [a, b, c, ..] = points(near.minimum_rotated_rect()?.exterior())[..] else { return None };
        let [long, short] = if a.distance(b) > b.distance(c) { [b - a, c - b] } else { [c - b, b - a] };
        let half = DVec2::new(long.length(), short.length()) / 2.0;
        Some(Self { middle: corners[0] + a.midpoint(c), along: long.try_normalize()?, half })
    }

    /// The point that is so far along it, and so far to its left.
    pub fn at(&self, along: f64, left: f64) -> DVec2 {
        self.middle + self.along.rotate(DVec2::new(along, left))
    }

    /// The same rectangle, with `along` turned a quarter to the left.
    pub fn turned(&self) -> Self {
        Self { middle: self.middle, along: self.along.perp(), half: DVec2::new(self.half.y, self.half.x) }
    }

    /// The same rectangle, seen along each of its four sides.
    pub fn each_way(&self) -> impl Iterator<Item = Self> + use<> {
        std::iter::successors(Some(*self), |last| Some(last.turned())).take(4)
    }

    /// Turned so that `inside` is to its right, if that lies on one side only at this distance from its middle.
    pub fn leading_out_of(&self, inside: &MultiPolygon, distance: f64) -> Option<Self> {
        let [left, right] = [distance, -distance].map(|side| holds(inside, self.at(0.0, side)));
        let along = if left { -self.along } else { self.along };
        (left != right).then_some(Self { along, ..*self })
    }

    /// So wide, and between two distances to its left.
    pub fn strip(&self, half_width: f64, [near, far]: [f64; 2]) -> Polygon {
        let corners = [(-half_width, near), (half_width, near), (half_width, far), (-half_width, far)];
        polygon(&corners.map(|(along, left)| self.at(along, left)))
    }

    /// Its outline, with so much more at each end and at each side.
    pub fn padded(&self, ends: f64, sides: f64) -> Polygon {
        self.strip(self.half.x + ends, [-self.half.y - sides, self.half.y + sides])
    }
}
