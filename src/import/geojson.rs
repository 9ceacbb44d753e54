//! GeoJSON as an indoor map, or else as a drawing. There a feature's layer is the first of its properties that names a role.

use std::path::Path;

use bevy::math::DVec2;
use geo::{BoundingRect, Geometry, GeometryCollection, MapCoords, Rect};
use geojson::{GeoJson, JsonObject};
use serde_json::Value;

use super::choices::Choices;
use super::curves::Curve;
use super::drawing::{Drawing, Paint, Stroke};
use super::indoor;
use super::roles::LayerRole;
use crate::error::{At, Error, Lack, Result, fail, quietly, within};
use crate::files;
use crate::geometry::Unit;
use crate::geometry::areas::{points, rings};
use crate::geometry::crs::{self, Measure};
use crate::geometry::degrees::{self, Projection};
use crate::scene::file::source::Source;

const MOST_BYTES: usize = 64 << 20;
const PROPERTIES: [&str; 9] = ["role", "layer", "type", "kind", "class", "category", "indoor", "barrier", "name"];
/// Of an exit or a waypoint that is a point, in metres.
const POINT_RADIUS: f64 = 0.5;

/// A name such as "Exit hall" is weak evidence, so of `name` only the bare word counts.
fn layer_of(properties: &JsonObject) -> Option<String> {
    PROPERTIES.into_iter().find_map(|key| {
        let value = properties.iter().find(|(own, _)| own.eq_ignore_ascii_case(key))?.1.as_str()?;
        let is_known = LayerRole::clue(value).is_some_and(|clue| clue.is_whole || key != "name");
        (is_known || matches!(key, "role" | "layer")).then(|| value.to_owned())
    })
}

fn add(drawing: &mut Drawing, layer: Option<&str>, geometry: Geometry, metres: f64) {
    let mut draw = |usual: &str, paint: Paint| {
        drawing.layers.entry(layer.unwrap_or(usual).into()).or_default().strokes.push(Stroke::plain(paint))
    };
    let is_zone = layer
        .and_then(LayerRole::clue)
        .is_some_and(|clue| matches!(clue.role, LayerRole::Exits | LayerRole::Waypoints));
    let parts: Vec<Geometry> = match geometry {
        Geometry::Polygon(polygon) => {
            return draw("walkable", Paint::Fill(rings(&polygon.into()).map(Curve::through).collect()));
        }
        Geometry::LineString(line) => return draw("walls", Paint::Line(Curve::through(points(&line)), 0.0)),
        Geometry::Point(point) if is_zone => {
            let spoke = DVec2::X * POINT_RADIUS / metres;
            return draw("", Paint::Line(Curve::arc(point.x_y().into(), spoke, spoke.perp(), 0.0, 0.0), 0.0));
        }
        Geometry::MultiPolygon(many) => many.into_iter().map(Into::into).collect(),
        Geometry::MultiLineString(many) => many.into_iter().map(Into::into).collect(),
        Geometry::MultiPoint(many) => many.into_iter().map(Into::into).collect(),
        Geometry::GeometryCollection(many) => many.0,
        _ => {
            return *drawing
                .layers
                .entry(layer.unwrap_or("points").into())
                .or_default()
                .unread
                .entry("point".into())
                .or_default() += 1;
        }
    };
    parts.into_iter().for_each(|part| add(drawing, layer, part, metres));
}

/// Those that have a shape, each with its properties.
fn features(text: &str) -> Result<Vec<(JsonObject, Geometry)>> {
    let features = match text.parse::<GeoJson>().at("not valid GeoJSON")? {
        GeoJson::FeatureCollection(collection) => collection.features,
        GeoJson::Feature(feature) => vec![feature],
        GeoJson::Geometry(geometry) => vec![geometry.into()],
    };
    let mut shaped = Vec::new();
    for (mut feature, number) in features.into_iter().zip(1_u32..).filter(|(feature, _)| feature.geometry.is_some()) {
        let properties = feature.properties.take().unwrap_or_default();
        let shape = quietly(|| Geometry::try_from(feature)).and_then(|shape| shape.at("its geometry"));
        shaped.push((properties, shape.at(format_args!("feature {number}"))?));
    }
    Ok(shaped)
}

fn code_of(system: &str) -> Option<u32> {
    system.rsplit([':', '/']).next()?.parse().ok()
}

/// With how that is known. Nothing if it is left to the shapes to tell.
fn measure(system: Option<&str>, bounds: Rect, given: Option<Unit>) -> Result<Option<(Measure, String)>> {
    Ok(match (given, system.and_then(code_of).and_then(crs::measure), system) {
        (Some(unit), ..) => Some((Measure::Length(unit), "as you gave it".into())),
        (_, Some(measure), _) => Some((measure, "as its coordinate system has it".into())),
        _ if degrees::could_be_degrees(bounds) => Some((Measure::Degrees, String::new())),
        (.., Some(system)) if code_of(system).is_some() => {
            let doubt = format_args!("the unit of its coordinate system, {system}, is not known");
            return Err(Error::lacking(Lack::PlanUnit(None), doubt));
        }
        _ => None,
    })
}

pub fn read(path: &Path, choices: &Choices) -> Result<Source> {
    let text = files::read_text(path)?;
    within("the length of the file in bytes", text.len(), 0, MOST_BYTES)?;
    let system = serde_json::from_str::<Value>(&text).at("not valid JSON")?["crs"]["properties"]["name"].take();
    let mut features = features(&text)?;
    let shapes: GeometryCollection = features.iter().map(|(_, shape)| shape.clone()).collect();
    let Some(bounds) = shapes.bounding_rect() else { fail!("it has no geometry") };
    let (unit, account) = match measure(system.as_str(), bounds, choices.unit)? {
        Some((Measure::Length(unit), why)) => (Some(unit), Some((unit.symbol().into(), why))),
        Some((Measure::Degrees, _)) => {
            let projection = Projection::at(bounds)?;
            features.iter_mut().for_each(|(_, shape)| *shape = shape.map_coords(|point| projection.metres(point)));
            (Some(Unit::M), Some(projection.account()))
        }
        None => (None, None),
    };
    let metres = 1.0 / unit.map_or(1.0, Unit::per_metre);
    let is_map = indoor::is_map(&features);
    let mut source = if is_map && choices.layers.is_empty() && choices.crop.is_none() {
        features.iter_mut().for_each(|(_, shape)| *shape = shape.map_coords(|point| point * metres));
        let mut source = indoor::read(&features)?;
        source.account_mut().unit.0 = "m".into();
        source
    } else {
        let mut drawing = Drawing::default();
        for (properties, shape) in features {
            add(&mut drawing, layer_of(&properties).as_deref(), shape, metres);
        }
        let mut source = drawing.assemble(&Choices { unit, ..choices.clone() })?;
        let flat =
            "with --layer or --crop it is read as one drawing, so its levels are merged and its rooms have no walls";
        source.notes.extend(is_map.then(|| flat.into()));
        source
    };
    match account {
        Some(account) => source.account_mut().unit = account,
        None => source.account_mut().unit.1 = "assumed, as its coordinates are no degrees".into(),
    }
    let is_mercator = system.as_str().and_then(code_of) == Some(crs::MERCATOR);
    source.notes.extend(is_mercator.then(|| crs::MERCATOR_NOTE.into()));
    Ok(source)
}
