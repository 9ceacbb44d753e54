//! Helbing and Molnár's social force model (1995), with the parameters of that paper.

use bevy::math::Vec2;

use crate::sim::clock::STEP;
use crate::sim::mind::{Mind, Neighbour, View};
use crate::sim::motion::RESPONSE;
use crate::sim::place::CORE_RADIUS;

const RELAXATION_SECONDS: f32 = 0.5;
const PERSON_STRENGTH: f32 = 2.1;
const PERSON_RANGE: f32 = 0.3;
const WALL_STRENGTH: f32 = 10.0;
const WALL_RANGE: f32 = 0.2;
/// Others are given room for this many seconds of their walk.
const STRIDE_SECONDS: f32 = 2.0;
/// cos 100°: whoever is further round than this counts half.
const EDGE_OF_SIGHT: f32 = -0.174;
const TOP_SPEED_FACTOR: f32 = 1.3;

pub struct SocialForce;

impl Mind for SocialForce {
    fn wish(&self, view: &View<'_>) -> Vec2 {
        let ahead = view.route_direction();
        let mut force = (ahead * view.preferred_speed() - view.velocity()) / RELAXATION_SECONDS;
        for neighbour in view.neighbours(4.0) {
            let is_in_front = ahead.dot(neighbour.offset) >= EDGE_OF_SIGHT * neighbour.offset.length();
            force += repulsion(&neighbour) * if is_in_front { 1.0 } else { 0.5 };
            if neighbour.radius > CORE_RADIUS {
                let (toward, distance) = neighbour.offset.normalize_and_length();
                force -= toward * border_force((distance - neighbour.radius).max(0.0));
            }
        }
        if let Some(wall) = view.nearest_wall(1.5) {
            // Only the part across the route: in full, this force shuts people out of ordinary doors.
            let push = -wall.normalize_or_zero() * border_force(wall.length());
            force += push.reject_from_normalized(ahead).clamp_length_max(5.0);
        }
        let next = (view.velocity() + force * STEP).clamp_length_max(TOP_SPEED_FACTOR * view.preferred_speed());
        // The model has its own relaxation, so the body's lag is taken out.
        view.velocity() + (next - view.velocity()) / RESPONSE
    }
}

/// Of a wall or an obstacle.
fn border_force(gap: f32) -> f32 {
    WALL_STRENGTH / WALL_RANGE * (-gap / WALL_RANGE).exp()
}

/// Minus the gradient of a potential whose contours are ellipses about the other's next stride.
fn repulsion(other: &Neighbour) -> Vec2 {
    let stride = other.velocity * STRIDE_SECONDS;
    let from_now = -other.offset;
    let from_then = -other.offset - stride;
    let both = from_now.length() + from_then.length();
    let semi_minor = (0.5 * (both * both - stride.length_squared()).max(0.0).sqrt()).max(0.05);
    let slope = both / (4.0 * semi_minor) * (from_now.normalize_or_zero() + from_then.normalize_or_zero());
    let gap = (semi_minor - (other.radius - CORE_RADIUS)).max(0.0);
    slope * PERSON_STRENGTH / PERSON_RANGE * (-gap / PERSON_RANGE).exp()
}
