//! GeoJSON as a drawing. A feature's layer is the first of its properties that names a role.

use std::path::Path;

use bevy::math::DVec2;
use geo::{BoundingRect, Geometry, GeometryCollection, MapCoords};
use geojson::{Feature, GeoJson};
use serde_json::Value;

use super::choices::Choices;
use super::curves::Curve;
use super::drawing::{Drawing, Paint, Stroke};
use super::roles::LayerRole;
use crate::error::{At, Result, fail, quietly, within};
use crate::files;
use crate::geometry::Unit;
use crate::geometry::areas::{points, rings};
use crate::geometry::degrees::{self, Projection};
use crate::scene::file::source::Source;

const MOST_BYTES: usize = 64 << 20;
const PROPERTIES: [&str; 9] = ["role", "layer", "type", "kind", "class", "category", "indoor", "barrier", "name"];
/// Of an exit or a waypoint that is a point, in metres.
const POINT_RADIUS: f64 = 0.5;

/// A name such as "Exit hall" is weak evidence, so of `name` only the bare word counts.
fn layer_of(feature: &Feature) -> Option<String> {
    PROPERTIES.into_iter().find_map(|key| {
        let value = feature.properties.as_ref()?.iter().find(|(own, _)| own.eq_ignore_ascii_case(key))?.1.as_str()?;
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

pub fn read(path: &Path, choices: &Choices) -> Result<Source> {
    let text = files::read_text(path)?;
    within("the length of the file", text.len(), 0, MOST_BYTES)?;
    let stated = serde_json::from_str::<Value>(&text).at("not valid JSON")?["crs"]["properties"]["name"]
        .as_str()
        .map(str::to_owned);
    let code = stated.and_then(|name| name.rsplit(':').next()?.parse::<u32>().ok());
    let features = match text.parse::<GeoJson>().at("not valid GeoJSON")? {
        GeoJson::FeatureCollection(collection) => collection.features,
        GeoJson::Feature(feature) => vec![feature],
        GeoJson::Geometry(geometry) => vec![geometry.into()],
    };
    let mut layers = Vec::new();
    let mut shapes = GeometryCollection::default();
    for (feature, number) in features.into_iter().zip(1..).filter(|(feature, _): &(_, u32)| feature.geometry.is_some())
    {
        layers.push(layer_of(&feature));
        let shape = quietly(|| Geometry::try_from(feature)).and_then(|shape| shape.at("its geometry"));
        shapes.0.push(shape.at(format_args!("feature {number}"))?);
    }
    let Some(bounds) = shapes.bounding_rect() else { fail!("it has no geometry") };
    let is_geographic = code.map_or(degrees::could_be_degrees(bounds), |code| degrees::GEOGRAPHIC.contains(&code));
    let projection = (is_geographic && choices.unit.is_none()).then(|| Projection::at(bounds)).transpose()?;
    let mut drawing = Drawing::default();
    let metres = 1.0 / choices.unit.map_or(1.0, Unit::per_metre);
    for (layer, shape) in layers.iter().zip(shapes) {
        let shape = shape.map_coords(|point| projection.as_ref().map_or(point, |projection| projection.metres(point)));
        add(&mut drawing, layer.as_deref(), shape, metres);
    }
    let unit = choices.unit.or((projection.is_some() || code.is_some()).then_some(Unit::M));
    let mut source = drawing.assemble(&Choices { unit, ..choices.clone() })?;
    match projection {
        Some(projection) => source.account_mut().unit = projection.account(),
        None if choices.unit.is_none() => {
            source.account_mut().unit.1 = "assumed, as its coordinates are no degrees".into()
        }
        None => {}
    }
    source.notes.extend((code == Some(degrees::MERCATOR)).then(|| degrees::MERCATOR_NOTE.into()));
    Ok(source)
}
