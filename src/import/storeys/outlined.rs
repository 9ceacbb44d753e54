//! The stairs that would fit within given bounds, for one whose shape is not understood.

use super::parts::Rung;
use crate::geometry::Oblong;

/// Between the two flights of a stair that turns, in metres.
const EYE: f64 = 0.12;

/// Straight ones in each direction, and those that turn back on a landing.
pub fn within(bounds: Oblong) -> impl Iterator<Item = Vec<Vec<Rung>>> {
    bounds.each_way().flat_map(|bounds| {
        let (length, width) = bounds.half.into();
        let flight = |[from, to]: [f64; 2], [left, right]: [f64; 2]| {
            [from, to].map(|along| [bounds.at(along, left), bounds.at(along, right)]).to_vec()
        };
        let landing = (length - width).max(-length);
        let out = [-length, landing];
        let back = [landing, -length];
        let eye = EYE / 2.0;
        [
            vec![flight([-length, length], [width, -width])],
            vec![flight(out, [-eye, -width]), flight(back, [eye, width])],
            vec![flight(out, [width, eye]), flight(back, [-width, -eye])],
        ]
    })
}
