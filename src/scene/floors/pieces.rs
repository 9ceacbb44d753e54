//! The parts of a plan's floor between which no body fits, and what leads from one to another.

use bevy::math::Vec2;
use geo::{Area, Intersects, MultiPolygon, Polygon};

use super::plan::Plan;
use super::stack::Surface;
use super::stairs::{ahead, middle};
use super::storeys::Mouth;
use crate::geometry::Region;
use crate::geometry::areas::{holds, passable_pieces};

/// In a plan with more corners, to find the gaps that are too narrow would take seconds.
const MOST_VERTICES: usize = 30_000;

pub struct Pieces {
    /// Each lies on one sheet.
    parts: Vec<MultiPolygon>,
    /// For each, the parts that lead to it, and those that it leads to.
    before: Vec<Vec<usize>>,
    after: Vec<Vec<usize>>,
}

impl Pieces {
    /// Each of `lifts` is the points at which one stops. `width` is that of a body.
    pub fn of(plan: &Plan, lifts: &[Vec<Vec2>], width: f32) -> Self {
        let stack = &plan.stack;
        let is_small = plan.rings().map(<[_]>::len).sum::<usize>() < MOST_VERTICES;
        let mut parts: Vec<MultiPolygon> = Vec::new();
        for sheet in 0..stack.sheets.len().max(1) {
            let floor: MultiPolygon = plan.regions_on(sheet).iter().map(Region::polygon).collect();
            match stack.sheets.get(sheet).map(|sheet| &sheet.surface) {
                Some(Surface::Car(..)) => {}
                _ if is_small => parts.extend(passable_pieces(&floor, width)),
                _ => parts.extend(floor.into_iter().map(MultiPolygon::from)),
            }
        }
        let mut pieces = Self { before: vec![Vec::new(); parts.len()], after: vec![Vec::new(); parts.len()], parts };
        for Mouth { rung, sheets, stair } in plan.mouths().into_iter().flatten() {
            let beside = |(end, step): (usize, f32)| middle(rung) + ahead(rung) * step + stack.offset(sheets[end]);
            pieces.link(&[(0, -0.1), (1, 0.1)].map(beside), stack.stairs[stair].is_one_way);
        }
        lifts.iter().for_each(|landings| pieces.link(landings, false));
        pieces
    }

    fn link(&mut self, points: &[Vec2], is_one_way: bool) {
        let part_at = |point: &Vec2| self.parts.iter().position(|part| holds(part, point.as_dvec2()));
        let parts: Vec<usize> = points.iter().filter_map(part_at).collect();
        for &[first, second] in parts.array_windows() {
            for [from, to] in [[first, second]].into_iter().chain((!is_one_way).then_some([second, first])) {
                self.after[from].push(to);
                self.before[to].push(from);
            }
        }
    }

    /// Marks all that these lists lead to from the seeds, and gives what was not marked before.
    fn spread(&self, mut open: Vec<usize>, ways: &[&Vec<Vec<usize>>], is_marked: &mut [bool]) -> MultiPolygon {
        let mut found = Vec::new();
        while let Some(part) = open.pop() {
            if !std::mem::replace(&mut is_marked[part], true) {
                found.extend(self.parts[part].iter().cloned());
                open.extend(ways.iter().flat_map(|ways| &ways[part]));
            }
        }
        MultiPolygon::new(found)
    }

    /// With all that a stair or a lift joins as one, largest first.
    pub fn joined(&self) -> Vec<MultiPolygon> {
        let mut is_marked = vec![false; self.parts.len()];
        let whole = |part: usize| self.spread(vec![part], &[&self.before, &self.after], &mut is_marked);
        let mut wholes: Vec<MultiPolygon> =
            (0..self.parts.len()).map(whole).filter(|whole| !whole.0.is_empty()).collect();
        wholes.sort_by(|a, b| b.unsigned_area().total_cmp(&a.unsigned_area()));
        wholes
    }

    /// The floor from which an exit can be reached, and each part from which none can.
    pub fn by_way_out(&self, exits: &[Polygon]) -> (MultiPolygon, Vec<&MultiPolygon>) {
        let has_exit = |part: &usize| exits.iter().any(|exit| self.parts[*part].intersects(exit));
        let mut is_marked = vec![false; self.parts.len()];
        let open = self.spread((0..self.parts.len()).filter(has_exit).collect(), &[&self.before], &mut is_marked);
        (open, self.parts.iter().zip(is_marked).filter(|(_, is_open)| !is_open).map(|(part, _)| part).collect())
    }
}
