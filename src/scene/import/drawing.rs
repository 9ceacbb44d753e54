//! A DXF file, as curves and texts on layers, with its blocks placed.

use std::collections::{BTreeMap, HashMap};
use std::path::Path;

use bevy::math::{DAffine2, DVec2, DVec3};
use dxf::entities::{Entity, EntityType, Insert};
use dxf::enums::Units;

use super::curves;
use crate::error::{At, Error, Result, fail};
use crate::files;

const DEEPEST_BLOCK: usize = 16;
/// Entities and points together, with blocks placed.
const MOST_PARTS: usize = 5_000_000;
const BINARY: &[u8] = b"AutoCAD Binary DXF";
/// Shapes that the `dxf` crate passes over without a word.
const UNREAD: [&str; 5] = ["HATCH", "MPOLYGON", "MESH", "PLANESURFACE", "EXTRUDEDSURFACE"];

#[derive(Debug, Default)]
pub struct Layer {
    pub curves: Vec<Vec<DVec2>>,
    pub texts: Vec<(DVec2, String)>,
    /// How many of each kind of entity could not be used.
    pub unread: BTreeMap<String, usize>,
}

/// In the file's own unit.
#[derive(Debug, Default)]
pub struct Drawing {
    pub layers: BTreeMap<String, Layer>,
    /// The declared unit, and its length in metres.
    pub(super) unit: Option<(&'static str, f64)>,
    parts: usize,
}

fn flat(point: &dxf::Point) -> DVec2 {
    DVec2::new(point.x, point.y)
}

/// From an entity's own plane to the drawing's, by the format's arbitrary axis rule. Mirrored entities need this.
fn own_plane(normal: &dxf::Vector) -> DAffine2 {
    let normal = DVec3::new(normal.x, normal.y, normal.z).normalize_or(DVec3::Z);
    let is_level = normal.x.abs() < 1.0 / 64.0 && normal.y.abs() < 1.0 / 64.0;
    let across = if is_level { DVec3::Y } else { DVec3::Z }.cross(normal).normalize();
    DAffine2::from_cols(across.truncate(), normal.cross(across).truncate(), DVec2::ZERO)
}

fn declared(units: Units) -> Option<(&'static str, f64)> {
    Some(match units {
        Units::Inches | Units::USSurveyInch => ("inches", 0.0254),
        Units::Feet => ("feet", 0.3048),
        Units::USSurveyFeet => ("survey feet", 1200.0 / 3937.0),
        Units::Yards | Units::USSurveyYard => ("yards", 0.9144),
        Units::Millimeters => ("millimetres", 0.001),
        Units::Centimeters => ("centimetres", 0.01),
        Units::Decimeters => ("decimetres", 0.1),
        Units::Meters => ("metres", 1.0),
        Units::Kilometers => ("kilometres", 1000.0),
        _ => return None,
    })
}

/// The points of a curve, or nothing for any other entity.
fn points_of(entity: &EntityType) -> Option<Vec<DVec2>> {
    let round = |centre: &dxf::Point, radius: f64, start: f64, end: f64| {
        curves::arc(flat(centre), DVec2::X * radius, DVec2::Y * radius, start.to_radians(), end.to_radians())
    };
    let (points, normal) = match entity {
        EntityType::Line(line) => (vec![flat(&line.p1), flat(&line.p2)], None),
        EntityType::Circle(circle) => (round(&circle.center, circle.radius, 0.0, 0.0), Some(&circle.normal)),
        EntityType::Arc(arc) => (round(&arc.center, arc.radius, arc.start_angle, arc.end_angle), Some(&arc.normal)),
        EntityType::Ellipse(ellipse) => {
            let major = DVec2::new(ellipse.major_axis.x, ellipse.major_axis.y);
            let minor = major.perp() * ellipse.minor_axis_ratio * ellipse.normal.z;
            (curves::arc(flat(&ellipse.center), major, minor, ellipse.start_parameter, ellipse.end_parameter), None)
        }
        EntityType::LwPolyline(line) => {
            let vertices: Vec<_> =
                line.vertices.iter().map(|vertex| (DVec2::new(vertex.x, vertex.y), vertex.bulge)).collect();
            (curves::polyline(&vertices, line.is_closed()), Some(&line.extrusion_direction))
        }
        EntityType::Polyline(line) if !line.is_polyface_mesh() && !line.is_3d_polygon_mesh() => {
            let drawn = line.vertices().filter(|vertex| !vertex.is_spline_frame_control_point());
            let vertices: Vec<_> = drawn.map(|vertex| (flat(&vertex.location), vertex.bulge)).collect();
            (curves::polyline(&vertices, line.is_closed()), Some(&line.normal).filter(|_| !line.is_3d_polyline()))
        }
        EntityType::Solid(solid) => {
            let corners = [
                &solid.first_corner,
                &solid.second_corner,
                &solid.fourth_corner,
                &solid.third_corner,
                &solid.first_corner,
            ];
            (corners.map(flat).to_vec(), Some(&solid.extrusion_direction))
        }
        EntityType::Spline(spline) => {
            let weights = spline.weight_values.iter().chain(std::iter::repeat(&1.0));
            let controls: Vec<DVec3> = spline
                .control_points
                .iter()
                .zip(weights)
                .map(|(point, weight)| flat(point).extend(1.0) * *weight)
                .collect();
            (curves::spline(spline.degree_of_curve as usize, &spline.knot_values, &controls)?, None)
        }
        _ => return None,
    };
    let plane = normal.map_or(DAffine2::IDENTITY, own_plane);
    Some(points.into_iter().map(|point| plane.transform_point2(point)).collect())
}

impl Drawing {
    pub fn read(path: &Path) -> Result<Self> {
        let bytes = files::read_bytes(path)?;
        if bytes.starts_with(BINARY) {
            return Self::parse(&bytes).at(path.display());
        }
        let text = files::read_text(path)?;
        if !text.lines().rev().take(20).any(|line| line.trim_matches([' ', '\t', '\u{1a}']) == "EOF") {
            fail!(
                "{}: line {}: the file is cut short or is no DXF, as it does not end in EOF",
                path.display(),
                text.lines().count()
            );
        }
        let tidied: String = text.trim_start_matches('\n').lines().flat_map(|line| [line.trim_end(), "\n"]).collect();
        let mut drawing = Self::parse(tidied.as_bytes()).at(path.display())?;
        drawing.note_unread(&tidied);
        Ok(drawing)
    }

    fn parse(mut bytes: &[u8]) -> Result<Self> {
        // The crate panics on some damaged files.
        let loaded = crate::error::quietly(move || dxf::Drawing::load_with_encoding(&mut bytes, encoding_rs::UTF_8));
        let file = loaded.ok_or_else(|| Error::new("the drawing is damaged"))?.map_err(|error| {
            Error::new(format!("not a readable DXF: {}", error.to_string().replace("line/offset", "line")))
        })?;
        let blocks: HashMap<String, &dxf::Block> =
            file.blocks().map(|block| (block.name.to_uppercase(), block)).collect();
        let mut drawing = Self { unit: declared(file.header.default_drawing_units), ..Self::default() };
        for entity in file.entities().filter(|entity| !entity.common.is_in_paper_space) {
            drawing.add(entity, "0", DAffine2::IDENTITY, &blocks, 0)?;
        }
        Ok(drawing)
    }

    fn note_unread(&mut self, text: &str) {
        let (mut lines, mut kind) = (text.lines().map(str::trim), "");
        while let (Some(code), Some(value)) = (lines.next(), lines.next()) {
            match code {
                "0" => kind = value,
                "8" if UNREAD.contains(&kind) || kind.starts_with("AEC_") => {
                    *self.layers.entry(value.to_owned()).or_default().unread.entry(kind.to_lowercase()).or_default() +=
                        1;
                }
                _ => {}
            }
        }
    }

    fn count(&mut self, parts: usize) -> Result<()> {
        self.parts += parts;
        if self.parts > MOST_PARTS {
            fail!("with its blocks placed, the drawing has more than {MOST_PARTS} points and entities");
        }
        Ok(())
    }

    /// What a block holds on layer 0 takes the layer of its `host`.
    fn add(
        &mut self,
        entity: &Entity,
        host: &str,
        frame: DAffine2,
        blocks: &HashMap<String, &dxf::Block>,
        depth: usize,
    ) -> Result<()> {
        let name = if entity.common.layer == "0" { host } else { &entity.common.layer };
        if let EntityType::Insert(insert) = &entity.specific {
            return self.place(insert, name, frame, blocks, depth);
        }
        let points = points_of(&entity.specific);
        self.count(1 + points.as_ref().map_or(0, Vec::len))?;
        let layer = self.layers.entry(name.to_owned()).or_default();
        match (&entity.specific, points) {
            (_, Some(points)) => {
                layer.curves.push(points.into_iter().map(|point| frame.transform_point2(point)).collect())
            }
            (EntityType::Text(text), _) => {
                layer.texts.push((frame.transform_point2(flat(&text.location)), text.value.clone()))
            }
            (EntityType::MText(text), _) => {
                layer.texts.push((frame.transform_point2(flat(&text.insertion_point)), text.text.clone()))
            }
            (other, _) => {
                let kind: String = format!("{other:?}").chars().take_while(char::is_ascii_alphanumeric).collect();
                *layer.unread.entry(kind.to_lowercase()).or_default() += 1;
            }
        }
        Ok(())
    }

    fn place(
        &mut self,
        insert: &Insert,
        layer: &str,
        frame: DAffine2,
        blocks: &HashMap<String, &dxf::Block>,
        depth: usize,
    ) -> Result<()> {
        let Some(block) = blocks.get(&insert.name.to_uppercase()).filter(|block| block.xref_path_name.is_empty())
        else {
            let kind = format!("block `{}` that is not in this file", insert.name);
            *self.layers.entry(layer.to_owned()).or_default().unread.entry(kind).or_default() += 1;
            return Ok(());
        };
        if depth == DEEPEST_BLOCK {
            fail!("the block `{}` holds itself, or lies more than {DEEPEST_BLOCK} blocks deep", insert.name);
        }
        let turned = frame
            * own_plane(&insert.extrusion_direction)
            * DAffine2::from_angle_translation(insert.rotation.to_radians(), flat(&insert.location));
        let scaled = DAffine2::from_scale(DVec2::new(insert.x_scale_factor, insert.y_scale_factor))
            * DAffine2::from_translation(-flat(&block.base_point));
        for (column, row) in (0..insert.column_count.max(1))
            .flat_map(|column| (0..insert.row_count.max(1)).map(move |row| (column, row)))
        {
            self.count(1)?;
            let cell = DVec2::new(f64::from(column) * insert.column_spacing, f64::from(row) * insert.row_spacing);
            for entity in &block.entities {
                self.add(entity, layer, turned * DAffine2::from_translation(cell) * scaled, blocks, depth + 1)?;
            }
        }
        Ok(())
    }
}
