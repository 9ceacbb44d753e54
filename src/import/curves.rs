//! The curves of a drawing, and their points.

use std::collections::HashMap;
use std::f64::consts::TAU;

use bevy::math::{DAffine2, DVec2, DVec3, I64Vec2};
use geo::Simplify;

use crate::geometry::areas::{Polyline, line_string, points};

/// Of an arc whose size is not known yet, and of any arc at least and at most.
const USUAL_PIECES_PER_TURN: f64 = 32.0;
const FEWEST_PIECES_PER_TURN: f64 = 8.0;
const MOST_PIECES_PER_TURN: f64 = 2048.0;
const PIECES_PER_SPAN: u32 = 48;
/// Ends this close are joined, in metres.
const JOINT: f64 = 0.005;

/// Curves are kept whole until the unit is known, as that says how finely they must be cut.
#[derive(Debug, Clone)]
pub enum Piece {
    Corner(DVec2),
    /// Of an ellipse: from `start`, by `sweep` radians from the major axis toward the minor one.
    Arc {
        centre: DVec2,
        major: DVec2,
        minor: DVec2,
        start: f64,
        sweep: f64,
    },
    /// Of a spline, closely.
    Samples(Polyline),
}

#[derive(Debug, Clone, Default)]
pub struct Curve(pub Vec<Piece>);

impl Curve {
    pub fn through(corners: impl IntoIterator<Item = DVec2>) -> Self {
        Self(corners.into_iter().map(Piece::Corner).collect())
    }

    /// Anticlockwise from `start` to `end`.
    pub fn arc(centre: DVec2, major: DVec2, minor: DVec2, start: f64, end: f64) -> Self {
        let sweep = Some((end - start).rem_euclid(TAU)).filter(|sweep| *sweep > 1e-9).unwrap_or(TAU);
        Self(vec![Piece::Arc { centre, major, minor, start, sweep }])
    }

    /// Each vertex has the bulge of the piece after it: the tangent of a quarter of its arc's angle.
    pub fn polyline(vertices: &[(DVec2, f64)], is_closed: bool) -> Self {
        let mut curve = Self::through(vertices.first().map(|(point, _)| *point));
        for (&(from, bulge), &(to, _)) in
            vertices.iter().zip(vertices.iter().skip(1).chain(vertices.first().filter(|_| is_closed)))
        {
            if bulge.abs() > 1e-6 {
                let centre = from.midpoint(to) + (to - from).perp() * (1.0 - bulge * bulge) / (4.0 * bulge);
                let major = from - centre;
                curve.0.push(Piece::Arc { centre, major, minor: major.perp(), start: 0.0, sweep: 4.0 * bulge.atan() });
            }
            curve.0.push(Piece::Corner(to));
        }
        curve
    }

    pub fn placed(mut self, frame: DAffine2) -> Self {
        let place = |point: &mut DVec2| *point = frame.transform_point2(*point);
        for piece in &mut self.0 {
            match piece {
                Piece::Corner(point) => place(point),
                Piece::Samples(points) => points.iter_mut().for_each(place),
                Piece::Arc { centre, major, minor, .. } => {
                    place(centre);
                    *major = frame.transform_vector2(*major);
                    *minor = frame.transform_vector2(*minor);
                }
            }
        }
        self
    }

    /// Its share of the limit on a drawing's points.
    pub fn size(&self) -> usize {
        let size = |piece: &Piece| match piece {
            Piece::Corner(_) => 1,
            Piece::Arc { .. } => USUAL_PIECES_PER_TURN as usize,
            Piece::Samples(points) => points.len(),
        };
        self.0.iter().map(size).sum()
    }

    /// No further than `tolerance` from it. With none, arcs are cut alike whatever their size.
    pub fn points(&self, tolerance: Option<f64>) -> Polyline {
        let mut found = Polyline::new();
        for piece in &self.0 {
            match *piece {
                Piece::Corner(point) => found.push(point),
                Piece::Samples(ref samples) => {
                    found.extend(points(&line_string(samples).simplify(tolerance.unwrap_or(0.0))))
                }
                Piece::Arc { centre, major, minor, start, sweep } => {
                    let radius = major.length().max(minor.length());
                    let per_turn =
                        tolerance.map_or(USUAL_PIECES_PER_TURN, |tolerance| TAU / (8.0 * tolerance / radius).sqrt());
                    let pieces =
                        (sweep.abs() / TAU * per_turn.clamp(FEWEST_PIECES_PER_TURN, MOST_PIECES_PER_TURN)).ceil();
                    let angles = (0..=pieces as u32).map(|piece| start + sweep * f64::from(piece) / pieces);
                    found.extend(angles.map(|angle| centre + major * angle.cos() + minor * angle.sin()));
                }
            }
        }
        found
    }
}

/// A cubic spline through the points, by chord length. An end with no tangent has no curvature.
pub fn fitted(through: &[DVec2], tangents: [Option<DVec2>; 2], is_periodic: bool) -> Polyline {
    let mut points = through.to_vec();
    points.dedup();
    points.pop_if(|last| is_periodic && *last == through[0]);
    if points.len() < 3 {
        return points;
    }
    // Walked round several times, the ends no longer matter in the middle.
    let (lead, spans) = if is_periodic { (8, points.len()) } else { (0, points.len() - 1) };
    let points: Polyline =
        (0..=spans + 2 * lead).map(|index| points[(index + 8 * points.len() - lead) % points.len()]).collect();
    let chords: Vec<(DVec2, f64)> = points.array_windows().map(|[a, b]| (*b - *a).normalize_and_length()).collect();
    let last = points.len() - 1;
    // The slopes, from a tridiagonal system. A row is the factors before, on and after the diagonal, and its sum.
    let row = |index: usize| match (index, tangents) {
        (0, [Some(tangent), _]) => (0.0, 1.0, 0.0, tangent),
        (0, _) => (0.0, 2.0, 1.0, 3.0 * chords[0].0),
        (_, [_, Some(tangent)]) if index == last => (0.0, 1.0, 0.0, tangent),
        _ if index == last => (1.0, 2.0, 0.0, 3.0 * chords[last - 1].0),
        _ => {
            let (before, near) = chords[index - 1];
            let (after, far) = chords[index];
            (far, 2.0 * (near + far), near, 3.0 * (far * before + near * after))
        }
    };
    let mut slopes: Vec<(f64, DVec2)> = Vec::new();
    for (before, own, after, sum) in (0..=last).map(row) {
        let (factor, slope) = slopes.last().copied().unwrap_or_default();
        slopes.push((after / (own - before * factor), (sum - before * slope) / (own - before * factor)));
    }
    for index in (0..last).rev() {
        slopes[index].1 = slopes[index].1 - slopes[index].0 * slopes[index + 1].1;
    }
    let at = |span: usize, piece: u32| {
        let t = f64::from(piece) / f64::from(PIECES_PER_SPAN);
        let length = chords[span].1;
        let bend = (1.0 - t) * (slopes[span].1 - chords[span].0) - t * (slopes[span + 1].1 - chords[span].0);
        points[span].lerp(points[span + 1], t) + t * (1.0 - t) * length * bend
    };
    (lead..lead + spans).flat_map(|span| (0..=PIECES_PER_SPAN).map(move |piece| at(span, piece))).collect()
}

/// A rational B-spline, by de Boor's algorithm. Each control is x and y times its weight, and the weight.
pub fn spline(degree: usize, knots: &[f64], controls: &[DVec3]) -> Option<Vec<DVec2>> {
    if !(1..=12).contains(&degree) || controls.len() <= degree || knots.len() != controls.len() + degree + 1 {
        return None;
    }
    let at = |span: usize, piece: u32| {
        let place = knots[span] + (knots[span + 1] - knots[span]) * f64::from(piece) / f64::from(PIECES_PER_SPAN);
        let mut points = controls[span - degree..=span].to_vec();
        for level in 1..=degree {
            for index in (level..=degree).rev() {
                let low = knots[span - degree + index];
                let high = knots[span + 1 + index - level];
                points[index] = points[index - 1].lerp(points[index], (place - low) / (high - low));
            }
        }
        points[degree].truncate() / points[degree].z
    };
    let spans = (degree..controls.len()).filter(|&span| knots[span + 1] > knots[span]);
    Some(spans.flat_map(|span| (0..=PIECES_PER_SPAN).map(move |piece| at(span, piece))).collect())
}

pub fn is_closed(points: &[DVec2]) -> bool {
    points.len() > 3 && points[0].distance(points[points.len() - 1]) < JOINT
}

/// Joins open curves whose ends meet. The points are in metres.
pub fn chained(curves: Vec<Vec<DVec2>>) -> Vec<Vec<DVec2>> {
    let (mut chains, mut open): (Vec<_>, Vec<_>) = curves.into_iter().partition(|points| is_closed(points));
    let cell = |point: DVec2| (point / JOINT).floor().as_i64vec2();
    let mut ends: HashMap<I64Vec2, Vec<usize>> = HashMap::new();
    for (index, points) in open.iter().enumerate() {
        for end in [points[0], points[points.len() - 1]] {
            ends.entry(cell(end)).or_default().push(index);
        }
    }
    for index in 0..open.len() {
        let mut chain = std::mem::take(&mut open[index]);
        for _ in 0..2 {
            while let Some(&tip) = chain.last().filter(|_| !is_closed(&chain)) {
                let meets = |end: Option<&DVec2>| end.is_some_and(|end| end.distance(tip) < JOINT);
                let around =
                    (0..9).filter_map(|place| ends.get(&(cell(tip) + I64Vec2::new(place % 3 - 1, place / 3 - 1))));
                let Some(&next) =
                    around.flatten().find(|&&other| meets(open[other].first()) || meets(open[other].last()))
                else {
                    break;
                };
                let mut points = std::mem::take(&mut open[next]);
                if !meets(points.first()) {
                    points.reverse();
                }
                chain.extend(&points[1..]);
            }
            chain.reverse();
        }
        chains.extend(Some(chain).filter(|chain| !chain.is_empty()));
    }
    chains
}
