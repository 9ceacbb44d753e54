//! Trinh's cognitive pedestrian, widened to many neighbours, walls and groups. One file a stage.

pub mod crowd_map;
pub mod decide;
pub mod habits;
pub mod hazard;
pub mod interact;
pub mod leg;
pub mod memory;
mod nearest;
pub mod observe;
pub mod perceive;
pub mod plan;
pub mod predict;
pub mod right_of_way;
pub mod risk;
pub mod situate;
pub mod situation;
pub mod stages;
pub mod trace;

use bevy::prelude::*;

/// A walker thinks once in this many steps, and at once when its profile changes.
pub const THINKING_STEPS: u64 = 2;

#[derive(Component, Debug, Clone, Copy)]
pub struct Cognitive;
