//! Doors, signals, exits, stops, and the lines and areas that measure.

use super::resolver::{Resolver, each, local, time, time_range};
use crate::error::{At, Result, fail, within};
use crate::scene::file::format::{DoorEntry, LiftEntry, LineEntry, SignalEntry, StopEntry};
use crate::scene::file::shape::Shape;
use crate::scene::fixtures::{CountingLine, Door, Fixtures, Lift, Signal, Stop, Zone};
use crate::scene::floors::plan::Plan;
use crate::scene::floors::stack::Overhead;
use crate::scene::floors::stack::Surface;
use crate::scene::limits::{MAX_SECONDS, MAX_WALKERS};

impl Resolver<'_> {
    pub(super) fn fixtures(&self, plan: &Plan) -> Result<Fixtures> {
        let file = &self.source.file;
        self.check_names("doors", file.doors.iter().map(|door| &door.name))?;
        self.check_names("exits", file.exits.iter().map(|exit| &exit.name))?;
        self.check_names("stops", file.stops.iter().map(|stop| &stop.name))?;
        self.check_names("lines", file.lines.iter().map(|line| &line.name))?;
        self.check_names("areas", file.areas.iter().map(|area| &area.name))?;
        Ok(Fixtures {
            roads: Vec::new(),
            targets: Vec::new(),
            doors: self.each("doors", &file.doors, |entry, _| self.door(entry, plan))?,
            signals: self.each("signals", &file.signals, |entry, _| self.signal(entry, plan))?,
            exits: self.each("exits", &file.exits, |entry, _| self.zone(&entry.name, &entry.at, plan))?,
            stops: self.each("stops", &file.stops, |entry, number| self.stop(entry, number - 1, plan))?,
            lines: self.each("lines", &file.lines, |entry, _| line(entry, plan))?,
            areas: self.each("areas", &file.areas, |entry, _| self.zone(&entry.name, &entry.at, plan))?,
        })
    }

    fn zone(&self, name: &str, shape: &Shape, plan: &Plan) -> Result<Zone> {
        Zone::new(name, self.regions(shape, plan)?)
    }

    fn door(&self, entry: &DoorEntry, plan: &Plan) -> Result<Door> {
        let mut changes = vec![(0.0, entry.closed)];
        changes.extend(each("closes", &entry.closes, |at| Ok((time("the time", *at)?, true)))?);
        changes.extend(each("opens", &entry.opens, |at| Ok((time("the time", *at)?, false)))?);
        changes.sort_by(|a, b| a.0.total_cmp(&b.0));
        Ok(Door { zone: self.zone(&entry.name, &entry.at, plan)?, changes })
    }

    fn signal(&self, entry: &SignalEntry, plan: &Plan) -> Result<Signal> {
        Ok(Signal {
            zone: self.zone("", &entry.at, plan)?,
            red: within("red", entry.red, 1.0, 3600.0)?,
            green: within("green", entry.green, 1.0, 3600.0)?,
            offset: time("offset", entry.offset)?,
        })
    }

    fn stop(&self, entry: &StopEntry, index: usize, plan: &Plan) -> Result<Stop> {
        let queue = each("queue", &entry.queue, |point| local(plan, entry.at.split().0, *point))?;
        if queue.len() == 1 {
            fail!("a queue needs two points or more: its head, and the way that it runs");
        }
        if let Some(point) = queue.iter().find(|point| !plan.contains(**point)) {
            fail!("the queue's point {} is outside the walkable area", plan.describe(*point));
        }
        if entry.every.is_none() && (entry.capacity.is_some() || entry.lift.is_some()) {
            fail!("`capacity` and `lift` need a timetable"; "give the seconds between departures as `every`");
        }
        if entry.every.is_some() && (!queue.is_empty() || entry.wait != (0.0, 0.0)) {
            fail!("people leave by the timetable, so it takes no `queue` or `wait`");
        }
        let capacity = within("capacity", entry.capacity.unwrap_or(MAX_WALKERS), 1, MAX_WALKERS)?;
        let every = entry.every.map(|every| within("every", every, 1.0, MAX_SECONDS)).transpose()?;
        let zone = self.zone(&entry.name, &entry.at, plan)?;
        Ok(Stop {
            timetable: every.map(|every| (every, capacity)),
            lift: entry
                .lift
                .as_ref()
                .zip(every)
                .map(|(entry, every)| lift(entry, every, index, &zone, plan))
                .transpose()
                .at("lift")?,
            zone,
            wait: time_range("wait", entry.wait)?,
            until: time("until", entry.until)?,
            queue,
        })
    }
}

fn lift(entry: &LiftEntry, every: f32, stop: usize, zone: &Zone, plan: &Plan) -> Result<Lift> {
    let stack = &plan.stack;
    let at = zone.area.centre();
    let to = plan.stack.level_named(&entry.to)?;
    let car = stack.sheets.iter().find(|sheet| matches!(sheet.surface, Surface::Car(own, _) if own == stop));
    let car = car.expect("each lift has a car").offset;
    if stack.level_at(at) == Some(to) {
        fail!("it is on `{}` already", entry.to);
    }
    let landing = stack.on_sheet(stack.overhead(at), to);
    if !plan.contains(landing) {
        fail!("it meets no floor at {}", plan.describe(landing));
    }
    Ok(Lift {
        shifts: [car - stack.offset_at(at), stack.offset(to) - car],
        heights: [stack.height(at), stack.levels[to].height],
        seconds: within("seconds", entry.seconds, 0.5, every - 0.5)?,
    })
}

fn line(entry: &LineEntry, plan: &Plan) -> Result<CountingLine> {
    let from = local(plan, None, entry.from)?;
    let to = local(plan, None, entry.to)?;
    let offset = plan.stack.offset_on(entry.level.as_deref(), Overhead(from.midpoint(to)))?;
    if from == to {
        fail!("a line needs two different points");
    }
    Ok(CountingLine { name: entry.name.clone(), from: from + offset, to: to + offset })
}
