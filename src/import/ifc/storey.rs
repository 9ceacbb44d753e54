//! The levels of a model, found by where its floors lie, and what stands on each.

use bevy::math::DVec2;
use geo::{Area, BooleanOps, MinimumRotatedRect, MultiPoint, MultiPolygon, Polygon, Simplify};
use rayon::prelude::*;

use super::model::{Element, Model, Role, from_above};
use crate::geometry::areas::{grown, holds, points, polygon, union, without_holes};

/// Floors that differ by less than this are one level, in metres.
pub const SAME_LEVEL: f64 = 0.45;
/// A floor with no storey or room of its own is a landing, unless it has so many square metres.
const LARGEST_LANDING: f64 = 30.0;
/// What stands at these heights is in the way.
const CUTS: [f64; 3] = [0.5, 1.1, 1.7];

/// A rectangle, by its middle and two unit vectors with its half sizes: the longer first.
#[derive(Debug, Clone, Copy)]
pub struct Oblong {
    pub middle: DVec2,
    pub along: DVec2,
    pub half: DVec2,
}

impl Oblong {
    pub fn around(corners: impl Iterator<Item = DVec2>) -> Option<Self> {
        let corners: Vec<DVec2> = corners.collect();
        let near: MultiPoint = corners.iter().map(|corner| (corner - corners[0]).to_array()).collect();
        let [a, b, c, ..] = points(near.minimum_rotated_rect()?.exterior())[..] else { return None };
        let [long, short] = if a.distance(b) > b.distance(c) { [b - a, c - b] } else { [c - b, b - a] };
        let half = DVec2::new(long.length(), short.length()) / 2.0;
        Some(Self { middle: corners[0] + a.midpoint(c), along: long.try_normalize()?, half })
    }

    /// So wide, and between two distances to its left.
    pub fn strip(&self, half_width: f64, [near, far]: [f64; 2]) -> Polygon {
        let corners = [(-half_width, near), (half_width, near), (half_width, far), (-half_width, far)];
        polygon(&corners.map(|corner| self.middle + self.along.rotate(corner.into())))
    }
}

pub struct Storey {
    pub name: String,
    pub height: f64,
    /// Its elevation in the model is about zero.
    pub is_ground: bool,
    pub floor: MultiPolygon,
    pub rooms: MultiPolygon,
    pub walls: MultiPolygon,
    pub doors: Vec<Oblong>,
    /// Doors with the open air to their left.
    pub outer_doors: Vec<Oblong>,
}

fn closed(area: &MultiPolygon, gap: f64) -> MultiPolygon {
    grown(&grown(area, gap), -gap).simplify(0.004)
}

/// Each height is that of the largest floor near it.
fn heights(floors: &[(f64, MultiPolygon)], is_known: impl Fn(f64) -> bool) -> Vec<f64> {
    let mut sizes: Vec<(f64, f64)> = floors.iter().map(|(height, floor)| (floor.unsigned_area(), *height)).collect();
    sizes.sort_by(|a, b| b.0.total_cmp(&a.0));
    let mut found: Vec<f64> = Vec::new();
    for (size, height) in sizes {
        if size > 2.0
            && (size > LARGEST_LANDING || is_known(height))
            && found.iter().all(|other| (other - height).abs() > SAME_LEVEL)
        {
            found.push(height);
        }
    }
    found.sort_by(f64::total_cmp);
    found
}

pub fn find(model: &Model) -> Vec<Storey> {
    let slabs: Vec<_> = model.all(Role::Slab).flat_map(Element::tops).collect();
    let rooms: Vec<_> = model.all(Role::Room).map(|room| (room.low.z, from_above(room.triangles.iter()))).collect();
    let landings: Vec<_> = model.all(Role::Stair).flat_map(Element::tops).collect();
    let near = |height: f64, list: &[(f64, MultiPolygon)], reach: f64| {
        union(list.iter().filter(|(own, _)| (own - height).abs() <= reach).flat_map(|(_, floor)| floor.clone()))
    };
    // Elevations count from the building's base or from the model's, as the exporter saw fit.
    let fits = |base: f64| {
        model.storeys.iter().filter(|(_, own)| slabs.iter().any(|(top, _)| (own + base - top).abs() < 0.2)).count()
    };
    let base = if fits(0.0) > fits(model.base) { 0.0 } else { model.base };
    let named = |height: f64| {
        let off = |storey: &&(String, f64)| (storey.1 + base - height).abs();
        model.storeys.iter().filter(|storey| off(storey) < SAME_LEVEL).min_by(|a, b| off(a).total_cmp(&off(b)))
    };
    let is_known = |height: f64| named(height).is_some() || rooms.iter().any(|(own, _)| (own - height).abs() < 0.2);
    let mut all = heights(&slabs, is_known);
    let bare = heights(&rooms, is_known).into_iter().filter(|own| all.iter().all(|other| (other - own).abs() > 1.5));
    all.extend(bare.collect::<Vec<_>>());
    all.sort_by(f64::total_cmp);
    let storey = |&height: &f64| {
        let slabs = near(height, &slabs, SAME_LEVEL);
        let rooms = near(height, &rooms, SAME_LEVEL);
        // A room may reach over a void, so it is floor only where slabs are missing altogether.
        let has_slabs = rooms.intersection(&slabs).unsigned_area() >= 0.5 * rooms.unsigned_area();
        let floor = union(
            slabs.into_iter().chain(near(height, &landings, 0.1)).chain(rooms.iter().filter(|_| !has_slabs).cloned()),
        );
        let name = named(height).map(|(name, _)| name.clone()).filter(|name| !name.is_empty());
        let mut storey = Storey {
            name: name.unwrap_or_else(|| format!("{height:.2} m")),
            height,
            is_ground: (height - base).abs() < 1.0,
            floor,
            rooms,
            walls: MultiPolygon::empty(),
            doors: Vec::new(),
            outer_doors: Vec::new(),
        };
        storey.furnish(model);
        storey
    };
    all.iter().map(storey).collect()
}

impl Storey {
    fn furnish(&mut self, model: &Model) {
        let cuts = CUTS.map(|cut| self.height + cut);
        let standing: Vec<&Element> =
            model.all(Role::Wall).filter(|wall| wall.low.z < cuts[2] && wall.high.z > cuts[0]).collect();
        let walls = closed(&union(standing.par_iter().flat_map_iter(|wall| wall.cut(cuts)).collect::<Vec<_>>()), 0.03);
        let doors = model
            .all(Role::Door)
            .filter(|door| (door.low.z - self.height).abs() <= SAME_LEVEL + 0.1 && door.high.z > cuts[1]);
        self.doors = doors
            .filter_map(|door| Oblong::around(door.triangles.as_flattened().iter().map(|at| at.truncate())))
            .collect();
        self.doors.retain(|door| door.half.x > 0.2);
        let passage =
            |door: &Oblong| door.strip(door.half.x - 0.05, [-1.0, 1.0].map(|side| side * (door.half.y + 0.35)));
        let leaves =
            self.doors.iter().map(|door| door.strip(door.half.x + 0.1, [-door.half.y - 0.05, door.half.y + 0.05]));
        let shell = union(walls.iter().cloned().chain(leaves));
        let enclosed = without_holes(&grown(&shell.union(&self.rooms), 0.2));
        // Walls with a gap enclose nothing, and then the slab's edge is the outside.
        let is_closed = enclosed.unsigned_area() > 0.5 * self.floor.unsigned_area();
        let inside = if is_closed { enclosed } else { without_holes(&shell.union(&self.floor)) };
        for door in &self.doors {
            let is_inside =
                [1.0, -1.0].map(|side| holds(&inside, door.middle + door.along.perp() * side * (door.half.y + 0.9)));
            if is_inside[0] != is_inside[1] {
                self.outer_doors.push(Oblong { along: if is_inside[0] { -door.along } else { door.along }, ..*door });
            }
        }
        // Some exporters cut no opening for a door.
        let uncut = union(self.doors.iter().filter(|door| holds(&walls, door.middle)).map(passage));
        self.walls = walls.difference(&uncut);
        let sills = union(self.doors.iter().map(passage)).intersection(&inside);
        self.floor = closed(&self.floor.union(&sills), 0.06);
    }
}
