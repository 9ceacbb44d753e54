//! Traffic: a walker leaves an obstacle a berth that grows with its size, its speed and the danger that is felt, and
//! keeps off its track.
//!
//! Three things cost: `nearness`, being near it or in its way; `menace`, a course into its berth; and `peril`, a course
//! on which it would run into the walker.

use bevy::math::{FloatExt, Vec2, Vec4};

use super::collision::imminence;
use super::patience::{bearable, fussiness};
use crate::geometry::nearest_on_segment;
use crate::minds::cognitive::THINKING_SECONDS;
use crate::minds::cognitive::ramp::Ramp;
use crate::minds::cognitive::situation::{DIRECTIONS, Hazard, Situation};
use crate::sim::place::CORE_RADIUS;

/// A gap in traffic is judged so many seconds ahead.
const HORIZON: f32 = 6.0;
/// The berth of a harmless thing, and what a danger of 1 adds to it, in metres.
const LEAST_BERTH: f32 = 0.3;
const DANGER_BERTH: f32 = 1.2;
/// How far an obstacle gets its berth and its margins: by its radius in metres, by its speed in m/s, and by its danger.
const BY_RADIUS: Ramp = Ramp { none: 0.26, full: 0.5 };
const BY_SPEED: Ramp = Ramp { none: 1.2, full: 2.5 };
const BY_DANGER: Ramp = Ramp { none: 0.4, full: 0.8 };
/// What is left for a thing that is small, slow and harmless: of the berth and of each margin in metres, and of its weight.
const SLIGHT_BERTH: f32 = 0.08;
const SLIGHT_MARGIN: f32 = 0.1;
const SLIGHT_WEIGHT: f32 = 0.2;
/// At this `caution` a berth is as these numbers give it. It changes by this share for each unit of caution.
const USUAL_CAUTION: f32 = 2.0;
const BERTH_PER_CAUTION: f32 = 0.4;
/// Where there is room, each unit of caution above that makes an obstacle seem so many metres larger.
const BULK_PER_CAUTION: f32 = 0.8;
/// A harmless thing counts this much, and the danger is added to it.
const LEAST_WEIGHT: f32 = 0.5;
/// The share of the berth that a course must leave.
const PASSING_SHARE: f32 = 0.8;
/// One is in an obstacle's way within so many metres of where it goes in so many seconds.
const TRACK_MARGIN: f32 = 0.8;
const TRACK_SECONDS: f32 = 1.5;
/// A miss by less than this is perilous, and danger adds up to this much at this speed, in metres.
const LEAST_MARGIN: f32 = 0.35;
const DANGER_MARGIN: f32 = 0.6;
const FULL_DANGER_SPEED: f32 = 3.0;
/// What a course through its very middle adds to a graze.
const HEAD_ON: f32 = 0.5;
/// Below this speed it is less and less able to run into anyone.
const HARMLESS_SPEED: f32 = 0.5;
/// Below this speed it is parked.
const PARKED_SPEED: f32 = 0.1;
/// What is parked is a mere wall in the last so many metres of a trip, and to someone who is so impatient.
const ARRIVING: f32 = 2.0;
const FED_UP: f32 = 0.5;
/// Menace against nearness, and peril against progress.
const MENACE_COST: f32 = 1.5;
const PERIL_COST: f32 = 2.5;
/// The cost of obstacles levels off this many times as high as other discomforts.
const HEADROOM: f32 = 2.0;

/// A slow walker who is alarmed hurries up to this speed in m/s, and to at most this many times its own.
const FLEEING_SPEED: f32 = 1.5;
const MOST_HASTE: f32 = 2.0;
/// By the lesser of the perils of standing still and of going on.
const ALARMING: Ramp = Ramp { none: 0.1, full: 0.5 };
/// Alarm takes so many seconds to pass.
const CALMING_SECONDS: f32 = 2.0;

/// One decision later.
#[inline(always)]
pub fn alarm_after(alarm: f32, situation: &Situation) -> f32 {
    let standing = peril(situation, Vec2::ZERO);
    let going_on = peril(situation, Vec2::X * situation.pace);
    let now = ALARMING.at(standing.min(going_on));
    now.max(alarm - THINKING_SECONDS / CALMING_SECONDS)
}

/// The policy's speeds are shares of the preferred one, so someone who strolls could not otherwise get off the road.
#[inline(always)]
pub fn fleeing_speed(preferred: f32, alarm: f32) -> f32 {
    preferred.lerp(FLEEING_SPEED.clamp(preferred, MOST_HASTE * preferred), alarm)
}

/// From 0 to 1. A small, slow robot is passed as closely as a person is.
pub fn imposingness(radius: f32, speed: f32, danger: f32) -> f32 {
    (BY_RADIUS.at(radius) + BY_SPEED.at(speed) + BY_DANGER.at(danger)).min(1.0)
}

/// What a walker of this caution makes of the `usual` room.
pub fn by_caution(usual: f32, caution: f32) -> f32 {
    usual * (1.0 + BERTH_PER_CAUTION * (caution - USUAL_CAUTION))
}

/// The metres by which an imposing obstacle seems larger, where there is room for that.
pub fn bulk(caution: f32) -> f32 {
    BULK_PER_CAUTION * (caution - USUAL_CAUTION).max(0.0)
}

/// The gap that a walker would like to leave.
pub fn berth(imposingness: f32, felt: f32, caution: f32) -> f32 {
    by_caution(SLIGHT_BERTH.lerp(LEAST_BERTH + DANGER_BERTH * felt, imposingness), caution)
}

impl Hazard {
    pub fn new(offset: Vec2, radius: f32, spine: [Vec2; 2], velocity: Vec2, felt: f32, caution: f32) -> Self {
        let imposingness = imposingness(radius, velocity.length(), felt);
        let berth = berth(imposingness, felt, caution);
        let weight = (LEAST_WEIGHT + felt) * SLIGHT_WEIGHT.lerp(1.0, imposingness);
        Self { offset, radius, spine, velocity, felt, imposingness, berth, weight }
    }

    fn margin(&self, full: f32) -> f32 {
        SLIGHT_MARGIN.lerp(full, self.imposingness)
    }

    /// Of standing where the walker does.
    pub fn nearness(&self) -> f32 {
        let near = (1.0 - self.gap() / self.berth).max(0.0);
        let later = self.offset + self.velocity * TRACK_SECONDS;
        let from_track = nearest_on_segment(Vec2::ZERO, self.offset, later).length();
        let in_the_way =
            (1.0 - from_track / (self.radius + self.margin(TRACK_MARGIN))).max(0.0) * self.velocity.length().min(1.0);
        self.weight * (near + in_the_way)
    }

    fn menace(&self, velocity: Vec2) -> f32 {
        let tightness = (self.radius + CORE_RADIUS + PASSING_SHARE * self.berth).powi(-2);
        let lanes = |vector: Vec2| [Vec4::splat(vector.x), Vec4::splat(vector.y)];
        self.weight * imminence(lanes(self.offset), lanes(velocity - self.velocity), Vec4::splat(tightness)).x
    }

    /// The least gap to its outline that keeping this velocity would leave.
    fn least_gap(&self, velocity: Vec2) -> f32 {
        let end = (velocity - self.velocity) * HORIZON;
        let [tail, head] = self.spine;
        let apart = |point: Vec2, from: Vec2, to: Vec2| nearest_on_segment(point, from, to).distance(point);
        let side = |point: Vec2| (head - tail).perp_dot(point - tail);
        let crosses = end.perp_dot(tail) * end.perp_dot(head) < 0.0 && side(Vec2::ZERO) * side(end) < 0.0;
        let from_ends = apart(tail, Vec2::ZERO, end).min(apart(head, Vec2::ZERO, end));
        let distance = if crosses { 0.0 } else { from_ends.min(apart(end, tail, head)).min(self.offset.length()) };
        distance - self.radius - CORE_RADIUS
    }

    /// From 0 to 1.5: how soon and how surely it would run into a walker who kept this velocity.
    pub fn peril(&self, velocity: Vec2, caution: f32) -> f32 {
        let speed = self.velocity.length();
        let gap = self.least_gap(velocity);
        let margin = self.margin(LEAST_MARGIN)
            + DANGER_MARGIN * self.felt * caution.sqrt() * (speed / FULL_DANGER_SPEED).min(1.0);
        let sureness = (1.0 - gap / margin).clamp(0.0, 1.0) + HEAD_ON * (-gap / self.radius).clamp(0.0, 1.0);
        let seconds = self.gap().max(0.0) / (velocity - self.velocity).length().max(0.01);
        sureness * (1.0 - seconds / HORIZON).max(0.0) * (speed / HARMLESS_SPEED).min(1.0)
    }

    /// The nearer way off its track.
    pub fn way_off_track(&self) -> Vec2 {
        let across = self.velocity.normalize_or_zero().perp();
        -across * across.dot(self.spine[0] + self.spine[1]).signum()
    }
}

/// Takes an obstacle in. What is parked is a mere wall to someone who must squeeze past it, or arrive beside it.
pub fn add(situation: &mut Situation, hazard: Hazard, is_squeezing: bool) {
    let Hazard { offset, radius, velocity, .. } = hazard;
    let must_pass = is_squeezing || situation.remaining < ARRIVING || situation.impatience > FED_UP;
    let is_parked = velocity.length() < PARKED_SPEED;
    if is_parked && must_pass {
        let (toward, distance) = offset.normalize_and_length();
        if distance - radius < situation.wall_distance {
            situation.wall_distance = distance - radius;
            situation.from_wall = -toward;
        }
    } else if let Some(free) = situation.hazards.iter_mut().find(|known| known.weight == 0.0) {
        // Routes lead close round what is parked and long, and its bulk would trap a walker before its side.
        let is_routed_round = is_parked && hazard.spine[0] != hazard.spine[1];
        let bulk =
            if must_pass || is_routed_round { 0.0 } else { bulk(situation.profile.caution) * hazard.imposingness };
        *free = Hazard { radius: radius + bulk, ..hazard };
    }
    for (ray, direction) in situation.rays.iter_mut().zip(DIRECTIONS) {
        let along = offset.dot(direction);
        let squared_half_chord = radius.powi(2) - direction.perp_dot(offset).powi(2);
        if along > 0.0 && squared_half_chord > 0.0 {
            *ray = ray.min((along - squared_half_chord.sqrt()).max(0.0));
        }
    }
}

/// The direction in which nearness grows, as long as it is strong.
pub fn toward_hazards(situation: &Situation) -> Vec2 {
    situation.present_hazards().map(|hazard| hazard.offset.normalize_or_zero() * hazard.nearness()).sum()
}

#[inline]
fn menace(situation: &Situation, velocity: Vec2) -> f32 {
    situation.present_hazards().fold(0.0, |sum, hazard| sum + hazard.menace(velocity))
}

#[inline]
pub fn menace_cost(situation: &Situation, velocity: Vec2) -> f32 {
    MENACE_COST * situation.profile.caution * menace(situation, velocity)
}

/// That of the worst obstacle.
#[inline]
pub fn peril(situation: &Situation, velocity: Vec2) -> f32 {
    situation.present_hazards().map(|hazard| hazard.peril(velocity, situation.profile.caution)).fold(0.0, f32::max)
}

pub fn peril_cost(situation: &Situation, velocity: Vec2) -> f32 {
    PERIL_COST * peril(situation, velocity)
}

pub fn reward(situation: &Situation) -> f32 {
    let nearness: f32 = situation.present_hazards().map(Hazard::nearness).sum();
    let discomfort = situation.profile.caution * (nearness + MENACE_COST * menace(situation, situation.velocity));
    -fussiness(situation) * bearable(discomfort / HEADROOM) * HEADROOM - peril_cost(situation, situation.velocity)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_gap_that_would_do_for_a_car_does_not_do_for_a_bus() {
        // Its front passes in a second, and the walker would reach its track in two.
        let peril = |length: f32| {
            let front = Vec2::new(3.5, -5.0);
            let radius = 1.0;
            let spine = [front - Vec2::Y * length, front];
            Hazard::new(front, radius, spine, Vec2::Y * 6.0, 0.5, 1.0).peril(Vec2::X * 1.2, 1.0)
        };
        assert!(peril(2.0) == 0.0 && peril(11.0) > 0.8, "{} {}", peril(2.0), peril(11.0));
    }
}
