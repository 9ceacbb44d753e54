//! What the body can do of what the mind wishes.

use bevy::prelude::*;

use super::guard::Moves;
use crate::parallel;
use crate::sim::bodies::{Body, Cause, Crowd, Slot, TOP_SPEED, WALL_WATCH, Walker, Wish};
use crate::sim::clock::{Clock, STEP};
use crate::sim::journeys::replay::TrackIndex;
use crate::sim::place::{CORE_RADIUS, Terrain};
use crate::sim::routes::Route;

/// The share of the way to the wished velocity that one step covers.
pub const RESPONSE: f32 = 0.4;
const TOP_ACCELERATION: f32 = 4.0;
/// Radians a second.
const TOP_TURN_RATE: f32 = 4.5;
/// The guard counts as having acted when it moves a walker further than this.
const NOTICEABLE: f32 = 0.001;

/// The velocity of the floor. An escalator stands under those for whom there is no room further on.
#[inline]
fn drift(terrain: &Terrain, walker: &Walker, point: Vec2) -> Vec2 {
    let is_carried = |_: &_| walker.waiting.is_none_or(|wait| wait.cause == Cause::Riding);
    terrain
        .plan
        .stack
        .escalator_at(point)
        .filter(is_carried)
        .map_or(Vec2::ZERO, |(stair, piece)| stair.drift(&stair.pieces[piece]))
}

/// Turns each wish into a velocity, and proposes the step to the guard.
pub fn propel(
    clock: Res<Clock>,
    terrain: Res<Terrain>,
    crowd: Res<Crowd>,
    mut moves: ResMut<Moves>,
    mut walkers: Query<(&Walker, &Wish, &Slot, &mut Body), Without<TrackIndex>>,
) {
    moves.begin(crowd.people);
    // Whoever has just entered is shown where they entered.
    walkers.iter_mut().filter(|(walker, ..)| walker.entered_step != clock.step).for_each(
        |(walker, wish, slot, mut body)| {
            let most = if walker.is_carried { walker.preferred_speed } else { TOP_SPEED };
            let wish = if wish.0.is_finite() { wish.0.clamp_length_max(most) } else { Vec2::ZERO };
            let change = ((wish - body.velocity) * RESPONSE).clamp_length_max(TOP_ACCELERATION * STEP);
            body.velocity += change;
            moves.propose(slot.0, body.position + (body.velocity + drift(&terrain, walker, body.position)) * STEP);
        },
    );
}

/// Takes the step as the guard has left it.
pub fn settle(
    clock: Res<Clock>,
    terrain: Res<Terrain>,
    moves: Res<Moves>,
    mut walkers: Query<(&Walker, &Slot, Option<&Route>, &mut Body), Without<TrackIndex>>,
) {
    let moving = walkers.iter_mut().filter(|(walker, ..)| walker.entered_step != clock.step);
    parallel::each(moving, |(walker, slot, route, mut body)| {
        let end = moves.ends[slot.0];
        body.guarded = end.distance_squared(moves.meant[slot.0]) > NOTICEABLE * NOTICEABLE;
        body.touched = moves.touched[slot.0];
        if body.guarded {
            // A shove displaces a walker, but does not launch it.
            body.velocity = ((end - body.position) / STEP - drift(&terrain, walker, body.position))
                .clamp_length_max(body.velocity.length());
        }
        body.previous = std::mem::replace(&mut body.position, end);
        body.clearance -= end.distance(body.previous);
        if body.clearance < WALL_WATCH + walker.radius - CORE_RADIUS {
            let (from_wall, clearance) = (end - terrain.walls.nearest(end)).normalize_and_length();
            body.from_wall = from_wall;
            body.clearance = clearance;
        }
        let Some(route) = route else { return };
        // Someone shuffling in a queue still faces the way they mean to go.
        let way = walker.rest.faces.map_or(route.direction, |point| (point - end).normalize_or_zero());
        let facing = (body.velocity + way * 0.45).normalize_or(body.heading);
        let most = Vec2::from_angle(TOP_TURN_RATE * STEP);
        body.heading = match facing.dot(body.heading) >= most.x {
            true => facing,
            false => Vec2::new(most.x, most.y.copysign(body.heading.perp_dot(facing))).rotate(body.heading),
        };
    });
}
