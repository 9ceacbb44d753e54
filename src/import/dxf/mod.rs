//! A DXF file as a drawing, with its blocks placed.

mod binary;
mod entities;
mod hatch;
mod pairs;

use std::collections::HashMap;
use std::path::Path;

use bevy::math::{DAffine2, DVec2};
use dxf::DxfError;
use dxf::entities::{Entity, EntityType, Insert};
use dxf::enums::Units;
use geo::{BooleanOps, MultiPolygon};

use super::choices::Choices;
use super::curves::Curve;
use super::drawing::{Drawing, Layer, Paint, Stroke};
use super::roles::LayerRole;
use crate::error::{At, Result, fail, quietly};
use crate::files;
use crate::geometry::areas::{bounds, enclosed, holds, inside, rings};
use crate::scene::file::source::Source;
pub use binary::BINARY;
use entities::{flat, own_plane, paint_of};
use pairs::Pairs;

const DEEPEST_BLOCK: usize = 16;
const MOST_LAYERS: usize = 5_000;
/// Entities and points together, with blocks placed.
const MOST_PARTS: usize = 5_000_000;
const DASHED: [&str; 8] = ["DASH", "HIDDEN", "CENTER", "DOT", "PHANTOM", "STRICH", "VERDECKT", "ACAD_ISO"];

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

/// The crate calls each place a "line/offset".
fn explain(error: DxfError) -> String {
    let (cause, line) = match error {
        DxfError::ParseFloatError(cause, line) => (cause.to_string(), line),
        DxfError::ParseIntError(cause, line) => (cause.to_string(), line),
        DxfError::ParseError(line) => ("there was a general parsing error".into(), line),
        DxfError::UnexpectedCode(code, line) => (format!("an unexpected code '{code}' was encountered"), line),
        DxfError::UnexpectedCodePair(pair, why) => {
            (format!("the code pair '{pair:?}' was not expected at this time: {why}"), pair.offset)
        }
        DxfError::UnexpectedByte(byte, line) => {
            (format!("the byte '0x{byte:02x}' was not expected at this time"), line)
        }
        DxfError::UnexpectedEnumValue(line) => {
            ("the specified enum value does not fall into the expected range".into(), line)
        }
        DxfError::ExpectedTableType(line) => ("a 2/<table-type> code pair was expected".into(), line),
        DxfError::WrongValueType(line) => ("the CodePairValue does not contain the requested type".into(), line),
        other => return other.to_string(),
    };
    format!("{cause} at line {line}")
}

pub fn read(path: &Path, choices: &Choices) -> Result<Source> {
    load(path)?.assemble(choices)
}

pub fn load(path: &Path) -> Result<Drawing> {
    let mut pairs = pairs::check(files::read_bytes(path)?)?;
    let text = std::mem::take(&mut pairs.text);
    // The crate panics on some damaged files.
    let loaded = quietly(move || dxf::Drawing::load_with_encoding(&mut text.as_bytes(), encoding_rs::UTF_8));
    let file = loaded.at("the drawing is damaged")?.map_err(explain).at("not a readable DXF")?;
    let mut reader = Reader {
        blocks: file.blocks().map(|block| (block.name.to_uppercase(), block)).collect(),
        pairs: &pairs,
        drawing: Drawing { unit: declared(file.header.default_drawing_units), ..Drawing::default() },
        parts: 0,
        spellings: HashMap::new(),
    };
    let top = Placing { frame: DAffine2::IDENTITY, layer: "0", is_frozen: false, symbol: None, clip: None, depth: 0 };
    for entity in file.entities().filter(|entity| !entity.common.is_in_paper_space) {
        reader.add(entity, top)?;
    }
    for (layer, kind) in &pairs.unread {
        *reader.layer(layer).unread.entry(kind.clone()).or_default() += 1;
    }
    Ok(reader.drawing)
}

struct Reader<'a> {
    /// By name, in upper case.
    blocks: HashMap<String, &'a dxf::Block>,
    pairs: &'a Pairs,
    drawing: Drawing,
    parts: usize,
    /// From a layer's name as an entity has it to its key in the drawing.
    spellings: HashMap<String, String>,
}

/// What the blocks that an entity is in do to it.
#[derive(Clone, Copy)]
struct Placing<'a> {
    frame: DAffine2,
    /// What is on layer 0 takes this one, and so does everything if it is frozen.
    layer: &'a str,
    is_frozen: bool,
    symbol: Option<LayerRole>,
    clip: Option<&'a MultiPolygon>,
    depth: usize,
}

fn clipped(paint: Paint, clip: Option<&MultiPolygon>) -> Vec<Paint> {
    let cut = |curve: &Curve| {
        let [low, high] = bounds(&curve.points(None));
        Some(curve.points(Some(low.distance(high) * 1e-4))).filter(|_| low.distance(high) < 1e12).unwrap_or_default()
    };
    match (paint, clip) {
        (paint, None) => vec![paint],
        (Paint::Fill(loops), Some(clip)) => {
            vec![Paint::Fill(
                rings(&enclosed(&loops.iter().map(cut).collect::<Vec<_>>()).intersection(clip))
                    .map(Curve::through)
                    .collect(),
            )]
        }
        (Paint::Line(curve, width), Some(clip)) => {
            inside(&[cut(&curve)], clip).into_iter().map(|part| Paint::Line(Curve::through(part), width)).collect()
        }
    }
}

impl Reader<'_> {
    /// Names that differ only in case are of one layer.
    fn layer(&mut self, written: &str) -> &mut Layer {
        let layers = &mut self.drawing.layers;
        let key = self.spellings.entry(written.to_owned()).or_insert_with(|| {
            let name = pairs::unescaped(written);
            let folded = name.to_lowercase();
            layers.keys().find(|known| known.to_lowercase() == folded).cloned().unwrap_or(name)
        });
        let is_hidden = || self.pairs.layer(written).is_some_and(|entry| entry.is_frozen || entry.is_off);
        layers.entry(key.clone()).or_insert_with(|| Layer { is_hidden: is_hidden(), ..Layer::default() })
    }

    fn count(&mut self, parts: usize) -> Result<()> {
        self.parts += parts;
        if self.parts > MOST_PARTS {
            fail!("with its blocks placed, the drawing has more than {MOST_PARTS} points and entities");
        }
        if self.drawing.layers.len() > MOST_LAYERS {
            fail!("the drawing has more than the limit of {MOST_LAYERS} layers");
        }
        Ok(())
    }

    fn add(&mut self, entity: &Entity, at: Placing) -> Result<()> {
        let common = &entity.common;
        let pairs = self.pairs;
        let name = if common.layer == "0" || at.is_frozen { at.layer } else { &common.layer };
        // A dynamic block holds all its states, and hides those that are not in use.
        if !common.is_visible {
            return self.count(1);
        }
        let paint = match &entity.specific {
            EntityType::Insert(insert) => return self.place(insert, common.handle.0, Placing { layer: name, ..at }),
            EntityType::ModelPoint(stand_in) if common.line_type_name == pairs::HATCH => {
                pairs.hatches.get(stand_in.location.x as usize).map(|loops| Paint::Fill(loops.clone()))
            }
            other => paint_of(other),
        };
        let scale = at.frame.matrix2.determinant().abs().sqrt();
        let paint = paint.map(|paint| match paint {
            Paint::Line(curve, width) => Paint::Line(curve.placed(at.frame), width * scale),
            Paint::Fill(loops) => Paint::Fill(loops.into_iter().map(|curve| curve.placed(at.frame)).collect()),
        });
        let line_type = match &*common.line_type_name.to_uppercase() {
            "BYLAYER" | "" => pairs.layer(name).map(|entry| entry.line_type.to_uppercase()).unwrap_or_default(),
            own => own.to_owned(),
        };
        let is_dashed = DASHED.iter().any(|word| line_type.contains(word));
        let text = match (&entity.specific, paint) {
            (_, Some(paint)) => {
                self.count(1)?;
                for stroke in
                    clipped(paint, at.clip).into_iter().map(|paint| Stroke { paint, symbol: at.symbol, is_dashed })
                {
                    self.count(stroke.curves().iter().map(Curve::size).sum())?;
                    self.layer(name).strokes.push(stroke);
                }
                return Ok(());
            }
            (EntityType::Text(text), _) => {
                (own_plane(&text.normal).transform_point2(flat(&text.location)), text.value.clone())
            }
            (EntityType::MText(text), _) => (flat(&text.insertion_point), text.extended_text.concat() + &text.text),
            (other, _) => {
                let kind: String = format!("{other:?}").chars().take_while(char::is_ascii_alphanumeric).collect();
                *self.layer(name).unread.entry(kind.to_lowercase()).or_default() += 1;
                return self.count(1);
            }
        };
        let place = at.frame.transform_point2(text.0);
        self.layer(name).texts.extend(at.clip.is_none_or(|clip| holds(clip, place)).then_some((place, text.1)));
        self.count(1)
    }

    fn place(&mut self, insert: &Insert, handle: u64, at: Placing) -> Result<()> {
        let block = self.blocks.get(&insert.name.to_uppercase()).copied();
        let Some(block) = block.filter(|block| block.xref_path_name.is_empty()) else {
            let kind = format!("block `{}` that is not in this file", insert.name);
            *self.layer(at.layer).unread.entry(kind).or_default() += 1;
            return Ok(());
        };
        if at.depth == DEEPEST_BLOCK {
            fail!("the block `{}` holds itself, or lies more than {DEEPEST_BLOCK} blocks deep", insert.name);
        }
        let turned = at.frame
            * own_plane(&insert.extrusion_direction)
            * DAffine2::from_angle_translation(insert.rotation.to_radians(), flat(&insert.location));
        let scaled = DAffine2::from_scale(DVec2::new(insert.x_scale_factor, insert.y_scale_factor))
            * DAffine2::from_translation(-flat(&block.base_point));
        let named = LayerRole::clue(&insert.name).map(|clue| clue.role);
        let symbol = named
            .filter(|role| matches!(role, LayerRole::Openings | LayerRole::Walls | LayerRole::Obstacles))
            .or(at.symbol);
        let is_frozen = at.is_frozen || self.pairs.layer(at.layer).is_some_and(|entry| entry.is_frozen);
        for (column, row) in (0..insert.column_count.max(1))
            .flat_map(|column| (0..insert.row_count.max(1)).map(move |row| (column, row)))
        {
            self.count(1)?;
            let cell = DVec2::new(f64::from(column) * insert.column_spacing, f64::from(row) * insert.row_spacing);
            let frame = turned * DAffine2::from_translation(cell) * scaled;
            let own = self.pairs.clips.get(&handle).map(|clip| clip.clone().placed(frame).points(None));
            let own = own.filter(|ring| ring.iter().all(|point| point.length() < 1e12)).map(|ring| enclosed(&[ring]));
            let own = own.map(|own| at.clip.map_or_else(|| own.clone(), |outer| own.intersection(outer)));
            let inner = Placing { frame, is_frozen, symbol, clip: own.as_ref().or(at.clip), depth: at.depth + 1, ..at };
            block.entities.iter().try_for_each(|entity| self.add(entity, inner))?;
        }
        Ok(())
    }
}
