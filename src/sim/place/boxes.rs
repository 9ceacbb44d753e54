//! Finds which of many boxes meet a given one. Walkers ask about the same few metres again and again, so what the tree
//! has found around each cell of a grid is kept.

use std::sync::OnceLock;

use bevy::math::{Rect, Vec2, Vec4};
use bevy_rapier2d::parry::bounding_volume::Aabb;
use bevy_rapier2d::parry::partitioning::{Bvh, BvhBuildStrategy};

/// A cell keeps one list for each of these distances around it, in metres. A larger box goes to the tree.
const REACHES: [f32; 3] = [0.7, 1.6, 4.1];
const SMALLEST_CELL: f32 = 1.0;
/// Cells grow until there are no more than so many, and so many for each box.
const MOST_CELLS: usize = 4096;
const CELLS_PER_BOX: usize = 4;

/// A box's low corner and its negated high one, so that one comparison tells whether it meets another; and its number.
type Entry = (Vec4, u32);

#[derive(Default)]
pub struct Boxes {
    pub tree: Bvh,
    all: Vec<Rect>,
    corner: Vec2,
    cell: f32,
    size: [usize; 2],
    /// By cell and then by reach. Nothing is made until it is asked for.
    lists: OnceLock<Vec<OnceLock<Box<[Entry]>>>>,
}

impl Boxes {
    pub fn new(all: Vec<Rect>) -> Self {
        if all.is_empty() {
            return Self::default();
        }
        let leaves = all.iter().map(|bounds| Aabb::new(bounds.min, bounds.max));
        let tree = Bvh::from_iter(BvhBuildStrategy::Binned, leaves.enumerate());
        let whole =
            all.iter().fold(Rect::EMPTY, |whole, bounds| whole.union(*bounds)).inflate(REACHES[REACHES.len() - 1]);
        let most_cells = MOST_CELLS + CELLS_PER_BOX * all.len();
        let cell = (whole.size().element_product() / most_cells as f32).sqrt().max(SMALLEST_CELL);
        let size = whole.size().to_array().map(|metres| (metres / cell) as usize + 1);
        let lists = OnceLock::new();
        Self { tree, all, corner: whole.min, cell, size, lists }
    }

    /// Around segments, with a margin.
    pub fn of_segments(segments: impl IntoIterator<Item = [Vec2; 2]>, margin: f32) -> Self {
        Self::new(segments.into_iter().map(|[a, b]| Rect { min: a.min(b) - margin, max: a.max(b) + margin }).collect())
    }

    #[cold]
    fn list(&self, [column, row]: [usize; 2], reach: f32) -> Box<[Entry]> {
        let low = self.corner + Vec2::new(column as f32, row as f32) * self.cell;
        // The margin is for rounding.
        let around = Aabb::new(low - reach - 0.01, low + self.cell + reach + 0.01);
        let entry = |number: u32| {
            let Rect { min, max } = self.all[number as usize];
            (Vec4::new(min.x, min.y, -max.x, -max.y), number)
        };
        self.tree.intersect_aabb(&around).map(entry).collect()
    }

    /// All that can meet a box, if it is small.
    #[inline(always)]
    fn kept_for(&self, low: Vec2, high: Vec2) -> Option<&[Entry]> {
        let half = (high - low).max_element() / 2.0;
        let tier = REACHES.iter().position(|reach| half <= *reach)?;
        let place = (low.midpoint(high) - self.corner) / self.cell;
        let [column, row] = place.to_array().map(|cells| cells as u32 as usize);
        // The grid reaches as far beyond the boxes as any list does.
        if column >= self.size[0] || row >= self.size[1] {
            return Some(&[]);
        }
        let lists = self.lists.get_or_init(|| vec![OnceLock::new(); self.size[0] * self.size[1] * REACHES.len()]);
        Some(
            lists[(row * self.size[0] + column) * REACHES.len() + tier]
                .get_or_init(|| self.list([column, row], REACHES[tier])),
        )
    }

    /// Visits their numbers, in the tree's order.
    #[inline(always)]
    pub fn each_meeting(&self, low: Vec2, high: Vec2, mut visit: impl FnMut(usize)) {
        if self.all.is_empty() {
            return;
        }
        let Some(kept) = self.kept_for(low, high) else {
            return self.tree.intersect_aabb(&Aabb::new(low, high)).for_each(|number| visit(number as usize));
        };
        let asked = Vec4::new(high.x, high.y, -low.x, -low.y);
        // A bit for each, since no branch on whether it meets could be foreseen.
        for entries in kept.chunks(u64::BITS as usize) {
            let mut met = entries.iter().rfold(0, |met, (bounds, _)| met << 1 | u64::from(bounds.cmple(asked).all()));
            while met != 0 {
                visit(entries[met.trailing_zeros() as usize].1 as usize);
                met &= met - 1;
            }
        }
    }

    #[inline(always)]
    pub fn any_meets(&self, low: Vec2, high: Vec2) -> bool {
        let mut is_met = false;
        self.each_meeting(low, high, |_| is_met = true);
        is_met
    }
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;
    use crate::random::fork;

    #[test]
    fn it_finds_what_a_look_at_every_box_does() {
        let stream = &mut fork(1, "test", 0);
        for (count, side) in [(1, 1.0), (2, 30.0), (300, 30.0), (300, 3000.0)] {
            let mut draw = |span: f32| {
                let low = Vec2::new(stream.random_range(-span..span), stream.random_range(-span..span));
                Rect { min: low, max: low + Vec2::new(stream.random(), stream.random()).powf(3.0) * 12.0 }
            };
            let all: Vec<Rect> = (0..count).map(|_| draw(side)).collect();
            let boxes = Boxes::new(all.clone());
            for Rect { min, max } in (0..3000).map(|_| draw(side + 20.0)).chain(all.clone()) {
                let mut found = Vec::new();
                boxes.each_meeting(min, max, |number| found.push(number));
                found.sort_unstable();
                let meets = |number: &usize| all[*number].min.cmple(max).all() && all[*number].max.cmpge(min).all();
                assert_eq!(found, (0..count).filter(meets).collect::<Vec<_>>(), "{min} to {max}");
            }
        }
    }
}
