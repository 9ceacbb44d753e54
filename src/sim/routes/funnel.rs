//! Pulls a line taut through a row of gates.

use bevy::math::Vec2;

/// Left is 0, and right is 1. This turns a cross product to that side.
pub const TOWARD: [f32; 2] = [1.0, -1.0];

/// What can be reached in a straight line from the last turn, through all the gates since.
#[derive(Debug, Clone, Copy)]
pub struct Funnel {
    pub apex: Vec2,
    /// The length of the line up to the apex.
    pub length: f32,
    /// The points that bound the view to the left and to the right, each with the number of its gate.
    edges: [(Vec2, usize); 2],
}

/// The line must bend round this end of this gate.
#[derive(Debug, Clone, Copy)]
pub struct Turn {
    pub gate: usize,
    pub side: usize,
}

impl Funnel {
    pub fn at(apex: Vec2) -> Self {
        Self { apex, length: 0.0, edges: [(apex, 0); 2] }
    }

    /// How far out beyond an edge of the view a point lies.
    fn outside(&self, side: usize, point: Vec2) -> f32 {
        TOWARD[side] * (self.edges[side].0 - self.apex).perp_dot(point - self.apex)
    }

    /// Narrows the view to a gate. If none of it is in view the apex moves on, and the gates after the turn are due again.
    #[inline]
    pub fn pass(&mut self, gate: usize, ends: [Vec2; 2]) -> Option<Turn> {
        let hidden = [self.outside(0, ends[1]) > 0.0, self.outside(1, ends[0]) > 0.0];
        // What lies behind is beyond both edges, and the line turns at the nearer.
        let nearer = usize::from(self.edges[1].0.distance_squared(ends[0]) < self.edges[0].0.distance_squared(ends[1]));
        if let Some(side) = [nearer, 1 - nearer].into_iter().find(|side| hidden[*side]) {
            let (corner, gate) = self.edges[side];
            *self = Self { length: self.length + self.apex.distance(corner), ..Self::at(corner) };
            return Some(Turn { gate, side });
        }
        for side in [0, 1] {
            if self.outside(side, ends[side]) <= 0.0 {
                self.edges[side] = (ends[side], gate);
            }
        }
        None
    }

    /// The last turn on the way to a point of the last gate, were there only one beyond the apex.
    fn bend_towards(&self, point: Vec2) -> Vec2 {
        (0..2).find(|side| self.outside(*side, point) > 0.0).map_or(self.apex, |side| self.edges[side].0)
    }

    /// The point of the last gate that is best for going on to `goal`, and the length of the line up to it.
    pub fn crossing(&self, ends: [Vec2; 2], goal: Vec2) -> (Vec2, f32) {
        let point = crossing(self.apex, ends, goal);
        let bend = self.bend_towards(point);
        let point = if bend == self.apex { point } else { crossing(bend, ends, goal) };
        (point, self.length + self.apex.distance(bend) + bend.distance(point))
    }
}

/// The point of a gate by which the way between two points is shortest.
fn crossing(from: Vec2, [left, right]: [Vec2; 2], to: Vec2) -> Vec2 {
    let gate = right - left;
    let [(along, off), (to_along, to_off)] =
        [from, to].map(|point| (gate.dot(point - left), gate.perp_dot(point - left).abs()));
    let share = (along + (to_along - along) * off / (off + to_off + 1e-12)) / (gate.length_squared() + 1e-12);
    left + gate * share.clamp(0.0, 1.0)
}

/// A gate with each end drawn in.
pub fn narrowed([left, right]: [Vec2; 2], [by_left, by_right]: [f32; 2]) -> [Vec2; 2] {
    let (across, width) = (right - left).normalize_and_length();
    let scale = (width / (by_left + by_right + 1e-4)).min(1.0);
    [left + across * by_left * scale, right - across * by_right * scale]
}
