//! Fits a profile to recordings. The policies take the coefficients as inputs, so nothing is retrained.

use super::fit::{Fit, TRIALS};
use super::subset::{self, Subset};
use crate::error::Result;
use crate::minds;
use crate::minds::cognitive::inputs::interaction::INTERACTION;
use crate::random::fork;
use crate::run::Options;
use crate::scene::Profile;
use crate::scene::coefficients::{Coefficient, Section};

/// The coefficients that recordings of people can tell something about.
pub const USUALLY_FITTED: &str = "hurry,time_gap,comfort_distance,side,anticipation,personal_space,smoothness,effort,\
    queue_gap,lane_width,follow,sway,crowd_care,wall_distance,cohesion,dawdle,keep_side,wall_margin,avoidance,caution";
/// As a share of each coefficient's range.
const TRIAL_SIZE: f64 = 0.06;
/// For moving one coefficient across its whole range, in points of error.
const FOR_MOVING: f64 = 1.5;

pub struct Search<'a> {
    pub subsets: Vec<&'a Subset>,
    pub door_flow: Option<f64>,
    pub coefficients: Vec<&'static Coefficient>,
    pub start: Profile,
    pub options: Options,
}

impl Search<'_> {
    fn profile(&self, shares: &[f64]) -> Profile {
        let mut profile = self.start;
        for (coefficient, share) in self.coefficients.iter().zip(shares) {
            coefficient.set_share(&mut profile, (*share as f32 * 1000.0).round() / 1000.0);
        }
        profile
    }

    fn misfits(&self, options: &Options, profile: Profile) -> Result<Vec<f64>> {
        subset::misfits(&self.subsets, self.door_flow, &options.clone().profile(profile))
    }

    /// `carry_on` hears the trials so far and the latest cost, and can end the search early.
    ///
    /// Near the default profile, the imitation network hides some of a slider's effect. So half of the trials first
    /// look further afield without it, and the rest go on from there if that is the better place.
    pub fn run(&self, trials: usize, mut carry_on: impl FnMut(usize, f64) -> bool) -> Result<Profile> {
        let policies = self.options.load_policies()?;
        let hides_slopes = policies.imitation().is_some()
            && self.options.mind.as_deref().is_none_or(|mind| mind == minds::DEFAULT)
            && self.coefficients.iter().any(|coefficient| coefficient.section == Section::Interaction);
        let scouting_trials = if hides_slopes { trials / 2 / TRIALS * TRIALS } else { 0 };
        let mut start = self.start;
        if scouting_trials > 0 {
            let mut options = self.options.clone();
            options.policies = Some(policies.with_imitation(INTERACTION, None));
            let mut is_ended = false;
            let scouted = self.descend(start, &options, scouting_trials, |done, cost| {
                is_ended = !carry_on(done, cost);
                !is_ended
            })?;
            if is_ended {
                return Ok(scouted);
            }
            let cost =
                |profile| self.misfits(&self.options, profile).map(|all| all.iter().map(|it| it.abs()).sum::<f64>());
            if cost(scouted)? < cost(start)? {
                start = scouted;
            }
        }
        self.descend(start, &self.options, trials - scouting_trials, |done, cost| {
            carry_on(scouting_trials + done, cost)
        })
    }

    fn descend(
        &self,
        start: Profile,
        options: &Options,
        trials: usize,
        mut carry_on: impl FnMut(usize, f64) -> bool,
    ) -> Result<Profile> {
        let shares = self.coefficients.iter().map(|coefficient| coefficient.share(&start).into()).collect();
        let mut fit = Fit::new(shares, (0.0, 1.0), TRIAL_SIZE, FOR_MOVING);
        let stream = &mut fork(options.seed, "fit", 0);
        for done in (0..trials).step_by(TRIALS) {
            let cost = fit.generation(done as f64 / trials as f64, stream, |shares, seed| {
                self.misfits(&options.clone().seed(seed), self.profile(shares))
            })?;
            if !carry_on(done + TRIALS, cost) {
                break;
            }
        }
        Ok(self.profile(fit.centre.as_slice()))
    }
}
