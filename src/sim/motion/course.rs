//! An obstacle's place along its patrol or its path, by a clock of its own that waiting holds back.

use bevy::math::Vec2;

use crate::scene::Afterwards;
use crate::scene::{Mark, Motion};

#[derive(Debug, Clone, Copy)]
pub struct Course {
    pub position: Vec2,
    /// Where a path gives one.
    pub heading: Option<Vec2>,
    pub seconds: f64,
    next_stop: usize,
}

/// The time along a path, which starts again on one that repeats.
pub fn time_along(marks: &[Mark], then: Afterwards, seconds: f64) -> f32 {
    let first = f64::from(marks[0].time);
    let last = f64::from(marks[marks.len() - 1].time);
    let is_again = then == Afterwards::Repeat && seconds > last + 1e-6;
    (if is_again { last - (last + 1e-6 - seconds).rem_euclid(last - first) } else { seconds }) as f32
}

impl Course {
    pub fn new(position: Vec2) -> Self {
        Self { position, heading: None, seconds: 0.0, next_stop: 0 }
    }

    pub fn after(mut self, motion: &Motion, seconds: f64) -> Self {
        self.seconds += seconds;
        match *motion {
            Motion::Path { ref marks, then } => {
                let now = time_along(marks, then, self.seconds);
                let next = marks.partition_point(|mark| mark.time < now).clamp(1, marks.len() - 1);
                let from = marks[next - 1];
                let to = marks[next];
                let share = ((now - from.time) / (to.time - from.time).max(1e-6)).clamp(0.0, 1.0);
                self.position = from.at.lerp(to.at, share);
                self.heading = from
                    .heading
                    .zip(to.heading)
                    .map(|(from, to)| from.rotate_towards(to, share * from.angle_to(to).abs()));
            }
            Motion::Patrol { ref stops, speed } => {
                if self.position.distance(stops[self.next_stop]) < 1e-4 {
                    self.next_stop = (self.next_stop + 1) % stops.len();
                }
                self.position = self.position.move_towards(stops[self.next_stop], speed * seconds as f32);
            }
            Motion::Still | Motion::Erratic { .. } => {}
        }
        self
    }
}
