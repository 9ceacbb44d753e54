//! What is fixed in a place besides its walls, in the plan's own frame.

use bevy::math::{Rect, Vec2};

use super::agents::Area;
use crate::error::Result;
use crate::geometry::Region;

#[derive(Debug, Clone, Default)]
pub struct Fixtures {
    pub doors: Vec<Door>,
    pub signals: Vec<Signal>,
    pub exits: Vec<Zone>,
    pub stops: Vec<Stop>,
    pub lines: Vec<CountingLine>,
    pub areas: Vec<Zone>,
    /// Walls to walkers, and open to a vehicle that is driven.
    pub roads: Vec<Region>,
    /// In a lesson of the `rays` mind: the lines that lead it on.
    pub targets: Vec<[Vec2; 2]>,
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
}

#[derive(Debug, Clone)]
pub struct Door {
    pub zone: Zone,
    /// When it changes, and whether it is closed from then on. In order of time.
    pub changes: Vec<(f32, bool)>,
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
        (seconds + f64::from(self.offset)) % f64::from(self.red + self.green) < f64::from(self.red)
    }
}

/// A waypoint, a waiting area or a queue.
#[derive(Debug, Clone)]
pub struct Stop {
    pub zone: Zone,
    pub wait: (f32, f32),
    pub until: f32,
    /// Empty, or a line of two points or more, head first.
    pub queue: Vec<Vec2>,
    /// The seconds between two departures, and how many leave with each.
    pub timetable: Option<(f32, usize)>,
    pub lift: Option<Lift>,
}

#[derive(Debug, Clone, Copy)]
pub struct Lift {
    /// From the stop to its car, and from that to the other level.
    pub shifts: [Vec2; 2],
    pub heights: [f32; 2],
    pub seconds: f32,
}

/// In metres.
pub const QUEUE_SPACING: f32 = 0.65;

impl Stop {
    /// How long ago the last departure of its timetable was.
    pub fn since_departure(&self, seconds: f64) -> Option<f32> {
        let since = seconds - f64::from(self.until);
        self.timetable.filter(|_| since >= 0.0).map(|(every, _)| ((since + 1e-4) % f64::from(every)) as f32)
    }

    /// Of a lift's car. It comes back empty in the time that is left.
    pub fn car_height(&self, seconds: f64) -> Option<f32> {
        let Lift { heights: [from, to], seconds: ride, .. } = self.lift?;
        let (every, _) = self.timetable?;
        let since = self.since_departure(seconds).unwrap_or(0.0);
        let share = (since / ride).min((every - since) / ((every - ride) / 2.0).min(ride)).min(1.0);
        Some(from + (to - from) * share * share * (3.0 - 2.0 * share))
    }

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
