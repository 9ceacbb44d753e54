//! `sidestep compare`

use std::path::{Path, PathBuf};

use clap::Args;
use rayon::prelude::*;
use serde_json::{Map, Value};

use super::setup::Minds;
use super::terminal::say;
use crate::error::{At, Result, fail};
use crate::files;
use crate::measure::case::{Case, Extras};
use crate::measure::recording::{Recording, Track};
use crate::measure::score::{Score, Walks};
use crate::measure::{plot, side_by_side};
use crate::run::{Options, Simulation};

/// Measure how far a run is from a recording of real people
#[derive(Args)]
#[command(
    allow_missing_positional = true,
    after_help = "Examples:\n  sidestep compare run.txt real.txt --plan hall.wkt --out both.png\n  sidestep compare real.txt --plan hall.wkt --profile mine.ron"
)]
pub struct CompareCommand {
    /// Simulated trajectories, or a folder with one NAME.txt for each recording [default: walk the recording now]
    #[arg(conflicts_with = "Minds")]
    run: Option<PathBuf>,
    /// Jülich text, JuPedSim SQLite or obsmat.txt; or a folder with recorded.txt and plan.wkt; or a folder of those
    recording: PathBuf,
    #[command(flatten)]
    extras: Extras,
    #[command(flatten)]
    minds: Minds,
    /// Draw both side by side in this .png; for several recordings, a folder
    #[arg(long, value_name = "PATH")]
    out: Option<PathBuf>,
    /// Print the measures as one JSON object
    #[arg(long)]
    json: bool,
}

pub fn table(rows: &[(String, Score)]) -> String {
    let width = rows.iter().map(|(name, _)| name.chars().count()).fold(4, usize::max);
    let titles = ["error", "time", "speed", "spacing", "path", "accel", "overlap", "berth", "hits", "in_wall", "stuck"];
    let mut text = format!("{:width$}{}", "case", titles.map(|title| format!("{title:>9}")).concat());
    for (name, Score { error, time, speed, spacing, path, accel, overlap, berth, hits, in_wall, stuck }) in rows {
        let measures = [error, time, speed, spacing, path, accel, overlap].map(|value| format!("{value:9.2}")).concat();
        let berth = berth.map_or_else(String::new, |berth| format!("{berth:.2}"));
        text += &format!("\n{name:width$}{measures}{berth:>9}{hits:9}{in_wall:9}{stuck:9}");
    }
    text
}

pub fn tell_notes(cases: &[Case]) {
    for case in cases {
        case.notes.iter().for_each(|note| eprintln!("{}: {note}", case.name()));
    }
}

impl CompareCommand {
    pub fn execute(self) -> Result<()> {
        let mut cases = Case::open_all(&self.recording, &self.extras)?;
        match &self.run {
            None => cases.iter_mut().try_for_each(Case::keep_walkable)?,
            Some(run) if cases.len() > 1 && !run.is_dir() => {
                fail!("{}: several recordings need a folder of runs, with one NAME.txt for each", run.display())
            }
            Some(_) => {}
        }
        tell_notes(&cases);
        let options = self.minds.options()?;
        let is_single = cases.len() == 1;
        let folder = self.out.as_deref().filter(|out| !is_single || out.is_dir());
        let figure = |case: &Case, folder: Option<&Path>| {
            folder.map(|folder| folder.join(format!("{}.png", case.name()))).or(self.out.clone())
        };
        for (case, figure) in cases.iter().filter_map(|case| Some((case, figure(case, folder)?))) {
            plot::check_name(&figure)?;
            files::protect_inputs(&figure, case.scene.inputs.iter().chain(&self.run))?;
        }
        let judge_all = |folder: Option<&Path>| {
            let judged: Vec<Result<Score>> =
                cases.par_iter().map(|case| self.judge(case, &options, figure(case, folder))).collect();
            judged.into_iter().collect::<Result<Vec<Score>>>()
        };
        let scores = folder.map_or_else(
            || judge_all(None),
            |folder| files::write_together(folder, |folder| judge_all(Some(folder))),
        )?;
        let mut rows: Vec<(String, Score)> =
            cases.into_iter().map(|case| case.name().to_owned()).zip(scores.clone()).collect();
        rows.extend((self.json || !is_single).then(|| ("all".into(), Score::overall(&scores))));
        if !self.json {
            return say(table(&rows));
        }
        let entries = rows.into_iter().map(|(name, score)| Ok((name, serde_json::to_value(score).at("the score")?)));
        say(Value::Object(entries.collect::<Result<Map<_, _>>>()?))
    }

    fn judge(&self, case: &Case, options: &Options, figure: Option<PathBuf>) -> Result<Score> {
        let tracks = match &self.run {
            Some(run) => self.read_run(run, case)?,
            None => Simulation::new(&case.scene, options)?.run_tracked(),
        };
        let real = Walks::of(case, &case.recorded);
        let simulated = Walks::of(case, &tracks);
        if simulated.tracks.is_empty() {
            fail!("{}: the run has no one with the id of a recorded person", case.name());
        }
        figure.iter().try_for_each(|figure| side_by_side::draw(figure, case, &real, &simulated))?;
        Ok(Score::new(case, &real, &simulated, &|_| true))
    }

    fn read_run(&self, run: &Path, case: &Case) -> Result<Vec<Track>> {
        let path = if run.is_dir() { run.join(format!("{}.txt", case.name())) } else { run.to_owned() };
        Ok(Recording::read(&path, self.extras.assumed)?.tracks)
    }
}
