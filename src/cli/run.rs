//! `sidestep run`

use std::path::{PathBuf, absolute};

use clap::Args;

use super::setup::Setup;
use super::terminal::{self, say};
use crate::error::{At, Result, fail, within};
use crate::files;
use crate::measure::export::Export;
use crate::measure::measurements::Measurements;
use crate::measure::report;
use crate::measure::survey::density::USUAL_THRESHOLD;
use crate::run::{Simulation, Summary};
use crate::scene::Scene;

/// Run a scene with no window, and say how it went
#[derive(Args)]
#[command(after_help = "Example:\n  sidestep run --plan office.wkt --crowd 200 --out walks.txt")]
pub struct RunCommand {
    #[command(flatten)]
    setup: Setup,
    /// Write the trajectories to this file: .txt (Jülich), .csv or .sqlite (JuPedSim)
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// Frames a second in that file
    #[arg(long, default_value_t = 10, value_parser = clap::value_parser!(u32).range(1..=240))]
    fps: u32,
    /// Write only who is on the level of this name to that file
    #[arg(long, value_name = "NAME", requires = "out")]
    level: Option<String>,
    /// Write report.html, with maps, plots and CSV tables, to this folder
    #[arg(long, value_name = "FOLDER")]
    report: Option<PathBuf>,
    /// The density from which the report calls a place crowded, in people/m²
    #[arg(long, value_name = "DENSITY", default_value_t = USUAL_THRESHOLD, requires = "report")]
    threshold: f32,
    /// Print the summary as one JSON object
    #[arg(long)]
    json: bool,
}

impl RunCommand {
    pub fn execute(self) -> Result<()> {
        within("--threshold", self.threshold, 0.1, 10.0)?;
        let (scene, options) = self.setup.load()?;
        self.out.iter().try_for_each(|out| files::protect_inputs(out, &scene.inputs))?;
        for path in self.report.iter().flat_map(|folder| report::paths(folder)) {
            files::protect_inputs(&path, &scene.inputs)?;
            if self.out.as_ref().is_some_and(|out| absolute(out).ok() == absolute(&path).ok()) {
                fail!("{}: the report has a file of this name", path.display(); "choose another --out");
            }
            files::check_writable(&path)?;
        }
        let level = self.level.as_deref().map(|name| scene.plan.stack.level_named(name)).transpose().at("--level")?;
        let mut measurements = self.report.as_ref().map(|_| Measurements::full(&scene, self.threshold));
        let mut simulation = Simulation::new(&scene, &options)?;
        terminal::catch_interrupts()?;
        let mut export = self.out.as_deref().map(|out| Export::create(out, self.fps, &scene, level)).transpose()?;
        let bar = terminal::progress_bar(1000);
        loop {
            if let Some(export) = &mut export {
                export.add(simulation.steps(), &simulation.displacements())?;
            }
            measurements.iter_mut().for_each(|measurements| measurements.observe(simulation.readings()));
            if simulation.is_finished() {
                break;
            }
            if terminal::is_interrupted() {
                fail!("interrupted after {:.1} simulated seconds; nothing was written", simulation.seconds());
            }
            simulation.step();
            if !bar.is_hidden() && simulation.steps().is_multiple_of(20) {
                let summary = simulation.summary();
                let arrivals = summary.arrived as f64 / summary.walkers.max(1) as f64;
                let elapsed = options.seconds.or(scene.seconds).map(|end| simulation.seconds() / f64::from(end));
                bar.set_position((elapsed.unwrap_or(arrivals) * 1000.0) as u64);
                bar.set_message(format!("{:.0} s, {} arrived", simulation.seconds(), summary.arrived));
            }
        }
        bar.finish_and_clear();
        export.map(Export::finish).transpose()?;
        let summary = simulation.summary();
        if let Some((folder, measurements)) = self.report.as_ref().zip(measurements) {
            report::write(folder, &scene, &measurements, &summary.account(&scene, &options))?;
            eprintln!("The report is {}.", folder.join(report::PAGE).display());
        }
        say(if self.json { serde_json::to_string(&summary).at("the summary")? } else { in_words(&summary, &scene) })
    }
}

fn in_words(summary: &Summary, scene: &Scene) -> String {
    let Summary { arrived, walkers, simulated_seconds, .. } = summary;
    let mut lines = vec![format!("{arrived} of {walkers} arrived in {simulated_seconds:.1} simulated seconds.")];
    lines.extend(summary.mean_travel_seconds.map(|seconds| format!("Mean travel time: {seconds:.1} s.")));
    lines.push(format!("The contact guard acted in {:.2}% of walker-steps.", 100.0 * summary.guard_share));
    lines.push(format!("Speed: {:.0} walker-seconds a second.", summary.walker_seconds_per_second));
    lines.extend(summary.troubles(scene));
    lines.extend(summary.who_did_not_arrive(scene));
    lines.join("\n")
}
