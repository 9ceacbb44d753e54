//! From floor to floor: from sheet to sheet, up and down slopes, and on escalators.

use bevy::ecs::query::QueryData;
use bevy::prelude::*;

use super::populations::Populations;
use crate::parallel;
use crate::random::share_of;
use crate::scene::Overhead;
use crate::scene::floors::stairs::{Stair, StairKind, middle, pace};
use crate::sim::bodies::{Body, Cause, History, Wait, Walker};
use crate::sim::clock::STEP;
use crate::sim::passages::Passing;
use crate::sim::place::Terrain;
use crate::sim::routes::Route;

/// No one stands nearer to the edge of their sheet than this, so that rounding cannot put them on neither side of it.
const OFF_EDGE: f32 = 0.001;
/// Those who stand on an escalator walk its first and its last so many metres.
const STEPPING_ON: f32 = 0.6;
const STEPPING_OFF: f32 = 0.9;
/// They stand this far from its right side, in metres.
const BY_THE_RAIL: f32 = 0.27;

/// All of a walker that says where it is.
#[derive(QueryData)]
#[query_data(mutable)]
pub struct Whereabouts {
    pub walker: &'static mut Walker,
    pub body: &'static mut Body,
    history: &'static mut History,
    pub route: Option<&'static mut Route>,
    passing: Option<&'static mut Passing>,
}

impl WhereaboutsItem<'_, '_> {
    /// To the same place in another sheet.
    pub fn shift(&mut self, by: Vec2) {
        self.body.position += by;
        self.body.previous += by;
        self.history.shift(by);
        self.walker.waiting.iter_mut().for_each(|wait| wait.spot += by);
        self.passing.iter_mut().flat_map(|passing| passing.aside.as_mut()).for_each(|aside| *aside += by);
        self.route.iter_mut().for_each(|route| route.shift(by));
    }
}

pub fn has_floors(terrain: Res<Terrain>) -> bool {
    terrain.has_floors()
}

pub fn climb(terrain: Res<Terrain>, populations: Res<Populations>, mut walkers: Query<Whereabouts>) {
    let stack = &terrain.plan.stack;
    parallel::each(&mut walkers, |mut one| {
        if let Some(shift) = terrain.walls.step_over(one.body.position) {
            one.shift(shift);
        }
        let here = terrain.walls.within_sheet(one.body.position, OFF_EDGE);
        one.body.position = here;
        one.body.heights = [one.body.heights[1], stack.height(here)];
        let way = one.route.as_ref().map_or(one.body.heading, |route| route.direction);
        let grade = |(stair, piece): (&Stair, usize)| {
            stair.pieces[piece].grade() * stair.pieces[piece].onward().dot(way).signum()
        };
        let stair = stack.stair_at(here);
        let grade = stair.map_or(0.0, grade);
        let helped = populations.list.get(one.walker.population).and_then(|population| population.stair_speed);
        let helped = helped.filter(|_| stair.is_some_and(|(stair, _)| stair.kind == StairKind::Stair));
        one.walker.is_carried = helped.is_some();
        one.walker.preferred_speed =
            helped.map_or(one.walker.level_speed * pace(grade), |along_slope| along_slope / grade.hypot(1.0));
    });
}

/// The place of someone who stands on an escalator, which moves with it.
pub fn ride(terrain: &Terrain, walker: &Walker, body: &Body) -> Option<Wait> {
    let (stair, piece) = terrain.plan.stack.escalator_at(body.position)?;
    let piece = &stair.pieces[piece];
    let here = terrain.plan.stack.overhead(body.position);
    let [first, last] = stair.ends().map(|rung| here.distance(Overhead(middle(rung))));
    if share_of(walker.id, "walks on escalators") < stair.walking || first < STEPPING_ON || last < STEPPING_OFF {
        return None;
    }
    let rightward = -piece.onward().perp();
    let to_rail = terrain.walls.free_distance(body.position, rightward, 5.0) - BY_THE_RAIL;
    let spot = body.position + rightward * to_rail + body.velocity.project_onto_normalized(piece.onward()) * STEP;
    Some(Wait { cause: Cause::Riding, spot })
}
