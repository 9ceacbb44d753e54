//! Recordings as fitting sees them: who counts, and how far off a simulation is.

use std::collections::{HashMap, HashSet};
use std::sync::{Arc, OnceLock};

use rayon::prelude::*;

use super::door_flow;
use crate::error::Result;
use crate::measure::case::Case;
use crate::measure::recording::Track;
use crate::measure::score::{Bias, Score, Walks};
use crate::measure::statistics::{mean, slice_means};
use crate::minds::cognitive::THINKING_STEPS;
use crate::run::{Options, Simulation};
use crate::scene::Person;

/// With this many recordings, whole ones are left out of the fit. With fewer, the last people of each are.
const ENOUGH_RECORDINGS: usize = 3;
/// A distribution is compared in so many equal slices.
const SLICES: usize = 8;
/// In per cent. A crowd that locks up says little about the slopes, so it counts for no more than this.
const WORST: f64 = 40.0;
/// What is weighed besides the error, each in points of error.
const PER_METRE_OFF_PATH: f64 = 15.0;
const PER_POINT_OF_BERTH: f64 = 0.2;
const FOR_EVERYONE_STUCK: f64 = 100.0;
const FOR_ALWAYS_GUARDED: f64 = 20.0;
const PER_UNIT_OF_JITTER: f64 = 5.0;

/// The slices of a distribution, and the weight of their mean error in per cent.
type Measure = (Vec<f64>, f64);

/// A case, and the people of it that count.
pub struct Subset {
    pub case: Arc<Case>,
    pub is_held_out: bool,
    pub(super) real: Walks,
    ids: HashSet<u64>,
    /// The real measures and mean acceleration, once they are needed.
    truth: OnceLock<(Vec<Measure>, f64)>,
}

/// By its whole name, or by the first words of that: `door` stands for `door-070` and `door-120`.
pub fn is_called(case: &Case, name: &str) -> bool {
    case.name().strip_prefix(name).is_some_and(|rest| rest.is_empty() || rest.starts_with(['-', '_', ' ']))
}

/// The first word of its name, which the runs of one experiment share.
pub fn experiment(case: &Case) -> &str {
    case.name().split(['-', '_', ' ']).next().unwrap_or_default()
}

/// As many as the real people would have made.
pub fn decisions(subsets: &[Subset]) -> u64 {
    let frames = subsets.iter().flat_map(|subset| &subset.case.recorded).map(|track| track.points.len());
    frames.sum::<usize>() as u64 / THINKING_STEPS
}

impl Subset {
    pub fn whole(case: Arc<Case>) -> Self {
        let real = Walks::of(&case, &case.recorded);
        let ids = case.recorded.iter().map(|track| track.id).collect();
        Self { case, is_held_out: false, real, ids, truth: OnceLock::new() }
    }

    /// `held_out` names cases. If it names none, about a quarter of the data is left out.
    pub fn split(cases: &[Arc<Case>], held_out: &[String]) -> Vec<Self> {
        let mut subsets = Vec::new();
        for (index, case) in cases.iter().enumerate() {
            let mut by_exit: Vec<(u64, u64)> =
                case.recorded.iter().map(|track| (track.last_frame(), track.id)).collect();
            by_exit.sort_unstable();
            let cut = match held_out {
                [_, ..] => usize::from(!held_out.iter().any(|name| is_called(case, name))) * by_exit.len(),
                [] if cases.len() >= ENOUGH_RECORDINGS => usize::from(index % 4 != 2) * by_exit.len(),
                [] => (3 * by_exit.len()).div_ceil(4),
            };
            for (people, is_held_out) in [(&by_exit[..cut], false), (&by_exit[cut..], true)] {
                let ids: HashSet<u64> = people.iter().map(|(_, id)| *id).collect();
                if case.scene.people.iter().any(|person| ids.contains(&person.id)) {
                    subsets.push(Self { is_held_out, ids, ..Self::whole(Arc::clone(case)) });
                }
            }
        }
        subsets
    }

    pub fn is_part(&self) -> bool {
        self.ids.len() < self.case.recorded.len()
    }

    pub fn counts(&self, id: u64) -> bool {
        self.ids.contains(&id)
    }

    /// Everyone, whether they count or not, with their walk as far as their goal.
    pub(super) fn real_people(&self) -> impl Iterator<Item = (&Person, &Track)> {
        let tracks: HashMap<u64, &Track> = self.real.tracks.iter().map(|track| (track.id, track)).collect();
        self.case.scene.people.iter().filter_map(move |person| Some((person, *tracks.get(&person.id)?)))
    }

    pub fn judge(&self, options: &Options) -> Result<(Score, Bias)> {
        let simulated = Walks::of(&self.case, &Simulation::new(&self.case.scene, options)?.run_tracked());
        let counts = &|id| self.counts(id);
        Ok((
            Score::new(&self.case, &self.real, &simulated, counts),
            Bias::new(&self.case, &self.real, &simulated, counts),
        ))
    }

    pub fn score(&self, options: &Options) -> Result<Score> {
        self.judge(options).map(|(score, _)| score)
    }

    fn measures(&self, walks: &Walks) -> Vec<Measure> {
        let case = &*self.case;
        let counts = &|id: u64| self.ids.contains(&id);
        let mut measures = vec![
            (vec![walks.mean_travel_seconds(case, counts)], 1.0 / 3.0),
            (slice_means(&walks.speeds(counts), SLICES), 1.0 / 3.0),
            (slice_means(&walks.spacings(counts), SLICES), 1.0 / 3.0),
        ];
        if !case.scene.obstacle_poses.is_empty() {
            measures.push((slice_means(&walks.berths(case, counts), SLICES / 2), PER_POINT_OF_BERTH));
        }
        measures
    }

    /// In points of error, and signed where they can be.
    fn misfits(&self, options: &Options) -> Result<Vec<f64>> {
        let case = &*self.case;
        let counts = &|id: u64| self.ids.contains(&id);
        let mut simulation = Simulation::new(&case.scene, options)?;
        let walks = Walks::of(case, &simulation.run_tracked());
        let (real, real_acceleration) =
            self.truth.get_or_init(|| (self.measures(&self.real), self.real.mean_acceleration(counts).max(1e-9)));
        let mut misfits = vec![
            PER_METRE_OFF_PATH * walks.distance_from(&self.real, counts),
            (FOR_EVERYONE_STUCK * walks.stuck(case, counts) as f64 / self.ids.len() as f64).min(WORST),
            FOR_ALWAYS_GUARDED * simulation.summary().guard_share,
            (PER_UNIT_OF_JITTER * (walks.mean_acceleration(counts) / real_acceleration - 1.1)).clamp(0.0, WORST),
        ];
        for ((own, weight), (real, _)) in self.measures(&walks).into_iter().zip(real) {
            let unit = mean(real.iter().copied()).max(1e-9) / 100.0;
            let apart = own.iter().zip(real).map(|(own, real)| WORST * ((own - real) / unit / WORST).tanh());
            misfits.extend(apart.map(|percent| percent * weight / real.len() as f64));
        }
        Ok(misfits)
    }
}

/// Their sizes sum to the mean cost of a recording, and that of missing the door's flow.
pub fn misfits(subsets: &[&Subset], door_flow: Option<f64>, options: &Options) -> Result<Vec<f64>> {
    let each: Vec<Vec<f64>> = subsets.par_iter().map(|subset| subset.misfits(options)).collect::<Result<_>>()?;
    let at_door = door_flow.map(|wanted| door_flow::misfit(wanted, options)).transpose()?;
    Ok(each.concat().into_iter().map(|misfit| misfit / subsets.len() as f64).chain(at_door).collect())
}
