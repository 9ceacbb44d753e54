//! The selected walker's reward, term by term, over the last seconds.

use std::collections::VecDeque;

use bevy::prelude::*;

use crate::learn::rewards::{self, INTERACTION_TERMS};
use crate::minds::cognitive::interact::Trace;
use crate::run::Simulation;

pub const SPAN_SECONDS: f64 = 10.0;

#[derive(Default)]
pub struct Ledger {
    walker: Option<Entity>,
    pub entries: VecDeque<(f64, [f32; INTERACTION_TERMS.len()])>,
}

impl Ledger {
    /// Called after every step.
    pub fn keep(&mut self, simulation: &mut Simulation, selected: Option<Entity>) {
        let now = simulation.seconds();
        if self.walker != selected {
            if let Some(mut earlier) = self.walker.and_then(|walker| simulation.world.get_entity_mut(walker).ok()) {
                earlier.remove::<Trace>();
            }
            *self = Self { walker: selected, entries: VecDeque::new() };
        }
        let Some(mut walker) = selected.and_then(|walker| simulation.world.get_entity_mut(walker).ok()) else { return };
        if let Some(choice) = walker.entry::<Trace>().or_default().get_mut().0.take() {
            self.entries.push_back((now, rewards::interaction(&choice.situation)));
            self.entries.retain(|(seconds, _)| *seconds >= now - SPAN_SECONDS);
        }
    }
}
