//! Something kept for each walker while it is in the scene.

use crate::sim::WalkerReading;

pub struct ByWalker<T>(Vec<Option<(u64, T)>>);

impl<T> Default for ByWalker<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<T> ByWalker<T> {
    pub fn entry(&mut self, reading: &WalkerReading, new: impl FnOnce() -> T) -> &mut T {
        let peg = reading.peg();
        if self.0.len() <= peg {
            self.0.resize_with(peg + 1, || None);
        }
        let place = &mut self.0[peg];
        place.take_if(|(id, _)| *id != reading.walker.id);
        &mut place.get_or_insert_with(|| (reading.walker.id, new())).1
    }

    pub fn remove(&mut self, reading: &WalkerReading) -> Option<T> {
        Some(self.0.get_mut(reading.peg())?.take()?.1)
    }

    pub fn values(&self) -> impl Iterator<Item = &T> {
        self.0.iter().flatten().map(|(_, value)| value)
    }
}
