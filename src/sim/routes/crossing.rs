//! Where a route crosses a threshold: into a passage, or through a narrow place.

use bevy::math::Vec2;

use crate::sim::place::{Across, Terrain, Threshold};

#[derive(Debug, Clone, Copy)]
pub struct Crossing {
    pub threshold: u32,
    pub is_forward: bool,
    /// In the walker's sheet, as all of a route is.
    pub at: Vec2,
    /// From there to the threshold's own sheet.
    pub shift: Vec2,
    /// The length of the route from there on.
    pub beyond: f32,
    /// The widest place since the neck before, once someone has asked.
    pub room_before: Option<f32>,
}

impl Crossing {
    /// In the walker's sheet, and turned so that the route crosses it forward.
    pub fn line(&self, terrain: &Terrain) -> Threshold {
        let Threshold { ends: [left, right], across } = terrain.thresholds.all[self.threshold as usize];
        let ends = if self.is_forward { [left, right] } else { [right, left] };
        Threshold { ends: ends.map(|end| end - self.shift), across }
    }

    /// The number of the passage that it enters.
    pub fn passage(&self, terrain: &Terrain) -> Option<usize> {
        match terrain.thresholds.all[self.threshold as usize].across {
            Across::Entrance(passage) => Some(passage),
            Across::OneWay | Across::Neck => None,
        }
    }

    /// Those along a line of a route, in order. `beyond` is the length of the route from its end on.
    pub fn along(terrain: &Terrain, [from, to]: [Vec2; 2], shift: Vec2, beyond: f32, found: &mut Vec<Self>) {
        let first = found.len();
        terrain.thresholds.each_met(from + shift, to + shift, |meeting| {
            let counts = match terrain.thresholds.all[meeting.threshold].across {
                Across::Entrance(_) => meeting.is_forward,
                Across::OneWay => false,
                Across::Neck => true,
            };
            let at = from.lerp(to, meeting.share);
            let crossing = Self {
                threshold: meeting.threshold as u32,
                is_forward: meeting.is_forward,
                at,
                shift,
                beyond: beyond + at.distance(to),
                room_before: None,
            };
            found.extend(counts.then_some(crossing));
        });
        found[first..].sort_by(|a, b| b.beyond.total_cmp(&a.beyond).then(a.threshold.cmp(&b.threshold)));
    }
}
