//! A stair, a ramp or an escalator as a sloping surface: flights between lines across them, and landings.

use bevy::math::{FloatExt, Vec2};
use geo::Polygon;
use serde::{Deserialize, Serialize};

/// Between a flight and whatever lies beside it, in metres.
pub const RAIL: f32 = 0.05;
const USUAL_RISER: f32 = 0.17;
/// The rise for each metre ahead, and the share of their speed on the level at which people advance there.
/// At ±0.58, a stair of 30°, they make the IMO's 0.8 and 1.0 m/s along the slope.
const PACES: [(f32, f32); 9] = [
    (-2.5, 0.2),
    (-1.0, 0.45),
    (-0.58, 0.646),
    (-0.1, 1.0),
    (0.0, 1.0),
    (0.1, 0.89),
    (0.58, 0.517),
    (1.0, 0.36),
    (2.5, 0.16),
];

#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, Serialize, Deserialize)]
pub enum StairKind {
    #[default]
    Stair,
    Ramp,
    /// It runs from `from` to `to`.
    Escalator,
}

/// The left and the right end of a line across the way, for someone who goes from `from` to `to`.
pub type Rung = [Vec2; 2];

/// A stretch of one slope.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Piece {
    pub rungs: [Rung; 2],
    pub heights: [f32; 2],
    /// The outline of a landing. A flight has none.
    pub landing: Vec<Vec2>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Stair {
    pub name: String,
    pub kind: StairKind,
    /// `from`, and `to`.
    pub levels: [usize; 2],
    /// It is walked only from `from` to `to`.
    pub is_one_way: bool,
    /// Of an escalator: its speed along the slope, and the share of people who walk on it.
    pub belt: f32,
    pub walking: f32,
    pub pieces: Vec<Piece>,
}

pub fn pace(grade: f32) -> f32 {
    let next = PACES.partition_point(|(known, _)| *known < grade).clamp(1, PACES.len() - 1);
    let (low, before) = PACES[next - 1];
    let (high, after) = PACES[next];
    before.lerp(after, ((grade - low) / (high - low)).clamp(0.0, 1.0))
}

pub fn ahead([left, right]: Rung) -> Vec2 {
    (right - left).perp().normalize_or_zero()
}

pub fn middle([left, right]: Rung) -> Vec2 {
    left.midpoint(right)
}

fn ring(corners: impl IntoIterator<Item = Vec2>) -> Polygon {
    Polygon::new(corners.into_iter().map(|corner| corner.as_dvec2().to_array()).collect(), Vec::new())
}

/// What lies before a rung, or behind it at a depth below zero.
pub fn apron(rung: Rung, depth: f32) -> Polygon {
    let step = ahead(rung) * depth;
    ring([rung[0], rung[1], rung[1] + step, rung[0] + step])
}

impl Piece {
    pub fn length(&self) -> f32 {
        middle(self.rungs[0]).distance(middle(self.rungs[1]))
    }

    pub fn grade(&self) -> f32 {
        (self.heights[1] - self.heights[0]) / self.length().max(1e-3)
    }

    pub fn onward(&self) -> Vec2 {
        (middle(self.rungs[1]) - middle(self.rungs[0])).normalize_or_zero()
    }

    pub fn rung_at(&self, share: f32) -> Rung {
        [0, 1].map(|side| self.rungs[0][side].lerp(self.rungs[1][side], share))
    }

    /// Of a flight: the part between two shares of its length, with a margin at each side.
    pub fn strip(&self, shares: [f32; 2], margin: f32) -> Polygon {
        let [[a, b], [d, c]] = shares.map(|share| {
            let [left, right] = self.rung_at(share);
            let outward = (right - left).normalize_or_zero() * margin;
            [left - outward, right + outward]
        });
        ring([a, b, c, d])
    }

    pub fn outline(&self) -> Polygon {
        if self.landing.is_empty() { self.strip([0.0, 1.0], 0.0) } else { ring(self.landing.iter().copied()) }
    }

    /// How far a point is past the first rung, and short of the second.
    fn depths(&self, point: Vec2) -> [f32; 2] {
        let [first, last] = self.rungs;
        [ahead(first).dot(point - first[0]), ahead(last).dot(last[0] - point)]
    }

    /// Zero on it.
    pub fn distance(&self, point: Vec2) -> f32 {
        let [[a, b], [d, c]] = self.rungs;
        let quad = [a, b, c, d];
        let mut nearest = f32::INFINITY;
        let mut is_inside = false;
        let corners = if self.landing.is_empty() { &quad[..] } else { &self.landing };
        for (&from, &to) in corners.iter().zip(corners.iter().cycle().skip(1)) {
            let along = ((point - from).dot(to - from) / from.distance_squared(to).max(1e-12)).clamp(0.0, 1.0);
            nearest = nearest.min(from.lerp(to, along).distance_squared(point));
            is_inside ^= (from.y > point.y) != (to.y > point.y)
                && point.x < from.x + (point.y - from.y) / (to.y - from.y) * (to.x - from.x);
        }
        if is_inside { 0.0 } else { nearest.sqrt() }
    }

    pub fn height(&self, point: Vec2) -> f32 {
        let [past, short] = self.depths(point).map(|depth| depth.max(0.0));
        self.heights[0].lerp(self.heights[1], past / (past + short).max(1e-6))
    }
}

impl Stair {
    /// Where it leaves `from`, and meets `to`.
    pub fn ends(&self) -> [Rung; 2] {
        [self.pieces[0].rungs[0], self.pieces[self.pieces.len() - 1].rungs[1]]
    }

    /// The least clear width of its flights.
    pub fn width(&self) -> f32 {
        let rungs = self.pieces.iter().filter(|piece| piece.landing.is_empty()).flat_map(|piece| piece.rungs);
        rungs.map(|[left, right]| left.distance(right)).fold(f32::INFINITY, f32::min)
    }

    /// The heights of its foot and its head.
    pub fn height_range(&self) -> [f32; 2] {
        let [first, last] = [self.pieces[0].heights[0], self.pieces[self.pieces.len() - 1].heights[1]];
        [first.min(last), first.max(last)]
    }

    /// Whether someone who steps onto it from a floor of this height goes up.
    pub fn rises_from(&self, height: f32) -> bool {
        let [foot, head] = self.height_range();
        height < foot.midpoint(head)
    }

    /// What an escalator moves its people by, in m/s over the ground.
    pub fn drift(&self, piece: &Piece) -> Vec2 {
        piece.onward() * self.belt / piece.grade().hypot(1.0)
    }

    /// The seconds that it takes someone who walks at this speed on the level, onward or back.
    pub fn seconds(&self, speed: f32, is_onward: bool) -> f32 {
        let walking = if self.belt > 0.0 { self.walking } else { 1.0 };
        let speed = |piece: &Piece| {
            self.drift(piece).length() + walking * speed * pace(if is_onward { piece.grade() } else { -piece.grade() })
        };
        self.pieces.iter().map(|piece| piece.length() / speed(piece)).sum()
    }

    /// The height of one step of the flight that holds this piece, and that of the flight's start.
    fn riser(&self, index: usize) -> (f32, f32) {
        let is_flight = |piece: &&Piece| piece.landing.is_empty();
        let start = self.pieces[..=index].iter().rev().take_while(is_flight).last().unwrap_or(&self.pieces[index]);
        let end = self.pieces[index..].iter().take_while(is_flight).last().unwrap_or(start);
        let rise = end.heights[1] - start.heights[0];
        (rise / (rise.abs() / USUAL_RISER).round().max(1.0), start.heights[0])
    }

    /// The risers on a piece, each with the height of the tread after it. An escalator is drawn with them too.
    pub fn steps(&self, index: usize) -> impl Iterator<Item = (Rung, f32)> {
        let piece = &self.pieces[index];
        let (riser, start) = self.riser(index);
        let has_steps = piece.landing.is_empty() && self.kind != StairKind::Ramp && riser != 0.0;
        let [first, last] = piece.heights.map(|height| if has_steps { (height - start) / riser } else { 0.0 });
        (first.round() as u32..last.round() as u32).map(move |step| {
            (piece.rung_at((step as f32 + 0.5 - first) / (last - first)), start + riser * (step + 1) as f32)
        })
    }

    /// Of the tread at a height of the slope through the treads' middles.
    pub fn tread(&self, index: usize, height: f32) -> f32 {
        let (riser, start) = self.riser(index);
        if self.kind == StairKind::Ramp || riser == 0.0 {
            height
        } else {
            start + riser * ((height - start) / riser).round()
        }
    }
}
