//! The ray-sensing walker's task: one lesson after another, and then a mix of them.

use rand::RngExt;
use rayon::prelude::*;

use super::curriculum::Lesson;
use super::rollout::{EPISODE_REWARD_SCALE, Event, Horizon, Rollout, Transition};
use super::task::{Experience, Round, Task};
use crate::error::Result;
use crate::minds::rays::{RAYS, Rays};
use crate::minds::steering::ActionLog;
use crate::policy::{Network, Policies, Variant};
use crate::random::{Stream, fork};
use crate::run::{Options, Simulation};
use crate::sim::bodies::{Body, Crowd, Slot};

pub const TERMS: [(&str, f32); 10] = [
    ("final target", 6.0),
    ("new target", 0.5),
    ("target again", -1.0),
    ("no target", -0.5),
    ("wall", -0.5),
    ("person 0.6 m", -0.5),
    ("person 1 m", -0.005),
    ("person 1.4 m", -0.001),
    ("step", -0.0001),
    ("time-out", -6.0),
];
const WORLDS: usize = 6;
const WALKERS_PER_WORLD: u64 = 24;
/// The lessons together may take this share of the run, so that one that is never passed does not take it all.
const LESSONS_SHARE: f32 = 0.6;

pub struct RaysTask {
    pub lessons: Vec<Lesson>,
    /// The index of the lesson; past the last one comes the mix.
    pub stage: usize,
    pub coefficients: Vec<f32>,
    pub variant: Variant,
}

/// `crossings` are those of targets, as they were at the last decision.
fn terms(Transition { world, walker, event, .. }: Transition, crossings: &mut [u32; 2]) -> [f32; TERMS.len()] {
    let (body, slot, mind) = walker.components::<(&Body, &Slot, &Rays)>();
    let before = std::mem::replace(crossings, mind.targets.crossings);
    let mut nearest = f32::MAX;
    world.resource::<Crowd>().each_within(body.position, 1.4, |other_slot, other| {
        if other_slot != slot.0 {
            nearest = nearest.min(other.position.distance(body.position));
        }
    });
    [
        event == Event::Arrived,
        crossings[0] > before[0],
        crossings[1] > before[1],
        mind.sight.rays.iter().all(|ray| ray.target.is_none()),
        body.clearance < 0.6,
        nearest < 0.6,
        (0.6..1.0).contains(&nearest),
        (1.0..1.4).contains(&nearest),
        true,
        event == Event::TimedOut,
    ]
    .map(f32::from)
}

/// The mean reward of an episode by the published terms, on fixed draws of some lessons.
pub fn mean_reward(lessons: &[Lesson], actor: &Network, variant: Variant) -> Result<f32> {
    let lessons = [lessons; 3].concat();
    let coefficients = TERMS.map(|(_, value)| value).to_vec();
    RaysTask { lessons, stage: 0, coefficients, variant }.examine(actor)
}

impl RaysTask {
    fn roll_out(&self, lesson: &Lesson, actor: &Network, noise: f32, stream: &mut Stream) -> Result<Rollout> {
        let scene = lesson.scene(WALKERS_PER_WORLD.div_ceil(lesson.headcount()) as usize, true, stream)?;
        let mut options = Options::default().mind("rays").seed(stream.random());
        options.policies.insert(Policies::only(RAYS, actor, noise)).variant = self.variant;
        let simulation = &mut Simulation::new(&scene, &options)?;
        Ok(Rollout::collect::<ActionLog, _, _>(simulation, Horizon::Episode, &self.coefficients, terms))
    }

    fn lesson(&self, stream: &mut Stream) -> &Lesson {
        let mix: Vec<&Lesson> = self.lessons.iter().filter(|lesson| lesson.retrain).collect();
        match self.lessons.get(self.stage) {
            Some(lesson) => lesson,
            None if mix.is_empty() => &self.lessons[self.lessons.len() - 1],
            None => mix[stream.random_range(0..mix.len())],
        }
    }
}

impl Task for RaysTask {
    fn collect(&mut self, round: &Round) -> Result<Vec<Experience>> {
        let gather = |world: usize| {
            let stream = &mut fork(round.seed, "world", world as u64);
            let rollout = self.roll_out(self.lesson(stream), round.actor, round.noise, stream)?;
            Ok((rollout.mean_return(), rollout.into_experience(round, EPISODE_REWARD_SCALE)))
        };
        let (rewards, experiences): (Vec<f32>, Vec<Experience>) =
            (0..WORLDS).into_par_iter().with_max_len(1).map(gather).collect::<Result<_>>()?;
        if let Some(lesson) = self.lessons.get(self.stage) {
            let deadline = LESSONS_SHARE * (self.stage + 1) as f32 / self.lessons.len() as f32;
            let is_passed = rewards.iter().sum::<f32>() / WORLDS as f32 > lesson.threshold;
            self.stage += usize::from(is_passed || round.decisions as f32 > deadline * round.settings.decisions as f32);
        }
        Ok(experiences)
    }

    fn examine(&self, actor: &Network) -> Result<f32> {
        let score = |(index, lesson): (usize, &Lesson)| {
            Ok(self.roll_out(lesson, actor, 0.0, &mut fork(0, "exam", index as u64))?.mean_return())
        };
        let scores: Vec<f32> = self.lessons.par_iter().enumerate().map(score).collect::<Result<_>>()?;
        Ok(scores.iter().sum::<f32>() / scores.len() as f32)
    }

    fn stage(&mut self) -> Option<&mut usize> {
        Some(&mut self.stage)
    }
}
