//! Where each body has been.

use bevy::math::I8Vec2;
use bevy::prelude::*;

use super::body::Body;
use super::obstacle::ObstacleBody;
use super::walker::Walker;
use crate::parallel;
use crate::sim::clock::{Clock, STEP};

/// Every second step is remembered in full, and enough of them for five positions two seconds apart.
const LENGTH: usize = 42;
/// The steps between those are remembered to this many metres.
const GRAIN: f32 = 0.0005;

#[derive(Component, Debug, Clone)]
pub struct History {
    now: Vec2,
    /// Whether `now` is a step later than the newest of the ring.
    is_between: bool,
    newest: u8,
    ring: [Vec2; LENGTH],
    /// For each of the ring, how far the step before it lay off the middle between its neighbours.
    bulges: [I8Vec2; LENGTH],
}

impl History {
    /// The past of someone who has always moved as they do now.
    pub fn steady(position: Vec2, velocity: Vec2) -> Self {
        let ring = std::array::from_fn(|age| position - velocity * 2.0 * STEP * age as f32);
        Self { now: position, is_between: false, newest: 0, ring, bulges: [I8Vec2::ZERO; LENGTH] }
    }

    pub fn push(&mut self, position: Vec2) {
        if self.is_between {
            let bulge = self.now - position.midpoint(self.ring[usize::from(self.newest)]);
            self.newest = self.newest.checked_sub(1).unwrap_or(LENGTH as u8 - 1);
            self.ring[usize::from(self.newest)] = position;
            self.bulges[usize::from(self.newest)] = (bulge / GRAIN).round().as_i8vec2();
        }
        self.now = position;
        self.is_between = !self.is_between;
    }

    pub fn shift(&mut self, by: Vec2) {
        self.ring.iter_mut().chain([&mut self.now]).for_each(|position| *position += by);
    }

    #[inline(always)]
    pub fn seconds_ago(&self, seconds: f32) -> Vec2 {
        let index = |age: u8| {
            let index = usize::from(self.newest + age);
            index.min(index.wrapping_sub(LENGTH))
        };
        let age = (seconds * (0.5 / STEP) - 0.5 * f32::from(self.is_between)).min((LENGTH - 2) as f32);
        if age <= 0.0 {
            return self.ring[index(0)].lerp(self.now, -2.0 * age);
        }
        let later = index(age as u8);
        let earlier = index(age as u8 + 1);
        let share = age - f32::from(age as u8);
        let bulge = self.bulges[later].as_vec2() * (2.0 * GRAIN * share.min(1.0 - share));
        self.ring[later].lerp(self.ring[earlier], share) + bulge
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
