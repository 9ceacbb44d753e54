//! Where each body has been.

use bevy::prelude::*;

use super::body::Body;
use super::obstacle::ObstacleBody;
use super::walker::Walker;
use crate::sim::clock::{Clock, STEP};

/// Steps remembered: enough for five positions two seconds apart.
const LENGTH: usize = 82;

#[derive(Component, Debug, Clone)]
pub struct History {
    ring: [Vec2; LENGTH],
    newest: usize,
}

impl History {
    /// The past of someone who has always moved as they do now.
    pub fn steady(position: Vec2, velocity: Vec2) -> Self {
        Self {
            ring: std::array::from_fn(|index| position - velocity * STEP * (LENGTH - 1 - index) as f32),
            newest: LENGTH - 1,
        }
    }

    pub fn push(&mut self, position: Vec2) {
        self.newest = (self.newest + 1) % LENGTH;
        self.ring[self.newest] = position;
    }

    pub fn shift(&mut self, by: Vec2) {
        self.ring.iter_mut().for_each(|position| *position += by);
    }

    pub fn seconds_ago(&self, seconds: f32) -> Vec2 {
        let steps = (seconds / STEP).min((LENGTH - 2) as f32);
        let whole = steps as usize;
        let at = |age: usize| self.ring[(self.newest + LENGTH - age) % LENGTH];
        at(whole).lerp(at(whole + 1), steps - whole as f32)
    }
}

pub fn remember(
    clock: Res<Clock>,
    mut walkers: Query<(&Walker, &Body, &mut History)>,
    mut obstacles: Query<(&ObstacleBody, &mut History), Without<Walker>>,
) {
    for (_, body, mut history) in walkers.iter_mut().filter(|(walker, ..)| walker.entered_step != clock.step) {
        history.push(body.position);
    }
    for (obstacle, mut history) in &mut obstacles {
        history.push(obstacle.position);
    }
}
