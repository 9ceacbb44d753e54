//! A planned path: the thesis's six costs, made smooth and independent of the leg's length.

use bevy::math::Vec2;

use super::traffic;
use crate::minds::cognitive::leg::{Leg, NODES, OPEN, Room};
use crate::minds::cognitive::ramp::Ramp;
use crate::scene::Profile;
use crate::sim::place::CORE_RADIUS;

/// The thesis takes 200 samples of its 22 m corridor; keeping that density keeps the meaning of its κ.
const SAMPLES_PER_METRE: f32 = 9.0;
const SAMPLES_PER_SEGMENT: usize = 3;
/// The thesis's segments are this long, in metres.
const THESIS_SEGMENT: f32 = 2.0;
/// It counts one for a turn of so many degrees, and one for a step of so many metres across the way.
const COUNTED_TURN: f32 = 30.0;
const COUNTED_DRIFT: f32 = 0.4;
/// The cost of the wrong side levels off here, a little beyond the wall.
const MOST_WRONGNESS: f32 = 1.5;
/// A wall is minded from this far, in metres, and costs this much at no distance.
const WALL_RANGE: f32 = 1.5;
const WALL_COST: f32 = 2.0;
/// A path that leaves a wall less than this is all but in it, in metres. That costs whatever the profile says.
const LEAST_WALL_ROOM: f32 = 0.3;
const IN_WALL_COST: f32 = 0.05;
/// The room beyond a harmless body's edge that a path should leave, in metres. The risk is added to it.
const LEAST_BERTH: f32 = 0.45;
/// A person makes way too, so needs only this much, and this share of the risk counts.
const LEAST_PERSON_BERTH: f32 = 0.25;
const PERSON_RISK_SHARE: f32 = 0.5;
/// Passing a person feels this much riskier for each metre by which the comfort distance is above this one.
const RISK_PER_COMFORT: f32 = 1.0;
const USUAL_COMFORT: f32 = 0.463;
/// The same for each unit of `anticipation`.
const RISK_PER_ANTICIPATION: f32 = 0.45;
const USUAL_ANTICIPATION: f32 = 1.44;
/// By `effort`. Someone who holds the line fully gives up this share of their `avoidance`.
const HOLDING_THE_LINE: Ramp = Ramp { none: 0.78, full: 4.0 };
const AVOIDANCE_GIVEN_UP: f32 = 0.9;
/// These make even a harmless obstacle or person worth going round, which the thesis could not.
const LEAST_OBSTACLE_COST: f32 = 0.15;
const LEAST_PERSON_COST: f32 = 0.05;
/// A `wall_distance` above this one makes walls seem nearer by as much, while that leaves so many metres between them.
const USUAL_WALL_DISTANCE: f32 = 0.36;
const LEAST_FELT_WIDTH: f32 = 4.0;

/// The room beside a leg, as a walker of this profile feels it.
pub fn felt_room(profile: &Profile, room: Room) -> Room {
    let spare = (room.left + room.right - LEAST_FELT_WIDTH) / 2.0;
    let nearer = (profile.wall_distance - USUAL_WALL_DISTANCE).min(spare).max(0.0);
    let felt = |free: f32| if free < OPEN { (free - nearer).max(free.min(CORE_RADIUS)) } else { free };
    Room { left: felt(room.left), right: felt(room.right) }
}

/// The risk of passing a person, as a walker of this profile feels it.
pub fn risk_of_person(profile: &Profile, risk: f32) -> f32 {
    let by_comfort = RISK_PER_COMFORT * (profile.comfort_distance - USUAL_COMFORT);
    let by_anticipation = RISK_PER_ANTICIPATION * (profile.anticipation - USUAL_ANTICIPATION).max(0.0);
    (PERSON_RISK_SHARE * risk + by_comfort + by_anticipation).clamp(0.0, 1.0)
}

/// Someone who holds the line does so in their plans too.
pub fn planning_profile(profile: Profile) -> Profile {
    let avoidance = profile.avoidance * (1.0 - AVOIDANCE_GIVEN_UP * HOLDING_THE_LINE.at(profile.effort));
    Profile { avoidance, ..profile }
}

/// The room beyond a body's edge that a path should leave a person.
pub fn room_for_person(risk: f32) -> f32 {
    LEAST_PERSON_BERTH + risk
}

/// The same for an obstacle.
pub fn room_for_obstacle(profile: &Profile, risk: f32, imposingness: f32) -> f32 {
    CORE_RADIUS + traffic::by_caution((LEAST_BERTH - CORE_RADIUS + risk) * imposingness, profile.caution)
}

/// What a path has of each fault, before the coefficients weigh them.
#[derive(Default)]
struct Faults {
    length: f32,
    turns: f32,
    across: f32,
    wrong_side: f32,
    by_wall: f32,
    in_wall: f32,
    conflict: f32,
}

impl Faults {
    fn add_sample(&mut self, leg: &Leg, point: Vec2, weight: f32) {
        let room = leg.room_at(point.x / leg.length);
        if let Some((middle, half)) = room.corridor() {
            let wrongness = 0.5 + leg.profile.side.signum() * (point.y - middle) / half;
            self.wrong_side += weight * wrongness.clamp(0.0, MOST_WRONGNESS);
        }
        let from_wall = (room.left - point.y).min(room.right + point.y);
        self.by_wall += weight * WALL_COST * (1.0 - from_wall / WALL_RANGE).max(0.0).powi(2);
        self.in_wall += weight * (LEAST_WALL_ROOM.min(room.left).min(room.right) - from_wall).max(0.0);
        for other in &leg.conflicts {
            let depth = (1.0 - point.distance_squared(other.point) / other.berth.powi(2)).max(0.0);
            let least = if other.solid { LEAST_OBSTACLE_COST } else { LEAST_PERSON_COST };
            self.conflict += weight * depth * (other.risk * other.risk + least);
        }
    }
}

/// Length, turns, drift, side, walls and conflicts.
pub fn rewards(leg: &Leg, nodes: &[Vec2; NODES]) -> [f32; 6] {
    let run = leg.length / (NODES - 1) as f32;
    let weight = SAMPLES_PER_METRE * run / SAMPLES_PER_SEGMENT as f32;
    let mut faults = Faults::default();
    let mut slope = leg.drift;
    for [from, to] in nodes.array_windows() {
        let rise = to.y - from.y;
        let turn = rise / run - slope;
        slope = rise / run;
        faults.length += THESIS_SEGMENT * rise * rise / run;
        faults.turns += (turn / COUNTED_TURN.to_radians()).powi(2) * THESIS_SEGMENT / run;
        faults.across += rise.abs() / COUNTED_DRIFT;
        for sample in 0..SAMPLES_PER_SEGMENT {
            faults.add_sample(leg, from.lerp(*to, (sample as f32 + 0.5) / SAMPLES_PER_SEGMENT as f32), weight);
        }
    }
    let profile = &leg.profile;
    [
        -profile.shortness * faults.length,
        -profile.gentleness * faults.turns,
        -profile.parallel * faults.across,
        -profile.keep_side * faults.wrong_side,
        -profile.wall_margin * faults.by_wall - IN_WALL_COST * faults.in_wall,
        -profile.avoidance * faults.conflict,
    ]
}
