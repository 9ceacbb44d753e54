//! Flights, put together from the treads that a model's solids have. No more is asked of it, as exporters group
//! flights and landings in many ways. The lines across a flight are its risers, so winders need nothing special.

use bevy::math::{DVec2, DVec3};
use geo::orient::Direction;
use geo::{Area, BooleanOps, Intersects, MultiPolygon, Orient, Polygon, Simplify};

use super::model::Model;
use super::role::Role;
use super::solid::{SLOPING, Solid, normal, tops};
use crate::geometry::areas::{Polyline, bounds, points, shrunk, thickness, union};
use crate::import::storeys::{Rung, Storey, ahead, middle};
use crate::scene::file::format::StairKind;

/// All lengths here are in metres.
pub const HIGHEST_RISER: f64 = 0.4;
/// What is deeper, or turns by more radians, is a landing.
const DEEPEST_TREAD: f64 = 0.75;
const SHARPEST_WINDER: f64 = 1.2;
/// One tread may end this far before the next begins.
const WIDEST_SLIT: f64 = 0.12;
const NARROWEST: f64 = 0.45;
/// A flight is made at least this long, which a scene demands.
const SHORTEST_FLIGHT: f64 = 0.52;
/// Risers that meet at a newel post would cross, so each stops this far short of its ends.
const SHORT_OF_POST: f64 = 0.02;

/// The upward part of the unit normal of the steepest flight, and the m² of the smallest face of one.
const STEEPEST_FLIGHT: f64 = 0.5;
const SMALLEST_FACE: f64 = 0.1;

struct Tread {
    height: f64,
    top: Polygon,
    /// Anticlockwise.
    outline: Polyline,
    bounds: [DVec2; 2],
}

/// Upward.
pub struct Run {
    pub kind: StairKind,
    /// Of the floor before it and after it, to within a step.
    pub heights: [f64; 2],
    /// None is empty, and there is at least one.
    pub flights: Vec<Vec<Rung>>,
}

impl Run {
    pub fn start(&self) -> Rung {
        self.flights[0][0]
    }

    pub fn end(&self) -> Rung {
        let last = &self.flights[self.flights.len() - 1];
        last[last.len() - 1]
    }
}

fn width([left, right]: Rung) -> f64 {
    left.distance(right)
}

fn moved(rung: Rung, by: f64) -> Rung {
    rung.map(|end| end + ahead(rung) * by)
}

impl Tread {
    /// A handrail or a stringer has level faces too, but narrow ones.
    fn new(height: f64, top: &Polygon) -> Option<Self> {
        let top = top.simplify(0.004).orient(Direction::Default);
        let outline = points(top.exterior());
        let is_tread = top.unsigned_area() > 0.05 && thickness(&top) > 0.07;
        is_tread.then(|| Self { height, bounds: bounds(&outline), outline, top })
    }

    fn is_near(&self, other: &Self) -> bool {
        (self.bounds[0] - other.bounds[1]).max(other.bounds[0] - self.bounds[1]).max_element() < WIDEST_SLIT
    }

    /// Each is a rung for someone who steps onto the tread across it.
    fn sides(&self) -> impl Iterator<Item = Rung> {
        self.outline.array_windows().copied()
    }

    /// The longest stretch of its edge that the tread below runs along.
    fn riser_from(&self, below: &Self) -> Option<Rung> {
        let shared = |side: Rung| {
            let (across, length) = (side[1] - side[0]).normalize_and_length();
            let is_along = |other: &Rung| {
                ahead(*other).dot(ahead(side)) < -0.9
                    && other.iter().any(|end| across.perp_dot(end - side[0]).abs() < WIDEST_SLIT)
            };
            let reaches = below.sides().filter(is_along).flatten().map(|end| across.dot(end - side[0]));
            let [from, to] = reaches.fold([length, 0.0], |[from, to], reach| [from.min(reach), to.max(reach)]);
            let [from, to] = [from.max(0.0) + SHORT_OF_POST, to.min(length) - SHORT_OF_POST];
            (to - from > NARROWEST).then(|| [from, to].map(|reach| side[0] + across * reach))
        };
        self.sides().filter_map(shared).max_by(|a, b| width(*a).total_cmp(&width(*b)))
    }

    /// Its edge that is opposite one of its risers, behind that if `way` is -1 and ahead if it is 1.
    /// A landing has none, and a rounded or a wider step is taken to be like the riser.
    fn edge_beyond(&self, riser: Rung, way: f64) -> Option<Rung> {
        let depth = self.top.unsigned_area() / width(riser);
        let is_like = |side: &Rung| {
            ahead(*side).dot(ahead(riser)) > SHARPEST_WINDER.cos() && (width(*side) / width(riser) - 1.0).abs() < 0.2
        };
        let inset = |[left, right]: Rung| {
            let [left, right] = if way > 0.0 { [right, left] } else { [left, right] };
            [left.move_towards(right, SHORT_OF_POST), right.move_towards(left, SHORT_OF_POST)]
        };
        (depth < DEEPEST_TREAD).then(|| self.sides().map(inset).find(is_like).unwrap_or(moved(riser, way * depth)))
    }

    fn is_floor_of(&self, storeys: &[Storey]) -> bool {
        let mut level = storeys.iter().filter(|storey| (storey.height - self.height).abs() < 0.1);
        level.any(|storey| storey.floor.intersects(&self.top))
    }
}

/// From the lowest up, and each without what the next covers: a nosing, a board, or the rest of a stack of blocks.
fn treads(model: &Model) -> Vec<Tread> {
    let split = |height: f64, tops: MultiPolygon| tops.into_iter().filter_map(move |top| Tread::new(height, &top));
    let tops = tops(model.all(Role::Stair).map(|stair| stair.solid));
    let whole: Vec<Tread> = tops.into_iter().flat_map(|(height, tops)| split(height, tops)).collect();
    let open_part = |(index, tread): (usize, &Tread)| {
        let next = whole[index + 1..].iter().take_while(|other| other.height < tread.height + HIGHEST_RISER);
        let cover = union(next.filter(|other| other.is_near(tread)).map(|other| other.top.clone()));
        let open = tread.top.difference(&cover);
        split(tread.height, shrunk(&open, 0.0, 0.02))
    };
    whole.iter().enumerate().flat_map(open_part).collect()
}

/// Treads that follow one another, with the risers between them.
struct Chain<'a> {
    first: &'a Tread,
    last: &'a Tread,
    risers: Vec<Rung>,
}

fn follows(before: Rung, after: Rung) -> bool {
    let [[a, b], [d, c]] = [before, after];
    [[a, b, c], [b, c, d], [c, d, a], [d, a, b]].iter().all(|[a, b, c]| (b - a).perp_dot(c - b) > 0.002)
}

/// Without lines that would cross, or that a straight stretch does not need.
fn flight(risers: &[Rung]) -> Option<Vec<Rung>> {
    let mut kept: Vec<Rung> = vec![*risers.first()?];
    for &next in &risers[1..] {
        let is_straight = |before: Rung, between: Rung| {
            let off = |end: usize| (next[end] - before[end]).normalize_or_zero().perp_dot(between[end] - before[end]);
            off(0).abs().max(off(1).abs()) < 0.03 && ahead(before).dot(ahead(next)) > 0.999
        };
        if let [.., before, between] = kept[..]
            && is_straight(before, between)
        {
            kept.pop();
        }
        kept.extend(follows(kept[kept.len() - 1], next).then_some(next));
    }
    let length: f64 = kept.array_windows().map(|[a, b]| middle(*a).distance(middle(*b))).sum();
    let last = kept.last_mut()?;
    *last = moved(*last, (SHORTEST_FLIGHT - length).max(0.0));
    Some(kept).filter(|kept| kept.len() > 1)
}

impl Chain<'_> {
    fn run(&self, storeys: &[Storey]) -> Option<Run> {
        let rise = (self.last.height - self.first.height) / self.risers.len() as f64;
        let beyond = |tread: &Tread, riser: Rung, way: f64| {
            tread.edge_beyond(riser, way).filter(|_| !tread.is_floor_of(storeys))
        };
        let front = beyond(self.first, *self.risers.first()?, -1.0);
        let back = beyond(self.last, *self.risers.last()?, 1.0);
        let rungs: Vec<Rung> = front.into_iter().chain(self.risers.iter().copied()).chain(back).collect();
        let is_step = |a: &Rung, b: &Rung| {
            middle(*a).distance(middle(*b)) < DEEPEST_TREAD && ahead(*a).angle_to(ahead(*b)).abs() < SHARPEST_WINDER
        };
        let flights: Vec<Vec<Rung>> = rungs.chunk_by(is_step).filter_map(flight).collect();
        let heights =
            [self.first.height - front.map_or(0.0, |_| rise), self.last.height + back.map_or(0.0, |_| rise / 2.0)];
        (!flights.is_empty()).then_some(Run { kind: StairKind::Stair, heights, flights })
    }
}

/// The corners of each plane that slopes as a ramp does, or a stair that is modelled with no treads.
fn slopes(solid: &Solid) -> Vec<Vec<DVec3>> {
    let mut planes: Vec<(DVec3, Vec<DVec3>)> = Vec::new();
    for face in solid.facing(STEEPEST_FLIGHT..SLOPING.end).filter(|face| normal(face).length() > SMALLEST_FACE) {
        let up = normal(face).normalize();
        let is_same = |(own, corners): &&mut (DVec3, Vec<DVec3>)| {
            own.dot(up) > 0.9999 && own.dot(face[0] - corners[0]).abs() < 0.02
        };
        match planes.iter_mut().find(is_same) {
            Some((_, corners)) => corners.extend(face),
            None => planes.push((up, face.to_vec())),
        }
    }
    planes.into_iter().map(|(_, corners)| corners).collect()
}

/// From its lowest edge to its highest.
fn smooth_run(corners: &[DVec3], kind: StairKind) -> Option<Run> {
    let heights = [f64::min, f64::max].map(|pick| corners.iter().map(|at| at.z).reduce(pick).unwrap_or(0.0));
    let edge = |height: f64| {
        let level = corners.iter().filter(|at| (at.z - height).abs() < 0.01).map(|at| at.truncate());
        let furthest = |from: DVec2| level.clone().max_by(|a, b| a.distance(from).total_cmp(&b.distance(from)));
        let end = furthest(level.clone().next()?)?;
        Some([end, furthest(end)?]).filter(|edge| width(*edge) > NARROWEST)
    };
    let [low, high] = [edge(heights[0])?, edge(heights[1])?];
    let way = middle(high) - middle(low);
    let rungs = [low, high].map(|[a, b]| if way.perp_dot(a - b) > 0.0 { [a, b] } else { [b, a] }).to_vec();
    Some(Run { kind, heights, flights: vec![rungs] })
}

/// None goes on past a level whose floor it meets.
pub fn runs(model: &Model, storeys: &[Storey]) -> Vec<Run> {
    let treads = treads(model);
    let mut chains: Vec<Chain> = Vec::new();
    for tread in &treads {
        let riser = |chain: &Chain| {
            let is_next =
                (0.03..HIGHEST_RISER).contains(&(tread.height - chain.last.height)) && tread.is_near(chain.last);
            let goes_on = is_next && (chain.risers.is_empty() || !chain.last.is_floor_of(storeys));
            goes_on.then(|| tread.riser_from(chain.last))?
        };
        let onward = chains.iter().enumerate().filter_map(|(index, chain)| Some((index, riser(chain)?)));
        match onward.max_by(|a, b| width(a.1).total_cmp(&width(b.1))) {
            Some((index, riser)) => {
                chains[index].risers.push(riser);
                chains[index].last = tread;
            }
            None => chains.push(Chain { first: tread, last: tread, risers: Vec::new() }),
        }
    }
    let mut runs: Vec<Run> = chains.iter().filter_map(|chain| chain.run(storeys)).collect();
    for (role, kind) in [(Role::Ramp, StairKind::Ramp), (Role::Stair, StairKind::Stair)] {
        let planes = model.all(role).flat_map(|element| slopes(element.solid));
        let smooth: Vec<Run> = planes.filter_map(|corners| smooth_run(&corners, kind)).collect();
        // Treads may lie on a sloping slab.
        let is_under_treads = |slope: &Run| {
            let is_beside = |run: &Run| {
                run.flights.iter().any(|flight| middle(flight[0]).distance(middle(slope.start())) < DEEPEST_TREAD)
            };
            runs.iter().any(|run| {
                is_beside(run)
                    && (run.heights[0] - HIGHEST_RISER..run.heights[1] - HIGHEST_RISER).contains(&slope.heights[0])
            })
        };
        let bare: Vec<Run> = smooth.into_iter().filter(|slope| !is_under_treads(slope)).collect();
        runs.extend(bare);
    }
    runs
}
