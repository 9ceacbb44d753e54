//! Makes a route of the candidate that has won.

use bevy::math::Vec2;

use super::{Candidate, START, Search};
use crate::sim::place::Solid;
use crate::sim::routes::costs::BARRED;
use crate::sim::routes::crossing::Crossing;
use crate::sim::routes::route::{Bound, Gate, Route, gate_key, measure_widths};

/// A route that ends at a seam leads on for so many metres.
const BEYOND_SEAM: f32 = 2.0;

impl Search<'_> {
    fn gate(&self, candidate: &Candidate, ends: [(Vec2, Solid); 2], crossing: Vec2, beyond: f32) -> Gate {
        let bounds = [0, 1].map(|side| Bound {
            at: ends[side].0 - candidate.shift,
            solid: ends[side].1,
            room: ends[0].0.distance(ends[1].0),
            is_turn: ends[side].1 != Solid::Wall && candidate.ends[side].distance(crossing) < 1e-3,
        });
        let ease = candidate.side.and_then(|side| self.seam(side)).map(|(seam, _)| seam.ease);
        let key = gate_key(ends.map(|end| end.0));
        Gate { bounds, crossing, beyond, is_opening: false, is_seam: ease.is_some(), ease: ease.unwrap_or(1.0), key }
    }

    /// `further` is what is left beyond a last candidate that is a seam.
    pub(super) fn route(self, last: usize, further: f32) -> Route {
        let Candidate { side, ends, shift, .. } = self.candidates[last];
        let seam = side.and_then(|side| self.seam(side));
        let end = seam.map_or(ends[0], |(seam, _)| ends[0].midpoint(ends[1]) + seam.outward * BEYOND_SEAM);
        let mut gates = Vec::new();
        let mut barrier = None;
        // Each point of the shortest way, last first: with the shift of the line that leads to it, and what is left.
        let mut points = vec![(end, self.shift_beyond(last), further)];
        for candidate in self.trail(last).map(|index| &self.candidates[index]) {
            let Some(ends) = candidate.side.and_then(|side| self.mesh.ends(side)) else { continue };
            let (next, _, after_next) = points[points.len() - 1];
            let (point, _) = candidate.funnel.crossing(candidate.ends, next);
            let beyond = after_next + point.distance(next);
            barrier = if self.costs.of_gap(ends) >= Some(BARRED) { Some(beyond) } else { barrier };
            gates.push(self.gate(candidate, ends, point, beyond));
            points.push((point, candidate.shift, beyond));
        }
        gates.reverse();
        gates.shrink_to_fit();
        measure_widths(&mut gates);
        let mut crossings = Vec::new();
        let mut from = self.candidates[START].point;
        for &(to, shift, beyond) in points.iter().rev() {
            Crossing::along(self.terrain, [from, to], shift, beyond, &mut crossings);
            from = to;
        }
        let mut weighed = self.queues;
        weighed.dedup_by(|a, b| a.at.distance(b.at) < 0.5);
        Route {
            gates,
            crossings: crossings.into(),
            end,
            spot: side.is_none().then_some(end + shift),
            width: self.costs.width,
            mobility: self.costs.mobility,
            further,
            barrier,
            obstacles_met: self.obstacles_met,
            effort: self.candidates.len(),
            weighed: weighed.into(),
            direction: Vec2::X,
            ..Route::default()
        }
    }
}
