//! A whole run, kept in memory.

use std::collections::BTreeMap;

use super::Simulation;
use crate::measure::recording::Track;

impl Simulation {
    /// Runs to the end, and returns everyone's walk from now on, in order of id.
    pub(crate) fn run_tracked(&mut self) -> Vec<Track> {
        self.run_watched(|_| {})
    }

    /// `watch` sees every frame.
    pub(crate) fn run_watched(&mut self, mut watch: impl FnMut(&Self)) -> Vec<Track> {
        let mut tracks: BTreeMap<u64, Track> = BTreeMap::new();
        loop {
            watch(self);
            let first_frame = self.steps();
            for stretch in self.stretches() {
                let new = || Track { id: stretch.id, first_frame, points: Vec::new() };
                tracks.entry(stretch.id).or_insert_with(new).points.push(stretch.to);
            }
            if self.is_finished() {
                return tracks.into_values().collect();
            }
            self.step();
        }
    }
}
