//! Discs that stand, patrol, dart about or follow the mouse, and never give way.

use std::f32::consts::TAU;

use bevy::prelude::*;
use rand::RngExt;

use super::crowd::Slot;
use super::history::History;
use super::schedule::{Clock, STEP};
use super::terrain::Terrain;
use super::walker::Chance;
use crate::random::Stream;
use crate::scene::{Motion, Obstacle};

/// A dragged obstacle is no faster than this, in m/s.
const TOP_SPEED: f32 = 15.0;

#[derive(Component, Debug, Clone, Copy)]
#[require(Slot)]
pub struct Disc {
    pub position: Vec2,
    pub previous: Vec2,
    pub velocity: Vec2,
    pub radius: f32,
    pub danger: f32,
}

#[derive(Component, Debug, Clone)]
pub struct Mover {
    pub motion: Motion,
    home: Vec2,
    next_stop: usize,
    /// An erratic obstacle's present whim, and the seconds that it has left.
    whim: (Vec2, f32),
}

pub fn bundle(obstacle: &Obstacle, stream: Stream) -> impl Bundle + use<> {
    let &Obstacle { start, radius, danger, .. } = obstacle;
    (
        Disc { position: start, previous: start, velocity: Vec2::ZERO, radius, danger },
        Mover { motion: obstacle.motion.clone(), home: start, next_stop: 0, whim: (Vec2::ZERO, 0.0) },
        History::steady(start, Vec2::ZERO),
        Chance(stream),
    )
}

impl Mover {
    fn next_position(&mut self, disc: &Disc, terrain: &Terrain, chance: &mut Stream) -> Vec2 {
        match self.motion {
            Motion::Still => disc.position,
            Motion::Steered { target } => disc.position.move_towards(target, TOP_SPEED * STEP),
            Motion::Patrol { ref stops, speed } => {
                if disc.position == stops[self.next_stop] {
                    self.next_stop = (self.next_stop + 1) % stops.len();
                }
                disc.position.move_towards(stops[self.next_stop], speed * STEP)
            }
            Motion::Erratic { range, speed } => {
                self.whim.1 -= STEP;
                if self.whim.1 <= 0.0 {
                    let homeward = (self.home - disc.position) / range;
                    let direction = (Vec2::from_angle(chance.random_range(0.0..TAU)) + homeward * homeward.length())
                        .normalize_or_zero();
                    self.whim = (
                        direction * speed * chance.random_range(-0.2_f32..1.5).max(0.0),
                        chance.random_range(0.4..1.4),
                    );
                }
                let (direction, length) = (disc.velocity.lerp(self.whim.0, 0.4) * STEP).normalize_and_length();
                let room = terrain.walls.free_distance(disc.position, direction, length + disc.radius) - disc.radius;
                disc.position + direction * room.max(0.0)
            }
        }
    }
}

pub fn advance(clock: Res<Clock>, terrain: Res<Terrain>, mut obstacles: Query<(&mut Disc, &mut Mover, &mut Chance)>) {
    for (mut disc, mut mover, mut chance) in obstacles.iter_mut().filter(|_| clock.step > 0) {
        let next = mover.next_position(&disc, &terrain, &mut chance);
        disc.previous = std::mem::replace(&mut disc.position, next);
        disc.velocity = (next - disc.previous) / STEP;
    }
}
