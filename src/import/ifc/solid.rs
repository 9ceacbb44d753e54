//! The shape of an element as triangles, in metres, and what it gives when seen from above or cut.

use std::collections::HashMap;
use std::ops::Range;

use bevy::math::{DVec2, DVec3};
use geo::bool_ops::{FillRule, OpType};
use geo::{Area, BooleanOps, ConvexHull, MultiPoint, MultiPolygon, Polygon, Simplify};
use ifc_lite_processing::ExportedElement;

use crate::geometry::areas::{
    Polyline, closed, grown, line_string, points, polygon, stroked, thickness, union, without_holes,
};

/// Anticlockwise from outside.
pub type Triangle = [DVec3; 3];

/// The upward part of the unit normal of a level face, and of one that slopes as a ramp may.
pub const LEVEL: Range<f64> = 0.9993..2.0;
pub const SLOPING: Range<f64> = 0.9..0.9993;
/// Outlines are true to this, in metres.
const TOLERANCE: f64 = 0.005;
/// A cut with more corners than this is of an ornament, and its convex hull serves.
const MOST_CORNERS: usize = 2000;
/// In metres. A hollow that is wider is a room.
const THICKEST_WALL: f64 = 0.7;

pub struct Solid {
    pub triangles: Vec<Triangle>,
    pub low: DVec3,
    pub high: DVec3,
}

/// Its length is the triangle's area.
pub fn normal([a, b, c]: &Triangle) -> DVec3 {
    (b - a).cross(c - a) / 2.0
}

pub fn hull(corners: impl Iterator<Item = DVec2>) -> Polygon {
    corners.map(|corner| corner.to_array()).collect::<MultiPoint>().convex_hull().simplify(TOLERANCE)
}

pub fn from_above<'a>(triangles: impl Iterator<Item = &'a Triangle>) -> MultiPolygon {
    let flat = triangles.map(|triangle| polygon(&triangle.map(DVec3::truncate)));
    closed(&union(flat.filter(|triangle| triangle.unsigned_area() > 1e-6)), 0.006).simplify(0.002)
}

/// The level faces that look up, by height.
pub fn tops<'a>(solids: impl IntoIterator<Item = &'a Solid>) -> Vec<(f64, MultiPolygon)> {
    let mut level: Vec<&Triangle> = solids.into_iter().flat_map(|solid| solid.facing(LEVEL)).collect();
    level.retain(|face| normal(face).z > 1e-4);
    level.sort_by(|a, b| a[0].z.total_cmp(&b[0].z));
    let heights = level.chunk_by(|a, b| b[0].z - a[0].z < 0.02);
    heights.map(|faces| (faces[0][0].z, from_above(faces.iter().copied()))).collect()
}

/// Joins segments end to start.
fn chained(segments: &[[DVec2; 2]]) -> Vec<Polyline> {
    let key = |point: DVec2| (point * 1e4).round().as_i64vec2();
    let mut leaving = HashMap::<_, Vec<DVec2>>::new();
    segments.iter().for_each(|[from, to]| leaving.entry(key(*from)).or_default().push(*to));
    let mut chains = Vec::new();
    for [start, _] in segments {
        let next = |last: &DVec2| leaving.get_mut(&key(*last))?.pop();
        let chain: Polyline = std::iter::successors(Some(*start), next).collect();
        chains.extend((chain.len() > 1).then(|| points(&line_string(&chain).simplify(TOLERANCE / 5.0))));
    }
    chains
}

/// For a shape that is not watertight: its lines, with the thin hollows between them.
fn filled_loosely(lines: &[Polyline]) -> MultiPolygon {
    let edges = stroked(lines, 2.0 * TOLERANCE);
    let hollows = without_holes(&edges).difference(&edges).into_iter().filter(|hole| thickness(hole) < THICKEST_WALL);
    let filled = hollows.flat_map(|hole| grown(&hole.into(), TOLERANCE));
    grown(&union(edges.iter().cloned().chain(filled)), -TOLERANCE)
}

impl Solid {
    pub fn new(exported: &ExportedElement) -> Option<Self> {
        let corner = |index: u32| {
            exported.vertices.get(index as usize).map(|at| DVec3::from(*at)).filter(|at| at.abs().max_element() < 1e8)
        };
        let mut triangles: Vec<Triangle> =
            exported.faces.iter().filter_map(|[a, b, c]| Some([corner(*a)?, corner(*b)?, corner(*c)?])).collect();
        let first = triangles.first()?[0];
        if triangles.iter().map(|[a, b, c]| (a - first).cross(b - first).dot(c - first)).sum::<f64>() < -1e-6 {
            triangles.iter_mut().for_each(|triangle| triangle.reverse());
        }
        Self::of(triangles)
    }

    pub fn of(triangles: Vec<Triangle>) -> Option<Self> {
        let first = triangles.first()?[0];
        let (low, high) =
            triangles.as_flattened().iter().fold((first, first), |(low, high), at| (low.min(*at), high.max(*at)));
        Some(Self { triangles, low, high })
    }

    /// As seen from above.
    pub fn corners(&self) -> impl Iterator<Item = DVec2> {
        self.triangles.as_flattened().iter().map(|corner| corner.truncate())
    }

    /// Its triangles whose unit normal has an upward part in this range.
    pub fn facing(&self, upward: Range<f64>) -> impl Iterator<Item = &Triangle> {
        self.triangles.iter().filter(move |face| normal(face).try_normalize().is_some_and(|up| upward.contains(&up.z)))
    }

    /// Where its faces pass a height. All have the inside on the same hand.
    pub fn segments_at(&self, height: f64) -> Vec<[DVec2; 2]> {
        let segment = |face: &Triangle| {
            let sides = [0, 1, 2].map(|index| (face[index], face[(index + 1) % 3]));
            let rising = |(low, high): (DVec3, DVec3)| {
                let passes = low.z < height && height <= high.z;
                passes.then(|| low.lerp(high, (height - low.z) / (high.z - low.z)).truncate())
            };
            Some([sides.into_iter().find_map(|(a, b)| rising((b, a)))?, sides.into_iter().find_map(rising)?])
        };
        self.triangles.iter().filter_map(segment).collect()
    }

    /// What it fills at a height.
    pub fn cut(&self, height: f64) -> MultiPolygon {
        let chains = chained(&self.segments_at(height));
        if chains.iter().map(Vec::len).sum::<usize>() > MOST_CORNERS {
            return hull(chains.into_iter().flatten()).into();
        }
        if chains.iter().any(|chain| chain[0].distance(chain[chain.len() - 1]) > TOLERANCE) {
            return filled_loosely(&chains).simplify(TOLERANCE);
        }
        let loops: MultiPolygon = chains.iter().filter(|chain| chain.len() > 3).map(|chain| polygon(chain)).collect();
        let filled = loops.boolean_op_with_fill_rule(&MultiPolygon::empty(), OpType::Union, FillRule::NonZero);
        filled.simplify(TOLERANCE)
    }
}
