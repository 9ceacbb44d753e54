//! When something that the user steers hits a person, those nearby stop and look.

use bevy::prelude::*;

use super::obstacles::Mover;
use crate::sim::bodies::{Body, ObstacleBody, Walker};
use crate::sim::clock::{Clock, steps_in};
use crate::sim::place::Terrain;

/// In metres: how far off a hit stops people, and within what gap an obstacle is the one that hit.
const NOTICED_WITHIN: f32 = 5.0;
const TOUCHING: f32 = 0.5;
/// No one stops this near, in metres, to where the obstacle is or will be meanwhile.
const OUT_OF_HARMS_WAY: f32 = 1.0;
/// Those nearest look for the longest, in seconds, and the furthest for half of that.
const LONGEST_LOOK: f32 = 3.0;

/// It must run before the hit is counted.
pub fn stop_and_look(
    clock: Res<Clock>,
    terrain: Res<Terrain>,
    obstacles: Query<(&ObstacleBody, &Mover)>,
    mut walkers: Query<(&mut Walker, &Body)>,
) {
    for (obstacle, _) in obstacles.iter().filter(|(_, mover)| mover.demand.is_some()) {
        let newly_hit = walkers.iter().filter(|(walker, body)| body.touched && !walker.is_hit);
        let mut places = newly_hit.map(|(_, body)| body.position);
        let Some(accident) = places.find(|place| obstacle.gap_to(*place).0 < TOUCHING) else { continue };
        for (mut walker, body) in &mut walkers {
            let distance = body.position.distance(accident);
            let is_free = walker.waiting.is_none() && terrain.plan.stack.escalator_at(body.position).is_none();
            if distance < NOTICED_WITHIN
                && is_free
                && !is_in_harms_way(obstacle, body.position)
                && !terrain.walls.lie_between(body.position, accident)
            {
                walker.sets_off_step = clock.step + steps_in(LONGEST_LOOK * (1.0 - distance / NOTICED_WITHIN / 2.0));
                walker.rest.faces = Some(accident);
            }
        }
    }
}

fn is_in_harms_way(obstacle: &ObstacleBody, place: Vec2) -> bool {
    let (way, speed) = obstacle.velocity.normalize_and_length();
    let travelled = (place - obstacle.position).dot(way).clamp(0.0, speed * LONGEST_LOOK);
    obstacle.gap_to(place - way * travelled).0 < OUT_OF_HARMS_WAY
}
