//! The floor, the walls raised from the plan, and the props.

use bevy::prelude::*;
use geo::{BooleanOps, MultiPolygon, Translate};
use rand::RngExt;

use super::mesh_builder::MeshBuilder;
use crate::geometry::areas::{grown, union};
use crate::geometry::outlines::regions;
use crate::geometry::{Region, sides};
use crate::random::{Stream, fork};
use crate::scene::floors::stack::Level;
use crate::scene::floors::stairs::apron;
use crate::scene::floors::storeys::{HEADROOM, well};
use crate::scene::{Prop, PropKind, Scene};
use crate::viewer::coordinates::raised;

const WALL_THICKNESS: f64 = 0.22;
const FURNITURE: u32 = 0xb89b78;
/// In metres.
const FURNITURE_HEIGHT: f32 = 0.72;
const STONE: u32 = 0xcfc6b6;
pub const ASPHALT: u32 = 0x6b7278;
const STOREY: f32 = 2.7;

fn area<'a>(regions: impl IntoIterator<Item = &'a Region>) -> MultiPolygon {
    geo::unary_union(&regions.into_iter().map(Region::polygon).collect::<Vec<_>>())
}

fn props(scene: &Scene, level: usize) -> impl Iterator<Item = &Prop> {
    scene.props.iter().filter(move |prop| scene.plan.stack.sheet_of(prop.region.rings[0][0]) == level)
}

pub fn floor(scene: &Scene, level: usize, texture_metres: f32) -> Mesh {
    let mut mesh = MeshBuilder::default();
    let under_props = props(scene, level).filter(|prop| prop.kind != PropKind::Track).map(|prop| &prop.region);
    for region in scene.plan.regions_on(level).iter().chain(under_props) {
        mesh.paint(0xe9e2d5).lid(region, 0.0);
    }
    mesh.map_from_above(Vec2::ZERO, Vec2::splat(texture_metres));
    mesh.finish()
}

/// Where stairs and lifts pass through a level, or a low floor lies over it; and the ways onto the stairs.
fn openings(scene: &Scene, level: usize) -> [MultiPolygon; 2] {
    let stack = &scene.plan.stack;
    let Some(&Level { height, .. }) = stack.levels.get(level) else {
        return [MultiPolygon::empty(), MultiPolygon::empty()];
    };
    let is_low = |slab: &&Region| (0.01..HEADROOM - 0.1).contains(&(stack.height(slab.rings[0][0]) - height));
    let low = scene.slabs.iter().filter(is_low).map(|slab| slab.moved(-stack.offset_at(slab.rings[0][0])).polygon());
    let wells = union(stack.stairs.iter().flat_map(|stair| well(stair, height)).chain(low));
    let ends = stack
        .stairs
        .iter()
        .flat_map(|stair| [0, 1].map(|end| (stair.levels[end], apron(stair.ends()[end], [0.3, -0.3][end]))));
    let mouths = union(ends.filter(|(own, _)| *own == level).map(|(_, apron)| apron));
    let offset = stack.offset(level).as_dvec2();
    [wells, mouths].map(|area| grown(&area, 0.003).translate(offset.x, offset.y))
}

fn walls(mesh: &mut MeshBuilder, scene: &Scene, level: usize) {
    let own = scene.plan.regions_on(level);
    let stack = &scene.plan.stack;
    let floor = area(own);
    let props = grown(&area(props(scene, level).map(|prop| &prop.region)), 0.002);
    // With nothing below, a hole in the floor is a solid. On a level it may be a void.
    let outlines: Vec<Region> = match stack.levels.is_empty() {
        true => own.iter().map(|region| Region { rings: region.rings[..1].to_vec() }).collect(),
        false => scene.slabs.iter().filter(|slab| stack.sheet_of(slab.rings[0][0]) == level).cloned().collect(),
    };
    let [wells, mouths] = openings(scene, level);
    let solid = grown(&area(&outlines), WALL_THICKNESS).difference(&floor).difference(&props).difference(&wells);
    let is_open_ended = scene.source.file.outdoors && level == 0;
    let edge = || super::outdoors::open_ends(scene).difference(&area(&outlines));
    let solid = if is_open_ended { solid.difference(&edge()) } else { solid };
    for wall in regions(&solid) {
        mesh.paint(0xf6f2ea).flanks(&wall, -0.3, scene.wall_height);
        mesh.paint(0x66757e).lid(&wall, scene.wall_height);
    }
    for parapet in regions(&grown(&floor, 0.045).difference(&floor).intersection(&wells).difference(&mouths)) {
        mesh.paint(super::stairs::PARAPET).prism(&parapet, -0.3, scene.wall_height.min(0.9));
    }
}

pub fn solids(scene: &Scene, level: usize) -> Mesh {
    let mut mesh = MeshBuilder::default();
    walls(&mut mesh, scene, level);
    for (prop, index) in props(scene, level).zip(0..) {
        let stream = &mut fork(0, "prop", index);
        match prop.kind {
            PropKind::Planter => planter(&mut mesh, &prop.region, stream),
            PropKind::Fountain => fountain(&mut mesh, &prop.region),
            PropKind::Road => mesh.paint(ASPHALT).lid(&prop.region, 0.01),
            PropKind::Track => track(&mut mesh, &prop.region),
            PropKind::Gate => gate(&mut mesh, &prop.region),
            PropKind::Furniture => mesh.paint(FURNITURE).prism(&prop.region, 0.0, FURNITURE_HEIGHT),
            PropKind::Bench => bench(&mut mesh, &prop.region),
            PropKind::Building => building(&mut mesh, &prop.region, index as usize),
        }
    }
    mesh.finish()
}

fn bounds(region: &Region) -> Rect {
    region.rings[0].iter().fold(Rect::EMPTY, |bounds, point| bounds.union_point(*point))
}

/// A stone rim, filled to a little below its top.
fn basin(mesh: &mut MeshBuilder, region: &Region, filling: u32) {
    let outer = area([region]);
    for rim in regions(&outer.difference(&grown(&outer, -0.18))) {
        mesh.paint(STONE).prism(&rim, 0.0, 0.42);
    }
    mesh.paint(filling).lid(region, 0.32);
}

fn planter(mesh: &mut MeshBuilder, region: &Region, stream: &mut Stream) {
    basin(mesh, region, 0x93b06f);
    let bounds = bounds(region);
    let counts = (bounds.size() / 2.4).floor().clamp(Vec2::ONE, Vec2::splat(20.0)).as_uvec2();
    for place in (0..counts.x).flat_map(|x| (0..counts.y).map(move |y| UVec2::new(x, y))) {
        let spot = bounds.min + bounds.size() * (place.as_vec2() + 0.5) / counts.as_vec2();
        if !region.contains(spot) {
            continue;
        }
        let size = stream.random_range(0.8..1.05);
        mesh.paint(0x7b5e48).lathe(raised(spot, 0.3), 6, &[(0.0, 0.13), (2.0, 0.08)]);
        for (tuft, colour) in [0x6f9e5f, 0x82ad66, 0x5f9160].into_iter().enumerate() {
            let offset = Vec2::from_angle(tuft as f32 * 2.1 + size * 20.0) * 0.38;
            let crown = [(0.0, 0.3), (0.3, 0.75), (0.8, 0.88), (1.3, 0.62), (1.55, 0.2)]
                .map(|(height, radius)| (height * size, radius * size));
            mesh.paint(colour).lathe(raised(spot + offset, 1.75 + 0.3 * tuft as f32), 7, &crown);
        }
    }
}

fn fountain(mesh: &mut MeshBuilder, region: &Region) {
    basin(mesh, region, 0x74bccb);
    let base = raised(bounds(region).center(), 0.3);
    let size = (bounds(region).half_size().min_element() / 2.0).min(1.5);
    let scaled =
        |rings: &[(f32, f32)]| rings.iter().map(|(height, radius)| (height * size, radius * size)).collect::<Vec<_>>();
    mesh.paint(STONE).lathe(base, 12, &scaled(&[(0.0, 0.4), (0.2, 0.2), (0.6, 0.18), (0.85, 0.85), (0.93, 0.85)]));
    mesh.lathe(base, 12, &scaled(&[(0.9, 0.12), (1.35, 0.09), (1.5, 0.4), (1.56, 0.4)]));
    mesh.paint(0x9bd3dc).lathe(base, 12, &scaled(&[(0.9, 0.75), (0.94, 0.75)]));
    mesh.lathe(base, 12, &scaled(&[(1.55, 0.33), (1.58, 0.33), (1.6, 0.06), (1.95, 0.02)]));
}

/// Rails along its longer side, in a bed below the platform's edge.
fn track(mesh: &mut MeshBuilder, region: &Region) {
    let bounds = bounds(region);
    let outer = area([region]);
    let along = if bounds.width() > bounds.height() { Vec2::X } else { Vec2::Y };
    mesh.paint(0x8a8782).lid(region, -1.0);
    for edge in regions(&grown(&outer, 0.25).difference(&outer)) {
        mesh.paint(0xb5afa3).flanks(&edge, -1.0, 0.0);
        mesh.paint(0xf0c53c).lid(&edge, 0.016);
    }
    let length = bounds.size().dot(along);
    let half = |size: Vec2, height: f32| raised(along.rotate(size), height).abs();
    for sleeper in 0..((length / 0.7) as u32).min(2000) {
        let middle = bounds.center() + along * (0.35 + 0.7 * sleeper as f32 - length / 2.0);
        mesh.paint(0x5f554b).block(raised(middle, -0.96), half(vec2(0.12, 1.15), 0.04));
    }
    for side in [-0.72, 0.72] {
        mesh.paint(0xc9ced1)
            .block(raised(bounds.center() + along.perp() * side, -0.86), half(vec2(length / 2.0, 0.04), 0.07));
    }
}

fn gate(mesh: &mut MeshBuilder, region: &Region) {
    mesh.paint(0xaeb6bb).flanks(region, 0.0, 0.95);
    mesh.paint(0x2f353a).prism(region, 0.95, 1.0);
    mesh.paint(0x35d07f).lathe(raised(bounds(region).center(), 1.0), 8, &[(0.0, 0.09), (0.03, 0.08)]);
}

fn bench(mesh: &mut MeshBuilder, region: &Region) {
    mesh.paint(0xb98354).prism(region, 0.38, 0.47);
    for leg in regions(&grown(&area([region]), -0.09)).iter().flat_map(|inner| &inner.rings[0]) {
        mesh.paint(0x4b5257).lathe(raised(*leg, 0.0), 4, &[(0.0, 0.05), (0.38, 0.05)]);
    }
}

fn building(mesh: &mut MeshBuilder, region: &Region, index: usize) {
    let storeys = 1 + usize::from(bounds(region).size().max_element() > 8.5);
    let height = storeys as f32 * STOREY + 0.6;
    let facade = [0xe3b59a, 0xf0dfc0, 0xc3d0cb, 0xdba48b, 0xead3a8][index % 5];
    let outer = area([region]);
    mesh.paint(facade).flanks(region, -0.3, height);
    mesh.paint(0xa3a8a6).lid(region, height - 0.05);
    for parapet in regions(&grown(&outer, 0.08).difference(&grown(&outer, -0.25))) {
        mesh.paint(0xf6f2ea).prism(&parapet, height - 0.1, height + 0.18);
    }
    for (a, b) in sides(&region.rings[0]) {
        let (along, length) = (b - a).normalize_and_length();
        let bays = (length / 2.1) as usize;
        for (bay, storey) in (0..bays).flat_map(|bay| (0..storeys).map(move |storey| (bay, storey))) {
            let middle = a.lerp(b, (bay as f32 + 0.5) / bays as f32);
            let level = storey as f32 * STOREY;
            let sill = if storey == 0 && bay % 3 == 1 { 0.0 } else { level + 0.9 };
            for (colour, proud, margin) in [(0xf6f2ea, 0.02, 0.09), (0x5d7c8f, 0.04, 0.0)] {
                let centre = middle - along.perp() * proud;
                let half = along * (0.5 + margin);
                mesh.paint(colour).upright(centre - half, centre + half, sill - margin, level + 2.3 + margin);
            }
        }
    }
}
