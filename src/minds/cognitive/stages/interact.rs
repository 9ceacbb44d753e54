//! Interaction control: the learned policy chooses the velocity, in every mode.

use bevy::prelude::*;

use super::situate::{Surroundings, Thinker};
use crate::minds::cognitive::Cognitive;
use crate::minds::cognitive::habits::{self, HABITS};
use crate::minds::cognitive::inputs::interaction::observe;
use crate::minds::cognitive::inputs::interaction::{INTERACTION, WAITING_INPUT};
use crate::minds::cognitive::situation::SPEED_UNIT;
use crate::minds::cognitive::trace::{Choice, Trace};
use crate::parallel;
use crate::policy::{BATCH_ROWS, Policies};
use crate::random::normal;
use crate::sim::bodies::{RandomStream, Wish};

pub fn interact(
    around: Surroundings,
    policies: Res<Policies>,
    mut walkers: Query<(Thinker, &mut RandomStream, &mut Wish, Option<&mut Trace>), With<Cognitive>>,
) {
    let Some(network) = policies.get(INTERACTION) else { return };
    let due = walkers.iter_mut().filter(|(thinker, ..)| thinker.attention.due);
    let shifted = &*habits::SHIFTED_COEFFICIENTS;
    parallel::batches(due, BATCH_ROWS / 2, |batch| {
        // Weights from before that input cannot know when to stand.
        let has_waiters = batch.iter().any(|(thinker, ..)| thinker.walker.waiting.is_some());
        let can_wait = policies.noise > 0.0 || !has_waiters || network.heeds(WAITING_INPUT);
        let contexts: Vec<_> = batch.iter().map(|(thinker, ..)| thinker.memory.context.unwrap_or_default()).collect();
        let shifts = policies.get(HABITS).map_or(Vec::new(), |habits| habits.evaluate(contexts.into_flattened()));
        let mut shifts = shifts.chunks(HABITS.outputs);
        let mut rows = Vec::with_capacity(batch.len() * INTERACTION.inputs);
        let mut frames = Vec::with_capacity(batch.len());
        for (thinker, _, _, trace) in batch.iter_mut() {
            let profile = habits::adapt(thinker.profile.0, shifted, shifts.next().unwrap_or_default());
            let (situation, axes) = thinker.situate(profile, &around);
            rows.extend_from_slice(&observe(&situation));
            frames.push((axes, situation.tempo));
            if let (Some(trace), Some(observation)) = (trace, rows.last_chunk()) {
                trace.0 = Some(Choice { situation, observation: *observation, mean: Vec2::ZERO, action: Vec2::ZERO });
            }
        }
        let means = network.evaluate(rows);
        for (((thinker, random, wish, trace), (axes, tempo)), mean) in batch.iter_mut().zip(frames).zip(means.chunks(2))
        {
            let mean = Vec2::from_slice(mean);
            let noise = policies.noise;
            let action = if noise > 0.0 { mean + noise * Vec2::new(normal(random), normal(random)) } else { mean };
            wish.0 = match thinker.walker.waiting {
                Some(wait) if !can_wait => wait.way_back(thinker.body.position),
                _ => axes.global(action) * SPEED_UNIT * tempo,
            };
            if let Some(choice) = trace.as_mut().and_then(|trace| trace.0.as_mut()) {
                choice.mean = mean;
                choice.action = action;
            }
        }
    });
}
