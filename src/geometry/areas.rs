//! Growing, shrinking and cutting areas and lines. Everything is in metres.

use bevy::math::DVec2;
use geo::algorithm::buffer::{Buffer, BufferStyle, LineCap, LineJoin};
use geo::orient::Direction;
use geo::{Area, BooleanOps, Contains, LineString, MultiLineString, MultiPolygon, Orient, Polygon, Rect};

pub type Polyline = Vec<DVec2>;

/// Corners sharper than this many radians are cut off.
const SHARPEST: f64 = 0.5;

pub fn line_string(points: &[DVec2]) -> LineString {
    points.iter().map(DVec2::to_array).collect()
}

pub fn points(line: &LineString) -> Polyline {
    line.coords().map(|point| DVec2::new(point.x, point.y)).collect()
}

pub fn polygon(ring: &[DVec2]) -> Polygon {
    Polygon::new(line_string(ring), Vec::new())
}

pub fn rectangle([low, high]: [DVec2; 2]) -> Polygon {
    Rect::new(low.to_array(), high.to_array()).to_polygon()
}

pub fn holds(area: &impl Contains<geo::Point>, point: DVec2) -> bool {
    area.contains(&geo::Point::new(point.x, point.y))
}

pub fn bounds<'a>(points: impl IntoIterator<Item = &'a DVec2>) -> [DVec2; 2] {
    points.into_iter().fold([DVec2::MAX, DVec2::MIN], |[low, high], point| [low.min(*point), high.max(*point)])
}

pub fn length(line: &[DVec2]) -> f64 {
    line.array_windows().map(|[a, b]| a.distance(*b)).sum()
}

pub fn rings(area: &MultiPolygon) -> impl Iterator<Item = Polyline> {
    area.iter().flat_map(|polygon| [polygon.exterior()].into_iter().chain(polygon.interiors())).map(points)
}

/// That of a long strip is its width, and that of a square half of its side.
pub fn thickness(polygon: &Polygon) -> f64 {
    2.0 * polygon.unsigned_area() / rings(&polygon.clone().into()).map(|ring| length(&ring)).sum::<f64>()
}

pub fn union(polygons: impl IntoIterator<Item = Polygon>) -> MultiPolygon {
    geo::unary_union(&polygons.into_iter().map(|polygon| polygon.orient(Direction::Default)).collect::<Vec<_>>())
}

/// What lies inside an odd number of the loops, which may cross themselves and each other.
pub fn enclosed(loops: &[Polyline]) -> MultiPolygon {
    loops
        .iter()
        .filter(|ring| ring.len() > 2)
        .map(|ring| polygon(ring))
        .collect::<MultiPolygon>()
        .union(&MultiPolygon::empty())
}

pub fn without_holes(area: &MultiPolygon) -> MultiPolygon {
    union(area.iter().map(|polygon| Polygon::new(polygon.exterior().clone(), Vec::new())))
}

/// With sharp corners, so that growing and shrinking again gives them back.
pub fn grown(area: &MultiPolygon, by: f64) -> MultiPolygon {
    area.buffer_with_style(BufferStyle::new(by).line_join(LineJoin::Miter(SHARPEST)))
}

/// With every gap that is narrower than `crack` filled.
pub fn closed(area: &MultiPolygon, crack: f64) -> MultiPolygon {
    grown(&grown(area, crack / 2.0), -crack / 2.0)
}

fn multi(lines: &[Polyline]) -> MultiLineString {
    lines.iter().filter(|line| line.len() > 1).map(|line| line_string(line)).collect()
}

/// All that is within `reach` of the lines, also beyond their ends.
pub fn stroked(lines: &[Polyline], reach: f64) -> MultiPolygon {
    multi(lines)
        .buffer_with_style(BufferStyle::new(reach).line_join(LineJoin::Miter(SHARPEST)).line_cap(LineCap::Square))
}

/// A line of this width, which ends where the line does.
pub fn widened(line: &[DVec2], width: f64) -> MultiPolygon {
    line_string(line)
        .buffer_with_style(BufferStyle::new(width / 2.0).line_join(LineJoin::Miter(SHARPEST)).line_cap(LineCap::Butt))
}

/// Takes `reach` off again, and with it whatever is then thinner than twice `hair`.
pub fn shrunk(area: &MultiPolygon, reach: f64, hair: f64) -> MultiPolygon {
    grown(&grown(area, -reach - hair), hair)
}

pub fn outside(lines: Vec<Polyline>, area: &MultiPolygon) -> Vec<Polyline> {
    if area.0.is_empty() { lines } else { area.clip(&multi(&lines), true).iter().map(points).collect() }
}

pub fn inside(lines: &[Polyline], area: &MultiPolygon) -> Vec<Polyline> {
    area.clip(&multi(lines), false).iter().map(points).collect()
}

/// The parts of a floor between which no body of this width fits, largest first.
pub fn passable_pieces(floor: &MultiPolygon, width: f32) -> Vec<MultiPolygon> {
    let reach = f64::from(width) / 2.0 - 0.005;
    let centres = floor.buffer_with_style(BufferStyle::new(-reach).line_join(LineJoin::Round(0.6)));
    let mut pieces: Vec<MultiPolygon> = centres.into_iter().map(|centres| grown(&centres.into(), reach)).collect();
    pieces.sort_by(|a, b| b.unsigned_area().total_cmp(&a.unsigned_area()));
    pieces
}

/// For a sample of the segments that are at least so long: the length, and how far off the nearest parallel one is.
pub fn parallel_gaps(lines: &[Polyline], shortest: f64, touching: f64) -> Vec<(f64, f64)> {
    const SAMPLE: usize = 200;
    let segments: Vec<[DVec2; 2]> = lines.iter().flat_map(|line| line.array_windows()).copied().collect();
    let long: Vec<&[DVec2; 2]> = segments.iter().filter(|[a, b]| a.distance(*b) >= shortest).collect();
    let gap = |&&[from, to]: &&[DVec2; 2]| {
        let (along, length) = (to - from).normalize_and_length();
        let beside = segments.iter().filter_map(|ends| {
            let [a, b] = ends.map(|end| DVec2::new(along.dot(end - from), along.perp_dot(end - from)));
            let shared = a.x.max(b.x).min(length) - a.x.min(b.x).max(0.0);
            (shared > 0.2 * length && (a.y - b.y).abs() < 0.02 * (a.x - b.x).abs()).then_some(a.y.abs())
        });
        (length, beside.filter(|gap| *gap > touching).fold(f64::INFINITY, f64::min))
    };
    long.iter().step_by(long.len() / SAMPLE + 1).map(gap).collect()
}

pub fn median(values: impl IntoIterator<Item = f64>) -> Option<f64> {
    let mut values: Vec<f64> = values.into_iter().collect();
    values.sort_by(f64::total_cmp);
    values.get(values.len() / 2).copied()
}
