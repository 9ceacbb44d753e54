//! An exit is an area. A walker makes for the nearest of many spots along its edge.

use bevy::math::{Rect, Vec2};

use crate::geometry::{nearest_on_segment, sides};
use crate::scene::fixtures::Zone;

/// The spots lie as far inside the edge as a walker arrives before them, or less far if the exit is thin, in metres.
const DEPTHS: [f32; 3] = [0.5, 0.2, 0.05];
/// They lie this far apart, unless there would be too many.
const SPACING: f32 = 0.4;
const MOST: f32 = 1000.0;
/// Two edges make a corner above this sine.
const ACROSS: f32 = 0.5;

/// Places on the floor, of which any will do as a goal.
#[derive(Debug, Clone)]
pub struct Spots {
    /// In order along the axis on which they are most spread.
    pub all: Vec<Vec2>,
    axis: usize,
    pub bounds: Rect,
}

fn edges(zone: &Zone) -> impl Iterator<Item = (Vec2, Vec2)> {
    zone.regions.iter().flat_map(|region| &region.rings).flat_map(|ring| sides(ring))
}

/// The spot for one point of the edge. By a corner there is none: it would lie nearer to the next edge than that one's
/// own spots do, and draw everyone there.
fn spot_behind(zone: &Zone, on_edge: Vec2, inward: Vec2, on_floor: impl Fn(Vec2) -> Option<Vec2>) -> Option<Vec2> {
    let inside = |depth: f32| {
        let point = Some(on_edge + inward * depth).filter(|point| zone.contains(*point))?;
        Some((on_floor(point).filter(|spot| zone.contains(*spot))?, point, depth))
    };
    let Some((spot, point, depth)) = DEPTHS.into_iter().find_map(inside) else { return on_floor(on_edge) };
    let is_across = |(from, to): &(Vec2, Vec2)| (*to - *from).normalize_or_zero().dot(inward).abs() > ACROSS;
    let is_near = |(from, to): (Vec2, Vec2)| nearest_on_segment(point, from, to).distance(point) < depth;
    (!edges(zone).filter(is_across).any(is_near)).then_some(spot)
}

impl Spots {
    /// `on_floor` moves a point to where a body can stand, if there is such a place nearby.
    pub fn of(zone: &Zone, on_floor: impl Fn(Vec2) -> Option<Vec2>) -> Self {
        let spacing = SPACING.max(edges(zone).map(|(from, to)| from.distance(to)).sum::<f32>() / MOST);
        let on_floor = &on_floor;
        let along_edge = edges(zone).flat_map(|(from, to)| {
            let count = (from.distance(to) / spacing).ceil();
            let inward = (to - from).normalize_or_zero().perp();
            (0..count as u32).map(move |index| {
                let on_edge = from.lerp(to, (index as f32 + 0.5) / count);
                spot_behind(zone, on_edge, inward, on_floor)
            })
        });
        let middles = zone.area.triangles().iter().map(|corners| corners.iter().sum::<Vec2>() / 3.0);
        let mut all: Vec<Vec2> = along_edge.flatten().chain(middles.filter_map(on_floor)).collect();
        // Those beside it serve only an exit that is drawn just off the floor.
        if all.iter().any(|spot| zone.contains(*spot)) {
            all.retain(|spot| zone.contains(*spot));
        }
        let bounds = all.iter().fold(Rect::EMPTY, |bounds, spot| bounds.union_point(*spot));
        let axis = bounds.size().max_position();
        all.sort_by(|a, b| a[axis].total_cmp(&b[axis]));
        Self { all, bounds, axis }
    }

    /// Those that may lie in a box.
    pub fn within(&self, low: Vec2, high: Vec2) -> &[Vec2] {
        let first = self.all.partition_point(|spot| spot[self.axis] < low[self.axis]);
        &self.all[first..self.all.partition_point(|spot| spot[self.axis] <= high[self.axis]).max(first)]
    }
}
