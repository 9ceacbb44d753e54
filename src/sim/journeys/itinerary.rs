//! Journeys: from stop to stop, through queues, and out by an exit.

use std::collections::VecDeque;

use bevy::prelude::*;
use rand::RngExt;

use super::queue_line::{QueueLine, Queues};
use crate::scene::fixtures::{Stop, Zone};
use crate::sim::bodies::{ARRIVAL_DISTANCE, Body, Progress, RandomStream, Walker};
use crate::sim::clock::{Clock, STEP, STEPS_PER_SECOND, steps_in};
use crate::sim::place::{Doors, Site, Terrain, first_place};
use crate::sim::routes::Route;

/// Someone this near the end of a queue has joined it, in metres.
const JOINING: f32 = 1.3;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Ending {
    Goal(Vec2),
    Exit(usize),
    QuickestExit,
}

/// On walkers who have more to do than walk to one point.
#[derive(Component, Debug, Clone)]
pub struct Itinerary {
    via: VecDeque<usize>,
    ending: Ending,
    /// The exit that it is walking to now.
    pub exit: Option<usize>,
    is_aimed: bool,
    /// Where it stays at its present stop, once it is there.
    pub standing: Option<Vec2>,
    leaves_step: Option<u64>,
}

impl Itinerary {
    /// The walker's route must lead to `exit`, or to the goal of its ending.
    pub fn new(via: &[usize], ending: Ending, exit: Option<usize>) -> Self {
        Self {
            via: via.iter().copied().collect(),
            ending,
            exit: exit.filter(|_| via.is_empty()),
            is_aimed: via.is_empty(),
            standing: None,
            leaves_step: None,
        }
    }

    /// The stop that it is at, and the step at which it leaves, once that is known.
    pub fn departure(&self) -> Option<(usize, u64)> {
        self.via.front().copied().zip(self.leaves_step)
    }

    pub fn stops_left(&self) -> usize {
        self.via.len()
    }

    pub fn has_stops_left(&self) -> bool {
        !self.via.is_empty()
    }

    /// Whether it is bound for an exit now, rather than for a stop or a point.
    pub fn needs_an_exit(&self) -> bool {
        self.via.is_empty() && !matches!(self.ending, Ending::Goal(_))
    }

    /// Those in which any place would do for its present goal, each with its number if it is an exit.
    pub fn zones<'a>(&self, site: &'a Site) -> impl Iterator<Item = (Option<usize>, &'a Zone)> + use<'a> {
        let exits = match self.ending {
            Ending::Exit(exit) if self.via.is_empty() => exit..exit + 1,
            Ending::QuickestExit if self.via.is_empty() => 0..site.exits.len(),
            _ => 0..0,
        };
        let stop = self
            .via
            .front()
            .map(|stop| &site.stops[*stop])
            .filter(|stop| stop.queue.is_empty() && self.leaves_step.is_none_or(|_| stop.lift.is_none()));
        exits.map(|exit| (Some(exit), &site.exits[exit])).chain(stop.map(|stop| (None, &stop.zone)))
    }

    pub fn is_in_its_exit(&self, site: &Site, position: Vec2) -> bool {
        self.exit.is_some_and(|exit| site.exits[exit].contains(position))
    }

    fn begin_stay(&mut self, stop: &Stop, step: u64, random: &mut RandomStream) {
        let leaves = || (step + steps_in(random.random_range(stop.wait.0..=stop.wait.1))).max(steps_in(stop.until));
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
            let is_waypoint = stop.wait.1 == 0.0 && steps_in(stop.until) <= step && stop.timetable.is_none();
            let can_stay = is_waypoint || body.velocity.length() < 0.3;
            if here.distance(walker.goal) < ARRIVAL_DISTANCE || can_stay && stop.zone.contains(here) {
                line.members.extend((stop.timetable.is_some() && self.standing.is_none()).then_some(entity));
                self.standing.get_or_insert(here);
            }
            let departs =
                || stop.since_departure(step as f64 / STEPS_PER_SECOND as f64).is_some_and(|since| since < STEP - 1e-3);
            match stop.timetable {
                None if self.standing.is_some() => self.begin_stay(stop, step, random),
                Some((_, room)) if departs() && line.members.iter().take(room).any(|other| *other == entity) => {
                    self.leaves_step = Some(step + stop.lift.map_or(1, |lift| steps_in(lift.seconds) + 1));
                }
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
        match ahead {
            None if here.distance(place) > JOINING || terrain.walls.lie_between(here, place) => return Some(place),
            None => line.members.push(entity),
            Some(0) if here.distance(place) < JOINING || body.velocity.length() < 0.1 => {
                self.begin_stay(stop, step, random)
            }
            Some(_) => {}
        }
        self.standing = Some(place);
        None
    }
}

pub fn proceed(
    clock: Res<Clock>,
    site: Res<Site>,
    terrain: Res<Terrain>,
    doors: Res<Doors>,
    mut queues: ResMut<Queues>,
    mut walkers: Query<(Entity, &mut Walker, &Body, &mut Route, &mut Itinerary, &mut RandomStream, &mut Progress)>,
) {
    queues.0.resize(site.stops.len(), default());
    for (entity, mut walker, body, mut route, mut itinerary, mut random, mut progress) in &mut walkers {
        let mut goal = None;
        if let Some(&stop) = itinerary
            .via
            .front()
            .filter(|_| itinerary.is_aimed && (!route.is_blocked || itinerary.leaves_step.is_some()))
        {
            let line = &mut queues.0[stop];
            goal = itinerary
                .visit(
                    &site.stops[stop],
                    line,
                    (doors.open_terrain(&terrain), &site),
                    (entity, &walker, body),
                    clock.step,
                    &mut random,
                )
                .filter(|end| *end != walker.goal);
            if itinerary.leaves_step.is_some_and(|leaves| clock.step >= leaves) {
                line.members.retain(|other| *other != entity);
                itinerary.via.pop_front();
                itinerary.is_aimed = false;
                itinerary.standing = None;
                itinerary.leaves_step = None;
            }
        }
        if !std::mem::replace(&mut itinerary.is_aimed, true) {
            goal = match (itinerary.via.front().map(|stop| &site.stops[*stop]), itinerary.ending) {
                (Some(stop), _) => first_place(stop, doors.open_terrain(&terrain), &mut random),
                (None, Ending::Goal(last)) => Some(last),
                // The exit is chosen with the route.
                (None, Ending::Exit(_) | Ending::QuickestExit) => Some(walker.goal),
            };
        }
        if let Some(goal) = goal {
            walker.goal = goal;
            route.is_stale = true;
            *progress = default();
        }
    }
}
