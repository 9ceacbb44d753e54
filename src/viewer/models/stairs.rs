//! Stairs, ramps, escalators and the cars of lifts.

use std::ops::Range;

use bevy::prelude::*;

use super::mesh_builder::MeshBuilder;
use crate::geometry::outlines::regions;
use crate::geometry::{Region, sides};
use crate::scene::file::format::StairKind;
use crate::scene::floors::stairs::{Piece, RAIL, Rung, Stair, ahead, middle};
use crate::viewer::coordinates::raised;

pub const PARAPET: u32 = 0xbcd3d8;
const HANDRAIL: u32 = 0x3b4248;
const RAIL_HEIGHT: f32 = 0.9;
/// Of the slab under the steps, in metres.
const DEPTH: f32 = 0.28;

fn deck(mesh: &mut MeshBuilder, [[a, b], [d, c]]: [Rung; 2], [near, far]: [f32; 2]) {
    mesh.face(&[raised(a, near), raised(b, near), raised(c, far), raised(d, far)]);
}

/// Its outside is to the right of the way from one end to the other.
fn side(mesh: &mut MeshBuilder, ends: [Vec2; 2], heights: [f32; 2], panel: u32) {
    let outward = -(ends[1] - ends[0]).normalize_or_zero().perp() * RAIL * 0.8;
    let corner = |end: usize, out: f32, above: f32| raised(ends[end] + outward * out, heights[end] + above);
    for (colour, low, high) in [(0xf6f2ea, -DEPTH, 0.16), (panel, 0.16, 0.55)] {
        mesh.paint(colour).face(&[
            corner(0, 1.0, low),
            corner(1, 1.0, low),
            corner(1, 1.0, high),
            corner(0, 1.0, high),
        ]);
        mesh.face(&[corner(1, 0.0, low), corner(0, 0.0, low), corner(0, 0.0, high), corner(1, 0.0, high)]);
    }
    mesh.face(&[corner(0, 0.0, 0.55), corner(0, 1.0, 0.55), corner(1, 1.0, 0.55), corner(1, 0.0, 0.55)]);
    mesh.paint(HANDRAIL).beam(corner(0, 0.5, RAIL_HEIGHT), corner(1, 0.5, RAIL_HEIGHT), 0.035);
    (0..2).for_each(|end| mesh.beam(corner(end, 0.5, 0.5), corner(end, 0.5, RAIL_HEIGHT), 0.018));
}

fn flight(mesh: &mut MeshBuilder, stair: &Stair, index: usize, piece: &Piece, offset: Vec2) {
    let is_escalator = stair.kind == StairKind::Escalator;
    let (tread, riser, nosing) =
        if is_escalator { (0x7d858b, 0x4b5257, 0xf0c53c) } else { (0xe2dacb, 0xb9b0a0, 0x8d8577) };
    let first = match stair.kind {
        StairKind::Ramp => return deck(mesh.paint(0xd5cdbd), piece.rungs, piece.heights),
        _ => stair.tread(index, piece.heights[0]),
    };
    let mut from = piece.rungs[0];
    let mut height = first;
    for (rung, next) in stair.steps(index).map(|(rung, next)| (rung.map(|end| end + offset), next)) {
        deck(mesh.paint(tread), [from, rung], [height; 2]);
        deck(mesh.paint(riser), [rung; 2], [height, next]);
        let edge = rung.map(|end| end + ahead(rung) * 0.05_f32.copysign(next - height));
        deck(
            mesh.paint(nosing),
            if next > height { [rung, edge] } else { [edge, rung] },
            [height.max(next) + 0.004; 2],
        );
        from = rung;
        height = next;
    }
    deck(mesh.paint(tread), [from, piece.rungs[1]], [height; 2]);
}

/// Some pieces of a stair, on a sheet with this offset.
pub fn mesh(stair: &Stair, pieces: Range<usize>, offset: Vec2) -> Mesh {
    let mut mesh = MeshBuilder::default();
    let panel = if stair.kind == StairKind::Escalator { 0x8fb9c9 } else { PARAPET };
    for index in pieces {
        let Piece { rungs, heights, ref landing } = stair.pieces[index];
        let rungs = rungs.map(|rung| rung.map(|end| end + offset));
        if landing.is_empty() {
            flight(&mut mesh, stair, index, &Piece { rungs, heights, landing: Vec::new() }, offset);
            side(&mut mesh, [rungs[0][1], rungs[1][1]], heights, panel);
            side(&mut mesh, [rungs[1][0], rungs[0][0]], [heights[1], heights[0]], panel);
            continue;
        }
        for floor in regions(&stair.pieces[index].outline().into()).iter().map(|region| region.moved(offset)) {
            mesh.paint(0xe2dacb).prism(&floor, heights[0] - DEPTH, heights[0]);
            let is_open = |a: Vec2, b: Vec2| {
                rungs.iter().any(|rung| [a, b].iter().all(|end| ahead(*rung).dot(end - middle(*rung)).abs() < 0.02))
            };
            for (a, b) in sides(&floor.rings[0]).filter(|(a, b)| !is_open(*a, *b)) {
                side(&mut mesh, [a, b], [heights[0]; 2], panel);
            }
        }
    }
    mesh.finish()
}

/// An open frame, so that those inside can be seen.
pub fn car(floor: &[Region]) -> Mesh {
    let mut mesh = MeshBuilder::default();
    for region in floor {
        mesh.paint(0x8fb9c9).prism(region, -0.15, 0.02);
        for (a, b) in sides(&region.rings[0]) {
            mesh.paint(HANDRAIL).beam(raised(a, 0.0), raised(a, 2.2), 0.04);
            mesh.beam(raised(a, 2.2), raised(b, 2.2), 0.04);
        }
    }
    mesh.finish()
}
