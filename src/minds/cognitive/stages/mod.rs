//! The stages of a decision, one file each, and how the simulator installs them.

pub mod decide;
pub mod interact;
mod look;
mod nearest;
mod people;
pub mod perceive;
pub mod plan;
pub mod predict;
pub mod risk;
pub mod situate;

use bevy::prelude::*;
use rand::RngExt;

use super::{Cognitive, memory};
use crate::sim::bodies::{History, RandomStream};
use crate::sim::clock::{Stage, running};
use crate::sim::journeys::waiting::SteersWhileWaiting;
use crate::sim::mind::{self, StagedMind};

/// Up to the decision planner. The `thesis` and `time-gap` minds have these too.
pub fn install_shared_stages(world: &mut World, schedule: &mut Schedule) {
    if world.contains_resource::<predict::Forecasts>() {
        return;
    }
    world.init_resource::<predict::Forecasts>();

    world.init_resource::<decide::ModeTally>();
    world.register_required_components::<History, predict::Trust>();
    schedule.add_systems((
        (perceive::perceive, situate::feel_contacts.run_if(running)).chain().in_set(Stage::Perceive),
        (predict::list_predictors, predict::forecast).chain().in_set(Stage::Predict),
        risk::assess.in_set(Stage::AssessRisk),
        decide::decide.in_set(Stage::Decide),
    ));
}

pub fn equip_for_shared_stages(walker: &mut EntityWorldMut) {
    let assertiveness = walker.get_mut::<RandomStream>().map_or(0.5, |mut stream| stream.0.random());
    walker.insert((
        perceive::Attention::default(),
        perceive::Percept::default(),
        risk::Threats::default(),
        decide::Decision::default(),
        plan::PathPlan::default(),
        memory::Memory::new(assertiveness),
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
        walker.insert((*self, SteersWhileWaiting));
    }
}
