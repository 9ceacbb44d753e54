//! The separate drawings on a sheet, of which the floor plan is the one with the most doors.

use bevy::math::DVec2;

use super::swings::Swing;
use crate::geometry::areas::{Polyline, bounds};

/// Drawings are at least this far apart, and this large, in metres.
const GAP: f64 = 2.5;
const SMALLEST: f64 = 5.0;

/// Their bounds, with the likeliest plan first. There are none unless there are several or a frame, and doors in one.
pub fn drawings(lines: &[Polyline], swings: &[Swing], may_be_framed: bool) -> Vec<[DVec2; 2]> {
    let [low, high] = bounds(lines.iter().flatten());
    let clearance = |point: DVec2| (point - low).min(high - point).min_element();
    let is_frame = |line: &&Polyline| line.array_windows().all(|[a, b]| clearance(a.midpoint(*b)) < 0.01);
    let within = groups(lines.iter().filter(|line| !is_frame(line)), swings);
    // An outer wall has a second face, or other walls meet it. A frame stands clear of all that has doors.
    let is_framed =
        may_be_framed && within.first().is_some_and(|plan| plan.iter().all(|corner| clearance(*corner) > 0.0));
    if is_framed { within } else { Some(groups(lines.iter(), swings)).filter(|all| all.len() > 1).unwrap_or_default() }
}

fn groups<'a>(lines: impl Iterator<Item = &'a Polyline>, swings: &[Swing]) -> Vec<[DVec2; 2]> {
    let mut boxes: Vec<[DVec2; 2]> = Vec::new();
    // The largest first, which leaves few boxes to compare with.
    let mut all: Vec<[DVec2; 2]> = lines.filter(|_| !swings.is_empty()).map(bounds).collect();
    all.sort_by(|a, b| b[0].distance(b[1]).total_cmp(&a[0].distance(a[1])));
    for mut own in all {
        while let Some(index) =
            boxes.iter().position(|other| (other[0] - own[1]).max(own[0] - other[1]).max_element() < GAP)
        {
            own = bounds(own.iter().chain(&boxes.swap_remove(index)));
        }
        boxes.push(own);
    }
    boxes.retain(|[low, high]| low.distance(*high) > SMALLEST);
    let doors = |[low, high]: &[DVec2; 2]| {
        swings.iter().filter(|swing| swing.hinge.clamp(*low, *high).distance(swing.hinge) < 0.5).count()
    };
    boxes.sort_by(|a, b| doors(b).cmp(&doors(a)).then(a[0].y.total_cmp(&b[0].y)).then(a[0].x.total_cmp(&b[0].x)));
    let margin = DVec2::splat(GAP / 2.0 - 0.05);
    boxes.iter().map(|[low, high]| [*low - margin, *high + margin]).collect()
}
