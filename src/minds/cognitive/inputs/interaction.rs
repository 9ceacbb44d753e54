//! The inputs of the interaction policy.

use bevy::math::Vec2;

use super::table::input_table;
use crate::minds::cognitive::model::{collision, headway, space, traffic};
use crate::minds::cognitive::situation::{DIRECTIONS, Minded, RAY_RANGE, SPEED_UNIT, Situation};
use crate::policy::Role;
use crate::scene::Profile;
use crate::scene::coefficients::Section;

input_table! {
    /// Vectors are in the walker's own frame and units.
    Inputs {
        velocity: 2,
        pace: 1,
        impatience: 1,
        /// It rises from 0 to 1 as the goal comes near.
        arriving: 1,
        crowding: 1,
        /// In each direction: how far below the pace the speed is that keeps the time gap.
        slowing: DIRECTIONS.len(),
        /// In each direction: the cost of the collision courses at that speed.
        trouble: DIRECTIONS.len(),
        /// In each direction: how near a wall is.
        walls: DIRECTIONS.len(),
        /// The cost of the collision courses on going on, on stopping, and at half the pace.
        trouble_ahead: 3,
        /// Its speed, less the one that keeps the time gap.
        excess_speed: 1,
        /// Away from the nearest wall, by how uncomfortable that is, and by how nearly it touches.
        wall_discomfort: 2,
        wall_contact: 2,
        /// Toward those who are inside its personal space.
        intruders: 2,
        /// Those about to pass on the wrong side, and on the right one.
        oncoming: 2,
        /// For each of these three people: their place, how they face, and their relative velocity.
        nearest_person: 5,
        second_person: 5,
        most_urgent_person: 5,
        /// The first obstacle's direction, velocity, radius and felt danger, each by how close it is.
        obstacle: 6,
        /// Toward the obstacles that it is too near to.
        obstacle_nearness: 2,
        /// How far ahead its companions are, and the nearest one's place ahead, aside, and aside again.
        companions: 4,
        /// The interaction coefficients, by their places in their ranges.
        coefficients: COEFFICIENT_INPUTS,
        /// This and all that follows came with version 2 of the observations.
        is_waiting: 1,
        place: 2,
        intruders_while_waiting: 2,
        /// How much it is in the way, between two inputs that are no longer used.
        obstruction: 3,
        way_out: 2,
        /// By this, two who are alike and impatient differ.
        assertiveness: 1,
        /// How fast a walker it is, which matters among others.
        tempo: 1,
        /// Of being run into: at its velocity, and at each of [`ESCAPES`].
        peril: 1,
        peril_of_escapes: ESCAPES.len(),
        way_off_track: 2,
    }
}

pub const COEFFICIENT_INPUTS: usize = 17;
/// Weights of version 1 have only the inputs before this one.
pub const WAITING_INPUT: usize = Inputs::position("is_waiting");
pub const INTERACTION: Role = Role::new("interaction", WAITING_INPUT, 2).extended(Inputs::COUNT - WAITING_INPUT, &[]);

pub type Observation = [f32; Inputs::COUNT];

/// Velocities that a walker might take in traffic, as shares of its preferred speed.
const ESCAPES: [Vec2; 7] =
    [Vec2::ZERO, Vec2::new(0.5, 0.0), Vec2::X, Vec2::new(1.5, 0.0), Vec2::Y, Vec2::NEG_Y, Vec2::NEG_X];
/// A course is tried at this speed at least, so that a blocked direction still shows its trouble.
const LEAST_TRIAL_SPEED: f32 = 0.3;
/// The goal comes into the inputs from this far, in metres.
const GOAL_RANGE: f32 = 3.0;
/// The crowding that is an input of 1.
const CROWDING_UNIT: f32 = 3.0;
/// The gain of an input that is mostly small.
const GAIN: f32 = 2.0;
/// The gain of the nearness of walls and people.
const NEARNESS_GAIN: f32 = 1.5;
/// No input is larger than this, and no offset than this.
const LARGEST: f32 = 3.0;
const LARGEST_OFFSET: f32 = 1.5;
/// Keeps the nearness of a person finite, in m².
const SOFTENING: f32 = 0.3;
/// A wall this near is an input of 0, and one at no distance of [`GAIN`], in metres.
const WALL_CONTACT_RANGE: f32 = 0.5;
/// An obstacle's closeness has halved at this gap, in metres.
const HALF_CLOSENESS: f32 = 1.5;
/// An obstacle's speed counts up to this, and this much of it is an input of 1.
const FASTEST_OBSTACLE: f32 = 4.0;
const OBSTACLE_SPEED_UNIT: f32 = 2.0;
/// A companion this far to the side is an input of 1, in metres.
const COMPANION_ASIDE_UNIT: f32 = 2.0;

#[inline(always)]
pub fn observe(situation: &Situation) -> Observation {
    let Situation { profile, velocity, pace, precedence, .. } = situation;
    let mut speeds = [0.0; DIRECTIONS.len()];
    let mut trials = [Vec2::ZERO; DIRECTIONS.len() + 3];
    for (index, direction) in DIRECTIONS.into_iter().enumerate() {
        speeds[index] = headway::fitting_speed(situation, direction);
        trials[index] = direction * speeds[index].max(LEAST_TRIAL_SPEED);
    }
    trials[DIRECTIONS.len()..].copy_from_slice(&[*velocity, Vec2::ZERO, Vec2::X * pace / 2.0]);
    let [trouble @ .., going_on, stopping, slowing] = troubles(situation, trials);
    let own_fitting_speed = headway::fitting_speed(situation, velocity.normalize_or(Vec2::X));
    let wall_contact = (GAIN - GAIN / WALL_CONTACT_RANGE * situation.wall_distance).max(0.0);
    let (most_urgent, urgency) = collision::most_urgent(situation);
    let waits = f32::from(situation.is_waiting());
    let peril = |velocity: Vec2| if situation.has_hazards() { GAIN * traffic::peril(situation, velocity) } else { 0.0 };

    let inputs = Inputs {
        velocity: (velocity / SPEED_UNIT).into(),
        pace: [pace / SPEED_UNIT],
        impatience: [situation.impatience],
        arriving: [1.0 - (situation.remaining / GOAL_RANGE).min(1.0)],
        crowding: [situation.crowding / CROWDING_UNIT],
        slowing: speeds.map(|speed| GAIN * (pace - speed) / SPEED_UNIT),
        trouble,
        walls: situation.rays.map(|free| NEARNESS_GAIN * (1.0 - free / RAY_RANGE).powi(2)),
        trouble_ahead: [going_on, stopping, slowing],
        excess_speed: [GAIN * (velocity.length() - own_fitting_speed) / SPEED_UNIT],
        wall_discomfort: (situation.from_wall * GAIN * space::wall_intrusion(situation)).into(),
        wall_contact: (situation.from_wall * wall_contact).into(),
        intruders: (situation.toward_intruders * GAIN * profile.personal_space).clamp_length_max(LARGEST).into(),
        oncoming: [situation.on_wrong_side, situation.on_right_side],
        nearest_person: person(situation, 0, nearness),
        second_person: person(situation, 1, nearness),
        most_urgent_person: person(situation, most_urgent, |offset| {
            urgency.sqrt() * (GAIN * offset).clamp(Vec2::splat(-LARGEST_OFFSET), Vec2::splat(LARGEST_OFFSET))
        }),
        obstacle: obstacle(situation),
        obstacle_nearness: (traffic::toward_hazards(situation) * profile.caution).clamp_length_max(LARGEST).into(),
        companions: companions(situation),
        coefficients: coefficients(profile),
        is_waiting: [waits],
        place: (GAIN * situation.place.unwrap_or_default().clamp_length_max(LARGEST_OFFSET)).into(),
        intruders_while_waiting: (waits * GAIN * situation.toward_intruders.clamp_length_max(1.0)).into(),
        obstruction: [0.0, precedence.obstruction, 0.0],
        way_out: (GAIN * precedence.way_out).into(),
        assertiveness: [(2.0 * situation.assertiveness - 1.0) * situation.impatience],
        tempo: [situation.tempo.ln() * situation.crowding.min(1.0)],
        peril: [peril(*velocity)],
        peril_of_escapes: ESCAPES.map(|way| peril(way * SPEED_UNIT)),
        way_off_track: way_off_track(situation).into(),
    };
    inputs.row()
}

/// Of the collision courses at each velocity. It levels off at [`LARGEST`].
#[inline(always)]
fn troubles<const COUNT: usize>(situation: &Situation, velocities: [Vec2; COUNT]) -> [f32; COUNT] {
    let mut costs = [0.0; COUNT];
    for (cost, velocity) in costs.iter_mut().zip(velocities) {
        *cost = collision::cost(situation, velocity);
    }
    if situation.has_hazards() {
        for (cost, velocity) in costs.iter_mut().zip(velocities) {
            *cost += traffic::menace_cost(situation, velocity);
        }
    }
    costs.map(|cost| LARGEST * cost / (1.0 + cost))
}

/// Large when near and fading with distance, so that no one at all looks the same as someone far away.
#[inline(always)]
fn nearness(offset: Vec2) -> Vec2 {
    NEARNESS_GAIN * (offset / (SOFTENING + offset.length_squared()))
}

#[inline(always)]
fn person(situation: &Situation, index: usize, place: impl Fn(Vec2) -> Vec2) -> [f32; 5] {
    let Minded { offset, velocity, opposition } = situation.person(index);
    let place = place(offset);
    let salience = place.length().min(1.0);
    let relative = (velocity - situation.velocity) / SPEED_UNIT * salience;
    [place.x, place.y, opposition * salience, relative.x, relative.y]
}

#[inline(always)]
fn obstacle(situation: &Situation) -> [f32; 6] {
    let Some(hazard) = situation.present_hazards().next() else { return [0.0; 6] };
    let closeness = GAIN * hazard.imposingness / (1.0 + hazard.gap().max(0.0) / HALF_CLOSENESS);
    let place = hazard.offset.normalize_or_zero() * closeness;
    let velocity = hazard.velocity.clamp_length_max(FASTEST_OBSTACLE) / OBSTACLE_SPEED_UNIT * closeness;
    [place.x, place.y, velocity.x, velocity.y, hazard.radius * closeness, hazard.felt * closeness]
}

#[inline(always)]
fn companions(situation: &Situation) -> [f32; 4] {
    let Some(company) = situation.company else { return [0.0; 4] };
    let soft = |offset: Vec2| offset * GAIN / (1.0 + offset.length()) * situation.profile.cohesion;
    let aside = (company.nearest.y / COMPANION_ASIDE_UNIT).clamp(-LARGEST_OFFSET, LARGEST_OFFSET);
    [soft(company.centre).x, soft(company.nearest).x, soft(company.nearest).y, aside]
}

#[inline(always)]
fn coefficients(profile: &Profile) -> [f32; COEFFICIENT_INPUTS] {
    // The frame is mirrored by the side, which leaves only how firmly it is kept.
    let unsigned = Profile { side: 2.0 * profile.side.abs() - 1.0, ..*profile };
    unsigned.shares(Section::Interaction).map(|share| share - 0.5)
}

#[inline(always)]
fn way_off_track(situation: &Situation) -> Vec2 {
    let urges = situation.present_hazards().map(|hazard| {
        let peril = |velocity: Vec2| hazard.peril(velocity, situation.profile.caution);
        hazard.way_off_track() * (peril(Vec2::ZERO) + peril(situation.velocity))
    });
    urges.sum::<Vec2>().clamp_length_max(LARGEST)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn inputs_stand_where_released_weights_expect_them() {
        assert_eq!((WAITING_INPUT, Inputs::COUNT), (89, 111));
        let waiting = Situation { place: Some(Vec2::Y * 0.5), ..Situation::of(Profile::TYPICAL, 1.0) };
        let row = observe(&waiting);
        assert!(row.iter().all(|value| value.is_finite()));
        assert_eq!(row[WAITING_INPUT], 1.0);
        assert_eq!(row[Inputs::position("place")..][..2], [0.0, 1.0]);
    }
}
