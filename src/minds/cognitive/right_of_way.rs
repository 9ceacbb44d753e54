//! What a walker can tell of who goes first: how long it and those who meet it have been held up.
//! People who wait have no claim at all.

use bevy::prelude::*;

use super::memory::Memory;
use super::situation::Precedence;
use crate::sim::bodies::{Body, Crowd, Slot, Walker, is_in_sight};
use crate::sim::place::Terrain;
use crate::sim::routes::Route;

/// In metres: how far off others count, and how far for someone who waits.
const REACH: (f32, f32) = (3.0, 2.0);
/// Half the width that someone needs to get by.
const LANE: f32 = 0.55;
/// An opening this near and no wider than this is shared by turns.
const DOOR: (f32, f32) = (4.0, 1.6);
/// So is a passage up to this wide. In a wider one people find their own ways past.
const SINGLE_FILE: f32 = 1.0;
/// In seconds: a shorter wait is no claim, and those who are being let through count as having waited this much more.
const LEAST_CLAIM: f32 = 1.0;
const HEAD_START: f32 = 4.0;

#[derive(Debug, Clone, Copy, Default)]
pub struct Claim {
    seconds: f32,
    /// Through the door ahead, or else along the route.
    way: Vec2,
    is_at_door: bool,
}

/// By slot.
#[derive(Resource, Default)]
pub struct Claims {
    by_slot: Vec<Claim>,
    highest: f32,
}

pub fn gather(crowd: Res<Crowd>, claims: ResMut<Claims>, walkers: Query<(&Slot, &Body, &Route, &Memory)>) {
    let Claims { by_slot, highest } = claims.into_inner();
    by_slot.clear();
    by_slot.resize(crowd.people, Claim::default());
    *highest = 0.0;
    walkers.iter().for_each(|(slot, body, route, memory)| {
        let near = route.corridor().iter().take(8).filter(|gate| gate.is_opening);
        let door = near.map(|gate| gate.ends()).find(|[left, right]| {
            left.distance(*right) < DOOR.1 && left.midpoint(*right).distance(body.position) < DOOR.0
        });
        let seconds = memory.held_up * (0.8 + 0.4 * memory.assertiveness) + HEAD_START * f32::from(memory.leads);
        let way = door.map_or(route.direction, |[left, right]| (right - left).perp().normalize_or_zero());
        by_slot[slot.0] = Claim { seconds, way, is_at_door: door.is_some() };
        *highest = highest.max(seconds);
    });
}

impl Precedence {
    /// Takes in someone at `offset` who is bound along `way`. Who does not wait may also back out.
    fn make_way(&mut self, offset: Vec2, way: Vec2, reach: f32, backward: f32) {
        let (along, aside) = (-offset.dot(way), -way.perp_dot(offset));
        let depth = (1.0 - aside.abs() / LANE).max(0.0) * (1.0 - along / reach) * (4.0 * along).clamp(0.0, 1.0);
        self.obstruction += depth;
        self.way_out += depth * (way.perp() * aside.signum() + way * backward * (1.0 - along / 1.2).max(0.0));
    }

    fn weighed(self, yielding: f32) -> Self {
        let (obstruction, way_out) = (self.obstruction.min(1.5), self.way_out.clamp_length_max(1.2));
        Self { yielding, obstruction: yielding * obstruction, way_out: yielding * way_out, ..self }
    }
}

impl Claims {
    /// `room` is the width between the walls. Directions are along the plan's axes.
    pub fn precedence(
        &self,
        crowd: &Crowd,
        terrain: &Terrain,
        walker: &Walker,
        body: &Body,
        slot: usize,
        room: f32,
    ) -> Precedence {
        let (own, here) = (self.by_slot[slot], body.position);
        let mut precedence = Precedence { is_contested: own.is_at_door, ..default() };
        if walker.waiting.is_some() {
            crowd.each_within(here, REACH.1, |_, other| {
                if !other.is_waiting && is_in_sight(terrain, body, other) {
                    precedence.make_way(other.position - here, other.heading, REACH.1, 0.0);
                }
            });
            return precedence.weighed(1.0);
        }
        if self.highest < LEAST_CLAIM || !own.is_at_door && room > SINGLE_FILE {
            return precedence;
        }
        let (mut ours, mut theirs) = (own.seconds, None);
        crowd.each_within(here, REACH.0, |other_slot, other| {
            let (claim, offset) = (self.by_slot[other_slot], other.position - here);
            let agreement = own.way.dot(claim.way);
            let breadth = if own.is_at_door { REACH.0 } else { LANE };
            let is_rival = agreement < -0.5 && offset.dot(own.way) > 0.0;
            if (is_rival || agreement > 0.5 && claim.seconds > ours)
                && own.way.perp_dot(offset).abs() < breadth
                && !other.is_waiting
                && is_in_sight(terrain, body, other)
            {
                if is_rival {
                    theirs = Some(claim.seconds.max(theirs.unwrap_or(0.0)));
                    precedence.make_way(offset, claim.way, REACH.0, 1.5);
                } else {
                    ours = claim.seconds;
                }
            }
        });
        let Some(theirs) = theirs else { return precedence };
        let leads = ours > theirs + 0.25 && own.seconds > 2.0 * LEAST_CLAIM;
        let yielding = (2.0 * (theirs - ours)).min(theirs - LEAST_CLAIM).clamp(0.0, 1.0);
        Precedence { leads, is_contested: true, ..precedence }.weighed(yielding)
    }
}
