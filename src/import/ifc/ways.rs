//! The stairs, ramps, escalators and lifts that join a model's levels.

use bevy::math::{DVec2, DVec3};
use geo::Intersects;

use super::levels::SAME_LEVEL;
use super::model::Model;
use super::role::Role;
use super::solid::{Solid, normal};
use super::treads::{self, HIGHEST_RISER, Run};
use crate::geometry::Oblong;
use crate::geometry::areas::holds;
use crate::import::storeys::{Lift, Storey, Way, middle, note_list};
use crate::scene::file::format::StairKind;

/// In metres: how far a stair's shape may reach below its lower floor, and with its handrail above its upper one.
const FOOTING: f64 = 1.3;
const HANDRAIL: f64 = 1.4;
/// In metres: a lift's door is this near to its car, and the car is at least so wide.
const LIFT_DOOR: f64 = 0.7;
const NARROWEST_CAR: f64 = 0.7;

fn height_near(storeys: &[Storey], height: f64, reach: f64) -> Option<f64> {
    let off = |own: &f64| (own - height).abs();
    storeys.iter().map(|storey| storey.height).filter(|own| off(own) <= reach).min_by(|a, b| off(a).total_cmp(&off(b)))
}

/// Joins the runs between which the model has no landing, or one that is an ordinary slab.
fn joined(mut left: Vec<Run>, storeys: &[Storey]) -> Vec<Run> {
    left.sort_by(|a, b| b.heights[0].total_cmp(&a.heights[0]));
    let mut whole = Vec::new();
    while let Some(mut run) = left.pop() {
        while height_near(storeys, run.heights[1], 0.25).is_none() {
            let end = run.end();
            let reach = 3.0 + 2.0 * end[0].distance(end[1]);
            let gap = |next: &Run| middle(next.start()).distance(middle(end));
            let is_onward = |next: &Run| (next.heights[0] - run.heights[1]).abs() < HIGHEST_RISER && gap(next) < reach;
            let onward = left.iter().enumerate().filter(|(_, next)| is_onward(next));
            let Some((index, _)) = onward.min_by(|a, b| gap(a.1).total_cmp(&gap(b.1))) else { break };
            let next = left.remove(index);
            run.kind = if next.kind == run.kind { run.kind } else { StairKind::Stair };
            run.heights[1] = next.heights[1];
            run.flights.extend(next.flights);
        }
        whole.push(run);
    }
    whole
}

fn is_within(point: DVec3, solid: &Solid) -> bool {
    (solid.low - point).max(point - solid.high).max_element() < 0.1
}

/// A point on its first flight.
fn foot(run: &Run) -> DVec3 {
    let rise = (run.heights[1] - run.heights[0]) / run.flights.len() as f64;
    middle(run.start()).midpoint(middle(run.flights[0][1])).extend(run.heights[0] + rise / 2.0)
}

/// The direction in which the faces that look up rise.
fn upward(solid: &Solid) -> DVec2 {
    let halfway = solid.low.midpoint(solid.high);
    let offsets = solid.facing(0.3..2.0).map(|face| (face.iter().sum::<DVec3>() / 3.0 - halfway, normal(face).z));
    offsets.map(|(offset, area)| offset.truncate() * offset.z * area).sum::<DVec2>().normalize_or_zero()
}

/// The floors from its foot to its head.
fn heights_spanned(solid: &Solid, storeys: &[Storey]) -> Vec<f64> {
    let all = storeys.iter().map(|storey| storey.height);
    let spanned: Vec<f64> =
        all.filter(|own| (solid.low.z - SAME_LEVEL..solid.high.z + SAME_LEVEL).contains(own)).collect();
    let has_ends = |low: f64, high: f64| low - solid.low.z < FOOTING && solid.high.z - high < HANDRAIL;
    if matches!(spanned[..], [low, .., high] if has_ends(low, high)) { spanned } else { Vec::new() }
}

pub fn stairs(model: &Model, storeys: &[Storey], notes: &mut Vec<String>) -> Vec<Way> {
    let products = &model.records.products;
    let wholes = model.wholes(&[Role::Stair, Role::Ramp], &["STAIR", "RAMP", "TRANSPORT"]);
    let mut understood = Vec::new();
    let mut ways = Vec::new();
    let mut loose = Vec::new();
    for run in joined(treads::runs(model, storeys), storeys) {
        // The handrail of the stair below may reach as high.
        let off = |solid: &Solid| (solid.low.z - run.heights[0]).abs();
        let owners = wholes.iter().filter(|(_, solid)| is_within(foot(&run), solid));
        let owner = owners.min_by(|a, b| off(a.1).total_cmp(&off(b.1))).map(|(id, _)| *id);
        let heights = run.heights.map(|height| height_near(storeys, height, SAME_LEVEL + 0.05));
        let corners = || run.flights.iter().flatten().flatten().copied();
        match heights {
            [Some(from), Some(to)] if from != to => {
                let along = run.flights.iter().flat_map(|flight| flight.array_windows());
                let middles: Vec<DVec2> = along.map(|[a, b]| middle(*a).midpoint(middle(*b))).collect();
                let holds_it = |solid: &Solid| {
                    let height = solid.low.z.midpoint(solid.high.z);
                    (from..to + HANDRAIL / 2.0).contains(&height)
                        && middles.iter().any(|at| is_within(at.extend(height), solid))
                };
                understood.extend(owner);
                understood.extend(wholes.iter().filter(|(_, solid)| holds_it(solid)).map(|(id, _)| *id));
                ways.push(Way {
                    name: owner.map_or(String::new(), |id| products[&id].name.clone()),
                    kind: run.kind,
                    heights: [from, to],
                    bounds: Oblong::around(corners()),
                    onward: (middle(run.end()) - middle(run.start())).normalize_or_zero(),
                    flights: run.flights,
                });
            }
            [Some(_), Some(_)] => {}
            _ => loose.push((owner, middle(run.start()).extend(run.heights[0]))),
        }
    }
    for (id, solid) in wholes.iter().filter(|(id, _)| !understood.contains(id)) {
        let product = &products[id];
        let spanned = heights_spanned(solid, storeys);
        if !spanned.is_empty() {
            loose.retain(|(owner, _)| *owner != Some(*id));
        } else if solid.high.z - solid.low.z > HANDRAIL && loose.iter().all(|(owner, _)| *owner != Some(*id)) {
            loose.push((Some(*id), solid.low));
        }
        ways.extend(spanned.array_windows().map(|&heights| Way {
            name: product.name.clone(),
            kind: if product.word.starts_with("RAMP") { StairKind::Ramp } else { StairKind::Stair },
            heights,
            flights: Vec::new(),
            bounds: Oblong::around(solid.corners()),
            onward: upward(solid),
        }));
    }
    let describe = |(owner, at): &(Option<u32>, DVec3)| {
        let name = owner.map(|id| &products[&id].name).filter(|name| !name.is_empty());
        format!("{}at ({:.1}, {:.1}, {:.1})", name.map_or(String::new(), |name| format!("`{name}` ")), at.x, at.y, at.z)
    };
    note_list(
        notes,
        "left out these flights, which join no two levels",
        &loose.iter().map(describe).collect::<Vec<_>>(),
    );
    if wholes.keys().any(|id| products[id].is("ESCALATOR")) {
        notes.push(
            "escalators stand still and are walked as stairs, since a model does not say which way they run".into(),
        );
    }
    ways
}

/// A lift serves the levels that its shape reaches, and those with a door to its shaft.
pub fn lifts(model: &Model, storeys: &[Storey], notes: &mut Vec<String>) -> Vec<Lift> {
    let mut lifts: Vec<Lift> = Vec::new();
    let mut unused = Vec::new();
    for (id, solid) in model.wholes(&[Role::Lift], &["TRANSPORT"]) {
        let name = model.records.products[&id].name.clone();
        let Some(car) = Oblong::around(solid.corners()).filter(|car| 2.0 * car.half.y > NARROWEST_CAR) else {
            continue;
        };
        // A model may have one for each storey of a shaft.
        let same = lifts.iter().position(|lift| holds(&lift.car, car.middle));
        let is_served = |storey: &&Storey| {
            let is_reached = (solid.low.z - SAME_LEVEL..solid.high.z - 1.0).contains(&storey.height);
            let has_door =
                storey.doors.iter().any(|door| door.at.padded(0.0, LIFT_DOOR).intersects(&car.padded(0.0, 0.0)));
            (is_reached || has_door && !holds(&storey.floor, car.middle)) && !holds(&storey.walls, car.middle)
        };
        let heights = storeys.iter().filter(is_served).map(|storey| storey.height);
        match same {
            Some(same) => lifts[same].heights.extend(heights),
            None => lifts.push(Lift { name, car: car.padded(0.0, 0.0), heights: heights.collect() }),
        }
    }
    for lift in lifts.extract_if(.., |lift| lift.heights.iter().all(|height| *height == lift.heights[0])) {
        let (x, y) = lift.car.exterior().0[0].x_y();
        unused.push(format!("`{}` at ({x:.1}, {y:.1})", lift.name));
    }
    note_list(notes, "left out these lifts, which serve no two levels", &unused);
    lifts
}
