//! The baseline: the hand-written terms that `cognitive` is rewarded by, weighed afresh at each decision, with no network.

use bevy::prelude::*;

use super::cognitive::model::headway::fitting_speed;
use super::cognitive::model::{collision, effort, space, traffic};
use super::cognitive::situation::{DIRECTIONS, SPEED_UNIT, Situation};
use super::cognitive::stages;
use super::cognitive::stages::situate::{Surroundings, Thinker};
use crate::parallel;
use crate::sim::bodies::Wish;
use crate::sim::clock::Stage;
use crate::sim::mind::{self, StagedMind};

/// Velocities whose worth is within about this much of the best are blended with it, which keeps the walk smooth.
const INDIFFERENCE: f32 = 0.04;
/// A whole change of velocity is spread over several decisions, so it counts this share of its cost as a jerk.
const JERK_SHARE: f32 = 0.1;
/// For moving toward the side on which oncoming people should pass.
const SIDE_COST: f32 = 0.3;
/// The speed toward a wall is this at no distance, and this much more for each metre.
const SPEED_AT_WALL: f32 = 0.1;
const SPEED_PER_FREE_METRE: f32 = 2.0;
/// The speeds at which it drifts from people, walls and obstacles, for one unit of each.
const PEOPLE_DRIFT: f32 = 0.8;
const WALL_DRIFT: f32 = 0.4;
const OBSTACLE_DRIFT: f32 = 0.3;

/// For each metre: of lagging or leading, up to these, and of being off the liked distance, up to this.
const LAG_DRIFT: f32 = 0.15;
const LONGEST_LEAD: f32 = 2.0;
const LONGEST_LAG: f32 = 0.5;
const SPREAD_DRIFT: f32 = 0.25;
const LIKED_DISTANCE: f32 = 0.7;
const WIDEST_SPREAD: f32 = 0.5;

#[derive(Component, Debug, Clone, Copy)]
pub struct TimeGap;

impl StagedMind for TimeGap {
    fn install(&self, world: &mut World, schedule: &mut Schedule) {
        stages::install_shared_stages(world, schedule);
        // It writes to its own walkers only.
        schedule.add_systems(steer.in_set(Stage::Interact).after(mind::consult).ambiguous_with_all());
    }

    fn equip(&self, walker: &mut EntityWorldMut) {
        stages::equip_for_shared_stages(walker);
        walker.insert(*self);
    }
}

fn steer(around: Surroundings, mut walkers: Query<(Thinker, &mut Wish), With<TimeGap>>) {
    let due = walkers.iter_mut().filter(|(thinker, _)| thinker.attention.due);
    parallel::each(due, |(mut thinker, mut wish)| {
        let (situation, axes) = thinker.survey(thinker.profile.0, &around);
        thinker.remember(&situation, &around);
        wish.0 = axes.global(best_velocity(&situation) + drift(&situation)) * situation.tempo;
    });
}

/// By the terms that depend on the velocity.
fn best_velocity(situation: &Situation) -> Vec2 {
    let profile = &situation.profile;
    let worth = |velocity: Vec2| {
        velocity.x / SPEED_UNIT
            - effort::sideways_cost(profile, velocity)
            - JERK_SHARE * profile.smoothness * (velocity - situation.velocity).length_squared()
            - collision::cost(situation, velocity)
            - traffic::menace_cost(situation, velocity)
            - traffic::peril_cost(situation, velocity)
            - SIDE_COST * profile.side.abs() * situation.on_wrong_side * velocity.y
    };
    let free = DIRECTIONS.iter().zip(situation.rays);
    let open = free.map(|(direction, free)| {
        *direction * fitting_speed(situation, *direction).min(SPEED_AT_WALL + SPEED_PER_FREE_METRE * free)
    });
    let slow = Vec2::X * fitting_speed(situation, Vec2::X) / 2.0;
    let weighed: Vec<(Vec2, f32)> =
        open.chain([slow, Vec2::ZERO]).map(|velocity| (velocity, worth(velocity))).collect();
    let (best, most) = weighed.iter().copied().max_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or_default();
    // Only those on the same side, as left and right would average to a collision.
    let alike = weighed.iter().filter(|(velocity, _)| best.y == 0.0 || velocity.y * best.y >= 0.0);
    let weighted = alike.map(|(velocity, worth)| velocity.extend(1.0) * ((worth - most) / INDIFFERENCE).exp());
    let sum: Vec3 = weighted.sum();
    sum.truncate().normalize_or_zero() * best.length()
}

/// Downhill on the terms that depend on the place.
fn drift(situation: &Situation) -> Vec2 {
    let profile = &situation.profile;

    let to_company = situation.company.map_or(Vec2::ZERO, |company| {
        let (toward, distance) = company.nearest.normalize_and_length();
        let lag = company.centre.x.clamp(-LONGEST_LEAD, LONGEST_LAG);
        let spread = (distance - LIKED_DISTANCE).clamp(-WIDEST_SPREAD, WIDEST_SPREAD);
        Vec2::X * LAG_DRIFT * lag + toward * SPREAD_DRIFT * spread
    });
    -PEOPLE_DRIFT * profile.personal_space * situation.toward_intruders
        + WALL_DRIFT * situation.from_wall * space::wall_intrusion(situation)
        - OBSTACLE_DRIFT * profile.caution * traffic::toward_hazards(situation)
        + profile.cohesion * to_company
}
