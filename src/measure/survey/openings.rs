//! Counts people through every door, gap in a wall, stair, lift, crossing, queue and exit.

use std::collections::HashMap;
use std::f32::consts::FRAC_PI_4;

use bevy::math::{Rect, Vec2};
use rstar::RTree;
use rstar::primitives::{GeomWithData, Line};

use super::grid::Grid;
use super::rooms::Rooms;
use super::traffic::{Passing, Traffic};
use crate::measure::journeys::Journey;
use crate::scene::Scene;
use crate::scene::doorways::{Doorway, Doorways};
use crate::scene::file::format::StairKind;
use crate::scene::fixtures::{Fixtures, Zone};
use crate::scene::floors::stack::Surface;
use crate::scene::floors::stairs::middle;
use crate::sim::WalkerReading;

/// Someone is through a doorway once they are this far beyond it, so that a shuffle on its line counts once, in metres.
const THROUGH: f32 = 0.4;
/// No step is longer than this. Whoever leaves by an exit this near to a doorway has used it, in metres.
const AT_DOORWAY: f32 = 0.7;
const COMPASS: [&str; 8] = ["east", "north-east", "north", "north-west", "west", "south-west", "south", "south-east"];

pub struct Opening {
    pub name: String,
    pub kind: &'static str,
    /// Where it is entered, on each sheet.
    pub places: Vec<Vec2>,
    /// Its clear width, in metres.
    pub width: Option<f32>,
    /// Whether the scene has it by name, and so it is listed even if no one used it.
    pub is_named: bool,
    pub directions: Vec<Traffic>,
}

/// An opening's number, and a direction.
type Way = (usize, &'static str);

/// Where one walker stands with the openings.
#[derive(Default)]
pub struct Passer {
    /// The doorway whose line it has just crossed, and when.
    crossing: Option<(Way, f32)>,
    last: Option<Way>,
    /// Its time in queues when it passed that.
    queued_seconds: f32,
    sheet: Option<usize>,
    is_in_lift: bool,
    /// The stop in whose line it stands.
    queue: Option<usize>,
}

/// The number of the first opening of each kind. Doorways come first.
struct Firsts {
    stair: usize,
    lift: usize,
    signal: usize,
    stop: usize,
    exit: usize,
}

pub struct Openings {
    pub all: Vec<Opening>,
    firsts: Firsts,
    doorways: Vec<Doorway>,
    lines: RTree<GeomWithData<Line<[f32; 2]>, usize>>,
    /// By cell.
    is_by_doorway: Vec<bool>,
}

fn compass(way: Vec2) -> &'static str {
    COMPASS[((way.to_angle() / FRAC_PI_4).round() as i32).rem_euclid(8) as usize]
}

/// Of the two directions along a line, the one that is more like `way`.
fn either_way(axis: Vec2, way: Vec2) -> &'static str {
    compass(axis * axis.dot(way).signum())
}

fn is_crossed(doorway: Doorway, from: Vec2, to: Vec2) -> bool {
    let is_left = |a: Vec2, b: Vec2, point: Vec2| (b - a).perp_dot(point - a) > 0.0;
    let [a, b] = doorway.0;
    is_left(a, b, from) != is_left(a, b, to) && is_left(from, to, a) != is_left(from, to, b)
}

impl Opening {
    fn new(name: &str, kind: &'static str, places: Vec<Vec2>, width: Option<f32>) -> Self {
        Self { name: name.to_owned(), kind, places, width, is_named: true, directions: Vec::new() }
    }

    fn of_zone(zone: &Zone, kind: &'static str) -> Self {
        Self::new(&zone.name, kind, vec![zone.bounds.center()], None)
    }

    pub fn count(&self) -> usize {
        self.directions.iter().map(|traffic| traffic.passings.len()).sum()
    }
}

impl Openings {
    pub fn new(scene: &Scene, doorways: Doorways, grid: &Grid, rooms: &Rooms) -> Self {
        let fixtures = &scene.fixtures;
        let stack = &scene.plan.stack;
        let mut all = Vec::new();
        for (door, doorway) in fixtures.doors.iter().zip(&doorways.of_doors) {
            let kind = if door.rules.service.takes_time() { "gate" } else { "door" };
            all.push(Opening::new(&door.zone.name, kind, vec![doorway.middle()], Some(doorway.width())));
        }
        let beside: Vec<Option<&str>> =
            doorways.others.iter().map(|doorway| rooms.name_beside(*doorway, grid)).collect();
        let mut counts: HashMap<&str, usize> = HashMap::new();
        beside.iter().flatten().for_each(|room| *counts.entry(room).or_default() += 1);
        for (&doorway, room) in doorways.others.iter().zip(&beside) {
            let name = match room {
                Some(room) if counts[room] == 1 => format!("opening of {room}"),
                Some(room) => format!("opening of {room} at {}", scene.plan.name_place(doorway.middle())),
                None => Doorways::name(scene, doorway),
            };
            let opening = Opening::new(&name, "opening", vec![doorway.middle()], Some(doorway.width()));
            all.push(Opening { is_named: false, ..opening });
        }
        let stair = all.len();
        for stair in &stack.stairs {
            let kind = match stair.kind {
                StairKind::Stair => "stair",
                StairKind::Ramp => "ramp",
                StairKind::Escalator => "escalator",
            };
            let ends = [0, 1].map(|end| middle(stair.ends()[end]) + stack.offset(stair.levels[end]));
            all.push(Opening::new(&stair.name, kind, ends.into(), Some(stair.width())));
        }
        let lift = all.len();
        for lift in &fixtures.lifts {
            let landings = lift.landings.iter().map(|landing| landing.zone.bounds.center());
            all.push(Opening::new(&lift.name, "lift", landings.collect(), None));
        }
        let signal = all.len();
        for (signal, number) in fixtures.signals.iter().zip(1..) {
            all.push(Opening { name: format!("crossing {number}"), ..Opening::of_zone(&signal.zone, "crossing") });
        }
        let stop = all.len();
        for stop in &fixtures.stops {
            all.push(Opening { is_named: !stop.queue.is_empty(), ..Opening::of_zone(&stop.zone, "queue") });
        }
        let exit = all.len();
        for (exit, doorway) in fixtures.exits.iter().zip(&doorways.of_exits) {
            all.push(Opening { width: doorway.map(Doorway::width), ..Opening::of_zone(exit, "exit") });
        }
        all.extend(fixtures.refuges.iter().map(|refuge| Opening::of_zone(refuge, "refuge")));

        let doorways = [doorways.of_doors, doorways.others].concat();
        let mut is_by_doorway = vec![false; grid.count()];
        for Doorway([a, b]) in &doorways {
            grid.within(Rect::from_corners(*a, *b).inflate(AT_DOORWAY + grid.cell))
                .for_each(|cell| is_by_doorway[cell] = true);
        }
        let line = |(number, Doorway([a, b])): (usize, &Doorway)| {
            GeomWithData::new(Line::new(a.to_array(), b.to_array()), number)
        };
        let lines = RTree::bulk_load(doorways.iter().enumerate().map(line).collect());
        Self { all, firsts: Firsts { stair, lift, signal, stop, exit }, doorways, lines, is_by_doorway }
    }

    /// Those that belong in a table.
    pub fn listed(&self) -> impl Iterator<Item = &Opening> {
        self.all.iter().filter(|opening| opening.is_named || opening.count() > 0)
    }

    fn count(&mut self, passer: &mut Passer, way: Way, seconds: f32, journey: &Journey) {
        if passer.last.replace(way) == Some(way) {
            return;
        }
        let (number, direction) = way;
        let queued = journey.queue_seconds() as f32;
        let waited_seconds = queued - std::mem::replace(&mut passer.queued_seconds, queued);
        let directions = &mut self.all[number].directions;
        let index = directions.partition_point(|traffic| traffic.direction < direction);
        if directions.get(index).is_none_or(|traffic| traffic.direction != direction) {
            directions.insert(index, Traffic { direction, passings: Vec::new() });
        }
        directions[index].add(Passing { seconds, waited_seconds });
    }

    /// The doorway that a walker has just crossed, or would cross next if it were not leaving the scene there.
    fn doorway_crossed(&self, reading: &WalkerReading, passer: &Passer) -> Option<Way> {
        let body = reading.body;
        let near = || {
            self.lines.locate_within_distance(body.position.to_array(), AT_DOORWAY * AT_DOORWAY).map(|line| line.data)
        };
        let is_behind =
            |number: usize| passer.crossing.map(|(way, _)| way).or(passer.last).is_some_and(|way| way.0 == number);
        let crossed = near().find(|number| is_crossed(self.doorways[*number], body.previous, body.position));
        let number = crossed.or_else(|| {
            near().find(|number| reading.walker.arrived && reading.exit().is_some() && !is_behind(*number))
        })?;
        let doorway = self.doorways[number];
        Some((number, either_way(doorway.along().perp(), doorway.middle() - body.previous)))
    }

    fn watch_doorways(
        &mut self,
        reading: &WalkerReading,
        cell: Option<usize>,
        passer: &mut Passer,
        journey: &Journey,
        now: f32,
    ) {
        let may_cross = !self.doorways.is_empty() && cell.is_none_or(|cell| self.is_by_doorway[cell]);
        if let Some(way) = may_cross.then(|| self.doorway_crossed(reading, passer)).flatten() {
            match passer.crossing.replace((way, now)) {
                Some((earlier, _)) if earlier.0 == way.0 => passer.crossing = None,
                Some((earlier, seconds)) => self.count(passer, earlier, seconds, journey),
                None => {}
            }
        }
        let is_through = |((number, _), _): &mut (Way, f32)| {
            reading.walker.arrived || self.doorways[*number].distance(reading.body.position) > THROUGH
        };
        if let Some((way, seconds)) = passer.crossing.take_if(is_through) {
            self.count(passer, way, seconds, journey);
        }
    }

    /// The stair, the lift, the crossing or the queue that a walker has just taken.
    fn taken(&self, reading: &WalkerReading, passer: &mut Passer, grid: &Grid, fixtures: &Fixtures) -> Option<Way> {
        let stack = &grid.stack;
        let body = reading.body;
        let up_or_down = |is_up: bool| if is_up { "up" } else { "down" };
        let sheet = stack.sheet_of(body.position);
        if let Some(level) = passer.sheet.replace(sheet).and_then(|before| stack.levels.get(before))
            && let Surface::Stair(stair, _) = stack.sheets[sheet].surface
        {
            return Some((self.firsts.stair + stair, up_or_down(stack.stairs[stair].rises_from(level.height))));
        }
        let ride = (!fixtures.lifts.is_empty()).then(|| reading.boards()).flatten();
        if let (false, Some(ride)) = (std::mem::replace(&mut passer.is_in_lift, ride.is_some()), ride) {
            let landings = &fixtures.lifts[ride.lift].landings;
            return Some((
                self.firsts.lift + ride.lift,
                up_or_down(landings[ride.to].height > landings[ride.from].height),
            ));
        }
        let queue = (!fixtures.stops.is_empty()).then(|| reading.queue()).flatten();
        if let Some(stop) = std::mem::replace(&mut passer.queue, queue).filter(|stop| queue != Some(*stop)) {
            return Some((self.firsts.stop + stop, "served"));
        }
        let steps_on = |zone: &Zone| zone.contains(body.position) && !zone.contains(body.previous);
        let signal = fixtures.signals.iter().position(|signal| steps_on(&signal.zone))?;
        let whole = Doorway::spanning(&fixtures.signals[signal].zone);
        let axis = if whole.along().dot(body.heading).abs() > 0.5 { whole.along() } else { whole.along().perp() };
        Some((self.firsts.signal + signal, either_way(axis, body.heading)))
    }

    pub fn observe(
        &mut self,
        (reading, journey): (&WalkerReading, &Journey),
        passer: &mut Passer,
        (grid, cell): (&Grid, Option<usize>),
        fixtures: &Fixtures,
        now: f32,
    ) {
        self.watch_doorways(reading, cell, passer, journey, now);
        if let Some(way) = self.taken(reading, passer, grid, fixtures) {
            self.count(passer, way, now, journey);
        }
        if let Some(exit) = journey.exit {
            self.count(passer, (self.firsts.exit + exit, "out"), now, journey);
        }
    }
}
