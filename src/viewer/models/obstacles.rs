//! The obstacles. Each is built facing +z within a disc of radius 1, with its height in metres, and then fitted.

use std::f32::consts::FRAC_PI_2;

use bevy::prelude::*;

use super::mesh_builder::MeshBuilder;
use crate::scene::{Footprint, Look, ObstacleKind};

const DARK: u32 = 0x2f353a;
const WHITE: u32 = 0xfaf7f0;
const GLASS: u32 = 0x44606f;

/// `colour` tells of its danger.
pub fn mesh(ObstacleKind { look, footprint, .. }: ObstacleKind, colour: u32) -> Mesh {
    let mut mesh = MeshBuilder::default();
    match look {
        Look::Drum => drum(&mut mesh, colour),
        Look::Bench => bench(&mut mesh),
        Look::Cyclist => cyclist(&mut mesh, colour),
        Look::Car => car(&mut mesh, colour),
        Look::Robot => robot(&mut mesh, colour),
        Look::Cart => cart(&mut mesh, colour),
        Look::Bus => bus(&mut mesh, colour),
        Look::Train => train(&mut mesh, (footprint.size().x / 13.0).round().max(1.0) as u32),
    }
    let half = mesh.half_size();
    let mesh = mesh.finish();
    let height =
        if matches!(look, Look::Drum | Look::Robot) { (0.65 + 0.25 * footprint.size().y).min(1.4) } else { 1.0 };
    match footprint {
        Footprint::Disc { radius } => mesh.scaled_by(vec3(radius, height, radius)),
        Footprint::Rectangle { length, width } if look == Look::Bench => mesh
            .scaled_by(vec3(length / 2.0 / half.x, height, width / 2.0 / half.z))
            .rotated_by(Quat::from_rotation_y(FRAC_PI_2)),
        Footprint::Rectangle { length, width } => {
            mesh.scaled_by(vec3(width / 2.0 / half.x, height, length / 2.0 / half.z))
        }
    }
}

/// From the seat up. `metre` is a metre's length across and along the vehicle, before that is fitted.
fn driver(mesh: &mut MeshBuilder, seat: Vec3, metre: Vec2) {
    let scaled = |rings: &[[f32; 3]]| -> Vec<[f32; 4]> {
        rings.iter().map(|&[height, width, depth]| [height, width * metre.x, depth * metre.y, 0.0]).collect()
    };
    mesh.paint(0x3f6fb0).loft(seat, 8, &scaled(&[[0.0, 0.18, 0.13], [0.42, 0.22, 0.13], [0.5, 0.1, 0.08]]));
    for side in [-1.0, 1.0] {
        let hand = seat + vec3(side * 0.12 * metre.x, 0.3, 0.45 * metre.y);
        mesh.beam(seat + vec3(side * 0.2 * metre.x, 0.42, 0.0), hand, 0.04 * metre.x);
    }
    mesh.paint(0xe3b08b).loft(seat, 8, &scaled(&[[0.5, 0.06, 0.06], [0.57, 0.1, 0.11], [0.68, 0.1, 0.11]]));
    mesh.paint(0x3d2a1e).loft(seat, 8, &scaled(&[[0.68, 0.105, 0.115], [0.76, 0.06, 0.07]]));
}

fn drum(mesh: &mut MeshBuilder, colour: u32) {
    mesh.paint(DARK).lathe(Vec3::ZERO, 20, &[(0.0, 1.0), (0.12, 1.0)]);
    mesh.paint(colour).lathe(Vec3::ZERO, 20, &[(0.12, 0.95), (0.88, 0.8), (1.0, 0.62)]);
    mesh.paint(WHITE).lathe(Vec3::ZERO, 20, &[(0.45, 0.895), (0.65, 0.856)]);
    mesh.lathe(Vec3::ZERO, 12, &[(1.0, 0.22), (1.1, 0.2), (1.15, 0.1)]);
}

fn bench(mesh: &mut MeshBuilder) {
    mesh.paint(0xb98354).block(vec3(0.0, 0.44, 0.0), vec3(0.95, 0.035, 0.28));
    mesh.block(vec3(0.0, 0.74, -0.27), vec3(0.95, 0.14, 0.03));
    for x in [-0.8, 0.8] {
        mesh.paint(DARK).block(vec3(x, 0.2, 0.2), vec3(0.04, 0.2, 0.04));
        mesh.block(vec3(x, 0.42, -0.32), vec3(0.04, 0.42, 0.03));
    }
}

fn cyclist(mesh: &mut MeshBuilder, colour: u32) {
    for z in [-0.6, 0.6] {
        mesh.paint(DARK).wheel(vec3(0.0, 0.34, z), vec3(0.035, 0.34, 0.4));
        mesh.paint(0xc9ced1).wheel(vec3(0.0, 0.34, z), vec3(0.04, 0.27, 0.32));
    }
    mesh.paint(colour).beam(vec3(0.0, 0.34, -0.6), vec3(0.0, 0.85, -0.25), 0.035);
    mesh.beam(vec3(0.0, 0.8, -0.25), vec3(0.0, 0.86, 0.45), 0.035);
    mesh.beam(vec3(0.0, 0.34, 0.6), vec3(0.0, 1.02, 0.42), 0.035);
    mesh.paint(DARK).block(vec3(0.0, 1.02, 0.42), vec3(0.32, 0.02, 0.025));
    for (x, pedal) in [(-0.14, 0.14), (0.14, -0.14)] {
        let knee = vec3(x, 0.72 + pedal, 0.12);
        mesh.paint(0x2e3a4f).beam(vec3(x, 0.97, -0.25), knee, 0.085);
        mesh.beam(knee, vec3(x, 0.3 + pedal, 0.0), 0.06);
        mesh.paint(colour).beam(vec3(1.7 * x, 1.42, 0.03), vec3(2.0 * x, 1.04, 0.42), 0.05);
    }
    mesh.loft(Vec3::ZERO, 8, &[[0.92, 0.22, 0.15, -0.27], [1.36, 0.25, 0.16, -0.02], [1.48, 0.15, 0.1, 0.05]]);
    mesh.paint(0xe3b08b).lathe(vec3(0.0, 1.49, 0.13), 8, &[(0.0, 0.07), (0.07, 0.115), (0.16, 0.115)]);
    mesh.paint(WHITE).lathe(vec3(0.0, 1.64, 0.12), 8, &[(0.0, 0.145), (0.08, 0.12), (0.12, 0.05)]);
}

fn car(mesh: &mut MeshBuilder, colour: u32) {
    // Four facets make a box, whose half sizes are these over the root of two.
    mesh.paint(colour).loft(Vec3::ZERO, 4, &[[0.2, 0.62, 1.36, 0.0], [0.68, 0.64, 1.4, 0.0], [0.84, 0.6, 1.3, -0.02]]);
    // Its front windows are clear, so that the driver shows.
    mesh.paint(GLASS).loft(Vec3::ZERO, 4, &[[0.84, 0.58, 0.42, -0.495], [1.32, 0.49, 0.32, -0.42]]);
    mesh.paint(DARK).block(vec3(0.0, 0.84, 0.12), vec3(0.39, 0.005, 0.32));
    driver(mesh, vec3(0.2, 0.53, 0.02), vec2(0.53, 0.45));
    mesh.paint(colour).loft(Vec3::ZERO, 4, &[[1.32, 0.5, 0.6, -0.24], [1.38, 0.46, 0.55, -0.24]]);
    for side in [-1.0, 1.0] {
        for z in [-0.6, 0.6] {
            mesh.paint(DARK).wheel(vec3(side * 0.42, 0.3, z), vec3(0.055, 0.3, 0.17));
        }
        mesh.paint(colour).beam(vec3(side * 0.4, 0.84, 0.45), vec3(side * 0.34, 1.33, 0.17), 0.018);
        mesh.paint(0xfff3c4).block(vec3(side * 0.3, 0.6, 0.985), vec3(0.09, 0.06, 0.015));
        mesh.paint(0x9c2320).block(vec3(side * 0.32, 0.62, -0.985), vec3(0.08, 0.05, 0.015));
    }
}

fn robot(mesh: &mut MeshBuilder, colour: u32) {
    mesh.paint(DARK).lathe(Vec3::ZERO, 20, &[(0.03, 0.96), (0.1, 1.0), (0.2, 1.0)]);
    mesh.paint(colour).lathe(Vec3::ZERO, 20, &[(0.2, 0.97), (0.52, 0.92)]);
    mesh.paint(WHITE).lathe(Vec3::ZERO, 20, &[(0.52, 0.92), (0.8, 0.84), (0.9, 0.66)]);
    mesh.paint(DARK).lathe(Vec3::ZERO, 12, &[(0.9, 0.2), (0.98, 0.2)]);
    mesh.paint(WHITE).loft(Vec3::ZERO, 8, &[[0.98, 0.5, 0.4, 0.0], [1.24, 0.54, 0.44, 0.0], [1.32, 0.4, 0.3, 0.0]]);
    mesh.paint(DARK).block(vec3(0.0, 1.12, 0.37), vec3(0.3, 0.08, 0.06));
    mesh.paint(colour).lathe(Vec3::ZERO, 8, &[(1.32, 0.14), (1.44, 0.12), (1.48, 0.05)]);
    for x in [-0.15, 0.15] {
        mesh.paint(0x7ff0e0).block(vec3(x, 1.12, 0.43), vec3(0.06, 0.035, 0.01));
    }
}

fn cart(mesh: &mut MeshBuilder, colour: u32) {
    mesh.paint(colour).block(vec3(0.0, 0.36, 0.0), vec3(0.48, 0.1, 0.86));
    mesh.block(vec3(0.0, 0.62, 0.66), vec3(0.46, 0.17, 0.2));
    mesh.block(vec3(0.0, 0.6, -0.42), vec3(0.46, 0.15, 0.42));
    mesh.paint(0xd9c7a3).block(vec3(0.0, 0.8, -0.2), vec3(0.44, 0.05, 0.2));
    mesh.block(vec3(0.0, 1.05, -0.42), vec3(0.44, 0.18, 0.04));
    mesh.paint(WHITE).block(vec3(0.0, 1.82, -0.06), vec3(0.48, 0.03, 0.7));
    driver(mesh, vec3(0.2, 0.85, -0.15), Vec2::splat(0.8));
    mesh.paint(DARK).beam(vec3(0.2, 0.75, 0.48), vec3(0.2, 1.05, 0.28), 0.035);
    for side in [-1.0, 1.0] {
        for (z, top) in [(-0.6, -0.66), (0.6, 0.52)] {
            mesh.paint(DARK).wheel(vec3(side * 0.43, 0.23, z), vec3(0.06, 0.23, 0.18));
            mesh.beam(vec3(side * 0.43, 0.7, z), vec3(side * 0.43, 1.8, top), 0.02);
        }
        mesh.paint(0xfff3c4).block(vec3(side * 0.3, 0.64, 0.86), vec3(0.08, 0.05, 0.01));
    }
}

fn bus(mesh: &mut MeshBuilder, colour: u32) {
    mesh.paint(colour).block(vec3(0.0, 0.8, 0.0), vec3(0.205, 0.5, 0.975));
    mesh.block(vec3(0.0, 2.65, 0.0), vec3(0.205, 0.2, 0.975));
    mesh.paint(GLASS).block(vec3(0.0, 1.87, -0.091), vec3(0.2, 0.58, 0.881));
    driver(mesh, vec3(0.1, 1.3, 0.87), Vec2::splat(0.163));
    mesh.paint(WHITE).block(vec3(0.0, 2.9, 0.0), vec3(0.19, 0.05, 0.95));
    mesh.block(vec3(0.0, 3.05, -0.3), vec3(0.13, 0.1, 0.2));
    for pillar in 0..8 {
        mesh.paint(colour).block(vec3(0.0, 1.87, -0.96 + 0.25 * pillar as f32), vec3(0.205, 0.58, 0.012));
    }
    for side in [-1.0, 1.0] {
        for z in [-0.52, 0.58] {
            mesh.paint(DARK).wheel(vec3(side * 0.185, 0.48, z), vec3(0.023, 0.48, 0.078));
        }
        mesh.paint(colour).block(vec3(side * 0.197, 1.87, 0.967), vec3(0.008, 0.58, 0.008));
        mesh.paint(0xfff3c4).block(vec3(side * 0.14, 0.75, 0.975), vec3(0.035, 0.08, 0.003));
        mesh.paint(0x9c2320).block(vec3(side * 0.16, 0.9, -0.975), vec3(0.02, 0.14, 0.003));
    }
}

/// Its floor is level with the platform, and its wheels are below that.
fn train(mesh: &mut MeshBuilder, cars: u32) {
    let half = 1.0 / cars as f32;
    for car in 0..cars {
        let middle = -1.0 + half * (2 * car + 1) as f32;
        let body = 0.97 * half;
        mesh.paint(0xd5dadd).block(vec3(0.0, 0.9, middle), vec3(0.98, 1.2, body));
        mesh.paint(0xb4bbc0).loft(
            Vec3::Z * middle,
            4,
            &[[2.1, 1.386, 1.414 * body, 0.0], [2.35, 0.95, 1.38 * body, 0.0]],
        );
        mesh.paint(GLASS).block(vec3(0.0, 1.35, middle), vec3(0.985, 0.36, 0.93 * body));
        mesh.block(vec3(0.0, 1.35, middle), vec3(0.8, 0.4, 1.002 * body));
        mesh.paint(0xcc4a3d).block(vec3(0.0, 0.55, middle), vec3(0.988, 0.14, 1.003 * body));
        mesh.paint(DARK).block(vec3(0.0, 0.9, middle), vec3(0.7, 1.0, 0.999 * half));
        for place in [-0.62, 0.0, 0.62] {
            mesh.paint(0xcc4a3d).block(vec3(0.0, 0.98, middle + place * body), vec3(0.995, 0.96, 0.11 * body));
            mesh.paint(GLASS).block(vec3(0.0, 1.35, middle + place * body), vec3(1.0, 0.36, 0.08 * body));
            mesh.paint(DARK).block(vec3(0.0, -0.55, middle + 1.1 * place * body), vec3(0.7, 0.25, 0.16 * body));
        }
    }
}
