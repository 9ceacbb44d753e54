//! A vehicle that waits for people who wait for it. It first asks them for its way. If they have no room to give
//! that, a small one pulls over and lets them by.

use bevy::math::Vec2;

use super::course::Course;
use crate::scene::Motion;
use crate::sim::bodies::{Crowd, ObstacleBody};
use crate::sim::clock::STEP;
use crate::sim::place::Terrain;

/// It asks after so many seconds, and pulls over after so many.
const ASKING_SECONDS: f32 = 3.0;
const PULLING_OVER_SECONDS: f32 = 5.0;
/// It asks for so many metres beyond its front, in marks this far apart.
const ASKED_METRES: f32 = 3.0;
const MARK_SPACING: f32 = 0.4;
/// Only a vehicle up to this long moves sideways, at this speed in m/s, by so many metres at most.
const LONGEST_NIMBLE: f32 = 2.0;
const SIDEWAYS_SPEED: f32 = 0.4;
const FURTHEST_ASIDE: f32 = 1.0;
/// It keeps this far from walls and people, and goes back to its course with no one this near, in metres.
const MARGIN: f32 = 0.05;
const ALL_CLEAR: f32 = 1.5;

#[derive(Debug, Clone, Copy, Default)]
pub struct Deadlock {
    waited_seconds: f32,
    /// From its course to where it is.
    pub aside: Vec2,
}

impl Deadlock {
    /// Whether it has stopped for people, and does not yet ask for its way.
    pub fn is_pausing(&self) -> bool {
        self.waited_seconds > 0.0 && self.waited_seconds < ASKING_SECONDS
    }

    /// The middle of the way that it asks for, if it does.
    pub fn asked_way(&self, body: &ObstacleBody, course: Course, motion: &Motion) -> Vec<Vec2> {
        let speed = course.after(motion, STEP.into()).position.distance(course.position) / STEP;
        if self.waited_seconds < ASKING_SECONDS || speed < 1e-3 {
            return Vec::new();
        }
        let count = (body.kind.footprint.size().x / 2.0 + ASKED_METRES) / MARK_SPACING;
        let later =
            std::iter::successors(Some(course), |course| Some(course.after(motion, (MARK_SPACING / speed).into())));
        later.take(count as usize + 1).map(|course| course.position + self.aside).collect()
    }

    pub fn step(&mut self, body: &ObstacleBody, waits_for_people: bool, terrain: &Terrain, crowd: &Crowd) {
        self.waited_seconds = if waits_for_people { self.waited_seconds + STEP } else { 0.0 };
        let is_due = self.waited_seconds > PULLING_OVER_SECONDS && body.kind.footprint.size().x <= LONGEST_NIMBLE;
        if !is_due && self.aside == Vec2::ZERO {
            return;
        }
        let mut people = Vec::new();
        crowd.each_within(body.position, body.kind.footprint.reach() + ALL_CLEAR, |_, person| people.push(*person));
        let wanted = if is_due {
            let left = body.heading.perp();
            let nearest = people
                .iter()
                .map(|person| person.position - body.position)
                .min_by(|a, b| a.length().total_cmp(&b.length()));
            let away = if nearest.is_some_and(|offset| offset.dot(left) < -MARGIN) { left } else { -left };
            self.aside.try_normalize().unwrap_or(away) * FURTHEST_ASIDE
        } else if people.is_empty() {
            Vec2::ZERO
        } else {
            return;
        };
        let next = self.aside.move_towards(wanted, SIDEWAYS_SPEED * STEP);
        let moved = ObstacleBody { position: body.position + next - self.aside, ..*body };
        let nears = |point: Vec2, room: f32| moved.gap_to(point).0 < (room + MARGIN).min(body.gap_to(point).0);
        let meets_wall = wanted != Vec2::ZERO && nears(terrain.walls.nearest(moved.position), 0.0);
        if !meets_wall && !people.iter().any(|person| nears(person.position, person.radius)) {
            self.aside = next;
        }
    }

    /// Draws it back toward its course where a wall would be in its way.
    pub fn keep_off_walls(&mut self, on_course: Vec2, half_width: f32, terrain: &Terrain) {
        let (way, distance) = self.aside.normalize_and_length();
        if distance > 0.0 {
            let free = terrain.walls.free_distance(on_course, way, distance + half_width) - half_width;
            self.aside = way * free.clamp(0.0, distance);
        }
    }
}
