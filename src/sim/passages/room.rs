//! How much room there is to pass, at a place and along a route.

use bevy::prelude::*;

use crate::sim::place::Terrain;
use crate::sim::routes::{Crossing, Route};

/// A landing that is narrower and shorter than these is no place for a crowd to wait, in metres.
pub const LANDING_WIDTH: f32 = 1.6;
const LANDING_LENGTH: f32 = 3.5;
/// Room is measured at places this far apart, no nearer than this to a neck, and up to this width, in metres.
const ROOM_SPACING: f32 = 0.8;
const ROOM_MARGIN: f32 = 0.5;
const AMPLE_ROOM: f32 = 5.0;

/// About the diameter of the widest circle that fits beside a point.
pub fn room_at(terrain: &Terrain, point: Vec2) -> f32 {
    let (away, distance) = (point - terrain.walls.nearest(point)).normalize_and_length();
    let across = distance + terrain.walls.free_distance(point, away, AMPLE_ROOM);
    let middle = point + away * (across.min(AMPLE_ROOM) / 2.0 - distance).max(0.0);
    2.0 * terrain.walls.distance(middle).max(distance)
}

/// The widest place along the route, between a point with `beyond` left and a neck.
pub fn room_between(terrain: &Terrain, route: &Route, (from, beyond): (Vec2, f32), neck: &Crossing) -> f32 {
    let gates = route.corridor().iter().filter(|gate| gate.beyond < beyond && gate.beyond > neck.beyond);
    let points: Vec<Vec2> = std::iter::once(from).chain(gates.map(|gate| gate.crossing)).chain([neck.at]).collect();
    let samples = points.array_windows().flat_map(|&[a, b]| {
        let count = (a.distance(b) / ROOM_SPACING).ceil().max(1.0);
        (0..count as u32).map(move |index| a.lerp(b, (index as f32 + 0.5) / count))
    });
    let clear = samples.filter(|point| point.distance(from).min(point.distance(neck.at)) > ROOM_MARGIN);
    // They are gone through backward, from the neck's own sheet.
    let middle = (points.len() == 2 || from.distance(neck.at) < 2.0 * ROOM_MARGIN).then(|| from.midpoint(neck.at));
    let mut backward: Vec<Vec2> = clear.chain(middle).chain([neck.at]).map(|point| point + neck.shift).collect();
    backward.reverse();
    let mut widest = 0.0_f32;
    for point in terrain.walls.laid_out(backward).skip(1) {
        widest = widest.max(room_at(terrain, point));
        if widest > AMPLE_ROOM / 2.0 {
            break;
        }
    }
    widest
}

/// Whether two who need `limit` between them cannot pass, or wait, on so many metres with so much room.
pub fn is_cramped(room: f32, length: f32, limit: f32) -> bool {
    room < limit || room < LANDING_WIDTH && length < LANDING_LENGTH
}
