//! What stands on a level: its walls, doors and furniture, and which of its doors lead out.

use geo::{Area, BooleanOps, Intersects, MultiPolygon, Polygon, Simplify};
use rayon::prelude::*;

use super::doorways::Doorway;
use super::levels::{Level, SAME_LEVEL};
use super::model::{Element, Model};
use super::role::Role;
use super::solid::{from_above, hull, normal};
use crate::geometry::Oblong;
use crate::geometry::areas::{closed, grown, holds, union, without_holes};
use crate::import::storeys::{EXIT, Named, Storey, note_list};

/// What stands at these heights is in the way. All lengths here are in metres.
const CUTS: [f64; 3] = [0.5, 1.1, 1.7];
/// Narrower cracks are closed, in walls and in floors.
const WALL_CRACK: f64 = 0.06;
const FLOOR_CRACK: f64 = 0.12;
/// What is lower is stepped over.
const LOWEST_FURNITURE: f64 = 0.25;
/// In m². Larger furniture, such as a kitchen round a corner, would fill too much with its convex hull.
const LARGEST_HULL: f64 = 3.0;
/// Outer doors this little above the lowest lead out too. Higher ones lead to balconies and roofs.
const GROUND: f64 = 1.5;
/// How far beyond a door it is asked whether that is indoors.
const BEYOND: f64 = 0.9;

/// What is indoors on a level, and the doorways in its edge, each with the open air to its left.
pub struct Shell {
    inside: MultiPolygon,
    outer: Vec<Doorway>,
    /// Other doors that the model calls external, in words.
    doubtful: Vec<String>,
}

fn smoothed(area: &MultiPolygon, crack: f64) -> MultiPolygon {
    closed(area, crack).simplify(0.004)
}

fn walls(model: &Model, height: f64) -> MultiPolygon {
    let cuts = CUTS.map(|cut| height + cut);
    let is_here = |wall: &Element| wall.solid.low.z < cuts[2] && wall.solid.high.z > cuts[0];
    let standing: Vec<Element> = model.all(Role::Wall).filter(is_here).collect();
    let cut = |wall: &Element| -> Vec<Polygon> {
        let is_whole = ["WINDOW", "COLUMN", "MEMBER"].iter().any(|class| wall.product.word.starts_with(class));
        match is_whole {
            true => vec![hull(cuts.iter().flat_map(|cut| wall.solid.segments_at(*cut)).flatten())],
            false => cuts.iter().flat_map(|cut| wall.solid.cut(*cut)).collect(),
        }
    };
    let cut: Vec<Polygon> = standing.par_iter().flat_map_iter(cut).collect();
    smoothed(&union(cut.into_iter().filter(|part| part.unsigned_area() > 1e-5)), WALL_CRACK)
}

fn furniture(model: &Model, height: f64) -> Vec<Polygon> {
    let stands = |piece: &Element| {
        (piece.solid.low.z - height).abs() < SAME_LEVEL && piece.solid.high.z > height + LOWEST_FURNITURE
    };
    let outline = |piece: Element| {
        let whole = hull(piece.solid.corners()).simplify(0.02);
        if whole.unsigned_area() < LARGEST_HULL {
            return vec![whole];
        }
        let large_faces = piece.solid.triangles.iter().filter(|face| normal(face).z.abs() > 0.005);
        without_holes(&smoothed(&from_above(large_faces), 0.3)).simplify(0.02).0
    };
    model.all(Role::Furniture).filter(stands).flat_map(outline).filter(|piece| piece.unsigned_area() > 0.02).collect()
}

/// The floor that is surely indoors, by what lies over it or else by its rooms. With neither, it is all the floor.
fn sheltered(model: &Model, storey: &Storey) -> MultiPolygon {
    let is_above = |cover: &Element| cover.solid.high.z > storey.height + CUTS[2];
    let covers = model.all(Role::Slab).chain(model.all(Role::Roof)).filter(is_above);
    let covered = storey.floor.intersection(&union(covers.map(|cover| hull(cover.solid.corners()))));
    let rooms = union(storey.rooms.iter().flat_map(|room| room.floor.clone()));
    [covered, rooms].into_iter().find(|area| area.unsigned_area() > 1.0).unwrap_or_else(|| storey.floor.clone())
}

/// The doorway with the open air to its left, if it has that on one side only.
fn leading_out(doorway: &Doorway, inside: &MultiPolygon) -> Option<Doorway> {
    let at = doorway.at.leading_out_of(inside, doorway.at.half.y + BEYOND)?;
    let mut outer = doorway.clone();
    outer.at = at;
    Some(outer)
}

pub fn furnish(storey: &mut Storey, model: &Model, doorways: &[Doorway]) -> Shell {
    let walls = walls(model, storey.height);
    let is_here = |door: &&Doorway| {
        (door.sill - storey.height).abs() <= SAME_LEVEL + 0.1
            && door.top > storey.height + CUTS[1]
            && (door.has_door || storey.floor.intersects(&door.at.padded(0.0, 0.1)))
    };
    let doorways: Vec<Doorway> = doorways.iter().filter(is_here).map(|door| door.clone().set_in(&walls)).collect();
    let shell = union(walls.iter().cloned().chain(doorways.iter().map(|door| door.at.padded(0.1, 0.05))));
    let rooms = storey.rooms.iter().flat_map(|room| room.floor.clone());
    let enclosed = without_holes(&grown(&union(shell.iter().cloned().chain(rooms)), 0.2));
    // Walls with a gap enclose nothing, and then the slab's edge is the outside.
    let is_closed = enclosed.unsigned_area() > 0.5 * sheltered(model, storey).unsigned_area();
    let inside = if is_closed { enclosed.clone() } else { without_holes(&shell.union(&storey.floor)) };
    let mut outer = Vec::new();
    let mut doubtful = Vec::new();
    for door in &doorways {
        let as_said = || leading_out(door, &enclosed).filter(|_| door.is_said_to_be_external);
        match leading_out(door, &inside).or_else(as_said) {
            Some(door) => outer.push(door),
            None if door.is_said_to_be_external => doubtful.push(storey.describe(&door.name, door.at.middle)),
            None => {}
        }
    }

    let passage = |door: &Doorway| door.at.padded(-0.05, 0.35);
    // Some exporters cut no opening for a door.
    let uncut = doorways.iter().filter(|door| door.has_door && holds(&walls, door.at.middle));
    storey.walls = walls.difference(&union(uncut.map(passage)));
    let sills = union(doorways.iter().map(passage)).intersection(&inside);
    storey.floor = smoothed(&storey.floor.union(&sills), FLOOR_CRACK);
    storey.furniture = furniture(model, storey.height);
    let doors = doorways.into_iter().filter(|door| door.has_door);
    storey.doors = doors.map(|door| Named { name: door.name, at: door.at }).collect();
    Shell { inside, outer, doubtful }
}

impl Shell {
    /// Whether it has outer doors in a part that lies under this part of another level.
    fn leads_out_under(&self, above: &Polygon) -> bool {
        let mut below = self.inside.iter().filter(|part| part.intersects(above));
        below.any(|part| self.outer.iter().any(|door| part.intersects(&door.at.padded(0.0, BEYOND))))
    }
}

/// Outer doors are exits on the ground storey, and on the lowest storey of each building that has any.
/// The floor gets a doorstep beyond each.
pub fn open_exits(levels: &mut [Level], shells: &[Shell], notes: &mut Vec<String>) {
    let heights: Vec<f64> = levels.iter().map(|level| level.storey.height).collect();
    let mut aloft = Vec::new();
    for (Level { storey, is_ground }, shell) in levels.iter_mut().zip(shells) {
        let lower = || shells.iter().zip(&heights).filter(|(_, height)| **height < storey.height - GROUND);
        let is_aloft = |door: &&Doorway| {
            let mut parts = shell.inside.iter().filter(|part| part.intersects(&door.at.padded(0.0, BEYOND)));
            !*is_ground && parts.any(|part| lower().any(|(below, _)| below.leads_out_under(part)))
        };
        let (high, exits): (Vec<&Doorway>, Vec<&Doorway>) = shell.outer.iter().partition(is_aloft);
        aloft.extend(high.iter().filter(|door| door.has_door).map(|door| storey.describe(&door.name, door.at.middle)));
        let step = |at: Oblong, from: f64| at.strip(at.half.x, [from, at.half.y + EXIT[1]]);
        storey.floor = storey.floor.union(&union(exits.iter().map(|door| step(door.at, 0.0))));
        let exit = |door: &Doorway| Named { name: door.name.clone(), at: step(door.at, door.at.half.y + EXIT[0]) };
        storey.exits = exits.into_iter().map(exit).collect();
    }
    let doubtful: Vec<String> = shells.iter().flat_map(|shell| shell.doubtful.clone()).collect();
    note_list(
        notes,
        "these doors are called external, but have no open ground on one side, so are no exits",
        &doubtful,
    );
    note_list(notes, "these outer doors are above the ground, so are no exits", &aloft);
}
