//! Draws the people of a flow, party by party.

use bevy::math::Vec2;
use rand::RngExt;
use rand::distr::weighted::WeightedIndex;
use rand::seq::IndexedRandom;

use super::entrant::{Entrant, to_refuge};
use super::itinerary::{Ending, Itinerary};
use super::spots::TakenSpots;
use super::ways::{Way, way_out};
use crate::random::Stream;
use crate::scene::SPEED_SPREAD;
use crate::scene::Via;
use crate::scene::fixtures::Stop;
use crate::scene::{Build, Flow, Journey, Person, Population, USUAL_SPEED};
use crate::sim::place::{EASE, Site, Terrain, first_place};
use crate::sim::routes::{Finder, Route};

const ATTEMPTS: usize = 1000;
/// After this many attempts, any free spot will do.
const CHOOSY_ATTEMPTS: usize = 30;
/// Until then people start this far apart, less this much for each attempt, and this far from their goals, in metres.
const ELBOW_ROOM: f32 = 0.7;
const ELBOW_ROOM_GIVEN_UP: f32 = 0.014;
const SHORTEST_TRIP: f32 = 2.0;
/// A body fits where it lacks no more than this, in metres.
const FIT: f32 = 0.02;
const BETWEEN_COMPANIONS: f32 = 0.29;

pub struct FlowSource {
    pub flow: Flow,
    /// When its next party is due.
    pub next_seconds: f64,
    /// Of a flow that comes again: when this round began, and how many each has.
    round: (f64, Option<usize>),
    /// Of a flow with `arrival`: when those of this round who are still to come are due, the last first.
    due_seconds: Vec<f64>,
    stream: Stream,
}

/// An index, drawn by share.
pub fn by_share(shares: impl IntoIterator<Item = f32>, stream: &mut Stream) -> usize {
    let shares: Vec<f32> = shares.into_iter().collect();
    WeightedIndex::new(&shares).ok().filter(|_| shares.len() > 1).map_or(0, |shares| stream.sample(shares))
}

impl FlowSource {
    pub fn new(flow: Flow, stream: Stream) -> Self {
        let mut source = Self::untimed(flow, stream);
        source.draw_arrivals();
        source
    }

    fn untimed(flow: Flow, stream: Stream) -> Self {
        let start = flow.time.into();
        Self { next_seconds: start, round: (start, flow.count), due_seconds: Vec::new(), flow, stream }
    }

    fn draw_arrivals(&mut self) {
        let Some((arrival, count)) = self.flow.arrival.zip(self.flow.count) else { return };
        let draw = |_| self.round.0 + f64::from(arrival.draw_seconds(&mut self.stream));
        self.due_seconds = (0..count).map(draw).collect();
        self.due_seconds.sort_by(|a, b| b.total_cmp(a));
        self.next_seconds = self.due_seconds.last().map_or(self.next_seconds, |first| first.max(self.next_seconds));
    }

    /// After a party of so many.
    fn schedule_next(&mut self, drawn: usize) {
        self.flow.count = self.flow.count.map(|left| left - drawn);
        if let Some(rate) = self.flow.per_second {
            self.next_seconds += f64::from(drawn as f32 / rate * self.stream.random_range(0.3..1.7));
        }
        if let Some(gap) = self.flow.gap {
            self.next_seconds += f64::from(gap.draw_seconds(&mut self.stream) / self.flow.haste);
        }
        self.due_seconds.truncate(self.flow.count.unwrap_or(0));
        self.next_seconds = self.due_seconds.last().map_or(self.next_seconds, |due| due.max(self.next_seconds));
        if let Some(every) = self.flow.every.filter(|_| self.is_spent()) {
            self.round.0 += f64::from(every);
            self.next_seconds = self.round.0.max(self.next_seconds);
            self.flow.count = self.round.1;
            self.draw_arrivals();
        }
    }

    pub fn is_spent(&self) -> bool {
        self.flow.count == Some(0)
    }

    pub fn is_endless(&self) -> bool {
        self.flow.is_endless()
    }

    pub fn has_nowhere_to_go(&self, site: &Site) -> bool {
        self.flow.to.is_empty() && site.ways_out().next().is_none()
    }

    /// A place that the flow names, and that some of its people cannot get to from its start.
    pub fn unreachable(&self, terrain: &Terrain, site: &Site, populations: &[Population]) -> Option<(String, Build)> {
        let is_drawn =
            |index: &usize| self.flow.population.map_or(populations[*index].share > 0.0, |own| own == *index);
        let mut builds: Vec<Build> =
            (0..populations.len()).filter(is_drawn).map(|index| populations[index].build()).collect();
        builds.dedup();
        builds.into_iter().find_map(|build| Some((self.unreachable_for(terrain, site, build)?, build)))
    }

    fn unreachable_for(&self, terrain: &Terrain, site: &Site, build: Build) -> Option<String> {
        let can_walk = |to: &[crate::scene::Area], journey: &Journey| {
            let mut trial = Self::untimed(Flow { to: to.to_vec(), ..self.flow.clone() }, self.stream.clone());
            trial.leader(terrain, site, journey, build, &TakenSpots::default())
        };
        for journey in &self.flow.journeys {
            let goals: Vec<&[_]> = if journey.exit.is_some() || self.flow.to.is_empty() {
                vec![&[]]
            } else {
                self.flow.to.chunks(1).collect()
            };
            for goal in goals {
                let mut start = match (can_walk(goal, journey), journey.exit) {
                    (Some(leader), _) if leader.itinerary.as_ref().is_some_and(Itinerary::seeks_refuge) => continue,
                    (Some(leader), _) => leader.person.start,
                    (None, _) if let Some(Via::Lift(lift)) = journey.via.last() => {
                        return Some(format!("their goal by way of the lift `{}`", site.lifts[*lift].name));
                    }
                    (None, Some(exit)) => return Some(format!("the exit `{}`", site.way_out(exit).name)),
                    (None, None) if goal.is_empty() => return Some("an exit".into()),
                    (None, None) => return Some("one of their goal areas".into()),
                };
                for (stop, lift) in legs(journey, site) {
                    let spot = first_place(stop, terrain, &mut self.stream.clone());
                    let finder = Finder { lift, ..Finder::plain(terrain, build) };
                    match spot.filter(|spot| finder.find(start, *spot, f32::INFINITY).is_some()) {
                        Some(spot) => start = spot,
                        None => return Some(format!("the stop `{}`", stop.zone.name)),
                    }
                }
            }
        }
        None
    }

    /// The next party, with ids and groups still to be given. `taken` keeps parties that start together apart.
    pub fn next_party(
        &mut self,
        terrain: &Terrain,
        site: &Site,
        populations: &[Population],
        taken: &mut TakenSpots,
    ) -> Vec<Entrant> {
        let flow = &self.flow;
        let stream = &mut self.stream;
        let index =
            flow.population.unwrap_or_else(|| by_share(populations.iter().map(|population| population.share), stream));
        let sizes = flow.group_sizes.as_ref().or(populations[index].group_sizes.as_ref());
        let size = (1 + by_share(sizes.into_iter().flatten().copied(), stream)).min(flow.count.unwrap_or(usize::MAX));
        let speeds = flow.speed.or(populations[index].speed).unwrap_or((USUAL_SPEED, SPEED_SPREAD).into());
        let speed = speeds.draw_speed(stream);
        let reaction = flow.reaction.draw_seconds(stream);
        let journey = flow.journeys[by_share(flow.journeys.iter().map(|journey| journey.share), stream)].clone();
        // People who stream in were already walking.
        let first_speed = if flow.is_stream() && reaction == 0.0 { 0.8 * speed } else { 0.0 };

        let mut party: Vec<Entrant> =
            self.leader(terrain, site, &journey, populations[index].build(), taken).into_iter().collect();
        for Entrant { person, route, .. } in &mut party {
            person.time = self.next_seconds as f32;
            person.speed = speed;
            person.reaction = reaction;
            person.velocity = route.direction * first_speed;
            person.population = Some(index);
        }
        for place in [1.0, -1.0, 2.0, -2.0, 3.0].into_iter().take(size - 1) {
            party.extend(party.first().and_then(|leader| companion(terrain, leader, place)));
        }
        party.iter().for_each(|entrant| taken.insert(entrant.person.start));
        self.schedule_next(party.len().max(1));
        party
    }

    fn leader(
        &mut self,
        terrain: &Terrain,
        site: &Site,
        journey: &Journey,
        build: Build,
        taken: &TakenSpots,
    ) -> Option<Entrant> {
        let flow = &self.flow;
        let stream = &mut self.stream;
        let stream_spot = |stop: usize, stream: &mut Stream| first_place(&site.stops[stop], terrain, stream);
        (0..ATTEMPTS).find_map(|attempt| {
            let start = flow.from.draw(stream);
            let is_choosy = attempt < CHOOSY_ATTEMPTS;
            let clearance = if is_choosy { EASE.max(build.width / 2.0) } else { build.width / 2.0 - FIT };
            let fitted = |point: Vec2| {
                let moved = if is_choosy { point } else { terrain.walls.push_clear(point, build.width / 2.0) };
                Some(moved).filter(|moved| terrain.plan.contains(point) && terrain.has_room(*moved, clearance))
            };
            if is_choosy && taken.any_within(start, ELBOW_ROOM - ELBOW_ROOM_GIVEN_UP * attempt as f32) {
                return None;
            }
            let start = fitted(start)?;
            // The way on is checked from the last stop. A walker finds its way to the first on entering.
            let last_stop =
                journey.via.iter().rev().find_map(|via| if let Via::Stop(stop) = *via { Some(stop) } else { None });
            let has_lift = journey.via.iter().any(|via| matches!(via, Via::Lift(_)));
            let from = last_stop.filter(|_| has_lift).map_or(Some(start), |stop| stream_spot(stop, stream))?;
            let lift = if let Some(Via::Lift(lift)) = journey.via.last() { Some(*lift) } else { None };
            let finder = Finder { lift, ..Finder::plain(terrain, build) };
            let refuge = || to_refuge(terrain, Person::new(0, start, start), build);
            let (goal, route, itinerary) = if let Some(to) = flow.to.choose(stream).filter(|_| journey.exit.is_none()) {
                let goal =
                    fitted(to.draw(stream)).filter(|goal| !(is_choosy && start.distance(*goal) < SHORTEST_TRIP))?;
                let itinerary =
                    (!journey.via.is_empty()).then(|| Itinerary::new(&journey.via, Ending::Goal(goal), None));
                let Some((route, _)) = finder.find(from, goal, f32::INFINITY) else { return refuge() };
                (goal, route, itinerary)
            } else {
                let ending = journey.exit.map_or(Ending::QuickestExit, Ending::Exit);
                let way = way_out(&finder, Itinerary::new(&[], ending, None).exits(site), from, None);
                let Some(Way { exit, goal, route, .. }) = way else { return refuge() };
                (goal, route, Some(Itinerary::new(&journey.via, ending, exit)))
            };
            Some(Entrant { person: Person::new(0, start, goal), route: route.into(), itinerary, source: None })
        })
    }
}

/// Each stop of a journey, with the lift that leads to it.
fn legs<'a>(journey: &'a Journey, site: &'a Site) -> impl Iterator<Item = (&'a Stop, Option<usize>)> {
    journey.via.iter().enumerate().filter_map(|(index, via)| match (*via, journey.via[..index].last()) {
        (Via::Stop(stop), Some(Via::Lift(lift))) => Some((&site.stops[stop], Some(*lift))),
        (Via::Stop(stop), _) => Some((&site.stops[stop], None)),
        (Via::Lift(_), _) => None,
    })
}

/// Someone `place` steps to the leader's left, or failing that behind it.
fn companion(terrain: &Terrain, leader: &Entrant, place: f32) -> Option<Entrant> {
    let ahead = leader.route.direction;
    let first = &leader.person;
    let beside = |point: Vec2| {
        let spots = [ahead.perp(), -ahead]
            .map(|direction| point + direction * place * (leader.route.width + BETWEEN_COMPANIONS));
        spots.into_iter().find(|&spot| terrain.has_room(spot, EASE) && !terrain.walls.lie_between(point, spot))
    };
    let own_goal = beside(first.goal).filter(|_| leader.itinerary.is_none());
    let start = beside(first.start)?;
    let goal = own_goal.unwrap_or(first.goal);
    Some(Entrant {
        route: Route::find(terrain, start, goal, leader.route.build())?.into(),
        person: Person { start, goal, ..first.clone() },
        itinerary: leader.itinerary.clone(),
        source: None,
    })
}
