//! Closes and opens doors. When the walls have changed, every route is stale.

use bevy::prelude::*;

use super::route::Route;
use crate::parallel;
use crate::sim::bodies::{Body, Progress};
use crate::sim::clock::{Clock, steps_in};
use crate::sim::place::{Doors, Site, Terrain};

pub fn operate_doors(
    clock: Res<Clock>,
    site: Res<Site>,
    doors: ResMut<Doors>,
    mut terrain: ResMut<Terrain>,
    mut walkers: Query<(&mut Body, &mut Route, &mut Progress)>,
) {
    let doors = doors.into_inner();
    for (door, closed) in site.doors.iter().zip(&mut doors.closed) {
        if let Some((_, scheduled)) = door.changes.iter().rfind(|(time, _)| steps_in(*time) == clock.step) {
            *closed = *scheduled;
        }
    }
    if doors.closed == doors.built {
        return;
    }
    let shut =
        site.doors.iter().zip(&doors.closed).filter(|(_, closed)| **closed).flat_map(|(door, _)| &door.zone.regions);
    let rebuilt = Terrain::new(doors.open_terrain(&terrain).plan.without(shut));
    doors.open.get_or_insert(std::mem::replace(&mut *terrain, rebuilt));
    doors.built = doors.closed.clone();
    doors.changed_step = Some(clock.step);
    parallel::each(&mut walkers, |(mut body, mut route, mut progress)| {
        // Whoever is in a doorway as it closes steps out on the nearer side.
        *body = Body::new(&terrain, terrain.onto_floor(body.position), body.velocity, body.heading);
        route.is_stale = true;
        *progress = default();
    });
}
