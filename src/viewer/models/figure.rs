//! A person 1.74 m tall, standing, facing +z. `assets/shaders/walker.wgsl` poses and dresses it.

use std::f32::consts::TAU;

use bevy::prelude::*;

use super::mesh_builder::MeshBuilder;
use crate::scene::PersonKind;

/// Numbered as in the shader.
#[derive(Clone, Copy)]
enum Limb {
    Hips,
    Chest,
    Head,
    UpperArm,
    Forearm,
    Thigh,
    Shin,
    Foot,
    Chair,
    Wheel,
}

/// Numbered as in the shader. The last three are worn only by some.
#[derive(Clone, Copy)]
enum Paint {
    Skin,
    Top,
    Bottom,
    Shoes,
    Hair,
    Sleeve,
    Metal,
    Rubber,
    LongHair,
    Backpack,
    Coat,
}

fn tag(kind: PersonKind, limb: Limb, paint: Paint) -> Vec2 {
    Vec2::new(f32::from(16 * kind as u8 + limb as u8), f32::from(paint as u8)) + 0.5
}

/// Its wheels are as far round as the longest stride.
fn wheelchair(mesh: &mut MeshBuilder) {
    let tag = |limb: Limb, paint: Paint| tag(PersonKind::Wheelchair, limb, paint);
    mesh.uv = tag(Limb::Chair, Paint::Rubber);
    mesh.block(vec3(0.0, 0.44, 0.02), vec3(0.23, 0.02, 0.22));
    mesh.block(vec3(0.0, 0.7, -0.27), vec3(0.22, 0.19, 0.015));
    mesh.block(vec3(0.0, 0.05, 0.42), vec3(0.19, 0.01, 0.09));
    for side in [1.0, -1.0] {
        let hub = vec3(0.3 * side, 0.303, -0.14);
        let x = 0.24 * side;
        mesh.uv = tag(Limb::Chair, Paint::Metal);
        let frame = [(0.95, -0.42), (0.95, -0.28), (0.44, -0.24), (0.44, 0.24), (0.07, 0.36)];
        frame
            .windows(2)
            .for_each(|ends| mesh.beam(vec3(x, ends[0].0, ends[0].1), vec3(x, ends[1].0, ends[1].1), 0.014));
        mesh.uv = tag(Limb::Chair, Paint::Rubber);
        mesh.wheel(vec3(x, 0.06, 0.27), vec3(0.015, 0.06, 0.06));
        let rim =
            |piece: u8, radius: f32| hub + Quat::from_rotation_x(f32::from(piece) * TAU / 12.0) * Vec3::Y * radius;
        for piece in 0..12 {
            mesh.uv = tag(Limb::Wheel, Paint::Rubber);
            mesh.beam(rim(piece, 0.29), rim(piece + 1, 0.29), 0.018);
            mesh.uv = tag(Limb::Wheel, Paint::Metal);
            if piece % 2 == 0 {
                mesh.beam(hub, rim(piece, 0.28), 0.009);
            }
        }
    }
}

/// The plain figure is for the distance: four facets a limb, and no small parts.
pub fn mesh(kind: PersonKind, detailed: bool) -> Mesh {
    use {Limb::*, Paint::*};
    let mut mesh = MeshBuilder::default();
    let mut part = |limb: Limb, paint: Paint, x: f32, facets: usize, rings: &[[f32; 4]]| {
        mesh.uv = tag(kind, limb, paint);
        mesh.loft(Vec3::X * x, if detailed { facets } else { 4 }, rings);
    };
    part(Hips, Bottom, 0.0, 8, &[[0.83, 0.165, 0.105, 0.0], [0.98, 0.16, 0.105, 0.0]]);
    let chest =
        [[0.94, 0.17, 0.115, 0.0], [1.1, 0.155, 0.11, 0.0], [1.36, 0.19, 0.125, 0.005], [1.46, 0.13, 0.075, -0.005]];
    part(Chest, Top, 0.0, 8, &chest);
    let head = [[1.495, 0.05, 0.055, 0.03], [1.56, 0.085, 0.097, 0.015], [1.68, 0.09, 0.1, 0.012]];
    part(Head, Skin, 0.0, 8, &head);
    let hair = [
        [1.57, 0.08, 0.06, -0.045],
        [1.67, 0.102, 0.115, 0.003],
        [1.72, 0.088, 0.098, 0.005],
        [1.745, 0.045, 0.055, 0.0],
    ];
    part(Head, Hair, 0.0, 8, &hair);
    for side in [1.0, -1.0] {
        let arm = [[1.1, 0.043, 0.046, 0.0], [1.37, 0.052, 0.058, 0.0], [1.425, 0.025, 0.04, 0.0]];
        part(UpperArm, Top, side * 0.205, 6, &arm);
        part(Forearm, Sleeve, side * 0.207, 6, &[[0.88, 0.031, 0.033, 0.0], [1.13, 0.04, 0.043, 0.0]]);
        part(Thigh, Bottom, side * 0.083, 6, &[[0.47, 0.06, 0.065, 0.0], [0.92, 0.083, 0.095, 0.0]]);
        part(Shin, Bottom, side * 0.083, 6, &[[0.07, 0.044, 0.048, -0.005], [0.51, 0.06, 0.065, 0.0]]);
        if detailed {
            part(Forearm, Skin, side * 0.207, 4, &[[0.78, 0.026, 0.036, 0.0], [0.89, 0.034, 0.046, 0.0]]);
            let shoe = [[0.0, 0.068, 0.18, 0.05], [0.045, 0.066, 0.17, 0.048], [0.095, 0.055, 0.075, -0.005]];
            part(Foot, Shoes, side * 0.083, 4, &shoe);
        }
    }
    if detailed {
        part(Head, Skin, 0.0, 4, &[[1.44, 0.055, 0.055, 0.0], [1.54, 0.055, 0.055, 0.008]]);
        // A nose and eyes, which show where it looks.
        part(Head, Skin, 0.0, 4, &[[1.575, 0.022, 0.03, 0.108], [1.625, 0.012, 0.012, 0.105]]);
        for side in [1.0, -1.0] {
            part(Head, Rubber, side * 0.036, 4, &[[1.62, 0.015, 0.012, 0.099], [1.638, 0.015, 0.012, 0.099]]);
        }
        part(Head, LongHair, 0.0, 6, &[[1.38, 0.085, 0.035, -0.105], [1.66, 0.105, 0.075, -0.04]]);
        let backpack = [[1.02, 0.17, 0.07, -0.145], [1.3, 0.17, 0.07, -0.155], [1.39, 0.12, 0.045, -0.125]];
        part(Chest, Backpack, 0.0, 4, &backpack);
        part(Hips, Coat, 0.0, 8, &[[0.62, 0.205, 0.19, 0.02], [0.97, 0.174, 0.12, 0.0]]);
    }
    match kind {
        PersonKind::Elderly => {
            part(Forearm, Rubber, -0.215, 4, &[[0.1, 0.016, 0.016, -0.12], [0.82, 0.018, 0.018, 0.0]])
        }
        PersonKind::Wheelchair => wheelchair(&mut mesh),
        PersonKind::Adult | PersonKind::Child => {}
    }
    mesh.finish()
}
