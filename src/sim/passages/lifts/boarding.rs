//! Walking into a car once its riders are out, and being carried.

use bevy::prelude::*;

use super::car::{Car, Cars, DWELL_STEPS, PATIENCE_STEPS, Phase, goes_up};
use super::rider::{Rider, RiderItem};
use super::room::{distance_to_car, free_spot};
use crate::scene::fixtures::{Landing, Lift};
use crate::sim::bodies::Crowd;
use crate::sim::clock::{Clock, STEP};
use crate::sim::passages::passing::{RideStage, Riding};
use crate::sim::place::Terrain;
use crate::sim::routes::Ride;

/// People board so many seconds before a timetable's departure, and for the last so many whoever else is on the way.
const BOARDING_SECONDS: f32 = 15.0;
const LAST_CALL_SECONDS: f32 = 7.0;
/// Between two cores in a car: what is liked, and what will do, in metres.
const LIKED_GAP: f32 = 0.45;
const LEAST_GAP: f32 = 0.24;
/// With this many m² for each rider, people keep the gap that they like.
const ROOMY: f32 = 0.6;
/// A rider is set down only with this much between its core and that of anyone on the landing, in metres.
const SETTING_DOWN_GAP: f32 = 0.03;

/// One lift in one step, with those who have to do with it, in the order in which they came.
struct Trip<'a, 'w, 's> {
    terrain: &'a Terrain,
    lift: &'a Lift,
    car: &'a mut Car,
    people: Vec<&'a mut RiderItem<'w, 's>>,
    clock: &'a Clock,
}

impl Trip<'_, '_, '_> {
    fn rides(&self, wanted: impl Fn(RideStage) -> bool) -> Vec<Ride> {
        self.people.iter().filter(|one| one.stage().is_some_and(&wanted)).map(|one| one.ride()).collect()
    }

    fn load(&self) -> usize {
        self.people.iter().filter(|one| one.passing.boarding_spot().is_some()).map(|one| one.load(self.lift)).sum()
    }

    /// Puts the riders onto the landing's floor, each as soon as its place is free. Says whether all are.
    fn set_down(&mut self, landing: usize, crowd: &Crowd) -> bool {
        let level = self.lift.landings[landing].level;
        let stack = &self.terrain.plan.stack;
        let is_late = self.clock.step > self.car.since_step + PATIENCE_STEPS;
        let own: Vec<Entity> =
            self.people.iter().filter(|one| one.stage() != Some(RideStage::Calling)).map(|one| one.entity).collect();
        let mut are_all_down = true;
        for one in &mut self.people {
            let Some(RideStage::Aboard(spot)) = one.stage() else { continue };
            let place = stack.on_sheet(stack.overhead(one.body.position), level);
            let mut is_free = true;
            crowd.each_within(place, 1.0 + crowd.widest_radius, |_, other| {
                let gap = (other.position + other.velocity * STEP).distance(place) - other.radius - one.walker.radius;
                is_free &= gap > SETTING_DOWN_GAP || own.contains(&other.entity);
            });
            are_all_down &= is_free || is_late;
            if !is_free && !is_late {
                continue;
            }
            one.move_to_sheet(self.terrain, level);
            one.body.heights[1] = self.lift.landings[landing].height;
            if one.ride().to == landing {
                one.enter_stage(RideStage::Alighting, self.clock.step);
                one.route.resume();
            } else {
                let ride = Ride { from: landing, ..one.ride() };
                one.passing.riding =
                    Some(Riding { ride, stage: RideStage::Boarding(spot), since_step: self.clock.step });
            }
        }
        are_all_down
    }

    /// Gives spots to those who have called, while there is room.
    fn let_in(&mut self, landing: usize) {
        let place = &self.lift.landings[landing];
        let stack = &self.terrain.plan.stack;
        let spot_of =
            |one: &&mut RiderItem| Some((stack.on_sheet(one.passing.boarding_spot()?, place.level), one.walker.radius));
        let mut taken: Vec<(Vec2, f32)> = self.people.iter().filter_map(spot_of).collect();
        let mut load = self.load();
        let is_roomy = place.zone.area.square_metres() / self.lift.capacity.min(self.people.len()) as f32 > ROOMY;
        for one in
            self.people.iter_mut().filter(|one| one.stage() == Some(RideStage::Calling) && one.ride().from == landing)
        {
            let goes_up = goes_up(self.lift, landing, one.ride().to);
            if self.lift.timetable.is_none() && *self.car.is_going_up.get_or_insert(goes_up) != goes_up {
                continue;
            }
            let entrance =
                one.route.crossings.last().map_or(one.body.position, |crossing| crossing.at + crossing.shift);
            let gap = if is_roomy { LIKED_GAP } else { LEAST_GAP };
            load += one.load(self.lift);
            // No one gets in before someone who came earlier and does not fit.
            let spot = (load <= self.lift.capacity)
                .then(|| free_spot(self.terrain, place, &taken, one.walker.radius, entrance, gap));
            let Some(spot) = spot.flatten() else { break };
            taken.push((spot, one.walker.radius));
            one.enter_stage(RideStage::Boarding(stack.overhead(spot)), self.clock.step);
        }
    }

    fn is_inside(&self, one: &RiderItem, landing: usize) -> bool {
        distance_to_car(&self.lift.landings[landing], one.body.position) < -one.walker.radius / 2.0
    }

    fn close_doors(&mut self, landing: usize) {
        for one in &mut self.people {
            let Some(RideStage::Boarding(spot)) = one.stage() else { continue };
            // Also someone on the sill, who would else be left standing in the shaft.
            if self.lift.landings[landing].zone.contains(one.body.position) {
                one.route.pause();
                one.move_to_sheet(self.terrain, self.lift.car_sheet);
                one.enter_stage(RideStage::Aboard(spot), self.clock.step);
            } else {
                one.stay_behind();
            }
        }
    }

    fn serve_calls(&mut self, landing: usize, is_clear: bool) {
        let step = self.clock.step;
        let calls = self.rides(|stage| stage == RideStage::Calling);
        if self.load() == 0 {
            // An empty car turns round, unless someone goes its way from here or waits further on.
            let up = self.car.is_going_up;
            let is_its_way = |call: &Ride| {
                Some(goes_up(self.lift, landing, if call.from == landing { call.to } else { call.from })) == up
            };
            self.car.is_going_up = up.filter(|_| calls.iter().any(is_its_way));
        }
        let has_alighting = self.rides(|stage| stage == RideStage::Alighting).iter().any(|ride| ride.to == landing);
        if !is_clear || has_alighting {
            return;
        }
        if step < self.car.since_step + 2 * PATIENCE_STEPS || self.load() == 0 {
            self.let_in(landing);
        }
        let is_awaited = |one: &&mut RiderItem| {
            let Some(Riding { stage: RideStage::Boarding(_), since_step, .. }) = one.passing.riding else {
                return false;
            };
            step < since_step + if self.is_inside(one, landing) { DWELL_STEPS } else { PATIENCE_STEPS }
        };
        if step < self.car.since_step + DWELL_STEPS || self.people.iter().any(is_awaited) {
            return;
        }
        self.close_doors(landing);
        let riders = self.rides(|stage| matches!(stage, RideStage::Aboard(_)));
        match self.car.next_stop(self.lift, landing, &riders, &calls, self.load() < self.lift.capacity) {
            Some(to) => self.car.set_off(self.lift, [landing, to], self.lift.trip_seconds(landing, to), step),
            None => self.car.since_step = step - DWELL_STEPS,
        }
    }

    /// `is_in_use` says whether riders of any lift are leaving a landing's place, or are on their way to it.
    fn run(&mut self, crowd: &Crowd, is_in_use: impl Fn(&Landing, bool) -> bool) {
        let step = self.clock.step;
        if let Phase::Moving { to, steps, .. } = self.car.phase
            && step >= self.car.since_step + steps
        {
            self.car.phase = Phase::Open { landing: to };
            self.car.since_step = step;
        }
        let open_at = if let Phase::Open { landing } = self.car.phase { Some(landing) } else { None };
        let is_unloaded = open_at.filter(|landing| self.set_down(*landing, crowd));
        let Some(timetable) = self.lift.timetable else {
            return is_unloaded
                .into_iter()
                .for_each(|landing| self.serve_calls(landing, !is_in_use(&self.lift.landings[landing], false)));
        };
        let ride_seconds = self.lift.trip_seconds(0, 1);
        let left = timetable.until_departure(self.clock.seconds());
        let is_empty = self.rides(|stage| matches!(stage, RideStage::Aboard(_))).is_empty();
        if is_empty && left < STEP / 2.0 {
            self.close_doors(0);
            self.car.set_off(self.lift, [0, 1], ride_seconds, step);
        } else if is_unloaded == Some(1) && (step > self.car.since_step + 2 * DWELL_STEPS || left < 2.0 * ride_seconds)
        {
            self.car.set_off(self.lift, [1, 0], ride_seconds.min(left / 2.0), step);
        }
        if is_empty
            && (STEP / 2.0..BOARDING_SECONDS).contains(&left)
            && !is_in_use(&self.lift.landings[0], left > LAST_CALL_SECONDS)
        {
            self.let_in(0);
        }
    }
}

pub fn carry(
    clock: Res<Clock>,
    terrain: Res<Terrain>,
    crowd: Res<Crowd>,
    mut cars: ResMut<Cars>,
    mut walkers: Query<Rider>,
) {
    let lifts = &terrain.fixtures.lifts;
    let mut people: Vec<_> = walkers.iter_mut().filter(|one| one.passing.riding.is_some()).collect();
    people.sort_by_key(|one| (one.passing.riding.map(|riding| riding.since_step), one.walker.id));
    let leaving = |one: &RiderItem| match one.stage()? {
        RideStage::Alighting => Some((lifts[one.ride().lift].landings[one.ride().to].zone.area.centre(), false)),
        RideStage::Aboard(_) => Some((lifts[one.ride().lift].landings[one.ride().to].zone.area.centre(), true)),
        _ => None,
    };
    let leaving: Vec<(Vec2, bool)> = people.iter().filter_map(leaving).collect();
    let is_in_use = |landing: &Landing, minds_those_to_come: bool| {
        leaving.iter().any(|(at, is_to_come)| landing.zone.contains(*at) && (minds_those_to_come || !is_to_come))
    };
    for (index, (lift, car)) in lifts.iter().zip(&mut cars.0).enumerate() {
        let people = people
            .iter_mut()
            .filter(|one| one.passing.riding.is_some_and(|riding| riding.ride.lift == index))
            .collect();
        let mut trip = Trip { terrain: &terrain, lift, car, people, clock: &clock };
        trip.run(&crowd, is_in_use);
        let height = trip.car.height(lift, clock.step as f64);
        for one in trip.people.iter_mut().filter(|one| matches!(one.stage(), Some(RideStage::Aboard(_)))) {
            one.body.heights[1] = height;
        }
    }
}
