//! Adachi and Aihara's walker, who at each scan either goes ahead or, taking the others to do so, gives way.

use bevy::prelude::*;
use rand::RngExt;

use super::steering::{self, Steering};
use crate::parallel;
use crate::policy::{Policies, Variant};
use crate::random::{by_logit, fork};
use crate::sim::bodies::{Body, Crowd, Member, RandomStream, Slot, Temperament, Walker, is_in_sight};
use crate::sim::clock::Clock;
use crate::sim::mind::StagedMind;
use crate::sim::place::Terrain;
use crate::sim::routes::Route;

pub const SIGHT: f32 = 5.0;
/// Degrees to each side, of both sight and choice.
pub const SPREAD: f32 = 60.0;
const SCAN_STEPS: u64 = 2;
const RADIUS: f32 = 0.2;
/// The paper gives neither of these.
const ANTICIPATION_SECONDS: f32 = 0.6;
const SPEEDS: u8 = 4;
/// β, γ and λ′.
const LEAST_PEOPLE_WEIGHT: f32 = 2.5;
const MOST_PEOPLE_WEIGHT: f32 = 2.9;
const WALL_WEIGHT: f32 = 1.5;
const RATIONALITY: f32 = 100.0;

#[derive(Component, Debug, Clone, Default)]
pub struct TheoryOfMind {
    /// At level 2, where it expects those in sight to be. At level 1, nothing.
    pub expected: Option<Vec<Vec2>>,
    /// From 0 to 1. Below `going_share`, it is at level 1.
    lot: Option<f32>,
}

impl StagedMind for TheoryOfMind {
    fn install(&self, world: &mut World, schedule: &mut Schedule) {
        steering::install(world, schedule, steer);
    }

    fn equip(&self, walker: &mut EntityWorldMut) {
        steering::equip(walker, self.clone());
    }
}

fn steer(
    clock: Res<Clock>,
    terrain: Res<Terrain>,
    crowd: Res<Crowd>,
    policies: Res<Policies>,
    others: Query<(&Walker, &Route)>,
    mut walkers: Query<(
        &Walker,
        &Body,
        &Slot,
        &Route,
        &Temperament,
        &mut TheoryOfMind,
        &mut Steering,
        &mut RandomStream,
    )>,
) {
    let due = walkers.iter_mut().filter(|(walker, ..)| clock.is_turn_of(walker.id, SCAN_STEPS));
    parallel::each(due, |(walker, body, slot, route, profile, mut mind, mut steering, mut random)| {
        let kept = mind.lot.filter(|_| policies.variant == Variant::FixedLevel);
        if *mind.lot.insert(kept.unwrap_or_else(|| random.random())) < profile.going_share {
            *steering = Steering { heading: route.direction, speed: walker.preferred_speed };
            mind.expected = None;
            return;
        }
        let here = body.position;
        let mut seen = Vec::new();
        let look = |other: &Member| {
            let offset = other.position - here;
            let is_ahead =
                offset.length() < SIGHT + other.radius && steering.bearing(offset).abs() < SPREAD.to_radians();
            if is_ahead && is_in_sight(&terrain, body, other) {
                let going = others.get(other.entity).ok().filter(|(walker, _)| walker.waiting.is_none());
                let velocity = going.map_or(other.velocity, |(walker, route)| route.direction * walker.preferred_speed);
                seen.push((other.position + velocity * ANTICIPATION_SECONDS, (other.radius - RADIUS).max(0.0)));
            }
        };
        crowd.each_other(slot.0, here, SIGHT, look);

        let weight = fork(0, "aversion", walker.id).random_range(LEAST_PEOPLE_WEIGHT..MOST_PEOPLE_WEIGHT);
        let walls = terrain.walls.nearest_of_each(here, 1.5);
        let utility = |choice: &Steering| {
            let velocity = choice.heading * choice.speed;
            let then = here + choice.heading * choice.speed * ANTICIPATION_SECONDS;
            let people: f32 =
                seen.iter().map(|(place, bulk)| (-2.0 * (place.distance(then) - bulk).max(0.0)).exp()).sum();
            let wall = walls
                .iter()
                .map(|wall| (then - *wall).dot((here - *wall).normalize_or_zero()))
                .fold(f32::MAX, f32::min);
            velocity.dot(route.direction) - weight * people - WALL_WEIGHT * (-10.0 * wall.max(0.0)).exp()
        };
        let headings = (-6..=6).map(|notch| {
            Vec2::from_angle((SPREAD * notch as f32 / 6.0).to_radians()).rotate(steering.heading).normalize()
        });
        let choices = headings.flat_map(|heading| {
            (0..=SPEEDS).map(move |notch| Steering {
                heading,
                speed: walker.preferred_speed * f32::from(notch) / f32::from(SPEEDS),
            })
        });
        if let Some(choice) = by_logit(choices.map(|choice| (RATIONALITY * utility(&choice), choice)), &mut random) {
            *steering = choice;
        }
        mind.expected = Some(seen.into_iter().map(|(place, _)| place).collect());
    });
}
