//! Gathers people and sorts them by distance, with hardly a branch, as no outcome here can be foreseen.

use bevy::math::Vec4;

/// Up to this many are sorted by counting how many are nearer than each.
const FEW: usize = 64;

#[derive(Default)]
pub struct Candidates {
    count: usize,
    squares: Vec<f32>,
    slots: Vec<u32>,
    sorted: Vec<u32>,
}

impl Candidates {
    pub fn clear(&mut self) {
        self.count = 0;
    }

    #[inline(always)]
    pub fn make_room(&mut self, more: usize) {
        if self.slots.len() < self.count + more + 4 {
            self.slots.resize(FEW + 2 * (self.count + more + 4), 0);
            self.squares.resize(self.slots.len(), 0.0);
        }
    }

    /// Four people in a row of slots, with the squares of their distances, and a bit for each that is wanted.
    #[inline(always)]
    pub fn add(&mut self, first: usize, squares: Vec4, wanted: u32) {
        let slots = &mut self.slots[self.count..][..4];
        let kept = &mut self.squares[self.count..][..4];
        let mut count = 0;
        for (lane, square) in squares.to_array().into_iter().enumerate() {
            slots[count & 3] = (first + lane) as u32;
            kept[count & 3] = square;
            count += (wanted >> lane & 1) as usize;
        }
        self.count += count;
    }

    pub fn nearest_first(&mut self) -> &[u32] {
        let squares = &self.squares[..self.count];
        let slots = &self.slots[..self.count];
        self.sorted.clear();
        self.sorted.extend(0..self.count as u32);
        if self.count > FEW {
            self.sorted.sort_unstable_by_key(|index| (squares[*index as usize].to_bits(), *index));
            self.sorted.iter_mut().for_each(|index| *index = slots[*index as usize]);
            return &self.sorted;
        }
        // The bits of a positive float sort as the float does, and the last of them make the keys differ.
        let mut keys = [i32::MAX; FEW];
        for (index, (key, square)) in keys.iter_mut().zip(squares).enumerate() {
            *key = (square.to_bits() & !(FEW as u32 - 1) | index as u32) as i32;
        }
        for (own, slots) in keys.as_chunks::<8>().0.iter().zip(slots.chunks(8)) {
            let mut ranks = [0_u32; 8];
            for other in &keys[..self.count] {
                ranks = std::array::from_fn(|lane| ranks[lane] + u32::from(*other < own[lane]));
            }
            slots.iter().zip(ranks).for_each(|(slot, rank)| self.sorted[rank as usize] = *slot);
        }
        &self.sorted
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn few_and_many_come_out_nearest_first() {
        for fours in [0, 1, 7, 21, 22, 60] {
            let mut candidates = Candidates::default();
            let square = |slot: usize| (slot * 37 % 101) as f32;
            for first in (0..fours).map(|four| 4 * four) {
                candidates.make_room(4);
                candidates.add(first, Vec4::from([0, 1, 2, 3].map(|lane| square(first + lane))), 0b1101);
            }
            let mut expected: Vec<u32> = (0..4 * fours as u32).filter(|slot| slot % 4 != 1).collect();
            expected.sort_by_key(|slot| square(*slot as usize) as u32);
            assert_eq!(candidates.nearest_first(), expected);
        }
    }
}
