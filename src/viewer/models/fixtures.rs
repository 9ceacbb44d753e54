//! Exits, stops, doors and signals, as they stand at one moment.

use bevy::prelude::*;

use super::mesh_builder::MeshBuilder;
use crate::geometry::sides;
use crate::scene::Scene;
use crate::scene::fixtures::{Signal, Stop, Zone};
use crate::viewer::coordinates::raised;

const OPEN_DOOR: u32 = 0x4fb0a5;
const CLOSED_DOOR: u32 = 0xcc4a3d;
pub const EXIT: u32 = 0x8fcfa4;
pub const REFUGE: u32 = 0x8db8e8;
pub const STOP: u32 = 0xefd9a4;
pub const AREA: u32 = 0x9a86c9;
pub const LINE: u32 = 0x5b8fd6;
/// In metres.
pub const SEAT_HEIGHT: f32 = 0.47;

fn patch(mesh: &mut MeshBuilder, zone: &Zone, colour: u32, height: f32) {
    zone.regions.iter().for_each(|region| mesh.paint(colour).lid(region, height));
}

/// People who sit, or all face one thing, show by themselves what they are there for.
pub fn is_marked(stop: &Stop) -> bool {
    stop.spots.is_empty() && stop.face.is_none()
}

fn stripe(mesh: &mut MeshBuilder, a: Vec2, b: Vec2, width: f32) {
    let aside = (b - a).normalize_or_zero().perp() * width / 2.0;
    mesh.face(&[a - aside, b - aside, b + aside, a + aside].map(|corner| raised(corner, 0.022)));
}

/// On the floor before a door.
fn arrow(mesh: &mut MeshBuilder, door: Vec2, way: Vec2) {
    let tip = door - 0.3 * way;
    for barb in [vec2(-0.55, 0.0), vec2(-0.22, 0.2), vec2(-0.22, -0.2)] {
        stripe(mesh.paint(OPEN_DOOR), tip + way.rotate(barb), tip, 0.07);
    }
}

pub fn mesh(scene: &Scene, level: usize, closed: &[bool], red: &[bool], shows_measures: bool) -> Mesh {
    let mut mesh = MeshBuilder::default();
    let fixtures = &scene.fixtures;
    let is_here = |zone: &Zone| scene.plan.stack.sheet_of(zone.bounds.center()) == level;
    for exit in fixtures.exits.iter().filter(|exit| is_here(exit)) {
        patch(&mut mesh, exit, EXIT, 0.012);
    }
    for refuge in fixtures.refuges.iter().filter(|refuge| is_here(refuge)) {
        patch(&mut mesh, refuge, REFUGE, 0.012);
    }
    for stop in fixtures.stops.iter().filter(|stop| is_here(&stop.zone)) {
        if is_marked(stop) {
            patch(&mut mesh, &stop.zone, STOP, 0.008);
        }
        for stool in stop.spots.iter().filter(|spot| spot.seat == Some(spot.at)) {
            let outline = [(0.0, 0.14), (0.03, 0.04), (SEAT_HEIGHT - 0.07, 0.04), (SEAT_HEIGHT, 0.2)];
            mesh.paint(0xb98354).lathe(raised(stool.at, 0.0), 10, &outline);
        }
        for place in (0..200).map_while(|ahead| stop.place_in_queue(ahead)) {
            mesh.paint(0xe0b95c).lathe(raised(place, 0.0), 10, &[(0.0, 0.13), (0.016, 0.13)]);
        }
    }
    for (a, b) in fixtures
        .areas
        .iter()
        .filter(|area| shows_measures && is_here(area))
        .flat_map(|area| &area.regions)
        .flat_map(|region| sides(&region.rings[0]))
    {
        stripe(mesh.paint(AREA), a, b, 0.05);
    }
    for line in fixtures.lines.iter().filter(|line| shows_measures && scene.plan.stack.sheet_of(line.from) == level) {
        stripe(mesh.paint(LINE), line.from, line.to, 0.08);
    }
    for (door, closed) in fixtures.real_doors().iter().zip(closed).filter(|(door, _)| is_here(&door.zone)) {
        patch(&mut mesh, &door.zone, if *closed { CLOSED_DOOR } else { OPEN_DOOR }, 0.03);
        door.rules.one_way.iter().for_each(|way| arrow(&mut mesh, door.zone.bounds.center(), way.normalize_or_zero()));
    }
    for (signal, is_red) in fixtures.signals.iter().zip(red).filter(|(signal, _)| is_here(&signal.zone)) {
        crossing(&mut mesh, signal, *is_red);
    }
    mesh.finish()
}

/// Zebra stripes across its longer side, and a light at two opposite corners.
fn crossing(mesh: &mut MeshBuilder, signal: &Signal, is_red: bool) {
    let bounds = signal.zone.bounds;
    patch(mesh, &signal.zone, super::place::ASPHALT, 0.01);
    let along = if bounds.width() > bounds.height() { Vec2::X } else { Vec2::Y };
    let length = bounds.size().dot(along);
    let across = bounds.half_size() * (Vec2::ONE - along) * 0.92;
    for index in 0..length as u32 {
        let middle = bounds.center() + along * (index as f32 - (length.floor() - 1.0) / 2.0);
        if signal.zone.contains(middle - across) && signal.zone.contains(middle + across) {
            stripe(mesh.paint(0xf6f2ea), middle - across, middle + across, 0.5);
        }
    }
    for corner in [bounds.min, bounds.max] {
        mesh.paint(0x3b4248).lathe(raised(corner, 0.0), 6, &[(0.0, 0.06), (2.2, 0.05)]);
        mesh.block(raised(corner, 2.55), vec3(0.14, 0.4, 0.14));
        let (colour, height) = if is_red { (0xff3b30, 2.74) } else { (0x30e070, 2.36) };
        mesh.paint(colour).block(raised(corner, height), vec3(0.19, 0.15, 0.19));
    }
}
