//! What a building is made of, in metres and in the coordinates of its file.

use bevy::math::DVec2;
use geo::{MapCoords, MultiPolygon, Polygon};
use wkt::ToWkt;

use crate::error::first_of;
use crate::geometry::Oblong;
use crate::geometry::areas::union;
use crate::import::building::shape;
use crate::scene::file::format::StairKind;
use crate::scene::file::shape::{Shape, tidy};

/// An exit lies between these distances from its door, in metres.
pub const EXIT: [f64; 2] = [0.6, 1.4];
/// A note names at most so many things.
const NAMED: usize = 8;

/// The left and the right end of a line across a stair, in the direction walked.
pub type Rung = [DVec2; 2];

/// Any name here may be empty, or the same as another.
#[derive(Debug, Clone)]
pub struct Named<T> {
    pub name: String,
    pub at: T,
}

pub struct Room {
    pub name: String,
    pub usage: Option<String>,
    pub floor: MultiPolygon,
}

pub struct Storey {
    pub name: String,
    /// No two storeys have the same, so stairs and lifts know them by it.
    pub height: f64,
    pub floor: MultiPolygon,
    pub walls: MultiPolygon,
    pub furniture: Vec<Polygon>,
    pub rooms: Vec<Room>,
    /// Each lies `along` its wall.
    pub doors: Vec<Named<Oblong>>,
    pub exits: Vec<Named<Polygon>>,
}

/// A stair, a ramp or an escalator.
pub struct Way {
    pub name: String,
    pub kind: StairKind,
    /// Of the storeys that it leads from and to.
    pub heights: [f64; 2],
    /// Empty if its shape is not understood.
    pub flights: Vec<Vec<Rung>>,
    /// What it covers, and the direction from its start to its end, or zero. These serve if the flights do not.
    pub bounds: Option<Oblong>,
    pub onward: DVec2,
}

pub struct Lift {
    pub name: String,
    pub car: Polygon,
    /// Of the storeys that it serves.
    pub heights: Vec<f64>,
}

pub fn middle([left, right]: Rung) -> DVec2 {
    left.midpoint(right)
}

pub fn ahead([left, right]: Rung) -> DVec2 {
    (right - left).perp().normalize_or_zero()
}

/// Adds a note that ends in a list, unless that is empty.
pub fn note_list(notes: &mut Vec<String>, words: &str, list: &[String]) {
    notes.extend((!list.is_empty()).then(|| format!("{words}: {}", first_of(list.iter(), NAMED))));
}

impl Storey {
    pub fn new(name: String, height: f64, floor: MultiPolygon) -> Self {
        let walls = MultiPolygon::empty();
        let (furniture, rooms, doors, exits) = Default::default();
        Self { name, height, floor, walls, furniture, rooms, doors, exits }
    }

    /// For a message: a thing's name, or where it is.
    pub fn describe(&self, name: &str, at: DVec2) -> String {
        let name = if name.is_empty() { String::new() } else { format!("`{name}` ") };
        format!("{name}at ({:.1}, {:.1}) on `{}`", at.x, at.y, self.name)
    }

    pub(super) fn written_height(&self) -> f32 {
        // Adding zero makes -0 plain 0.
        tidy(DVec2::splat(self.height)).0 as f32 + 0.0
    }
}

/// To a tenth of a millimetre, as the plan will have it, and with no outline that crosses itself.
pub(super) fn cleaned(area: &MultiPolygon) -> MultiPolygon {
    union(area.iter().cloned()).map_coords(|at| crate::geometry::outlines::snap(at.x_y().into()).to_array().into())
}

pub(super) fn written(area: impl Into<MultiPolygon>) -> Shape {
    let area = area.into().map_coords(|at| tidy(at.x_y().into()).into());
    match &area.0[..] {
        [only] => shape(only, DVec2::ZERO),
        _ => Shape::Wkt(area.wkt_string()),
    }
}
