//! The scene's fixtures, as the simulation uses them.

use std::sync::Arc;

use bevy::prelude::*;

use super::terrain::{EASE, OVERHANG, Terrain};
use crate::random::Stream;
use crate::scene::fixtures::{Fixtures, Stop, Zone};

const DRAWS: usize = 60;

#[derive(Resource, Clone, Deref)]
pub struct Site(pub Arc<Fixtures>);

/// A place to stand in a zone or, if it lies just off the floor, beside it.
pub fn spot_in(zone: &Zone, terrain: &Terrain, stream: &mut Stream) -> Option<Vec2> {
    if let Some(roomy) = (0..DRAWS).map(|_| zone.area.draw(stream)).find(|point| terrain.has_room(*point, EASE)) {
        return Some(roomy);
    }
    (0..DRAWS).find_map(|_| {
        let point = zone.area.draw(stream);
        Some(terrain.onto_floor(point)).filter(|spot| spot.distance(point) < OVERHANG && terrain.plan.contains(*spot))
    })
}

/// Where someone who is bound for a stop walks first.
pub fn first_place(stop: &Stop, terrain: &Terrain, stream: &mut Stream) -> Option<Vec2> {
    stop.queue.first().copied().or_else(|| spot_in(&stop.zone, terrain, stream))
}
