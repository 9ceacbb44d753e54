//! What is measured with no line or area drawn by hand: openings, rooms, levels and maps of density.

pub mod congestion;
pub mod density;
pub mod grid;
pub mod maps;
pub mod openings;
pub mod replay;
pub mod rooms;
pub mod traffic;

use congestion::Congestion;
use density::Densities;
use grid::Grid;
use openings::{Openings, Passer};
use replay::{Dot, Replay};
use rooms::Rooms;

use super::by_walker::ByWalker;
use super::journeys::Journey;
use crate::scene::Scene;
use crate::scene::doorways::Doorways;
use crate::scene::fixtures::Fixtures;
use crate::sim::WalkerReading;
use crate::sim::clock::STEPS_PER_SECOND;

struct Visitor {
    first_room: Option<usize>,
    first_level: Option<usize>,
    room: Option<usize>,
    passer: Passer,
}

pub struct Survey {
    pub grid: Grid,
    pub densities: Densities,
    pub rooms: Rooms,
    pub openings: Openings,
    pub replay: Replay,
    visitors: ByWalker<Visitor>,
    step: u64,
    is_frame: bool,
    /// The rooms and the levels of those who have arrived in this step, and so are no longer in them after it.
    leaving: Vec<[Option<usize>; 2]>,
}

impl Survey {
    /// `threshold` is the density from which it is crowded, in people/m².
    pub fn new(scene: &Scene, threshold: f32) -> Self {
        let doorways = Doorways::of(scene);
        let grid = Grid::new(&scene.plan, doorways.of_doors.iter().chain(&doorways.others).copied());
        let rooms = Rooms::new(scene, &grid);
        Self {
            densities: Densities::new(&grid, threshold),
            openings: Openings::new(scene, doorways, &grid, &rooms),
            rooms,
            grid,
            replay: Replay::default(),
            visitors: ByWalker::default(),
            step: 0,
            is_frame: false,
            leaving: Vec::new(),
        }
    }

    pub fn seconds(&self) -> f64 {
        self.step as f64 / STEPS_PER_SECOND as f64
    }

    pub fn begin_step(&mut self, step: u64) {
        self.step = step;
        self.is_frame = self.replay.begin_step(step);
        self.rooms.all.iter_mut().chain(&mut self.rooms.levels).for_each(|space| space.people = 0);
    }

    pub fn observe(&mut self, reading: &WalkerReading, journey: &Journey, fixtures: &Fixtures) {
        let now = self.seconds();
        let body = reading.body;
        let stack = &self.grid.stack;
        let cell = self.grid.under(body);
        let room = cell.and_then(|cell| self.rooms.at(cell));
        let level = stack.level_at(body.position);
        let visitor = self.visitors.entry(reading, || {
            room.inspect(|room| self.rooms.all[*room].started += 1);
            level.inspect(|level| self.rooms.levels[*level].started += 1);
            Visitor { first_room: room, first_level: level, room, passer: Passer::default() }
        });
        // A cell whose middle lies in a wall is of no room, and someone on it stays where they were.
        visitor.room = room.or(visitor.room.filter(|_| level.is_some()));
        visitor.room.inspect(|room| self.rooms.all[*room].count(visitor.first_room == Some(*room), now));
        level.inspect(|level| self.rooms.levels[*level].count(visitor.first_level == Some(*level), now));
        self.openings.observe((reading, journey), &mut visitor.passer, (&self.grid, cell), fixtures, now as f32);
        if let Some(cell) = cell.filter(|_| self.step.is_multiple_of(STEPS_PER_SECOND)) {
            self.densities.add_person(&self.grid, cell);
        }
        if self.is_frame {
            let level = stack.nearest_level(body.position, body.heights[1]) as u8;
            self.replay.add(Dot {
                id: journey.id,
                at: stack.overhead(body.position),
                level,
                is_queueing: journey.is_queueing(),
            });
        }
        if reading.walker.arrived {
            self.leaving.push([visitor.room, level]);
        }
    }

    pub fn end_step(&mut self) {
        self.densities.close_second(&self.grid, (self.step / STEPS_PER_SECOND) as u32);
        for [room, level] in self.leaving.drain(..) {
            room.inspect(|room| self.rooms.all[*room].people -= 1);
            level.inspect(|level| self.rooms.levels[*level].people -= 1);
        }
    }

    pub fn congestion(&self) -> Vec<Congestion> {
        congestion::find(&self.grid, &self.densities, &self.rooms, &self.openings, self.seconds())
    }

    /// The name of a journey's flow, or else of the room or the stair where it began.
    pub fn origin(&self, journey: &Journey, scene: &Scene) -> String {
        let named = journey.flow.and_then(|flow| scene.flows.get(flow)?.name.clone());
        let room = || Some(self.rooms.all[self.rooms.at(self.grid.floor_at(journey.start)?)?].name.clone());
        named.or_else(room).unwrap_or_else(|| scene.plan.name_place(journey.start))
    }
}
