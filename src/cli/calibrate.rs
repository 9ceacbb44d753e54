//! `sidestep calibrate`

use std::io::IsTerminal;
use std::path::PathBuf;

use clap::Args;
use rayon::prelude::*;

use super::compare::table;
use super::recordings::{self, open_recordings};
use super::terminal::{self, say};
use crate::error::{Result, fail};
use crate::files;
use crate::learn::recordings::calibration::{Search, USUALLY_FITTED};
use crate::learn::recordings::door_flow;
use crate::learn::recordings::subset::Subset;
use crate::measure::case::Extras;
use crate::measure::score::Score;
use crate::minds;
use crate::run::Options;
use crate::scene::Profile;
use crate::scene::profile::coefficient;

/// Fit a profile to recordings of real people, with no retraining
#[derive(Args)]
#[command(
    after_help = "Example:\n  sidestep calibrate real.txt --plan hall.wkt --out mine.ron\n  sidestep view --profile mine.ron"
)]
pub struct CalibrateCommand {
    /// Jülich text, JuPedSim SQLite or obsmat.txt; or folders with recorded.txt and plan.wkt; or a folder of those
    #[arg(required = true)]
    recordings: Vec<PathBuf>,
    #[command(flatten)]
    extras: Extras,
    /// The profile to write
    #[arg(long, value_name = "FILE")]
    out: PathBuf,
    /// The profile to start from [default: the mind's own]
    #[arg(long, value_name = "PROFILE")]
    profile: Option<PathBuf>,
    /// The mind that walks [default: cognitive]
    #[arg(long, value_name = "NAME")]
    mind: Option<String>,
    /// The coefficients to fit
    #[arg(long, value_name = "NAMES", value_delimiter = ',', default_value = USUALLY_FITTED)]
    fit: Vec<String>,
    /// Recordings to leave out of the fit, by their names or the first words of those; or `none` [default: about a quarter of the data]
    #[arg(long, value_name = "NAMES", value_delimiter = ',')]
    hold_out: Vec<String>,
    /// Also keep the flow through the `door` scene's 1 m at this many people a second
    #[arg(long, value_name = "RATE", value_parser = door_flow::parse)]
    door_flow: Option<f64>,
    /// How many profiles to try
    #[arg(long, value_name = "N", default_value_t = 240, value_parser = clap::value_parser!(u32).range(1..=1_000_000))]
    trials: u32,
    /// A weight file, or a folder that `sidestep train` wrote. May be repeated
    #[arg(long, value_name = "PATH")]
    weights: Vec<PathBuf>,
    /// Decides everything that is random
    #[arg(long, default_value_t = 1)]
    seed: u64,
}

impl CalibrateCommand {
    pub fn execute(self) -> Result<()> {
        let cases = open_recordings(&self.recordings, &self.extras)?;
        let subsets = recordings::split(&cases, &self.hold_out)?;
        let mut options = Options::default().seed(self.seed);
        options.mind.clone_from(&self.mind);
        options.weights.clone_from(&self.weights);
        let recordings = cases.iter().flat_map(|case| &case.scene.inputs).cloned();
        files::protect_inputs(&self.out, recordings.chain(options.weight_files()).chain(self.profile.clone()))?;
        files::check_writable(&self.out)?;
        let own_profile = minds::own_profile(self.mind.as_deref().unwrap_or(minds::DEFAULT));
        let search = Search {
            subsets: subsets.iter().filter(|subset| !subset.is_held_out).collect(),
            door_flow: self.door_flow,
            coefficients: self.fit.iter().map(|name| coefficient(name)).collect::<Result<_>>()?,
            start: self.profile.as_ref().map_or(Ok(own_profile), Profile::open)?,
            options: options.preloaded()?,
        };
        let scores_before = scores(&subsets, search.options.clone().profile(search.start))?;
        say(format_args!("Before:\n{}", table(&scores_before.rows)))?;

        terminal::catch_interrupts()?;
        let bar = terminal::progress_bar(self.trials.into());
        let fitted = search.run(self.trials as usize, |trials, cost| {
            bar.set_position(trials as u64);
            bar.set_message(format!("cost {cost:.2}"));
            if !std::io::stderr().is_terminal() {
                eprintln!("{trials} of {} trials: cost {cost:.2}", self.trials);
            }
            !terminal::is_interrupted()
        })?;
        bar.finish_and_clear();
        if terminal::is_interrupted() {
            let kept = files::free_name(|number| self.out.with_extension(format!("unfinished-{number}.ron")));
            fitted.save(&kept)?;
            fail!("interrupted"; "to carry on, give --profile {}", kept.display());
        }
        fitted.save(&self.out)?;
        let scores_after = scores(&subsets, search.options.clone().profile(fitted))?;
        say(format_args!("\nAfter:\n{}\n", table(&scores_after.rows)))?;
        for coefficient in &search.coefficients {
            let [before, after] = [&search.start, &fitted].map(coefficient.get);
            say(format_args!("{:<18}{before:>8.4} → {after:.4}", coefficient.name))?;
        }
        if scores_after.fitted_error >= scores_before.fitted_error {
            say(format_args!(
                "\nThe error has not fallen. These recordings tell little of these coefficients, or the mind ignores them."
            ))?;
        } else if scores_after.left_out_error > scores_before.left_out_error {
            say(format_args!(
                "\nThe error on what was left out has risen, so the fit may not carry over to other crowds."
            ))?;
        }
        say(format_args!("\nWrote {}. Use it with --profile.", self.out.display()))
    }
}

struct Scores {
    rows: Vec<(String, Score)>,
    fitted_error: f64,
    left_out_error: f64,
}

fn scores(subsets: &[Subset], options: Options) -> Result<Scores> {
    let mut rows = Vec::new();
    let mut add_rows = |is_held_out: bool, title: &str| -> Result<f64> {
        let subsets: Vec<&Subset> = subsets.iter().filter(|subset| subset.is_held_out == is_held_out).collect();
        let scores: Vec<Score> = subsets.par_iter().map(|subset| subset.score(&options)).collect::<Result<_>>()?;
        let overall = Score::overall(&scores);
        rows.extend(subsets.iter().map(|subset| format!("  {}", subset.case.name())).zip(scores));
        rows.extend((!subsets.is_empty()).then(|| (title.to_owned(), overall)));
        Ok(overall.error)
    };
    let fitted_error = add_rows(false, "all fitted")?;
    let left_out_error = add_rows(true, "all left out")?;
    Ok(Scores { rows, fitted_error, left_out_error })
}
