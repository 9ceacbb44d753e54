//! A building model in the IFC format, as a scene with levels.

mod model;
mod storey;
mod treads;

use std::collections::BTreeMap;
use std::path::Path;

use bevy::math::{DVec2, DVec3};
use geo::{Area, BooleanOps, Intersects, MapCoords, MultiPolygon, Polygon, Translate};
use wkt::ToWkt;

use super::building::shape;
use super::choices::Choices;
use crate::error::{Result, fail, first_of};
use crate::files;
use crate::geometry::Unit;
use crate::geometry::areas::{grown, union};
use crate::scene::file::account::LayerAccount;
use crate::scene::file::format::{DoorEntry, FlowEntry, LevelEntry, SceneFile, StairEntry, VERSION, ZoneEntry};
use crate::scene::file::shape::{Shape, tidy};
use crate::scene::file::source::Source;
use crate::scene::floors::plan::Plan;
use crate::scene::floors::stack::Level;
use crate::scene::floors::stairs::Stair;
use crate::scene::floors::storeys;
use model::{Model, Role};
use storey::{Oblong, Storey};

/// The rooms start with one person on so many square metres, as offices are planned.
const ROOM_FOR_ONE: f64 = 10.0;
/// Outer doors this little above the lowest lead out too. Higher ones lead to balconies and roofs.
const GROUND: f64 = 1.5;
const BY_CLASS: &str = "by its class";

pub fn read(path: &Path, _: &Choices) -> Result<Source> {
    let model = Model::read(&files::read_bytes(path)?)?;
    let mut storeys = storey::find(&model);
    let mut source = Source { is_imported: true, ..Source::default() };
    if storeys.is_empty() {
        fail!("there is no floor in the model: it has no level slab and no room"; "export the architectural model, with its geometry");
    }
    for index in 1..storeys.len() {
        if storeys[..index].iter().any(|other| other.name == storeys[index].name) {
            storeys[index].name = format!("{} at {:.2} m", storeys[index].name, storeys[index].height);
        }
    }
    let (mut stairs, loose) = treads::find(&model, &storeys);
    let place = |at: &DVec3| format!("({:.1}, {:.1}, {:.1})", at.x, at.y, at.z);
    source.notes.extend((!loose.is_empty()).then(|| {
        format!("left out the flight(s) at {}, which join no two levels", first_of(loose.iter().map(place), 8))
    }));
    let is_used = |storey: &Storey| {
        !storey.doors.is_empty() || stairs.iter().any(|stair| [&stair.from, &stair.to].contains(&&storey.name))
    };
    if storeys.iter().any(is_used) {
        let unused: Vec<String> = storeys.extract_if(.., |storey| !is_used(storey)).map(|storey| storey.name).collect();
        source.notes.extend((!unused.is_empty()).then(|| {
            format!("left out the level(s) {}, with no door and no stair: roofs or foundations", unused.join(", "))
        }));
    }
    let exits = open_exits(&mut storeys);
    let plan = join(&storeys, &mut stairs, &mut source.notes)?;
    source.file = SceneFile { version: VERSION, unit: Some(Unit::M), stairs, ..SceneFile::default() };
    for (index, storey) in storeys.iter().enumerate() {
        write(storey, Some(&*storey.name).filter(|_| index > 0), &exits[index], &mut source.file);
    }
    add_people(&plan, &storeys, &exits, &mut source)?;
    let unit = if model.metres_per_unit == 1.0 { "m".into() } else { format!("{} m", model.metres_per_unit) };
    source.account_mut().unit = (unit, "the model says so".into());
    source.account_mut().layers = classes(&model);
    let left_out = source.account_mut().layers_in_short(false);
    source.notes.extend(left_out.iter().map(|line| line.replace("the layer(s) ", "")));
    source
        .notes
        .extend(model.failed.iter().map(|(class, count)| format!("the shape of {count} {class} could not be built")));
    Ok(source)
}

/// By level. The floor gets a doorstep beyond each.
fn open_exits(storeys: &mut [Storey]) -> Vec<Vec<Polygon>> {
    let lowest = storeys.iter().find(|storey| !storey.outer_doors.is_empty()).map_or(0.0, |storey| storey.height);
    let exits = |storey: &mut Storey| {
        let doors = storey.outer_doors.iter().filter(|_| storey.is_ground || storey.height < lowest + GROUND);
        let step = |door: &Oblong, from: f64| door.strip(door.half.x, [from, door.half.y + 1.4]);
        storey.floor = storey.floor.union(&union(doors.clone().map(|door| step(door, 0.0))));
        doors.map(|door| step(door, door.half.y + 0.6)).collect()
    };
    storeys.iter_mut().map(exits).collect()
}

/// Leaves out the stairs that could not be walked.
fn join(storeys: &[Storey], entries: &mut Vec<StairEntry>, notes: &mut Vec<String>) -> Result<Plan> {
    let drawn = |storey: &Storey| storeys::Storey {
        level: Level { name: storey.name.clone(), height: rounded(storey.height) },
        floor: storey.floor.0.clone(),
        solids: storey.walls.0.clone(),
    };
    let drawn: Vec<_> = storeys.iter().map(drawn).collect();
    let ground = Plan::new(&drawn.iter().flat_map(|storey| storey.floor.clone()).collect::<Vec<_>>(), &[])?;
    loop {
        let mut stairs = Vec::new();
        entries.retain(|entry| {
            let levels = [&entry.from, &entry.to]
                .map(|name| storeys.iter().position(|storey| storey.name == *name).unwrap_or(0));
            let stair = Stair::new(entry, levels, levels.map(|level| drawn[level].level.height), ground.origin);
            stair
                .map(|stair| stairs.push(stair))
                .map_err(|error| {
                    notes.push(format!("left out `{}`, from {} to {}: {error}", entry.name, entry.from, entry.to))
                })
                .is_ok()
        });
        let plan = Plan::stacked(&ground, &drawn, stairs, &[])?;
        let mut loose = plan.loose_stairs();
        loose.dedup_by_key(|(index, _)| *index);
        if loose.is_empty() {
            return Ok(plan);
        }
        for (index, fault) in loose.into_iter().rev() {
            entries.remove(index);
            notes.push(format!("left out a stair: {fault}"));
        }
    }
}

fn rounded(height: f64) -> f32 {
    tidy(DVec2::splat(height)).0 as f32
}

fn write(storey: &Storey, level: Option<&str>, exits: &[Polygon], file: &mut SceneFile) {
    let written = |polygon: &Polygon| {
        shape(&polygon.map_coords(|at| ((DVec2::from(at.x_y()) * 1e4).round() / 1e4).to_array().into()), DVec2::ZERO)
            .on(level)
    };
    file.levels.push(LevelEntry { name: storey.name.clone(), height: rounded(storey.height), like: None });
    file.floor.extend(storey.floor.iter().map(written));
    file.walls.extend(storey.walls.iter().map(written));
    for door in &storey.doors {
        let at = written(&door.strip(door.half.x, [-0.08, 0.08]));
        file.doors.push(DoorEntry { name: format!("door {}", file.doors.len() + 1), at, ..DoorEntry::default() });
    }
    for exit in exits {
        file.exits.push(ZoneEntry { name: format!("way out {}", file.exits.len() + 1), at: written(exit) });
    }
}

/// In the rooms that have a way out.
fn add_people(plan: &Plan, storeys: &[Storey], exits: &[Vec<Polygon>], source: &mut Source) -> Result<()> {
    let mut zones = Vec::new();
    for (level, exits) in exits.iter().enumerate() {
        zones.extend(plan.local_regions(exits)?.iter().map(|region| region.moved(plan.stack.offset(level)).polygon()));
    }
    if zones.is_empty() {
        source.notes.push("no outer door was found, so there is no exit".into());
        return Ok(());
    }
    let mut pieces = plan.passable_pieces(&[]);
    pieces.retain(|piece| zones.iter().any(|zone| piece.intersects(zone)));
    for (level, storey) in storeys.iter().enumerate() {
        let is_here = |part: &&Polygon| plan.stack.sheet_of(DVec2::from(part.exterior().0[0].x_y()).as_vec2()) == level;
        let shift = plan.origin - plan.stack.offset(level).as_dvec2();
        let open: MultiPolygon =
            pieces.iter().flatten().filter(is_here).map(|part| part.translate(shift.x, shift.y)).collect();
        let rooms = if storey.rooms.0.is_empty() {
            open.difference(&grown(&union(exits[level].clone()), 0.7))
        } else {
            open.intersection(&storey.rooms)
        };
        let rooms: MultiPolygon = grown(&rooms, -0.1).into_iter().filter(|room| room.unsigned_area() > 1.0).collect();
        if rooms.0.is_empty() {
            source.notes.push(format!("no one starts on {}, as no room there has a way out", storey.name));
            continue;
        }
        let from = Shape::Wkt(rooms.map_coords(|at| tidy(at.x_y().into()).into()).wkt_string());
        let count = (rooms.unsigned_area() / ROOM_FOR_ONE).ceil() as usize;
        source.file.flows.push(FlowEntry::new(from.on(Some(&*storey.name).filter(|_| level > 0)), count));
    }
    Ok(())
}

/// What became of each class of element.
fn classes(model: &Model) -> Vec<LayerAccount> {
    let mut counts: BTreeMap<(Role, &str), usize> = BTreeMap::new();
    model.elements.iter().for_each(|element| *counts.entry((element.role, &element.class)).or_default() += 1);
    let account = |((role, class), shapes): ((Role, &str), usize)| {
        let (role, why) = match role {
            Role::LeftOut(why) => ("ignore", why),
            Role::Slab => ("floor", BY_CLASS),
            Role::Room => ("starts", BY_CLASS),
            Role::Wall => ("walls", BY_CLASS),
            Role::Door => ("doors", BY_CLASS),
            Role::Stair | Role::Ramp => ("stairs", BY_CLASS),
        };
        LayerAccount { name: class.to_owned(), role: role.into(), why: why.into(), shapes }
    };
    counts.into_iter().map(account).collect()
}
