//! The walkable area, cleaned and moved next to the origin.

use std::sync::Arc;

use bevy::math::{DVec2, Vec2};
use geo::{BooleanOps, BoundingRect, Coord, MapCoords, MultiPolygon, Polygon};
use serde::{Deserialize, Serialize};

use super::stack::{Overhead, REACH, Stack};
use crate::error::{Result, fail};
use crate::geometry::Region;
use crate::geometry::outlines::{check_outlines, count_vertices, merge, merge_floors, regions, snap};

/// Metres. Beyond this, single precision no longer resolves a millimetre.
pub const MAX_EXTENT: f64 = 10_000.0;
/// How far beyond the floors a vehicle can be sent, in metres.
const BEYOND_THE_FLOORS: f32 = 5.0;
const MAX_VERTICES: usize = 100_000;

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
        let regions = regions(&merge_floors(floor, origin).difference(&merge(solids, origin)));
        if regions.is_empty() {
            fail!("the plan has no floor to walk on");
        }
        Ok(Self { origin, half_size, regions, stack: Arc::default() })
    }

    /// On the first level.
    pub fn local(&self, point: DVec2) -> Vec2 {
        snap(point - self.origin).as_vec2()
    }

    /// A point of its file, on no floor in particular.
    pub fn overhead(&self, point: DVec2) -> Overhead {
        Overhead(self.local(point))
    }

    /// Drawn in so that it stays on whichever sheet it is put on, if there are several.
    pub fn within_reach(&self, place: Overhead) -> Overhead {
        let limit = self.half_size + BEYOND_THE_FLOORS;
        if self.stack.is_stacked() { Overhead(place.0.clamp(-limit, limit)) } else { place }
    }

    /// On the level or the stair of this name.
    pub fn local_on(&self, name: Option<&str>, point: DVec2) -> Result<Vec2> {
        let place = self.overhead(point);
        let offset = self.stack.offset_on(name, place)?;
        // What is far off one level would come to lie on another.
        if self.stack.is_stacked() && (place.0.abs() - self.half_size).max_element() > REACH {
            fail!(
                "({}, {}) is more than {REACH} m beyond the floors, which a scene with levels does not allow",
                point.x,
                point.y
            );
        }
        Ok(place.0 + offset)
    }

    pub fn global(&self, point: Vec2) -> DVec2 {
        self.stack.overhead(point).0.as_dvec2() + self.origin
    }

    /// The floor, in the coordinates of its file.
    pub fn global_polygons(&self) -> Vec<Polygon> {
        let moved = |point: Coord| Coord::from(snap(DVec2::new(point.x, point.y) + self.origin).to_array());
        self.regions.iter().map(|region| region.polygon().map_coords(moved)).collect()
    }

    /// A point for a scene file, to the millimetre.
    pub fn written(&self, point: Vec2) -> (f64, f64) {
        crate::scene::file::shape::tidy(self.global(point))
    }

    /// A point as the user would write it.
    pub fn describe(&self, point: Vec2) -> String {
        let level = self.stack.name_at(point);
        let point = self.global(point);
        format!("({:.2}, {:.2}){}", point.x, point.y, level.map_or(String::new(), |name| format!(" on `{name}`")))
    }

    /// The same, shorter and with no marks, as part of a name.
    pub fn name_place(&self, point: Vec2) -> String {
        let first = self.stack.levels.first().filter(|_| self.stack.levels.len() > 1).map(|level| level.name.clone());
        let level = self.stack.name_at(point).or(first);
        let point = (self.global(point) * 10.0).round() / 10.0 + 0.0;
        format!("({:.1}, {:.1}){}", point.x, point.y, level.map_or(String::new(), |name| format!(" on {name}")))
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

pub fn check_size(vertices: usize) -> Result<()> {
    if vertices > MAX_VERTICES {
        fail!("the plan has more than the limit of {MAX_VERTICES} vertices");
    }
    Ok(())
}
