//! The command line. One file a command.

mod bench;
mod calibrate;
mod compare;
#[cfg(feature = "viewer")]
mod record;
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
    View(view::View),
    Run(run::Run),
    #[cfg(feature = "viewer")]
    Record(record::Record),
    /// List the built-in scenes, minds and profiles, or print a scene to start your own from
    #[command(after_help = "Example:\n  sidestep scenes door > my-door.ron")]
    Scenes(scenes::Scenes),
    Train(train::Train),
    Compare(compare::Compare),
    Calibrate(calibrate::Calibrate),
    Study(study::Study),
    Sweep(sweep::Sweep),
    Bench(bench::Bench),
    /// Print completions for a shell
    #[command(after_help = "Example:\n  source <(sidestep completions bash)")]
    Completions {
        shell: clap_complete::Shell,
    },
}

/// Runs the `sidestep` program.
pub fn main() -> ExitCode {
    match execute(Arguments::parse()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}

fn execute(arguments: Arguments) -> Result<()> {
    let threads =
        arguments.threads.map_or_else(|| std::thread::available_parallelism().map_or(1, usize::from), usize::from);
    rayon::ThreadPoolBuilder::new().num_threads(threads).build_global().at("starting threads")?;
    match arguments.command {
        #[cfg(feature = "viewer")]
        None => view::View::parse_from(["view"]).execute(),
        #[cfg(not(feature = "viewer"))]
        None => crate::error::fail!("this build has no window; try `sidestep run plaza`"),
        #[cfg(feature = "viewer")]
        Some(Command::View(command)) => command.execute(),
        Some(Command::Run(command)) => on_worker(|| command.execute()),
        #[cfg(feature = "viewer")]
        Some(Command::Record(command)) => command.execute(),
        Some(Command::Scenes(command)) => command.execute(),
        Some(Command::Train(command)) => on_worker(|| command.execute()),
        Some(Command::Compare(command)) => on_worker(|| command.execute()),
        Some(Command::Study(command)) => on_worker(|| command.execute()),
        Some(Command::Completions { shell }) => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "sidestep", &mut script);
            terminal::say(String::from_utf8_lossy(&script))
        }
        Some(Command::Bench(command)) => on_worker(|| command.execute()),
        Some(Command::Sweep(command)) => on_worker(|| command.execute()),
        Some(Command::Calibrate(command)) => on_worker(|| command.execute()),
    }
}

/// Runs on one of the pool's threads, which saves a hand-over at every stage of every step.
fn on_worker(work: impl FnOnce() -> Result<()> + Send) -> Result<()> {
    rayon::scope(|_| work())
}
