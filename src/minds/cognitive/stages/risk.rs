//! Points of conflict, and the risk of each.

use arrayvec::ArrayVec;
use bevy::prelude::*;

use super::perceive::{Attention, Percept, Seen, SeenKind};
use super::predict::{Forecast, Forecasts, felt_danger};
use crate::minds::cognitive::leg::LONGEST_LEG;
use crate::minds::cognitive::leg::{MOST_CONFLICTS, SHORTEST_LEG};
use crate::minds::cognitive::model::traffic;
use crate::parallel;
use crate::scene::coefficients::Prediction;
use crate::sim::bodies::{Body, Crowd, Slot, Temperament, Walker};
use crate::sim::journeys::Companies;
use crate::sim::routes::Route;

/// In m/s.
const NORMAL_SPEED: f32 = 1.31;
/// The thesis's γ, for which it gives no value: how much speed adds to harm.
const SPEED_HARM: f32 = 0.1;
/// The distance from the walker's line at which a collision is even odds.
const EVEN_ODDS: f32 = 3.0;
/// A conflict further to the side than this, beyond its own radius, is not worth a thought.
const OUT_OF_THE_WAY: f32 = 2.0;
/// Companions further apart than this can be walked between.
const CLOSE_KNIT: f32 = 1.5;
/// A threat's priority has halved after one over this many seconds, and at a miss of so many metres.
const FADING_PER_SECOND: f32 = 0.3;
const HALVING_MISS: f32 = 0.5;
/// Where sight has shrunk to this many metres, companions each find their own way. At twice that they are one body.
const CROWDED_SIGHT: f32 = 2.0;
/// Someone who faces the walker's way by this cosine or more is not met by the group as a whole.
const SAME_WAY: f32 = 0.5;

#[derive(Debug, Clone, Copy)]
pub struct Threat {
    pub entity: Entity,
    pub kind: SeenKind,
    /// Where the body is, and how it is expected to move.
    pub position: Vec2,
    pub expected: Vec2,
    /// The point of conflict, and the seconds until it.
    pub point: Vec2,
    pub seconds: f32,
    pub radius: f32,
    /// From the walker's straight line to the edge of the body at that point.
    pub miss: f32,
    pub risk: f32,
}

impl Threat {
    #[inline(always)]
    fn priority(&self) -> f32 {
        self.risk / ((1.0 + FADING_PER_SECOND * self.seconds) * (HALVING_MISS + self.miss))
    }
}

/// The most pressing first.
#[derive(Component, Debug, Default, Deref, DerefMut)]
pub struct Threats(pub ArrayVec<Threat, MOST_CONFLICTS>);

pub fn harm(danger: f32, speed: f32) -> f32 {
    harm_at(danger, speed * speed)
}

#[inline(always)]
fn harm_at(danger: f32, squared_speed: f32) -> f32 {
    let harm = danger * (1.0 + SPEED_HARM / (NORMAL_SPEED * NORMAL_SPEED) * squared_speed);
    if harm < 1.0 { harm } else { 1.0 }
}

pub fn collision_probability(distance_from_line: f32) -> f32 {
    1.0 - distance_from_line / (distance_from_line + EVEN_ODDS)
}

/// Where a body will be when the walker draws level with it, when, and whether it does. A static body is met where it stands.
#[inline(always)]
fn meeting(offset: Vec2, velocity: Vec2, ahead: Vec2, own_speed: f32) -> (Vec2, f32, bool) {
    let distance = offset.dot(ahead);
    let closing = own_speed - velocity.dot(ahead);
    (offset + velocity * (distance / closing), distance / closing, (closing > 0.0) & (distance > 0.0))
}

/// With whether it counts. It has no branches, as that cannot be foreseen.
#[inline(always)]
fn threat(seen: &Seen, here: Vec2, route: &Route, own_speed: f32) -> (Threat, bool) {
    let (point, seconds, is_met) = meeting(seen.offset + seen.to_middle, seen.expected, route.direction, own_speed);
    let radius = seen.radius + seen.bulk;
    let aside = route.direction.perp_dot(point).abs();
    let is_on_leg = point.dot(route.direction) < route.leg.clamp(SHORTEST_LEG, LONGEST_LEG) + radius;
    let threat = Threat {
        entity: seen.entity.get(),
        kind: seen.kind,
        position: here + seen.offset,
        expected: seen.expected,
        point: here + point,
        seconds,
        radius,
        miss: if aside > radius { aside - radius } else { 0.0 },
        risk: harm_at(seen.felt_danger, seen.expected.length_squared()) * collision_probability(aside),
    };
    (threat, is_met & is_on_leg & (aside - radius < OUT_OF_THE_WAY))
}

/// It matters little that a small, slow and harmless obstacle cannot be foreseen.
#[inline(always)]
fn foresee(seen: &mut Seen, forecast: &Forecast) {
    let danger = seen.felt_danger;
    let concern = match seen.kind {
        SeenKind::Obstacle => traffic::imposingness(seen.radius, seen.expected.length(), danger),
        _ => 1.0,
    };
    seen.expected += concern * forecast.bend;
    seen.felt_danger = danger + concern * (felt_danger(danger, forecast.confidence) - danger);
}

pub fn assess(
    forecasts: Res<Forecasts>,
    companies: Res<Companies>,
    crowd: Res<Crowd>,
    mut walkers: Query<(&Attention, &Slot, &Walker, &Body, &Route, &Temperament, &mut Percept, &mut Threats)>,
) {
    let half_group = |slot: usize| {
        companies.of(slot).map(|company| company.nearest).filter(|mate| mate.length() < CLOSE_KNIT).unwrap_or_default()
            / 2.0
    };
    let due = walkers.iter_mut().filter(|(attention, ..)| attention.due);
    parallel::each(due, |(attention, own_slot, walker, body, route, profile, mut percept, mut threats)| {
        let forecasts = forecasts.made_by(profile);

        let own = half_group(own_slot.0) * (attention.range / CROWDED_SIGHT - 1.0).clamp(0.0, 1.0);
        // The highest priorities, in bits that sort as they do, over the place in the percept.
        let mut first = [0_u64; MOST_CONFLICTS];
        for (seen, index) in percept.iter_mut().zip(0..) {
            let slot = seen.slot as usize;
            if let Some(forecast) = forecasts.get(slot) {
                foresee(seen, forecast);
            } else if profile.prediction == Prediction::Off {
                seen.expected = Vec2::ZERO;
            }
            if seen.kind == SeenKind::Companion {
                continue;
            }
            if !companies.is_empty() {
                let own = if crowd.members[slot].heading.dot(route.direction) < SAME_WAY { own } else { Vec2::ZERO };
                seen.to_middle = half_group(slot) - own;
                seen.bulk = half_group(slot).length() + own.length();
            }
            let (found, counts) = threat(seen, body.position, route, walker.preferred_speed);
            let mut key = (u64::from(found.priority().to_bits()) << 8 | (255 - index)) * u64::from(counts);
            for held in &mut first {
                let lower = key.min(*held);
                *held = key.max(*held);
                key = lower;
            }
        }
        threats.clear();
        for key in first.into_iter().take_while(|key| *key > 0) {
            threats.push(threat(&percept[255 - (key & 255) as usize], body.position, route, walker.preferred_speed).0);
        }
    });
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn risk_is_the_harm_times_the_chance_at_the_point_of_conflict() {
        let mut route = Route::default();
        route.direction = Vec2::Y;
        route.leg = 12.0;
        let risk = |offset: Vec2, expected: Vec2, felt_danger: f32| {
            let entity = super::super::perceive::PackedEntity::new(Entity::PLACEHOLDER);
            let kind = SeenKind::Obstacle;
            let to_middle = Vec2::ZERO;
            let seen = Seen { entity, slot: 0, kind, offset, expected, to_middle, bulk: 0.0, radius: 1.5, felt_danger };
            threat(&seen, Vec2::ZERO, &route, 1.38).0.risk
        };
        for (found, expected) in [
            // At rest, the harm is the danger. On the line a collision is certain, and 3 m off it even odds.
            (risk(vec2(0.0, 5.0), Vec2::ZERO, 0.6), 0.6),
            (risk(vec2(3.0, 5.0), Vec2::ZERO, 0.6), 0.3),
            // At twice the normal speed the harm is 1.4 times the danger, but never over 1.
            (risk(vec2(1.0, 8.0), vec2(0.0, -2.62), 0.5), 0.7 * 0.75),
            (risk(vec2(0.0, 8.0), vec2(0.0, -2.62), 0.9), 1.0),
            // Far to the side now, it is on the line when the walker gets there.
            (risk(vec2(-3.93, 4.14), vec2(1.31, 0.0), 0.5), 0.55),
        ] {
            assert!((found - expected).abs() < 1e-3, "{found} for {expected}");
        }
    }

    #[test]
    fn conflicts_lie_where_the_body_will_be() {
        let conflict = |offset, velocity| {
            let (point, seconds, is_met) = meeting(offset, velocity, Vec2::Y, 1.5);
            is_met.then_some((point, seconds))
        };
        assert_eq!(conflict(vec2(1.0, 6.0), Vec2::ZERO), Some((vec2(1.0, 6.0), 4.0)));
        assert_eq!(conflict(vec2(-3.0, 6.0), vec2(1.0, -0.5)), Some((vec2(0.0, 4.5), 3.0)));
        assert_eq!(conflict(vec2(0.0, 6.0), vec2(0.0, 2.0)), None);
        assert_eq!(conflict(vec2(0.0, -1.0), Vec2::ZERO), None);
    }
}
