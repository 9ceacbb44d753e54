//! The numbers, shapes and distributions of a scenario.

use bevy::math::DVec2;
use geo::{InteriorPoint, Polygon};
use serde_json::Value;

use crate::error::{Result, fail, within};
use crate::geometry::areas::enclosed;
use crate::import::building::shape;
use crate::scene::distribution::{Distribution, Kind, Law};
use crate::scene::file::shape::Shape;
use crate::scene::limits::{FASTEST_SPEED, SLOWEST_SPEED};

fn number(value: &Value, name: &str) -> Result<f64> {
    let Some(number) = value[name].as_f64() else { fail!("`{name}` is missing, or is not a number") };
    within(name, number, -1e9, 1e9)
}

pub fn point(value: &Value) -> Result<DVec2> {
    Ok(DVec2::new(number(value, "x")?, number(value, "y")?))
}

pub fn list<'a>(value: &'a Value, name: &str) -> &'a [Value] {
    value[name].as_array().map_or(&[], Vec::as_slice)
}

/// The first of these fields, which releases name differently.
pub fn any(value: &Value, pointers: &[&str]) -> Option<f64> {
    pointers.iter().find_map(|pointer| value.pointer(pointer)?.as_f64())
}

/// None for a shape of no area, and several for one that crosses itself.
pub fn shapes(value: &Value) -> Result<Vec<Shape>> {
    Ok(match value["type"].as_str() {
        Some("POLYGON") => {
            let corners = list(value, "points").iter().map(point).collect::<Result<Vec<DVec2>>>()?;
            let origin = corners.first().copied().unwrap_or_default().round();
            enclosed(&[corners.iter().map(|corner| *corner - origin).collect()])
                .iter()
                .map(|part| shape(part, origin))
                .collect()
        }
        Some("CIRCLE") => {
            vec![Shape::Circle(point(&value["center"]).or_else(|_| point(value))?.into(), number(value, "radius")?)]
        }
        Some("RECTANGLE") | None => {
            let corner = point(value)?;
            let size = DVec2::new(number(value, "width")?, number(value, "height")?);
            (size.element_product() != 0.0)
                .then(|| Shape::Rect(corner.into(), (corner + size).into()))
                .into_iter()
                .collect()
        }
        Some(other) => fail!("a shape of the type `{other}` cannot be read"),
    })
}

pub fn zone(element: &Value) -> Result<Shape> {
    let Some(shape) = shapes(&element["shape"])?.into_iter().next() else { fail!("its shape has no area") };
    Ok(shape)
}

/// A point well inside a shape that `shapes` gave.
pub fn middle(shape: &Shape) -> Option<(f64, f64)> {
    match shape {
        Shape::Circle(centre, _) => Some(*centre),
        Shape::Rect(low, high) => Some(DVec2::from(*low).midpoint((*high).into()).into()),
        Shape::Polygon(corners) => Some(Polygon::new(corners.clone().into(), Vec::new()).interior_point()?.x_y()),
        _ => None,
    }
}

pub fn mean_seconds(distribution: &Value) -> Option<f64> {
    let rate = any(distribution, &["/numberPedsPerSecond"]).map(f64::recip);
    any(distribution, &["/updateFrequency", "/mean", "/0"]).or(rate)
}

pub fn waits_of(distribution: &Value) -> Option<Distribution> {
    let mean = mean_seconds(distribution)? as f32;
    let law =
        |kind: Kind, sd: Option<f32>| Distribution::Law(Law { kind, mean: Some(mean), sd, least: None, most: None });
    let is_random =
        distribution["type"].as_str().is_some_and(|kind| kind.contains("Exponential") || kind.contains("Poisson"));
    Some(match any(distribution, &["/sd"]) {
        Some(sd) if mean > 0.0 => law(Kind::Normal, Some(sd as f32)),
        None if mean > 0.0 && is_random => law(Kind::Exponential, None),
        _ => Distribution::Pair(mean, mean),
    })
}

pub fn mean_size(shares: &[f32]) -> f64 {
    let people: f32 = shares.iter().zip(1_u16..).map(|(share, size)| share * f32::from(size)).sum();
    f64::from(people / shares.iter().sum::<f32>()).max(1.0)
}

/// Vadere draws free speeds from a normal distribution that is cut off at its limits.
pub fn speeds(people: &Value) -> Option<Distribution> {
    let speed = |key: &str| any(people, &[key]).map(|speed| speed as f32);
    let limit = |key: &str| speed(key).map(|speed| speed.clamp(SLOWEST_SPEED, FASTEST_SPEED));
    let least = limit("/minimumSpeed");
    let most = limit("/maximumSpeed");
    let sd = speed("/speedDistributionStandardDeviation")?;
    // A mean far beyond the limits, which a scene may not have, gives speeds at the nearer one.
    let mean = speed("/speedDistributionMean")?;
    let mean =
        mean.max(least.map_or(mean, |least| least - 2.0 * sd)).min(most.map_or(f32::MAX, |most| most + 2.0 * sd));
    Some(Distribution::Law(Law { kind: Kind::Normal, mean: Some(mean), sd: Some(sd), least, most }))
}
