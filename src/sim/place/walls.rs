//! Walls as rapier's segments in its bounding volume tree, and the questions asked of them.

use std::ops::Range;

use bevy::math::Vec2;
use bevy_rapier2d::parry::query::{PointQuery, Ray, RayCast};
use bevy_rapier2d::parry::shape::Segment;

use super::boxes::Boxes;
use super::seams::{Seam, Seams};
use crate::geometry::nearest_on_segment;

/// A line is followed through this many seams at most.
const MOST_SEAMS: usize = 4;
/// For so short a ray, and so close a wall, the few segments in a box are quicker than the tree's own search.
const SHORT: f32 = 6.0;
const CLOSE: f32 = 1.3;
/// People within this distance of a seam are seen from beyond it, in metres.
const ECHO_RANGE: f32 = 4.0;
/// The line of sight to a seam is tried this far in from its end, and not at all from this near, in metres.
const ECHO_INSET: f32 = 0.15;
const AT_THE_SEAM: f32 = 0.5;

/// Every answer is in the sheet of the point that is asked about, as if the floor beyond a seam were unfolded there.
pub struct Walls {
    /// Each with whether it is there. Those of an open door are not.
    segments: Vec<(Segment, bool)>,
    boxes: Boxes,
    pub seams: Seams,
}

impl Walls {
    pub fn new(segments: &[(Vec2, Vec2)], seams: Seams) -> Self {
        let boxes = Boxes::of_segments(segments.iter().map(|&ends| ends.into()), 0.0);
        Self { segments: segments.iter().map(|(a, b)| (Segment::new(*a, *b), true)).collect(), boxes, seams }
    }

    pub(super) fn set_there(&mut self, segments: Range<usize>, is_there: bool) {
        self.segments[segments].iter_mut().for_each(|segment| segment.1 = is_there);
    }

    #[inline]
    fn segment(&self, index: u32) -> Option<Segment> {
        let (segment, is_there) = self.segments[index as usize];
        is_there.then_some(segment)
    }

    /// What takes a point that has just stepped off its sheet to the one that it is now on.
    pub fn step_over(&self, point: Vec2) -> Option<Vec2> {
        self.seams.crossed(point, 0.0).map(|seam| seam.shift)
    }

    fn homeward(&self, point: Vec2) -> Vec2 {
        self.step_over(point).unwrap_or_default()
    }

    /// A point, drawn back to lie at least `margin` inside its sheet.
    pub fn within_sheet(&self, point: Vec2, margin: f32) -> Vec2 {
        self.seams.short_of(point, margin)
    }

    /// A line whose points are all given in the sheet of its first, with each moved to the sheet that it is on.
    pub fn laid_out(&self, points: impl IntoIterator<Item = Vec2>) -> impl Iterator<Item = Vec2> {
        self.seams.follow(points)
    }

    /// The lines at which stairs leave the floor that a point is on. They are walls to a vehicle.
    pub fn stair_ends(&self, point: Vec2) -> impl Iterator<Item = [Vec2; 2]> {
        self.seams.around(point, f32::INFINITY).map(|(_, seam)| seam.ends)
    }

    /// What moves a body into each other sheet from which it can be seen.
    pub fn echoes(&self, point: Vec2, clearance: f32) -> impl Iterator<Item = Vec2> {
        let is_in_sight = move |seam: &&Seam| {
            let way = seam.nearest(point).move_towards(seam.middle(), ECHO_INSET) - seam.outward * 0.01;
            way.distance(point) < clearance.max(AT_THE_SEAM) || !self.lie_between(point, way)
        };
        self.seams.within(point, ECHO_RANGE).filter(is_in_sight).map(|seam| seam.shift)
    }

    fn free_in_sheet(&self, from: Vec2, direction: Vec2, range: f32) -> f32 {
        let mut free = range;
        let to = from + direction * range.min(SHORT);
        self.each_in_box(from.min(to) - 1e-3, from.max(to) + 1e-3, |a, b| {
            free = nearer(free, direction, a - from, b - from)
        });
        if free <= SHORT {
            return free;
        }
        let ray = Ray::new(from, direction);
        let hit = |index: u32, nearest: f32| self.segment(index)?.cast_local_ray(&ray, nearest, true);
        self.boxes.tree.cast_ray(&ray, free, hit).map_or(free, |(_, distance)| distance)
    }

    fn nearest_in_sheet(&self, point: Vec2) -> Vec2 {
        let mut nearest = (CLOSE * CLOSE, None);
        self.each_in_sheet(point, CLOSE, |a, b| {
            let on_wall = nearest_on_segment(point, a, b);
            nearest = if on_wall.distance_squared(point) < nearest.0 {
                (on_wall.distance_squared(point), Some(on_wall))
            } else {
                nearest
            };
        });
        nearest.1.unwrap_or_else(|| {
            let project = |index: u32, _| Some(self.segment(index)?.project_local_point(point, false));
            self.boxes.tree.project_point(point, f32::MAX, project).map_or(point, |(_, (_, on_wall))| on_wall.point)
        })
    }

    /// The free distance along a unit direction, up to `range`, and what the seams on the way add to a point.
    fn cast(&self, from: Vec2, direction: Vec2, range: f32) -> (f32, Vec2) {
        let free = |from: Vec2, range: f32| self.free_in_sheet(from, direction, range);
        let to = from + direction * range;
        if self.seams.is_empty() || range <= SHORT && !self.seams.may_meet(from.min(to), from.max(to)) {
            return (free(from, range), Vec2::ZERO);
        }
        let mut covered = 0.0;
        let mut shift = self.homeward(from);
        for _ in 0..MOST_SEAMS {
            let here = from + direction * covered + shift;
            let seam = self.seams.first(here, direction, range - covered);
            let most = seam.map_or(range - covered, |(distance, _)| distance);
            match (free(here, most), seam) {
                (free, _) if free < most => return (covered + free, shift),
                (_, None) => return (range, shift),
                (_, Some((distance, seam))) => {
                    covered += distance;
                    shift += seam.shift;
                }
            }
        }
        (covered, shift)
    }

    /// The free distance along a unit direction, up to `range`.
    pub fn free_distance(&self, from: Vec2, direction: Vec2, range: f32) -> f32 {
        self.cast(from, direction, range).0
    }

    pub fn lie_between(&self, a: Vec2, b: Vec2) -> bool {
        let (direction, length) = (b - a).normalize_and_length();
        length > 0.0 && self.free_distance(a, direction, length) < length
    }

    /// Whether the line from `a` to `b` is free, and ends on the sheet where `b + shift` is.
    pub fn let_through(&self, a: Vec2, b: Vec2, shift: Vec2) -> bool {
        let (direction, length) = (b - a).normalize_and_length();
        length == 0.0 || self.cast(a, direction, length) == (length, shift)
    }

    /// The same, where a quicker `guess` is good enough on a plan of one floor.
    #[inline(always)]
    pub fn let_through_or(&self, a: Vec2, b: Vec2, shift: Vec2, guess: impl FnOnce() -> bool) -> bool {
        if self.seams.is_empty() { guess() } else { self.let_through(a, b, shift) }
    }

    pub fn nearest(&self, point: Vec2) -> Vec2 {
        let own = self.nearest_in_sheet(point);
        if self.seams.is_empty() {
            return own;
        }
        let distance = own.distance(point);
        if distance < SHORT / 2.0 && !self.seams.may_meet(point - distance, point + distance) {
            return own;
        }
        let home = self.homeward(point);
        let mut near = self.seams.within(point + home, distance + 1e-3);
        // A wall ends at each end of a seam.
        let Some(mut nearest) = near.next().map(|seam| seam.ends[0] - home) else {
            return if home == Vec2::ZERO { own } else { self.nearest_in_sheet(point + home) - home };
        };
        self.each_near(point, nearest.distance(point), |a, b| {
            let on_wall = nearest_on_segment(point, a, b);
            nearest = if on_wall.distance_squared(point) < nearest.distance_squared(point) { on_wall } else { nearest };
        });
        nearest
    }

    pub fn distance(&self, point: Vec2) -> f32 {
        self.nearest(point).distance(point)
    }

    /// The ends of each segment that may be within `range`.
    pub fn each_near(&self, point: Vec2, range: f32, mut visit: impl FnMut(Vec2, Vec2)) {
        if !self.seams.may_meet(point - range, point + range) {
            return self.each_in_sheet(point, range, visit);
        }
        let home = self.homeward(point);
        let seams = self.seams.within(point + self.homeward(point), range);
        for shift in std::iter::once(Vec2::ZERO).chain(seams.clone().map(|seam| seam.shift)) {
            let here = point + home;
            self.each_in_sheet(here + shift, range, |a, b| {
                // A little way into the wall, as one that ends at a seam's end is nearest there from both sides.
                let way = nearest_on_segment(here + shift, a, b).move_towards(a.midpoint(b), 0.02) - shift - here;
                let through = seams.clone().find(|seam| seam.reach(here, way).is_some_and(|share| share < 1.0));
                if through.map_or(Vec2::ZERO, |seam| seam.shift) == shift {
                    visit(a - shift - home, b - shift - home);
                }
            });
        }
    }

    fn each_in_sheet(&self, point: Vec2, range: f32, visit: impl FnMut(Vec2, Vec2)) {
        self.each_in_box(point - range, point + range, visit);
    }

    #[inline(always)]
    fn each_in_box(&self, low: Vec2, high: Vec2, mut visit: impl FnMut(Vec2, Vec2)) {
        self.boxes.each_meeting(
            low,
            high,
            #[inline(always)]
            |index| {
                if let (segment, true) = self.segments[index] {
                    visit(segment.a, segment.b);
                }
            },
        );
    }

    pub fn nearest_of_each(&self, point: Vec2, range: f32) -> Vec<Vec2> {
        let mut found = Vec::new();
        self.each_near(point, range, |a, b| found.push(nearest_on_segment(point, a, b)));
        found
    }

    /// The free distance along several unit directions, for the cost of one query.
    pub fn fan<const RAYS: usize>(&self, from: Vec2, directions: [Vec2; RAYS], range: f32) -> [f32; RAYS] {
        let mut free = [range; RAYS];
        self.each_in_sheet(from, range, |a, b| {
            for (free, direction) in free.iter_mut().zip(directions) {
                *free = nearer(*free, direction, a - from, b - from);
            }
        });
        for seam in self.seams.within(from, range) {
            for (free, direction) in free.iter_mut().zip(directions) {
                if seam.reach(from, direction).is_some_and(|distance| distance < *free) {
                    *free = self.free_distance(from, direction, range);
                }
            }
        }
        free
    }

    /// Moves a point on the floor away from walls until it has `clearance`, where there is room for that.
    pub fn push_clear(&self, mut point: Vec2, clearance: f32) -> Vec2 {
        for _ in 0..8 {
            let wall = self.nearest(point);
            let (away, distance) = (point - wall).normalize_and_length();
            if distance >= clearance - 1e-4 || distance == 0.0 {
                break;
            }
            let wanted = clearance - distance;
            let room = self.free_distance(point, away, 2.0 * wanted);
            point += away * wanted.min(room / 2.0);
        }
        point
    }

    /// Where a disc that tries to go from `from` to `to` ends up. It slides along walls, and never crosses one.
    pub fn confine(&self, from: Vec2, to: Vec2, radius: f32) -> Vec2 {
        let (direction, length) = (to - from).normalize_and_length();
        let reach = length + 0.01;
        let stopped = from + direction * (self.free_distance(from, direction, reach) - 0.01).max(0.0);
        let pushed = self.push_clear(stopped, radius);
        let wedged = pushed != stopped && self.distance(pushed) < 0.9 * radius.min(self.distance(from));
        if wedged { from } else { pushed }
    }
}

/// The lesser of `free` and the distance along a unit direction from the origin to a segment.
#[inline(always)]
fn nearer(free: f32, direction: Vec2, a: Vec2, b: Vec2) -> f32 {
    let left = direction.perp_dot(b);
    let right = direction.perp_dot(a);
    let distance = a.perp_dot(b) / (left - right);
    if (left * right <= 0.0) & (distance >= 0.0) & (distance < free) { distance } else { free }
}
