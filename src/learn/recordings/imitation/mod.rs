//! Trains the imitation network on recordings.
//!
//! A `clip` of a recording is `walk`ed again by the whole crowd, in the simulator. Its `loss` is then carried back
//! through time by a `sweep`, and `backward` through the network. Copying single recorded steps would instead teach
//! a walker to follow its own last velocity, and its errors would add up in a crowd. A `rehearsal` holds the network
//! to what the walker did before, wherever the recordings say nothing.

mod backward;
mod clip;
mod loss;
mod rehearsal;
mod sweep;
mod walk;

use std::collections::BTreeMap;
use std::f32::consts::PI;

use candle_core::{Device, Tensor};
use rand::RngExt;
use rayon::prelude::*;

use self::backward::Gradient;
use self::clip::{Clip, Footage};
use self::loss::Loss;
pub use self::loss::TERMS;
use self::rehearsal::Rehearsal;
use self::sweep::Slopes;
use self::walk::Walk;
use super::subset::{self, Subset};
use crate::error::{Result, fail};
use crate::learn::adam::Adam;
use crate::minds::cognitive::THINKING_STEPS;
use crate::minds::cognitive::imitation::{self, PARTS};
use crate::minds::cognitive::inputs::interaction::INTERACTION;
use crate::policy::{Network, PooledNetwork, WeightFile};
use crate::random::{Stream, fork};
use crate::run::Options;
use crate::scene::Profile;

/// A run is as long as walking its recordings so many times, and between so many decisions.
const PASSES: u64 = 60;
const DECISIONS_RANGE: [u64; 2] = [4_000_000, 40_000_000];
const CLIPS_PER_ROUND: usize = 8;
/// In seconds. Short clips teach how to take the next steps, and long ones what comes of them, such as a jam.
const SHORT_CLIPS: f64 = 8.0;
const LONG_CLIPS: f64 = 90.0;
const LONG_SHARE: f64 = 0.5;
/// The learning rate falls from the first to the last.
const FIRST_RATE: f32 = 3e-3;
const LAST_RATE: f32 = 3e-5;
/// A round rehearses so many decisions. Their mean difference of 1 m/s weighs as much as this loss of one clip.
const REHEARSED: usize = 1024;
const REHEARSAL_WEIGHT: f32 = 4.0;
/// Each step shrinks the weights by this many times the learning rate.
const WEIGHT_DECAY: f32 = 0.05;
/// A clip with fewer positions than this counts for less.
const FULL_CLIP: f32 = 600.0;
/// A chaotic clip's gradient is cut to this many times the round's median.
const LONGEST_GRADIENT: f32 = 1.5;
/// This share of the clips is walked with its recording's own keenness. The rest teach what to do when that is not known.
const KEEN_SHARE: f64 = 0.4;
/// How far one clip moves that keenness at most, and the cost of its square.
const KEENNESS_STEP: f32 = 0.15;
const KEENNESS_STRAIN: f32 = 0.15;
/// In a checkpoint.
const KEENNESS: &str = "keenness";

pub struct Imitation {
    footage: Vec<Footage>,
    rehearsal: Rehearsal,
    /// One for each recording.
    keenness: Vec<f32>,
    /// For the network's two parts.
    optimisers: [Adam; 2],
    /// The policy and its critic, which are not trained here.
    partners: BTreeMap<String, Network>,
    options: Options,
}

/// What one clip teaches.
struct Lesson {
    recording: usize,
    is_keen: bool,
    samples: usize,
    terms: [f32; TERMS.len()],
    slopes: Slopes,
}

pub fn usual_decisions(recordings: &[Subset]) -> u64 {
    (PASSES * subset::decisions(recordings)).clamp(DECISIONS_RANGE[0], DECISIONS_RANGE[1])
}

impl Lesson {
    fn gradient_length(&self) -> f32 {
        self.slopes.gradients.iter().map(Gradient::squared_length).sum::<f32>().sqrt() / self.samples as f32
    }

    fn weight(&self) -> f32 {
        (self.samples as f32 / FULL_CLIP).min(1.0)
    }
}

impl Imitation {
    /// The network starts as `start`, or as a copy of what the policy of `file` does. It walks with that policy.
    pub fn new(
        recordings: Vec<Subset>,
        file: &WeightFile,
        start: Option<PooledNetwork>,
        mut options: Options,
        seed: u64,
    ) -> Result<Self> {
        let policy = file.actor(INTERACTION)?;
        let policies = options.load_policies()?.with(INTERACTION, policy.clone());
        options.policies = Some(policies.with_imitation(INTERACTION, start.clone()));
        let critic = file.network("critic", INTERACTION, 1).ok().map(|critic| ("critic".to_owned(), critic));
        let rehearsal = Rehearsal::of(&options, seed)?;
        let network = start.map_or_else(|| rehearsal.understudy(&mut fork(seed, "imitation", 0)), Ok)?;
        Ok(Self {
            keenness: vec![0.0; recordings.len()],
            footage: recordings.into_iter().map(Footage::new).collect(),
            rehearsal,
            optimisers: [Adam::new(network.member)?, Adam::new(network.whole)?],
            partners: critic.into_iter().chain([("actor".to_owned(), policy)]).collect(),
            options,
        })
    }

    fn network(&self) -> PooledNetwork {
        PooledNetwork { member: self.optimisers[0].network.clone(), whole: self.optimisers[1].network.clone() }
    }

    fn walking_options(&self) -> Result<Options> {
        let mut options = self.options.clone();
        options.policies = Some(options.load_policies()?.with_imitation(INTERACTION, Some(self.network())));
        Ok(options)
    }

    fn learning_rate(progress: f32) -> f32 {
        let cooled = 0.5 - 0.5 * (PI * progress).cos();
        FIRST_RATE * (1.0 - cooled) + LAST_RATE * cooled
    }

    fn draw(&self, stream: &mut Stream) -> (usize, Clip<'_>) {
        let recording = stream.random_range(0..self.footage.len());
        let is_long = stream.random_bool(LONG_SHARE);
        let seconds = if is_long { LONG_CLIPS } else { SHORT_CLIPS };
        (recording, self.footage[recording].draw(seconds, !is_long, stream))
    }

    fn lesson(&self, options: &Options, stream: &mut Stream) -> Result<Lesson> {
        let (recording, clip) = self.draw(stream);
        let is_keen = stream.random_bool(KEEN_SHARE);
        let profile = options.profile.unwrap_or_default();
        let keenness = if is_keen { self.keenness[recording] } else { profile.keenness };
        let walk = Walk::of(&clip, &options.clone().seed(stream.random()).profile(Profile { keenness, ..profile }))?;
        let Loss { terms, pulls } = Loss::of(&clip, &walk);
        let slopes = sweep::slopes(&self.network(), &walk, &pulls)?;
        Ok(Lesson { recording, is_keen, samples: walk.samples().max(1), terms, slopes })
    }

    /// Returns the number of decisions, and each term's mean with its sign changed.
    pub fn round(&mut self, progress: f32, stream: &mut Stream) -> Result<(u64, Vec<f32>)> {
        let options = self.walking_options()?;
        let seed: u64 = stream.random();
        let learn = |index: usize| self.lesson(&options, &mut fork(seed, "clip", index as u64));
        let lessons: Vec<Lesson> =
            (0..CLIPS_PER_ROUND).into_par_iter().with_max_len(1).map(learn).collect::<Result<_>>()?;

        let rehearsed = self.rehearsal.gradients(&self.network(), REHEARSED, stream)?;
        self.descend(&lessons, &rehearsed, Self::learning_rate(progress))?;
        for lesson in lessons.iter().filter(|lesson| lesson.is_keen && lesson.slopes.by_keenness.is_finite()) {
            let keenness = &mut self.keenness[lesson.recording];
            let slope = lesson.slopes.by_keenness / lesson.samples as f32 + 2.0 * KEENNESS_STRAIN * *keenness;
            *keenness = (*keenness - KEENNESS_STEP * lesson.weight() * slope.clamp(-1.0, 1.0)).clamp(-1.0, 1.0);
        }
        let mean_of =
            |term: usize| -lessons.iter().map(|lesson| lesson.terms[term]).sum::<f32>() / lessons.len() as f32;
        let samples: usize = lessons.iter().map(|lesson| lesson.samples).sum();
        Ok(((samples as u64).div_ceil(THINKING_STEPS), (0..TERMS.len()).map(mean_of).collect()))
    }

    fn descend(&mut self, lessons: &[Lesson], rehearsed: &[Gradient; 2], rate: f32) -> Result<()> {
        let mut lengths: Vec<f32> = lessons.iter().map(Lesson::gradient_length).collect();
        lengths.sort_by(f32::total_cmp);
        let longest = LONGEST_GRADIENT * lengths[lengths.len() / 2];
        for (part, optimiser) in self.optimisers.iter_mut().enumerate() {
            let mut sum = Gradient::zero(&optimiser.network);
            for lesson in lessons.iter().filter(|lesson| lesson.gradient_length().is_normal()) {
                let cut = (longest / lesson.gradient_length()).min(1.0);
                sum.add(&lesson.slopes.gradients[part], cut * lesson.weight() / lesson.samples as f32);
            }
            sum.add(&rehearsed[part], REHEARSAL_WEIGHT);
            optimiser.step(&sum.into_tensors(&optimiser.network)?, rate.into())?;
            optimiser.network = optimiser.network.scaled(1.0 - f64::from(rate * WEIGHT_DECAY))?;
        }
        Ok(())
    }

    /// The cost of the whole recordings, as `calibrate` has it, with its sign changed.
    pub fn examine(&self) -> Result<f32> {
        let subsets: Vec<&Subset> = self.footage.iter().map(|footage| &footage.subset).collect();
        let misfits = subset::misfits(&subsets, None, &self.walking_options()?)?;
        Ok(-misfits.iter().map(|misfit| misfit.abs()).sum::<f64>() as f32)
    }

    /// Each recording's name, and how keen its crowd has been found to be.
    pub fn keenness(&self) -> impl Iterator<Item = (&str, f32)> {
        self.footage.iter().map(|footage| footage.subset.case.name()).zip(self.keenness.iter().copied())
    }

    pub fn networks(&self, resume: bool) -> Result<BTreeMap<String, Network>> {
        let mut networks = self.partners.clone();
        imitation::put_into(&mut networks, self.network());
        if resume {
            PARTS
                .iter()
                .zip(&self.optimisers)
                .for_each(|(name, optimiser)| optimiser.save_moments(name, &mut networks));
            let row = Tensor::from_slice(&self.keenness, (1, ()), &Device::Cpu)?;
            networks.insert(KEENNESS.into(), Network::new(vec![row]));
        }
        Ok(networks)
    }

    pub fn resume(&mut self, checkpoint: &WeightFile) -> Result<()> {
        for (name, optimiser) in PARTS.iter().zip(&mut self.optimisers) {
            optimiser.resume(name, checkpoint)?;
        }
        let saved =
            checkpoint.networks.get(KEENNESS).map(|saved| saved.parameters()[0].flatten_all()?.to_vec1::<f32>());
        match saved.transpose()? {
            Some(saved) if saved.len() == self.keenness.len() => self.keenness = saved,
            _ => fail!("the checkpoint has no keenness for each of the {} recordings", self.keenness.len()),
        }
        Ok(())
    }
}
