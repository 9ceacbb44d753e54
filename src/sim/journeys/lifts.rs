//! A lift's car is a sheet of its own, which people enter at one level and leave at another.

use bevy::prelude::*;

use super::climbing::Whereabouts;
use super::itinerary::Itinerary;
use crate::sim::bodies::Body;
use crate::sim::clock::Clock;
use crate::sim::place::{Site, Terrain};

pub fn carry(
    clock: Res<Clock>,
    site: Res<Site>,
    terrain: Res<Terrain>,
    mut walkers: Query<(Whereabouts, &mut Itinerary)>,
) {
    for (mut one, mut itinerary) in &mut walkers {
        let Some((stop, leaves_step)) = itinerary.departure().map(|(stop, step)| (&site.stops[stop], step)) else {
            continue;
        };
        let Some(lift) = stop.lift else { continue };
        let is_in_car = terrain.plan.stack.level_at(one.body.position).is_none();
        let has_arrived = clock.step + 1 >= leaves_step;
        if is_in_car == has_arrived {
            one.shift(lift.shifts[usize::from(is_in_car)]);
            let here = terrain.onto_floor(one.body.position);
            let heights = one.body.heights;
            *one.body = Body { heights, ..Body::new(&terrain, here, Vec2::ZERO, one.body.heading) };
            one.walker.goal = here;
            itinerary.standing = Some(here);
            one.route.iter_mut().for_each(|route| route.is_stale = true);
        }
        one.body.heights[1] = stop.car_height(clock.seconds()).filter(|_| !has_arrived).unwrap_or(lift.heights[1]);
    }
}
