//! Builds flat-shaded, vertex-coloured meshes.

use std::f32::consts::TAU;

use bevy::mesh::{Indices, PrimitiveTopology};
use bevy::prelude::*;

use crate::geometry::{Region, sides};
use crate::viewer::coordinates::{on_plan, raised};

#[derive(Default)]
pub struct MeshBuilder {
    /// Given to the faces that are added from now on.
    pub uv: Vec2,
    colour: LinearRgba,
    positions: Vec<Vec3>,
    normals: Vec<Vec3>,
    uvs: Vec<Vec2>,
    colours: Vec<[f32; 4]>,
    indices: Vec<u32>,
}

impl MeshBuilder {
    /// Sets the colour, as 0xRRGGBB.
    pub fn paint(&mut self, hex: u32) -> &mut Self {
        let [_, red, green, blue] = hex.to_be_bytes();
        self.colour = Color::srgb_u8(red, green, blue).to_linear();
        self
    }

    /// A convex face, anticlockwise as seen from outside.
    pub fn face(&mut self, corners: &[Vec3]) {
        let fan = || (1..corners.len() - 1).map(|index| [0, index, index + 1]);
        let normal: Vec3 = fan().map(|[a, b, c]| (corners[b] - corners[a]).cross(corners[c] - corners[a])).sum();
        let first = self.positions.len();
        self.indices.extend(fan().flatten().map(|corner| (first + corner) as u32));
        self.positions.extend(corners);
        self.normals.resize(self.positions.len(), normal.normalize_or(Vec3::Y));
        self.uvs.resize(self.positions.len(), self.uv);
        self.colours.resize(self.positions.len(), self.colour.to_f32_array());
    }

    /// A closed tube through level ellipses, bottom first. Each is height, half width, half depth and forward shift.
    pub fn loft(&mut self, base: Vec3, facets: usize, rings: &[[f32; 4]]) {
        let ring = |&[height, width, depth, shift]: &[f32; 4]| -> Vec<Vec3> {
            let around = (0..facets).map(|facet| Vec2::from_angle(TAU * (facet as f32 + 0.5) / facets as f32));
            around.map(|point| base + Vec3::new(point.y * width, height, point.x * depth + shift)).collect()
        };
        let mut rings: Vec<Vec<Vec3>> = rings.iter().map(ring).collect();
        for pair in rings.windows(2) {
            for (this, next) in (0..facets).map(|facet| (facet, (facet + 1) % facets)) {
                self.face(&[pair[0][this], pair[0][next], pair[1][next], pair[1][this]]);
            }
        }
        self.face(&rings[rings.len() - 1]);
        rings[0].reverse();
        self.face(&rings[0]);
    }

    /// A round loft: each ring is a height and a radius.
    pub fn lathe(&mut self, base: Vec3, facets: usize, rings: &[(f32, f32)]) {
        let rings: Vec<_> = rings.iter().map(|&(height, radius)| [height, radius, radius, 0.0]).collect();
        self.loft(base, facets, &rings);
    }

    pub fn lid(&mut self, region: &Region, height: f32) {
        for triangle in region.triangles() {
            self.face(&triangle.map(|corner| raised(corner, height)));
        }
    }

    /// An upright face whose outside is to the right of the way from `a` to `b`.
    pub fn upright(&mut self, a: Vec2, b: Vec2, bottom: f32, top: f32) {
        self.face(&[raised(a, bottom), raised(b, bottom), raised(b, top), raised(a, top)]);
    }

    pub fn flanks(&mut self, region: &Region, bottom: f32, top: f32) {
        for (a, b) in region.rings.iter().flat_map(|ring| sides(ring)) {
            self.upright(a, b, bottom, top);
        }
    }

    pub fn prism(&mut self, region: &Region, bottom: f32, top: f32) {
        self.flanks(region, bottom, top);
        self.lid(region, top);
    }

    /// A box, from its middle and half its size.
    pub fn block(&mut self, middle: Vec3, half: Vec3) {
        let corner = half * std::f32::consts::SQRT_2;
        self.loft(middle, 4, &[[-half.y, corner.x, corner.z, 0.0], [half.y, corner.x, corner.z, 0.0]]);
    }

    /// A rod between two points.
    pub fn beam(&mut self, from: Vec3, to: Vec3, radius: f32) {
        let (direction, length) = (to - from).normalize_and_length();
        self.turned(from, Quat::from_rotation_arc(Vec3::Y, direction), |mesh| {
            mesh.lathe(Vec3::ZERO, 6, &[(0.0, radius), (length, radius)])
        });
    }

    /// An ellipse on an axle along x, from its middle and half its size.
    pub fn wheel(&mut self, middle: Vec3, half: Vec3) {
        let rings = [[-half.x, half.y, half.z, 0.0], [half.x, half.y, half.z, 0.0]];
        self.turned(middle, Quat::from_rotation_z(TAU / 4.0), |mesh| mesh.loft(Vec3::ZERO, 14, &rings));
    }

    fn turned(&mut self, base: Vec3, rotation: Quat, build: impl FnOnce(&mut Self)) {
        let first = self.positions.len();
        build(self);
        self.positions[first..].iter_mut().for_each(|position| *position = base + rotation * *position);
        self.normals[first..].iter_mut().for_each(|normal| *normal = rotation * *normal);
    }

    /// Lays a texture over everything from above, once in the rectangle at `corner`.
    pub fn map_from_above(&mut self, corner: Vec2, size: Vec2) {
        self.uvs = self.positions.iter().map(|position| (on_plan(*position) - corner) / size).collect();
    }

    /// How far it reaches from the origin along each axis.
    pub fn half_size(&self) -> Vec3 {
        self.positions.iter().fold(Vec3::ZERO, |half, position| half.max(position.abs()))
    }

    pub fn finish(self) -> Mesh {
        Mesh::new(PrimitiveTopology::TriangleList, default())
            .with_inserted_attribute(Mesh::ATTRIBUTE_POSITION, self.positions)
            .with_inserted_attribute(Mesh::ATTRIBUTE_NORMAL, self.normals)
            .with_inserted_attribute(Mesh::ATTRIBUTE_UV_0, self.uvs)
            .with_inserted_attribute(Mesh::ATTRIBUTE_COLOR, self.colours)
            .with_inserted_indices(Indices::U32(self.indices))
    }
}
