//! Trinh's cognitive pedestrian, widened to many neighbours, walls and groups. One file a stage.

pub mod decide;
pub mod interact;
pub mod leg;
mod observe;
pub mod perceive;
pub mod plan;
mod policies;
pub mod predict;
pub mod risk;
pub mod situation;

use bevy::prelude::*;
pub use observe::{INTERACTION, Observation, SPEED_UNIT};
pub use policies::Policies;
#[cfg(feature = "viewer")]
pub use policies::shipped;

use crate::sim::history::History;
use crate::sim::mind::{self, StagedMind};
use crate::sim::schedule::Stage;

/// A walker thinks once in this many steps, and at once when its profile changes.
pub const THINKING_STEPS: u64 = 2;

pub struct Cognitive(pub Policies);

impl StagedMind for Cognitive {
    fn install(&self, world: &mut World, schedule: &mut Schedule) {
        world.insert_resource(self.0.clone());
        world.init_resource::<predict::Forecasts>();
        world.init_resource::<decide::ModeTally>();
        world.register_required_components::<History, predict::Trust>();
        schedule.add_systems((
            perceive::perceive.in_set(Stage::Perceive),
            (predict::list_predictors, predict::forecast).chain().in_set(Stage::Predict),
            risk::assess.in_set(Stage::AssessRisk),
            decide::decide.in_set(Stage::Decide),
            plan::plan.in_set(Stage::Plan),
            interact::interact.in_set(Stage::Interact).after(mind::consult),
        ));
    }

    fn equip(&self, walker: &mut EntityWorldMut) {
        walker.insert((
            perceive::Attention::default(),
            perceive::Percept::default(),
            risk::Threats::default(),
            decide::Decision::default(),
            plan::Plan::default(),
            interact::Stride::default(),
        ));
    }
}
