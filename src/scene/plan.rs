//! The walkable area, cleaned and moved next to the origin.

use std::sync::Arc;

use bevy::math::{DVec2, Vec2};
use geo::algorithm::sweep::Intersections;
use geo::line_intersection::LineIntersection;
use geo::orient::Direction;
use geo::{Area, BooleanOps, BoundingRect, Coord, LineString, MapCoords, MultiPolygon, Orient, Polygon};
use serde::{Deserialize, Serialize};

use super::stack::{REACH, Stack};
use crate::error::{Result, fail};

/// Metres. Beyond this, single precision no longer resolves a millimetre.
pub const MAX_EXTENT: f64 = 10_000.0;
const MAX_VERTICES: usize = 100_000;
/// Coordinates are rounded to a tenth of a millimetre, so that a plan walks the same wherever it lies.
const GRAIN: f64 = 1e4;

/// One connected piece of floor. The floor lies to the left of every ring; the first is the outline.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Region {
    pub rings: Vec<Vec<Vec2>>,
}

/// The sides of a closed ring.
pub fn sides(ring: &[Vec2]) -> impl Iterator<Item = (Vec2, Vec2)> {
    (0..ring.len()).map(|index| (ring[index], ring[(index + 1) % ring.len()]))
}

impl Region {
    pub fn contains(&self, point: Vec2) -> bool {
        let crosses = |(a, b): &(Vec2, Vec2)| {
            (a.y > point.y) != (b.y > point.y) && point.x < a.x + (point.y - a.y) / (b.y - a.y) * (b.x - a.x)
        };
        self.rings.iter().flat_map(|ring| sides(ring)).filter(crosses).count() % 2 == 1
    }

    pub fn moved(&self, by: Vec2) -> Self {
        Self { rings: self.rings.iter().map(|ring| ring.iter().map(|point| *point + by).collect()).collect() }
    }

    pub fn polygon(&self) -> Polygon {
        let line = |ring: &Vec<Vec2>| ring.iter().map(|point| point.as_dvec2().to_array()).collect::<LineString>();
        Polygon::new(line(&self.rings[0]), self.rings[1..].iter().map(line).collect())
    }

    /// Triangles that cover the region, anticlockwise.
    pub fn triangles(&self) -> Vec<[Vec2; 3]> {
        use geo::TriangulateEarcut;
        let triangles = self.polygon().earcut_triangles();
        let corners =
            triangles.iter().map(|triangle| triangle.to_array().map(|corner| DVec2::new(corner.x, corner.y).as_vec2()));
        corners.map(|[a, b, c]| if (b - a).perp_dot(c - a) < 0.0 { [a, c, b] } else { [a, b, c] }).collect()
    }
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Plan {
    /// The middle of the plan, in the coordinates of its file.
    pub origin: DVec2,
    /// As seen from above.
    pub half_size: Vec2,
    /// Sheet by sheet.
    pub regions: Vec<Region>,
    pub stack: Arc<Stack>,
}

impl Plan {
    /// The union of `floor`, less `solids`.
    pub fn new(floor: &[Polygon], solids: &[Polygon]) -> Result<Self> {
        check_size(count_vertices(floor) + count_vertices(solids))?;
        floor.iter().chain(solids).try_for_each(check_outlines)?;
        let Some(bounds) = MultiPolygon::new(floor.to_vec()).bounding_rect() else { fail!("the plan has no floor") };
        let extent = bounds.width().max(bounds.height());
        if extent > MAX_EXTENT {
            fail!("the plan is {extent} m across; the limit is {MAX_EXTENT} m");
        }
        let origin = DVec2::new(bounds.center().x, bounds.center().y);
        let half_size = (DVec2::new(bounds.width(), bounds.height()) / 2.0).as_vec2();
        let regions = regions(&merge(floor, origin).difference(&merge(solids, origin)));
        if regions.is_empty() {
            fail!("the plan has no floor to walk on");
        }
        Ok(Self { origin, half_size, regions, stack: Arc::default() })
    }

    /// The same plan, with these patches walled off.
    pub fn without<'a>(&self, solids: impl Iterator<Item = &'a Region>) -> Self {
        let floor = MultiPolygon::new(self.regions.iter().map(Region::polygon).collect());
        let mut left = regions(&floor.difference(&geo::unary_union(&solids.map(Region::polygon).collect::<Vec<_>>())));
        left.sort_by_key(|region| self.stack.sheet_of(region.rings[0][0]));
        Self {
            regions: if left.is_empty() { self.regions.clone() } else { left },
            stack: Arc::clone(&self.stack),
            ..*self
        }
    }

    /// On the first level.
    pub fn local(&self, point: DVec2) -> Vec2 {
        snap(point - self.origin).as_vec2()
    }

    /// On the level or the stair of this name.
    pub fn local_on(&self, name: Option<&str>, point: DVec2) -> Result<Vec2> {
        let flat = self.local(point);
        let offset = self.stack.offset_on(name, flat)?;
        // What is far off one level would come to lie on another.
        if self.stack.is_stacked() && (flat.abs() - self.half_size).max_element() > REACH {
            fail!(
                "({}, {}) is more than {REACH} m beyond the floors, which a scene with levels does not allow",
                point.x,
                point.y
            );
        }
        Ok(flat + offset)
    }

    pub fn global(&self, point: Vec2) -> DVec2 {
        self.stack.flat(point).as_dvec2() + self.origin
    }

    /// The floor, in the coordinates of its file.
    pub fn global_polygons(&self) -> Vec<Polygon> {
        let moved = |point: Coord| Coord::from(snap(DVec2::new(point.x, point.y) + self.origin).to_array());
        self.regions.iter().map(|region| region.polygon().map_coords(moved)).collect()
    }

    /// A point for a scene file, to the millimetre.
    pub fn written(&self, point: Vec2) -> (f64, f64) {
        super::shape::tidy(self.global(point))
    }

    /// A point as the user would write it.
    pub fn describe(&self, point: Vec2) -> String {
        let (level, point) = (self.stack.name_at(point), self.global(point));
        format!("({:.2}, {:.2}){}", point.x, point.y, level.map_or(String::new(), |name| format!(" on `{name}`")))
    }

    /// Shapes from the plan's file, in the plan's own frame.
    pub fn local_regions(&self, polygons: &[Polygon]) -> Result<Vec<Region>> {
        polygons.iter().try_for_each(check_outlines)?;
        Ok(regions(&merge(polygons, self.origin)))
    }

    pub fn rings(&self) -> impl Iterator<Item = &[Vec2]> {
        self.regions.iter().flat_map(|region| &region.rings).map(Vec::as_slice)
    }

    pub fn regions_on(&self, sheet: usize) -> &[Region] {
        let before =
            |sheet: usize| self.regions.partition_point(|region| self.stack.sheet_of(region.rings[0][0]) < sheet);
        &self.regions[before(sheet)..before(sheet + 1)]
    }

    pub fn contains(&self, point: Vec2) -> bool {
        self.regions_on(self.stack.sheet_of(point)).iter().any(|region| region.contains(point))
    }
}

fn rings(polygon: &Polygon) -> impl Iterator<Item = &LineString> {
    std::iter::once(polygon.exterior()).chain(polygon.interiors())
}

pub fn count_vertices(polygons: &[Polygon]) -> usize {
    polygons.iter().flat_map(rings).map(|ring| ring.0.len()).sum()
}

pub fn check_size(vertices: usize) -> Result<()> {
    if vertices > MAX_VERTICES {
        fail!("the plan has more than the limit of {MAX_VERTICES} vertices");
    }
    Ok(())
}

pub fn check_outlines(polygon: &Polygon) -> Result<()> {
    for ring in rings(polygon) {
        if let Some(bad) = ring.coords().find(|point| !(point.x.abs() < 1e9 && point.y.abs() < 1e9)) {
            fail!("the point ({}, {}) is not a usable position", bad.x, bad.y);
        }
        for (_, _, crossing) in Intersections::from_iter(ring.lines().filter(|line| line.start != line.end)) {
            if let LineIntersection::SinglePoint { intersection, is_proper: true } = crossing {
                fail!("an outline crosses itself at ({:.2}, {:.2})", intersection.x, intersection.y);
            }
        }
    }
    Ok(())
}

fn snap(point: DVec2) -> DVec2 {
    (point * GRAIN).round() / GRAIN
}

pub fn merge(polygons: &[Polygon], origin: DVec2) -> MultiPolygon {
    let moved = |point: Coord| Coord::from(snap(DVec2::new(point.x, point.y) - origin).to_array());
    let solid = |ring: &LineString| Polygon::new(ring.map_coords(moved), Vec::new()).orient(Direction::Default);
    // Subtracting the holes, rather than trusting them, lets them touch the outline and each other.
    let pieces: Vec<MultiPolygon> = polygons
        .iter()
        .map(|polygon| {
            let holes: Vec<Polygon> = polygon.interiors().iter().map(solid).collect();
            solid(polygon.exterior()).difference(&geo::unary_union(&holes))
        })
        .collect();
    geo::unary_union(&pieces)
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
        let (last, point, next) = (kept[kept.len() - 1], points[index], points[(index + 1) % points.len()]);
        if (next - last).normalize_or_zero().perp_dot(point - last).abs() > 2e-4 {
            kept.push(point);
        }
    }
    (kept.len() >= 3).then_some(kept)
}
