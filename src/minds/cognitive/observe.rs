//! What the interaction policy is told. Every value is scaled here to about ±1, so no scaling is stored.

use bevy::math::Vec2;

use super::situation::{DIRECTIONS, RAY_RANGE, SPEED_UNIT, Situation};
use crate::policy::Role;
use crate::scene::coefficients::Section;

/// The input that says whether the walker waits. It is the first of those that version 2 adds.
pub const WAITING_INPUT: usize = 89;
pub const INTERACTION: Role = Role::new("interaction", WAITING_INPUT, 2).extended(22, &[]);
const INPUTS: usize = INTERACTION.inputs;

pub type Observation = [f32; INPUTS];

/// Large when near and fading with distance, so that no one at all looks the same as someone far away.
fn nearness(offset: Vec2) -> Vec2 {
    offset / (0.3 + offset.length_squared())
}

/// The inputs that are still to be filled.
struct Row<'a>(&'a mut [f32]);

impl Row<'_> {
    #[inline(always)]
    fn extend<const COUNT: usize>(&mut self, values: [f32; COUNT]) {
        self.0.split_off_mut(..COUNT).expect("there is an input for each value").copy_from_slice(&values);
    }
}

impl Situation {
    pub fn observe(&self) -> Observation {
        let mut inputs = [0.0; INPUTS];
        let row = &mut Row(&mut inputs);
        let profile = &self.profile;
        row.extend((self.velocity / SPEED_UNIT).to_array());
        row.extend([
            self.pace / SPEED_UNIT,
            self.impatience,
            1.0 - (self.remaining / 3.0).min(1.0),
            self.crowding / 3.0,
        ]);

        let mut speeds = [0.0; 9];
        let mut velocities = [Vec2::ZERO; 12];
        for (index, direction) in DIRECTIONS.into_iter().enumerate() {
            speeds[index] = self.fitting_speed(direction);
            velocities[index] = direction * speeds[index].max(0.3);
        }
        (velocities[9], velocities[11]) = (self.velocity, Vec2::X * self.pace / 2.0);
        let [troubles @ .., going_on, stopping, slowing] = self.troubles(velocities);
        row.extend(speeds.map(|speed| 2.0 * (self.pace - speed) / SPEED_UNIT));
        row.extend(troubles);
        row.extend(self.rays.map(|free| 1.5 * (1.0 - free / RAY_RANGE).powi(2)));
        row.extend([going_on, stopping, slowing]);
        row.extend([
            2.0 * (self.velocity.length() - self.fitting_speed(self.velocity.normalize_or(Vec2::X))) / SPEED_UNIT
        ]);

        row.extend((self.from_wall * 2.0 * self.wall_intrusion()).to_array());
        row.extend((self.from_wall * (2.0 - 4.0 * self.wall_distance).max(0.0)).to_array());
        row.extend((self.intrusion.1 * 2.0 * profile.personal_space).clamp_length_max(3.0).to_array());
        row.extend([self.oncoming.0, self.oncoming.1].map(|share| share.min(2.0)));

        let (most_urgent, urgency) = self.most_urgent();
        for (index, urgency) in [(0, None), (1, None), (most_urgent, Some(urgency))] {
            let (offset, velocity, opposition) = self.person(index);
            let place = urgency.map_or(1.5 * nearness(offset), |urgency| {
                urgency.sqrt() * (2.0 * offset).clamp(Vec2::splat(-1.5), Vec2::splat(1.5))
            });
            row.extend([place.x, place.y, opposition * place.length().min(1.0)]);
            row.extend(((velocity - self.velocity) / SPEED_UNIT * place.length().min(1.0)).to_array());
        }

        let hazard = &self.hazards[0];
        let closeness = if hazard.weight > 0.0 { 2.0 / (1.0 + hazard.gap().max(0.0) / 1.5) } else { 0.0 };
        row.extend((hazard.offset.normalize_or_zero() * closeness).to_array());
        row.extend((hazard.velocity.clamp_length_max(4.0) / 2.0 * closeness).to_array());
        row.extend([hazard.radius * closeness, hazard.felt * closeness]);
        let push: Vec2 = self.hazards.iter().map(|hazard| hazard.offset.normalize_or_zero() * hazard.nearness()).sum();
        row.extend((push * profile.caution).clamp_length_max(3.0).to_array());

        row.extend(self.company.map_or([0.0; 4], |company| {
            let soft = |offset: Vec2| offset * 2.0 / (1.0 + offset.length()) * profile.cohesion;
            [
                soft(company.centre).x,
                soft(company.nearest).x,
                soft(company.nearest).y,
                (company.nearest.y / 2.0).clamp(-1.5, 1.5),
            ]
        }));

        // The frame is mirrored by the side, which leaves only how firmly it is kept.
        let unsigned = crate::scene::Profile { side: 2.0 * profile.side.abs() - 1.0, ..*profile };
        unsigned.each_share(Section::Interaction, |share| row.extend([share - 0.5]));
        self.observe_manners(row);
        self.observe_traffic(row);
        assert!(row.0.is_empty());
        inputs
    }

    #[inline(always)]
    fn troubles(&self, velocities: [Vec2; 12]) -> [f32; 12] {
        let mut costs = [0.0; 12];
        for (cost, velocity) in costs.iter_mut().zip(velocities) {
            *cost = self.profile.anticipation * self.urgency(velocity);
        }
        for (cost, velocity) in costs.iter_mut().zip(velocities).take_while(|_| self.hazards[0].weight > 0.0) {
            *cost += 1.5 * self.profile.caution * self.menace(velocity);
        }
        costs.map(|cost| 3.0 * cost / (1.0 + cost))
    }

    #[inline(always)]
    fn observe_manners(&self, row: &mut Row) {
        let (precedence, waits) = (&self.precedence, f32::from(self.place.is_some()));
        row.extend([waits]);
        row.extend((2.0 * self.place.unwrap_or_default().clamp_length_max(1.5)).to_array());
        row.extend((waits * 2.0 * self.intrusion.1.clamp_length_max(1.0)).to_array());
        row.extend([precedence.yielding * (1.0 - waits), precedence.obstruction, f32::from(precedence.leads)]);
        row.extend((2.0 * precedence.way_out).to_array());
        row.extend([(2.0 * self.assertiveness - 1.0) * self.impatience, self.tempo.ln() * self.crowding.min(1.0)]);
    }

    #[inline(always)]
    fn observe_traffic(&self, row: &mut Row) {
        if self.hazards[0].weight == 0.0 {
            return row.extend([0.0; 10]);
        }
        let ways = [Vec2::ZERO, Vec2::X * 0.5, Vec2::X, Vec2::X * 1.5, Vec2::Y, Vec2::NEG_Y, Vec2::NEG_X];
        row.extend([2.0 * self.peril(self.velocity)]);
        row.extend(ways.map(|way| 2.0 * self.peril(way * SPEED_UNIT)));
        let off_track = self.present_hazards().map(|hazard| {
            let peril = |velocity: Vec2| hazard.peril(velocity, self.profile.caution);
            hazard.way_off_track() * (peril(Vec2::ZERO) + peril(self.velocity))
        });
        row.extend(off_track.sum::<Vec2>().clamp_length_max(3.0).to_array());
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_observation_fills_the_inputs() {
        let row = Situation::of(crate::scene::Profile::TYPICAL, 1.0).observe();
        assert!(row.iter().all(|value| value.is_finite()));
    }
}
