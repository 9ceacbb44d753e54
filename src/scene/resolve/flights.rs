//! Builds a stair from the flights that a scene gives: their lines across, the landings between, and the heights.

use bevy::math::DVec2;
use geo::{Area, BooleanOps, ConvexHull, MultiPoint, MultiPolygon, Polygon};

use crate::error::{At, Result, fail, within};
use crate::geometry::areas::{holds, points, union};
use crate::scene::file::format::{Flight, StairEntry};
use crate::scene::floors::stairs::{Piece, RAIL, Rung, Stair, StairKind, ahead, middle};

/// A flight is longer than anyone's step, and no steeper than a ladder.
const SHORTEST: f32 = 0.5;
const STEEPEST: f32 = 2.5;

fn rungs(flight: &Flight, width: f64) -> Result<Vec<[DVec2; 2]>> {
    Ok(match *flight {
        Flight::Straight(from, to) => {
            let [from, to] = [from, to].map(DVec2::from);
            let aside = (to - from).normalize_or_zero().perp() * width / 2.0;
            vec![[from + aside, from - aside], [to + aside, to - aside]]
        }
        Flight::Spiral { centre, radius, from, turn } => {
            let from = within("from", from, -360.0, 360.0)?;
            let turn = within("turn", turn, -3600.0, 3600.0)?;
            let radius = within("radius", radius, width / 2.0 + 0.05, 100.0)?;
            let count = (turn.abs() / 15.0).ceil();
            let rung = |index: u32| {
                let spoke = DVec2::from_angle((from + turn * f64::from(index) / count.max(1.0)).to_radians());
                [-0.5, 0.5].map(|side| DVec2::from(centre) + spoke * (radius + side * width * turn.signum()))
            };
            (0..=count as u32).map(rung).collect()
        }
        Flight::Across(ref lines) => lines.iter().map(|&(left, right)| [left.into(), right.into()]).collect(),
    })
}

/// The floor between two flights. Where they turn, it is as deep as they are wide.
fn landing(before: &Piece, after: &Piece) -> Option<Piece> {
    let end = before.rungs[1];
    let start = after.rungs[0];
    if end[0].distance(start[0]).max(end[1].distance(start[1])) < 0.01 {
        return None;
    }
    let depth = (ahead(end).angle_to(ahead(start)).abs().min(3.0) / 2.0).tan().min(1.0);
    let reach = |rung: Rung, way: f32| rung.map(|end| end + ahead(rung) * way * depth * rung[0].distance(rung[1]));
    let corners = [end, start, reach(end, 1.0), reach(start, -1.0)].concat();
    let hull = corners.iter().map(|corner| corner.as_dvec2().to_array()).collect::<MultiPoint>().convex_hull();
    let flights: MultiPolygon = union([before, after].map(|flight| flight.strip([0.0, 1.0], RAIL)));
    let floor = hull.difference(&flights).into_iter().max_by(|a, b| a.unsigned_area().total_cmp(&b.unsigned_area()));
    let joins = |floor: &Polygon| {
        [middle(end) + ahead(end) * 0.005, middle(start) - ahead(start) * 0.005]
            .iter()
            .all(|at| holds(floor, at.as_dvec2()))
    };
    let landing = floor.filter(joins).map_or(Vec::new(), |floor| points(floor.exterior()));
    Some(Piece { rungs: [end, start], heights: [0.0; 2], landing: landing.into_iter().map(DVec2::as_vec2).collect() })
}

fn flight_pieces(flight: &Flight, width: f64, origin: DVec2) -> Result<Vec<Piece>> {
    let rungs: Vec<Rung> = rungs(flight, width)?.iter().map(|rung| rung.map(|end| (end - origin).as_vec2())).collect();
    within("the number of lines across it", rungs.len(), 2, 1000)?;
    if rungs.as_flattened().iter().any(|end| !end.is_finite() || end.length() > 1e4) {
        fail!("it is nowhere near the plan");
    }
    let pieces: Vec<Piece> =
        rungs.array_windows().map(|&rungs| Piece { rungs, heights: [0.0; 2], landing: Vec::new() }).collect();
    within("its length", pieces.iter().map(Piece::length).sum(), SHORTEST, 500.0)?;
    for Piece { rungs: [first, next], .. } in &pieces {
        within("its width", first[0].distance(first[1]).min(next[0].distance(next[1])), 0.4, 100.0)?;
        let [[a, b], [d, c]] = [*first, *next];
        if [[a, b, c], [b, c, d], [c, d, a], [d, a, b]].iter().any(|[a, b, c]| (b - a).perp_dot(c - b) < -1e-4) {
            fail!("two lines across it cross, or go backward"; "give each line's left end first, in the order walked");
        }
    }
    Ok(pieces)
}

impl Stair {
    /// The flights share the rise by their lengths.
    pub fn new(entry: &StairEntry, levels: [usize; 2], heights: [f32; 2], origin: DVec2) -> Result<Self> {
        if entry.kind != StairKind::Escalator && (entry.speed.is_some() || entry.walking.is_some()) {
            fail!("`speed` and `walking` are for an Escalator");
        }
        within(
            "the number of flights",
            entry.flights.len(),
            1,
            if entry.kind == StairKind::Escalator { 1 } else { 100 },
        )?;
        let width = within("width", entry.width.unwrap_or(1.2), 0.5, 100.0)?;
        let mut pieces = Vec::<Piece>::new();
        for (flight, number) in entry.flights.iter().zip(1..) {
            let flight = flight_pieces(flight, width, origin).at(format_args!("flight {number}"))?;
            let between = pieces.last().and_then(|before| landing(before, &flight[0]));
            if between.as_ref().is_some_and(|between| between.landing.is_empty()) {
                fail!("no landing fits between flights {} and {number}", number - 1; "each must begin beyond or beside the end of the last");
            }
            pieces.extend(between.into_iter().chain(flight));
        }
        let run = |piece: &Piece| if piece.landing.is_empty() { piece.length() } else { 0.0 };
        let length = pieces.iter().map(run).sum::<f32>();
        let rise = heights[1] - heights[0];
        let mut walked = 0.0;
        if rise.abs() > STEEPEST * length {
            fail!("it is {length:.1} m long, which is too steep for {:.1} m of height", rise.abs());
        }
        for piece in &mut pieces {
            piece.heights = [walked, walked + run(piece)].map(|walked| heights[0] + rise * walked / length);
            walked += run(piece);
        }
        let belt = if entry.kind == StairKind::Escalator { entry.speed.unwrap_or(0.65) } else { 0.0 };
        Ok(Self {
            name: entry.name.clone(),
            kind: entry.kind,
            levels,
            is_one_way: entry.one_way || belt > 0.0,
            belt: within("speed", belt, 0.0, 2.0)?,
            walking: within("walking", entry.walking.unwrap_or(0.3), 0.0, 1.0)?,
            pieces,
        })
    }
}
