//! Floors that lie over each other, laid side by side in one plane as sheets. A point of that plane thus says which
//! floor it is on, and all that works on one floor works on many. A plan without levels is one sheet, at the origin.

use std::ops::Range;

use bevy::math::{UVec2, Vec2};
use serde::{Deserialize, Serialize};

use super::stairs::{Piece, Stair};
use crate::error::{Result, fail, unknown};

/// How far a sheet reaches beyond its floor, in metres: that of a level, where trains come and go, and of the rest.
pub const REACH: f32 = 60.0;
const SMALL_REACH: f32 = 10.0;

/// A place as it is seen from above, which does not say which floor it is on. A plain `Vec2` is a place on a sheet.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Overhead(pub Vec2);

impl Overhead {
    pub fn distance(self, other: Self) -> f32 {
        self.0.distance(other.0)
    }

    pub fn way_to(self, other: Self) -> Vec2 {
        other.0 - self.0
    }
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Level {
    pub name: String,
    pub height: f32,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub enum Surface {
    Level(usize),
    /// These pieces of a stair, which nowhere lie over each other.
    Stair(usize, Range<usize>),
    /// That of this lift, with the level at which it starts.
    Car(usize, usize),
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Sheet {
    /// From where it is in the plan to where it is laid. It is whole metres.
    pub offset: Vec2,
    pub surface: Surface,
}

/// Sheets in rows and columns, about as wide as high.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
struct Grid {
    pitch: Vec2,
    size: UVec2,
}

impl Grid {
    fn new(half_size: Vec2, count: usize) -> Self {
        let pitch = (half_size.ceil() + 1.0) * 2.0;
        let columns = (count as f32 * pitch.y / pitch.x).sqrt().round().clamp(1.0, count.max(1) as f32) as u32;
        Self { pitch, size: UVec2::new(columns, (count as u32).div_ceil(columns).max(1)) }
    }

    fn middle(&self, index: usize) -> Vec2 {
        UVec2::new(index as u32 % self.size.x, index as u32 / self.size.x).as_vec2() * self.pitch
    }

    fn index(&self, point: Vec2) -> usize {
        let cell = (point / self.pitch + 0.5).as_uvec2().min(self.size - 1);
        (cell.y * self.size.x + cell.x) as usize
    }
}

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Stack {
    pub levels: Vec<Level>,
    pub stairs: Vec<Stair>,
    /// The levels come first, in their order.
    pub sheets: Vec<Sheet>,
    /// The levels' runs up and to the right from the origin. That of the rest, which are smaller, runs the other way.
    grids: [Grid; 2],
}

impl Stack {
    /// Each of the `others` comes with its low and its high corner.
    pub fn new(levels: Vec<Level>, half_size: Vec2, stairs: Vec<Stair>, others: Vec<(Surface, [Vec2; 2])>) -> Self {
        let largest = others.iter().fold(Vec2::ZERO, |most, (_, [low, high])| most.max((high - low) / 2.0 + 1.0));
        let grids = [Grid::new(half_size + REACH, levels.len()), Grid::new(largest + SMALL_REACH, others.len())];
        let sheets =
            (0..levels.len()).map(|index| Sheet { offset: grids[0].middle(index), surface: Surface::Level(index) });
        let mut stack = Self { sheets: sheets.collect(), levels, stairs, grids };
        for (index, (surface, [low, high])) in others.into_iter().enumerate() {
            let offset = stack.first_other() - grids[1].middle(index) - low.midpoint(high).round();
            stack.sheets.push(Sheet { offset, surface });
        }
        stack
    }

    fn first_other(&self) -> Vec2 {
        Vec2::new(
            -(self.grids[0].pitch.x + self.grids[1].pitch.x) / 2.0,
            (self.grids[1].size.y - 1) as f32 * self.grids[1].pitch.y,
        )
    }

    /// Whether there is more than one sheet.
    pub fn is_stacked(&self) -> bool {
        self.sheets.len() > 1
    }

    #[inline]
    pub fn sheet_of(&self, point: Vec2) -> usize {
        if !self.is_stacked() {
            0
        } else if point.x > -self.grids[0].pitch.x / 2.0 || self.sheets.len() == self.levels.len() {
            self.grids[0].index(point).min(self.levels.len() - 1)
        } else {
            (self.levels.len() + self.grids[1].index(self.first_other() - point)).min(self.sheets.len() - 1)
        }
    }

    pub fn offset(&self, sheet: usize) -> Vec2 {
        self.sheets.get(sheet).map_or(Vec2::ZERO, |sheet| sheet.offset)
    }

    pub fn offset_at(&self, point: Vec2) -> Vec2 {
        self.offset(self.sheet_of(point))
    }

    pub fn overhead(&self, point: Vec2) -> Overhead {
        Overhead(point - self.offset_at(point))
    }

    pub fn on_sheet(&self, place: Overhead, sheet: usize) -> Vec2 {
        place.0 + self.offset(sheet)
    }

    /// On the sheet of another point.
    pub fn beside(&self, place: Overhead, other: Vec2) -> Vec2 {
        self.on_sheet(place, self.sheet_of(other))
    }

    /// The stair that a point is on, and the number of the nearest piece.
    pub fn stair_at(&self, point: Vec2) -> Option<(&Stair, usize)> {
        let Sheet { offset, surface: Surface::Stair(stair, pieces) } = self.sheets.get(self.sheet_of(point))? else {
            return None;
        };
        let stair = &self.stairs[*stair];
        let mut nearest = (f32::INFINITY, pieces.start);
        for index in pieces.clone().filter(|_| pieces.len() > 1) {
            let distance = stair.pieces[index].distance(point - offset);
            nearest = if distance < nearest.0 { (distance, index) } else { nearest };
            if distance == 0.0 {
                break;
            }
        }
        Some((stair, nearest.1))
    }

    #[inline]
    pub fn escalator_at(&self, point: Vec2) -> Option<(&Stair, usize)> {
        let Surface::Stair(stair, _) = self.sheets.get(self.sheet_of(point))?.surface else { return None };
        if self.stairs[stair].belt > 0.0 { self.stair_at(point) } else { None }
    }

    /// Of the floor. That of a lift's car is where it starts.
    pub fn height(&self, point: Vec2) -> f32 {
        match (self.stair_at(point), self.sheets.get(self.sheet_of(point)).map(|sheet| &sheet.surface)) {
            (Some((stair, piece)), _) => stair.pieces[piece].height(self.overhead(point).0),
            (_, Some(Surface::Level(level) | Surface::Car(_, level))) => self.levels[*level].height,
            _ => 0.0,
        }
    }

    /// The level that a point is on, if it is on none of the stairs and in no lift.
    pub fn level_at(&self, point: Vec2) -> Option<usize> {
        Some(self.sheet_of(point)).filter(|sheet| *sheet < self.levels.len().max(1))
    }

    /// The level that a point counts to: its own, or else the nearest in height.
    pub fn nearest_level(&self, point: Vec2, height: f32) -> usize {
        let off = |level: &usize| (self.levels[*level].height - height).abs();
        self.level_at(point).or_else(|| (0..self.levels.len()).min_by(|a, b| off(a).total_cmp(&off(b)))).unwrap_or(0)
    }

    /// The level that a sheet is, or those that it joins.
    pub fn levels_of(&self, sheet: usize) -> [usize; 2] {
        match self.sheets.get(sheet).map(|sheet| &sheet.surface) {
            Some(Surface::Stair(stair, _)) => self.stairs[*stair].levels,
            Some(Surface::Level(level) | Surface::Car(_, level)) => [*level; 2],
            None => [0; 2],
        }
    }

    pub fn level_named(&self, name: &str) -> Result<usize> {
        let names = || self.levels.iter().map(|level| level.name.as_str());
        if self.levels.is_empty() {
            fail!("there is no level `{name}`, as the scene has no `levels`");
        }
        names().position(|known| known == name).ok_or_else(|| unknown("level", name, names()))
    }

    /// What puts a point of the plan on the level or the stair of this name. With none, it is on the first level.
    pub fn offset_on(&self, name: Option<&str>, Overhead(point): Overhead) -> Result<Vec2> {
        let Some(name) = name else { return Ok(Vec2::ZERO) };
        let parts = self.sheets.iter().filter_map(|sheet| match &sheet.surface {
            Surface::Stair(stair, pieces) if self.stairs[*stair].name == name => {
                let pieces = &self.stairs[*stair].pieces[pieces.clone()];
                Some((pieces.iter().map(|piece| piece.distance(point)).fold(f32::INFINITY, f32::min), sheet.offset))
            }
            _ => None,
        });
        match parts.min_by(|a, b| a.0.total_cmp(&b.0)) {
            Some((distance, _)) if distance > 1.0 => fail!("it is {distance:.1} m off `{name}`"),
            Some((_, offset)) => Ok(offset),
            None => self.level_named(name).map(|level| self.offset(level)),
        }
    }

    /// What a scene file calls the level or the stair at a point. The first level needs no name.
    pub fn name_at(&self, point: Vec2) -> Option<String> {
        match self.sheets.get(self.sheet_of(point))?.surface {
            Surface::Level(level) | Surface::Car(_, level) => (level > 0).then(|| self.levels[level].name.clone()),
            Surface::Stair(stair, _) => Some(self.stairs[stair].name.clone()),
        }
    }

    /// The pieces of stair on a sheet.
    pub fn pieces(&self, sheet: usize) -> &[Piece] {
        match &self.sheets[sheet].surface {
            Surface::Stair(stair, pieces) => &self.stairs[*stair].pieces[pieces.clone()],
            _ => &[],
        }
    }

    /// The lowest and the highest level's height.
    pub fn height_range(&self) -> [f32; 2] {
        let heights = || self.levels.iter().map(|level| level.height);
        [heights().reduce(f32::min), heights().reduce(f32::max)].map(Option::unwrap_or_default)
    }
}
