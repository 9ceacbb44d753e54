//! Shapes as polygons, and the plan that they make.

use std::f64::consts::TAU;
use std::path::Path;

use bevy::math::DVec2;
use geo::{LineString, Polygon, Rect};

use super::resolver::{Readers, Resolver};
use crate::error::{Lack, Result, fail, within};
use crate::geometry::areas::{bounds, points};
use crate::geometry::{Region, Unit, wkt};
use crate::scene::file::shape::{Point, Shape};
use crate::scene::floors::plan::Plan;

fn outline(points: Vec<Point>) -> Polygon {
    Polygon::new(LineString::from(points), Vec::new())
}

/// One rectangle for each piece, long enough to close the joints.
fn thickened(points: &[Point], thickness: f64) -> Vec<Polygon> {
    let pieces = points.windows(2).filter_map(|pair| {
        let a = DVec2::from(pair[0]);
        let b = DVec2::from(pair[1]);
        let along = (b - a).try_normalize()? * thickness / 2.0;
        let corners =
            [a - along - along.perp(), b + along - along.perp(), b + along + along.perp(), a - along + along.perp()];
        Some(outline(corners.map(Point::from).to_vec()))
    });
    pieces.collect()
}

fn advice(lack: Lack) -> &'static str {
    match lack {
        Lack::LayerRoles => "name one of them `floor` or `walls`, or import the drawing in the window",
        Lack::Scale => "import the picture in the window, or with --plan and --scale",
        _ => "give its real unit in the scene, as `unit: Mm`, `Cm`, `M`, `Ft` or `In`",
    }
}

/// Files are sought in `folder`.
pub fn polygons(shape: &Shape, folder: &Path, unit: Option<Unit>, readers: Readers) -> Result<Vec<Polygon>> {
    Ok(match shape {
        Shape::Rect(a, b) if ![a.0, a.1, b.0, b.1].iter().all(|value| value.is_finite()) => {
            fail!("a corner is not a number")
        }
        Shape::Rect(a, b) if a.0 == b.0 || a.1 == b.1 => {
            fail!("the rectangle has no area"; "give two opposite corners")
        }
        Shape::Rect(a, b) => vec![Rect::new(*a, *b).to_polygon()],
        Shape::Circle((x, y), radius) => {
            let count = (within("the radius", *radius, 0.01, 5000.0)?.sqrt() * 16.0).clamp(8.0, 64.0) as u32;
            let angles = (0..count).map(|index| TAU * f64::from(index) / f64::from(count));
            vec![outline(angles.map(|angle| (x + radius * angle.cos(), y + radius * angle.sin())).collect())]
        }
        Shape::Polygon(points) if points.len() < 3 => fail!("a polygon needs at least three points"),
        Shape::Polygon(points) => vec![outline(points.clone())],
        Shape::Line(points, _) if points.iter().any(|(x, y)| !(x + y).is_finite()) => {
            fail!("a point is not a number")
        }
        Shape::Line(points, _) if points.iter().all(|point| *point == points[0]) => {
            fail!("a line needs two different points")
        }
        Shape::Line(points, thickness) => thickened(points, within("the thickness", *thickness, 0.01, 100.0)?),
        Shape::Wkt(text) => wkt::in_metres(wkt::parse(text)?, unit).map_err(|error| error.advised(advice))?,
        Shape::File(path) => (readers.floor)(&folder.join(path), unit).map_err(|error| error.advised(advice))?,
        Shape::On(_, inner) if matches!(**inner, Shape::On(..)) => fail!("a shape can be on one level only"),
        Shape::On(_, inner) => polygons(inner, folder, unit, readers)?,
        Shape::Anywhere => fail!("`Anywhere` is for the `from` and `to` of a flow"),
    })
}

impl Resolver<'_> {
    pub fn polygons(&self, shape: &Shape) -> Result<Vec<Polygon>> {
        polygons(shape, &self.source.folder, self.source.file.unit, self.readers)
    }

    /// On the shape's level, in the plan's own frame.
    pub fn regions(&self, shape: &Shape, plan: &Plan) -> Result<Vec<Region>> {
        match shape.split() {
            (Some(name), Shape::Anywhere) => Ok(plan.regions_on(plan.stack.level_named(name)?).to_vec()),
            (name, _) => placed(&self.polygons(shape)?, name, plan),
        }
    }
}

pub fn placed(polygons: &[Polygon], level: Option<&str>, plan: &Plan) -> Result<Vec<Region>> {
    let regions = plan.local_regions(polygons)?;
    let [low, high] = bounds(&polygons.iter().flat_map(|polygon| points(polygon.exterior())).collect::<Vec<_>>());
    let offset = plan.local_on(level, low.midpoint(high))? - plan.local(low.midpoint(high));
    Ok(regions.iter().map(|region| region.moved(offset.round())).collect())
}
