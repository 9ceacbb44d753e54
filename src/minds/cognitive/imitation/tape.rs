//! The imitation network's decisions, kept for the trainer.

use std::sync::{Mutex, PoisonError};

use bevy::prelude::*;

use super::view::View;
use crate::minds::cognitive::stages::situate::Axes;

pub struct TapedDecision {
    pub id: u64,
    pub view: View,
    pub axes: Axes,
    /// Along the way, and across it.
    pub share: Vec2,
    /// In the view's order.
    pub neighbours: Vec<Entity>,
}

/// In a world that is being learned from.
#[derive(Resource, Default)]
pub struct Tape(Mutex<Vec<TapedDecision>>);

impl Tape {
    pub fn add(&self, decision: TapedDecision) {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).push(decision);
    }

    /// In order of id, whichever thread made them.
    pub fn take(&self) -> Vec<TapedDecision> {
        let mut decisions = std::mem::take(&mut *self.0.lock().unwrap_or_else(PoisonError::into_inner));
        decisions.sort_by_key(|decision| decision.id);
        decisions
    }
}
