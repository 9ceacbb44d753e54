//! An IFC file as solids of a few kinds, in metres and in the model's own coordinates.

use std::collections::{BTreeMap, HashMap};

use bevy::math::{DVec2, DVec3};
use geo::{Area, MultiPolygon, Simplify};
use ifc_lite_core::{EntityDecoder, EntityScanner, decode_ifc_string};
use ifc_lite_processing::{ExportedElement, MeshFrame, build_geometry_data_export, process_geometry};

use crate::error::{At, Result, fail, quietly};
use crate::geometry::areas::{grown, polygon, stroked, thickness, union, without_holes};

/// Meshing takes some thirty times the file's size in memory.
const MOST_BYTES: usize = 100 << 20;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Role {
    Slab,
    Room,
    Wall,
    Door,
    Stair,
    Ramp,
    /// With why.
    LeftOut(&'static str),
}

pub struct Element {
    pub class: String,
    pub role: Role,
    /// Anticlockwise from outside.
    pub triangles: Vec<[DVec3; 3]>,
    pub low: DVec3,
    pub high: DVec3,
}

pub struct Model {
    pub elements: Vec<Element>,
    /// Names, and elevations in metres.
    pub storeys: Vec<(String, f64)>,
    /// What the building's own place adds to those.
    pub base: f64,
    pub metres_per_unit: f64,
    /// By class: how many have a shape that could not be built.
    pub failed: BTreeMap<String, usize>,
}

/// `kind` is a slab's predefined type, and `whole` the class of what it is a part of.
fn role(class: &str, kind: &str, whole: &str) -> Role {
    let name = class.trim_start_matches("IFC");
    let whole = whole.trim_start_matches("IFC");
    let is = |starts: &[&str]| starts.iter().any(|start| name.starts_with(start));
    match name {
        _ if name == "ROOF" || whole == "ROOF" || kind == "ROOF" => Role::LeftOut("a roof"),
        "FOOTING" | "PILE" => Role::LeftOut("a foundation"),
        "STAIR" | "STAIRFLIGHT" => Role::Stair,
        "RAMP" | "RAMPFLIGHT" => Role::Ramp,
        _ if is(&["SLAB"]) && (kind == "LANDING" || matches!(whole, "STAIR" | "RAMP")) => Role::Stair,
        _ if is(&["SLAB"]) => Role::Slab,
        "SPACE" => Role::Room,
        _ if is(&["DOOR"]) => Role::Door,
        _ if is(&["WALL", "COLUMN", "CURTAINWALL", "WINDOW", "CHIMNEY"]) => Role::Wall,
        _ if is(&["PLATE"]) && whole != "STAIR" || whole == "CURTAINWALL" || whole.starts_with("WALL") => Role::Wall,
        _ if is(&["FURNI", "SYSTEMFURNI"]) => Role::LeftOut("furniture"),
        "TRANSPORTELEMENT" => Role::LeftOut("a lift or an escalator, which the model does not describe as a way"),
        _ => Role::LeftOut("no floor, wall, door or stair"),
    }
}

impl Element {
    fn new(exported: &ExportedElement, role: Role) -> Option<Self> {
        let corner = |index: u32| {
            exported.vertices.get(index as usize).map(|at| DVec3::from(*at)).filter(|at| at.abs().max_element() < 1e8)
        };
        let mut triangles: Vec<[DVec3; 3]> =
            exported.faces.iter().filter_map(|[a, b, c]| Some([corner(*a)?, corner(*b)?, corner(*c)?])).collect();
        let first = triangles.first()?[0];
        if triangles.iter().map(|[a, b, c]| (a - first).cross(b - first).dot(c - first)).sum::<f64>() < -1e-6 {
            triangles.iter_mut().for_each(|triangle| triangle.reverse());
        }
        let (low, high) =
            triangles.as_flattened().iter().fold((first, first), |(low, high), at| (low.min(*at), high.max(*at)));
        Some(Self { class: exported.ifc_type.clone(), role, triangles, low, high })
    }

    /// Its triangles whose unit normal has an upward part in this range.
    pub fn facing(&self, upward: std::ops::Range<f64>) -> impl Iterator<Item = &[DVec3; 3]> {
        self.triangles.iter().filter(move |[a, b, c]| {
            (b - a).cross(c - a).try_normalize().is_some_and(|normal| upward.contains(&normal.z))
        })
    }

    /// Its level faces that look up, by height.
    pub fn tops(&self) -> Vec<(f64, MultiPolygon)> {
        let mut level: Vec<&[DVec3; 3]> = self.facing(0.9993..2.0).collect();
        level.sort_by(|a, b| a[0].z.total_cmp(&b[0].z));
        level
            .chunk_by(|a, b| b[0].z - a[0].z < 0.02)
            .map(|faces| (faces[0][0].z, from_above(faces.iter().copied())))
            .collect()
    }

    /// What it fills at these heights. It need not be watertight.
    pub fn cut(&self, heights: [f64; 3]) -> MultiPolygon {
        let cut = |triangle: &[DVec3; 3], z: f64| -> Vec<DVec2> {
            let sides = [0, 1, 2].map(|index| (triangle[index], triangle[(index + 1) % 3]));
            let met = sides.into_iter().filter(|(a, b)| (a.z < z) != (b.z < z));
            met.map(|(a, b)| a.lerp(b, (z - a.z) / (b.z - a.z)).truncate()).collect()
        };
        let lines = self.triangles.iter().flat_map(|triangle| heights.map(|z| cut(triangle, z)));
        let edges = stroked(
            &lines.filter(|line| line.len() == 2 && line[0].distance(line[1]) > 1e-3).collect::<Vec<_>>(),
            0.01,
        );
        // A wall that runs round a room in one piece does not fill the room.
        let rooms = without_holes(&edges).into_iter().flat_map(|outline| geo::BooleanOps::difference(&outline, &edges));
        let solid = rooms.filter(|hole| thickness(hole) < 0.7 || self.class.contains("Column"));
        grown(&union(edges.iter().cloned().chain(solid.flat_map(|hole| grown(&hole.into(), 0.005)))), -0.005)
            .simplify(0.006)
    }
}

pub fn from_above<'a>(triangles: impl Iterator<Item = &'a [DVec3; 3]>) -> MultiPolygon {
    let flat = triangles.map(|triangle| polygon(&triangle.map(DVec3::truncate)));
    grown(&grown(&union(flat.filter(|triangle| triangle.unsigned_area() > 1e-9)), 0.003), -0.003).simplify(0.002)
}

impl Model {
    pub fn read(bytes: &[u8]) -> Result<Self> {
        let line_of = |offset: usize| bytes[..offset].iter().filter(|byte| **byte == b'\n').count() + 1;
        if bytes.len() > MOST_BYTES {
            fail!("the model is larger than the limit of 100 MiB"; "export it without furniture and services");
        }
        if !bytes
            .trim_ascii_start()
            .strip_prefix(b"\xef\xbb\xbf")
            .unwrap_or(bytes.trim_ascii_start())
            .starts_with(b"ISO-10303-21")
        {
            fail!("line 1: an IFC model begins with `ISO-10303-21`"; "export it as IFC, in the usual text form");
        }
        if !bytes[bytes.len().saturating_sub(4096)..].windows(16).any(|end| end == b"END-ISO-10303-21") {
            fail!("line {}: the model stops before `END-ISO-10303-21`, so it is cut short", line_of(bytes.len()));
        }
        quietly(|| Self::parse(bytes, line_of)).at("the model could not be built")?
    }

    fn parse(bytes: &[u8], line_of: impl Fn(usize) -> usize) -> Result<Self> {
        let mut scanner = EntityScanner::new(bytes);
        let mut decoder = EntityDecoder::new(bytes);
        let mut classes = BTreeMap::new();
        let mut wholes = HashMap::new();
        let mut kinds = HashMap::new();
        let mut storeys = Vec::new();
        let mut ids = Vec::new();
        let mut referred = Vec::new();
        while let Some((id, class, start, end)) = scanner.next_entity() {
            let class = class.to_ascii_uppercase();
            let entity = decoder.decode_at_uncached(start, end);
            let Ok(entity) = entity else { fail!("line {}: #{id}, an {class}, is damaged", line_of(start)) };
            ids.push(id);
            let is_relation = class.starts_with("IFCREL");
            let values =
                entity.attributes.iter().flat_map(|value| value.as_list().unwrap_or(std::slice::from_ref(value)));
            referred.extend(
                values.filter_map(|value| value.as_entity_ref()).filter(|_| !is_relation).map(|other| (other, start)),
            );
            match &*class {
                "IFCRELAGGREGATES" => {
                    let parts = entity.get_refs(5).unwrap_or_default();
                    wholes.extend(parts.into_iter().filter_map(|part| Some((part, entity.get_ref(4)?))));
                }
                "IFCBUILDINGSTOREY" => {
                    let name = decode_ifc_string(entity.get_string(2).unwrap_or_default()).trim().to_owned();
                    storeys.push((name, entity.get_float(9).unwrap_or(0.0)));
                }
                _ if entity.attributes.len() >= 7
                    && entity.get_string(0).is_some_and(|guid| guid.len() == 22)
                    && !is_relation =>
                {
                    kinds.extend(entity.get(8).and_then(|kind| kind.as_enum()).map(|kind| (id, kind.to_owned())));
                    classes.insert(id, (class, entity.get_ref(6).is_some()));
                }
                _ => {}
            }
        }
        ids.sort_unstable();
        if let Some((missing, start)) = referred.into_iter().find(|(id, _)| ids.binary_search(id).is_err()) {
            fail!("line {}: this refers to #{missing}, which is not in the file", line_of(start));
        }
        let result = process_geometry(bytes);
        let (shift, rotation) = match &result.frame {
            MeshFrame::SiteLocal { placement } => ([placement[12], placement[13], placement[14]], Some(&placement[..])),
            MeshFrame::ModelRtc { anchor } => ((*anchor).into(), None),
            MeshFrame::RawIfc => ([0.0; 3], None),
        };
        let exported = build_geometry_data_export(&result.meshes, shift, rotation).elements;
        let mut elements = Vec::new();
        let mut failed = BTreeMap::new();
        for (id, (class, has_shape)) in classes.iter().filter(|(_, (class, _))| !class.starts_with("IFCOPENING")) {
            let whole = wholes.get(id).and_then(|whole| classes.get(whole)).map_or("", |(class, _)| class);
            let role = role(class, kinds.get(id).map_or("", String::as_str), whole);
            match exported.get(id).and_then(|exported| Element::new(exported, role)) {
                Some(element) => elements.push(element),
                None if *has_shape
                    && role < Role::LeftOut("")
                    && !class.ends_with("TYPE")
                    && !wholes.values().any(|whole| whole == id) =>
                {
                    *failed.entry(class.clone()).or_default() += 1
                }
                None => {}
            }
        }
        let metres_per_unit = decoder.length_unit_scale();
        storeys.iter_mut().for_each(|(_, elevation)| *elevation *= metres_per_unit);
        let base = result.building_transform.as_ref().and_then(|matrix| matrix.get(14)).copied().unwrap_or(0.0);
        Ok(Self { elements, storeys, base, metres_per_unit, failed })
    }

    pub fn all(&self, role: Role) -> impl Iterator<Item = &Element> {
        self.elements.iter().filter(move |element| element.role == role)
    }
}
