//! Where a search ends: at a point, or at whichever spot of an area is nearest.

use bevy::math::{Rect, Vec2};

use crate::sim::place::Spots;

#[derive(Debug, Clone, Copy)]
pub enum Goal<'a> {
    Point(Vec2),
    Area(&'a Spots),
}

impl From<Vec2> for Goal<'_> {
    fn from(point: Vec2) -> Self {
        Self::Point(point)
    }
}

impl Goal<'_> {
    pub fn spots(&self) -> &[Vec2] {
        match self {
            Self::Point(point) => std::slice::from_ref(point),
            Self::Area(spots) => &spots.all,
        }
    }

    pub fn bounds(&self) -> Rect {
        match *self {
            Self::Point(point) => Rect { min: point, max: point },
            Self::Area(spots) => spots.bounds,
        }
    }

    /// No spot is nearer to a point of its sheet than this is.
    pub fn at_best(&self, from: Vec2) -> Vec2 {
        let Rect { min, max } = self.bounds();
        from.max(min).min(max)
    }

    /// Of an area: the spot in an anticlockwise triangle that is nearest to a point.
    pub fn nearest_in(&self, corners: [Vec2; 3], from: Vec2) -> Option<Vec2> {
        let Self::Area(spots) = self else { return None };
        let [a, b, c] = corners;
        let low = a.min(b).min(c);
        let high = a.max(b).max(c);
        if high.cmplt(spots.bounds.min).any() || low.cmpgt(spots.bounds.max).any() {
            return None;
        }
        let is_left = |spot: Vec2, from: Vec2, to: Vec2| (to - from).perp_dot(spot - from) >= 0.0;
        let is_inside = |spot: &Vec2| is_left(*spot, a, b) & is_left(*spot, b, c) & is_left(*spot, c, a);
        let inside = spots.within(low, high).iter().copied().filter(is_inside);
        inside.min_by(|a, b| a.distance_squared(from).total_cmp(&b.distance_squared(from)))
    }
}
