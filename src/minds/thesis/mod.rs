//! Trinh's pedestrian as published: one obstacle, and the thesis's observations and actions.
//! Perception, prediction, risk and the decision planner are the stages of `cognitive`.

pub mod interact;
pub mod plan;

use bevy::prelude::*;

pub use interact::THESIS_INTERACTION;
pub use plan::THESIS_PLANNER;

use super::{cognitive, steering};
use crate::sim::mind::StagedMind;
use crate::sim::schedule::Stage;

/// Degrees.
pub const FIELD_OF_VIEW: f32 = 160.0;

#[derive(Component, Debug, Clone, Copy)]
pub struct Thesis;

impl StagedMind for Thesis {
    fn install(&self, world: &mut World, schedule: &mut Schedule) {
        cognitive::install_shared_stages(world, schedule);
        schedule.add_systems(plan::plan.in_set(Stage::Plan).ambiguous_with(Stage::Plan));
        steering::install(world, schedule, interact::steer);
    }

    fn equip(&self, walker: &mut EntityWorldMut) {
        cognitive::equip_for_shared_stages(walker);
        steering::equip(walker, *self);
    }
}
