//! The walks of a run: step by step, or whole and in memory.

use std::collections::BTreeMap;

use super::simulation::Simulation;
use crate::measure::export::Displacement;
use crate::measure::recording::Track;
use crate::sim::WalkerReading;

impl Simulation {
    /// What everyone did in the last step, in order of id.
    pub(crate) fn displacements(&self) -> Vec<Displacement> {
        let plan = &self.readings().terrain().plan;
        let step = self.steps();
        let displacement = |WalkerReading { walker, body, .. }| Displacement {
            id: walker.id,
            from: (walker.entered_step < step).then(|| plan.global(body.previous)),
            to: plan.global(body.position),
            heights: body.heights,
            level: plan.stack.level_at(body.position),
            heading: body.heading,
        };
        let mut displacements: Vec<Displacement> = self.readings().walkers().into_iter().map(displacement).collect();
        displacements.sort_unstable_by_key(|displacement| displacement.id);
        displacements
    }

    /// Runs to the end, and returns everyone's walk from now on, in order of id.
    pub(crate) fn run_tracked(&mut self) -> Vec<Track> {
        self.run_watched(|_| {})
    }

    /// `watch` sees every frame.
    pub(crate) fn run_watched(&mut self, mut watch: impl FnMut(&Self)) -> Vec<Track> {
        let mut tracks: BTreeMap<u64, Track> = BTreeMap::new();
        let has_levels = !self.readings().terrain().plan.stack.levels.is_empty();
        loop {
            watch(self);
            let first_frame = self.steps();
            for displacement in self.displacements() {
                let new = || Track { id: displacement.id, first_frame, points: Vec::new(), heights: Vec::new() };
                let track = tracks.entry(displacement.id).or_insert_with(new);
                track.points.push(displacement.to);
                track.heights.extend(has_levels.then_some(displacement.heights[1]));
            }
            if self.is_finished() {
                return tracks.into_values().collect();
            }
            self.step();
        }
    }
}
