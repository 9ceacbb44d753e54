//! Doors, signals, exits, stops, and the lines and areas that measure.

use bevy::math::Vec2;
use geo::Intersects;

use super::resolver::{Resolver, each, local, time};
use crate::error::{Result, fail, within};
use crate::geometry::Region;
use crate::scene::file::format::{DoorEntry, LineEntry, SignalEntry, StairEntry, TimedZoneEntry, ZoneEntry};
use crate::scene::file::shape::{Point, Shape};
use crate::scene::fixtures::{CountingLine, Door, Fixtures, Rules, Signal, TimedZone, Zone};
use crate::scene::floors::plan::Plan;
use crate::scene::floors::stack::Overhead;
use crate::scene::limits::MAX_SECONDS;

impl Resolver<'_> {
    pub(super) fn fixtures(&self, plan: &Plan) -> Result<Fixtures> {
        let file = &self.source.file;
        self.check_names("doors", file.doors.iter().map(|door| &door.name))?;
        self.check_names("exits", file.exits.iter().map(|exit| &exit.name))?;
        self.check_names("refuges", file.refuges.iter().map(|refuge| &refuge.name))?;
        self.check_names("zones", file.zones.iter().map(|zone| &zone.name))?;
        self.check_names("stops", file.stops.iter().map(|stop| &stop.name))?;
        self.check_names("lines", file.lines.iter().map(|line| &line.name))?;
        self.check_names("areas", file.areas.iter().map(|area| &area.name))?;
        Ok(Fixtures {
            roads: Vec::new(),
            doors_of_the_code: 0,
            refuges: self.each("refuges", &file.refuges, |entry, _| self.refuge(entry, plan))?,
            zones: self.each("zones", &file.zones, |entry, _| self.timed_zone(entry, plan))?,
            targets: Vec::new(),
            stairs: self.each("stairs", &file.stairs, |entry, _| stair_rules(entry))?,
            doors: self.each("doors", &file.doors, |entry, _| self.door(entry, plan))?,
            signals: self.each("signals", &file.signals, |entry, _| self.signal(entry, plan))?,
            exits: self.each("exits", &file.exits, |entry, _| self.zone(&entry.name, &entry.at, plan))?,
            stops: self.each("stops", &file.stops, |entry, _| self.stop(entry, plan))?,
            lifts: self.lifts(plan)?,
            lines: self.each("lines", &file.lines, |entry, _| line(entry, plan))?,
            areas: self.each("areas", &file.areas, |entry, _| self.zone(&entry.name, &entry.at, plan))?,
        })
    }

    pub(super) fn zone(&self, name: &str, shape: &Shape, plan: &Plan) -> Result<Zone> {
        Zone::new(name, self.regions(shape, plan)?)
    }

    fn zone_on_floor(&self, name: &str, shape: &Shape, plan: &Plan) -> Result<Zone> {
        let zone = self.zone(name, shape, plan)?;
        let floor = plan.regions_on(plan.stack.sheet_of(zone.bounds.center()));
        let meets_floor = |own: &Region| floor.iter().any(|region| region.polygon().intersects(&own.polygon()));
        if !zone.regions.iter().any(meets_floor) {
            fail!("`at` holds no floor");
        }
        Ok(zone)
    }

    fn refuge(&self, entry: &ZoneEntry, plan: &Plan) -> Result<Zone> {
        if self.source.file.exits.iter().any(|exit| exit.name == entry.name) {
            fail!("an exit is also named `{}`", entry.name);
        }
        self.zone_on_floor(&entry.name, &entry.at, plan)
    }

    fn timed_zone(&self, entry: &TimedZoneEntry, plan: &Plan) -> Result<TimedZone> {
        let begins = time("time", entry.time)?;
        let ends = entry.until.map(|until| within("until", until, begins + 0.1, MAX_SECONDS)).transpose()?;
        if entry.pace.is_none() && entry.sight.is_none() && !entry.shunned {
            fail!("it does nothing"; "give `pace`, `sight` or `shunned: true`");
        }
        Ok(TimedZone {
            zone: self.zone_on_floor(&entry.name, &entry.at, plan)?,
            seconds: begins..ends.unwrap_or(f32::INFINITY),
            pace: within("pace", entry.pace.unwrap_or(1.0), 0.1, 1.0)?,
            sight: entry.sight.map_or(Ok(f32::INFINITY), |metres| within("sight", metres, 1.0, 100.0))?,
            is_shunned: entry.shunned,
            is_announced: entry.announced,
        })
    }

    fn door(&self, entry: &DoorEntry, plan: &Plan) -> Result<Door> {
        let direction = |way: Point| Vec2::new(way.0 as f32, way.1 as f32).try_normalize();
        if entry.one_way.is_some_and(|way| direction(way).is_none()) {
            fail!("`one_way` is no direction"; "give the way that people pass, such as (1, 0) for along x");
        }
        let rules = Rules {
            changes: changes(entry.closed, &entry.closes, &entry.opens)?,
            is_announced: entry.announced,
            one_way: entry.one_way.and_then(direction),
            service: entry.service.checked_as_seconds("service")?,
            headway: headway(entry.per_second)?,
            upward_headway: 0.0,
        };
        let zone = self.zone(&entry.name, &entry.at, plan)?;
        if rules.one_way.is_some_and(|way| runs_along_wall(&zone, way, plan)) {
            fail!("`one_way` points along the wall"; "give the way that people pass through the opening");
        }
        Ok(Door { zone, rules })
    }

    fn signal(&self, entry: &SignalEntry, plan: &Plan) -> Result<Signal> {
        Ok(Signal {
            zone: self.zone("", &entry.at, plan)?,
            red: within("red", entry.red, 1.0, 3600.0)?,
            green: within("green", entry.green, 1.0, 3600.0)?,
            offset: time("offset", entry.offset)?,
        })
    }
}

/// Whether a doorway has walls before it and behind it that way, and floor on both sides.
fn runs_along_wall(zone: &Zone, way: Vec2, plan: &Plan) -> bool {
    /// In metres.
    const JUST_BEYOND: f32 = 0.05;
    let middle = zone.bounds.center();
    let has_floor_beyond = |direction: Vec2| {
        let corners = zone.regions.iter().flat_map(|region| &region.rings[0]);
        let reach = corners.map(|corner| direction.dot(corner - middle)).fold(0.0, f32::max);
        plan.contains(middle + direction * (reach + JUST_BEYOND))
    };
    !has_floor_beyond(way) && !has_floor_beyond(-way) && has_floor_beyond(way.perp()) && has_floor_beyond(-way.perp())
}

fn changes(is_closed: bool, closes: &[f32], opens: &[f32]) -> Result<Vec<(f32, bool)>> {
    let mut changes = vec![(0.0, is_closed)];
    changes.extend(each("closes", closes, |at| Ok((time("the time", *at)?, true)))?);
    changes.extend(each("opens", opens, |at| Ok((time("the time", *at)?, false)))?);
    changes.sort_by(|a, b| a.0.total_cmp(&b.0));
    Ok(changes)
}

fn headway(per_second: Option<f32>) -> Result<f32> {
    per_second.map_or(Ok(0.0), |rate| within("per_second", rate, 0.001, 1000.0).map(f32::recip))
}

fn stair_rules(entry: &StairEntry) -> Result<Rules> {
    Ok(Rules {
        changes: changes(entry.closed, &entry.closes, &entry.opens)?,
        is_announced: entry.announced,
        headway: headway(entry.per_second)?,
        ..Rules::default()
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
