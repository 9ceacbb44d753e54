//! The published interaction policy: nine observations, a desired speed and a turn.

use std::f32::consts::{PI, SQRT_2};

use bevy::prelude::*;

use super::{FIELD_OF_VIEW, Thesis};
use crate::minds::cognitive::stages::decide::{Decision, Mode};
use crate::minds::cognitive::stages::perceive::Percept;
use crate::minds::cognitive::stages::plan::PathPlan;
use crate::minds::cognitive::stages::predict::Forecasts;
use crate::minds::steering::{self, ActionLog, Steering};
use crate::parallel;
use crate::policy::{BATCH_ROWS, Policies, Role, Variant};
use crate::scene::Profile;
use crate::scene::coefficients::Prediction;
use crate::sim::bodies::{Body, Crowd, RandomStream, Slot, Temperament, Walker};
use crate::sim::routes::Route;

pub const THESIS_INTERACTION: Role = Role::new("thesis-interaction", 9, 2);
/// Degrees a step.
const TOP_TURN: f32 = 10.0;
/// The share of the way to the desired speed that one step covers.
const SPEEDING_UP: f32 = 0.3;
const FURTHEST_GOAL: f32 = 4.5;

/// The one obstacle, where it is predicted to be.
struct PredictedObstacle {
    offset: Vec2,
    velocity: Vec2,
    size: f32,
    danger: f32,
}

fn nearest(
    percept: &Percept,
    steering: &Steering,
    here: Vec2,
    profile: &Profile,
    crowd: &Crowd,
    slots: &Query<&Slot>,
    forecasts: &Forecasts,
) -> Option<PredictedObstacle> {
    let in_view = percept.iter().filter(|seen| steering.bearing(seen.offset).abs() < FIELD_OF_VIEW.to_radians() / 2.0);
    let seen = in_view.min_by(|a, b| (a.offset.length() - a.radius).total_cmp(&(b.offset.length() - b.radius)))?;
    let slot = slots.get(seen.entity.get()).ok()?.0;
    let member = (slot < crowd.members.len()).then(|| crowd.as_seen_from(here, slot))?;
    let ahead = match forecasts.made_by(profile).get(slot) {
        Some(forecast) => (member.velocity + forecast.bend) * forecast.horizon,
        None if profile.prediction == Prediction::Straight => member.velocity * profile.foresight,
        None => Vec2::ZERO,
    };
    Some(PredictedObstacle {
        offset: member.position + ahead - here,
        velocity: member.velocity,
        size: (2.0 * member.radius).max(0.5),
        danger: seen.felt_danger,
    })
}

fn observe(goal: Vec2, obstacle: Option<PredictedObstacle>, steering: &Steering, variant: Variant, row: &mut Vec<f32>) {
    let is_polar = variant != Variant::Cartesian;
    let place = |offset: Vec2| match is_polar {
        true => [offset.length() / FURTHEST_GOAL, steering.bearing(offset) / PI * 2.0],
        false => (offset / FURTHEST_GOAL).into(),
    };
    row.extend(place(goal));
    row.extend(obstacle.map_or([0.0; 7], |PredictedObstacle { offset, velocity, size, danger }| {
        let [first, second] = place(offset);
        let velocity = velocity.clamp_length_max(4.0) / 2.0;
        let [third, fourth] = match is_polar {
            true => [Steering { heading: velocity, speed: 0.0 }.bearing(-offset) / PI, velocity.length()],
            false => velocity.into(),
        };
        [1.0, first, second, third, fourth, size.min(3.0) / 2.0, danger]
    }));
}

/// The desired speed, as a share of the preferred one, and the turn in degrees.
fn interpret(action: Vec2, steering: &Steering, variant: Variant) -> (f32, f32) {
    match variant {
        Variant::Cartesian => {
            (SQRT_2 * action.length(), steering.bearing(action).to_degrees().clamp(-TOP_TURN, TOP_TURN))
        }
        _ => (1.0 + action.x, TOP_TURN * action.y),
    }
}

pub fn steer(
    crowd: Res<Crowd>,
    forecasts: Res<Forecasts>,
    policies: Res<Policies>,
    slots: Query<&Slot>,
    mut walkers: Query<
        (
            (&Walker, &Body, &Route, &Temperament, &Percept, &Decision, &PathPlan),
            &mut Steering,
            &mut RandomStream,
            Option<&mut ActionLog>,
        ),
        With<Thesis>,
    >,
) {
    let Some(network) = policies.get(THESIS_INTERACTION) else { return };
    let all: Vec<_> = walkers.iter_mut().collect();
    parallel::batches(all, BATCH_ROWS, |batch| {
        let mut rows = Vec::new();
        for ((_, body, route, profile, percept, decision, plan), steering, ..) in batch.iter() {
            let here = body.position;
            let is_interacting = decision.mode() == Mode::Interact;
            let planned = plan
                .path
                .as_ref()
                .map(|path| path.at(path.progress(here) + if is_interacting { 4.0 } else { 2.0 }) - here);
            let goal = planned.unwrap_or(route.direction * route.remaining.min(FURTHEST_GOAL));
            let obstacle =
                nearest(percept, steering, here, profile, &crowd, &slots, &forecasts).filter(|_| is_interacting);
            observe(goal, obstacle, steering, policies.variant, &mut rows);
        }
        let means = network.evaluate(rows.clone());
        for ((((walker, ..), steering, random, log), row), mean) in
            batch.iter_mut().zip(rows.chunks(THESIS_INTERACTION.inputs)).zip(means.chunks(2))
        {
            let action = steering::act(row, mean, policies.noise, random, log.as_deref_mut());
            let (pace, turn) = interpret(action, steering, policies.variant);
            steering.speed += SPEEDING_UP * (walker.preferred_speed * pace - steering.speed);
            steering.turn(turn);
        }
    });
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn cartesian_inputs_are_along_the_axes_whichever_way_the_walker_faces() {
        let seen = |heading: Vec2, variant: Variant| {
            let obstacle =
                PredictedObstacle { offset: vec2(0.0, 2.25), velocity: vec2(1.0, 0.0), size: 1.0, danger: 0.5 };
            let mut row = Vec::new();
            observe(vec2(4.5, 0.0), Some(obstacle), &Steering { heading, speed: 1.0 }, variant, &mut row);
            row
        };
        for heading in [Vec2::X, Vec2::Y] {
            assert_eq!(seen(heading, Variant::Cartesian), [1.0, 0.0, 1.0, 0.0, 0.5, 0.5, 0.0, 0.5, 0.5]);
        }
        assert_eq!(seen(Vec2::Y, Variant::Published), [1.0, -1.0, 1.0, 0.5, 0.0, -0.5, 0.5, 0.5, 0.5]);
    }
}
