//! The command line. One file a command.

mod advice;
mod among;
mod bench;
mod calibrate;
mod check;
mod compare;
#[cfg(feature = "viewer")]
mod record;
mod recordings;
mod run;
mod scenes;
mod setup;
mod study;
mod sweep;
mod terminal;
mod train;
#[cfg(feature = "viewer")]
mod view;
#[cfg(feature = "viewer")]
mod viewing;

use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

use crate::error::{At, Result};

/// A 3D pedestrian simulator whose walkers have learned to walk. With no command, opens the showcase in a window.
#[derive(Parser)]
#[command(name = "sidestep", version, after_help = "Example:\n  sidestep view counterflow")]
struct Arguments {
    #[command(subcommand)]
    command: Option<Command>,
    /// Threads to work on [default: one for each core]. Results do not depend on it
    #[arg(long, global = true, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
}

#[derive(Subcommand)]
enum Command {
    #[cfg(feature = "viewer")]
    View(view::ViewCommand),
    Run(run::RunCommand),
    Check(check::CheckCommand),
    #[cfg(feature = "viewer")]
    Record(record::RecordCommand),
    /// List the built-in scenes, minds and profiles, or print a scene to start your own from
    #[command(after_help = "Example:\n  sidestep scenes door > my-door.ron")]
    Scenes(scenes::ScenesCommand),
    Train(train::TrainCommand),
    Compare(compare::CompareCommand),
    Calibrate(calibrate::CalibrateCommand),
    Study(study::StudyCommand),
    Sweep(sweep::SweepCommand),
    Bench(bench::BenchCommand),
    /// Print completions for a shell
    #[command(after_help = "Example:\n  source <(sidestep completions bash)")]
    Completions {
        shell: clap_complete::Shell,
    },
}

/// Runs the `sidestep` program.
pub fn main() -> ExitCode {
    // Windows leaves wildcards to the program.
    let arguments = Arguments::parse_from(wild::args_os());
    let takes_recordings = matches!(arguments.command, Some(Command::Compare(_) | Command::Calibrate(_)));
    match execute(arguments) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            let advice = if takes_recordings { advice::for_recordings } else { advice::for_scenes };
            eprintln!("error: {}", error.advised(advice));
            ExitCode::FAILURE
        }
    }
}

fn execute(arguments: Arguments) -> Result<()> {
    let threads =
        arguments.threads.map_or_else(|| std::thread::available_parallelism().map_or(1, usize::from), usize::from);
    rayon::ThreadPoolBuilder::new().num_threads(threads).build_global().at("starting threads")?;
    #[cfg(feature = "viewer")]
    let command = arguments.command.unwrap_or_else(|| Command::View(view::ViewCommand::parse_from(["view"])));
    #[cfg(not(feature = "viewer"))]
    let Some(command) = arguments.command else {
        crate::error::fail!("this build has no window"; "try `sidestep run plaza`")
    };
    match command {
        #[cfg(feature = "viewer")]
        Command::View(command) => command.execute(),
        Command::Run(command) => on_worker(|| command.execute()),
        #[cfg(feature = "viewer")]
        Command::Record(command) => command.execute(),
        Command::Check(command) => command.execute(),
        Command::Scenes(command) => command.execute(),
        Command::Train(command) => on_worker(|| command.execute()),
        Command::Compare(command) => on_worker(|| command.execute()),
        Command::Calibrate(command) => on_worker(|| command.execute()),
        Command::Study(command) => on_worker(|| command.execute()),
        Command::Sweep(command) => on_worker(|| command.execute()),
        Command::Bench(command) => on_worker(|| command.execute()),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "sidestep", &mut script);
            terminal::say(String::from_utf8_lossy(&script))
        }
    }
}

/// Runs on one of the pool's threads, which saves a hand-over at every stage of every step.
fn on_worker(work: impl FnOnce() -> Result<()> + Send) -> Result<()> {
    rayon::scope(|_| work())
}
