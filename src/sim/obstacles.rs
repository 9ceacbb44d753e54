//! Discs that stand, patrol, dart about, keep to a timed path or follow the mouse, and never give way.

use std::f32::consts::TAU;

use bevy::prelude::*;
use rand::RngExt;

use super::crowd::Slot;
use super::history::History;
use super::schedule::{Clock, STEP};
use super::terrain::Terrain;
use super::walker::Chance;
use crate::random::Stream;
use crate::scene::format::Afterwards;
use crate::scene::{Look, Motion, Obstacle};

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
    #[cfg_attr(not(feature = "viewer"), expect(dead_code))]
    pub look: Look,
}

#[derive(Component, Debug, Clone)]
pub struct Mover {
    pub motion: Motion,
    /// The obstacle as it starts.
    home: Disc,
    next_stop: usize,
    /// An erratic obstacle's present whim, and the seconds that it has left.
    whim: (Vec2, f32),
}

/// Its disc comes at the next step, or when its path begins.
pub fn bundle(obstacle: &Obstacle, stream: Stream) -> (Mover, Chance) {
    let &Obstacle { start, radius, danger, look, .. } = obstacle;
    let home = Disc { position: start, previous: start, velocity: Vec2::ZERO, radius, danger, look };
    (Mover { motion: obstacle.motion.clone(), home, next_stop: 0, whim: (Vec2::ZERO, 0.0) }, Chance(stream))
}

/// The time along a path, which starts again on one that repeats.
fn time_along(marks: &[(f32, Vec2)], then: Afterwards, seconds: f64) -> f32 {
    let (first, last) = (f64::from(marks[0].0), f64::from(marks[marks.len() - 1].0));
    let is_again = then == Afterwards::Repeat && seconds > last;
    (if is_again { last - (last - seconds).rem_euclid(last - first) } else { seconds }) as f32
}

pub fn come_and_go(mut commands: Commands, clock: Res<Clock>, obstacles: Query<(Entity, &Mover, Has<Disc>)>) {
    for (entity, mover, is_there) in &obstacles {
        let (mut is_due, mut starts_again) = (true, false);
        if let Motion::Path { marks, then } = &mover.motion {
            let [before, now] = [-f64::from(STEP), 0.0].map(|back| time_along(marks, *then, clock.seconds() + back));
            let has_left = *then == Afterwards::Leave && now > marks[marks.len() - 1].0 + STEP / 2.0;
            (is_due, starts_again) = (!has_left && (is_there || marks[0].0 == 0.0 || now > marks[0].0), now < before);
        }
        if is_due && (!is_there || starts_again) {
            commands.entity(entity).insert(mover.arrival());
        } else if is_there && !is_due {
            commands.entity(entity).despawn();
        }
    }
}

impl Mover {
    /// What puts it in the scene.
    pub fn arrival(&self) -> (Disc, History) {
        (self.home, History::steady(self.home.position, Vec2::ZERO))
    }

    fn next_position(&mut self, disc: &Disc, terrain: &Terrain, seconds: f64, chance: &mut Stream) -> Vec2 {
        match self.motion {
            Motion::Path { ref marks, then } => {
                let now = time_along(marks, then, seconds);
                let next = marks.partition_point(|(time, _)| *time < now).clamp(1, marks.len() - 1);
                let ((early, from), (late, to)) = (marks[next - 1], marks[next]);
                from.lerp(to, ((now - early) / (late - early)).clamp(0.0, 1.0))
            }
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
                    let homeward = (self.home.position - disc.position) / range;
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
        let next = mover.next_position(&disc, &terrain, clock.seconds(), &mut chance);
        disc.previous = std::mem::replace(&mut disc.position, next);
        disc.velocity = (next - disc.previous) / STEP;
    }
}
