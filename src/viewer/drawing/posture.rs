//! What a figure does at a step besides moving: where it looks, and how it fits where it is tight. It changes no walk.

use bevy::math::Vec2;

use crate::minds::readings::Thoughts;
use crate::sim::WalkerReading;
use crate::sim::bodies::{Body, Cause, Crowd};

/// The torso is two discs of this radius, this far to each side of the spine.
pub const SHOULDER: f32 = 0.11;
pub const WIDEST_TURN: f32 = 1.25;
/// Others are taken as round, since they are turning too.
const OTHER_RADIUS: f32 = 0.19;

/// Half the depth and half the width of a figure, and how far from its walker it may be drawn.
const BULK: Vec2 = Vec2::new(0.19, 0.25);
const LONGEST_NUDGE: f32 = 0.14;
/// Someone who waits looks somewhere else after so many steps.
const GLANCE_STEPS: u64 = 28;
/// Someone further than this from their seat is on their feet, in metres.
const SEAT_REACH: f32 = 1.1;

#[derive(Debug, Clone, Copy, Default)]
pub struct Posture {
    pub velocity: Vec2,
    pub heading: Vec2,
    pub is_waiting: bool,
    pub sits: bool,
    /// In radians from the heading.
    pub shoulders: f32,
    /// Walkers have small cores, so figures lean away from each other by this.
    pub nudge: Vec2,
    /// The point that it looks at.
    pub gaze: Option<Vec2>,
}

impl Posture {
    /// Enough for a figure in the distance.
    pub fn plain(&WalkerReading { walker, body, .. }: &WalkerReading) -> Self {
        let still = Self { heading: body.heading, is_waiting: walker.waiting.is_some(), ..Self::default() };
        match walker.rest.seat.filter(|seat| seat.distance(body.position) < SEAT_REACH) {
            Some(seat) => Self { sits: true, nudge: seat - body.position, ..still },
            None => Self { velocity: body.velocity, ..still },
        }
    }

    pub fn next(self, reading: &WalkerReading, thoughts: Option<&Thoughts>, crowd: &Crowd, step: u64) -> Self {
        let &WalkerReading { walker, body, slot, .. } = reading;
        let plain = Self::plain(reading);
        // The user's figure is not in the crowd until the step after it is put down.
        if slot >= crowd.people {
            return plain;
        }
        if walker.rest.faces.is_some() && walker.waiting.is_some_and(|wait| wait.cause == Cause::Reacting) {
            return Self { gaze: walker.rest.faces, ..plain };
        }
        let glance = (step / 7 + walker.id) * 7 / GLANCE_STEPS + walker.id;
        let aside = [0.0, 0.7, 0.0, -0.4, -1.0, 0.0, 0.35][glance as usize % 7];
        let idle = plain.is_waiting.then(|| body.position + Vec2::from_angle(aside).rotate(body.heading) * 5.0);
        if plain.sits {
            return Self { gaze: idle, ..plain };
        }
        let is_worth_a_look = |point: &Vec2| !plain.is_waiting || point.distance(body.position) > 1.2;
        Self {
            shoulders: shoulder_turn(crowd, slot, body, self.shoulders),
            nudge: nudge(crowd, slot, body),
            gaze: thoughts.and_then(Thoughts::attends_to).filter(is_worth_a_look).or(idle),
            ..plain
        }
    }
}

/// How deep two figures with these headings are in each other.
fn overlap(offset: Vec2, headings: [Vec2; 2]) -> f32 {
    let (way, distance) = offset.normalize_and_length();
    headings.iter().map(|heading| (BULK * Vec2::new(heading.dot(way), heading.perp_dot(way))).length()).sum::<f32>()
        - distance
}

fn nudge(crowd: &Crowd, slot: usize, body: &Body) -> Vec2 {
    let own = &crowd.members[slot];
    let mut push = Vec2::ZERO;
    crowd.each_within(own.position, 2.0 * BULK.y, |other_slot, other| {
        let offset = own.position - other.position;
        if other_slot != slot {
            push += offset.normalize_or_zero() * overlap(offset, [own.heading, other.heading]).max(0.0) / 2.0;
        }
    });
    if body.clearance < BULK.y {
        push -= body.from_wall * push.dot(body.from_wall).min(0.0);
    }
    push.clamp_length_max(LONGEST_NUDGE)
}

/// The turn from the heading, in radians, that presses least on others. `current` is favoured, against dithering.
fn shoulder_turn(crowd: &Crowd, slot: usize, body: &Body, current: f32) -> f32 {
    let here = crowd.members[slot].position;
    let turns = [0.0, 0.5, -0.5, 1.0, -1.0].map(|share: f32| share * WIDEST_TURN);
    let mut costs = turns.map(|turn| 0.002 * turn.abs() + 0.001 * (turn - current).abs());
    let mut press = |depth_at: &dyn Fn(Vec2) -> f32| {
        for (cost, turn) in costs.iter_mut().zip(turns) {
            let shoulder = Vec2::from_angle(turn).rotate(body.heading.perp()) * SHOULDER;
            *cost += depth_at(shoulder).max(0.0).powi(2) + depth_at(-shoulder).max(0.0).powi(2);
        }
    };
    crowd.each_within(here, 2.0 * SHOULDER + OTHER_RADIUS, |other_slot, other| {
        if other_slot != slot {
            press(&|shoulder| SHOULDER + OTHER_RADIUS - (here + shoulder).distance(other.position));
        }
    });
    if body.clearance < 3.0 * SHOULDER {
        press(&|shoulder| 1.5 * SHOULDER - body.clearance - shoulder.dot(body.from_wall));
    }
    turns.into_iter().zip(costs).min_by(|a, b| a.1.total_cmp(&b.1)).map_or(0.0, |(turn, _)| turn)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Options, Scene, Simulation};

    /// The share of figures that are turned after 15 s.
    fn turned_in(scene: &str) -> f32 {
        let mut simulation = Simulation::new(&Scene::open(scene).unwrap(), &Options::default().seconds(15.0)).unwrap();
        simulation.run();
        let crowd = simulation.readings().crowd();
        let walkers = simulation.readings().walkers();
        let turns = walkers.iter().map(|walker| shoulder_turn(crowd, walker.slot, walker.body, 0.0));
        turns.filter(|turn| turn.abs() > 0.5).count() as f32 / walkers.len() as f32
    }

    #[test]
    fn figures_in_a_packed_queue_lean_out_of_each_other() {
        let mut simulation = Simulation::new(&Scene::open("door").unwrap(), &Options::default().seconds(15.0)).unwrap();
        simulation.run();
        let crowd = simulation.readings().crowd();
        let walkers = simulation.readings().walkers();
        let depth = |share: f32| {
            let at = |walker: &WalkerReading| {
                crowd.members[walker.slot].position + share * nudge(crowd, walker.slot, walker.body)
            };
            let pairs = walkers.iter().flat_map(|a| walkers.iter().filter(|b| a.slot < b.slot).map(move |b| (a, b)));
            pairs.map(|(a, b)| overlap(at(a) - at(b), [a.body.heading, b.body.heading]).max(0.0).powi(2)).sum::<f32>()
        };
        assert!(depth(1.0) < 0.65 * depth(0.0), "{} of {}", depth(1.0), depth(0.0));
    }

    #[test]
    fn shoulders_turn_only_where_it_is_tight() {
        let packed = turned_in("door");
        let open = turned_in("corridor");
        assert!(packed > 0.05 && open == 0.0, "{packed} {open}");
    }
}
