//! Interaction control: the policy and the imitation network choose the velocity, in every mode.

use bevy::prelude::*;

use super::situate::{Axes, Surroundings, Thinker, ThinkerItem};
use crate::minds::cognitive::Cognitive;
use crate::minds::cognitive::habits::{self, HABITS};
use crate::minds::cognitive::imitation::tape::{Tape, TapedDecision};
use crate::minds::cognitive::imitation::view::Own;
use crate::minds::cognitive::imitation::{gait, inputs, share};
use crate::minds::cognitive::inputs::interaction::{INTERACTION, WAITING_INPUT, observe};
use crate::minds::cognitive::model::{packing, stepping, turning};
use crate::minds::cognitive::situation::{MOST_PEOPLE, SPEED_UNIT};
use crate::minds::cognitive::trace::{Choice, Trace};
use crate::parallel;
use crate::policy::{BATCH_ROWS, Policies, Sets};
use crate::random::normal;
use crate::sim::bodies::{RandomStream, Wish};

/// The inputs of a batch of walkers, for both networks.
struct Questions<'a> {
    policy_rows: Vec<f32>,
    /// Absent with no imitation network.
    sets: Option<Sets>,
    around: &'a Surroundings<'a>,
    tape: Option<&'a Tape>,
}

/// What one walker has asked. A network whose answer would have no share is not asked.
struct Asked {
    axes: Axes,
    tempo: f32,
    /// The policy's rows: for the walker's sliders, and for the default ones if those differ.
    own_row: Option<usize>,
    default_row: Option<usize>,
    share: Vec2,
    /// Along its way, in m/s.
    speed_limit: f32,
    imitation: Option<(Own, Axes)>,
}

impl Questions<'_> {
    #[inline(always)]
    fn add_row(&mut self, observation: &[f32]) -> usize {
        self.policy_rows.extend_from_slice(observation);
        self.policy_rows.len() / INTERACTION.inputs - 1
    }

    #[inline(always)]
    fn ask(&mut self, thinker: &mut ThinkerItem, shifts: &[f32], trace: Option<&mut Trace>) -> Asked {
        let adapted = |profile| habits::adapt(profile, &*habits::SHIFTED_COEFFICIENTS, shifts);
        let (situation, axes) = thinker.survey(adapted(thinker.profile.0), self.around);
        // A tape takes the views of a walker with no imitation network too, for one to learn from.
        let may_imitate = (self.sets.is_some() || self.tape.is_some()) && !thinker.is_squeezing();
        let kinship = share::kinship(thinker.profile, situation.company.is_some());
        let likeness = if may_imitate { kinship.likeness } else { 0.0 };
        let share = likeness * share::of(&situation, thinker.percept, thinker.route.leg);
        let imitates = share != Vec2::ZERO;

        let recorded_profile = kinship.recorded.filter(|_| imitates);
        let default_row =
            recorded_profile.map(|profile| self.add_row(&observe(&thinker.survey(adapted(profile), self.around).0)));
        let needs_policy = self.sets.is_none() || share != Vec2::ONE || default_row.is_some() || trace.is_some();
        let own_row = needs_policy.then(|| self.add_row(&observe(&situation)));

        let imitation = imitates.then(|| {
            let (view, axes) = thinker.look(&situation, axes, self.around);
            if let Some(sets) = &mut self.sets {
                inputs::add_to(sets, &view);
            }
            if let Some(tape) = self.tape {
                let neighbours = thinker.percept.iter().take(view.count).map(|seen| seen.entity.get()).collect();
                tape.add(TapedDecision { id: thinker.walker.id, view, axes, share, neighbours });
            }
            (view.own, axes)
        });
        thinker.remember(&situation, self.around);
        let tempo = situation.tempo;
        let hesitates = !thinker.is_squeezing() && stepping::hesitates(&situation);
        let speed_limit = if hesitates { 0.0 } else { packing::speed_limit(&situation, thinker.has_claim()) };
        if let (Some(trace), Some(observation)) = (trace, self.policy_rows.last_chunk()) {
            trace.0 = Some(Choice { situation, observation: *observation, mean: Vec2::ZERO, action: Vec2::ZERO });
        }
        Asked { axes, tempo, own_row, default_row, share, speed_limit, imitation }
    }
}

fn room_for(walkers: usize) -> Sets {
    Sets {
        member_rows: Vec::with_capacity(walkers * MOST_PEOPLE * inputs::PER_NEIGHBOUR),
        weights: Vec::with_capacity(walkers * MOST_PEOPLE),
        sizes: Vec::with_capacity(walkers),
        own_rows: Vec::with_capacity(walkers * inputs::OWN),
    }
}

pub fn interact(
    around: Surroundings,
    policies: Res<Policies>,
    tape: Option<Res<Tape>>,
    mut walkers: Query<(Thinker, &mut RandomStream, &mut Wish, Option<&mut Trace>), With<Cognitive>>,
) {
    let Some(policy) = policies.get(INTERACTION) else { return };
    let imitation = policies.imitation();
    let due = walkers.iter_mut().filter(|(thinker, ..)| thinker.attention.due);
    parallel::batches(due, BATCH_ROWS / 2, |batch| {
        // Weights from before that input cannot know when to stand.
        let has_waiters = batch.iter().any(|(thinker, ..)| thinker.walker.waiting.is_some());
        let can_wait = policies.noise > 0.0 || !has_waiters || policy.heeds(WAITING_INPUT);
        let contexts: Vec<_> = batch.iter().map(|(thinker, ..)| thinker.memory.context.unwrap_or_default()).collect();
        let shifts = policies.get(HABITS).map_or(Vec::new(), |habits| habits.evaluate(contexts.into_flattened()));
        let mut shifts = shifts.chunks(HABITS.outputs);

        let mut questions = Questions {
            policy_rows: Vec::with_capacity(batch.len() * INTERACTION.inputs),
            sets: imitation.map(|_| room_for(batch.len())),
            around: &around,
            tape: tape.as_deref(),
        };
        let mut all_asked = Vec::with_capacity(batch.len());
        for (thinker, _, _, trace) in batch.iter_mut() {
            all_asked.push(questions.ask(thinker, shifts.next().unwrap_or_default(), trace.as_deref_mut()));
        }
        let means = policy.evaluate(questions.policy_rows);
        let gaits = imitation.zip(questions.sets).map_or(Vec::new(), |(network, sets)| network.evaluate(sets));
        let mut gaits = gaits.as_chunks::<{ gait::OUTPUTS }>().0.iter();

        for ((thinker, random, wish, trace), asked) in batch.iter_mut().zip(&all_asked) {
            let mean_in = |row: usize| Vec2::from_slice(&means[2 * row..]);
            let velocity_of = |action: Vec2| {
                asked.axes.global(packing::without_drift(action * SPEED_UNIT * asked.tempo, asked.speed_limit))
            };
            let mean = asked.own_row.map_or(Vec2::ZERO, mean_in);
            let noise = policies.noise;
            let action = if noise > 0.0 { mean + noise * Vec2::new(normal(random), normal(random)) } else { mean };
            wish.0 = match thinker.walker.waiting {
                Some(wait) if !can_wait => wait.way_back(thinker.body.position),
                _ => velocity_of(action),
            };
            if let Some(((own, axes), outputs)) = asked.imitation.as_ref().and_then(|it| Some((it, gaits.next()?))) {
                let by_default = asked.default_row.map_or(mean, mean_in);
                let imitated = axes.global(gait::wish(own, outputs)) * own.tempo();
                wish.0 += axes.global(asked.share * axes.local(imitated - velocity_of(by_default)));
            }
            wish.0 = turning::eased(&thinker.profile.0, thinker.body.velocity, wish.0);
            let excess = (asked.axes.local(wish.0).x - asked.speed_limit).max(0.0);
            wish.0 -= asked.axes.global(Vec2::X * excess);
            if let Some(choice) = trace.as_mut().and_then(|trace| trace.0.as_mut()) {
                choice.mean = mean;
                choice.action = action;
            }
        }
    });
}
