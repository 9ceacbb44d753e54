//! The strips of floor that must be left free, for those who go first.

use bevy::platform::collections::HashMap;
use bevy::prelude::*;

use super::passing::{Hold, Passing, RideStage};
use crate::sim::bodies::{Body, ObstacleBody, Temperament, Walker};
use crate::sim::clock::Clock;
use crate::sim::place::Terrain;
use crate::sim::routes::Route;

pub const LANE_STEPS: u64 = 4;
/// A lane is a row of so many marks, this far apart in metres.
const MARKS: usize = 14;
const MARK_SPACING: f32 = 0.35;
/// The way that someone is going is taken over so many marks.
const ONWARD_MARKS: usize = 6;
/// Where a wall is this near, a lane keeps to its walker's own side, with this much to spare, in metres.
const WALL_RANGE: f32 = 0.7;
const WALL_SPARE: f32 = 0.1;
/// Between walls up to this far apart, all who claim the way share one lane along their side, in metres.
const CORRIDOR: f32 = 3.0;
/// What a vehicle leaves beside it, in metres.
const BESIDE_VEHICLE: f32 = 0.2;
const CELL: f32 = 2.0;

/// The lower goes first. A wide body does, as it cannot step aside, and then whoever was held up sooner.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Rank {
    is_narrow: bool,
    since_step: u64,
    id: u64,
}

impl Rank {
    pub fn of(walker: &Walker, route: &Route, passing: &Passing) -> Option<Self> {
        let since_step = passing.claim?.since_step;
        Some(Self { is_narrow: route.girth() < 0.1, since_step, id: walker.id })
    }
}

#[derive(Debug, Clone, Copy)]
pub struct Mark {
    pub at: Vec2,
    /// Along the lane here, and to where it leads on.
    pub way: Vec2,
    pub onward: Vec2,
    pub owner: Entity,
    pub radius: f32,
    /// With none, only those who wait anyway keep off it.
    pub rank: Option<Rank>,
    /// Its owner is being let through something, or is in a stream to a limit on the flow.
    pub is_queueing: bool,
    /// What its owner is to wait for.
    pub hold: Option<Hold>,
}

/// On a vehicle: the middle of its way ahead, while it waits for people to leave that.
#[derive(Component, Debug, Default)]
pub struct Waylaid(pub Vec<Vec2>);

#[derive(Resource, Default)]
pub struct Lanes(HashMap<IVec2, Vec<Mark>>);

/// Evenly along a route, in its walker's sheet.
fn points_along(here: Vec2, route: &Route) -> impl Iterator<Item = Vec2> {
    let mut at = here;
    let mut points = route.points().peekable();
    std::iter::from_fn(move || {
        while points.next_if(|point| point.distance(at) < MARK_SPACING).is_some() {}
        at = at.move_towards(*points.peek()?, MARK_SPACING);
        Some(at)
    })
}

/// Where a route leads over the next two metres. Two who make for one door from either side of it agree in this.
pub fn onward(here: Vec2, route: &Route) -> Vec2 {
    points_along(here, route)
        .take(ONWARD_MARKS)
        .last()
        .and_then(|at| (at - here).try_normalize())
        .unwrap_or(route.direction)
}

impl Lanes {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    fn add(&mut self, mark: Mark) {
        self.0.entry((mark.at / CELL).floor().as_ivec2()).or_default().push(mark);
    }

    pub fn near(&self, point: Vec2, range: f32) -> impl Iterator<Item = &Mark> {
        let [low, high] = [point - range, point + range].map(|corner| (corner / CELL).floor().as_ivec2());
        let cells = (low.x..=high.x).flat_map(move |x| (low.y..=high.y).map(move |y| IVec2::new(x, y)));
        cells.filter_map(|cell| self.0.get(&cell)).flatten().filter(move |mark| mark.at.distance(point) < range)
    }

    /// `side` is 1 for someone who keeps right.
    fn add_walker(&mut self, terrain: &Terrain, own: Mark, route: &Route, side: f32) {
        let points: Vec<Vec2> =
            std::iter::once(own.at).chain(points_along(own.at, route)).take(MARKS + ONWARD_MARKS).collect();
        for (index, at) in terrain.walls.laid_out(points.iter().copied()).enumerate().take(MARKS) {
            let toward =
                |marks: usize| (points[(index + marks).min(points.len() - 1)] - points[index]).normalize_or(own.way);
            let way = toward(1);
            let to_own_side = -way.perp() * side;
            let free = terrain.walls.free_distance(at, to_own_side, CORRIDOR);
            let is_in_corridor =
                || own.rank.is_some() && free + terrain.walls.free_distance(at, -to_own_side, CORRIDOR) < CORRIDOR;
            let shift = if (free < WALL_RANGE || is_in_corridor()) && index > 0 {
                (free - own.radius - WALL_SPARE).max(0.0)
            } else {
                0.0
            };
            self.add(Mark { at: at + to_own_side * shift, way, onward: toward(ONWARD_MARKS), ..own });
        }
    }
}

pub fn mark(
    clock: Res<Clock>,
    terrain: Res<Terrain>,
    mut lanes: ResMut<Lanes>,
    walkers: Query<(Entity, &Walker, &Body, &Route, &Passing, &Temperament)>,
    vehicles: Query<(Entity, &ObstacleBody, &Waylaid)>,
) {
    if !clock.step.is_multiple_of(LANE_STEPS) {
        return;
    }
    lanes.0.clear();
    for (owner, walker, body, route, passing, profile) in &walkers {
        let rank = Rank::of(walker, route, passing);
        let own = Mark {
            at: body.position,
            way: route.direction,
            onward: route.direction,
            owner,
            radius: walker.radius,
            rank,
            is_queueing: passing.is_called || passing.is_in_a_limited_stream(&terrain),
            hold: passing.hold,
        };
        if walker.waiting.is_none() && (passing.is_called || rank.is_some()) {
            lanes.add_walker(&terrain, own, route, profile.side.signum());
        } else if let Some(riding) = passing.riding.filter(|riding| matches!(riding.stage, RideStage::Aboard(_))) {
            // No one waits where a rider will be set down.
            let landing = &terrain.fixtures.lifts[riding.ride.lift].landings[riding.ride.to];
            let stack = &terrain.plan.stack;
            lanes.add(Mark {
                at: stack.on_sheet(stack.overhead(body.position), landing.level),
                rank: None,
                is_queueing: false,
                ..own
            });
        }
    }
    for (owner, body, Waylaid(course)) in &vehicles {
        let radius = body.kind.footprint.size().y / 2.0 + BESIDE_VEHICLE;
        for &[from, at] in course.array_windows() {
            let way = (at - from).normalize_or(body.heading);
            lanes.add(Mark { at, way, onward: way, owner, radius, rank: None, is_queueing: false, hold: None });
        }
    }
}
