//! An exit is an area. A walker makes for the nearest of many spots along its edge.

use bevy::math::{Rect, Vec2};

use crate::geometry::sides;
use crate::scene::fixtures::Zone;

/// The spots lie as far inside the edge as a walker arrives before them, or less far if the exit is thin, in metres.
const DEPTHS: [f32; 3] = [0.5, 0.2, 0.05];
/// They lie this far apart, unless there would be too many.
const SPACING: f32 = 0.4;
const MOST: f32 = 1000.0;

/// Places on the floor, of which any will do as a goal.
#[derive(Debug, Clone)]
pub struct Spots {
    /// In order along the axis on which they are most spread.
    pub all: Vec<Vec2>,
    axis: usize,
    pub bounds: Rect,
}

impl Spots {
    /// `on_floor` moves a point to where a body can stand, if there is such a place nearby.
    pub fn of(zone: &Zone, on_floor: impl Fn(Vec2) -> Option<Vec2>) -> Self {
        let edges = || zone.regions.iter().flat_map(|region| &region.rings).flat_map(|ring| sides(ring));
        let spacing = SPACING.max(edges().map(|(from, to)| from.distance(to)).sum::<f32>() / MOST);
        let on_floor = &on_floor;
        let along_edge = edges().flat_map(|(from, to)| {
            let count = (from.distance(to) / spacing).ceil();
            let inward = (to - from).normalize_or_zero().perp();
            (0..count as u32).map(move |index| {
                let on_edge = from.lerp(to, (index as f32 + 0.5) / count);
                let depths = DEPTHS.into_iter().map(|depth| on_edge + inward * depth);
                let is_inside = |point: &Vec2| zone.contains(*point);
                depths.into_iter().filter(is_inside).filter_map(on_floor).find(is_inside).or_else(|| on_floor(on_edge))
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
