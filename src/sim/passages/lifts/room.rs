//! Where one stands in a car.

use bevy::prelude::*;

use crate::geometry::{nearest_on_segment, sides};
use crate::scene::fixtures::Landing;
use crate::sim::place::Terrain;

/// From a core to the car's side, in metres.
const SIDE_GAP: f32 = 0.12;
/// A car's floor is searched for spots at so many places along each side, at most.
const SPOTS_A_SIDE: u32 = 24;

/// Negative inside it.
pub fn distance_to_car(landing: &Landing, point: Vec2) -> f32 {
    let edges = landing.zone.regions.iter().flat_map(|region| &region.rings).flat_map(|ring| sides(ring));
    let distance =
        edges.map(|(from, to)| nearest_on_segment(point, from, to).distance(point)).fold(f32::INFINITY, f32::min);
    if landing.zone.contains(point) { -distance } else { distance }
}

/// The free spot that is furthest from where someone comes in. An empty car always has one.
pub fn free_spot(
    terrain: &Terrain,
    landing: &Landing,
    taken: &[(Vec2, f32)],
    radius: f32,
    entrance: Vec2,
    gap: f32,
) -> Option<Vec2> {
    let Rect { min, max } = landing.zone.bounds.inflate(-radius - SIDE_GAP);
    let shares = (0..=SPOTS_A_SIDE).map(|index| index as f32 / SPOTS_A_SIDE as f32);
    let grid = shares.clone().flat_map(|x| shares.clone().map(move |y| min + (max - min) * Vec2::new(x, y)));
    let is_free = |spot: &Vec2| {
        taken.iter().all(|(other, its_radius)| other.distance(*spot) > radius + its_radius + gap)
            && -distance_to_car(landing, *spot) > radius + SIDE_GAP - 0.01
            && terrain.walls.distance(*spot) > radius + SIDE_GAP - 0.01
    };
    let furthest = grid.filter(is_free).max_by(|a, b| a.distance(entrance).total_cmp(&b.distance(entrance)));
    furthest.or(taken.is_empty().then(|| landing.zone.area.centre()))
}
