//! Trinh's cognitive pedestrian, widened to many neighbours, walls and groups.
//!
//! The `stages` run in order, and end by putting what they found into a `Situation`. The `model` holds the laws of
//! walking, which judge a situation. The networks' `inputs` and their rewards are both made of those laws.

pub mod crowd_map;
pub mod habits;
pub mod imitation;
pub mod inputs;
pub mod leg;
pub mod memory;
pub mod model;

mod ramp;
pub mod situation;
pub mod stages;
pub mod trace;

use bevy::prelude::*;

use crate::sim::clock::STEP;

/// A walker thinks once in this many steps, and at once when its profile changes.
pub const THINKING_STEPS: u64 = 2;
pub const THINKING_SECONDS: f32 = THINKING_STEPS as f32 * STEP;

#[derive(Component, Debug, Clone, Copy)]
pub struct Cognitive;
