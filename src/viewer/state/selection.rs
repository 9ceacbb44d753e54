//! The selected walker, and its reward over the last seconds.

use std::collections::VecDeque;

use bevy::prelude::*;

use super::live_run::{LiveRun, RunStarted, Stepped};
use crate::minds::cognitive::model::reward::{self, INTERACTION_TERMS};
use crate::sim::WalkerReading;

pub const REWARD_SECONDS: f64 = 10.0;

#[derive(Resource, Default)]
pub struct Selection {
    pub id: Option<u64>,
    /// By time, and term by term.
    pub rewards: VecDeque<(f64, [f32; INTERACTION_TERMS.len()])>,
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
}

fn select(request: On<SelectWalker>, mut selection: ResMut<Selection>) {
    if selection.id != request.0 {
        *selection = Selection { id: request.0, ..default() };
    }
}

fn watch(_: On<Stepped>, mut selection: ResMut<Selection>, mut run: ResMut<LiveRun>) {
    selection.id.take_if(|id| run.readings().walker(*id).is_none());
    if let Some(situation) = run.watch(selection.id) {
        selection.rewards.push_back((run.seconds(), reward::interaction(&situation)));
        selection.rewards.retain(|(seconds, _)| *seconds >= run.seconds() - REWARD_SECONDS);
    }
}
