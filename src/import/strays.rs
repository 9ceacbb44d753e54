//! Lines that a slip of the mouse, or a broken hatch, has drawn right across a plan.

use std::f64::consts::FRAC_PI_2;

use bevy::math::DVec2;

use super::layers::{Line, ReadLayer};
use super::roles::LayerRole;
use crate::geometry::areas::Polyline;

/// A stray is at least so many metres long, and crosses so many lines of walls aslant.
const SHORTEST: f64 = 10.0;
const FEWEST_CROSSED: usize = 8;
/// In radians, from parallel or square.
const ASLANT: f64 = 0.05;
/// At most so many long lines run its way. More are a wing of the building.
const MOST_ALIKE: usize = 4;
/// A plan with more long lines than this is too busy to tell.
const MOST_LONG_LINES: usize = 2000;

pub type Segment = [DVec2; 2];

fn is_aslant([a, b]: &Segment, [c, d]: &Segment) -> bool {
    (ASLANT..FRAC_PI_2 - ASLANT).contains(&(b - a).angle_to(d - c).rem_euclid(FRAC_PI_2))
}

fn crosses(one: &Segment, other: &Segment) -> bool {
    let parts = |[a, b]: &Segment, [c, d]: &Segment| (b - a).perp_dot(c - a) * (b - a).perp_dot(d - a) < 0.0;
    parts(one, other) && parts(other, one)
}

fn segments<'a>(lines: impl IntoIterator<Item = &'a Polyline>) -> Vec<Segment> {
    lines.into_iter().flat_map(|line| line.array_windows()).copied().collect()
}

fn find(lines: &[Segment], walls: &[Segment]) -> Vec<Segment> {
    let long: Vec<&Segment> = lines.iter().filter(|[a, b]| a.distance(*b) > SHORTEST).collect();
    if long.len() > MOST_LONG_LINES {
        return Vec::new();
    }
    let is_stray = |line: &&Segment| {
        long.iter().filter(|other| !is_aslant(line, other)).count() <= MOST_ALIKE
            && walls.iter().filter(|wall| crosses(line, wall) && is_aslant(line, wall)).count() >= FEWEST_CROSSED
    };
    long.iter().copied().filter(is_stray).copied().collect()
}

/// The pieces of a line between its strays.
fn pieces(line: &Polyline, strays: &[Segment]) -> Vec<Polyline> {
    let mut pieces: Vec<Polyline> = line.chunk_by(|a, b| !strays.contains(&[*a, *b])).map(<[_]>::to_vec).collect();
    if pieces.len() > 1 && line.first() == line.last() {
        let first = pieces.remove(0);
        pieces.last_mut().into_iter().for_each(|last| last.extend(&first[1..]));
    }
    pieces.retain(|piece| piece.len() > 1);
    pieces
}

/// The loops of a hatch, without the sides that cross its other loops. Those are added to `strays`.
pub fn mended_loops(mut loops: Vec<Polyline>, strays: &mut Vec<Segment>) -> Vec<Polyline> {
    for ring in loops.iter_mut().filter(|ring| ring.first() != ring.last()) {
        ring.push(ring[0]);
    }
    let sides = segments(&loops);
    let found = find(&sides, &sides);
    strays.extend(&found);
    loops.iter().flat_map(|ring| pieces(ring, &found)).collect()
}

/// Takes them out of the layers' lines, and gives them with those of the hatches.
pub fn remove(layers: &mut [ReadLayer]) -> Vec<Segment> {
    let of_role = |is_wanted: fn(LayerRole) -> bool| {
        segments(
            layers.iter().filter(|layer| is_wanted(layer.role)).flat_map(|layer| &layer.lines).map(|line| &line.points),
        )
    };
    let mut strays = find(&of_role(LayerRole::is_building), &of_role(|role| role == LayerRole::Walls));
    for layer in layers.iter_mut().filter(|layer| !strays.is_empty() && layer.role.is_building()) {
        let cut = |line: &Line| {
            let Line { symbol, is_dashed, .. } = *line;
            pieces(&line.points, &strays).into_iter().map(move |points| Line { points, symbol, is_dashed })
        };
        layer.lines = layer.lines.iter().flat_map(cut).collect();
    }
    strays.extend(layers.iter().filter(|layer| layer.role.is_building()).flat_map(|layer| &layer.strays));
    strays
}
