//! An exit is an area. A walker makes for the nearest of many spots along its edge.

use bevy::math::{Rect, Vec2};

use crate::geometry::sides;
use crate::scene::fixtures::Zone;

/// The spots lie this far inside the edge and, unless there would be too many, this far apart, in metres.
const INSIDE: f32 = 0.2;
const SPACING: f32 = 0.3;
const MOST: f32 = 2000.0;

/// Places on the floor, of which any will do as a goal.
#[derive(Debug, Clone)]
pub struct Spots {
    pub all: Vec<Vec2>,
    pub bounds: Rect,
}

impl Spots {
    /// `on_floor` moves a point to where a body can stand, if there is such a place nearby.
    pub fn of(zone: &Zone, on_floor: impl Fn(Vec2) -> Option<Vec2>) -> Self {
        let edges = || zone.regions.iter().flat_map(|region| &region.rings).flat_map(|ring| sides(ring));
        let spacing = SPACING.max(edges().map(|(from, to)| from.distance(to)).sum::<f32>() / MOST);
        let along_edge = edges().flat_map(|(from, to)| {
            let count = (from.distance(to) / spacing).ceil();
            let inward = (to - from).normalize_or_zero().perp();
            (0..count as u32).map(move |index| {
                let on_edge = from.lerp(to, (index as f32 + 0.5) / count);
                let depths = [INSIDE, INSIDE / 4.0].into_iter().map(|depth| on_edge + inward * depth);
                depths.into_iter().find(|point| zone.contains(*point)).unwrap_or(on_edge)
            })
        });
        let middles = zone.area.triangles().iter().map(|corners| corners.iter().sum::<Vec2>() / 3.0);
        let mut all: Vec<Vec2> = along_edge.chain(middles).filter_map(on_floor).collect();
        // Those beside it serve only an exit that is drawn just off the floor.
        if all.iter().any(|spot| zone.contains(*spot)) {
            all.retain(|spot| zone.contains(*spot));
        }
        Self { bounds: all.iter().fold(Rect::EMPTY, |bounds, spot| bounds.union_point(*spot)), all }
    }
}
