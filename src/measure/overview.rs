//! What was understood of a scene or a plan, in figures and in words.

use bevy::math::DVec2;
use geo::{Area, InteriorPoint, MultiPolygon, Polygon};
use serde::Serialize;

use crate::error::first_of;
use crate::geometry::Region;
use crate::geometry::areas::polygon;
use crate::scene::file::account::LayerAccount;
use crate::scene::fixtures::Lift;
use crate::scene::floors::pieces::Pieces;
use crate::scene::{Scene, USUAL_WIDTH};

/// In m². What is smaller is a shaft or a cupboard.
const SMALLEST_PIECE: f64 = 2.0;
const PIECES_NAMED: usize = 8;

#[derive(Serialize)]
pub struct Overview {
    pub format_version: u32,
    pub format: &'static str,
    pub unit: String,
    pub unit_reason: String,
    pub width: f64,
    pub height: f64,
    pub area: f64,
    pub levels: usize,
    pub stairs: Vec<String>,
    pub pieces: usize,
    /// All the pieces but the largest.
    pub sealed: Vec<Piece>,
    /// The m² from which no exit can be reached. Absent if there are no exits.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub no_way_out: Option<f64>,
    /// That floor in the plan's own frame or, with no exits, the sealed pieces.
    #[serde(skip)]
    pub shut_off: MultiPolygon,
    pub exits: Vec<String>,
    pub start_areas: usize,
    pub layers: Vec<LayerAccount>,
    pub notes: Vec<String>,
}

#[derive(Serialize)]
pub struct Piece {
    pub area: f64,
    /// A point in it.
    pub at: [f64; 2],
    #[serde(skip_serializing_if = "Option::is_none")]
    pub level: Option<String>,
}

fn rounded(figure: f64) -> f64 {
    (figure * 1000.0).round() / 1000.0
}

impl Overview {
    pub fn of(scene: &Scene) -> Self {
        let floor: MultiPolygon = scene.plan.regions.iter().map(Region::polygon).collect();
        let landings = |lift: &Lift| lift.landings.iter().map(|landing| landing.zone.area.centre()).collect();
        let parts =
            Pieces::of(&scene.plan, &scene.fixtures.lifts.iter().map(landings).collect::<Vec<_>>(), USUAL_WIDTH);
        let stack = &scene.plan.stack;
        let is_sizeable = |piece: &MultiPolygon| piece.unsigned_area() > SMALLEST_PIECE;
        let pieces: Vec<MultiPolygon> = parts.joined().into_iter().filter(is_sizeable).collect();
        let exits = scene.fixtures.exits.iter().flat_map(|exit| exit.area.triangles());
        let exits: Vec<Polygon> = exits.map(|corners| polygon(&corners.map(|corner| corner.as_dvec2()))).collect();
        let shut_off = if exits.is_empty() { pieces.iter().skip(1).collect() } else { parts.by_way_out(&exits).1 };
        let shut_off: MultiPolygon = shut_off.into_iter().filter(|part| is_sizeable(part)).flatten().cloned().collect();
        let no_way_out = (!exits.is_empty()).then(|| rounded(shut_off.unsigned_area()));
        let piece = |floor: MultiPolygon| {
            let inside = floor.interior_point().map_or(DVec2::ZERO, |point| point.x_y().into()).as_vec2();
            let level =
                stack.levels.get(stack.nearest_level(inside, stack.height(inside))).map(|level| level.name.clone());
            Piece { area: rounded(floor.unsigned_area()), at: scene.plan.global(inside).to_array().map(rounded), level }
        };
        let account = scene.source.account.as_deref();
        let (unit, unit_reason) =
            account.map_or_else(|| ("m".into(), "as in every scene".into()), |account| account.unit.clone());
        let [width, height] = (2.0 * scene.plan.half_size.as_dvec2()).to_array().map(rounded);
        Self {
            format_version: 1,
            format: account.map_or("a Sidestep scene", |account| account.format),
            unit,
            unit_reason,
            width,
            height,
            area: rounded(floor.unsigned_area()),
            levels: stack.levels.len().max(1),
            stairs: stack.stairs.iter().map(|stair| stair.name.clone()).collect(),
            pieces: pieces.len(),
            sealed: pieces.into_iter().skip(1).map(piece).collect(),
            no_way_out,
            shut_off,
            exits: scene.fixtures.exits.iter().map(|exit| exit.name.clone()).collect(),
            start_areas: scene.flows.len(),
            layers: account.map_or_else(Vec::new, |account| account.layers.clone()),
            notes: scene.notes.clone(),
        }
    }

    pub fn size_in_words(&self) -> String {
        let Self { width, height, area, start_areas, .. } = self;
        let levels = match self.levels {
            1 => String::new(),
            levels => format!(" on {levels} levels, {} stair(s)", self.stairs.len()),
        };
        format!(
            "{width:.1} m × {height:.1} m{levels}, {area:.1} m² walkable, with {} exit(s) and {start_areas} start area(s)",
            self.exits.len()
        )
    }

    pub fn no_way_out_in_words(&self) -> Option<String> {
        let area = self.no_way_out.filter(|area| *area > 0.0)?;
        Some(format!("{area:.0} m² of the floor, or {:.0}%, has no way out", 100.0 * area / self.area))
    }

    pub fn sealed_in_words(&self) -> Option<String> {
        let named = self.sealed.iter().map(|Piece { area, at: [x, y], level, .. }| {
            format!(
                "{area:.0} m² at ({x:.1}, {y:.1}){}",
                level.as_ref().map_or(String::new(), |name| format!(" on `{name}`"))
            )
        });
        let named = first_of(named, PIECES_NAMED);
        (!self.sealed.is_empty())
            .then(|| format!("the floor is in {} pieces; sealed off from the largest: {named}", self.pieces))
    }
}
