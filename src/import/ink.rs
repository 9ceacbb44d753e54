//! Which of a picture's ink is wall, where walls are drawn solid and all else in thin strokes.

use std::f64::consts::{FRAC_PI_2, PI};

use bevy::math::{DAffine2, DVec2};
use geo::orient::Direction;
use geo::{Area, BooleanOps, MultiPolygon, Orient};

use super::bitmap::Bitmap;
use crate::error::Result;
use crate::geometry::Oblong;
use crate::geometry::areas::{rings, union};

/// All lengths here are in metres. Thinner strokes are not walls by themselves.
const THINNEST_WALL: f64 = 0.07;
/// Straight strokes that are shorter are lettering or parts of symbols.
const SHORTEST_LINE: f64 = 0.6;
const DIRECTIONS: u32 = 90;
/// Lines within twice this of each other are one wall, as a window's are.
const DOUBLE_LINES: f64 = 0.15;
/// What is hatched more widely than this is a floor's pattern.
const WIDEST_WINDOW: f64 = 0.6;
/// An opening begins at the end of a wall that is at most so thick, and is at most so wide.
const THICKEST_WALL: f64 = 0.8;
const OPENING_WIDTHS: std::ops::Range<f64> = 0.3..4.0;
/// In m². A smaller blot is where strokes meet.
const SMALLEST_PIER: f64 = 0.05;
/// A window has strokes across this share of its width. They may be dashed.
const GLAZED: f64 = 0.7;
const LEAF_WIDTHS: std::ops::Range<f64> = 0.55..1.3;

pub struct Ink {
    pub bitmap: Bitmap,
    /// From cells, counted from the lower left corner, to metres.
    pub frame: DAffine2,
}

/// The cells of `strokes` that lie on a straight run of `ink` of so many cells.
fn straight(strokes: &Bitmap, ink: &Bitmap, length: usize) -> Bitmap {
    let mut found = Bitmap { width: ink.width, cells: vec![false; ink.cells.len()] };
    let ways: Vec<DVec2> =
        (0..DIRECTIONS).map(|step| DVec2::from_angle(PI * f64::from(step) / f64::from(DIRECTIONS))).collect();
    for start in (0..strokes.cells.len()).filter(|index| strokes.cells[*index]).map(|index| strokes.middle_of(index)) {
        for way in &ways {
            let run = (0..length).map(|step| ink.index_at(start + way * step as f64));
            if run.clone().all(|index| index.is_some_and(|index| ink.cells[index])) {
                run.flatten().for_each(|index| found.cells[index] = true);
            }
        }
    }
    found
}

fn steps(from: f64, to: f64, by: f64) -> impl Iterator<Item = f64> + Clone {
    (0..).map(move |step| from + by * f64::from(step)).take_while(move |at| *at <= to)
}

impl Ink {
    /// In metres.
    fn cell(&self) -> f64 {
        self.frame.x_axis.x
    }

    fn cells(&self, metres: f64) -> usize {
        (metres / self.cell()).round() as usize
    }

    fn has(&self, bitmap: &Bitmap, point: DVec2) -> bool {
        bitmap.index_at((point - self.frame.translation) / self.cell()).is_some_and(|index| bitmap.cells[index])
    }

    /// From the end of each solid wall to the next wall in line with it.
    fn openings(&self, thick: &Bitmap, walls: &MultiPolygon) -> Vec<Oblong> {
        let opening = |&[before, from, to, after]: &[DVec2; 4]| {
            let (across, thickness) = (to - from).normalize_and_length();
            let sticks_out = (from - before).perp_dot(across) > 0.0 && across.perp_dot(after - to) > 0.0;
            let along = -across.perp();
            let gap = |share: f64| {
                let mut ahead = steps(2.0 * self.cell(), OPENING_WIDTHS.end, self.cell());
                ahead.find(|ahead| self.has(thick, from.lerp(to, share) + along * *ahead))
            };
            (sticks_out && (THINNEST_WALL..THICKEST_WALL).contains(&thickness)).then_some(())?;
            let width = [0.25, 0.5, 0.75]
                .into_iter()
                .filter_map(gap)
                .reduce(f64::min)
                .filter(|width| OPENING_WIDTHS.contains(width))?;
            Some(Oblong {
                middle: from.midpoint(to) + along * width / 2.0,
                along,
                half: DVec2::new(width, thickness) / 2.0,
            })
        };
        let round_again =
            |ring: Vec<DVec2>| ring.iter().chain(ring.iter().skip(1).take(2)).copied().collect::<Vec<_>>();
        let solid: MultiPolygon = walls.iter().filter(|part| part.unsigned_area() > SMALLEST_PIER).cloned().collect();
        let outlines = solid.orient(Direction::Default);
        rings(&outlines)
            .map(round_again)
            .flat_map(|ring| ring.array_windows().filter_map(opening).collect::<Vec<_>>())
            .collect()
    }

    fn is_glazed(&self, opening: &Oblong, strokes: &Bitmap) -> bool {
        let Oblong { half, .. } = *opening;
        let has_stroke = |along: &f64| {
            steps(-half.y, half.y, self.cell() / 2.0).any(|left| self.has(strokes, opening.at(*along, left)))
        };
        let places = steps(-half.x, half.x, self.cell());
        places.clone().filter(has_stroke).count() as f64 > GLAZED * places.count() as f64
    }

    /// Whether a door's arc is drawn from either end of an opening.
    fn has_swing(&self, sill: Oblong, near_strokes: &Bitmap) -> bool {
        const SAMPLES: u32 = 20;
        const STEP: f64 = 0.02;
        let is_drawn = |at: DVec2| self.has(near_strokes, at);
        let has_arc = |hinge: DVec2, closed: DVec2, turn: f64| {
            let spoke = |sample: u32| {
                DVec2::from_angle(turn * FRAC_PI_2 * f64::from(sample) / f64::from(SAMPLES)).rotate(closed)
            };
            // Hatching is inked all over, and the inside of a swing is not.
            let inked_inside = || (1..SAMPLES).filter(|sample| is_drawn(hinge + 0.8 * spoke(*sample))).count();
            (2..SAMPLES).all(|sample| is_drawn(hinge + spoke(sample))) && inked_inside() < SAMPLES as usize / 2
        };
        // A double door's leaves are half as wide.
        let fits = |leaf: &f64| {
            [sill.half.x, 2.0 * sill.half.x].iter().any(|width| (width - 0.25..width + 0.05).contains(leaf))
        };
        let leaves: Vec<f64> = steps(LEAF_WIDTHS.start, LEAF_WIDTHS.end, STEP).filter(fits).collect();
        let opens_from = |sill: &Oblong, turn: f64| {
            let mut hinges = steps(-0.04, 0.14, STEP).flat_map(|inset| {
                steps(-sill.half.y - 0.1, sill.half.y + 0.1, STEP).map(move |left| sill.at(inset - sill.half.x, left))
            });
            hinges.any(|hinge| leaves.iter().any(|leaf| has_arc(hinge, sill.along * *leaf, turn)))
        };
        [sill, sill.turned().turned()].iter().any(|sill| opens_from(sill, 1.0) || opens_from(sill, -1.0))
    }

    pub fn walls(&self, notes: &mut Vec<String>) -> Result<MultiPolygon> {
        let ink = &self.bitmap;
        let wider_than = |bitmap: &Bitmap, metres: f64| {
            bitmap.spread(false, self.cells(metres / 2.0)).spread(true, self.cells(metres / 2.0))
        };
        let thick = wider_than(ink, THINNEST_WALL);
        if self.cells(THINNEST_WALL / 2.0) == 0 || 2 * thick.count() < ink.count() {
            return ink.area(self.frame);
        }
        let strokes = ink.without(&thick);
        let lines = straight(&strokes, ink, self.cells(SHORTEST_LINE)).without(&thick);
        let between =
            lines.spread(true, self.cells(DOUBLE_LINES)).spread(false, self.cells(DOUBLE_LINES)).without(&thick);
        let patterns = wider_than(&between, WIDEST_WINDOW).spread(true, self.cells(DOUBLE_LINES));
        let panes = wider_than(&between.without(&patterns), THINNEST_WALL);
        let near_strokes = strokes.spread(true, 1);
        let solid_walls = thick.area(self.frame)?;
        let openings = self.openings(&thick, &solid_walls);
        let (doors, others): (Vec<_>, Vec<_>) = openings.iter().partition(|gap| self.has_swing(**gap, &near_strokes));
        let doorways = union(doors.iter().map(|door: &&Oblong| door.padded(-self.cell(), DOUBLE_LINES)));
        let glazed = others.into_iter().filter(|gap| self.is_glazed(gap, &strokes));
        let windows = union(glazed.map(|window| window.padded(self.cell(), 0.0)));
        let walls = panes.with(&thick).spread(true, 1).spread(false, 1).parts_with(&thick);
        if ink.without(&walls).count() * 200 > ink.count() {
            notes.push(
                "its walls are drawn solid, so thin lines are taken for lettering and symbols, and left out".into(),
            );
        }
        notes.extend((!doorways.0.is_empty()).then(|| format!("{} door swing(s) are left open", doorways.0.len())));
        Ok(walls.area(self.frame)?.union(&windows).difference(&doorways).union(&solid_walls))
    }
}
