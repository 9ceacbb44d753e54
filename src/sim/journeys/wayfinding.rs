//! When a walker looks for a way, and which exit it takes. A party takes its leader's.

use bevy::ecs::query::QueryData;
use bevy::prelude::*;
use rayon::prelude::*;

use super::itinerary::Itinerary;
use super::verdicts::{Plight, Verdicts};
use super::ways::{Way, way_out, way_to, way_to_refuge};
use crate::random::share_of;
use crate::sim::bodies::{Body, Cause, Progress, Temperament, Wait, Walker};
use crate::sim::clock::{Clock, STEPS_PER_SECOND};
use crate::sim::passages::Passing;
use crate::sim::passages::lanes::onward;
use crate::sim::passages::room::room_at;
use crate::sim::place::{Site, Terrain};
use crate::sim::routes::{Costs, Finder, Goal, Knowledge, Openings, Route, SHUNNED, Standing, turns_back};

/// A walker looks at what stands still once in so many steps, and at the queues once in so many.
const STANDING_STEPS: u64 = 5;
const QUEUE_STEPS: u64 = 20;
/// A search among people is put off by a step for each so many sides that the last one took, and by so many at most.
const SIDES_PER_RESTING_STEP: usize = 5;
const LONGEST_REST_STEPS: usize = 150;
/// The mean wait that people put up with rather than change exits, if they are wholly familiar with the near way.
const LOYALTY_SECONDS: f32 = 350.0;
/// A walker aims afresh once its exit's nearest spot is this much nearer than the one that it makes for, in metres.
const NEARER_SPOT: f32 = 0.3;
/// A companion leads from no further off than this, and to a goal no further from one's own, in metres.
const LEADING_RANGE: f32 = 8.0;
const SHARED_GOAL_RANGE: f32 = 4.0;

/// The share of a wait that someone who is wholly familiar with the near way overlooks.
const FAMILIARITY_SHARE: f32 = 0.95;
/// Each person weighs a wait by a factor in this range.
const LEAST_WAIT_WEIGHT: f32 = 0.7;
const WAIT_WEIGHT_SPREAD: f32 = 0.6;
/// Picks that factor. Another word would give other walks.
const WAIT_WEIGHT_SALT: &str = "impatience";

#[derive(QueryData)]
#[query_data(mutable)]
pub struct Traveller {
    walker: &'static mut Walker,
    body: &'static Body,
    profile: &'static Temperament,
    route: &'static mut Route,
    itinerary: Option<&'static mut Itinerary>,
    progress: &'static mut Progress,
    passing: &'static Passing,
}

impl TravellerItem<'_, '_> {
    fn is_on_its_way(&self) -> bool {
        let is_free = |wait: Wait| matches!(wait.cause, Cause::NoRoute | Cause::Passage | Cause::GivingWay);
        !self.route.is_paused && self.walker.waiting.is_none_or(is_free)
    }

    /// In the last stretch, where the way to its exit is straight.
    fn sees_nearer_spot(&self, terrain: &Terrain) -> bool {
        let Some(exit) = self.itinerary.as_ref().and_then(|itinerary| itinerary.exit) else { return false };
        let here = self.body.position;
        let nearest = Goal::Area(&terrain.exits[exit]).at_best(here);
        self.route.leg > self.route.remaining - NEARER_SPOT
            && here.distance(nearest) < here.distance(self.route.end) - NEARER_SPOT
            && !terrain.walls.lie_between(here, nearest)
    }

    fn plight(&self, terrain: &Terrain, openings: &Openings) -> Option<Plight> {
        Plight::of(self.body.position, &self.route, openings, terrain)
    }

    fn is_due(
        &self,
        clock: &Clock,
        terrain: &Terrain,
        standing: &Standing,
        (openings, verdicts): (&Openings, &Verdicts),
    ) -> bool {
        let walker = &*self.walker;
        let route = &*self.route;
        if route.is_paused || route.is_stale {
            return !route.is_paused;
        }
        if walker.entered_step == clock.step {
            return walker.group.is_some()
                || !standing.is_empty()
                || !openings.is_empty()
                || route.passages_ahead(terrain).next().is_some();
        }
        if !clock.is_turn_of(walker.id, STANDING_STEPS) || !self.is_on_its_way() {
            return false;
        }
        let has_rested =
            clock.step >= route.found_step + (route.effort / SIDES_PER_RESTING_STEP).min(LONGEST_REST_STEPS) as u64;
        let meets_queue = || route.weighed.iter().any(|time| time.is_queue) || openings.delay(route, terrain);
        let doubts_queue = || meets_queue() && !verdicts.is_settled(self.plight(terrain, openings));
        let weighs_again =
            || route.is_blocked || route.barrier.is_some() || doubts_queue() || self.sees_nearer_spot(terrain);
        route.is_due
            || has_rested && standing.have_people_changed(self.body.position, route.found_step)
            || has_rested && clock.is_turn_of(walker.id, QUEUE_STEPS) && !self.passing.is_committed() && weighs_again()
    }

    /// People put up with a queue at their first choice, some for far longer than others.
    fn loyalty_seconds(&self, terrain: &Terrain, openings: &Openings) -> f32 {
        if self.itinerary.as_ref().is_none_or(|itinerary| itinerary.exit != itinerary.familiar_exit) {
            return 0.0;
        }
        let patience = -LOYALTY_SECONDS * self.profile.familiarity * (1.0 - share_of(self.walker.id, "loyalty")).ln();
        patience.min(openings.longest_wait(&self.route, terrain))
    }

    fn leads(&self, other: &Self, site: &Site) -> bool {
        let shares_exits = match (&self.itinerary, &other.itinerary) {
            (Some(own), Some(others)) => {
                !own.has_stops_left()
                    && !others.has_stops_left()
                    && own.exits(site) == others.exits(site)
                    && own.exit.is_some()
            }
            _ => false,
        };
        !self.route.is_blocked
            && !self.route.is_paused
            && self.body.position.distance(other.body.position) < LEADING_RANGE
            && (shares_exits || self.walker.goal.distance(other.walker.goal) < SHARED_GOAL_RANGE)
    }

    fn choose(
        &mut self,
        leader: Option<&Self>,
        step: u64,
        site: &Site,
        terrain: &Terrain,
        standing: &Standing,
        openings: &Openings,
    ) {
        let id = self.walker.id;
        let here = self.body.position;
        let earlier_goal = self.walker.goal;
        let is_free = !self.route.is_stale && leader.is_none() && self.walker.entered_step != step;
        let going = if is_free { onward(here, &self.route) } else { Vec2::ZERO };
        let costs = Costs {
            width: self.route.width,
            mobility: self.route.mobility,
            speed: self.walker.level_speed,
            openings: Some(openings).filter(|openings| !openings.is_empty()),
            // People differ, so that a queue does not turn round as one.
            wait_weight: (1.0 - FAMILIARITY_SHARE * self.profile.familiarity)
                * (LEAST_WAIT_WEIGHT + WAIT_WEIGHT_SPREAD * share_of(id, WAIT_WEIGHT_SALT)),
            is_following: leader.is_some(),
            onward: going,
            knowledge: Some(Knowledge {
                seconds: step as f64 / STEPS_PER_SECOND as f64,
                findings: &self.passing.findings,
            }),
            ..default()
        };
        let room = if self.body.clearance < self.route.width { room_at(terrain, here) } else { f32::INFINITY };
        let costs = costs.preferring(leader.map_or(&self.route, |leader| &leader.route), terrain, room);
        let itinerary = self.itinerary.as_deref();
        let lift = itinerary.and_then(Itinerary::lift);
        let finder = Finder { terrain, mesh: standing.mesh_for(id, terrain), parked: &standing.obstacles, costs, lift };
        let way = match itinerary.filter(|itinerary| itinerary.needs_an_exit()) {
            Some(itinerary) => {
                let leaders = leader
                    .and_then(|leader| leader.itinerary.as_ref()?.exit)
                    .filter(|exit| itinerary.exits(site).contains(exit));
                let following = leaders.and_then(|exit| way_out(&finder, exit..exit + 1, here, None));
                let present = itinerary.exit.map(|exit| (exit, self.loyalty_seconds(terrain, openings)));
                let way = following.or_else(|| way_out(&finder, itinerary.exits(site), here, present));
                let is_cut_off = !itinerary.has_stops_left() && way.as_ref().is_none_or(|way| way.seconds >= SHUNNED);
                let is_better = |refuge: &Way| way.as_ref().is_none_or(|way| refuge.seconds < way.seconds);
                is_cut_off.then(|| way_to_refuge(&finder, here)).flatten().filter(is_better).or(way)
            }
            None => {
                way_to(&finder, here, earlier_goal, itinerary.and_then(|itinerary| itinerary.waiting_area(site)), id)
            }
        };
        match way {
            Some(Way { exit, goal, route, .. }) => {
                let has_changed = is_free
                    && (openings.is_given_up(&self.route, &route, terrain) || turns_back(onward(here, &route), going));
                self.route.changes_of_mind = self.route.changes_of_mind.saturating_add(has_changed.into());
                self.progress.least_remaining += route.remaining - self.route.remaining;
                self.route.replace(route);
                self.walker.goal = goal;
                if let Some(itinerary) = &mut self.itinerary {
                    itinerary.exit = exit;
                    itinerary.familiar_exit = itinerary.familiar_exit.or(exit);
                }
            }
            None => self.route.block(),
        }
        self.route.found_step = step;
    }
}

pub fn choose_ways(
    clock: Res<Clock>,
    site: Res<Site>,
    terrain: Res<Terrain>,
    standing: Res<Standing>,
    openings: Res<Openings>,
    mut verdicts: ResMut<Verdicts>,
    mut walkers: Query<Traveller>,
) {
    let is_due = |traveller: &TravellerItem| traveller.is_due(&clock, &terrain, &standing, (&openings, &verdicts));
    let mut concerned = Vec::new();
    walkers.iter_mut().filter(|one| one.walker.group.is_some() || is_due(one)).for_each(|one| concerned.push(one));
    concerned.sort_unstable_by_key(|one| (one.walker.group, one.walker.id));
    let parties = concerned.chunk_by_mut(|a, b| a.walker.group.is_some() && a.walker.group == b.walker.group);
    // A search is worth a thread of its own.
    let search = |party: &mut [TravellerItem]| {
        let mut stayed = None;
        for index in 0..party.len() {
            let (before, [member, ..]) = party.split_at_mut(index) else { continue };
            let leader = before.iter().take(8).find(|other| other.leads(member, &site));
            let is_led_anew = leader.is_some_and(|leader| leader.route.found_step > member.route.found_step);
            if is_due(member) || is_led_anew && member.is_on_its_way() {
                let before = member.plight(&terrain, &openings);
                member.choose(leader, clock.step, &site, &terrain, &standing, &openings);
                stayed = stayed.or(before.filter(|_| before == member.plight(&terrain, &openings)));
            }
        }
        stayed
    };
    let stayed: Vec<Plight> = parties.collect::<Vec<_>>().into_par_iter().with_min_len(8).filter_map(search).collect();
    verdicts.note(clock.step, stayed);
}
