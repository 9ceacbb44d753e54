//! People push aside furniture that would shut them in, so such pieces are left out.

use geo::{Area, BooleanOps, InteriorPoint, Intersects, MultiPolygon, Polygon};

use super::parts::{Storey, Way, cleaned};
use crate::geometry::areas::{grown, passable_pieces, union};

/// In metres: what is kept clear at doors and stairs, and the narrowest way that furniture may leave.
const CLEAR: f64 = 0.6;
const NARROWEST: f32 = 0.55;
/// In metres. Pieces that stand closer to each other are one.
const CRACK: f64 = 0.04;
/// Furniture may shut off a corner of so many square metres.
const CORNER: f64 = 2.0;
/// Taking out one row of chairs may only bring the next to light.
const MOST_ROUNDS: usize = 4;

/// The parts of the floor that only furniture parts from a larger one.
fn shut_off(pieces: &[MultiPolygon], furnished: &MultiPolygon, clear: &MultiPolygon) -> Vec<Polygon> {
    let mut has_largest = vec![false; pieces.len()];
    let mut found = Vec::new();
    for part in passable_pieces(furnished, NARROWEST) {
        let whole = part.interior_point().and_then(|at| pieces.iter().position(|piece| piece.intersects(&at)));
        let is_lesser = whole.is_some_and(|whole| std::mem::replace(&mut has_largest[whole], true));
        if is_lesser && (part.unsigned_area() > CORNER || part.intersects(clear)) {
            found.extend(grown(&part, NARROWEST.into()));
        }
    }
    found
}

/// Gives a note if it leaves any out.
pub fn keep_ways_open(storey: &mut Storey, ways: &[Way]) -> Option<String> {
    let count = storey.furniture.len();
    if count == 0 {
        return None;
    }
    let stairs = ways.iter().filter(|way| way.heights.contains(&storey.height)).filter_map(|way| way.bounds);
    let at_doors = storey.doors.iter().map(|door| door.at.padded(-door.at.half.x / 2.0, CLEAR));
    let clear = union(at_doors.chain(stairs.map(|bounds| bounds.padded(CLEAR, CLEAR))));
    storey.furniture.retain(|piece| !clear.intersects(piece));
    let bare = storey.floor.difference(&storey.walls);
    let pieces = passable_pieces(&bare, NARROWEST);
    for _ in 0..MOST_ROUNDS {
        let shut = shut_off(&pieces, &bare.difference(&union(storey.furniture.clone())), &clear);
        if shut.is_empty() {
            break;
        }
        storey.furniture.retain(|piece| !shut.iter().any(|part| part.intersects(piece)));
    }
    let gone = count - storey.furniture.len();
    storey.furniture = cleaned(&grown(&union(std::mem::take(&mut storey.furniture)), CRACK / 2.0)).0;
    (gone > 0).then(|| format!("left out {gone} piece(s) of furniture on `{}` that bar a way", storey.name))
}
