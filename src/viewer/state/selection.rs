//! The selected walker, and its reward over the last seconds.

use std::collections::VecDeque;

use bevy::prelude::*;

use super::live_run::{LiveRun, RunStarted, Stepped};
use crate::minds::cognitive::model::reward::{self, INTERACTION_TERMS};
use crate::sim::WalkerReading;

/// The reward that is shown is the mean over so many seconds.
const REWARD_SECONDS: f64 = 2.0;

#[derive(Resource, Default)]
pub struct Selection {
    pub id: Option<u64>,
    /// By time, and term by term.
    rewards: VecDeque<(f64, [f32; INTERACTION_TERMS.len()])>,
}

#[derive(Event)]
pub struct SelectWalker(pub Option<u64>);

pub fn plugin(app: &mut App) {
    app.init_resource::<Selection>().add_observer(select).add_observer(watch);
    app.add_observer(|_: On<RunStarted>, mut commands: Commands| commands.trigger(SelectWalker(None)));
}

impl Selection {
    pub fn walker<'a>(&self, run: &'a LiveRun) -> Option<WalkerReading<'a>> {
        run.readings().walker(self.id?)
    }

    /// Term by term. There is none for a mind that has no reward.
    pub fn recent_reward(&self) -> Option<[f32; INTERACTION_TERMS.len()]> {
        let sum = |term: usize| self.rewards.iter().map(|(_, terms)| terms[term]).sum::<f32>();
        (!self.rewards.is_empty()).then(|| std::array::from_fn(|term| sum(term) / self.rewards.len() as f32))
    }
}

fn select(request: On<SelectWalker>, mut selection: ResMut<Selection>, mut run: ResMut<LiveRun>) {
    if selection.id != request.0 {
        // While time stands still, it makes no decision to watch.
        let situation = request.0.and_then(|id| run.glance(id));
        let rewards = situation.iter().map(|situation| (run.seconds(), reward::interaction(situation))).collect();
        *selection = Selection { id: request.0, rewards };
    }
}

fn watch(_: On<Stepped>, mut selection: ResMut<Selection>, mut run: ResMut<LiveRun>) {
    selection.id.take_if(|id| run.readings().walker(*id).is_none());
    if let Some(situation) = run.watch(selection.id) {
        selection.rewards.push_back((run.seconds(), reward::interaction(&situation)));
        selection.rewards.retain(|(seconds, _)| *seconds >= run.seconds() - REWARD_SECONDS);
    }
}
