//! A walker, as a lift deals with it.

use bevy::ecs::query::QueryData;
use bevy::prelude::*;

use crate::scene::USUAL_WIDTH;
use crate::scene::fixtures::Lift;
use crate::sim::bodies::{Body, History, Walker};
use crate::sim::passages::passing::{Passing, RideStage, Riding};
use crate::sim::place::Terrain;
use crate::sim::routes::{Ride, Route};

#[derive(QueryData)]
#[query_data(mutable)]
pub struct Rider {
    pub(super) entity: Entity,
    pub(super) walker: &'static mut Walker,
    pub(super) body: &'static mut Body,
    history: &'static mut History,
    pub(super) route: &'static mut Route,
    pub(super) passing: &'static mut Passing,
}

impl RiderItem<'_, '_> {
    pub(super) fn stage(&self) -> Option<RideStage> {
        self.passing.riding.map(|riding| riding.stage)
    }

    pub(super) fn ride(&self) -> Ride {
        self.passing.riding.expect("only those who ride are gathered").ride
    }

    pub(super) fn enter_stage(&mut self, stage: RideStage, step: u64) {
        self.passing.riding = Some(Riding { ride: self.ride(), stage, since_step: step });
    }

    pub(super) fn move_to_sheet(&mut self, terrain: &Terrain, sheet: usize) {
        let stack = &terrain.plan.stack;
        let here = terrain.onto_floor(stack.on_sheet(stack.overhead(self.body.position), sheet));
        let shift = stack.offset(sheet) - stack.offset_at(self.body.position);
        self.history.shift(shift);
        self.walker.waiting.iter_mut().for_each(|wait| wait.spot += shift);
        self.passing.aside = None;
        let moved = Body::new(terrain, here, Vec2::ZERO, self.body.heading);
        *self.body = Body { heights: self.body.heights, previous: self.body.previous + shift, ..moved };
    }

    /// It has missed the car, or has been pushed out of it.
    pub(super) fn stay_behind(&mut self) {
        self.passing.riding = None;
        self.route.resume();
    }

    /// How many people's room it takes. A timetable counts heads.
    pub(super) fn load(&self, lift: &Lift) -> usize {
        let room = if lift.timetable.is_some() { 1.0 } else { (self.route.width / USUAL_WIDTH).powi(2) };
        (room as usize).clamp(1, lift.capacity)
    }
}
