//! Makes polygons that all but touch share their points exactly, so that their union has no crack.

use bevy::math::DVec2;
use geo::{LineString, Polygon};
use rstar::RTree;
use rstar::primitives::GeomWithData;

use super::areas::{line_string, points};

/// Outlines this near to each other touch, in metres. It is half of the thinnest wall.
pub const TOUCHING: f64 = 0.005;

/// Each with the number of its polygon.
type Corners = RTree<GeomWithData<[f64; 2], usize>>;

fn rings(polygon: &Polygon) -> impl Iterator<Item = &LineString> {
    std::iter::once(polygon.exterior()).chain(polygon.interiors())
}

fn each_ring(polygon: &Polygon, mut change: impl FnMut(&LineString) -> LineString) -> Polygon {
    Polygon::new(change(polygon.exterior()), polygon.interiors().iter().map(change).collect())
}

pub fn welded(polygons: Vec<Polygon>) -> Vec<Polygon> {
    if polygons.len() < 2 {
        return polygons;
    }
    let mut corners = Corners::new();
    let mut gathered = Vec::new();
    for (number, polygon) in polygons.iter().enumerate() {
        let polygon = gathered.push_mut(each_ring(polygon, |ring| drawn_to(&corners, ring)));
        for corner in rings(polygon).flat_map(points) {
            corners.insert(GeomWithData::new(corner.to_array(), number));
        }
    }
    let bent = |(number, polygon): (usize, &Polygon)| each_ring(polygon, |ring| led_through(&corners, number, ring));
    gathered.iter().enumerate().map(bent).collect()
}

/// Each corner moves to an earlier one that it touches.
fn drawn_to(corners: &Corners, ring: &LineString) -> LineString {
    let drawn = |point: DVec2| {
        let nearest = corners.nearest_neighbor(point.to_array()).map(|corner| DVec2::from(*corner.geom()));
        nearest.filter(|corner| corner.distance(point) < TOUCHING).unwrap_or(point)
    };
    line_string(&points(ring).into_iter().map(drawn).collect::<Vec<_>>())
}

/// Each side goes through the other polygons' corners that touch it.
fn led_through(corners: &Corners, own: usize, ring: &LineString) -> LineString {
    let mut led = Vec::new();
    for &[from, to] in points(ring).array_windows() {
        let (way, length) = (to - from).normalize_and_length();
        let low = from.min(to) - TOUCHING;
        let high = from.max(to) + TOUCHING;
        let near = corners.locate_in_envelope(rstar::AABB::from_corners(low.to_array(), high.to_array()));
        let mut met: Vec<DVec2> = (near.filter(|corner| corner.data != own))
            .map(|corner| DVec2::from(*corner.geom()))
            .filter(|corner| (TOUCHING..length - TOUCHING).contains(&way.dot(corner - from)))
            .filter(|corner| way.perp_dot(corner - from).abs() < TOUCHING)
            .collect();
        met.sort_by(|a, b| way.dot(a - from).total_cmp(&way.dot(b - from)));
        led.push(from);
        led.extend(met);
    }
    line_string(&led)
}
