//! What an outdoor scene has round it: ground, a sky, and open ends.

use std::f32::consts::TAU;

use bevy::prelude::*;
use geo::{BooleanOps, MultiPolygon};

use super::mesh_builder::MeshBuilder;
use crate::geometry::Region;
use crate::geometry::areas::{grown, polygon, rectangle, union};
use crate::geometry::outlines::regions;
use crate::scene::Scene;
use crate::viewer::coordinates::raised;

/// In metres.
const HORIZON: f32 = 20_000.0;
const GROUND_DEPTH: f32 = 0.05;
/// A pavement lies this far round the plan.
const VERGE: f64 = 3.5;
/// A wall this near to where people come or go is left open.
const OPEN_REACH: f64 = 0.5;
/// A flow that covers more of the floor than this share is a crowd that stands about, and no street's end.
const LARGEST_END: f32 = 0.15;

const GRASS: u32 = 0xa9bf94;
const PAVEMENT: u32 = 0xd9d3c6;
const HAZE: Color = Color::srgb_u8(0xdc, 0xe7, 0xea);
const ZENITH: Color = Color::srgb_u8(0x7f, 0xb0, 0xdf);
/// The sky is made of so many faces round, and has its full colour from this share of its radius up.
const SKY_FACES: u32 = 24;
const HAZE_HEIGHT: f32 = 0.35;

fn size_of(triangles: &[[Vec2; 3]]) -> f32 {
    triangles.iter().map(|&[a, b, c]| (b - a).perp_dot(c - a).abs() / 2.0).sum()
}

/// Round the places where people enter and leave.
pub fn open_ends(scene: &Scene) -> MultiPolygon {
    let triangles_of = |regions: &[Region]| regions.iter().flat_map(Region::triangles).collect::<Vec<_>>();
    let largest = LARGEST_END * size_of(&triangles_of(scene.plan.regions_on(0)));
    let areas = scene.flows.iter().flat_map(|flow| flow.to.iter().chain([&flow.from]));
    let exits = scene.fixtures.exits.iter().map(|exit| triangles_of(&exit.regions));
    let ends = areas.map(|area| area.triangles().to_vec()).chain(exits).filter(|end| size_of(end) < largest);
    grown(&union(ends.flatten().map(|corners| polygon(&corners.map(|corner| corner.as_dvec2())))), OPEN_REACH)
}

/// Under the first level, and open where that has anything of its own, such as a sunken track.
pub fn ground(scene: &Scene) -> Mesh {
    let mut mesh = MeshBuilder::default();
    let props =
        scene.props.iter().map(|prop| &prop.region).filter(|region| scene.plan.stack.sheet_of(region.rings[0][0]) == 0);
    let built = union(scene.plan.regions_on(0).iter().chain(props).map(Region::polygon));
    let paved = grown(&built, VERGE);
    let height = scene.plan.stack.levels.first().map_or(0.0, |level| level.height) - GROUND_DEPTH;
    regions(&paved.difference(&built)).iter().for_each(|region| mesh.paint(PAVEMENT).lid(region, height));
    let reach = Vec2::splat(HORIZON).as_dvec2();
    let lawn = rectangle([-reach, reach]).difference(&paved);
    regions(&lawn).iter().for_each(|region| mesh.paint(GRASS).lid(region, height));
    mesh.finish()
}

/// A wall round the horizon with a lid, seen from inside, which pales toward the ground.
pub fn sky() -> Mesh {
    let mut mesh = MeshBuilder::default();
    let top = HAZE_HEIGHT * HORIZON;
    let corner = |face: u32| Vec2::from_angle(face as f32 / SKY_FACES as f32 * TAU) * HORIZON;
    (0..SKY_FACES).for_each(|face| mesh.upright(corner(face + 1), corner(face), -1.0, top));
    mesh.face(&(0..SKY_FACES).rev().map(|face| raised(corner(face), top)).collect::<Vec<_>>());
    let mesh = mesh.finish();
    let places = mesh.attribute(Mesh::ATTRIBUTE_POSITION).and_then(|places| places.as_float3()).unwrap_or_default();
    let colour = |[_, height, _]: &[f32; 3]| if *height > 0.0 { ZENITH } else { HAZE }.to_linear().to_f32_array();
    let colours: Vec<[f32; 4]> = places.iter().map(colour).collect();
    mesh.with_inserted_attribute(Mesh::ATTRIBUTE_COLOR, colours)
}
