//! Opens and shuts passages, by their timetables or as the user asks.

use bevy::prelude::*;

use crate::sim::bodies::Body;
use crate::sim::clock::{Clock, steps_in};
use crate::sim::place::{PassageKind, Terrain};

pub fn operate(clock: Res<Clock>, mut terrain: ResMut<Terrain>, mut bodies: Query<&mut Body>) {
    for number in 0..terrain.passages.len() {
        let passage = &mut terrain.passages[number];
        if let PassageKind::Shunned(timed) = &passage.kind {
            passage.is_shunned = timed.is_active(clock.seconds());
        }
        let changes = &passage.rules.changes;
        let due = changes[..changes.partition_point(|(time, _)| steps_in(*time) <= clock.step)].last();
        if let PassageKind::Crossing(signal) = &passage.kind {
            passage.is_to_be_shut = signal.is_red(clock.seconds());
        } else if let Some((_, closes)) = due.filter(|(time, _)| steps_in(*time) == clock.step) {
            passage.is_to_be_shut = *closes;
        }
        let is_shut = passage.is_to_be_shut;
        passage.has_always_been_shut &= is_shut;
        if is_shut == passage.is_shut {
            continue;
        }
        terrain.set_shut(number, is_shut);
        let PassageKind::Door(zone) = &terrain.passages[number].kind else { continue };
        for mut body in
            bodies.iter_mut().filter(|body| zone.bounds.inflate(body.clearance.max(0.0)).contains(body.position))
        {
            // Whoever is in a doorway as it closes steps out on the nearer side.
            let position = if is_shut { terrain.onto_floor(body.position) } else { body.position };
            *body = Body { heights: body.heights, ..Body::new(&terrain, position, body.velocity, body.heading) };
        }
    }
}
