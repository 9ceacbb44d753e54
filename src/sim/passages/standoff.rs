//! Two who hold each other up settle who goes: each claims the way, and the older claim wins.

use bevy::prelude::*;

use super::lanes::{LANE_STEPS, onward};
use super::passing::{Claim, Passing};
use super::room::room_at;
use crate::sim::bodies::{Body, Crowd, Progress, Walker, is_in_sight};
use crate::sim::clock::{Clock, STEPS_PER_SECOND};
use crate::sim::place::Terrain;
use crate::sim::routes::Route;

/// A walker claims the way after getting nowhere for so long, and keeps it so long after the last hindrance.
const HELD_UP_STEPS: u64 = 25;
const LINGERING_STEPS: u64 = 2 * STEPS_PER_SECOND;
/// With room about, a crowd mostly sorts itself out sooner than this.
const HELD_UP_IN_THE_OPEN_STEPS: u64 = 8 * STEPS_PER_SECOND;
/// Those who follow share a claim, until it is this old. So the other side gets its turn too.
const SHARING_STEPS: u64 = 15 * STEPS_PER_SECOND;
/// A claim that has got its walker nowhere for so long goes to the back.
const LONGEST_TRY_STEPS: u64 = 10 * STEPS_PER_SECOND;
/// Someone hinders from this near, between cores, in metres, and from this far in front, as a cosine.
const NEAR: f32 = 1.0;
const IN_FRONT: f32 = 0.2;
/// A place is confined with less room than this, in metres. Elsewhere only someone slower than this is hindered, in m/s.
const CONFINED: f32 = 1.8;
const SHUFFLING: f32 = 0.3;
/// Two ways oppose each other below this cosine, and agree above this one.
pub const OPPOSED: f32 = -0.2;
const AGREED: f32 = 0.5;
/// Two who will cross one threshold the same way within so many metres are of one stream, however their ways cross.
const MERGING: f32 = 2.0;

type Walkers<'w, 's> =
    Query<'w, 's, (Entity, &'static Walker, &'static Body, &'static Route, &'static Progress, &'static mut Passing)>;

fn near_crossings(route: &Route) -> impl Iterator<Item = (u32, bool)> {
    let near = route.crossings_ahead().iter().take_while(|crossing| route.remaining - crossing.beyond < MERGING);
    near.map(|crossing| (crossing.threshold, crossing.is_forward))
}

fn share_a_threshold(own: &Route, other: &Route) -> bool {
    near_crossings(own).any(|crossing| near_crossings(other).any(|theirs| theirs == crossing))
}

/// Whether someone who waits or comes the other way is in front, and the oldest claim of those who go its own way.
fn look_about(
    crowd: &Crowd,
    terrain: &Terrain,
    walkers: &Walkers,
    entity: Entity,
    step: u64,
) -> Option<(bool, Option<u64>)> {
    let (_, walker, body, route, ..) = walkers.get(entity).ok()?;
    let own_way = onward(body.position, route);
    let mut is_hindered = false;
    let mut oldest = None;
    crowd.each_within(body.position, NEAR + walker.radius + crowd.widest_radius, |_, member| {
        let Ok((_, other, other_body, other_route, _, passing)) = walkers.get(member.entity) else { return };
        if member.entity == entity || !is_in_sight(terrain, body, member) {
            return;
        }
        let agreement = own_way.dot(onward(other_body.position, other_route));
        let is_in_front = (member.position - body.position).normalize_or_zero().dot(route.direction) > IN_FRONT;
        let is_opposed = || agreement < OPPOSED && !share_a_threshold(route, other_route);
        is_hindered |= is_in_front && (other.waiting.is_some() || is_opposed());
        let shared = passing.claim.filter(|claim| agreement > AGREED && step < claim.since_step + SHARING_STEPS);
        if let Some(claim) = shared.filter(|_| other.waiting.is_none()) {
            oldest = Some(claim.since_step.min(oldest.unwrap_or(u64::MAX)));
        }
    });
    Some((is_hindered, oldest))
}

pub fn claim(clock: Res<Clock>, crowd: Res<Crowd>, terrain: Res<Terrain>, mut walkers: Walkers) {
    let step = clock.step;
    if !step.is_multiple_of(LANE_STEPS) {
        return;
    }
    let mut claims = Vec::new();
    for (entity, walker, body, _, progress, passing) in &walkers {
        let is_held_up = progress.stalled_steps >= HELD_UP_STEPS;
        if passing.claim.is_none() && !is_held_up && !passing.is_giving_way {
            continue;
        }
        // In the open a claim lasts only while its walker is held up, or it would spread through a whole crowd.
        let is_confined = room_at(&terrain, body.position) < CONFINED;
        // One who gives way has a claim too, which grows older meanwhile.
        if walker.waiting.is_some() {
            let since_step = passing.claim.map_or(step, |claim| claim.since_step);
            claims.push((
                entity,
                (passing.is_giving_way && (is_confined || passing.claim.is_some())).then_some(Claim {
                    since_step,
                    hindered_step: step,
                    tried_step: step,
                }),
            ));
            continue;
        }
        let Some((is_hindered, shared)) = look_about(&crowd, &terrain, &walkers, entity, step) else { continue };
        let is_hindered = is_hindered
            && (is_confined
                || progress.stalled_steps >= HELD_UP_IN_THE_OPEN_STEPS
                || passing.claim.is_some() && body.velocity.length() < SHUFFLING);
        let fresh = Claim { since_step: step, hindered_step: step, tried_step: step };
        let claim = match passing.claim {
            Some(claim) if progress.stalled_steps.min(step - claim.tried_step) > LONGEST_TRY_STEPS => Some(fresh),
            Some(claim) if is_hindered => Some(Claim { hindered_step: step, ..claim }),
            Some(claim) => Some(claim).filter(|claim| step < claim.hindered_step + LINGERING_STEPS),
            None => is_hindered.then_some(fresh),
        };
        let share = |claim: Claim| Claim { since_step: claim.since_step.min(shared.unwrap_or(u64::MAX)), ..claim };
        claims.push((entity, claim.map(share)));
    }
    for (entity, claim) in claims {
        if let Ok((.., mut passing)) = walkers.get_mut(entity) {
            passing.claim = claim;
        }
    }
}
