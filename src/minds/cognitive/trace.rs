//! A walker's decisions, kept for the trainer and the inspector.

use bevy::prelude::*;

use super::inputs::interaction::Observation;
use super::leg::{CONTROLS, Leg};
use super::situation::Situation;

/// On a walker whose decisions are wanted, by the trainer or the inspector: the latest, until it is taken.
#[derive(Component, Debug, Default)]
pub struct Trace(pub Option<Choice>);

#[derive(Debug)]
pub struct Choice {
    pub situation: Situation,
    pub observation: Observation,
    pub mean: Vec2,
    pub action: Vec2,
}

/// On a walker in training: its latest plan, until it is taken.
#[derive(Component, Debug, Default)]
#[require(Trace)]
pub struct PlanTrace(pub Option<PlanChoice>);

#[derive(Debug)]
pub struct PlanChoice {
    pub leg: Leg,
    pub mean: [f32; CONTROLS],
    pub action: [f32; CONTROLS],
}
