//! A flow for each room that has a way out.

use bevy::math::{DVec2, Vec2};
use geo::{Area, BooleanOps, BoundingRect, InteriorPoint, Intersects, LineString, MultiPolygon, Polygon, Translate};
use rayon::prelude::*;

use super::names::Names;
use super::parts::{Lift, Room, Storey, note_list, written};
use crate::error::Result;
use crate::geometry::areas::{grown, union};
use crate::scene::file::format::FlowEntry;
use crate::scene::floors::pieces::Pieces;
use crate::scene::floors::plan::Plan;

/// The rooms start with one person on so many square metres, as offices are planned.
const ROOM_FOR_ONE: f64 = 10.0;
/// In m². No one starts in less.
const SMALLEST_ROOM: f64 = 1.0;
/// In metres: how far people start from walls, and from exits.
const OFF_WALLS: f64 = 0.1;
const OFF_EXITS: f64 = 0.7;
/// In metres. It is a little more than a body needs, so that every start surely has a route.
const NARROWEST_WAY_OUT: f32 = 0.42;

fn exits_of(storey: &Storey) -> Vec<Polygon> {
    storey.exits.iter().map(|exit| exit.at.clone()).collect()
}

/// By level, and in the coordinates of the file.
fn floor_with_a_way_out(plan: &Plan, storeys: &[Storey], lifts: &[Lift]) -> Result<Vec<MultiPolygon>> {
    let mut exits = Vec::new();
    for (level, storey) in storeys.iter().enumerate() {
        let regions = plan.local_regions(&exits_of(storey))?;
        exits.extend(regions.iter().map(|region| region.moved(plan.stack.offset(level)).polygon()));
    }
    let landings = |lift: &Lift| -> Vec<Vec2> {
        let levels = (0..storeys.len()).filter(|level| lift.heights.contains(&storeys[*level].height));
        let middle = lift.car.interior_point().map(|middle| plan.local(middle.x_y().into()));
        levels.filter_map(|level| Some(middle? + plan.stack.offset(level))).collect()
    };
    let (open, _) =
        Pieces::of(plan, &lifts.iter().map(landings).collect::<Vec<_>>(), NARROWEST_WAY_OUT).by_way_out(&exits);
    let on_level = |level: usize| {
        let is_here = |part: &&Polygon| plan.stack.sheet_of(DVec2::from(part.exterior().0[0].x_y()).as_vec2()) == level;
        let shift = plan.origin - plan.stack.offset(level).as_dvec2();
        union(open.iter().filter(is_here).map(|part| part.translate(shift.x, shift.y)))
    };
    Ok((0..storeys.len()).map(on_level).collect())
}

enum Start {
    In(MultiPolygon),
    NoWayOut,
    /// It is a cupboard, a shaft or a stair.
    NoFloor,
}

/// Only the parts near `room`, since cutting all of a large floor for each room would be slow.
fn near(area: &MultiPolygon, room: &Room) -> MultiPolygon {
    let bounds = room.floor.bounding_rect();
    let is_near =
        |ring: &&LineString| ring.bounding_rect().zip(bounds).is_some_and(|(own, bounds)| own.intersects(&bounds));
    let part = |part: &Polygon| {
        Polygon::new(part.exterior().clone(), part.interiors().iter().filter(is_near).cloned().collect())
    };
    area.iter().filter(|part| is_near(&part.exterior())).map(part).collect()
}

/// `closed` is the floor with no way out.
fn start_in(room: &Room, open: &MultiPolygon, closed: &MultiPolygon) -> Start {
    let within = |area: &MultiPolygon| -> MultiPolygon {
        let parts = grown(&near(area, room).intersection(&room.floor), -OFF_WALLS);
        parts.into_iter().filter(|part| part.unsigned_area() > SMALLEST_ROOM).collect()
    };
    match within(open) {
        floor if !floor.0.is_empty() => Start::In(floor),
        _ if within(closed).0.is_empty() => Start::NoFloor,
        _ => Start::NoWayOut,
    }
}

/// A storey with no room to start in counts as one itself.
pub fn in_rooms(plan: &Plan, storeys: &[Storey], lifts: &[Lift], notes: &mut Vec<String>) -> Result<Vec<FlowEntry>> {
    let mut flows = Vec::new();
    if storeys.iter().all(|storey| storey.exits.is_empty()) {
        notes.push("no outer door was found, so there is no exit".into());
        return Ok(flows);
    }
    let mut names = Names::default();
    let mut shut = Vec::new();
    for ((level, storey), open) in storeys.iter().enumerate().zip(floor_with_a_way_out(plan, storeys, lifts)?) {
        let shift = plan.origin - plan.stack.offset(level).as_dvec2();
        let all: MultiPolygon =
            plan.regions_on(level).iter().map(|part| part.polygon().translate(shift.x, shift.y)).collect();
        let closed = all.difference(&open);
        let open = open.difference(&grown(&union(exits_of(storey)), OFF_EXITS));
        let mut starts: Vec<_> = storey.rooms.par_iter().map(|room| (room, start_in(room, &open, &closed))).collect();
        let whole = Room { name: storey.name.clone(), usage: None, floor: storey.floor.clone() };
        let has_start = starts.iter().any(|(_, start)| matches!(start, Start::In(_)));
        if starts.is_empty() || !has_start && open.unsigned_area() > ROOM_FOR_ONE {
            starts.push((&whole, start_in(&whole, &open, &closed)));
        }
        for (room, start) in starts {
            let name = names.give(&room.name, "room");
            match start {
                Start::In(floor) => {
                    let count = (floor.unsigned_area() / ROOM_FOR_ONE).round().max(1.0) as usize;
                    let from = written(floor).on(Some(&*storey.name).filter(|_| level > 0));
                    flows.push(FlowEntry {
                        name: Some(name),
                        usage: room.usage.clone(),
                        ..FlowEntry::new(from, count)
                    });
                }
                Start::NoWayOut => shut.push(format!("`{name}`")),
                Start::NoFloor => {}
            }
        }
    }
    note_list(notes, &format!("no one starts in the {} room(s) with no way out", shut.len()), &shut);
    Ok(flows)
}
