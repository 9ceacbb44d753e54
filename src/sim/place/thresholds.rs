//! The lines at which a way enters a passage, or goes through a narrow place. They lie over the mesh and are no part
//! of it, so they stay what they are when parked obstacles and standing people change the mesh.

use bevy::math::Vec2;
use geo::MultiPolygon;

use super::boxes::Boxes;
use super::mesh::NavMesh;
use super::passage::{Passage, PassageKind};
use super::seams::Seams;
use crate::geometry::areas::{grown, thickness};
use crate::geometry::outlines::regions;
use crate::geometry::{Region, nearest_on_segment, sides};
use crate::scene::USUAL_WIDTH;
use crate::scene::fixtures::Zone;

/// Two crowds take turns at a place that leaves two bodies less than this to spare, in metres.
pub const CROWDED_SPARE: f32 = 0.9;
/// A zone's thresholds lie this far inside it, in metres, so that a way past its mouth does not enter it.
pub const INSET: f32 = 0.12;
/// Those of a shunned zone lie at its very edge, or a way could slip round a corner on the inside.
const SHUNNED_INSET: f32 = 0.01;
/// In a thin zone they lie this share of its thickness inside.
const INSET_SHARE: f64 = 0.45;
/// Those at a seam lie this far before it, in metres.
const BEFORE_SEAM: f32 = 0.03;

/// What a threshold lies across.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Across {
    /// The way into the passage of this number. It counts only when it is crossed forward.
    Entrance(usize),
    /// The middle of a one-way door, which is not crossed backward.
    OneWay,
    /// A place that is too narrow for some two to pass.
    Neck,
}

#[derive(Debug, Clone, Copy)]
pub struct Threshold {
    /// Left and right, for someone who crosses it forward.
    pub ends: [Vec2; 2],
    pub across: Across,
}

impl Threshold {
    pub fn width(&self) -> f32 {
        self.ends[0].distance(self.ends[1])
    }

    pub fn forward(&self) -> Vec2 {
        (self.ends[1] - self.ends[0]).perp().normalize_or_zero()
    }

    pub fn nearest(&self, point: Vec2) -> Vec2 {
        nearest_on_segment(point, self.ends[0], self.ends[1])
    }

    fn side_of(&self, point: Vec2) -> f32 {
        (self.ends[1] - self.ends[0]).perp_dot(point - self.ends[0])
    }

    pub fn is_behind(&self, point: Vec2) -> bool {
        self.side_of(point) >= 0.0
    }

    /// The share of a line at which it crosses.
    fn crossed_at(&self, from: Vec2, to: Vec2) -> Option<f32> {
        let [left, right] = self.ends.map(|end| (to - from).perp_dot(end - from));
        let crosses = self.is_behind(from) != self.is_behind(to) && left * right <= 0.0;
        crosses.then(|| self.side_of(from) / (self.side_of(from) - self.side_of(to)))
    }
}

/// Where a line meets a threshold.
#[derive(Debug, Clone, Copy)]
pub struct Meeting {
    pub threshold: usize,
    pub is_forward: bool,
    /// Of the line.
    pub share: f32,
}

pub struct Thresholds {
    /// The necks come last.
    pub all: Vec<Threshold>,
    /// Of all, and of those that the scene declares. Only the latter concern a search.
    tree: Boxes,
    declared: Boxes,
    pub has_one_way_door: bool,
}

/// A zone, less its rim.
fn core(zone: &Zone, rim: f32) -> Vec<Region> {
    let shrunk = |region: &Region| {
        let polygon = region.polygon();
        let inset = f64::from(rim).min(INSET_SHARE * thickness(&polygon));
        let inner = regions(&grown(&MultiPolygon::from(polygon), -inset));
        if inner.is_empty() { vec![region.clone()] } else { inner }
    };
    zone.regions.iter().flat_map(shrunk).collect()
}

fn one_way_line(zone: &Zone, way: Vec2) -> Threshold {
    let middle = zone.bounds.center();
    let corners = zone.regions.iter().flat_map(|region| &region.rings[0]);
    let aside = corners.map(|corner| way.perp_dot(corner - middle));
    let ends = [aside.clone().fold(0.0, f32::max), aside.fold(0.0, f32::min)].map(|aside| middle + way.perp() * aside);
    Threshold { ends, across: Across::OneWay }
}

impl Thresholds {
    /// `widest_body` says which places can be too narrow for two.
    pub fn new(passages: &[Passage], mesh: &NavMesh, seams: &Seams, widest_body: f32) -> Self {
        let mut all = Vec::new();
        for (number, passage) in passages.iter().enumerate() {
            let Some(zone) = passage.zone() else { continue };
            let rim = if let PassageKind::Shunned(_) = passage.kind { SHUNNED_INSET } else { INSET };
            // A region lies to the left of its sides.
            for ring in core(zone, rim).iter().flat_map(|region| &region.rings) {
                all.extend(
                    sides(ring).map(|(from, to)| Threshold { ends: [from, to], across: Across::Entrance(number) }),
                );
            }
            all.extend(passage.rules.one_way.map(|way| one_way_line(zone, way)));
        }
        let first_stair = passages.iter().position(|passage| matches!(passage.kind, PassageKind::Stair));
        let seam_lines =
            seams.all.iter().map(|seam| (seam, [1, 0].map(|end| seam.ends[end] - seam.outward * BEFORE_SEAM)));
        for (seam, ends) in seam_lines.clone() {
            let stair = seam.onto_stair.zip(first_stair).map(|(stair, first)| first + stair);
            all.extend(stair.map(|number| Threshold { ends, across: Across::Entrance(number) }));
            let beyond = seam.middle() + seam.shift + seam.outward * INSET;
            let leads_into =
                |passage: &Passage| matches!(&passage.kind, PassageKind::Shunned(timed) if timed.zone.contains(beyond));
            let zones = passages.iter().enumerate().filter(|(_, passage)| leads_into(passage));
            all.extend(zones.map(|(number, _)| Threshold { ends, across: Across::Entrance(number) }));
        }
        let declared = tree_of(&all);
        let widest = 2.0 * widest_body + CROWDED_SPARE;
        let gaps = mesh.narrow_gaps(widest).chain(seam_lines.map(|(_, ends)| ends));
        let necks = gaps.map(|ends| Threshold { ends, across: Across::Neck });
        all.extend(necks.filter(|neck| (USUAL_WIDTH - 0.01..widest).contains(&neck.width())));
        let has_one_way_door = all.iter().any(|threshold| threshold.across == Across::OneWay);
        Self { tree: tree_of(&all), declared, all, has_one_way_door }
    }

    /// In no order. The line must lie on one sheet.
    pub fn each_met(&self, from: Vec2, to: Vec2, visit: impl FnMut(Meeting)) {
        self.each_met_in(&self.tree, from, to, visit);
    }

    /// The same without the necks.
    #[inline]
    pub fn each_declared_met(&self, from: Vec2, to: Vec2, visit: impl FnMut(Meeting)) {
        self.each_met_in(&self.declared, from, to, visit);
    }

    #[inline]
    fn each_met_in(&self, tree: &Boxes, from: Vec2, to: Vec2, mut visit: impl FnMut(Meeting)) {
        tree.each_meeting(from.min(to), from.max(to), |index| {
            let threshold = &self.all[index];
            if let Some(share) = threshold.crossed_at(from, to) {
                visit(Meeting { threshold: index, is_forward: threshold.is_behind(to), share });
            }
        });
    }
}

fn tree_of(thresholds: &[Threshold]) -> Boxes {
    Boxes::of_segments(thresholds.iter().map(|threshold| threshold.ends), 1e-3)
}
