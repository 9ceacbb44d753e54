//! Backpropagation through time: carries the slopes of the loss back through the bodies and the decisions of a walk.
//!
//! Routes, plans, headings and the policy's share are taken as given.

use bevy::math::{Vec2, Vec4};
use candle_core::Result;

use super::backward::{Gradient, Pass};
use super::loss::Pull;
use super::walk::{Step, Walk};
use crate::minds::cognitive::imitation::gait::{self, OUTPUTS};
use crate::minds::cognitive::imitation::inputs::{self, OWN, PER_NEIGHBOUR, PRESENCE};
use crate::minds::cognitive::imitation::tape::TapedDecision;
use crate::minds::cognitive::imitation::view::{Neighbours, Own};
use crate::policy::{PooledNetwork, Sets};
use crate::sim::clock::STEP;
use crate::sim::motion::limits::RESPONSE;

/// A crowd is chaotic, so a position's slope keeps only this share with each step back, and is never longer than this.
const FADING: f32 = 0.975;
const STEEPEST: f32 = 600.0;
/// The share of a step into someone, or into a wall, that the guard is taken to undo.
const UNDONE: f32 = 0.7;
/// A walker steers for a point that is between so many metres ahead, so a step aside turns its way back.
const LEAD_RANGE: [f32; 2] = [1.5, 5.0];
/// Inputs and gaits are cheap, so their slopes are taken by differences of this size.
const NUDGE: f32 = 2e-3;

/// Of the loss of one walk.
pub struct Slopes {
    /// For the network's two parts.
    pub gradients: [Gradient; 2],
    pub by_keenness: f32,
}

/// The slopes of the loss by one walker's state, at the step that the sweep has reached.
#[derive(Clone, Copy, Default)]
struct Adjoint {
    position: Vec2,
    velocity: Vec2,
    wish: Vec2,
}

struct Sweep<'a> {
    network: &'a PooledNetwork,
    walk: &'a Walk,
    adjoints: Vec<Adjoint>,
    slopes: Slopes,
}

/// They are still to be divided by the number of the walk's samples.
pub fn slopes(network: &PooledNetwork, walk: &Walk, pulls: &[Vec<Pull>]) -> Result<Slopes> {
    let slopes = Slopes { gradients: [&network.member, &network.whole].map(Gradient::zero), by_keenness: 0.0 };
    let mut sweep = Sweep { network, walk, adjoints: vec![Adjoint::default(); walk.tracks.len()], slopes };
    for step in walk.steps.iter().rev() {
        sweep.through_bodies(step, pulls);
        if !step.decisions.is_empty() {
            sweep.through_decisions(step)?;
        }
        for &place in &step.present {
            if walk.moments[place][(step.frame - walk.tracks[place].first_frame) as usize].has_decided {
                sweep.adjoints[place].wish = Vec2::ZERO;
            }
        }
    }
    Ok(sweep.slopes)
}

/// From the slope by a wish to those by the outputs that gave it.
pub fn by_outputs(own: &Own, outputs: &[f32; OUTPUTS], by_wish: Vec2) -> [f32; OUTPUTS] {
    let wish = gait::wish(own, outputs);
    std::array::from_fn(|index| {
        let mut nudged = *outputs;
        nudged[index] += NUDGE;
        by_wish.dot(gait::wish(own, &nudged) - wish) / NUDGE
    })
}

impl Sweep<'_> {
    fn through_bodies(&mut self, step: &Step, pulls: &[Vec<Pull>]) {
        for &place in &step.present {
            let index = (step.frame - self.walk.tracks[place].first_frame) as usize;
            // Whoever has just entered has not moved.
            if index == 0 {
                continue;
            }
            let pushed = self.walk.moments[place][index].pushed;
            let guarded = |slope: Vec2| slope - UNDONE * pushed * pushed.dot(slope);
            let pull = pulls[place][index];
            let adjoint = &mut self.adjoints[place];
            let position = guarded(adjoint.position + pull.on_position).clamp_length_max(STEEPEST);
            let velocity = guarded(adjoint.velocity + pull.on_velocity).clamp_length_max(STEEPEST) + position * STEP;
            adjoint.wish += RESPONSE * velocity;
            adjoint.velocity = (1.0 - RESPONSE) * velocity;
            adjoint.position = FADING * position;
        }
    }

    /// By the wish in the view's frame and time.
    fn by_gait(&self, place: usize, decision: &TapedDecision) -> Vec2 {
        decision.axes.local(self.adjoints[place].wish) * decision.share * decision.view.own.tempo()
    }

    fn through_decisions(&mut self, step: &Step) -> Result<()> {
        let mut sets = Sets::default();
        step.decisions.iter().for_each(|(_, decision)| inputs::add_to(&mut sets, &decision.view));
        let pass = Pass::new(self.network, sets)?;
        let all_outputs = pass.outputs.as_chunks::<OUTPUTS>().0;

        let mut slopes = Vec::with_capacity(pass.outputs.len());
        for ((place, decision), outputs) in step.decisions.iter().zip(all_outputs) {
            slopes.extend(by_outputs(&decision.view.own, outputs, self.by_gait(*place, decision)));
        }
        let mut by_inputs = pass.back(slopes, &mut self.slopes.gradients)?;

        let by_members = by_inputs.member_rows.as_chunks_mut::<PER_NEIGHBOUR>().0;
        by_members.iter_mut().zip(&by_inputs.weights).for_each(|(row, by_weight)| row[PRESENCE] += by_weight);
        let mut by_members = &*by_members;
        let by_own = by_inputs.own_rows.as_chunks::<OWN>().0;
        for (((place, decision), outputs), by_own) in step.decisions.iter().zip(all_outputs).zip(by_own) {
            let by_neighbours = by_members.split_off(..decision.view.count).unwrap_or_default();
            self.through_own(*place, decision, outputs, by_own);
            self.through_neighbours(*place, decision, by_neighbours);
        }
        Ok(())
    }

    fn through_own(
        &mut self,
        place: usize,
        decision: &TapedDecision,
        outputs: &[f32; OUTPUTS],
        by_inputs: &[f32; OWN],
    ) {
        let own = decision.view.own;
        let by_gait = self.by_gait(place, decision);
        let wish = gait::wish(&own, outputs);
        let row = inputs::of_own(&own);
        let slope = |nudged: Own| {
            let changes = inputs::of_own(&nudged).into_iter().zip(row).map(|(after, before)| after - before);
            let through_inputs: f32 = changes.zip(by_inputs).map(|(change, slope)| change * slope).sum();
            (through_inputs + by_gait.dot(gait::wish(&nudged, outputs) - wish)) / NUDGE
        };
        let along_axes = |nudge: &dyn Fn(Vec2) -> Own| Vec2::from(Vec2::AXES.map(|axis| slope(nudge(axis * NUDGE))));
        let turned_back = -by_gait.dot(wish.perp()) / own.leg.clamp(LEAD_RANGE[0], LEAD_RANGE[1]);
        let by_position = along_axes(&|by| own.moved(by)) + Vec2::Y * turned_back;
        let by_velocity = along_axes(&|by| own.quickened(by)) / own.tempo();
        self.adjoints[place].position += decision.axes.global(by_position);
        self.adjoints[place].velocity += decision.axes.global(by_velocity);
        self.slopes.by_keenness += slope(Own { keenness: own.keenness + NUDGE, ..own });
    }

    fn through_neighbours(&mut self, place: usize, decision: &TapedDecision, by_rows: &[[f32; PER_NEIGHBOUR]]) {
        let own = &decision.view.own;
        let fours = decision.view.fours().iter().zip(by_rows.chunks(4)).zip(decision.neighbours.chunks(4));
        for ((&people, by_rows), entities) in fours {
            let by_inputs: [Vec4; PER_NEIGHBOUR] = std::array::from_fn(|input| {
                Vec4::from_array(std::array::from_fn(|lane| by_rows.get(lane).map_or(0.0, |row| row[input])))
            });
            let before = inputs::of_neighbours(&people, own.speed());
            let slope = |nudged: Neighbours| {
                let after = inputs::of_neighbours(&nudged, own.speed());
                (0..PER_NEIGHBOUR).map(|input| (after[input] - before[input]) * by_inputs[input]).sum::<Vec4>() / NUDGE
            };
            let by_x = slope(Neighbours { x: people.x + NUDGE, ..people });
            let by_y = slope(Neighbours { y: people.y + NUDGE, ..people });
            let by_vx = slope(Neighbours { vx: people.vx + NUDGE, ..people });
            let by_vy = slope(Neighbours { vy: people.vy + NUDGE, ..people });
            for (lane, entity) in entities.iter().enumerate() {
                let by_offset = decision.axes.global(Vec2::new(by_x[lane], by_y[lane]));
                self.adjoints[place].position -= by_offset;
                if let Some(other) = self.walk.places.get(entity).map(|other| &mut self.adjoints[*other]) {
                    other.position += by_offset;
                    other.velocity += decision.axes.global(Vec2::new(by_vx[lane], by_vy[lane])) / own.tempo();
                }
            }
        }
    }
}
