//! The scene's fixtures, as the simulation uses them.

use std::sync::Arc;

use bevy::prelude::*;

use super::routes::{Jams, Route};
use super::terrain::Terrain;
use crate::random::Stream;
use crate::scene::fixtures::{Fixtures, Stop, Zone};

const DRAWS: usize = 60;
/// A zone drawn this far outside the floor still counts as touching it, in metres.
const OVERHANG: f32 = 0.5;

#[derive(Resource, Clone, Deref)]
pub struct Site(pub Arc<Fixtures>);

/// A way out: the index of the exit, the point in it, the route there, and its cost in metres.
pub struct WayOut {
    pub exit: usize,
    pub goal: Vec2,
    pub route: Route,
    pub cost: f32,
}

/// A place to stand in a zone or, if it lies just off the floor, beside it.
fn spot_in(zone: &Zone, terrain: &Terrain, stream: &mut Stream) -> Option<Vec2> {
    if let Some(roomy) = (0..DRAWS).map(|_| zone.area.draw(stream)).find(|point| terrain.has_room(*point)) {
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

impl Site {
    /// By the given exit, or else by the quickest.
    pub fn way_out(
        &self,
        exit: Option<usize>,
        from: Vec2,
        terrain: &Terrain,
        jams: &Jams,
        stream: &mut Stream,
    ) -> Option<WayOut> {
        let ways = exit.map_or(0..self.exits.len(), |exit| exit..exit + 1).filter_map(|exit| {
            // A zone may reach through a wall, so one draw can be on the wrong side.
            (0..3).find_map(|_| {
                let goal = spot_in(&self.exits[exit], terrain, stream)?;
                let route = Route::find(terrain, from, goal)?;
                Some(WayOut { exit, goal, cost: route.cost(terrain, jams, from), route })
            })
        });
        ways.min_by(|a, b| a.cost.total_cmp(&b.cost))
    }
}
