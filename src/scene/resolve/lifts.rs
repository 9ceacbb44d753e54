//! Lifts that are called, and those of stops with a timetable.

use geo::Polygon;

use super::geometry::placed;
use super::resolver::{Resolver, each};
use crate::error::{At, Result, fail, within};
use crate::geometry::outlines;
use crate::scene::file::format::{LiftEntry, RideEntry, StopEntry};
use crate::scene::file::shape::Shape;
use crate::scene::fixtures::{Landing, Lift, Timetable, Zone};
use crate::scene::floors::plan::Plan;
use crate::scene::floors::stack::Surface;
use crate::scene::floors::storeys::Car;
use crate::scene::limits::{MAX_SECONDS, MAX_WALKERS};

/// In people, m/s and seconds.
const USUAL_SPEED: f32 = 1.0;
const USUAL_DOOR_SECONDS: f32 = 5.0;
/// A timetable leaves at least so many seconds for the ride, and as many for the way back.
const SHORTEST_RIDE: f32 = 0.5;

pub fn timetable(entry: &StopEntry) -> Result<Option<Timetable>> {
    let Some(every) = entry.every else { return Ok(None) };
    let capacity = within("capacity", entry.capacity.unwrap_or(MAX_WALKERS), 1, MAX_WALKERS)?;
    Ok(Some(Timetable { first: entry.until, every: within("every", every, 1.0, MAX_SECONDS)?, capacity }))
}

impl Resolver<'_> {
    /// The floor of each lift's car, and the levels that it serves, in the order of the scene's lifts.
    pub(super) fn cars(&self) -> Result<Vec<Car>> {
        let file = &self.source.file;
        let called = self.each("lifts", &file.lifts, |entry, _| {
            Ok(Car { levels: self.levels_served(entry)?, floor: self.car_floor(&entry.at)?, adds_floor: true })
        })?;
        let timed = self.each("stops", &file.stops, |stop, _| {
            let Some(ride) = &stop.lift else { return Ok(None) };
            let levels = vec![self.level(stop.at.split().0).at("at")?, self.level(Some(&ride.to)).at("lift")?];
            Ok(Some(Car { levels, floor: self.car_floor(&stop.at)?, adds_floor: false }))
        })?;
        Ok(called.into_iter().chain(timed.into_iter().flatten()).collect())
    }

    fn car_floor(&self, shape: &Shape) -> Result<Vec<Polygon>> {
        let floor = self.polygons(shape).at("at")?;
        floor.iter().try_for_each(outlines::check_outlines).at("at")?;
        Ok(floor)
    }

    fn levels_served(&self, entry: &LiftEntry) -> Result<Vec<usize>> {
        let mut levels = each("levels", &entry.levels, |name| self.level(Some(name)))?;
        if let Some(index) = (1..levels.len()).find(|index| levels[..*index].contains(&levels[*index])) {
            fail!("`levels` names `{}` twice", entry.levels[index]);
        }
        if levels.is_empty() {
            levels.extend(0..self.source.file.levels.len());
        }
        if levels.len() < 2 {
            fail!("a lift needs two levels or more");
        }
        Ok(levels)
    }

    pub(super) fn lifts(&self, plan: &Plan) -> Result<Vec<Lift>> {
        let file = &self.source.file;
        self.check_names("lifts", file.lifts.iter().map(|lift| &lift.name))?;
        let cars = self.cars()?;
        let mut lifts = self.each("lifts", &file.lifts, |entry, number| {
            if file.stops.iter().any(|stop| stop.name == entry.name) {
                fail!("a stop is named `{}` too", entry.name);
            }
            Ok(Lift {
                capacity: within("capacity", entry.capacity.unwrap_or(LiftEntry::USUAL_CAPACITY), 1, 1000)?,
                speed: within("speed", entry.speed.unwrap_or(USUAL_SPEED), 0.05, 20.0)?,
                door_seconds: within("door_seconds", entry.door_seconds.unwrap_or(USUAL_DOOR_SECONDS), 0.0, 600.0)?,
                ..shaft(&entry.name, number - 1, &cars[number - 1], plan)?
            })
        })?;
        self.each("stops", &file.stops, |stop, _| {
            if let Some((ride, timetable)) = stop.lift.as_ref().zip(timetable(stop)?) {
                let lift = shaft(&stop.name, lifts.len(), &cars[lifts.len()], plan);
                lifts.push(lift.and_then(|lift| timed(lift, ride, timetable)).at("lift")?);
            }
            Ok(())
        })?;
        Ok(lifts)
    }
}

/// The lift with this index, with its landings and with nothing yet said of how it runs.
fn shaft(name: &str, index: usize, car: &Car, plan: &Plan) -> Result<Lift> {
    let landing = |&level: &usize| {
        let stated = &plan.stack.levels[level];
        let zone = Zone::new(name, placed(&car.floor, Some(&stated.name), plan)?)?;
        if !plan.contains(zone.area.centre()) {
            fail!("it meets no floor at {}", plan.describe(zone.area.centre()));
        }
        Ok(Landing { zone, level, height: stated.height })
    };
    let is_own = |surface: &Surface| matches!(*surface, Surface::Car(lift, _) if lift == index);
    Ok(Lift {
        name: name.to_owned(),
        landings: car.levels.iter().map(landing).collect::<Result<_>>()?,
        car_sheet: plan.stack.sheets.iter().position(|sheet| is_own(&sheet.surface)).expect("each lift has a car"),
        capacity: LiftEntry::USUAL_CAPACITY,
        speed: USUAL_SPEED,
        door_seconds: USUAL_DOOR_SECONDS,
        timetable: None,
    })
}

fn timed(lift: Lift, ride: &RideEntry, timetable: Timetable) -> Result<Lift> {
    if lift.landings[0].level == lift.landings[1].level {
        fail!("it is on `{}` already", ride.to);
    }
    let seconds = within("seconds", ride.seconds, SHORTEST_RIDE, timetable.every - SHORTEST_RIDE)?;
    let rise = (lift.landings[1].height - lift.landings[0].height).abs();
    Ok(Lift {
        capacity: timetable.capacity,
        speed: (rise / seconds).max(f32::MIN_POSITIVE),
        door_seconds: if rise > 0.0 { 0.0 } else { seconds },
        timetable: Some(timetable),
        ..lift
    })
}
