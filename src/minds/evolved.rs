//! Shimada and others' walker: a shell of eight sectors, and a small network that evolution has weighted.

use std::f32::consts::TAU;

use bevy::prelude::*;

use super::steering::{self, Steering};
use crate::parallel;
use crate::policy::{BATCH_ROWS, Policies, Role};
use crate::sim::bodies::{Body, Crowd, Member, Slot, is_in_sight};
use crate::sim::clock::STEP;
use crate::sim::mind::StagedMind;
use crate::sim::place::Terrain;
use crate::sim::routes::Route;

pub const SECTORS: usize = 8;
pub const EVOLVED: Role = Role::new("evolved", SECTORS + 3, 2);
/// The corners of the sensor, from right to left: degrees, and metres.
pub const SHELL: [(f32, f32); SECTORS + 1] = [
    (-100.0, 0.5),
    (-60.0, 0.7),
    (-30.0, 1.4),
    (-15.0, 1.8),
    (0.0, 2.0),
    (15.0, 1.8),
    (30.0, 1.4),
    (60.0, 0.7),
    (100.0, 0.5),
];
const RADIUS: f32 = 0.2;
pub const TOP_SPEED: f32 = 1.0;
/// Degrees a step, at rest and at top speed.
const TURN_AT_REST: f32 = 30.0;
const TURN_AT_TOP_SPEED: f32 = 10.0;

#[derive(Component, Debug, Clone, Default)]
pub struct Evolved {
    /// From 0, for an empty sector, to 1.
    pub readings: [f32; SECTORS],
    /// From −0.5 to 0.5.
    last_turn: f32,
    /// How often it has been stopped by walking into someone.
    pub collisions: u32,
    is_stopped: bool,
}

impl StagedMind for Evolved {
    fn install(&self, world: &mut World, schedule: &mut Schedule) {
        steering::install(world, schedule, steer);
    }

    fn equip(&self, walker: &mut EntityWorldMut) {
        steering::equip(walker, self.clone());
    }
}

pub fn corner(index: usize, heading: Vec2) -> Vec2 {
    Vec2::from_angle(SHELL[index].0.to_radians()).rotate(heading) * SHELL[index].1
}

/// Everyone in reach: the offset, and the distance at which the two touch.
fn neighbours(terrain: &Terrain, crowd: &Crowd, body: &Body, slot: usize) -> Vec<(Vec2, f32)> {
    let mut found = Vec::new();
    let add = |other: &Member| {
        let offset = other.position - body.position;
        if offset.length() < 2.0 + other.radius && is_in_sight(terrain, body, other) {
            found.push((offset, RADIUS + other.radius.max(RADIUS)));
        }
    };
    crowd.each_other(slot, body.position, 2.0, add);
    found
}

fn sense(terrain: &Terrain, here: Vec2, heading: Vec2, neighbours: &[(Vec2, f32)]) -> [f32; SECTORS] {
    let corners: [Vec2; SECTORS + 1] = std::array::from_fn(|index| corner(index, heading));
    let middles: [Vec2; SECTORS] = std::array::from_fn(|sector| corners[sector].midpoint(corners[sector + 1]));
    let walls = terrain.walls.fan(here, middles.map(Vec2::normalize), 2.0);
    std::array::from_fn(|sector| {
        let right = corners[sector];
        let left = corners[sector + 1];
        let reach = SHELL[sector].1.max(SHELL[sector + 1].1);
        let is_inside = |point: Vec2| {
            right.perp_dot(point) >= 0.0 && point.perp_dot(left) > 0.0 && (left - right).perp_dot(point - right) > 0.0
        };
        let reading = |distance: f32, touching: f32| if distance <= touching { 1.0 } else { 1.0 - distance / reach };
        let people = neighbours.iter().filter_map(|&(offset, touching)| {
            // A large obstacle counts as a person at its near side.
            let near = offset.move_towards(Vec2::ZERO, touching - 2.0 * RADIUS);
            is_inside(near).then(|| reading(near.length(), 2.0 * RADIUS))
        });
        people
            .fold(if walls[sector] < middles[sector].length() { reading(walls[sector], RADIUS) } else { 0.0 }, f32::max)
    })
}

fn steer(
    terrain: Res<Terrain>,
    crowd: Res<Crowd>,
    policies: Res<Policies>,
    mut walkers: Query<(&Body, &Slot, &Route, &mut Evolved, &mut Steering)>,
) {
    let Some(network) = policies.get(EVOLVED) else { return };
    let all: Vec<_> = walkers.iter_mut().collect();
    parallel::batches(all, BATCH_ROWS, |batch| {
        let mut rows = Vec::new();
        let mut around = Vec::new();
        for (body, slot, route, mind, steering) in batch.iter_mut() {
            let near = neighbours(&terrain, &crowd, body, slot.0);
            mind.readings = sense(&terrain, body.position, steering.heading, &near);
            rows.extend(mind.readings);
            rows.extend([
                mind.last_turn + 0.5,
                steering.bearing(route.direction) / TAU + 0.5,
                steering.speed.min(TOP_SPEED),
            ]);
            around.push(near);
        }
        for (((.., mind, steering), near), output) in
            batch.iter_mut().zip(around).zip(network.evaluate_with_sigmoids(rows).chunks(2))
        {
            let speed = output[0] * TOP_SPEED;
            let widest = TURN_AT_REST.lerp(TURN_AT_TOP_SPEED, steering.speed.min(TOP_SPEED));
            mind.last_turn = output[1] - 0.5;
            steering.turn(2.0 * widest * mind.last_turn);
            let step = steering.heading * speed * STEP;
            let would_collide =
                near.iter().any(|&(offset, touching)| offset.distance(step) < touching.min(offset.length()));
            mind.collisions += u32::from(would_collide && !mind.is_stopped);
            mind.is_stopped = would_collide;
            steering.speed = if would_collide { 0.0 } else { speed };
        }
    });
}
