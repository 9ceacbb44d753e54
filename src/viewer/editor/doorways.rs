//! A door that is drawn along a wall cuts its own opening.

use bevy::math::DVec2;
use geo::{BooleanOps, BoundingRect, Intersects, MultiPolygon};

use crate::geometry::areas::{union, widened};
use crate::open::polygons;
use crate::scene::Scene;
use crate::scene::file::format::SceneFile;
use crate::scene::file::shape::{Point, Shape, tidy};

/// In metres: the thickest wall that is cut, and the step by which its faces are sought.
const THICKEST_WALL: f64 = 1.2;
const PROBE: f64 = 0.01;
/// A door this near to a wall's face counts as on it. The opening reaches as far beyond each face.
const SLACK: f64 = 0.03;

/// How far to the left of a point the two faces of its wall are. There are none unless floor lies on both sides.
fn faces(is_floor: impl Fn(f64) -> bool) -> Option<[f64; 2]> {
    let inside = [0.0, SLACK, -SLACK].into_iter().find(|aside| !is_floor(*aside))?;
    let face = |way: f64| {
        let probes = (1..=(THICKEST_WALL / PROBE) as u32).map(|probe| inside + way * f64::from(probe) * PROBE);
        probes.into_iter().find(|aside| is_floor(*aside))
    };
    Some([face(-1.0)?, face(1.0)?])
}

fn as_shapes(area: MultiPolygon) -> impl Iterator<Item = Shape> {
    area.into_iter()
        .map(|piece| Shape::Polygon(piece.exterior().lines().map(|side| tidy(side.start.x_y().into())).collect()))
}

/// `scene` is the file without the door. One that is drawn across an opening stays as it is.
pub fn cut(file: &mut SceneFile, scene: &Scene, door: usize) {
    let at = file.doors[door].at.clone();
    let (level, Shape::Line(ends, least_thickness)) = at.split() else { return };
    let [from, to] = [ends[0], ends[ends.len() - 1]].map(DVec2::from);
    let left = (to - from).normalize_or_zero().perp();
    let plan = &scene.plan;
    let is_floor =
        |aside: f64| plan.local_on(level, from.midpoint(to) + left * aside).is_ok_and(|at| plan.contains(at));
    let Some([right_face, left_face]) = faces(is_floor) else { return };
    let middle: [Point; 2] = [from, to].map(|end| tidy(end + left * right_face.midpoint(left_face)));
    let thickness = ((left_face - right_face) / PROBE).round() * PROBE;
    file.doors[door].at = Shape::Line(middle.to_vec(), thickness.max(*least_thickness)).on(level);

    let depth = thickness + 2.0 * SLACK;
    let opening = widened(&middle.map(DVec2::from), depth);
    let first_level = file.levels.first().map(|first| first.name.as_str());
    let area_of = |shape: &Shape| {
        let (own_level, bare) = shape.split();
        let is_here = own_level.or(first_level) == level.or(first_level);
        Some(union(polygons(bare, &scene.source.folder, file.unit).ok().filter(|_| is_here)?))
    };
    let mut walls = Vec::new();
    for wall in &file.walls {
        match area_of(wall).filter(|area| area.intersects(&opening)) {
            Some(area) => walls.extend(as_shapes(solid_pieces(area.difference(&opening))).map(|piece| piece.on(level))),
            None => walls.push(wall.clone()),
        }
    }
    // In an imported plan, a wall is a gap in the floor.
    let floor = union(file.floor.iter().filter_map(area_of).flatten());
    if !opening.difference(&floor).0.is_empty() {
        file.floor.push(Shape::Line(middle.to_vec(), depth).on(level));
    }
    file.walls = walls;
}

/// The same area with no holes, which a polygon in a scene file cannot have. It is halved through each.
fn solid_pieces(area: MultiPolygon) -> MultiPolygon {
    let mut solid = Vec::new();
    let mut waiting = area.0;
    while let Some(piece) = waiting.pop() {
        let Some((hole, whole)) =
            piece.interiors().first().and_then(BoundingRect::bounding_rect).zip(piece.bounding_rect())
        else {
            solid.push(piece);
            continue;
        };
        let west = geo::Rect::new((whole.min().x - 1.0, whole.min().y - 1.0), (hole.center().x, whole.max().y + 1.0))
            .to_polygon();
        waiting.extend(piece.intersection(&west).into_iter().chain(piece.difference(&west)));
    }
    MultiPolygon(solid)
}
