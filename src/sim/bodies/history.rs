//! Where each body has been.

use bevy::prelude::*;

use super::body::Body;
use super::obstacle::ObstacleBody;
use super::walker::Walker;
use crate::parallel;
use crate::sim::clock::{Clock, STEP};

/// Every second step is remembered, and enough of them for five positions two seconds apart.
const LENGTH: usize = 42;

#[derive(Component, Debug, Clone)]
pub struct History {
    now: Vec2,
    /// Whether `now` is a step later than the newest of the ring.
    is_between: bool,
    newest: u8,
    ring: [Vec2; LENGTH],
}

impl History {
    /// The past of someone who has always moved as they do now.
    pub fn steady(position: Vec2, velocity: Vec2) -> Self {
        let ring = std::array::from_fn(|age| position - velocity * 2.0 * STEP * age as f32);
        Self { now: position, is_between: false, newest: 0, ring }
    }

    pub fn push(&mut self, position: Vec2) {
        if self.is_between {
            self.newest = self.newest.checked_sub(1).unwrap_or(LENGTH as u8 - 1);
            self.ring[usize::from(self.newest)] = position;
        }
        (self.now, self.is_between) = (position, !self.is_between);
    }

    pub fn shift(&mut self, by: Vec2) {
        self.ring.iter_mut().chain([&mut self.now]).for_each(|position| *position += by);
    }

    #[inline(always)]
    pub fn seconds_ago(&self, seconds: f32) -> Vec2 {
        let at = |age: u8| {
            let index = usize::from(self.newest + age);
            self.ring[index.min(index.wrapping_sub(LENGTH))]
        };
        let age = (seconds * (0.5 / STEP) - 0.5 * f32::from(self.is_between)).min((LENGTH - 2) as f32);
        if age <= 0.0 {
            at(0).lerp(self.now, -2.0 * age)
        } else {
            at(age as u8).lerp(at(age as u8 + 1), age - f32::from(age as u8))
        }
    }
}

pub fn remember(
    clock: Res<Clock>,
    mut walkers: Query<(&Walker, &Body, &mut History)>,
    mut obstacles: Query<(&ObstacleBody, &mut History), Without<Walker>>,
) {
    parallel::each(&mut walkers, |(walker, body, mut history)| {
        if walker.entered_step != clock.step {
            history.push(body.position);
        }
    });
    for (obstacle, mut history) in &mut obstacles {
        history.push(obstacle.position);
    }
}
