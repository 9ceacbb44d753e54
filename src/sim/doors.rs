//! Doors that close and open, and finding the way again when the walls have changed.

use bevy::prelude::*;

use super::body::Body;
use super::parallel;
use super::routes::Route;
use super::schedule::{Clock, steps_in};
use super::site::Site;
use super::tally::Headway;
use super::terrain::Terrain;
use super::walker::Walker;

#[derive(Resource)]
pub struct Doors {
    /// By door. A change acts on the next step.
    pub closed: Vec<bool>,
    /// What the terrain was last built for.
    built: Vec<bool>,
    /// The terrain with every door open, once that is not the present one.
    open: Option<Terrain>,
    /// When the walls last changed.
    pub changed_step: Option<u64>,
}

impl Doors {
    pub fn new(count: usize) -> Self {
        Self { closed: vec![false; count], built: vec![false; count], open: None, changed_step: None }
    }

    pub fn open_terrain<'a>(&'a self, present: &'a Terrain) -> &'a Terrain {
        self.open.as_ref().unwrap_or(present)
    }

    /// Changes the fixed walls at the next step. The plan must have the same origin.
    #[cfg(feature = "viewer")]
    pub fn rebuild_on(&mut self, plan: crate::scene::Plan) {
        // No list of doors equals this one.
        self.built = vec![false; self.closed.len() + 1];
        self.open = Some(Terrain::new(plan));
    }
}

pub fn operate(
    clock: Res<Clock>,
    site: Res<Site>,
    doors: ResMut<Doors>,
    mut terrain: ResMut<Terrain>,
    mut walkers: Query<(&Walker, &mut Body, &mut Route, &mut Headway)>,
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
    (doors.built, doors.changed_step) = (doors.closed.clone(), Some(clock.step));
    parallel::each(&mut walkers, |(walker, mut body, mut route, mut headway)| {
        // Whoever is in a doorway as it closes steps out on the nearer side.
        *body = Body::new(&terrain, terrain.onto_floor(body.position), body.velocity, body.heading);
        route.lead_to(&terrain, body.position, walker.goal);
        *headway = default();
    });
}
