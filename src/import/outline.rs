//! Where a building ends, when only its walls say so, and where it has ways out.

use bevy::math::DVec2;
use geo::{Area, BooleanOps, ConvexHull, Distance, Euclidean, MultiPolygon, Polygon};

use super::curves::chained;
use crate::geometry::areas::{
    Polyline, grown, holds, length, outside, passable_pieces, polygon, rings, shrunk, stroked, union, without_holes,
};
use crate::scene::USUAL_WIDTH;

/// Gaps in the outer wall are bridged up to twice the first of these, or the second if the building leaks, in metres.
const BRIDGES: [f64; 2] = [1.6, 4.0];
const NARROWEST_EXIT: f64 = 0.55;
/// The floor reaches this far beyond a way out, and its exit that far.
const APRON: f64 = 2.0;
const EXIT_DEPTH: f64 = 0.7;
/// What lies behind a way out is a recess in the facade, unless it is this deep on average.
const SHALLOWEST_ROOM: f64 = 2.0;

pub struct Outline {
    pub inside: MultiPolygon,
    /// The inside, and a little ground before each way out.
    pub floor: MultiPolygon,
    pub exits: Vec<Polygon>,
}

/// Nothing if the walls enclose too little. `thresholds` are lines across openings.
pub fn around(walls: &MultiPolygon, thresholds: &[Polyline]) -> Option<Outline> {
    let barrier = without_holes(&walls.union(&stroked(thresholds, 0.01)));
    let [close, loose] = BRIDGES.map(|reach| {
        let whole = shrunk(&without_holes(&grown(&barrier, reach)), reach, 0.4);
        whole.into_iter().filter(|part| part.unsigned_area() > 4.0).collect::<MultiPolygon>()
    });
    let outline = if loose.unsigned_area() > 1.3 * close.unsigned_area() { loose } else { close };
    let pieces = passable_pieces(&outline.difference(walls), USUAL_WIDTH);
    if pieces.iter().map(MultiPolygon::unsigned_area).sum::<f64>() < 0.15 * walls.convex_hull().unsigned_area() {
        return None;
    }
    let mut gaps = chained(outside(rings(&outline).collect(), &grown(walls, 0.05)));
    gaps.retain(|gap| gap[0].distance(gap[gap.len() - 1]) > NARROWEST_EXIT - 0.1);
    let mut ways_out = Vec::new();
    let mut recesses = Vec::new();
    for piece in pieces {
        let leads_in = |gap: &mut Polyline| {
            let middle = gap[(gap.len() - 1) / 2].midpoint(gap[gap.len() / 2]);
            Euclidean.distance(&geo::Point::new(middle.x, middle.y), &piece) < 0.15
        };
        let own: Vec<Polyline> = gaps.extract_if(.., leads_in).collect();
        if piece.unsigned_area() < SHALLOWEST_ROOM * own.iter().map(|gap| length(gap)).sum::<f64>() {
            recesses.extend(piece);
        } else {
            ways_out.extend(own);
        }
    }
    let inside = outline.difference(&grown(&union(recesses), 0.03));
    let mut aprons = Vec::new();
    let mut exits = Vec::new();
    for gap in ways_out {
        let from = gap[0];
        let to = gap[gap.len() - 1];
        let along = (to - from).normalize();
        let depth_inside = |side: DVec2| {
            (1..8).filter(|step| holds(&outline, from.midpoint(to) + side * 0.3 * f64::from(*step))).count()
        };
        let out = if depth_inside(along.perp()) > depth_inside(-along.perp()) { -along.perp() } else { along.perp() };
        let patch = |wider: f64, near: f64, far: f64| {
            let from = from - along * wider;
            let to = to + along * wider;
            polygon(&[from + out * near, to + out * near, to + out * far, from + out * far])
        };
        aprons.extend([patch(0.6, 0.01, APRON), patch(0.0, -0.05, APRON)]);
        exits.push(patch(0.05, 0.05, EXIT_DEPTH));
    }
    (!inside.0.is_empty()).then(|| Outline { floor: inside.union(&union(aprons)), inside, exits })
}
