//! Floor plans in well-known text.

use std::str::FromStr;

use geo::{BoundingRect, Coord, Geometry, MapCoords, MultiPolygon, Polygon, Rect};

use super::crs::{self, Measure};
use super::degrees::{self, Projection};
use super::unit::Unit;
use crate::error::{At, Error, Lack, Result, fail};

const MAX_NESTING: i32 = 32;
/// A plan wider than this, with no unit given, was probably not drawn in metres.
const SUSPICIOUS_EXTENT: f64 = 1000.0;

/// The floor in metres, its unit with how that is known, and notes.
pub fn read(text: &str, unit: Option<Unit>) -> Result<(Vec<Polygon>, (String, String), Vec<String>)> {
    let plan = MultiPolygon::new(parse(text)?);
    let srid = text
        .trim()
        .to_uppercase()
        .strip_prefix("SRID=")
        .and_then(|rest| rest.split(';').next()?.trim().parse::<u32>().ok());
    let stated = srid.and_then(crs::measure);
    let is_geographic =
        |bounds: &Rect| unit.is_none() && (stated == Some(Measure::Degrees) || degrees::could_be_degrees(*bounds));
    if let Some(projection) = plan.bounding_rect().filter(is_geographic).map(Projection::at).transpose()? {
        return Ok((plan.map_coords(|point| projection.metres(point)).0, projection.account(), Vec::new()));
    }
    let (unit, account) = match (unit, stated) {
        (Some(unit), _) => (Some(unit), (unit.symbol(), "as you gave it")),
        (_, Some(Measure::Length(unit))) => (Some(unit), (unit.symbol(), "as its SRID says")),
        _ => (None, ("m", "assumed, as WKT has none")),
    };
    let notes = (srid == Some(crs::MERCATOR)).then(|| crs::MERCATOR_NOTE.into()).into_iter().collect();
    Ok((in_metres(plan.0, unit)?, (account.0.into(), account.1.into()), notes))
}

pub fn parse(text: &str) -> Result<Vec<Polygon>> {
    let text = text.trim();
    let has_srid = text.get(..5).is_some_and(|start| start.eq_ignore_ascii_case("SRID="));
    let shape = if has_srid { text.split_once(';').map_or(text, |(_, shape)| shape) } else { text };
    check_structure(text).and_then(|()| check_points(text))?;
    let spaced: String = shape.chars().map(|letter| if letter.is_whitespace() { ' ' } else { letter }).collect();
    let parsed = wkt::Wkt::<f64>::from_str(&flattened(&spaced.to_uppercase())).at("not valid WKT")?;
    let mut polygons = Vec::new();
    collect(Geometry::try_from(parsed).at("not valid WKT")?, &mut polygons)?;
    Ok(polygons)
}

/// Finds the faults that the parser reports with no place, or not at all.
fn check_structure(text: &str) -> Result<()> {
    let mut depth = 0;
    let mut closed = false;
    for (row, line) in text.lines().enumerate() {
        for (column, letter) in line.chars().enumerate() {
            let place = format_args!("line {}, column {}", row + 1, column + 1);
            match letter {
                _ if letter.is_whitespace() => {}
                _ if closed => {
                    fail!("{place}: more text follows the shape"; "put several shapes in one GEOMETRYCOLLECTION")
                }
                '(' if depth == MAX_NESTING => fail!("{place}: brackets are nested too deeply"),
                '(' => depth += 1,
                ')' if depth == 0 => fail!("{place}: this bracket closes nothing"),
                ')' => {
                    depth -= 1;
                    closed = depth == 0;
                }
                _ => {}
            }
        }
    }
    match (depth, closed) {
        (0, true) => Ok(()),
        (0, false) => fail!("there is no shape"; "expected POLYGON ((x y, x y, ...))"),
        _ => fail!("line {}: the text ends with {depth} bracket(s) still open", text.lines().count()),
    }
}

/// Where a comma is missing, two points would pass for one with a height and a measure.
fn check_points(text: &str) -> Result<()> {
    let mut start = 0;
    let mut usual = None;
    for piece in text.split_inclusive([',', '(', ')']) {
        let count = piece.trim_end_matches([',', ')']).split_whitespace().count();
        if piece.ends_with('(') {
            usual = None;
        } else if count > 0 && *usual.get_or_insert(count) != count {
            let before = &text[..start + piece.len() - piece.trim_start().len()];
            let line = before.split('\n').count();
            let column = before.rsplit('\n').next().unwrap_or_default().chars().count() + 1;
            fail!("line {line}, column {column}: this point has {count} numbers, and the one before it {}", usual.unwrap_or(0); "is a comma missing?");
        }
        start += piece.len();
    }
    Ok(())
}

/// Drops heights and measures, which files carry with or without the `Z` that announces them.
fn flattened(text: &str) -> String {
    let pieces = text.split_inclusive([',', '(', ')']).map(|piece| {
        let (body, mark) = piece.split_at(piece.trim_end_matches([',', '(', ')']).len());
        let mut words: Vec<&str> = body.split_whitespace().filter(|word| !matches!(*word, "Z" | "M" | "ZM")).collect();
        if let ([.., kind], "(") = (&mut words[..], mark) {
            // No kind of shape that has an area ends in these letters.
            *kind = kind.trim_end_matches(['Z', 'M']);
        }
        if mark != "(" && words.len() <= 4 && words.iter().all(|word| word.parse::<f64>().is_ok()) {
            words.truncate(2);
        }
        words.join(" ") + mark
    });
    pieces.collect()
}

fn collect(geometry: Geometry, polygons: &mut Vec<Polygon>) -> Result<()> {
    match geometry {
        Geometry::Polygon(polygon) => polygons.push(polygon),
        Geometry::MultiPolygon(many) => polygons.extend(many),
        Geometry::GeometryCollection(parts) => parts.into_iter().try_for_each(|part| collect(part, polygons))?,
        _ => fail!("there is a point or a line among the shapes"; "a plan is made of polygons, with holes for walls"),
    }
    Ok(())
}

pub fn in_metres(polygons: Vec<Polygon>, unit: Option<Unit>) -> Result<Vec<Polygon>> {
    let plan = MultiPolygon::new(polygons);
    let extent = plan.bounding_rect().map_or(0.0, |bounds| bounds.width().max(bounds.height()));
    if unit.is_none() && extent > SUSPICIOUS_EXTENT {
        let if_mm = extent / 1000.0;
        let if_cm = extent / 100.0;
        let doubt = format!(
            "the plan is {extent:.0} units across, which is {if_mm:.1} m if it is in millimetres and {if_cm:.1} m if in centimetres"
        );
        return Err(Error::lacking(Lack::PlanUnit(None), doubt));
    }
    let per_metre = unit.map_or(1.0, Unit::per_metre);
    Ok(plan.map_coords(|point: Coord| point / per_metre).0)
}
