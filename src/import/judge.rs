//! The roles of layers whose names say little or nothing, by what they hold. Everything is in metres.

use geo::Area;

use super::curves::{chained, is_closed};
use super::layers::{ReadLayer, Reason};
use super::roles::LayerRole;
use super::swings::{self, LEAF_WIDTHS};
use crate::geometry::areas::{Polyline, length, parallel_gaps, polygon, thickness};

/// A segment of this length is part of a building, and two lines this far apart are the faces of one wall.
const LONG: f64 = 1.2;
const THICKEST_WALL: f64 = 0.65;
/// An exit or a start area is at least this far round.
const SMALLEST_ZONE: f64 = 1.6;

/// By shares of the length of a layer's solid lines.
struct Content {
    metres: f64,
    long: f64,
    double: f64,
    closed: f64,
    /// The area of its largest outline.
    largest: f64,
    doors: usize,
}

impl Content {
    fn of(layer: &ReadLayer) -> Self {
        let mut lines: Vec<Polyline> =
            layer.lines.iter().filter(|line| !line.is_dashed).map(|line| line.points.clone()).collect();
        let doors = swings::find(lines.clone(), Vec::new(), &LEAF_WIDTHS, true).swings.len();
        lines.extend(layer.outlines().split_off(layer.lines.len()));
        let metres = lines.iter().map(|line| length(line)).sum::<f64>().max(1e-9);
        let segments = lines.iter().flat_map(|line| line.array_windows()).map(|[a, b]| a.distance(*b));
        let gaps = parallel_gaps(&lines, LONG, 0.004);
        let double = gaps.iter().filter(|(_, gap)| *gap < THICKEST_WALL).map(|(length, _)| length).sum::<f64>();
        let long = segments.filter(|length| *length >= LONG).sum::<f64>() / metres;
        let rings: Vec<Polyline> = chained(lines).into_iter().filter(|line| is_closed(line)).collect();
        Self {
            metres,
            long,
            double: double / gaps.iter().map(|(length, _)| length).sum::<f64>().max(1e-9),
            closed: rings.iter().map(|ring| length(ring)).sum::<f64>() / metres,
            largest: rings
                .iter()
                .map(|ring| polygon(ring))
                .filter(|it| thickness(it) > 1.0)
                .map(|it| it.unsigned_area())
                .fold(0.0, f64::max),
            doors,
        }
    }

    fn is_walls(&self) -> bool {
        self.long > 0.4 && self.double > 0.5 && self.metres > 6.0
    }
}

/// Tiles, as opposed to an outline: many lines that end on each other or cross.
pub fn is_pattern(lines: &[Polyline]) -> bool {
    let loose: Vec<Polyline> = chained(lines.to_vec()).into_iter().filter(|line| !is_closed(line)).collect();
    let gaps = parallel_gaps(lines, 0.0, 0.004);
    loose.len() >= 12 && 4 * gaps.iter().filter(|(_, gap)| *gap < 2.1).count() >= 3 * gaps.len()
}

fn doubt_names(layer: &mut ReadLayer) {
    let Reason::Named(clue) = &layer.reason else { return };
    let outlines = layer.outlines();
    match layer.role {
        LayerRole::Exits | LayerRole::Starts | LayerRole::Waypoints if !clue.is_whole => {
            let is_zone =
                |line: &Polyline| length(line) >= if is_closed(line) { SMALLEST_ZONE } else { SMALLEST_ZONE / 3.0 };
            let shapes = chained(outlines);
            if 2 * shapes.iter().filter(|line| is_zone(line)).count() < shapes.len() {
                layer.role = LayerRole::Ignore;
                layer.reason = Reason::Judged("its shapes are too small for what its name suggests");
            }
        }
        LayerRole::Floor if !is_pattern(&outlines) => {
            let content = Content::of(layer);
            if content.closed < 0.3 || !clue.is_whole && (content.doors > 0 || content.is_walls()) {
                layer.role = LayerRole::Ignore;
                layer.reason = Reason::Unknown;
            }
        }
        _ => {}
    }
}

pub fn judge(layers: &mut [ReadLayer]) {
    use LayerRole::*;
    layers.iter_mut().for_each(doubt_names);
    let has = |role: LayerRole| layers.iter().any(|layer| layer.role == role && layer.shapes() > 0);
    let has_floor = has(Floor);
    let has_walls = has(Walls);
    let mut unknown: Vec<(Content, &mut ReadLayer)> = layers
        .iter_mut()
        .filter(|layer| layer.reason == Reason::Unknown && layer.shapes() > 0)
        .map(|layer| (Content::of(layer), layer))
        .collect();
    let all = unknown.iter().map(|(content, _)| content.metres).sum::<f64>();
    // A few narrow rooms do not make a drawing one of double lines.
    let are_walls_double = 4.0
        * unknown.iter().filter(|(content, _)| content.is_walls()).map(|(content, _)| content.metres).sum::<f64>()
        > all;
    let are_outlines =
        unknown.iter().all(|(content, _)| content.closed > 0.99 && content.doors == 0 && !content.is_walls());
    let largest = unknown.iter().map(|(content, _)| content.largest).fold(0.0, f64::max);
    for (content, layer) in &mut unknown {
        let (role, why) = match content {
            // Whoever outlines a floor and names no walls has drawn for a simulator, and the rest is background.
            _ if has_floor && !has_walls => (Ignore, "the floor is outlined and its name says nothing"),
            _ if content.is_walls() => (Walls, "it holds long double lines"),
            Content { doors: 1.., long: ..0.5, .. } => (Openings, "it holds door swings"),
            _ if has_walls || are_walls_double => (Ignore, "its name says nothing and it holds no walls"),
            _ if are_outlines && content.largest == largest && largest > 0.0 => (Floor, "it holds the largest outline"),
            _ if are_outlines && largest > 0.0 => (Obstacles, "it holds smaller outlines"),
            Content { long: 0.4.., .. } => (Walls, "it holds long lines, and no other layer has walls"),
            _ => (Ignore, "its name says nothing and it holds only small things"),
        };
        layer.role = role;
        layer.reason = Reason::Judged(why);
    }
}
