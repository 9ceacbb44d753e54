//! The door out: what can be known of a simulation, in the plan's own frame. Nothing here changes it.

use bevy::ecs::query::ReadOnlyQueryData;
use bevy::prelude::*;

use super::bodies::{Body, Crowd, History, ObstacleBody, Slot, Temperament, Walker};
use super::clock::{Clock, STEPS_PER_SECOND, Stage, steps_in};
use super::interventions::NextObstacleId;
use super::journeys::itinerary::Itinerary;
use super::journeys::oddities::{Oddities, STUCK_STEPS};
use super::journeys::{Arrivals, Populations, Recorded, Tally, TrackIndex};
use super::motion::user::User;
use super::motion::{Demand, Mover};
use super::passages::Passing;
use super::passages::lifts::Cars;
use super::place::{Site, Terrain};
use super::routes::{Ride, Route};
use super::schedule::stopwatch::Stopwatch;
use crate::scene::Profile;
use crate::scene::intervention::ObstacleId;

#[derive(Clone, Copy)]
pub struct Readings<'a>(pub(super) &'a World);

#[derive(Clone, Copy)]
pub struct WalkerReading<'a> {
    pub walker: &'a Walker,
    pub body: &'a Body,
    pub history: &'a History,
    /// Its index in the crowd.
    pub slot: usize,
    entity: Entity,
    world: &'a World,
}

impl<'a> WalkerReading<'a> {
    /// Someone in a recording has neither a route nor a profile.
    pub fn route(&self) -> Option<&'a Route> {
        self.world.get(self.entity)
    }

    pub fn is_recorded(&self) -> bool {
        self.world.get::<TrackIndex>(self.entity).is_some()
    }

    pub fn profile(&self) -> Option<Profile> {
        self.world.get::<Temperament>(self.entity).map(|profile| profile.0)
    }

    /// Whether every way is closed to it, as far as it knows.
    pub fn is_shut_in(&self) -> bool {
        let Some((route, passing)) = self.route().zip(self.world.get::<Passing>(self.entity)) else { return false };
        let terrain = self.world.resource::<Terrain>();
        let is_known_shut = |number: usize| {
            terrain.passages[number].is_shut && passing.findings.iter().any(|finding| finding.passage == number)
        };
        route.is_blocked
            || route.barrier.is_some()
            || route.passages_ahead(terrain).any(|(number, _)| is_known_shut(number))
    }

    /// The ride for which it has a spot in a lift.
    pub fn boards(&self) -> Option<Ride> {
        let passing = self.world.get::<Passing>(self.entity)?;
        passing.boarding_spot().and(passing.riding).map(|riding| riding.ride)
    }

    /// The exit or the refuge that it is bound for.
    pub fn exit(&self) -> Option<usize> {
        self.world.get::<Itinerary>(self.entity)?.exit
    }

    /// The stop in whose line it stands.
    pub fn queue(&self) -> Option<usize> {
        self.world.get::<Itinerary>(self.entity)?.queue(self.world.resource())
    }

    /// A small number that is its own for as long as it is in the scene.
    pub fn peg(&self) -> usize {
        self.entity.index_u32() as usize
    }

    pub fn stops_left(&self) -> usize {
        self.world.get(self.entity).map_or(0, Itinerary::stops_left)
    }

    /// For the minds, which read their own components.
    pub fn ecs_entity(&self) -> (&'a World, Entity) {
        (self.world, self.entity)
    }
}

impl<'a> Readings<'a> {
    pub fn step(self) -> u64 {
        self.0.resource::<Clock>().step
    }

    pub fn seconds(self) -> f64 {
        self.0.resource::<Clock>().seconds()
    }

    /// In no particular order.
    pub fn walkers(self) -> Vec<WalkerReading<'a>> {
        self.all::<(Entity, &Walker, &Body, &History, &Slot), _>(|(entity, walker, body, history, slot)| {
            WalkerReading { walker, body, history, slot: slot.0, entity, world: self.0 }
        })
    }

    pub fn walker(self, id: u64) -> Option<WalkerReading<'a>> {
        self.walkers().into_iter().find(|reading| reading.walker.id == id)
    }

    pub fn obstacles(self) -> Vec<ObstacleBody> {
        self.all::<&ObstacleBody, _>(|body| *body)
    }

    /// The user's own figure, which is also among the walkers.
    pub fn user(self) -> Option<Body> {
        self.all::<(&Body, &User), _>(|(body, _)| *body).pop()
    }

    /// The points that vehicles and the user's figure are still making for.
    pub fn steering_targets(self) -> Vec<Vec2> {
        let vehicles = self.all::<(&Mover, &ObstacleBody), _>(|(mover, body)| (mover.demand, body.velocity));
        let user = self.all::<(&User, &Body), _>(|(user, body)| {
            (Some(user.0.map(|place| self.terrain().plan.stack.beside(place, body.position))), body.velocity)
        });
        let target = |(demand, velocity): (Option<Demand>, Vec2)| match demand {
            Some(Demand::Toward(point)) if velocity.length() > 0.1 => Some(point),
            _ => None,
        };
        vehicles.into_iter().chain(user).filter_map(target).collect()
    }

    pub fn next_obstacle_id(self) -> ObstacleId {
        self.0.resource::<NextObstacleId>().0
    }

    pub fn is_door_closed(self, index: usize) -> bool {
        self.terrain().passages.get(index).is_some_and(|door| door.is_to_be_shut)
    }

    pub fn tally(self) -> &'a Tally {
        self.0.resource()
    }

    pub fn arrivals(self) -> &'a Arrivals {
        self.0.resource()
    }

    pub fn crowd(self) -> &'a Crowd {
        self.0.resource()
    }

    pub fn terrain(self) -> &'a Terrain {
        self.0.resource()
    }

    pub fn site(self) -> &'a Site {
        self.0.resource()
    }

    pub fn populations(self) -> &'a Populations {
        self.0.resource()
    }

    /// Everyone has come and gone.
    pub fn is_deserted(self) -> bool {
        self.tally().arrived == self.tally().entered
            && self.arrivals().not_entered() == 0
            && !self.arrivals().has_more_to_come()
            && self.step() >= self.last_recorded_frame()
    }

    /// The steps for which nothing need happen: a minute, beyond the longest that a passage can keep everyone waiting.
    fn patience(self) -> u64 {
        let site = self.site();
        let reds = site.signals.iter().map(|signal| signal.red);
        let services = self
            .terrain()
            .passages
            .iter()
            .map(|passage| passage.rules.service.long_seconds().max(passage.rules.headway));
        let rides = site.lifts.iter().map(|lift| {
            let longest_trip = (0..lift.landings.len()).map(|to| lift.trip_seconds(0, to)).fold(0.0, f32::max);
            2.0 * longest_trip + lift.timetable.map_or(0.0, |timetable| timetable.every)
        });
        STUCK_STEPS + steps_in(reds.chain(services).chain(rides).fold(0.0, f32::max))
    }

    /// No one has made progress for a minute, and nothing is due that would change that.
    pub fn is_at_a_standstill(self) -> bool {
        let last_event =
            self.tally().last_progress_step.max(self.tally().last_scheduled_step).max(self.last_recorded_frame());
        self.step() >= last_event + STUCK_STEPS
            && self.step() >= last_event + self.patience()
            && !self.is_deserted()
            && !self.arrivals().has_more_to_come()
    }

    /// That, or more keep coming while some are stuck and no one has arrived for a minute.
    pub fn is_stalled(self) -> bool {
        let is_anyone_stuck = self.oddities().stuck_step.is_some_and(|step| step + STEPS_PER_SECOND > self.step());
        self.is_at_a_standstill() || is_anyone_stuck && self.step() >= self.tally().last_arrival_step + STUCK_STEPS
    }

    pub fn oddities(self) -> &'a Oddities {
        self.0.resource()
    }

    /// Of a lift's car, at a step that may be a fraction.
    pub fn car_height(self, lift: usize, step: f64) -> Option<f32> {
        Some(self.0.resource::<Cars>().0.get(lift)?.height(self.site().lifts.get(lift)?, step))
    }

    /// In microseconds a walker-step.
    pub fn stage_costs(self) -> Vec<(Stage, f64)> {
        let walker_steps = self.tally().walker_steps.max(1) as f64;
        let costs = self.0.resource::<Stopwatch>().totals.map(|total| total.as_secs_f64() * 1e6 / walker_steps);
        Stage::ALL.into_iter().zip(costs).collect()
    }

    /// For the minds and the trainers, which read their own components.
    pub fn ecs_world(self) -> &'a World {
        self.0
    }

    fn last_recorded_frame(self) -> u64 {
        self.0.get_resource::<Recorded>().map_or(0, |recorded| recorded.last_frame)
    }

    fn all<D: ReadOnlyQueryData, T>(self, read: impl for<'s> FnMut(D::Item<'a, 's>) -> T) -> Vec<T> {
        self.0.try_query::<D>().map_or_else(Vec::new, |mut query| query.iter(self.0).map(read).collect())
    }
}
