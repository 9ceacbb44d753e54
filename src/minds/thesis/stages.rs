//! The mind's systems and components, as the simulator installs them.

use bevy::prelude::*;

use super::{Thesis, interact, plan};
use crate::minds::cognitive::stages;
use crate::minds::steering;
use crate::sim::clock::Stage;
use crate::sim::mind::StagedMind;

impl StagedMind for Thesis {
    fn install(&self, world: &mut World, schedule: &mut Schedule) {
        stages::install_shared_stages(world, schedule);
        schedule.add_systems(plan::plan.in_set(Stage::Plan).ambiguous_with(Stage::Plan));
        steering::install(world, schedule, interact::steer);
    }

    fn equip(&self, walker: &mut EntityWorldMut) {
        stages::equip_for_shared_stages(walker);
        steering::equip(walker, *self);
    }
}
