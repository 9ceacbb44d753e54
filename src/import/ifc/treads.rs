//! Stairs, put together from the treads that a model's solids have. No more is asked of it, as exporters group
//! flights and landings in many ways.

use bevy::math::{DVec2, DVec3};
use geo::{Area, Centroid, Polygon};

use super::model::{Element, Model, Role};
use super::storey::{Oblong, SAME_LEVEL, Storey};
use crate::geometry::areas::{points, thickness};
use crate::scene::file::format::{Flight, StairEntry, StairKind};
use crate::scene::file::shape::tidy;

/// No step is higher than this, in metres.
const HIGHEST_RISER: f64 = 0.32;
/// What is deeper is a landing.
const DEEPEST_TREAD: f64 = 0.75;

struct Tread {
    height: f64,
    centre: DVec2,
    outline: Vec<DVec2>,
    oblong: Oblong,
}

/// Upward.
struct Run {
    kind: StairKind,
    /// Of the floor before it and after it, to within a step.
    heights: [f64; 2],
    lines: Vec<[DVec2; 2]>,
}

impl Tread {
    fn new(height: f64, top: &Polygon) -> Option<Self> {
        let outline = points(top.exterior());
        let oblong = Oblong::around(outline.iter().copied())?;
        // A handrail or a stringer has level faces too.
        let is_tread = top.unsigned_area() > 0.05
            && thickness(top) > 0.07
            && oblong.half.x > 0.25
            && oblong.half.y < DEEPEST_TREAD / 2.0;
        Some(Self { height, centre: top.centroid()?.x_y().into(), outline, oblong }).filter(|_| is_tread)
    }

    /// Left to right through its middle, moved ahead by so much.
    fn line(&self, way: DVec2, across: DVec2, ahead: f64) -> [DVec2; 2] {
        let left = across * way.perp_dot(across).signum();
        let reach = |side: DVec2| self.outline.iter().map(|at| (at - self.centre).dot(side)).fold(0.0, f64::max);
        [left, -left].map(|side| self.centre + side * reach(side) - left.perp() * ahead)
    }
}

fn run_of(treads: &[Tread]) -> Option<Run> {
    let [first, .., last] = treads else { return None };
    let (way, length) = (last.centre - first.centre).normalize_and_length();
    let going = length / (treads.len() - 1) as f64;
    let riser = (last.height - first.height) / (treads.len() - 1) as f64;
    let is_straight = treads.iter().all(|tread| way.perp_dot(tread.centre - first.centre).abs() < 0.15);
    let lines = if is_straight {
        // A first or last step may be wider than the flight.
        let usual = treads.iter().min_by(|a, b| a.oblong.half.x.total_cmp(&b.oblong.half.x))?;
        let along = -usual.oblong.along.perp() * way.perp_dot(usual.oblong.along).signum();
        let depths = [(first, -going / 2.0), (last, going / 2.0)]
            .map(|(tread, more)| (tread.centre - usual.centre).dot(along) + more);
        depths.map(|ahead| usual.line(way, usual.oblong.along, ahead)).to_vec()
    } else {
        let line = |index: usize| {
            let tread = &treads[index];
            let [before, after] = [index.saturating_sub(1), (index + 1).min(treads.len() - 1)];
            let way = (treads[after].centre - treads[before].centre).normalize_or_zero();
            let is_end = before == index || after == index;
            tread.line(way, if is_end { tread.oblong.along } else { way.perp() }, 0.0)
        };
        let mut lines: Vec<[DVec2; 2]> = Vec::new();
        for [left, right] in (0..treads.len()).map(line) {
            // Lines that meet at a newel post would cross, so each stops short of it.
            let next = [left.move_towards(right, 0.04), right.move_towards(left, 0.04)];
            let is_ahead =
                |[a, b]: [DVec2; 2], [c, d]: [DVec2; 2]| [c, d].iter().all(|end| (b - a).perp_dot(end - a) > 0.002);
            let follows = |last: &[DVec2; 2]| is_ahead(*last, next) && is_ahead([next[1], next[0]], *last);
            lines.extend(lines.last().is_none_or(follows).then_some(next));
        }
        lines
    };
    Some(Run { kind: StairKind::Stair, heights: [first.height - riser, last.height + riser / 2.0], lines })
}

/// From its lowest edge to its highest.
fn ramp_of(element: &Element) -> Option<Run> {
    let corners: Vec<DVec3> = element.facing(0.9..0.9993).flatten().copied().collect();
    let heights = [f64::min, f64::max].map(|pick| corners.iter().map(|at| at.z).reduce(pick).unwrap_or(0.0));
    let edge = |height: f64| {
        let level = corners.iter().filter(|at| (at.z - height).abs() < 0.01).map(|at| at.truncate());
        let furthest = |from: DVec2| level.clone().max_by(|a, b| a.distance(from).total_cmp(&b.distance(from)));
        let end = furthest(level.clone().next()?)?;
        Some([end, furthest(end)?])
    };
    let [low, high] = [edge(heights[0])?, edge(heights[1])?];
    let way = high[0].midpoint(high[1]) - low[0].midpoint(low[1]);
    let lines = [low, high].map(|[a, b]| if way.perp_dot(a - b) > 0.0 { [a, b] } else { [b, a] }).to_vec();
    Some(Run { kind: StairKind::Ramp, heights, lines })
}

fn runs(model: &Model, storeys: &[Storey]) -> Vec<Run> {
    let tops = model.all(Role::Stair).flat_map(Element::tops);
    let mut treads: Vec<Tread> =
        tops.flat_map(|(height, tops)| tops.into_iter().filter_map(move |top| Tread::new(height, &top))).collect();
    treads.sort_by(|a, b| a.height.total_cmp(&b.height));
    let mut flights: Vec<Vec<Tread>> = Vec::new();
    for tread in treads {
        let goes_on = |flight: &&mut Vec<Tread>| {
            let last = &flight[flight.len() - 1];
            (tread.height - last.height) < HIGHEST_RISER
                && last.centre.distance(tread.centre) < DEEPEST_TREAD
                && storeys.iter().all(|storey| flight.len() < 3 || (last.height - storey.height).abs() > 0.06)
        };
        match flights.iter_mut().find(goes_on) {
            // A tread may be a board on a step.
            Some(flight) if tread.height - flight[flight.len() - 1].height < 0.08 => {}
            Some(flight) => flight.push(tread),
            None => flights.push(vec![tread]),
        }
    }
    flights.iter().filter_map(|flight| run_of(flight)).chain(model.all(Role::Ramp).filter_map(ramp_of)).collect()
}

fn middle([left, right]: [DVec2; 2]) -> DVec2 {
    left.midpoint(right)
}

/// The stairs, and where those flights begin that join no two levels.
pub fn find(model: &Model, storeys: &[Storey]) -> (Vec<StairEntry>, Vec<DVec3>) {
    let mut left = runs(model, storeys);
    let mut stairs = Vec::new();
    let mut loose = Vec::new();
    left.retain(|run| run.lines.len() > 1);
    left.sort_by(|a, b| b.heights[0].total_cmp(&a.heights[0]));
    let storey_at = |height: f64, reach: f64| storeys.iter().find(|storey| (storey.height - height).abs() <= reach);
    while let Some(first) = left.pop() {
        let start = middle(first.lines[0]).extend(first.heights[0]);
        let from = storey_at(first.heights[0], SAME_LEVEL + 0.05);
        let mut chain = vec![first];
        let to = loop {
            let last = &chain[chain.len() - 1];
            let end = last.lines[last.lines.len() - 1];
            let height = last.heights[1];
            let reach = 3.0 + 2.0 * end[0].distance(end[1]);
            let gap = |run: &Run| middle(run.lines[0]).distance(middle(end));
            let onward = left
                .iter()
                .enumerate()
                .filter(|(_, run)| (run.heights[0] - height).abs() < HIGHEST_RISER && gap(run) < reach);
            match onward.min_by(|a, b| gap(a.1).total_cmp(&gap(b.1))).filter(|_| storey_at(height, 0.25).is_none()) {
                Some((index, _)) => chain.push(left.remove(index)),
                None => break storey_at(height, SAME_LEVEL + 0.05),
            }
        };
        match from.zip(to) {
            // Steps within one level are walked as its floor.
            Some((from, to)) if from.height == to.height => {}
            Some((from, to)) => stairs.push(StairEntry {
                name: format!("stair {}", stairs.len() + 1),
                kind: if chain.iter().all(|run| run.kind == StairKind::Ramp) {
                    StairKind::Ramp
                } else {
                    StairKind::Stair
                },
                from: from.name.clone(),
                to: to.name.clone(),
                flights: chain
                    .iter()
                    .map(|run| Flight::Across(run.lines.iter().map(|[a, b]| (tidy(*a), tidy(*b))).collect()))
                    .collect(),
                ..StairEntry::default()
            }),
            None => loose.push(start),
        }
    }
    (stairs, loose)
}
