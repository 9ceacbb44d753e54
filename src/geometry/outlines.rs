//! Checks outlines as they are drawn, and brings them into one form.

use bevy::math::{DVec2, Vec2};
use geo::algorithm::sweep::Intersections;
use geo::line_intersection::LineIntersection;
use geo::orient::Direction;
use geo::{Area, BooleanOps, Coord, Line, LineString, MapCoords, MultiPolygon, Orient, Polygon};

use super::region::Region;
use super::weld::{TOUCHING, welded};
use crate::error::{Result, fail};

/// Coordinates are rounded to a tenth of a millimetre, so that a plan walks the same wherever it lies.
const GRAIN: f64 = 1e4;

fn rings(polygon: &Polygon) -> impl Iterator<Item = &LineString> {
    std::iter::once(polygon.exterior()).chain(polygon.interiors())
}

pub fn count_vertices(polygons: &[Polygon]) -> usize {
    polygons.iter().flat_map(rings).map(|ring| ring.0.len()).sum()
}

pub fn check_outlines(polygon: &Polygon) -> Result<()> {
    for ring in rings(polygon) {
        if let Some(bad) = ring.coords().find(|point| !(point.x.abs() < 1e9 && point.y.abs() < 1e9)) {
            fail!("the point ({}, {}) is not a usable position", bad.x, bad.y);
        }
        for (first, second, crossing) in Intersections::from_iter(ring.lines().filter(|line| line.start != line.end)) {
            if let LineIntersection::SinglePoint { intersection, is_proper: true } = crossing
                && cuts_through(first, second)
                && cuts_through(second, first)
            {
                fail!("an outline crosses itself at ({:.2}, {:.2})", intersection.x, intersection.y);
            }
        }
    }
    Ok(())
}

/// Whether a side reaches clearly beyond a line on both sides. Less is the rounding of outlines that touch.
fn cuts_through(side: Line, line: Line) -> bool {
    let place = |point: Coord| DVec2::new(point.x - line.start.x, point.y - line.start.y);
    let along = place(line.end).normalize_or_zero();
    [side.start, side.end].iter().all(|end| along.perp_dot(place(*end)).abs() > TOUCHING)
}

pub fn snap(point: DVec2) -> DVec2 {
    (point * GRAIN).round() / GRAIN
}

/// The union, moved by `origin`.
pub fn merge(polygons: &[Polygon], origin: DVec2) -> MultiPolygon {
    geo::unary_union(&pieces(polygons, origin))
}

/// The same, with floors that touch joined, even where rounding has left a crack between them.
pub fn merge_floors(polygons: &[Polygon], origin: DVec2) -> MultiPolygon {
    geo::unary_union(&welded(pieces(polygons, origin)))
}

fn pieces(polygons: &[Polygon], origin: DVec2) -> Vec<Polygon> {
    let moved = |point: Coord| Coord::from(snap(DVec2::new(point.x, point.y) - origin).to_array());
    let solid = |ring: &LineString| Polygon::new(ring.map_coords(moved), Vec::new()).orient(Direction::Default);
    // Subtracting the holes, rather than trusting them, lets them touch the outline and each other.
    polygons
        .iter()
        .flat_map(|polygon| {
            let holes: Vec<Polygon> = polygon.interiors().iter().map(solid).collect();
            solid(polygon.exterior()).difference(&geo::unary_union(&holes))
        })
        .collect()
}

/// One canonical form, whatever the winding, the order and the spare points of the input.
pub fn regions(area: &MultiPolygon) -> Vec<Region> {
    let mut regions: Vec<Region> = (area.iter().filter(|polygon| polygon.unsigned_area() > 1e-4))
        .filter_map(|polygon| {
            let polygon = polygon.orient(Direction::Default);
            let mut rings = vec![tidy(polygon.exterior())?];
            rings.extend(polygon.interiors().iter().filter_map(tidy));
            rings[1..].sort_by(|a, b| leftmost_first(&a[0], &b[0]));
            Some(Region { rings })
        })
        .collect();
    regions.sort_by(|a, b| leftmost_first(&a.rings[0][0], &b.rings[0][0]));
    regions
}

fn leftmost_first(a: &Vec2, b: &Vec2) -> std::cmp::Ordering {
    a.x.total_cmp(&b.x).then(a.y.total_cmp(&b.y))
}

fn tidy(ring: &LineString) -> Option<Vec<Vec2>> {
    let mut points: Vec<Vec2> =
        ring.coords().map(|point| snap(DVec2::new(point.x, point.y)).as_vec2() + Vec2::ZERO).collect();
    points.dedup();
    points.pop();
    let first = (0..points.len()).min_by(|&a, &b| leftmost_first(&points[a], &points[b]))?;
    points.rotate_left(first);
    let mut kept = vec![points[0]];
    for index in 1..points.len() {
        let last = kept[kept.len() - 1];
        let point = points[index];
        let next = points[(index + 1) % points.len()];
        if (next - last).normalize_or_zero().perp_dot(point - last).abs() > 2e-4 {
            kept.push(point);
        }
    }
    (kept.len() >= 3).then_some(kept)
}
