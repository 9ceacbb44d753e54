//! What a walker can tell of who goes first: how long it and those who meet it have been held up.
//! People who wait have no claim at all.

use bevy::prelude::*;

use super::memory::Memory;
use super::model::giving_way::LANE;
use super::situation::Precedence;
use crate::sim::bodies::{Body, Crowd, Slot, Walker, is_in_sight};
use crate::sim::place::Terrain;
use crate::sim::routes::Route;

/// In metres: how far off others count, and how far for someone who waits.
const REACH: f32 = 3.0;
const WAITING_REACH: f32 = 2.0;
/// An opening this near and no wider than this is shared by turns.
const DOOR_RANGE: f32 = 4.0;
const DOOR_WIDTH: f32 = 1.6;
const GATES_AHEAD: usize = 8;
/// So is a passage up to this wide. In a wider one people find their own ways past.
const SINGLE_FILE: f32 = 1.0;
/// In seconds: a shorter wait is no claim, and those who are being let through count as having waited this much more.
const LEAST_CLAIM: f32 = 1.0;
const HEAD_START: f32 = 4.0;
/// A claim counts by this share for the meekest, and by this much more for the most assertive.
const MEEKEST: f32 = 0.8;
const ASSERTIVE: f32 = 0.4;
/// A claim that is this many seconds stronger leads, and one this many seconds weaker yields wholly.
const CLEAR_LEAD: f32 = 0.25;
const CLEAR_LAG: f32 = 0.5;
/// Two go the same way above this cosine, and meet below its opposite.
const ALIGNED: f32 = 0.5;
/// How readily one who gives way backs out.
const BACKING: f32 = 1.5;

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
        let near = route.corridor().iter().take(GATES_AHEAD).filter(|gate| gate.is_opening);
        let door = near.map(|gate| gate.ends()).find(|[left, right]| {
            left.distance(*right) < DOOR_WIDTH && left.midpoint(*right).distance(body.position) < DOOR_RANGE
        });
        let seconds =
            memory.held_up * (MEEKEST + ASSERTIVE * memory.assertiveness) + HEAD_START * f32::from(memory.leads);
        let way = door.map_or(route.direction, |[left, right]| (right - left).perp().normalize_or_zero());
        by_slot[slot.0] = Claim { seconds, way, is_at_door: door.is_some() };
        *highest = highest.max(seconds);
    });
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
        let own = self.by_slot[slot];
        let here = body.position;
        let mut precedence = Precedence { is_contested: own.is_at_door, ..default() };
        if walker.waiting.is_some() {
            crowd.each_within(here, WAITING_REACH, |_, other| {
                if !other.is_waiting && is_in_sight(terrain, body, other) {
                    precedence.make_way(other.position - here, other.heading, WAITING_REACH, 0.0);
                }
            });
            return precedence.weighed(1.0);
        }
        if self.highest < LEAST_CLAIM || !own.is_at_door && room > SINGLE_FILE {
            return precedence;
        }
        let mut ours = own.seconds;
        let mut theirs = None;
        crowd.each_within(here, REACH, |other_slot, other| {
            let claim = self.by_slot[other_slot];
            let offset = other.position - here;
            let agreement = own.way.dot(claim.way);
            let breadth = if own.is_at_door { REACH } else { LANE };
            let is_rival = agreement < -ALIGNED && offset.dot(own.way) > 0.0;
            if (is_rival || agreement > ALIGNED && claim.seconds > ours)
                && own.way.perp_dot(offset).abs() < breadth
                && !other.is_waiting
                && is_in_sight(terrain, body, other)
            {
                if is_rival {
                    theirs = Some(claim.seconds.max(theirs.unwrap_or(0.0)));
                    precedence.make_way(offset, claim.way, REACH, BACKING);
                } else {
                    ours = claim.seconds;
                }
            }
        });
        let Some(theirs) = theirs else { return precedence };
        let leads = ours > theirs + CLEAR_LEAD && own.seconds > 2.0 * LEAST_CLAIM;
        let yielding = ((theirs - ours) / CLEAR_LAG).min(theirs - LEAST_CLAIM).clamp(0.0, 1.0);
        Precedence { leads, is_contested: true, ..precedence }.weighed(yielding)
    }
}
