//! A walker learns that a passage has shut, or that a zone is to be shunned, by seeing it, from others who know, or from an announcement.

use bevy::prelude::*;

use super::passing::Passing;
use crate::sim::bodies::{Body, Crowd, Walker, is_in_sight};
use crate::sim::clock::{Clock, STEPS_PER_SECOND, steps_in};
use crate::sim::place::{Passage, Terrain};
use crate::sim::routes::{Crossing, Finding, Route};

const LOOK_STEPS: u64 = 3;
/// A shut passage is noticed from this far, and from this near even through a crowd or round a corner, in metres.
const SIGHT: f32 = 30.0;
const AT_HAND: f32 = 1.5;
/// Sight is tried to this far before the threshold, which lies inside a door, in metres.
const DOOR_DEPTH: f32 = 0.3;
/// People this near tell each other, in metres.
const EARSHOT: f32 = 2.5;
/// A passage that has opened again is still thought shut for this long.
const MEMORY_STEPS: u64 = 60 * STEPS_PER_SECOND;

/// `sight` is how far smoke lets the walker see.
fn sees(terrain: &Terrain, route: &Route, (here, sight): (Vec2, f32), crossing: &Crossing) -> bool {
    let line = crossing.line(terrain);
    let before = line.nearest(crossing.at).midpoint(line.ends[0].midpoint(line.ends[1])) - line.forward() * DOOR_DEPTH;
    route.distance_to(terrain, here, crossing) < AT_HAND
        || here.distance(before) < SIGHT.min(sight) && terrain.walls.let_through(here, before, crossing.shift)
}

/// Whether a passage that was found shut is known to have opened since.
fn is_outdated(finding: &Finding, terrain: &Terrain, route: &Route, eyes: (Vec2, f32), step: u64) -> bool {
    let passage = &terrain.passages[finding.passage];
    let was_due = |(time, closes): &(f32, bool)| !closes && (finding.step..=step).contains(&steps_in(*time));
    let is_seen = |(number, crossing)| number == finding.passage && sees(terrain, route, eyes, crossing);
    !passage.is_lost()
        && (step > finding.step + MEMORY_STEPS
            || passage.rules.is_announced
            || passage.rules.changes.iter().any(was_due)
            || route.passages_ahead(terrain).any(is_seen))
}

pub fn learn(
    clock: Res<Clock>,
    terrain: Res<Terrain>,
    crowd: Res<Crowd>,
    mut walkers: Query<(Entity, &Walker, &Body, &mut Route, &mut Passing)>,
) {
    let is_any_shut = terrain.passages.iter().any(Passage::is_lost);
    let knows = |passing: &Passing, number: usize| passing.findings.iter().any(|finding| finding.passage == number);
    let mut news = Vec::new();
    for (entity, walker, body, route, passing) in walkers.iter().filter(|_| is_any_shut) {
        if !clock.is_turn_of(walker.id, LOOK_STEPS) {
            continue;
        }
        for (number, crossing) in route.passages_ahead(&terrain) {
            let passage = &terrain.passages[number];
            let is_told = || {
                let mut is_told = false;
                crowd.each_within(body.position, EARSHOT, |_, other| {
                    is_told |= walkers.get(other.entity).is_ok_and(|(.., theirs)| knows(theirs, number))
                        && is_in_sight(&terrain, body, other);
                });
                is_told
            };
            let is_news = passage.is_lost() && !knows(passing, number);
            if is_news
                && (passage.is_known_to_be_lost()
                    || sees(&terrain, route, (body.position, walker.sight), crossing)
                    || is_told())
            {
                news.push((entity, number));
            }
        }
    }
    for (entity, passage) in news {
        let Ok((.., mut route, mut passing)) = walkers.get_mut(entity) else { continue };
        passing.findings.push(Finding { passage, step: clock.step });
        route.is_stale = true;
    }
    for (_, walker, body, route, mut passing) in walkers.iter_mut().filter(|(.., passing)| !passing.findings.is_empty())
    {
        passing
            .findings
            .retain(|finding| !is_outdated(finding, &terrain, &route, (body.position, walker.sight), clock.step));
        for finding in passing.findings.iter_mut().filter(|finding| terrain.passages[finding.passage].is_lost()) {
            finding.step = clock.step;
        }
    }
}
