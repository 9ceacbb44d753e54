//! Makes one plan of levels and stairs: each stair is cut out of the floors that it passes, and joined at its ends.

use std::ops::Range;

use bevy::math::{DVec2, Vec2};
use geo::{Area, BooleanOps, BoundingRect, Intersects, MultiPolygon, Polygon};

use super::plan::{self, MAX_EXTENT, Plan};
use super::stack::{Level, Overhead, Stack, Surface};
use super::stairs::{Piece, RAIL, Rung, Stair, ahead, apron, middle};
use crate::error::{Result, fail};
use crate::geometry::areas::{grown, union};
use crate::geometry::outlines;
use crate::geometry::{Region, sides};
use crate::scene::agents::USUAL_WIDTH;

/// Nothing is walked under that is lower than this, in metres.
pub const HEADROOM: f32 = 2.1;
/// A stair may stop this far short of the floor.
const THRESHOLD: f32 = 0.35;
/// Points this near to a line lie on it.
pub const HAIR: f32 = 0.004;

/// A level as it is drawn, in the coordinates of its file.
pub struct Storey {
    pub level: Level,
    pub floor: Vec<Polygon>,
    pub solids: Vec<Polygon>,
}

/// A lift as it is drawn.
pub struct Car {
    /// It starts at the first.
    pub levels: Vec<usize>,
    /// In the coordinates of the file.
    pub floor: Vec<Polygon>,
    /// It is floor on those levels, though none is drawn there.
    pub adds_floor: bool,
}

/// Where one sheet opens onto another.
#[derive(Debug, Clone, Copy)]
pub struct Mouth {
    /// As seen from above.
    pub rung: Rung,
    /// Before it and after it, for someone who goes from the stair's `from` to its `to`.
    pub sheets: [usize; 2],
    pub stair: usize,
}

/// What a stair takes out of a floor at this height.
pub fn well(stair: &Stair, height: f32) -> impl Iterator<Item = Polygon> {
    stair.pieces.iter().flat_map(move |piece| {
        let [start, end] = piece.heights.map(|own| own - height);
        let shares = [-HEADROOM, HEADROOM].map(|edge| ((edge - start) / (end - start)).clamp(0.0, 1.0));
        match piece.landing.is_empty() {
            _ if start.min(end) > HEADROOM || start.max(end) < -HEADROOM => Vec::new(),
            false => grown(&piece.outline().into(), RAIL.into()).0,
            true if start == end => vec![piece.strip([0.0, 1.0], RAIL)],
            true => vec![piece.strip(shares, RAIL)],
        }
    })
}

/// Halves a stair until no part lies over or against itself.
fn parts(pieces: &[Piece], range: Range<usize>, found: &mut Vec<Range<usize>>) {
    let own = &pieces[range.clone()];
    let ends = [apron(own[0].rungs[0], -0.6), apron(own[own.len() - 1].rungs[1], 0.6)];
    let outlines = own.iter().map(|piece| grown(&piece.outline().into(), 0.005));
    let all: Vec<MultiPolygon> =
        [ends[0].clone().into()].into_iter().chain(outlines).chain([ends[1].clone().into()]).collect();
    // Neighbours in a winding flight all but touch at its inner side.
    let meets = |a: usize, b: usize| {
        let between = &own[a..b - 1];
        let turn: f32 = between.iter().map(|piece| ahead(piece.rungs[0]).angle_to(ahead(piece.rungs[1])).abs()).sum();
        turn > 2.0 && all[a].intersects(&all[b])
    };
    if own.len() > 1 && (0..all.len()).any(|a| (a + 2..all.len()).any(|b| meets(a, b))) {
        let half = range.start + range.len().div_ceil(2);
        parts(pieces, range.start..half, found);
        parts(pieces, half..range.end, found);
    } else {
        found.push(range);
    }
}

fn corners(area: &MultiPolygon) -> [Vec2; 2] {
    area.bounding_rect()
        .map_or([Vec2::ZERO; 2], |bounds| [bounds.min(), bounds.max()].map(|at| DVec2::from(at.x_y()).as_vec2()))
}

impl Plan {
    /// `ground` has the origin and the size of all the floors. A stair that meets no floor is left unjoined.
    pub fn stacked(ground: &Plan, storeys: &[Storey], stairs: Vec<Stair>, cars: &[Car]) -> Result<Self> {
        let merged = |polygons: &[Polygon]| outlines::merge(polygons, ground.origin);
        let slabs: Vec<MultiPolygon> =
            storeys.iter().map(|storey| outlines::merge_floors(&storey.floor, ground.origin)).collect();
        let mut floors = Vec::new();
        for (index, Storey { level, solids, .. }) in storeys.iter().enumerate() {
            let is_low = |other: &Storey| (0.01..HEADROOM - 0.1).contains(&(other.level.height - level.height));
            let above =
                storeys.iter().zip(&slabs).filter(|(other, _)| is_low(other)).flat_map(|(_, slab)| slab.clone());
            let wells = stairs.iter().flat_map(|stair| well(stair, level.height));
            let open = slabs[index].difference(&union(above.chain(wells)));
            let ends = stairs.iter().flat_map(|stair| [0, 1].map(|end| (stair.levels[end], stair.ends()[end], end)));
            let thresholds =
                ends.filter(|(own, ..)| *own == index).map(|(_, rung, end)| apron(rung, [-THRESHOLD, THRESHOLD][end]));
            let met = thresholds.filter(|threshold| open.intersection(threshold).unsigned_area() > 0.005);
            floors.push(open.union(&union(met)).difference(&merged(solids)));
        }
        let mut others = Vec::new();
        for (index, stair) in stairs.iter().enumerate() {
            let mut ranges = Vec::new();
            parts(&stair.pieces, 0..stair.pieces.len(), &mut ranges);
            for range in ranges {
                // Growing closes the cracks that rounding leaves between pieces.
                let outlines =
                    stair.pieces[range.clone()].iter().flat_map(|piece| grown(&piece.outline().into(), 0.002));
                let floor = floors.push_mut(grown(&union(outlines), -0.002));
                others.push((Surface::Stair(index, range), corners(floor)));
            }
        }
        for (index, Car { levels, floor, .. }) in cars.iter().enumerate() {
            others.push((Surface::Car(index, levels[0]), corners(floors.push_mut(grown(&merged(floor), 0.2)))));
        }
        let half_size = floors.iter().flat_map(corners).fold(ground.half_size, |half, corner| half.max(corner.abs()));
        let stack = Stack::new(storeys.iter().map(|storey| storey.level.clone()).collect(), half_size, stairs, others);
        let mut regions = Vec::new();
        for (floor, sheet) in floors.iter().zip(&stack.sheets) {
            if f64::from((sheet.offset.abs() + half_size).max_element()) > MAX_EXTENT / 2.0 + 500.0 {
                fail!("side by side, the levels and stairs cover more than the limit of 5 km by 5 km");
            }
            regions.extend(outlines::regions(floor).iter().map(|region| region.moved(sheet.offset)));
        }
        plan::check_size(regions.iter().flat_map(|region| &region.rings).map(Vec::len).sum())?;
        if regions.is_empty() {
            fail!("the plan has no floor to walk on");
        }
        Ok(Self { origin: ground.origin, half_size, regions, stack: stack.into() })
    }

    /// Each as far as the floor on both sides leaves it open, or as an error if no one would fit.
    pub fn mouths(&self) -> Vec<Result<Mouth, Mouth>> {
        let mut whole = Vec::new();
        for (sheet, surface) in self.stack.sheets.iter().map(|sheet| &sheet.surface).enumerate() {
            let Surface::Stair(index, range) = surface else { continue };
            let stair = &self.stack.stairs[*index];
            let mut add = |rung, sheets| whole.push(Mouth { rung, sheets, stair: *index });
            add(
                stair.pieces[range.start].rungs[0],
                [if range.start == 0 { stair.levels[0] } else { sheet - 1 }, sheet],
            );
            if range.end == stair.pieces.len() {
                add(stair.ends()[1], [sheet, stair.levels[1]]);
            }
        }
        whole.into_iter().map(|mouth| self.open_part(mouth).ok_or(mouth)).collect()
    }

    fn open_part(&self, mouth: Mouth) -> Option<Mouth> {
        let left = mouth.rung[0];
        let (across, width) = (mouth.rung[1] - mouth.rung[0]).normalize_and_length();
        // The floor lies to the left of its sides.
        let spans = |end: usize| {
            let sheet = mouth.sheets[end];
            let from = left + self.stack.offset(mouth.sheets[end]);
            let all = self.regions_on(sheet).iter().flat_map(|region| &region.rings).flat_map(|ring| sides(ring));
            let on_line =
                all.filter(move |(a, b)| [a, b].iter().all(|point| across.perp_dot(*point - from).abs() < HAIR));
            on_line.map(move |(a, b)| if end == 0 { [b, a] } else { [a, b] }.map(|point| across.dot(point - from)))
        };
        let shared = spans(0).flat_map(|[a, b]| spans(1).map(move |[c, d]| [a.max(c).max(0.0), b.min(d).min(width)]));
        let widest =
            shared.max_by(|a, b| (a[1] - a[0]).total_cmp(&(b[1] - b[0]))).filter(|[a, b]| b - a > USUAL_WIDTH)?;
        Some(Mouth { rung: widest.map(|along| left + across * along), ..mouth })
    }

    /// The number of each stair that cannot be walked from end to end, and why.
    pub fn loose_stairs(&self) -> Vec<(usize, String)> {
        let fault = |Mouth { rung, sheets, stair }: Mouth| {
            let name = &self.stack.stairs[stair].name;
            let at = self.describe(middle(rung));
            let text = match sheets.iter().find_map(|sheet| self.stack.levels.get(*sheet)) {
                Some(level) => format!("`{name}` meets no floor of the level `{}` at {at}", level.name),
                None => format!("`{name}` is too narrow at {at}"),
            };
            (stair, text)
        };
        self.mouths().into_iter().filter_map(Result::err).map(fault).collect()
    }

    /// One level as a plan of its own or, with none, all the floors as they are seen from above.
    pub fn flattened(&self, level: Option<usize>) -> Self {
        let flat = |region: &Region| region.moved(-self.stack.offset_at(region.rings[0][0]));
        let regions = match level {
            _ if !self.stack.is_stacked() => self.regions.clone(),
            Some(level) => self.regions_on(level).iter().map(flat).collect(),
            None => outlines::regions(&union(
                self.regions.iter().flat_map(|region| grown(&flat(region).polygon().into(), 0.002)),
            )),
        };
        Self { regions, stack: Default::default(), ..*self }
    }

    /// The point of the floor that is nearest in height, among those at one place of the plan.
    pub fn on_floor_at(&self, Overhead(flat): Overhead, height: f32) -> Vec2 {
        let off = |sheet: usize| {
            let point = flat + self.stack.offset(sheet);
            let pieces = self.stack.pieces(sheet);
            let aside = pieces.iter().map(|piece| piece.distance(flat)).reduce(f32::min);
            let off = aside.map_or(0.0, |aside| aside - 1e-3) + (self.stack.height(point) - height).abs();
            let is_own =
                self.stack.sheet_of(point) == sheet && !matches!(self.stack.sheets[sheet].surface, Surface::Car(..));
            (if is_own { off } else { f32::INFINITY }, point)
        };
        (0..self.stack.sheets.len()).map(off).min_by(|a, b| a.0.total_cmp(&b.0)).map_or(flat, |(_, point)| point)
    }
}
