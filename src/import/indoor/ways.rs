//! The stairs, escalators and lifts of an indoor map.

use bevy::math::DVec2;
use geo::{Distance, Euclidean, Intersects, MultiPolygon, Point};

use super::tags::Kind;
use super::{Part, USUAL_WIDTH};
use crate::geometry::Oblong;
use crate::geometry::areas::{Polyline, grown, points, rectangle};
use crate::import::storeys::{Lift, Rung, Storey, Way, note_list};
use crate::scene::file::format::StairKind;

/// In metres: a stairwell keeps a landing at each end, and a lift that is only a point is so wide.
const LANDING: f64 = 1.2;
const CAR: f64 = 1.6;

fn rungs(line: &[DVec2], width: f64) -> Vec<Rung> {
    let rung = |index: usize| {
        let before = (line[index] - line[index.saturating_sub(1)]).normalize_or_zero();
        let after = (line[(index + 1).min(line.len() - 1)] - line[index]).normalize_or_zero();
        let left = (before + after).normalize_or_zero().perp() * width / 2.0;
        [line[index] + left, line[index] - left]
    };
    (0..line.len()).map(rung).collect()
}

/// Where `incline` does not say, the line rises in the direction that brings its ends nearer to their floors.
fn along_line(part: &Part, line: &Polyline, [low, high]: [f64; 2], storeys: &[Storey]) -> Option<Way> {
    let [first, .., last] = line[..] else { return None };
    let off = |at: DVec2, height: f64| {
        let floors = storeys.iter().filter(|storey| storey.height == height).flat_map(|storey| &storey.floor);
        floors.map(|floor| Euclidean.distance(&Point::new(at.x, at.y), floor)).fold(f64::MAX / 4.0, f64::min)
    };
    let rises = match part.tags.get("incline") {
        Some(incline) => incline != "down" && !incline.starts_with('-'),
        None => off(first, low) + off(last, high) <= off(first, high) + off(last, low),
    };
    let mut line = line.clone();
    let mut heights = if rises { [low, high] } else { [high, low] };
    if part.tags.is("conveying", &["backward"]) {
        line.reverse();
        heights.reverse();
    }
    let is_escalator = part.tags.is("conveying", &["forward", "backward"]);
    let flight = rungs(&line, part.tags.width().unwrap_or(if is_escalator { 1.0 } else { USUAL_WIDTH }));
    let is_stair = part.tags.is("highway", &["steps"]) || part.tags.get("stairs").is_some();
    let still = if is_stair { StairKind::Stair } else { StairKind::Ramp };
    Some(Way {
        name: part.tags.name(),
        kind: if is_escalator { StairKind::Escalator } else { still },
        heights,
        bounds: Oblong::around(flight.iter().flatten().copied()),
        onward: (line[line.len() - 1] - line[0]).normalize_or_zero(),
        flights: vec![flight],
    })
}

fn within_outline(part: &Part, heights: [f64; 2]) -> Option<Way> {
    let mut bounds = Oblong::around(part.areas.iter().flat_map(|area| points(area.exterior())))?;
    bounds.half = (bounds.half - DVec2::new(LANDING, 0.1)).max(DVec2::splat(0.1));
    Some(Way {
        name: part.tags.name(),
        kind: StairKind::Stair,
        heights,
        flights: Vec::new(),
        bounds: Some(bounds),
        onward: DVec2::ZERO,
    })
}

pub fn stairs(parts: &[Part], storeys: &[Storey], notes: &mut Vec<String>) -> Vec<Way> {
    let steps = || parts.iter().filter(|part| part.kind == Kind::Steps);
    let overlap = |a: &Part, b: &Part| a.areas.iter().any(|own| b.areas.iter().any(|other| own.intersects(other)));
    let mut ways = Vec::new();
    let mut level = Vec::new();
    for part in steps() {
        let (Some(&low), Some(&high)) = (part.heights.first(), part.heights.last()) else { continue };
        // A stairwell may be drawn once for each level.
        let next = storeys.iter().map(|storey| storey.height).find(|height| *height > high);
        let goes_on =
            next.filter(|next| steps().any(|other| other.heights.first() == Some(next) && overlap(part, other)));
        let each: Vec<[f64; 2]> =
            part.heights.array_windows().copied().chain(goes_on.map(|next| [high, next])).collect();
        let is_top = || steps().any(|other| other.heights.first() < Some(&low) && overlap(part, other));
        level.extend((each.is_empty() && !is_top()).then(|| part.describe(storeys)));
        ways.extend(each.iter().filter_map(|heights| within_outline(part, *heights)));
        let spans = if part.tags.get("repeat_on").is_some() || low == high { each } else { vec![[low, high]] };
        for line in &part.lines {
            ways.extend(spans.iter().filter_map(|heights| along_line(part, line, *heights, storeys)));
        }
    }
    note_list(notes, "these steps have only one level with a floor, so are walked as that", &level);
    ways
}

pub fn lifts(parts: &[Part]) -> Vec<Lift> {
    let lift = |part: &Part| {
        let drawn = grown(&MultiPolygon::new(part.areas.clone()), -0.1).0.pop();
        let car = drawn.or(part.points.first().map(|at| rectangle([at - CAR / 2.0, at + CAR / 2.0])))?;
        Some(Lift { name: part.tags.name(), car, heights: part.heights.clone() })
    };
    parts.iter().filter(|part| part.kind == Kind::Lift && part.heights.len() > 1).filter_map(lift).collect()
}
