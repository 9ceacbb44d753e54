//! `sidestep bench`

use std::time::{Duration, Instant};

use clap::Args;

use super::setup::Setup;
use super::terminal::say;
use crate::error::Result;
use crate::minds::cognitive::inputs::interaction::INTERACTION;
use crate::policy::BATCH_ROWS;
use crate::run::{Options, Simulation};

const USUAL_SECONDS: f32 = 10.0;
const NETWORK_TRIAL: Duration = Duration::from_millis(500);

/// Time each stage of the simulation
#[derive(Args)]
#[command(after_help = "Example:\n  sidestep bench --plan hall.wkt --crowd 10000 --threads 1")]
pub struct BenchCommand {
    #[command(flatten)]
    setup: Setup,
}

impl BenchCommand {
    pub fn execute(self) -> Result<()> {
        let started = Instant::now();
        let (scene, mut options) = self.setup.load()?;
        options.seconds.get_or_insert(USUAL_SECONDS);
        let mut simulation = Simulation::new(&scene, &options)?;
        say(format_args!("Ready in {:.2} s.\n", started.elapsed().as_secs_f64()))?;
        let summary = simulation.run();
        let costs = simulation.readings().stage_costs();
        let total: f64 = costs.iter().map(|(_, microseconds)| microseconds).sum();
        say("stage       µs a walker-step")?;
        for (stage, microseconds) in costs {
            say(format_args!("{:<12}{microseconds:6.3}  {:3.0}%", format!("{stage:?}"), 100.0 * microseconds / total))?;
        }
        let walkers = summary.walkers;
        let speed = summary.walker_seconds_per_second;
        say(format_args!(
            "\n{walkers} walkers, {} thread(s): {speed:.0} walker-seconds a second.",
            rayon::current_num_threads()
        ))?;
        time_network(&options)
    }
}

fn time_network(options: &Options) -> Result<()> {
    let policies = options.load_policies()?;
    let Some(network) = policies.get(INTERACTION) else { return Ok(()) };
    let started = Instant::now();
    let mut rows = 0;
    while started.elapsed() < NETWORK_TRIAL {
        rows += std::hint::black_box(network.evaluate(vec![0.5; BATCH_ROWS * INTERACTION.inputs])).len()
            / INTERACTION.outputs;
    }
    let nanoseconds = started.elapsed().as_secs_f64() * 1e9 / rows as f64;
    let operations: usize = network.parameters().iter().map(|tensor| 2 * tensor.elem_count()).sum();
    say(format_args!(
        "The interaction network alone, on one thread: {nanoseconds:.0} ns a decision, {:.0} GFLOP/s.",
        operations as f64 / nanoseconds
    ))
}
