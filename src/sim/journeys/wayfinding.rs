//! When a walker looks for a way, and which exit it takes. A party takes its leader's.

use bevy::ecs::query::QueryData;
use bevy::prelude::*;
use rayon::prelude::*;

use super::itinerary::Itinerary;
use crate::random::{fork, share_of};
use crate::scene::fixtures::Zone;
use crate::sim::bodies::{Body, Cause, Progress, Temperament, Walker};
use crate::sim::clock::Clock;
use crate::sim::place::{Site, Terrain, spot_in};
use crate::sim::routes::{Costs, Finder, Openings, Route, Standing, Weighed};

/// A walker looks at what stands still once in so many steps, and at the queues once in so many.
const STANDING_STEPS: u64 = 5;
const QUEUE_STEPS: u64 = 20;
/// A search among people is put off by a step for each so many sides that the last one took, and by so many at most.
const SIDES_PER_RESTING_STEP: usize = 12;
const LONGEST_REST_STEPS: usize = 150;
/// Another exit must be this many seconds quicker.
const CLEARLY_QUICKER: f32 = 1.0;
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

pub struct Way {
    pub exit: Option<usize>,
    pub goal: Vec2,
    pub route: Route,
    pub seconds: f32,
}

/// The quickest way into any of the zones, each with its number if it is an exit. `best` is the way to beat.
pub fn way_into<'a>(
    finder: &Finder,
    zones: impl Iterator<Item = (Option<usize>, &'a Zone)>,
    from: Vec2,
    seed: u64,
    mut best: Option<Way>,
) -> Option<Way> {
    let stack = &finder.terrain.plan.stack;
    let least = |zone: &Zone| {
        let above = stack.beside(stack.overhead(from), zone.bounds.center());
        above.distance(above.clamp(zone.bounds.min, zone.bounds.max)) / finder.costs.speed
    };
    let mut zones: Vec<_> = zones.collect();
    zones.sort_by(|a, b| least(a.1).total_cmp(&least(b.1)));
    let present = best.as_ref().map(|way| way.exit);
    let mut weighed = Vec::new();
    let mut effort = 0;
    let mut note = |way: &mut Way| {
        weighed.extend(std::mem::take(&mut way.route.weighed));
        weighed.push(Weighed { at: way.goal, seconds: way.seconds, is_queue: false });
        effort += way.route.effort;
    };
    best.iter_mut().for_each(&mut note);
    for (exit, zone) in zones {
        let stream = &mut fork(seed, "exit", exit.unwrap_or_default() as u64);
        // A zone may reach through a wall or under an obstacle, so one draw can be out of reach.
        for draw in 0..4 {
            let limit = best.as_ref().map_or(f32::INFINITY, |way| way.seconds);
            let is_served = best.as_ref().is_some_and(|way| way.route.barrier.is_none());
            if least(zone) > limit || is_served && (draw > 0 || present == Some(exit)) {
                break;
            }
            let Some(goal) = spot_in(zone, finder.terrain, stream) else { break };
            let Some((route, seconds)) = finder.find(from, goal, 1.5 * limit) else { continue };
            let mut way = Way { exit, goal, route, seconds };
            note(&mut way);
            if seconds < limit - if present.is_some() { CLEARLY_QUICKER } else { 0.0 } {
                best = Some(way);
            }
        }
    }
    best.map(|mut way| {
        way.route.weighed = weighed.into();
        way.route.effort = effort;
        way
    })
}

#[derive(QueryData)]
#[query_data(mutable)]
pub struct Traveller {
    walker: &'static mut Walker,
    body: &'static Body,
    profile: &'static Temperament,
    route: &'static mut Route,
    itinerary: Option<&'static mut Itinerary>,
    progress: &'static mut Progress,
}

impl TravellerItem<'_, '_> {
    fn is_on_its_way(&self) -> bool {
        self.walker.waiting.is_none_or(|wait| wait.cause == Cause::NoRoute)
    }

    fn is_due(&self, clock: &Clock, standing: &Standing, openings: &Openings) -> bool {
        let walker = &*self.walker;
        let route = &*self.route;
        if route.is_stale || walker.entered_step == clock.step {
            return route.is_stale || walker.group.is_some() || !standing.is_empty() || !openings.is_empty();
        }
        if !clock.is_turn_of(walker.id, STANDING_STEPS) || !self.is_on_its_way() {
            return false;
        }
        let has_rested =
            clock.step >= route.found_step + (route.effort / SIDES_PER_RESTING_STEP).min(LONGEST_REST_STEPS) as u64;
        let meets_queue = || route.weighed.iter().any(|time| time.is_queue) || openings.delay(route);
        standing.obstacles_changed > Some(route.found_step)
            || has_rested && standing.have_people_changed(self.body.position, route.found_step)
            || has_rested && clock.is_turn_of(walker.id, QUEUE_STEPS) && (route.barrier.is_some() || meets_queue())
    }

    fn leads(&self, other: &Self, site: &Site) -> bool {
        let shares_exits = match (&self.itinerary, &other.itinerary) {
            (Some(own), Some(others)) => {
                !own.has_stops_left()
                    && own.zones(site).map(|zone| zone.0).eq(others.zones(site).map(|zone| zone.0))
                    && own.exit.is_some()
            }
            _ => false,
        };
        !self.route.is_blocked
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
        let costs = Costs {
            width: self.route.width,
            is_wheeled: self.route.is_wheeled,
            speed: self.walker.level_speed,
            openings: Some(openings).filter(|openings| !openings.is_empty()),
            // People differ, so that a queue does not turn round as one.
            wait_weight: (1.0 - FAMILIARITY_SHARE * self.profile.familiarity)
                * (LEAST_WAIT_WEIGHT + WAIT_WEIGHT_SPREAD * share_of(id, WAIT_WEIGHT_SALT)),
            is_following: leader.is_some(),
            ..default()
        };
        let costs = costs.preferring(leader.map_or(&self.route, |leader| &leader.route));
        let finder = Finder { terrain, mesh: standing.mesh_for(id, terrain), parked: &standing.obstacles, costs };
        let leaders_exit = leader.and_then(|leader| Some((leader.itinerary.as_ref()?.exit?, leader.walker.goal)));
        let own = (self.itinerary.as_ref().and_then(|itinerary| itinerary.exit), earlier_goal);
        let (exit, goal) = leaders_exit.map_or(own, |(exit, goal)| (Some(exit), goal));
        let is_open = self.itinerary.as_ref().is_some_and(|itinerary| itinerary.needs_an_exit()) && exit.is_none();
        let present =
            terrain.foothold(goal).filter(|_| !is_open).and_then(|goal| finder.find(here, goal, f32::INFINITY));
        let present = present.map(|(route, seconds)| Way { exit, goal, route, seconds });
        let zones =
            self.itinerary.iter().filter(|_| leaders_exit.is_none()).flat_map(|itinerary| itinerary.zones(site));
        match way_into(&finder, zones, here, id, present) {
            Some(Way { exit, goal, route, .. }) => {
                self.progress.least_remaining += route.remaining - self.route.remaining;
                self.route.replace(route);
                self.walker.goal = goal;
                self.itinerary.iter_mut().for_each(|itinerary| itinerary.exit = exit);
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
    mut walkers: Query<Traveller>,
) {
    let is_due = |traveller: &TravellerItem| traveller.is_due(&clock, &standing, &openings);
    let mut concerned = Vec::new();
    walkers.iter_mut().filter(|one| one.walker.group.is_some() || is_due(one)).for_each(|one| concerned.push(one));
    concerned.sort_unstable_by_key(|one| (one.walker.group, one.walker.id));
    let parties = concerned.chunk_by_mut(|a, b| a.walker.group.is_some() && a.walker.group == b.walker.group);
    // A search is worth a thread of its own.
    parties.collect::<Vec<_>>().into_par_iter().with_min_len(8).for_each(|party| {
        for index in 0..party.len() {
            let (before, [member, ..]) = party.split_at_mut(index) else { continue };
            let leader = before.iter().take(8).find(|other| other.leads(member, &site));
            let is_led_anew = leader.is_some_and(|leader| leader.route.found_step > member.route.found_step);
            if is_due(member) || is_led_anew && member.is_on_its_way() {
                member.choose(leader, clock.step, &site, &terrain, &standing, &openings);
            }
        }
    });
}
