//! Where one sheet of the floor goes on in another. Sight, walls, routes and bodies all carry on across a seam.

use bevy::math::{Rect, Vec2};

use super::boxes::Boxes;
use crate::scene::file::format::StairKind;
use crate::scene::floors::stack::Stack;
use crate::scene::floors::storeys::HAIR;
use crate::scene::{Build, Mobility, Plan, USUAL_SPEED};

/// A point up to this far beyond a seam belongs to the next sheet: it is the longest step.
const OVERSTEP: f32 = 0.48;
/// So many are quicker to go through than to search.
const FEW: usize = 6;
/// What passes up a stair, down one, and onto an escalator, as shares of what passes a door of the same width.
const UPWARD_EASE: f32 = 0.6;
const DOWNWARD_EASE: f32 = 0.75;
const ESCALATOR_EASE: f32 = 0.8;

/// The way out of one sheet. The way back is the next or the last in the list, so that its number differs in the last bit.
#[derive(Debug, Clone, Copy)]
pub struct Seam {
    /// The right and the left end for someone who leaves, which is the order that they have in the floor's outline.
    pub ends: [Vec2; 2],
    pub outward: Vec2,
    /// What it adds to a point that crosses.
    pub shift: Vec2,
    pub kind: StairKind,
    /// It goes against a stair that is one-way.
    is_barred: bool,
    climbs: bool,
    /// The stair that it leads onto, if it leaves a level.
    pub onto_stair: Option<usize>,
    /// The metres on the level that the stair takes beyond its length, if this leads onto one.
    pub toll: f32,
    /// The share of a door's flow that passes.
    pub ease: f32,
}

impl Seam {
    pub fn admits(&self, build: Build) -> bool {
        let is_fit = match build.mobility {
            Mobility::OnFoot => true,
            Mobility::Wheeled => false,
            Mobility::Helped => self.kind == StairKind::Stair && !self.climbs,
        };
        !self.is_barred && (self.kind == StairKind::Ramp || is_fit)
    }

    pub fn middle(&self) -> Vec2 {
        self.ends[0].midpoint(self.ends[1])
    }

    pub fn nearest(&self, point: Vec2) -> Vec2 {
        let [a, b] = self.ends;
        a.lerp(b, ((point - a).dot(b - a) / a.distance_squared(b)).clamp(0.0, 1.0))
    }

    /// How far beyond it a point is.
    pub fn depth(&self, point: Vec2) -> f32 {
        (point - self.ends[0]).dot(self.outward)
    }

    fn spans(&self, point: Vec2) -> bool {
        let [a, b] = self.ends;
        (point - a).dot(b - a) > 0.0 && (point - b).dot(a - b) > 0.0
    }

    /// How many times `way` it is from a point to the seam, if that leads out through it.
    pub fn reach(&self, from: Vec2, way: Vec2) -> Option<f32> {
        let depth = self.depth(from);
        let closing = way.dot(self.outward);
        let share = (-depth / closing).max(0.0);
        (closing > 0.0 && depth < HAIR && self.spans(from + way * share)).then_some(share)
    }

    /// Whether it lies on a side of the floor's outline.
    pub fn lies_on(&self, from: Vec2, to: Vec2) -> bool {
        let (along, length) = (to - from).normalize_and_length();
        let is_on = |end: &Vec2| {
            along.perp_dot(*end - from).abs() < 2.0 * HAIR && (-HAIR..length + HAIR).contains(&along.dot(*end - from))
        };
        along.dot(self.ends[1] - self.ends[0]) > 0.0 && self.ends.iter().all(is_on)
    }
}

/// The seams that lead out of one sheet, in order along the axis on which they are most spread.
#[derive(Default)]
struct Row {
    axis: usize,
    numbers: Vec<usize>,
    /// From the middle of the longest to its end.
    reach: f32,
}

impl Row {
    fn new(mut numbers: Vec<usize>, all: &[Seam]) -> Self {
        let middles = numbers.iter().map(|number| all[*number].middle());
        let axis = middles.fold(Rect::EMPTY, |bounds, middle| bounds.union_point(middle)).size().max_position();
        numbers.sort_by(|a, b| all[*a].middle()[axis].total_cmp(&all[*b].middle()[axis]));
        let reach = numbers.iter().map(|number| all[*number].middle().distance(all[*number].ends[0]));
        Self { axis, reach: reach.fold(0.0, f32::max), numbers }
    }
}

#[derive(Default)]
pub struct Seams {
    pub all: Vec<Seam>,
    by_sheet: Vec<Row>,
    boxes: Boxes,
    stack: std::sync::Arc<Stack>,
}

impl Seams {
    pub fn new(plan: &Plan) -> Self {
        let stack = &plan.stack;
        let mut all = Vec::new();
        let mut by_sheet = vec![Vec::new(); stack.sheets.len()];
        for mouth in plan.mouths().into_iter().flatten() {
            let stair = &stack.stairs[mouth.stair];
            let length: f32 = stair.pieces.iter().map(|piece| piece.length()).sum();
            for (is_onward, [from, to]) in [(true, mouth.sheets), (false, [mouth.sheets[1], mouth.sheets[0]])] {
                let [left, right] = mouth.rung.map(|end| end + stack.offset(from));
                let ends = if is_onward { [right, left] } else { [left, right] };
                let climbs = (stair.pieces[0].grade() > 0.0) == is_onward;
                let toll = stair.seconds(USUAL_SPEED, is_onward) * USUAL_SPEED - length;
                by_sheet[from].push(all.len());
                all.push(Seam {
                    ends,
                    outward: (ends[0] - ends[1]).perp().normalize(),
                    shift: stack.offset(to) - stack.offset(from),
                    kind: stair.kind,
                    climbs,
                    is_barred: !is_onward && stair.is_one_way,
                    onto_stair: (from < stack.levels.len()).then_some(mouth.stair),
                    toll: if from < stack.levels.len() { toll.clamp(0.0, 1e4) } else { 0.0 },
                    ease: match stair.kind {
                        StairKind::Ramp => 1.0,
                        _ if stair.belt > 0.0 => ESCALATOR_EASE,
                        _ if climbs => UPWARD_EASE,
                        _ => DOWNWARD_EASE,
                    },
                });
            }
        }
        let by_sheet = by_sheet.into_iter().map(|numbers| Row::new(numbers, &all)).collect();
        let boxes = Boxes::of_segments(all.iter().map(|seam| seam.ends), OVERSTEP + 0.01);
        Self { all, by_sheet, boxes, stack: stack.clone() }
    }

    pub fn is_empty(&self) -> bool {
        self.all.is_empty()
    }

    /// If not, all in this box is as on a plan of one floor.
    #[inline(always)]
    pub fn may_meet(&self, low: Vec2, high: Vec2) -> bool {
        self.boxes.any_meets(low, high)
    }

    /// Those that lead out of the sheet that holds a point, and may be within `range` of it, each with its number.
    pub fn around(&self, point: Vec2, range: f32) -> impl Iterator<Item = (usize, &Seam)> + Clone {
        let numbers = self.by_sheet.get(self.stack.sheet_of(point)).map_or(&[][..], |Row { axis, numbers, reach }| {
            let before = |limit: f32| numbers.partition_point(|number| self.all[*number].middle()[*axis] < limit);
            let is_few = numbers.len() <= FEW;
            if is_few {
                numbers
            } else {
                &numbers[before(point[*axis] - range - reach)..before(point[*axis] + range + reach)]
            }
        });
        numbers.iter().map(|number| (*number, &self.all[*number]))
    }

    pub fn within(&self, point: Vec2, range: f32) -> impl Iterator<Item = &Seam> + Clone {
        let is_near = move |seam: &&Seam| {
            (-range..HAIR).contains(&seam.depth(point)) && seam.nearest(point).distance_squared(point) < range * range
        };
        self.around(point, range).map(|(_, seam)| seam).filter(is_near)
    }

    /// The first that a line leads out through, and how many times `way` it is to there.
    pub fn first(&self, from: Vec2, way: Vec2, most: f32) -> Option<(f32, &Seam)> {
        let met = self
            .around(from, most * way.length())
            .filter_map(|(_, seam)| Some((seam.reach(from, way).filter(|share| *share < most)?, seam)));
        met.min_by(|a, b| a.0.total_cmp(&b.0))
    }

    /// The seam that a point has just crossed, or is no further than `margin` from crossing.
    pub fn crossed(&self, point: Vec2, margin: f32) -> Option<&Seam> {
        let mut seams = self.around(point, margin.max(OVERSTEP)).map(|(_, seam)| seam);
        seams.find(|seam| (-margin..OVERSTEP).contains(&seam.depth(point)) && seam.spans(point))
    }

    /// A point, drawn back to this side of a seam that it is on or just beyond.
    pub fn short_of(&self, point: Vec2, margin: f32) -> Vec2 {
        self.crossed(point, margin).map_or(point, |seam| point - seam.outward * (seam.depth(point) + margin))
    }

    /// A line whose points are all given in the sheet of its first, with each moved to the sheet that it is in.
    pub fn follow(&self, points: impl IntoIterator<Item = Vec2>) -> impl Iterator<Item = Vec2> {
        let mut last = None;
        let mut shift = Vec2::ZERO;
        points.into_iter().map(move |point| {
            let before: Vec2 = last.replace(point).unwrap_or(point);
            shift += self.first(before + shift, point - before, 1.0).map_or(Vec2::ZERO, |(_, seam)| seam.shift);
            point + shift
        })
    }

    /// The points of an outline with the seams' ends put in, each with the number of the seam that begins there.
    pub fn opened(&self, ring: &[Vec2]) -> Vec<(Vec2, Option<usize>)> {
        let mut points: Vec<(Vec2, Option<usize>)> = Vec::with_capacity(ring.len());
        for (from, to) in crate::geometry::sides(ring) {
            points.push((from, None));
            let mut met: Vec<_> =
                self.around(from, from.distance(to) + HAIR).filter(|(_, seam)| seam.lies_on(from, to)).collect();
            met.sort_by(|a, b| a.1.ends[0].distance(from).total_cmp(&b.1.ends[0].distance(from)));
            for (number, &Seam { ends: [start, end], .. }) in met {
                match points.last_mut().filter(|(last, _)| last.distance(start) < 3.0 * HAIR) {
                    Some(last) => last.1 = Some(number),
                    None => points.push((start, Some(number))),
                }
                points.extend((end.distance(to) >= 3.0 * HAIR).then_some((end, None)));
            }
        }
        points
    }
}
