//! `sidestep train`

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

use clap::Args;

use super::recordings::{self, open_recordings};
use super::terminal::{self, say};
use crate::error::{At, Error, Result, fail, index_of, within};
use crate::files;
use crate::learn::ppo::curriculum::Curriculum;
use crate::learn::recordings::door_flow;
use crate::learn::recordings::subset::{Subset, is_called};
use crate::learn::recordings::validation::{self, SEEDS, Verdict};
use crate::learn::{Diagnostics, Report, Target, Trainer, TrainingSetup};
use crate::measure::case::{Case, Extras};
use crate::measure::statistics::mean;
use crate::minds::weights::shipped;
use crate::policy::WeightFile;
use crate::run::Options;
use crate::scene::Profile;

const CHECKPOINT_INTERVAL: Duration = Duration::from_secs(10);
/// For --from, where no file has this name.
const SHIPPED: &str = "shipped";

/// Train a policy. Run the same command again to resume
#[derive(Args)]
#[command(
    after_help = "Examples:\n  sidestep train interaction --decisions 10000000 --out mine\n  sidestep train interaction --imitate recordings --from shipped --out mine\n  sidestep view --weights mine"
)]
pub struct TrainCommand {
    target: Target,
    /// The folder for the best weights, the checkpoint and the log
    #[arg(long, value_name = "FOLDER", default_value = "training")]
    out: PathBuf,
    /// How long to train [default: enough to learn from nothing]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..=1_000_000_000_000))]
    decisions: Option<u64>,
    /// Decides everything that is random, the first weights included
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// Refine this weight file, or `shipped`, instead of starting from nothing
    #[arg(long, value_name = "FILE")]
    from: Option<PathBuf>,
    /// With --from: learn as boldly as from nothing, instead of refining
    #[arg(long, requires = "from")]
    boldly: bool,
    /// For interaction and habits: learn from recordings of real people, as `calibrate` takes them. May be repeated
    #[arg(long, value_name = "FOLDER", num_args = 1..)]
    imitate: Vec<PathBuf>,
    #[command(flatten, next_help_heading = "For --imitate")]
    extras: Extras,
    /// Recordings to score on and not learn from, by their names or the first words of those; or `none` [default: about a quarter of the data; for habits, none]
    #[arg(long, value_name = "NAMES", value_delimiter = ',', requires = "imitate")]
    hold_out: Vec<String>,
    /// Cross-validate: train K times, each without a share of the experiments, and score on those
    #[arg(long, value_name = "K", requires = "imitate", value_parser = clap::value_parser!(u32).range(2..=100))]
    folds: Option<u32>,
    /// The profile that the people walk by
    #[arg(long, value_name = "PROFILE", requires = "imitate")]
    profile: Option<PathBuf>,
    /// For habits: also keep the flow through the `door` scene's 1 m at this many people a second
    #[arg(long, value_name = "RATE", value_parser = door_flow::parse, requires = "imitate")]
    door_flow: Option<f64>,
    /// The cognitive mind's other policies, instead of the shipped ones: a file, or a folder. May be repeated
    #[arg(long, value_name = "PATH", help_heading = None)]
    weights: Vec<PathBuf>,
    /// For rays: a curriculum of your own, in the format of assets/curriculum.ron
    #[arg(long, value_name = "FILE", help_heading = None)]
    curriculum: Option<PathBuf>,
    /// For the papers' minds: the coefficient of a term, named as in the log. May be repeated
    #[arg(long, value_name = "TERM=VALUE", value_parser = parse_reward, help_heading = None)]
    reward: Vec<(String, f32)>,
}

fn parse_reward(text: &str) -> Result<(String, f32)> {
    let parts = text.split_once('=').and_then(|(term, value)| Some((term.replace(' ', "_"), value.parse().ok()?)));
    let (term, value) = parts.ok_or_else(|| Error::new("write it like wall=-1"))?;
    Ok((term, within("the coefficient", value, -1000.0, 1000.0)?))
}

impl TrainCommand {
    pub fn execute(self) -> Result<()> {
        terminal::catch_interrupts()?;
        if self.imitate.is_empty() {
            return self.train(&self.out, Vec::new());
        }
        match self.target {
            Target::Interaction if self.door_flow.is_some() => fail!("--door-flow is only for habits and `calibrate`"),
            Target::Interaction if self.boldly => {
                fail!("--boldly is not for --imitate"; "leave out --from to learn from nothing")
            }
            Target::Interaction | Target::Habits => {}
            _ => fail!("--imitate teaches the cognitive mind"; "give `sidestep train interaction --imitate …`"),
        }
        let cases = open_recordings(&self.imitate, &self.extras)?;
        let verdicts = match self.folds {
            Some(count) => self.cross_validate(cases, count as usize)?,
            None if self.target == Target::Habits && self.hold_out.is_empty() => {
                self.imitate(&self.out, cases.into_iter().map(Subset::whole).collect())?
            }
            None => self.imitate(&self.out, recordings::split(&cases, &self.hold_out)?)?,
        };
        if verdicts.is_empty() {
            return Ok(());
        }
        say(format_args!("\nOn what was left out, over {SEEDS} seeds:\n{}", recordings::verdict_tables(&verdicts)))
    }

    /// Gives the verdicts on the recordings that are held out.
    fn imitate(&self, out: &Path, subsets: Vec<Subset>) -> Result<Vec<Verdict>> {
        let (left_out, learned): (Vec<Subset>, _) = subsets.into_iter().partition(|subset| subset.is_held_out);
        self.train(out, learned)?;
        let verdicts = self.verdicts(&left_out, Some(self.target.role().file_in(out)))?;
        if let Some(start) = self.from.as_ref().filter(|_| !left_out.is_empty()) {
            let error = |verdicts: &[Verdict]| mean(verdicts.iter().map(|verdict| verdict.score.error));
            let before = error(&self.verdicts(&left_out, start.exists().then(|| start.clone()))?);
            let after = error(&verdicts);
            let advice = if after < before { "" } else { " Training has not helped there." };
            say(format_args!("The error on what was left out was {before:.2}, and is now {after:.2}.{advice}"))?;
        }
        Ok(verdicts)
    }

    /// With no file, of the shipped weights.
    fn verdicts(&self, subsets: &[Subset], weights: Option<PathBuf>) -> Result<Vec<Verdict>> {
        let mut options = Options::default();
        options.weights = self.weights.iter().cloned().chain(weights).collect();
        options.profile = self.profile.as_ref().map(Profile::open).transpose()?;
        let options = options.preloaded()?;
        subsets.iter().map(|subset| Verdict::on(subset, &options)).collect()
    }

    /// What --hold-out names is in no fold.
    fn cross_validate(&self, mut cases: Vec<Arc<Case>>, count: usize) -> Result<Vec<Verdict>> {
        recordings::check_names(&cases, &self.hold_out)?;
        cases.retain(|case| !self.hold_out.iter().any(|name| is_called(case, name)));
        let mut verdicts = Vec::new();
        for (left_out, number) in validation::folds(&cases, count)?.iter().zip(1..) {
            say(format_args!("Fold {number} of {count} leaves out {}.", left_out.join(", ")))?;
            verdicts.extend(self.imitate(&self.out.join(format!("fold-{number}")), Subset::split(&cases, left_out))?);
        }
        Ok(verdicts)
    }

    fn train(&self, out: &Path, recordings: Vec<Subset>) -> Result<()> {
        let name = self.target.role().name;
        let best = self.target.role().file_in(out);
        let checkpoint = out.join(format!("{name}.checkpoint.safetensors"));
        let log_path = out.join(format!("{name}.log.csv"));
        for output in [&best, &checkpoint, &log_path] {
            files::protect_inputs(output, self.from.iter().chain(&self.curriculum).chain(&self.weights))?;
        }
        let mut trainer = self.trainer(recordings)?;
        let mut log = header(&trainer.terms);
        if checkpoint.exists() {
            trainer.resume(&WeightFile::read(&checkpoint)?).at(checkpoint.display())?;
            log = log_up_to(&log_path, trainer.record.decisions)?.unwrap_or(log);
            eprintln!("Resuming after {} decisions.", trainer.record.decisions);
        } else if best.exists() {
            fail!("{}: these weights would be overwritten", best.display(); "choose another --out");
        }
        let save = |trainer: &Trainer, log: &str| {
            files::write_whole(&log_path, log.as_bytes())?;
            trainer.weights(true)?.write(&checkpoint)
        };
        save(&trainer, &log)?;

        let total = trainer.settings.decisions;
        let bar = terminal::progress_bar(total).with_position(trainer.record.decisions);
        let mut saved = Instant::now();
        while !trainer.is_done() && !terminal::is_interrupted() {
            let report = trainer.round()?;
            log += &row(&report);
            let speed = report.decisions as f64 / report.seconds;
            bar.set_position(report.decisions);
            bar.set_message(format!("reward {:.3}, {speed:.0} decisions/s", report.reward));
            if let Some(score) = report.score {
                let mark = if report.is_best { ", the best so far" } else { "" };
                bar.suspend(|| {
                    eprintln!(
                        "{:>11} of {total} decisions, {:.0} s: score {score:.4}{mark}",
                        report.decisions, report.seconds
                    )
                });
            }
            if report.is_best {
                trainer.weights(false)?.write(&best)?;
            }
            if report.is_best || saved.elapsed() > CHECKPOINT_INTERVAL {
                save(&trainer, &log)?;
                saved = Instant::now();
            }
        }
        bar.finish_and_clear();
        save(&trainer, &log)?;
        let record = &trainer.record;
        if !trainer.is_done() {
            fail!("interrupted after {} decisions", record.decisions;
                "run the same command to resume from {}", checkpoint.display());
        }
        if let keenness @ [_, ..] = &trainer.keenness()[..] {
            let each: Vec<String> = keenness.iter().map(|(name, value)| format!("{name} {value:+.2}")).collect();
            say(format_args!("How keen each crowd was: {}.", each.join(", ")))?;
        }
        let speed = record.decisions as f64 / record.training_seconds;
        say(format_args!(
            "Trained for {:.0} s at {speed:.0} decisions a second. The best weights, with score {:.4}, are in {}.",
            record.training_seconds,
            record.score,
            best.display()
        ))
    }

    fn trainer(&self, recordings: Vec<Subset>) -> Result<Trainer> {
        let role = self.target.role();
        let read = |path: &Path| if path == SHIPPED && !path.exists() { shipped(role) } else { WeightFile::read(path) };
        let mut setup = TrainingSetup::new(self.target, self.from.as_deref().map(read).transpose()?, self.seed);
        if self.boldly {
            setup.settings = self.target.settings(false);
        }
        if !recordings.is_empty() {
            setup.imitate(recordings);
        }
        setup.door_flow = self.door_flow;
        setup.partners.weights.clone_from(&self.weights);
        setup.partners.profile = self.profile.as_ref().map(Profile::open).transpose()?;
        setup.settings.decisions = self.decisions.unwrap_or(setup.settings.decisions);
        setup.command =
            format!("sidestep train {} --decisions {} --seed {}", role.name, setup.settings.decisions, self.seed);
        // By name alone, so that a weight file tells no one where its maker keeps things.
        let file_name = |path: &Path| path.file_name().unwrap_or_default().to_string_lossy().into_owned();
        let recordings = setup.recordings.iter().map(|subset| format!(" --imitate {}", subset.case.name()));
        let weights = self.weights.iter().map(|path| format!(" --weights {}", file_name(path)));
        let profile = self.profile.iter().map(|path| format!(" --profile {}", file_name(path)));
        setup.command.extend(recordings.chain(weights).chain(profile).chain(self.boldly.then(|| " --boldly".into())));
        setup.command.extend(setup.recordings.iter().any(Subset::is_part).then_some(" (less the last people)"));
        setup.command.extend(self.door_flow.map(|flow| format!(" --door-flow {flow}")));
        let terms: Vec<String> = self.target.coefficients().iter().map(|(name, _)| name.replace(' ', "_")).collect();
        for (term, value) in &self.reward {
            if terms.is_empty() {
                fail!("--reward: this policy takes its coefficients as inputs, so set them in a profile");
            }
            setup.settings.coefficients[index_of("term", term, &terms)?] = *value;
            setup.command += &format!(" --reward {term}={value}");
        }
        if let Some(path) = &self.curriculum {
            if self.target != Target::Rays {
                fail!("--curriculum is only for rays");
            }
            setup.curriculum = Some(Curriculum::read(path)?);
            setup.command += &format!(" --curriculum {}", path.display());
        }
        let Some((path, file)) = self.from.as_ref().zip(setup.start.as_ref()) else { return Trainer::new(setup) };
        setup.command += &format!(" --from <{}>", file.record.command);
        Trainer::new(setup).at(path.display())
    }
}

fn header(terms: &[&str]) -> String {
    let terms = terms.join(",").replace(' ', "_");
    format!("decisions,seconds,reward,{terms},kl,clip_fraction,explained_variance,learning_rate,score\n")
}

fn row(report: &Report) -> String {
    let Diagnostics { kl, clip_fraction, explained_variance, learning_rate } = report.diagnostics;
    let values =
        [&[report.reward], &report.terms[..], &[kl, clip_fraction, explained_variance, learning_rate]].concat();
    let values: Vec<String> = values.iter().map(|value| format!("{value:.6}")).collect();
    let score = report.score.map_or(String::new(), |score| format!("{score:.6}"));
    format!("{},{:.1},{},{score}\n", report.decisions, report.seconds, values.join(","))
}

/// The log without the rounds that came after the checkpoint, which will be run again.
fn log_up_to(path: &Path, decisions: u64) -> Result<Option<String>> {
    let is_later = |line: &str| {
        line.split(',').next().and_then(|first| first.parse::<u64>().ok()).is_some_and(|count| count > decisions)
    };
    let text = path.exists().then(|| files::read_text(path)).transpose()?;
    Ok(text.map(|text| text.split_inclusive('\n').filter(|line| !is_later(line)).collect()))
}
