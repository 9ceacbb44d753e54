//! Door symbols: an arc that a leaf sweeps. They are taken out of the walls, and their doorways are cut open.

use std::ops::RangeInclusive;

use bevy::math::DVec2;
use geo::MultiPolygon;

use super::curves::chained;
use crate::geometry::areas::{Polyline, polygon, union};

/// In metres.
pub const LEAF_WIDTHS: RangeInclusive<f64> = 0.4..=2.0;
/// In radians.
const SWEEPS: RangeInclusive<f64> = 0.7..=2.0;
/// How far from a swing's radius a leaf may be drawn, as a share of that.
const SLACK: f64 = 0.13;
/// A doorway is cut so deep to each side of its leaf, and stops so far short of its jambs, in metres.
const DEPTH: f64 = 0.45;
const INSET: f64 = 0.04;

/// A line, and whether its layer or its block says that it is part of a door.
type Segment = ([DVec2; 2], bool);

#[derive(Debug, Clone, Copy)]
pub struct Swing {
    pub hinge: DVec2,
    pub radius: f64,
    tips: [DVec2; 2],
    has_leaf: [bool; 2],
}

pub struct Doors {
    pub swings: Vec<Swing>,
    /// What is left of the walls, and of the openings.
    pub walls: Vec<Polyline>,
    pub openings: Vec<Polyline>,
}

fn circle_through(a: DVec2, b: DVec2, c: DVec2) -> DVec2 {
    let b = b - a;
    let c = c - a;
    a + (b * c.length_squared() - c * b.length_squared()).perp() / (2.0 * b.perp_dot(c))
}

fn as_swing(run: &[DVec2]) -> Option<Swing> {
    let tips = [run[0], run[run.len() - 1]];
    let hinge = circle_through(tips[0], run[run.len() / 2], tips[1]);
    let radius = hinge.distance(tips[0]);
    let sweep: f64 = run.array_windows().map(|[a, b]| (*a - hinge).angle_to(*b - hinge)).sum();
    let is_round = run.iter().all(|point| (point.distance(hinge) / radius - 1.0).abs() < 0.04);
    (run.len() > 3 && is_round && SWEEPS.contains(&sweep.abs())).then_some(Swing {
        hinge,
        radius,
        tips,
        has_leaf: [false; 2],
    })
}

/// The stretches of a line that bend gently and evenly one way, by the indices of their first and last points.
fn runs(line: &[DVec2]) -> Vec<(usize, usize)> {
    let bend = |&[a, b, c]: &[DVec2; 3]| {
        let turn = (b - a).angle_to(c - b);
        let ratio = a.distance(b) / b.distance(c);
        if (0.005..0.6).contains(&turn.abs()) && (0.4..2.5).contains(&ratio) { turn.signum() } else { 0.0 }
    };
    let bends: Vec<(usize, f64)> = line.array_windows().map(bend).enumerate().collect();
    let stretches = bends.chunk_by(|a, b| a.1 == b.1).filter(|stretch| stretch[0].1 != 0.0);
    stretches.map(|stretch| (stretch[0].0, stretch[stretch.len() - 1].0 + 2)).collect()
}

impl Swing {
    /// Along the radius to a tip, and aside from it, in radii.
    fn local(&self, tip: usize, point: DVec2) -> DVec2 {
        let along = (self.tips[tip] - self.hinge) / (self.radius * self.radius);
        DVec2::new(along.dot(point - self.hinge), along.perp_dot(point - self.hinge))
    }

    /// Whether a line runs from a tip to the hinge, or a little beyond it, as one that is also a jamb does.
    fn is_leaf(&self, tip: usize, ends: [DVec2; 2]) -> bool {
        let [a, b] = ends.map(|end| self.local(tip, end));
        a.y.abs().max(b.y.abs()) < SLACK
            && (a.x.max(b.x) - 1.0).abs() < SLACK
            && (-0.6..2.0 * SLACK).contains(&a.x.min(b.x))
    }

    /// What is left of a line without the leaves.
    fn trimmed(&self, ends: [DVec2; 2]) -> Option<[DVec2; 2]> {
        for tip in (0..2).filter(|tip| self.has_leaf[*tip]) {
            let [a, b] = ends.map(|end| self.local(tip, end));
            if self.is_leaf(tip, ends) {
                let inner = ends[usize::from(b.x < a.x)];
                let crossing = ends[0].lerp(ends[1], a.x / (a.x - b.x));
                return (a.x.min(b.x) < -0.02).then_some([inner, crossing]);
            }
            if [a, b].iter().all(|end| end.y.abs() < SLACK && (0.02..1.0 + 0.3 * SLACK).contains(&end.x)) {
                return None;
            }
        }
        Some(ends)
    }
}

/// The widths are in the lines' own unit.
pub fn find(walls: Vec<Polyline>, openings: Vec<Polyline>, widths: &RangeInclusive<f64>, join: bool) -> Doors {
    let mut segments = Vec::<Option<Segment>>::new();
    let mut arcs = Vec::new();
    for (lines, is_door) in [(walls, false), (openings, true)] {
        for line in if join { chained(lines) } else { lines } {
            let found = runs(&line).into_iter().filter_map(|(first, last)| {
                Some((as_swing(&line[first..=last])?, segments.len() + first..segments.len() + last, is_door))
            });
            arcs.extend(found.filter(|(swing, ..)| widths.contains(&swing.radius)));
            segments.extend(line.array_windows().map(|ends| Some((*ends, is_door))));
        }
    }
    let mut by_x: Vec<(f64, usize)> =
        segments.iter().flatten().zip(0..).flat_map(|((ends, _), index)| ends.map(|end| (end.x, index))).collect();
    by_x.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut swings = Vec::new();
    for (mut swing, own, is_door) in arcs {
        let [first, last] =
            [-1.2, 1.2].map(|side| by_x.partition_point(|(x, _)| *x < swing.hinge.x + side * swing.radius));
        let near = || by_x[first..last].iter().map(|(_, index)| *index);
        swing.has_leaf =
            [0, 1].map(|tip| near().any(|index| segments[index].is_some_and(|(ends, _)| swing.is_leaf(tip, ends))));
        // Otherwise it is a curved wall.
        if is_door || swing.has_leaf.contains(&true) {
            segments[own].fill(None);
            near().for_each(|index| {
                segments[index] = segments[index].and_then(|(ends, is_door)| Some((swing.trimmed(ends)?, is_door)))
            });
            swings.push(swing);
        }
    }
    let left = |are_doors: bool| {
        let mut lines: Vec<Polyline> = Vec::new();
        for ([from, to], _) in segments.iter().flatten().filter(|(_, is_door)| *is_door == are_doors) {
            match lines.last_mut().filter(|line| line.last() == Some(from)) {
                Some(line) => line.push(*to),
                None => lines.push(vec![*from, *to]),
            }
        }
        lines
    };
    Doors { swings, walls: left(false), openings: left(true) }
}

impl Doors {
    /// Of each door, from the hinge to where the leaf closes: away from where it is drawn or, failing that, toward a wall.
    pub fn thresholds(&self, solid_edges: &[Polyline]) -> Vec<Polyline> {
        let threshold = |swing: &Swing| {
            let others = self.swings.iter().filter(|other| other.hinge != swing.hinge).flat_map(|other| other.tips);
            let jambs = self.walls.iter().chain(solid_edges).flat_map(|line| line.array_windows());
            let from_wall = |tip: DVec2| {
                let beyond = tip + (tip - swing.hinge) * 0.1;
                let apart = |[a, b]: &[DVec2; 2]| {
                    beyond.distance(a.lerp(*b, ((beyond - *a).dot(*b - *a) / a.distance_squared(*b)).clamp(0.0, 1.0)))
                };
                jambs.clone().map(apart).chain(others.clone().map(|other| other.distance(tip))).fold(f64::MAX, f64::min)
            };
            let closed = match swing.has_leaf {
                [true, false] => 1,
                [false, true] => 0,
                _ => usize::from(from_wall(swing.tips[1]) < from_wall(swing.tips[0])),
            };
            vec![swing.hinge, swing.tips[closed]]
        };
        self.swings.iter().map(threshold).collect()
    }
}

/// What must be clear of walls, also where those are drawn straight through. Two leaves that meet clear one doorway.
pub fn doorways(thresholds: &[Polyline]) -> MultiPolygon {
    union(thresholds.iter().map(|own| {
        let along = (own[1] - own[0]).normalize();
        let is_double = thresholds.iter().any(|other| other[0] != own[0] && other[1].distance(own[1]) < 0.15);
        let from = own[0] + along * INSET;
        let to = own[1] + along * if is_double { 0.1 } else { -INSET };
        let aside = along.perp() * DEPTH;
        polygon(&[from - aside, to - aside, to + aside, from + aside])
    }))
}
