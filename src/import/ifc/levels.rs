//! The levels of a model, found by where its floors lie, with their names and their rooms.

use geo::{Area, BooleanOps, InteriorPoint, Intersects, MultiPolygon};

use super::model::{Element, Model};
use super::role::Role;
use super::solid::{SLOPING, from_above, tops};
use crate::geometry::areas::{grown, union};
use crate::import::storeys::{Room, Storey};

/// Floors that differ by less than this are one level, in metres.
pub const SAME_LEVEL: f64 = 0.45;
/// A floor with no storey or room of its own is a landing, unless it has so many square metres.
const LARGEST_LANDING: f64 = 30.0;
/// In metres: a storey's stated height is this near to that of its slab.
const FINISH: f64 = 0.2;

/// Each with its height.
type Floors = Vec<(f64, MultiPolygon)>;

pub struct Level {
    pub storey: Storey,
    /// Its elevation in its building is about zero.
    pub is_ground: bool,
}

/// A storey as the model states it.
struct Stated<'a> {
    name: &'a str,
    height: f64,
    is_ground: bool,
}

/// Exporters give a storey's height by its placement, or as an elevation above the building's base or the model's.
/// The reading that fits the most slabs is taken.
fn stated<'a>(model: &'a Model, slabs: &Floors) -> Vec<Stated<'a>> {
    let records = &model.records;
    let mut readings: [Vec<Stated>; 3] = Default::default();
    for (id, storey) in records.products.iter().filter(|(_, product)| product.word == "BUILDINGSTOREY") {
        let building = records.lineage(*id).find(|(_, whole)| whole.word == "BUILDING");
        let base = building.map_or(0.0, |(id, _)| records.heights[&id]);
        let placed = records.heights[id];
        let elevation = storey.elevation.map_or(placed - base, |elevation| elevation * records.metres_per_unit);
        for (reading, height) in readings.iter_mut().zip([elevation, base + elevation, placed]) {
            reading.push(Stated { name: &storey.name, height, is_ground: elevation.abs() < 1.0 });
        }
    }
    let fits = |reading: &Vec<Stated>| {
        slabs.iter().filter(|(top, _)| reading.iter().any(|storey| (storey.height - top).abs() < FINISH)).count()
    };
    readings.into_iter().max_by_key(fits).unwrap_or_default()
}

/// Each height is that of the largest floor near it.
fn heights(floors: &Floors, is_known: impl Fn(f64) -> bool) -> Vec<f64> {
    let mut sizes: Vec<(f64, f64)> = floors.iter().map(|(height, floor)| (floor.unsigned_area(), *height)).collect();
    sizes.sort_by(|a, b| b.0.total_cmp(&a.0));
    let mut found: Vec<f64> = Vec::new();
    for &(size, height) in &sizes {
        // A screed lies on its slab, and is about as large.
        let finishes = sizes.iter().filter(|(own, top)| *own > 0.8 * size && (height..height + FINISH).contains(top));
        let height = finishes.map(|(_, top)| *top).fold(height, f64::max);
        if size > 2.0
            && (size > LARGEST_LANDING || is_known(height))
            && found.iter().all(|other| (other - height).abs() > SAME_LEVEL)
        {
            found.push(height);
        }
    }
    found
}

/// The faces of an element that slope gently and stay within one level, as a drained floor or a low ramp does.
fn slope(element: Element) -> Option<(f64, MultiPolygon)> {
    let heights = || element.solid.facing(SLOPING).flatten().map(|corner| corner.z);
    let (low, high) = (heights().reduce(f64::min)?, heights().reduce(f64::max)?);
    (high - low < SAME_LEVEL + FINISH).then(|| (low.midpoint(high), from_above(element.solid.facing(SLOPING))))
}

fn near(height: f64, floors: &Floors) -> MultiPolygon {
    union(floors.iter().filter(|(own, _)| (own - height).abs() <= SAME_LEVEL).flat_map(|(_, floor)| floor.clone()))
}

fn room(space: Element, floor: &MultiPolygon) -> Room {
    let (number, long_name) = (&space.product.name, &space.product.long_name);
    let name = if number.contains(long_name) { number.clone() } else { format!("{number} {long_name}") };
    let usage = space.product.properties.get("OccupancyType").into_iter().chain([long_name]);
    let usage = usage.into_iter().find(|usage| !usage.is_empty()).cloned();
    Room { name: name.trim().into(), usage, floor: floor.clone() }
}

/// A space that is mostly made of other spaces is a flat or a department, and its people would count twice.
fn without_zones(rooms: Vec<Room>) -> Vec<Room> {
    let marks: Vec<_> = rooms.iter().map(|room| (room.floor.interior_point(), room.floor.unsigned_area())).collect();
    let is_zone = |room: &Room| {
        let area = room.floor.unsigned_area();
        let smaller = marks.iter().filter(|(at, own)| *own < area && at.is_some_and(|at| room.floor.intersects(&at)));
        smaller.clone().count() > 1 && smaller.map(|(_, own)| own).sum::<f64>() > area / 2.0
    };
    rooms.into_iter().filter(|room| !is_zone(room)).collect()
}

/// From the lowest up, with floors and rooms, and as yet no walls.
pub fn find(model: &Model) -> Vec<Level> {
    let mut slabs: Floors = model.all(Role::Slab).flat_map(|slab| tops([slab.solid])).collect();
    slabs.extend(model.all(Role::Slab).filter_map(slope));
    let spaces: Vec<Element> = model.all(Role::Room).collect();
    let rooms: Floors = spaces.iter().map(|room| (room.solid.low.z, from_above(room.solid.triangles.iter()))).collect();
    let ways = || model.all(Role::Stair).chain(model.all(Role::Ramp));
    let mut steps = tops(ways().map(|way| way.solid));
    steps.extend(ways().filter_map(slope));

    let stated = stated(model, &slabs);
    let named = |height: f64| {
        let off = |storey: &&Stated| (storey.height - height).abs();
        stated.iter().filter(|storey| off(storey) < SAME_LEVEL).min_by(|a, b| off(a).total_cmp(&off(b)))
    };
    let is_known = |height: f64| named(height).is_some() || rooms.iter().any(|(own, _)| (own - height).abs() < FINISH);
    let mut all = heights(&slabs, is_known);
    let bare = heights(&rooms, is_known).into_iter().filter(|own| all.iter().all(|other| (other - own).abs() > 1.5));
    all.extend(bare.collect::<Vec<_>>());
    all.sort_by(f64::total_cmp);

    let level = |&height: &f64| {
        let slabs = near(height, &slabs);
        let in_rooms = near(height, &rooms);
        // A room may reach over a void, so it is floor only where slabs are missing altogether.
        let has_slabs = in_rooms.intersection(&slabs).unsigned_area() >= 0.5 * in_rooms.unsigned_area();
        let floor = if has_slabs { slabs } else { slabs.union(&in_rooms) };
        // Steps within one level are walked as its floor. Those of a stair to another are cut out again.
        let low_steps =
            near(height, &steps).into_iter().filter(|step| grown(&step.clone().into(), 0.3).intersects(&floor));
        let floor = union(floor.iter().cloned().chain(low_steps));
        let name = named(height).map(|storey| storey.name).filter(|name| !name.is_empty());
        let mut storey = Storey::new(name.map_or_else(|| format!("{height:.2} m"), Into::into), height, floor);
        let own = spaces.iter().zip(&rooms).filter(|(_, (own, _))| (own - height).abs() <= SAME_LEVEL);
        storey.rooms = without_zones(own.map(|(space, (_, floor))| room(*space, floor)).collect());
        Level { storey, is_ground: named(height).map_or(height.abs() < 1.0, |storey| storey.is_ground) }
    };
    all.iter().map(level).collect()
}
