//! What a drawing or a picture was found to hold, and the scene's floor and walls that follow from it.

use bevy::math::DVec2;
use geo::{Area, ConvexHull, MultiPolygon, Polygon, Translate};
use wkt::ToWkt;

use super::outline::{self, Outline};
use super::walls::{Solids, THICKNESS};
use crate::geometry::Unit;
use crate::geometry::areas::{Polyline, holds};
use crate::scene::file::format::ZoneEntry;
use crate::scene::file::shape::Shape;
use crate::scene::file::source::Source;

/// The grounds reach this far beyond the rest, in metres.
const MARGIN: f64 = 2.0;

#[derive(Default)]
pub struct Building {
    pub floor: Vec<Polygon>,
    /// Otherwise it is only a floor if it covers half of what the walls enclose.
    pub is_floor_certain: bool,
    pub holes: Vec<Polygon>,
    pub walls: Solids,
    pub things: Solids,
    /// Lines across openings.
    pub thresholds: Vec<Polyline>,
    pub bounds: [DVec2; 2],
    /// Points at which people start or leave.
    pub used: Vec<DVec2>,
    pub has_exits: bool,
}

pub fn shape(polygon: &Polygon, origin: DVec2) -> Shape {
    match polygon.translate(origin.x, origin.y) {
        placed if placed.interiors().is_empty() => Shape::of_ring(placed.exterior()),
        placed => Shape::Wkt(placed.wkt_string()),
    }
}

impl Building {
    pub fn add_to(self, source: &mut Source, origin: DVec2) {
        let shapes = |polygons: &[Polygon]| polygons.iter().map(|polygon| shape(polygon, origin)).collect::<Vec<_>>();
        let walls = self.walls.area();
        let drawn = self.floor.iter().map(Polygon::unsigned_area).sum::<f64>();
        let outline =
            (drawn == 0.0 || !self.is_floor_certain).then(|| outline::around(&walls, &self.thresholds)).flatten();
        let grounds = Shape::Rect((self.bounds[0] - MARGIN + origin).into(), (self.bounds[1] + MARGIN + origin).into());
        source.file.unit = Some(Unit::M);
        let inside = match outline.filter(|outline| outline.inside.unsigned_area() > 2.0 * drawn) {
            Some(Outline { inside, floor, exits }) => {
                source.notes.push(match drawn > 0.0 {
                    true => {
                        "what is drawn as floor covers little of the building, so the floor is what the walls enclose"
                            .into()
                    }
                    false => "there is no floor outline, so the floor is what the walls enclose".into(),
                });
                source.file.floor = shapes(&floor.0);
                if !self.has_exits && !exits.is_empty() {
                    source.notes.push(format!("the {} opening(s) in the outer wall are taken for exits", exits.len()));
                    let named = shapes(&exits)
                        .into_iter()
                        .zip(1..)
                        .map(|(at, number): (_, u32)| ZoneEntry { name: format!("way out {number}"), at });
                    source.file.exits.extend(named);
                }
                source.account_mut().grounds = Some(grounds);
                if self.used.iter().any(|point| !holds(&floor, *point)) {
                    source.add_grounds();
                }
                Some(inside)
            }
            None if drawn > 0.0 => {
                source.file.floor = shapes(&self.floor);
                source.file.walls = shapes(&self.holes);
                None
            }
            None => {
                source.notes.push(format!("there is no floor outline, and the walls enclose little, so the floor reaches {MARGIN} m beyond them"));
                source.file.floor.push(grounds);
                Some(MultiPolygon::from(walls.convex_hull()))
                    .filter(|hull| hull.unsigned_area() > 2.0 * walls.unsigned_area() + 4.0)
            }
        };
        source.account_mut().inside =
            inside.map(|inside| Shape::Wkt(inside.translate(origin.x, origin.y).wkt_string()));
        for Solids { areas, lines } in [self.walls, self.things] {
            let line = |line: &Polyline| {
                Shape::Line(
                    line.iter().map(|point| (((*point + origin) * 1e4).round() / 1e4).into()).collect(),
                    THICKNESS,
                )
            };
            source.file.walls.extend(shapes(&areas).into_iter().chain(lines.iter().map(line)));
        }
    }
}
