//! A door's frame, and its two sliding leaves.

use bevy::prelude::*;

use super::mesh_builder::MeshBuilder;
use crate::geometry::sides;
use crate::scene::fixtures::Door;
use crate::viewer::coordinates::raised;

const FRAME: u32 = 0x3f4a52;
const LEAF: u32 = 0xcc4a3d;
/// In metres. A gate, at which people stand, is only as high as a hip, and has no lintel.
const DOOR_HEIGHT: f32 = 2.05;
const GATE_HEIGHT: f32 = 1.0;
const HALF_POST: f32 = 0.04;
const HALF_LEAF: f32 = 0.03;

/// The line that a door's leaves close.
pub struct Doorway {
    pub posts: [Vec2; 2],
    height: f32,
}

impl Doorway {
    /// Through its middle, along its longest side.
    pub fn of(door: &Door) -> Self {
        let rings = || door.zone.regions.iter().map(|region| &region.rings[0]);
        let sides = rings().flat_map(|ring| sides(ring)).map(|(from, to)| to - from);
        let along = sides.max_by(|a, b| a.length().total_cmp(&b.length())).unwrap_or(Vec2::X).normalize_or(Vec2::X);
        let middle = door.zone.bounds.center();
        let reach = rings().flatten().map(|corner| (*corner - middle).dot(along).abs()).fold(0.0, f32::max);
        let height = if door.rules.service.takes_time() { GATE_HEIGHT } else { DOOR_HEIGHT };
        Self { posts: [middle - along * reach, middle + along * reach], height }
    }

    pub fn frame(&self) -> Mesh {
        let mut mesh = MeshBuilder::default();
        for post in self.posts {
            mesh.paint(FRAME).block(raised(post, self.height / 2.0), vec3(HALF_POST, self.height / 2.0, HALF_POST));
        }
        if self.height > GATE_HEIGHT {
            mesh.beam(raised(self.posts[0], self.height), raised(self.posts[1], self.height), HALF_POST);
        }
        mesh.finish()
    }

    /// From the origin along x, for one metre.
    pub fn leaf(&self) -> Mesh {
        let mut mesh = MeshBuilder::default();
        mesh.paint(LEAF).block(vec3(0.5, self.height / 2.0, 0.0), vec3(0.5, self.height / 2.0 - HALF_POST, HALF_LEAF));
        mesh.finish()
    }
}
