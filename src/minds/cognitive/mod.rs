//! Trinh's cognitive pedestrian, widened to many neighbours, walls and groups. One file a stage.

pub mod decide;
pub mod interact;
pub mod leg;
mod observe;
pub mod perceive;
pub mod plan;
pub mod predict;
pub mod risk;
pub mod situation;
pub mod stride;

use bevy::prelude::*;
pub use observe::{INTERACTION, Observation, SPEED_UNIT};

use crate::sim::history::History;
use crate::sim::mind::{self, StagedMind};
use crate::sim::schedule::Stage;

/// A walker thinks once in this many steps, and at once when its profile changes.
pub const THINKING_STEPS: u64 = 2;

#[derive(Component, Debug, Clone, Copy)]
pub struct Cognitive;

/// Up to the decision planner. The `thesis` mind has these too.
pub fn install_shared_stages(world: &mut World, schedule: &mut Schedule) {
    if world.contains_resource::<predict::Forecasts>() {
        return;
    }
    world.init_resource::<predict::Forecasts>();
    world.init_resource::<decide::ModeTally>();
    world.register_required_components::<History, predict::Trust>();
    schedule.add_systems((
        perceive::perceive.in_set(Stage::Perceive),
        (predict::list_predictors, predict::forecast).chain().in_set(Stage::Predict),
        risk::assess.in_set(Stage::AssessRisk),
        decide::decide.in_set(Stage::Decide),
    ));
}

pub fn equip_for_shared_stages(walker: &mut EntityWorldMut) {
    walker.insert((
        perceive::Attention::default(),
        perceive::Percept::default(),
        risk::Threats::default(),
        decide::Decision::default(),
        plan::Plan::default(),
        stride::Stride::default(),
    ));
}

impl StagedMind for Cognitive {
    fn install(&self, world: &mut World, schedule: &mut Schedule) {
        install_shared_stages(world, schedule);
        schedule.add_systems((
            plan::plan.in_set(Stage::Plan),
            interact::interact.in_set(Stage::Interact).after(mind::consult),
        ));
    }

    fn equip(&self, walker: &mut EntityWorldMut) {
        equip_for_shared_stages(walker);
        walker.insert(*self);
    }
}
