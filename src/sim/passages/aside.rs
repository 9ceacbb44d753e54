//! One who waits, or whose claim is the weaker, steps off the lanes. With no room beside them, it backs out.

use std::f32::consts::TAU;

use bevy::prelude::*;

use super::lanes::{LANE_STEPS, Lanes, Mark, Rank, onward};
use super::passing::{Passing, RideStage};
use super::room::room_at;
use super::standoff::OPPOSED;
use crate::sim::bodies::{Body, Cause, Crowd, Walker};
use crate::sim::clock::Clock;
use crate::sim::place::Terrain;
use crate::sim::routes::Route;

/// Between the cores of one who stands and one who passes: what is liked, and what will do, in metres.
const LIKED_GAP: f32 = 0.38;
const LEAST_GAP: f32 = 0.2;
/// One who has stepped aside stays there until the lanes are this far off, in metres.
const RELEASE_GAP: f32 = 0.8;
/// Places are tried at these distances in metres, in so many directions.
const DISTANCES: [f32; 5] = [0.2, 0.4, 0.7, 1.1, 1.6];
const DIRECTIONS: u32 = 12;
/// A place leaves this much to a wall, and costs for each metre that it leaves less than this to someone else.
const WALL_GAP: f32 = 0.08;
const PERSON_GAP: f32 = 0.25;
/// In metres of walking, for each metre that a place is too near to a lane, and to someone else.
const LANE_COST: f32 = 6.0;
const PERSON_COST: f32 = 3.0;
/// With this much room besides both bodies, one who finds no place stays, rather than press on those behind, in metres.
const ROOM_TO_STAY: f32 = 1.0;
/// One who backs out makes for a place this far on, in metres.
const BACKING: f32 = 1.0;
/// One who is held keeps off lanes from this near to its line, and this far from the line itself, in metres.
const HELD_RANGE: f32 = 5.0;
const BEFORE_LINE: f32 = 0.3;
/// The widest vehicle's lane reaches this far from its middle, in metres.
const WIDEST_LANE: f32 = 1.6;

struct Bystander<'a> {
    entity: Entity,
    walker: &'a Walker,
    body: &'a Body,
    passing: &'a Passing,
    /// Those that it must keep off.
    marks: Vec<Mark>,
    terrain: &'a Terrain,
    crowd: &'a Crowd,
}

impl Bystander<'_> {
    fn gap_to_lanes(&self, place: Vec2) -> f32 {
        self.marks
            .iter()
            .map(|mark| mark.at.distance(place) - mark.radius - self.walker.radius)
            .fold(f32::INFINITY, f32::min)
    }

    fn can_stand_at(&self, place: Vec2) -> bool {
        let walls = &self.terrain.walls;
        let is_over_line = self.passing.hold.is_some_and(|hold| {
            let depth = |point: Vec2| (point - hold.line.ends[0]).dot(hold.line.forward());
            hold.line.nearest(place).distance(place) < 1.0 && depth(place) > depth(self.body.position).max(-BEFORE_LINE)
        });
        !is_over_line
            && walls.let_through(self.body.position, place, Vec2::ZERO)
            && walls.distance(place) > self.walker.radius + WALL_GAP
            && self
                .crowd
                .solids_near(place, self.walker.radius + WALL_GAP)
                .all(|(_, it)| it.gap_to(place).0 > self.walker.radius + WALL_GAP)
    }

    fn cost_of(&self, place: Vec2) -> f32 {
        let mut crowding = 0.0;
        self.crowd.each_within(place, self.walker.radius + self.crowd.widest_radius + PERSON_GAP, |_, other| {
            let gap = other.position.distance(place) - other.radius - self.walker.radius;
            crowding += if other.entity == self.entity { 0.0 } else { (PERSON_GAP - gap).max(0.0) };
        });
        let in_lane = (LIKED_GAP - self.gap_to_lanes(place)).max(0.0);
        place.distance(self.body.position) + LANE_COST * in_lane + PERSON_COST * crowding
    }

    /// `present` is where it stands, or means to.
    fn best_place(&self, present: Vec2) -> Vec2 {
        let here = self.body.position;
        if self.gap_to_lanes(present) >= LIKED_GAP {
            return present;
        }
        let directions = (0..DIRECTIONS).map(|turn| Vec2::from_angle(TAU * turn as f32 / DIRECTIONS as f32));
        let around = directions.flat_map(|direction| {
            let free = self.terrain.walls.free_distance(here, direction, 2.0 * DISTANCES[DISTANCES.len() - 1]);
            let within = DISTANCES.into_iter().take_while(move |distance| *distance < free);
            within.map(move |distance| {
                self.terrain.walls.push_clear(here + direction * distance, self.walker.radius + WALL_GAP + 0.01)
            })
        });
        let off_lanes =
            around.chain([present]).filter(|place| self.gap_to_lanes(*place) > LEAST_GAP && self.can_stand_at(*place));
        let best = off_lanes.map(|place| (self.cost_of(place), place)).min_by(|a, b| a.0.total_cmp(&b.0));
        let widest = self.marks.iter().map(|mark| mark.radius).fold(0.0, f32::max);
        let can_be_passed = || room_at(self.terrain, here) > 2.0 * (widest + self.walker.radius) + ROOM_TO_STAY;
        best.map_or_else(|| if can_be_passed() { present } else { self.way_back() }, |(_, place)| place)
    }

    /// On along the nearest lane.
    fn way_back(&self) -> Vec2 {
        let here = self.body.position;
        let Some(mark) = self.marks.iter().min_by(|a, b| a.at.distance(here).total_cmp(&b.at.distance(here))) else {
            return here;
        };
        let way = (mark.at + mark.way * BACKING - here).normalize_or(mark.way);
        let free = self.terrain.walls.free_distance(here, way, BACKING + self.walker.radius) - self.walker.radius;
        let is_over_line =
            self.passing.hold.is_some_and(|hold| hold.leeway < BACKING && way.dot(hold.line.forward()) > 0.0);
        if is_over_line { here } else { here + way * free.max(0.0) }
    }
}

pub fn step_aside(
    clock: Res<Clock>,
    terrain: Res<Terrain>,
    crowd: Res<Crowd>,
    lanes: Res<Lanes>,
    mut walkers: Query<(Entity, &Walker, &Body, &Route, &mut Passing)>,
) {
    if !clock.step.is_multiple_of(LANE_STEPS) {
        return;
    }
    for (entity, walker, body, route, mut passing) in &mut walkers {
        let is_carried = walker.waiting.is_some_and(|wait| wait.cause == Cause::Riding)
            || passing.riding.is_some_and(|riding| matches!(riding.stage, RideStage::Aboard(_)));
        let was_aside = passing.aside.take();
        passing.is_giving_way = false;
        if lanes.is_empty() || is_carried {
            continue;
        }
        let here = body.position;
        let is_held = passing.hold.is_some_and(|hold| hold.leeway < HELD_RANGE) && !passing.is_called;
        let waits_anyway =
            is_held || walker.waiting.is_some_and(|wait| wait.cause != Cause::GivingWay) && !passing.is_called;
        let own_rank = Rank::of(walker, route, &passing);
        let is_in_stream = passing.is_in_a_limited_stream(&terrain)
            && walker.waiting.is_none_or(|wait| matches!(wait.cause, Cause::Passage | Cause::GivingWay));
        let mut own_way = None;
        let mut must_avoid = |mark: &Mark| {
            let outranks = mark.rank.is_some_and(|rank| own_rank.is_none_or(|own| rank < own));
            let mut is_opposed = || mark.onward.dot(*own_way.get_or_insert_with(|| onward(here, route))) < OPPOSED;
            // Round a tight bend, those of one queue seem to oppose each other.
            let is_in_its_queue = passing.hold.zip(mark.hold).is_some_and(|(own, other)| own.is_shared_with(&other));
            let keeps_its_place = is_in_stream && mark.is_queueing && (is_in_its_queue || !is_opposed());
            mark.owner != entity && !keeps_its_place && (waits_anyway || outranks && is_opposed())
        };
        let reach = DISTANCES[DISTANCES.len() - 1] + walker.radius + WIDEST_LANE;
        let marks: Vec<Mark> = lanes.near(here, reach).filter(|mark| must_avoid(mark)).copied().collect();
        let near_gap = if was_aside.is_some() { RELEASE_GAP } else { LIKED_GAP };
        let is_in_sight =
            |mark: &Mark| mark.at.distance(here) < body.clearance || !terrain.walls.lie_between(here, mark.at);
        let is_near =
            |mark: &Mark| mark.at.distance(here) - mark.radius - walker.radius < near_gap && is_in_sight(mark);
        if !marks.iter().any(is_near) {
            continue;
        }
        let marks = marks.into_iter().filter(is_in_sight).collect();
        let bystander = Bystander { entity, walker, body, passing: &passing, marks, terrain: &terrain, crowd: &crowd };
        passing.aside = Some(bystander.best_place(was_aside.unwrap_or(here)));
        passing.is_giving_way = !waits_anyway;
    }
}
