//! `sidestep check`

use std::path::PathBuf;

use clap::Args;

use super::setup::Place;
use super::terminal::say;
use crate::error::{At, Result, fail};
use crate::files;
use crate::measure::overview::Overview;
use crate::measure::{plan_picture, plot};
use crate::scene::Scene;
use crate::scene::file::account::LayerAccount;

/// Say what was read from a scene or a plan, with no run
#[derive(Args)]
#[command(after_help = "Example:\n  sidestep check --plan office.dxf --out plan.png")]
pub struct CheckCommand {
    #[command(flatten)]
    place: Place,
    /// A .png file: draw the plan as it was understood, over the faint original. A .ron file: write it as a scene to edit
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// Print it as one JSON object
    #[arg(long)]
    json: bool,
}

impl CheckCommand {
    pub fn execute(self) -> Result<()> {
        let is_scene = |out: &&PathBuf| files::extension(out) == "ron";
        if let Some(out) = self.out.iter().find(|out| !is_scene(out) && files::extension(out) != "png") {
            fail!("{}: the name must end in .png for a picture, or in .ron for a scene", out.display());
        }
        let (scene, overview) = self.place.load(false)?;
        let overview = overview.unwrap_or_else(|| Overview::of(&scene));
        overview.sealed_in_words().iter().for_each(|sealed| eprintln!("{}: {sealed}", scene.source.name));
        self.out.iter().try_for_each(|out| files::protect_inputs(out, &scene.inputs))?;
        if let Some(out) = self.out.as_ref().filter(is_scene) {
            // It may be the scene that was written last time, and has been edited since.
            if out.exists() {
                fail!("{}: it would be overwritten", out.display(); "remove it, or choose another name");
            }
            files::write_whole(out, scene.source.text_for(out)?.as_bytes())?;
        } else if let Some(out) = &self.out {
            let (rows, columns) = plot::level_grid(&scene.plan);
            let size = (1600.max(700 * columns as u32), 1300.max(600 * rows as u32));
            plot::write(out, &plan_picture::draw(&scene, &overview, size)?)?;
        }
        say(if self.json { serde_json::to_string(&overview).at("the overview")? } else { in_words(&scene, &overview) })
    }
}

fn in_words(scene: &Scene, overview: &Overview) -> String {
    let Overview { format, unit, unit_reason, layers, pieces, .. } = overview;
    let mut lines = vec![
        format!("{} is {format}.", scene.source.name),
        format!("Unit: {unit} ({unit_reason})."),
        format!("Size: {}.", overview.size_in_words()),
        format!("The floor is in {pieces} piece(s)."),
    ];
    let at = |point| scene.plan.describe(point);
    let stack = &scene.plan.stack;
    lines.extend(stack.levels.iter().map(|level| format!("Level {} at {:.2} m.", level.name, level.height)));
    lines.extend(stack.stairs.iter().map(|stair| {
        let [from, to] = stair.levels.map(|level| &stack.levels[level].name);
        let [left, right] = stair.ends()[0];
        format!("{:?} {} from {from} to {to}, {:.2} m wide.", stair.kind, stair.name, left.distance(right))
    }));
    lines.extend(scene.fixtures.lifts.iter().map(|lift| {
        let levels: Vec<&str> = lift.landings.iter().map(|landing| &*stack.levels[landing.level].name).collect();
        format!("Lift {} serves {}.", lift.name, levels.join(", "))
    }));
    lines.extend(scene.fixtures.exits.iter().map(|exit| format!("Exit {} at {}.", exit.name, at(exit.area.centre()))));
    lines.extend(scene.flows.iter().zip(&scene.source.file.flows).map(|(flow, entry)| {
        let name = entry.name.iter().map(|name| format!(" {name}"));
        let label: String = name.chain(entry.usage.iter().map(|usage| format!(" ({usage})"))).collect();
        let count = flow.count.map_or("without end".into(), |count| format!("for {count}"));
        format!("Start area{label} at {}, {count}.", at(flow.from.centre()))
    }));
    lines.extend((!scene.people.is_empty()).then(|| format!("{} people are listed.", scene.people.len())));
    let width = layers.iter().map(|layer| layer.name.chars().count()).fold(5, usize::max).min(40);
    lines.extend((!layers.is_empty()).then(|| format!("\n{:width$}  shapes  role       why", "layer")));
    lines.extend(
        layers
            .iter()
            .map(|LayerAccount { name, role, why, shapes }| format!("{name:width$}  {shapes:6}  {role:9}  {why}")),
    );
    lines.join("\n")
}
