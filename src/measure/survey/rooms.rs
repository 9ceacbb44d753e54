//! Rooms are what walls and doorways enclose. For each of them and each level: how full it was, and when it was clear.

use std::collections::BTreeMap;

use bevy::math::{Rect, Vec2};

use super::grid::Grid;
use crate::scene::doorways::Doorway;
use crate::scene::{Area, Scene};

/// What is smaller is a niche, or the depth of a doorway, in m².
const SMALLEST_ROOM: f32 = 2.0;
/// The rooms that a doorway joins are sought this far from it, in metres.
const BESIDE_DOORWAY: f32 = 0.5;
const NO_ROOM: u32 = u32::MAX;

/// A room or a level.
#[derive(Default)]
pub struct Space {
    pub name: String,
    /// The scene gave it that name.
    pub is_named: bool,
    pub level: usize,
    pub square_metres: f32,
    /// How many began their journeys in it.
    pub started: u32,
    pub most_people: u32,
    /// How many are in it now.
    pub people: u32,
    /// When someone was last in it, and someone who began in it.
    last_seconds: Option<f64>,
    last_own_seconds: Option<f64>,
}

impl Space {
    pub fn count(&mut self, is_own: bool, now: f64) {
        self.people += 1;
        self.most_people = self.most_people.max(self.people);
        self.last_seconds = Some(now);
        self.last_own_seconds = if is_own { Some(now) } else { self.last_own_seconds };
    }

    /// When the last person left. There is none while anyone is in it.
    pub fn clear_seconds(&self) -> Option<f64> {
        self.last_seconds.filter(|_| self.people == 0)
    }

    /// The same for those who began in it.
    pub fn own_clear_seconds(&self, now: f64) -> Option<f64> {
        self.last_own_seconds.filter(|last| *last < now || self.people == 0)
    }

    pub fn peak_density(&self) -> f64 {
        f64::from(self.most_people) / f64::from(self.square_metres.max(f32::MIN_POSITIVE))
    }
}

pub struct Rooms {
    pub all: Vec<Space>,
    pub levels: Vec<Space>,
    by_cell: Vec<u32>,
}

fn cells_of(area: &Area, grid: &Grid) -> Vec<usize> {
    let of_triangle = |&[a, b, c]: &[Vec2; 3]| {
        let holds = move |point: Vec2| {
            [(a, b), (b, c), (c, a)].iter().all(|(from, to)| (to - from).perp_dot(point - from) >= 0.0)
        };
        grid.within(Rect::from_corners(a, b).union_point(c)).filter(move |cell| holds(grid.middle(*cell)))
    };
    area.triangles().iter().flat_map(of_triangle).collect()
}

impl Rooms {
    /// A flow's name goes to the room that it fills at the start. Where several share one, each names only its own area.
    pub fn new(scene: &Scene, grid: &Grid) -> Self {
        let levels = scene.plan.stack.levels.len().max(1);
        let mut by_cell = vec![NO_ROOM; grid.count()];
        let mut names: Vec<Option<&str>> = Vec::new();
        let floor = 0..grid.sheets[levels - 1].cells().end;
        for cell in floor.clone().filter(|cell| grid.is_floor(*cell)) {
            if by_cell[cell] == NO_ROOM {
                let number = names.len() as u32;
                grid.flood(cell, false, |cell| std::mem::replace(&mut by_cell[cell], number) == NO_ROOM);
                names.push(None);
            }
        }
        let mut claims: BTreeMap<u32, Vec<(&str, Vec<usize>)>> = BTreeMap::new();
        for flow in scene.flows.iter().take(scene.source.file.flows.len()) {
            let Some(name) = flow.name.as_ref().filter(|_| !flow.is_stream()) else { continue };
            let mut cells = cells_of(&flow.from, grid);
            cells.sort_by_key(|cell| by_cell[*cell]);
            let largest = cells.chunk_by(|a, b| by_cell[*a] == by_cell[*b]).max_by_key(|part| part.len());
            // One that spreads over many rooms names none of them.
            if let Some(part) = largest.filter(|part| 2 * part.len() > cells.len() && by_cell[part[0]] != NO_ROOM) {
                claims.entry(by_cell[part[0]]).or_default().push((name, part.to_vec()));
            }
        }
        for (room, claims) in claims {
            if claims.iter().all(|(name, _)| *name == claims[0].0) {
                names[room as usize] = Some(claims[0].0);
                continue;
            }
            for (name, cells) in claims {
                cells.into_iter().for_each(|cell| by_cell[cell] = names.len() as u32);
                names.push(Some(name));
            }
        }
        Self::of_cells(scene, grid, by_cell, &names)
    }

    /// One with no name is called after the place that is nearest to its middle.
    fn of_cells(scene: &Scene, grid: &Grid, by_cell: Vec<u32>, names: &[Option<&str>]) -> Self {
        let mut cells: Vec<Vec<u32>> = vec![Vec::new(); names.len()];
        for (cell, room) in (0..).zip(&by_cell).filter(|(_, room)| **room != NO_ROOM) {
            cells[*room as usize].push(cell);
        }
        let room = |(cells, name): (&Vec<u32>, &Option<&str>)| {
            let middles = || cells.iter().map(|cell| grid.middle(*cell as usize));
            let centre =
                (middles().map(|middle| middle.as_dvec2()).sum::<bevy::math::DVec2>() / cells.len() as f64).as_vec2();
            let nearest = middles().min_by(|a, b| a.distance_squared(centre).total_cmp(&b.distance_squared(centre)));
            let at = nearest
                .map(|nearest| if nearest.distance(centre) < grid.cell { centre } else { nearest })
                .unwrap_or_default();
            Space {
                name: name.map_or_else(|| format!("room at {}", scene.plan.name_place(at)), str::to_owned),
                is_named: name.is_some(),
                level: grid.stack.sheet_of(at),
                square_metres: cells.len() as f32 * grid.cell_area(),
                ..Space::default()
            }
        };
        let all: Vec<Space> = cells.iter().zip(names).map(room).collect();
        let level = |level: usize| Space {
            name: grid.stack.levels.get(level).map_or("ground".into(), |level| level.name.clone()),
            level,
            square_metres: all.iter().filter(|room| room.level == level).map(|room| room.square_metres).sum(),
            ..Space::default()
        };
        Self { levels: (0..grid.stack.levels.len().max(1)).map(level).collect(), all, by_cell }
    }

    pub fn at(&self, cell: usize) -> Option<usize> {
        Some(self.by_cell[cell]).filter(|room| *room != NO_ROOM).map(|room| room as usize)
    }

    /// That of the smaller of the named rooms on the two sides of a doorway.
    pub fn name_beside(&self, doorway: Doorway, grid: &Grid) -> Option<&str> {
        let sides = [BESIDE_DOORWAY, -BESIDE_DOORWAY].map(|side| doorway.middle() + doorway.along().perp() * side);
        let rooms = sides.into_iter().filter_map(|side| Some(&self.all[self.at(grid.floor_at(side)?)?]));
        rooms
            .filter(|room| room.is_named)
            .min_by(|a, b| a.square_metres.total_cmp(&b.square_metres))
            .map(|room| &*room.name)
    }

    /// Those that anyone was in.
    pub fn used(&self) -> impl Iterator<Item = &Space> {
        self.all.iter().filter(|room| room.started > 0 || room.most_people > 0 && room.square_metres >= SMALLEST_ROOM)
    }
}
