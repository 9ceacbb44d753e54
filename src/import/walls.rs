//! From lines to what is solid. Double lines keep their true faces, and a single line gets a thickness.

use bevy::math::DVec2;
use geo::{Area, BooleanOps, ConvexHull, MultiPolygon, Polygon};

use super::curves::{chained, is_closed};
use crate::geometry::areas::{
    Polyline, grown, holds, length, outside, points, polygon, shrunk, stroked, thickness, union, without_holes,
};

pub const THICKNESS: f64 = 0.1;
/// Lines that are less than twice this far apart have no way between them, in metres.
const REACH: f64 = 0.19;
/// What is thinner than twice this is a line.
const HAIR: f64 = 0.012;
/// What is enclosed and of a lesser thickness is a thick wall, a pillar or a shaft, and no room.
const NARROWEST_ROOM: f64 = 0.95;
/// In m². Where walls and furniture share a layer and doors are drawn, what has none and is smaller is no room.
const LARGEST_CUPBOARD: f64 = 15.0;

#[derive(Default)]
pub struct Solids {
    pub areas: Vec<Polygon>,
    /// With their ends drawn in, so that a thickness does not narrow a doorway.
    pub lines: Vec<Polyline>,
}

/// What is known of the spaces that walls enclose.
pub struct Spaces<'a> {
    /// Points at which people start or leave.
    pub used: &'a [DVec2],
    /// The largest space is then a room, however narrow.
    pub are_the_floor: bool,
    /// The layers are not known to hold only walls, so a lone outline is a thing, and no room.
    pub may_be_things: bool,
}

impl Solids {
    /// `area` is made of `lines`. Those that it does not cover are single ones.
    fn new(area: MultiPolygon, lines: Vec<Polyline>) -> Self {
        let covered = grown(&area, 2.0 * HAIR);
        let near = grown(&area, 3.0 * HAIR);
        let mut lines = chained(outside(lines, &covered));
        lines.retain(|line| length(line) > 3.0 * HAIR);
        for line in lines.iter_mut().filter(|line| !is_closed(line)) {
            for _ in 0..2 {
                if !holds(&near, line[0]) {
                    line[0] = line[0].move_towards(line[1], (THICKNESS / 2.0).min(0.45 * line[0].distance(line[1])));
                }
                line.reverse();
            }
        }
        Self { areas: area.0, lines }
    }

    pub fn of_walls(lines: Vec<Polyline>, fills: &MultiPolygon, doorways: &MultiPolygon, spaces: &Spaces) -> Self {
        let lines = outside(chained(lines), doorways);
        let fills = fills.difference(doorways);
        let ink = stroked(&lines, REACH).union(&grown(&fills, REACH));
        let faces = without_holes(&ink).difference(&ink);
        let largest = faces.iter().map(Polygon::unsigned_area).fold(0.0, f64::max);
        let has_cupboards = spaces.may_be_things && !doorways.0.is_empty();
        let largest_cupboard =
            if has_cupboards { LARGEST_CUPBOARD.min(0.02 * ink.convex_hull().unsigned_area()) } else { 0.0 };
        let is_solid = |face: &Polygon| {
            let whole = grown(&face.clone().into(), REACH);
            let across = whole.iter().map(thickness).fold(0.0, f64::max);
            let is_cupboard = whole.unsigned_area() < largest_cupboard;
            let is_the_room = spaces.are_the_floor && face.unsigned_area() == largest && across > 0.6;
            (is_cupboard || across < NARROWEST_ROOM && !is_the_room)
                && !spaces.used.iter().any(|point| holds(&whole, *point))
        };
        let is_lone_outline = |ring: &&Polygon| {
            let is_plain = ring.interiors().len() == 1 && thickness(ring) < 2.1 * REACH;
            spaces.may_be_things && is_plain && polygon(&points(ring.exterior())).unsigned_area() < 0.15 * largest
        };
        let things = without_holes(&ink.iter().filter(is_lone_outline).cloned().collect());
        let thin = grown(&faces.into_iter().filter(is_solid).collect(), 0.01);
        let area =
            shrunk(&union(ink.into_iter().chain(thin).chain(things)), REACH, HAIR).union(&fills).difference(doorways);
        Self::new(area, lines)
    }

    /// Whatever their lines enclose is solid, but for outlines of at least `largest` m², which are walls round the rest.
    pub fn of_things(lines: Vec<Polyline>, fills: &MultiPolygon, largest: f64) -> Self {
        let (frames, lines): (Vec<_>, Vec<_>) =
            chained(lines).into_iter().partition(|line| is_closed(line) && polygon(line).unsigned_area() >= largest);
        let bodies = without_holes(&stroked(&lines, HAIR));
        // Loose lines that happen to fence the whole place in enclose no thing.
        let area: MultiPolygon =
            shrunk(&bodies, HAIR, HAIR / 4.0).into_iter().filter(|body| body.unsigned_area() < largest).collect();
        Self::new(area.union(fills), [frames, lines].concat())
    }

    pub fn area(&self) -> MultiPolygon {
        stroked(&self.lines, THICKNESS / 2.0).union(&MultiPolygon::new(self.areas.clone()))
    }
}
