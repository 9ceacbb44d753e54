//! What is fixed in a place besides its walls, in the plan's own frame.

use std::ops::Range;

use bevy::math::{Rect, Vec2};

use super::agents::Area;
use crate::error::Result;
use crate::geometry::{Region, nearest_on_segment, sides};
use crate::scene::distribution::Distribution;

#[derive(Debug, Clone, Default)]
pub struct Fixtures {
    pub doors: Vec<Door>,
    /// So many at the end of those are no real doors, but hold a gap or an exit to the flow of a design code.
    pub doors_of_the_code: usize,
    /// By stair.
    pub stairs: Vec<Rules>,
    pub signals: Vec<Signal>,
    /// Those that are called, and then those of stops with a timetable.
    pub lifts: Vec<Lift>,
    pub exits: Vec<Zone>,
    /// They are numbered on from the exits.
    pub refuges: Vec<Zone>,
    pub zones: Vec<TimedZone>,
    pub stops: Vec<Stop>,
    pub lines: Vec<CountingLine>,
    pub areas: Vec<Zone>,
    /// Walls to walkers, and open to a vehicle that is driven.
    pub roads: Vec<Region>,
    /// In a lesson of the `rays` mind: the lines that lead it on.
    pub targets: Vec<[Vec2; 2]>,
}

impl Fixtures {
    /// The scene's own.
    pub fn real_doors(&self) -> &[Door] {
        &self.doors[..self.doors.len() - self.doors_of_the_code]
    }

    /// The exits, and then the refuges.
    pub fn ways_out(&self) -> impl Iterator<Item = &Zone> {
        self.exits.iter().chain(&self.refuges)
    }

    pub fn way_out(&self, number: usize) -> &Zone {
        self.exits.get(number).unwrap_or_else(|| &self.refuges[number - self.exits.len()])
    }

    pub fn refuge_numbers(&self) -> Range<usize> {
        self.exits.len()..self.exits.len() + self.refuges.len()
    }
}

/// A named patch of ground.
#[derive(Debug, Clone)]
pub struct Zone {
    pub name: String,
    pub regions: Vec<Region>,
    pub area: Area,
    pub bounds: Rect,
}

impl Zone {
    pub fn new(name: &str, regions: Vec<Region>) -> Result<Self> {
        let corners = regions.iter().flat_map(|region| &region.rings[0]);
        let bounds = corners.fold(Rect::EMPTY, |bounds, corner| bounds.union_point(*corner));
        Ok(Self { name: name.to_owned(), area: Area::new(&regions)?, regions, bounds })
    }

    pub fn contains(&self, point: Vec2) -> bool {
        self.bounds.contains(point) && self.regions.iter().any(|region| region.contains(point))
    }

    /// Whether a point is in it, or so near.
    pub fn is_within(&self, metres: f32, point: Vec2) -> bool {
        let mut edges = self.regions.iter().flat_map(|region| &region.rings).flat_map(|ring| sides(ring));
        let is_near = |(from, to): (Vec2, Vec2)| nearest_on_segment(point, from, to).distance(point) < metres;
        self.bounds.inflate(metres).contains(point) && (self.contains(point) || edges.any(is_near))
    }
}

#[derive(Debug, Clone)]
pub struct TimedZone {
    pub zone: Zone,
    pub seconds: Range<f32>,
    /// The share of their speed that people keep, and the metres that they see.
    pub pace: f32,
    pub sight: f32,
    pub is_shunned: bool,
    pub is_announced: bool,
}

impl TimedZone {
    pub fn is_active(&self, seconds: f64) -> bool {
        self.seconds.contains(&(seconds as f32))
    }
}

/// When a door or a stair admits people, which way, and how fast.
#[derive(Debug, Clone, Default)]
pub struct Rules {
    /// When it changes, and whether it is closed from then on. In order of time.
    pub changes: Vec<(f32, bool)>,
    pub is_announced: bool,
    /// Of a door: the only direction in which it is passed, as a unit vector.
    pub one_way: Option<Vec2>,
    /// The seconds that each person stands at it.
    pub service: Distribution,
    /// The least seconds from one person to the next.
    pub headway: f32,
    /// The same for those who go up a stair, where it is longer.
    pub upward_headway: f32,
}

impl Rules {
    /// Whether it lets people through one by one.
    pub fn is_metered(&self) -> bool {
        self.mean_headway() > 0.0
    }

    pub fn mean_headway(&self) -> f32 {
        self.headway.max(self.service.usual_seconds())
    }
}

#[derive(Debug, Clone)]
pub struct Door {
    pub zone: Zone,
    pub rules: Rules,
}

/// A crossing that no one steps on while its light is red.
#[derive(Debug, Clone)]
pub struct Signal {
    pub zone: Zone,
    pub red: f32,
    pub green: f32,
    pub offset: f32,
}

impl Signal {
    pub fn is_red(&self, seconds: f64) -> bool {
        self.until_green(seconds) > 0.0
    }

    pub fn until_green(&self, seconds: f64) -> f32 {
        (f64::from(self.red) - (seconds + f64::from(self.offset)) % f64::from(self.red + self.green)).max(0.0) as f32
    }
}

/// A waypoint, a waiting area or a queue.
#[derive(Debug, Clone)]
pub struct Stop {
    pub zone: Zone,
    pub wait: Distribution,
    pub until: f32,
    /// Empty, or a line of two points or more, head first.
    pub queue: Vec<Vec2>,
    pub timetable: Option<Timetable>,
    /// The most who stay or are on their way.
    pub capacity: Option<usize>,
    /// For the first who come. Any others stand anywhere.
    pub spots: Vec<Spot>,
    pub face: Option<Vec2>,
    pub leaving_speed: Option<f32>,
}

/// One person's own place at a stop.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Spot {
    pub at: Vec2,
    /// It may lie on a bench, off the floor. The walker stays `at`, and only its figure sits down.
    pub seat: Option<Vec2>,
}

#[derive(Debug, Clone, Copy)]
pub struct Timetable {
    /// The second of the first departure, and the seconds between two.
    pub first: f32,
    pub every: f32,
    /// How many leave with each.
    pub capacity: usize,
}

impl Timetable {
    /// The seconds to the next departure, which are 0 at one.
    pub fn until_departure(&self, seconds: f64) -> f32 {
        const ROUNDING: f64 = 1e-3;
        let early = f64::from(self.first) - seconds;
        let wait = if early > 0.0 { early } else { (early + ROUNDING).rem_euclid(self.every.into()) - ROUNDING };
        wait.max(0.0) as f32
    }
}

#[derive(Debug, Clone)]
pub struct Lift {
    pub name: String,
    pub landings: Vec<Landing>,
    /// The sheet on which its riders are while it moves.
    pub car_sheet: usize,
    pub capacity: usize,
    /// In m/s.
    pub speed: f32,
    /// What each trip takes besides the moving.
    pub door_seconds: f32,
    /// With one, it is not called, and carries people only from its first landing to its second.
    pub timetable: Option<Timetable>,
}

/// Where a lift's car stands on one level.
#[derive(Debug, Clone)]
pub struct Landing {
    pub zone: Zone,
    pub level: usize,
    pub height: f32,
}

impl Lift {
    pub fn carries(&self, from: usize, to: usize) -> bool {
        from != to && (self.timetable.is_none() || from == 0)
    }

    pub fn trip_seconds(&self, from: usize, to: usize) -> f32 {
        self.door_seconds + (self.landings[to].height - self.landings[from].height).abs() / self.speed
    }
}

/// In metres.
pub const QUEUE_SPACING: f32 = 0.65;

impl Stop {
    /// Where the one with so many ahead stands. There is no such place beyond the end of the line.
    pub fn place_in_queue(&self, ahead: usize) -> Option<Vec2> {
        let mut along = ahead as f32 * QUEUE_SPACING;
        self.queue.windows(2).find_map(|pair| {
            let place = pair[0].move_towards(pair[1], along);
            let length = pair[0].distance(pair[1]);
            along -= length;
            (along <= 0.0).then_some(place)
        })
    }
}

#[derive(Debug, Clone)]
pub struct CountingLine {
    pub name: String,
    pub from: Vec2,
    pub to: Vec2,
}
