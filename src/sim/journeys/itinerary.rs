//! Journeys: from stop to stop, through queues, and out by an exit.

use std::collections::VecDeque;
use std::ops::Range;

use bevy::prelude::*;

use super::queue_line::{QueueLine, Queues};
use crate::scene::Via;
use crate::scene::fixtures::{Spot, Stop, Timetable, Zone};
use crate::sim::bodies::{ARRIVAL_DISTANCE, Body, Progress, RandomStream, Rest, Walker};
use crate::sim::clock::{Clock, STEP, STEPS_PER_SECOND, steps_in};
use crate::sim::passages::{Passing, RideStage};
use crate::sim::place::{CORE_RADIUS, Site, Terrain, first_place};
use crate::sim::routes::Route;

/// Someone this near the end of a queue has joined it, in metres.
const JOINING: f32 = 1.3;
/// Whoever is served goes on from this near to the head of the queue, in metres. That may lie inside a gate, which
/// they then pass. One who cannot get there gives up after so many steps.
const AT_HEAD: f32 = 0.3;
const STEPPING_UP_STEPS: u64 = 8 * STEPS_PER_SECOND;
/// Someone this near to their own spot takes it, in metres.
const AT_SPOT: f32 = 0.9;
/// Someone on a bench faces a point so many metres in front of it.
const FAR_AHEAD: f32 = 10.0;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Ending {
    Goal(Vec2),
    Exit(usize),
    QuickestExit,
    Refuge,
}

/// On walkers who have more to do than walk to one point.
#[derive(Component, Debug, Clone)]
pub struct Itinerary {
    via: VecDeque<Via>,
    ending: Ending,
    /// The exit that it is walking to now.
    pub exit: Option<usize>,
    /// The first that it chose, which it is loath to give up.
    pub familiar_exit: Option<usize>,
    is_aimed: bool,
    /// Where it stays at its present stop, once it is there.
    pub standing: Option<Vec2>,
    pub rest: Rest,
    /// Its own at its next stop.
    spot: Option<Spot>,
    leaves_step: Option<u64>,
    /// To the head of a queue.
    has_stepped_up: bool,
}

impl Itinerary {
    /// The walker's route must lead to `exit`, or to the goal of its ending.
    pub fn new(via: &[Via], ending: Ending, exit: Option<usize>) -> Self {
        Self {
            via: via.iter().copied().collect(),
            ending,
            exit: exit.filter(|_| via.is_empty()),
            familiar_exit: exit.filter(|_| via.is_empty()),
            is_aimed: via.is_empty(),
            standing: None,
            rest: default(),
            spot: None,
            leaves_step: None,
            has_stepped_up: false,
        }
    }

    /// The lift that it must take next.
    pub fn lift(&self) -> Option<usize> {
        if let Via::Lift(lift) = *self.via.front()? { Some(lift) } else { None }
    }

    /// The stop that it makes for, perhaps by way of lifts.
    fn stop(&self) -> Option<usize> {
        self.via.iter().find_map(|via| if let Via::Stop(stop) = *via { Some(stop) } else { None })
    }

    pub fn seeks_refuge(&self) -> bool {
        self.ending == Ending::Refuge
    }

    /// The stop in whose line it stands, or at whose head it is served.
    pub fn queue(&self, site: &Site) -> Option<usize> {
        let has_joined = self.standing.is_some() || self.leaves_step.is_some();
        self.stop().filter(|stop| has_joined && !site.stops[*stop].queue.is_empty())
    }

    pub fn stops_left(&self) -> usize {
        self.via.len()
    }

    pub fn has_stops_left(&self) -> bool {
        !self.via.is_empty()
    }

    /// Whether it is bound for an exit now, rather than for a stop or a point.
    pub fn needs_an_exit(&self) -> bool {
        self.stop().is_none() && !matches!(self.ending, Ending::Goal(_))
    }

    /// Those of which any would do for its present goal.
    pub fn exits(&self, site: &Site) -> Range<usize> {
        match self.ending {
            Ending::Exit(exit) if self.needs_an_exit() => exit..exit + 1,
            Ending::QuickestExit if self.needs_an_exit() => 0..site.exits.len(),
            Ending::Refuge => site.refuge_numbers(),
            _ => 0..0,
        }
    }

    /// That of its next stop, if any place in it would do.
    pub fn waiting_area<'a>(&self, site: &'a Site) -> Option<&'a Zone> {
        self.stop().map(|stop| &site.stops[stop]).filter(|stop| stop.queue.is_empty()).map(|stop| &stop.zone)
    }

    /// People leave as they step into their exit or, if that is thin or lies off the floor, beside it.
    pub fn has_arrived(&self, site: &Site, position: Vec2, is_at_goal: bool) -> bool {
        let is_in_exit = self.exit.is_some_and(|exit| site.way_out(exit).contains(position));
        self.via.is_empty() && (is_in_exit || is_at_goal && (self.exit.is_some() || !self.needs_an_exit()))
    }

    /// Takes a place at its next stop, and leaves out those that are full.
    fn reserve(&mut self, entity: Entity, site: &Site, queues: &mut Queues) {
        while let Some(index) = self.stop() {
            let stop = &site.stops[index];
            let place = queues.0[index].reserve(entity, stop.capacity.unwrap_or(stop.spots.len()));
            self.spot = place.and_then(|place| stop.spots.get(place).copied());
            if place.is_some() || stop.capacity.is_none() {
                return;
            }
            let full = self.via.iter().position(|via| matches!(via, Via::Stop(_)));
            self.via.remove(full.expect("it has a stop"));
        }
    }

    fn settle(&mut self, stop: &Stop, here: Vec2) {
        let own = self.spot.filter(|spot| spot.at.distance(here) < AT_SPOT);
        let seat = own.and_then(|spot| spot.seat);
        let off_seat = own.and_then(|spot| Some(spot.at + (spot.at - spot.seat?).try_normalize()? * FAR_AHEAD));
        self.standing = Some(own.map_or(here, |spot| spot.at));
        self.rest = Rest { faces: stop.face.or(off_seat), seat };
    }

    fn begin_stay(&mut self, stop: &Stop, step: u64, random: &mut RandomStream) {
        let leaves = || (step + steps_in(stop.wait.draw_seconds(random))).max(steps_in(stop.until));
        self.leaves_step.get_or_insert_with(leaves);
    }

    /// Arrives and stays. For someone still on the way to a queue, gives the place where it now ends.
    fn visit(
        &mut self,
        stop: &Stop,
        line: &mut QueueLine,
        (terrain, site): (&Terrain, &Site),
        (entity, walker, body): (Entity, &Walker, &Body),
        step: u64,
        random: &mut RandomStream,
    ) -> Option<Vec2> {
        let here = body.position;
        if stop.queue.is_empty() {
            let is_waypoint = !stop.wait.takes_time() && steps_in(stop.until) <= step && stop.timetable.is_none();
            let can_stay = is_waypoint || body.velocity.length() < 0.3;
            let is_near_enough = self.spot.map_or(stop.zone.contains(here), |spot| spot.at.distance(here) < AT_SPOT);
            let has_come = here.distance(walker.goal) < ARRIVAL_DISTANCE || can_stay && is_near_enough;
            if has_come && self.standing.is_none() {
                line.members.extend(stop.timetable.map(|_| entity));
                self.settle(stop, here);
            }
            let departs = |timetable: Timetable| {
                timetable.until_departure(step as f64 / STEPS_PER_SECOND as f64) < STEP / 2.0
                    && line.members.iter().take(timetable.capacity).any(|other| *other == entity)
            };
            match stop.timetable {
                None if self.standing.is_some() => self.begin_stay(stop, step, random),
                Some(timetable) if departs(timetable) => self.leaves_step = Some(step + 1),
                _ => {}
            }
            return None;
        }
        let ahead = line.members.iter().position(|other| *other == entity);
        let Some(place) = line.place(ahead.unwrap_or(line.members.len()), here, stop, terrain, site) else {
            // The line has no more floor, so the rest wait where they come up to it.
            let end = line.end()?;
            if ahead.is_none() && here.distance(end) < JOINING + 0.4 * (line.members.len() as f32).sqrt() {
                line.members.push(entity);
                self.standing = Some(here);
            }
            return ahead.is_none().then_some(end);
        };
        // A line can go on down a stair.
        let stack = &terrain.plan.stack;
        let spot = place;
        let place = stack.beside(stack.overhead(spot), here);
        let is_at_hand =
            |range: f32| here.distance(place) < range && terrain.walls.let_through(here, place, spot - place);
        match ahead {
            None if !is_at_hand(JOINING) => return Some(spot),
            None => line.members.push(entity),
            Some(0) if self.leaves_step.is_some() || is_at_hand(JOINING) || body.velocity.length() < 0.1 => {
                self.begin_stay(stop, step, random);
                self.has_stepped_up |= is_at_hand(AT_HEAD + walker.radius - CORE_RADIUS);
                if !self.has_stepped_up {
                    self.standing = None;
                    return Some(spot);
                }
            }
            Some(_) => {}
        }
        self.standing = Some(place);
        self.rest.faces = stop.face;
        None
    }
}

pub fn proceed(
    clock: Res<Clock>,
    site: Res<Site>,
    terrain: Res<Terrain>,
    mut queues: ResMut<Queues>,
    mut walkers: Query<(
        Entity,
        &mut Walker,
        &Body,
        &mut Route,
        &mut Itinerary,
        &mut RandomStream,
        &mut Progress,
        &Passing,
    )>,
) {
    queues.0.resize(site.stops.len(), default());
    for (entity, mut walker, body, mut route, mut itinerary, mut random, mut progress, passing) in &mut walkers {
        let mut goal = None;
        let has_ridden = |lift: usize| {
            passing.riding.is_some_and(|riding| {
                riding.ride.lift == lift && riding.stage == RideStage::Alighting && riding.since_step + 1 >= clock.step
            })
        };
        if itinerary.lift().is_some_and(has_ridden) {
            itinerary.via.pop_front();
        }
        if let Some(&Via::Stop(stop)) = itinerary
            .via
            .front()
            .filter(|_| itinerary.is_aimed && (!route.is_blocked || itinerary.leaves_step.is_some()))
        {
            let line = &mut queues.0[stop];
            goal = itinerary
                .visit(&site.stops[stop], line, (&terrain, &site), (entity, &walker, body), clock.step, &mut random)
                .filter(|end| *end != walker.goal);
            let is_in_place = site.stops[stop].queue.is_empty() || itinerary.has_stepped_up;
            let grace = if is_in_place { 0 } else { STEPPING_UP_STEPS };
            if itinerary.leaves_step.is_some_and(|leaves| clock.step >= leaves + grace) {
                line.leave(entity);
                if let Some(speed) = site.stops[stop].leaving_speed {
                    walker.preferred_speed *= speed / walker.level_speed;
                    walker.level_speed = speed;
                }
                itinerary.via.pop_front();
                itinerary.is_aimed = false;
                itinerary.standing = None;
                itinerary.rest = default();
                itinerary.leaves_step = None;
                itinerary.has_stepped_up = false;
            }
        }
        if !std::mem::replace(&mut itinerary.is_aimed, true) {
            itinerary.reserve(entity, &site, &mut queues);
            goal = match (itinerary.stop().map(|stop| &site.stops[stop]), itinerary.ending) {
                (Some(stop), _) => {
                    itinerary.spot.map(|spot| spot.at).or_else(|| first_place(stop, &terrain, &mut random))
                }
                (None, Ending::Goal(last)) => Some(last),
                // The exit is chosen with the route.
                (None, Ending::Exit(_) | Ending::QuickestExit | Ending::Refuge) => Some(walker.goal),
            };
        }
        if let Some(goal) = goal {
            walker.goal = goal;
            route.is_stale = true;
            route.changes_of_mind = 0;
            *progress = default();
        }
    }
}
