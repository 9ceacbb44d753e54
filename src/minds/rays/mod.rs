//! Vizzari and others' walker: it sees by rays, and steers from target to target.

mod targets;

use std::f32::consts::{FRAC_PI_4, PI, TAU};
use std::sync::LazyLock;

use bevy::prelude::*;

use self::targets::{Targets, reach};
use super::steering::{self, ActionLog, Steering};
use crate::geometry::nearest_on_segment;
use crate::parallel;
use crate::policy::{BATCH_ROWS, Policies, Role, Variant};
use crate::sim::bodies::{Body, Crowd, Member, RandomStream, Slot, Walker, is_in_sight_by};
use crate::sim::clock::{Clock, STEPS_PER_SECOND};
use crate::sim::mind::StagedMind;
use crate::sim::place::{Site, Terrain};
use crate::sim::routes::Route;

pub const COUNT: usize = 23;
const CONES: usize = 4;
pub const RAYS: Role = Role::new("rays", 1 + 7 * COUNT + 2 * CONES, 2);
const FAR_RANGE: f32 = 14.0;
const NEAR_RANGE: f32 = 6.0;
const CONE_RANGE: f32 = 1.4;
const PERSON_RADIUS: f32 = 0.25;
const TOP_TURN: f32 = 25.0;
/// In m/s.
const STANDING: f32 = 0.2;
const NOISE_WHEN_STANDING: f32 = 1.0;
const DECISIONS_PER_SECOND: u64 = 3;

/// From right to left, and closest together straight ahead.
static FAN: LazyLock<[Vec2; COUNT]> = LazyLock::new(|| {
    std::array::from_fn(|ray| {
        let place = ray as f32 - (COUNT / 2) as f32;
        Vec2::from_angle((0.75 * place.abs() * (place.abs() + 1.0)).min(90.0).copysign(place).to_radians())
    })
});

#[derive(Component, Debug, Clone, Default)]
pub struct Rays {
    /// What it saw at its last decision.
    pub sight: Sight,
    pub targets: Targets,
}

#[derive(Debug, Clone, Copy, Default)]
pub struct Ray {
    pub direction: Vec2,
    pub wall: f32,
    /// The distance to one, and whether it is the final one.
    pub target: Option<(f32, bool)>,
    /// The distance to someone, and their velocity.
    pub person: Option<(f32, Vec2)>,
}

#[derive(Debug, Clone, Default)]
pub struct Sight {
    pub rays: [Ray; COUNT],
    /// The nearest wall and the nearest person in each cone.
    cones: [[f32; 2]; CONES],
}

impl StagedMind for Rays {
    fn install(&self, world: &mut World, schedule: &mut Schedule) {
        steering::install(world, schedule, steer);
    }

    fn equip(&self, walker: &mut EntityWorldMut) {
        steering::equip(walker, self.clone());
    }
}

fn hit(direction: Vec2, centre: Vec2, radius: f32) -> Option<f32> {
    let along = centre.dot(direction);
    let chord = radius * radius - direction.perp_dot(centre).powi(2);
    (chord > 0.0 && along + chord.sqrt() > 0.0).then(|| (along - chord.sqrt()).max(0.0))
}

impl Sight {
    fn new(
        terrain: &Terrain,
        crowd: &Crowd,
        body: &Body,
        slot: usize,
        route: &Route,
        targets: &Targets,
        steering: &Steering,
    ) -> Self {
        let here = body.position;
        let directions = FAN.map(|direction| direction.rotate(steering.heading));
        let walls = terrain.walls.fan(here, directions, FAR_RANGE);
        let lines: Vec<_> =
            targets.ahead().filter(|[a, b]| nearest_on_segment(here, *a, *b).distance(here) < FAR_RANGE).collect();
        // A goal is a point, so it is shown large enough not to slip between two rays.
        let is_in_sight = !route.leaves_this_floor() && !terrain.walls.lie_between(here, route.end);
        let goal = is_in_sight.then(|| route.end - here);
        let goal = goal.map(|offset| (offset, (0.14 * offset.length()).max(0.5)));
        let mut sight = Self { cones: [[CONE_RANGE; 2]; CONES], ..default() };
        let cone_of = |offset: Vec2| ((steering.bearing(offset) / FRAC_PI_4 + 2.0).max(0.0) as usize).min(CONES - 1);
        for ((ray, direction), wall) in sight.rays.iter_mut().zip(directions).zip(walls) {
            let lines = lines.iter().filter_map(|line| Some((reach(here, direction, *line)?, false)));
            let goal = goal.and_then(|(offset, size)| Some((hit(direction, offset, size)?, true)));
            let target = lines.chain(goal).filter(|(distance, _)| *distance < wall).min_by(|a, b| a.0.total_cmp(&b.0));
            *ray = Ray { direction, wall, target, person: None };
            let nearest = &mut sight.cones[cone_of(direction)][0];
            *nearest = nearest.min(wall);
        }
        let look = |other: &Member| {
            let offset = other.position - here;
            let radius = other.radius.max(PERSON_RADIUS);
            // Its rays stop at walls by themselves.
            let is_beyond_floor = || !is_in_sight_by(terrain, body, other, || true);
            if offset.dot(steering.heading) < -radius || is_beyond_floor() {
                return;
            }
            for ray in &mut sight.rays {
                let nearest = ray.person.map_or(ray.wall.min(NEAR_RANGE), |(distance, _)| distance);
                if let Some(distance) = hit(ray.direction, offset, radius).filter(|distance| *distance < nearest) {
                    ray.person = Some((distance, other.velocity));
                    let nearest = &mut sight.cones[cone_of(offset)][1];
                    *nearest = nearest.min(distance);
                }
            }
        };
        crowd.each_other(slot, here, NEAR_RANGE, look);
        sight
    }

    /// Every value is from 0 to 1, and 0 where there is nothing.
    fn observe(&self, steering: &Steering, preferred_speed: f32, row: &mut Vec<f32>) {
        row.push(steering.speed / preferred_speed);
        for ray in &self.rays {
            row.extend(ray.target.map_or([1.0 - ray.wall / FAR_RANGE, 0.0, 0.0], |(distance, is_final)| {
                [1.0 - distance / FAR_RANGE, f32::from(!is_final), f32::from(is_final)]
            }));
            row.extend(ray.person.map_or(
                [(1.0 - ray.wall / NEAR_RANGE).max(0.0), 0.0, 0.0, 0.0],
                |(distance, velocity)| {
                    [
                        1.0 - distance / NEAR_RANGE,
                        1.0,
                        (steering.bearing(velocity) + PI) / TAU,
                        (velocity.length() / 2.0).min(1.0),
                    ]
                },
            ));
        }
        row.extend(self.cones.as_flattened().iter().map(|distance| 1.0 - distance / CONE_RANGE));
    }
}

fn steer(
    clock: Res<Clock>,
    terrain: Res<Terrain>,
    site: Res<Site>,
    crowd: Res<Crowd>,
    policies: Res<Policies>,
    mut walkers: Query<(
        &Walker,
        &Body,
        &Slot,
        &Route,
        &mut Rays,
        &mut Steering,
        &mut RandomStream,
        Option<&mut ActionLog>,
    )>,
) {
    let Some(network) = policies.get(RAYS) else { return };
    let is_due =
        |walker: &Walker| (clock.step + walker.id) * DECISIONS_PER_SECOND % STEPS_PER_SECOND < DECISIONS_PER_SECOND;
    let due: Vec<_> = walkers.iter_mut().filter(|(walker, ..)| is_due(walker)).collect();
    parallel::batches(due, BATCH_ROWS, |batch| {
        let mut rows = Vec::with_capacity(batch.len() * RAYS.inputs);
        for (walker, body, slot, route, mind, steering, ..) in batch.iter_mut() {
            mind.targets.update(&site.targets, &terrain, route, body.position);
            mind.sight = Sight::new(&terrain, &crowd, body, slot.0, route, &mind.targets, steering);
            mind.sight.observe(steering, walker.preferred_speed, &mut rows);
        }
        let outputs = network.evaluate(rows.clone());
        let outputs = outputs.chunks(RAYS.outputs * policies.variant.outputs_per_action());
        for (((walker, .., steering, random, log), row), output) in
            batch.iter_mut().zip(rows.chunks(RAYS.inputs)).zip(outputs)
        {
            // Whoever stands sees the same again, and would stand for ever in a room that no lesson had.
            let is_lost = site.targets.is_empty() && steering.speed < STANDING && policies.noise == 0.0;
            let noise = if is_lost { NOISE_WHEN_STANDING } else { policies.noise };
            let action = match policies.variant {
                Variant::Discrete => steering::choose(row, output, random, log.as_deref_mut()),
                _ => steering::act(row, output, noise, random, log.as_deref_mut()),
            };
            steering.speed =
                (steering.speed + action.x * walker.preferred_speed / 2.0).clamp(0.0, walker.preferred_speed);
            steering.turn(action.y * if let Variant::Turn(degrees) = policies.variant { degrees } else { TOP_TURN });
        }
    });
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_rays_have_the_published_angles() {
        let degrees: Vec<f32> =
            FAN[COUNT / 2..].iter().map(|ray| (ray.to_angle().to_degrees() * 10.0).round() / 10.0).collect();
        assert_eq!(degrees, [0.0, 1.5, 4.5, 9.0, 15.0, 22.5, 31.5, 42.0, 54.0, 67.5, 82.5, 90.0]);
    }
}
