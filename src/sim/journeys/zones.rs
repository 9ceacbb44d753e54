//! What a timed zone, such as smoke, does to those who are in it.

use bevy::prelude::*;

use crate::sim::bodies::{Body, Walker};
use crate::sim::clock::Clock;
use crate::sim::place::{Site, Terrain};
use crate::sim::routes::Route;

pub fn has_zones(site: Res<Site>) -> bool {
    !site.zones.is_empty()
}

/// Where zones overlap, the worst counts.
pub fn hinder(
    clock: Res<Clock>,
    site: Res<Site>,
    terrain: Res<Terrain>,
    mut walkers: Query<(&mut Walker, &Body), With<Route>>,
) {
    let active: Vec<_> = site.zones.iter().filter(|zone| zone.is_active(clock.seconds())).collect();
    for (mut walker, body) in &mut walkers {
        let mut pace = 1.0_f32;
        walker.sight = f32::INFINITY;
        for zone in active.iter().filter(|timed| timed.zone.contains(body.position)) {
            pace = pace.min(zone.pace);
            walker.sight = walker.sight.min(zone.sight);
        }
        // With floors, climbing has just set it for the slope.
        let unhindered = if terrain.has_floors() { walker.preferred_speed } else { walker.level_speed };
        walker.preferred_speed = pace * unhindered;
    }
}
