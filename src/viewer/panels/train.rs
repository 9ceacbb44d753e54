//! Starting, watching and keeping a training run.

use bevy::prelude::*;
use bevy_egui::egui::{self, Ui};
use clap::ValueEnum;

use super::reward_bars::{self, Bar};
use super::sliders::{Sliders, Tuned};
use super::widgets::{Control, button, choice, row_with};
use super::{chart, theme};
use crate::learn::{Report, Target};
use crate::sim::Scope;
use crate::viewer::state::{LiveRun, Training, TrainingChoices, TrainingRequest};

const POINTS_PER_CURVE: usize = 120;

pub fn show(
    InMut(ui): InMut<Ui>,
    training: Res<Training>,
    mut choices: Local<TrainingChoices>,
    run: Res<LiveRun>,
    mut sliders: Sliders,
) {
    ui.add_enabled_ui(training.rounds.is_none(), |ui| settings(ui, &mut choices));
    ui.add_space(4.0);
    ui.horizontal_wrapped(|ui| {
        let mut offer = |label, help, request| button(ui, label, help).triggers(&mut sliders.commands, request);
        if training.rounds.is_some() {
            let label = if training.is_paused { "Resume training" } else { "Pause training" };
            offer(label, "The scene carries on", TrainingRequest::PauseOrResume);
            return offer("Stop training", "The walkers keep the latest weights", TrainingRequest::Stop);
        }
        if training.unsaved.is_some() {
            offer("Save weights", "To a new folder in the working folder", TrainingRequest::Save);
        } else {
            let start = TrainingRequest::Start(choices.clone());
            offer("Start training", "The walkers on screen take up the weights as they come", start);
        }
        if training.earlier.is_some() {
            offer("Go back", "To the weights from before training", TrainingRequest::GoBack);
        }
    });
    let Some((last, target)) = training.reports.last().zip(training.target) else { return };
    let millions = |report: &Report| report.decisions as f64 / 1e6;
    ui.weak(format!("{:.2} million decisions in {:.0} s", millions(last), last.seconds));
    let curve = |value: &dyn Fn(&Report) -> f32| {
        let groups = training.reports.chunks(training.reports.len().div_ceil(POINTS_PER_CURVE));
        let mean = |group: &[Report]| f64::from(group.iter().map(value).sum::<f32>()) / group.len() as f64;
        groups.map(|group| [millions(&group[group.len() - 1]), mean(group)]).collect()
    };
    theme::heading(ui, "Return for each decision");
    let span = [0.0, millions(last)];
    let shipped = training.shipped_reward.map(|reward| ("shipped weights", span.map(|x| [x, reward.into()]).to_vec()));
    chart::plot(
        ui,
        "return",
        110.0,
        span,
        [("return", curve(&|report| report.reward))].into_iter().chain(shipped).collect(),
    );
    theme::heading(ui, "Its terms, in the last round");
    let terms = target.terms().into_iter().zip(&last.terms).enumerate();
    let bars = terms.map(|(index, (term, value))| Bar::new(term, target.slider_of_term(index), *value)).collect();
    let tuned =
        run.readings().populations().list.first().map(|all| Tuned { scope: Scope::Everyone, profile: all.profile });
    reward_bars::show(ui, bars, &mut sliders, tuned);
}

fn settings(ui: &mut Ui, choices: &mut TrainingChoices) {
    let before = choices.target;
    let targets = Target::value_variants().iter().filter(|it| **it != Target::Habits).map(|it| (*it, it.role().name));
    let menu = egui::ComboBox::from_id_salt("target").width(180.0).selected_text(before.role().name);
    row_with(ui, 48.0, "Policy", |ui| {
        menu.show_ui(ui, |ui| choice(ui, &mut choices.target, targets)).response.named("target")
    });
    if choices.target != before {
        choices.coefficients = choices.target.settings(false).coefficients;
    }
    let starts = [(false, "shipped weights"), (true, "nothing")];
    row_with(ui, 48.0, "From", |ui| choice(ui, &mut choices.from_nothing, starts));
    ui.add_enabled_ui(choices.target == Target::Interaction, |ui| {
        let places = [(false, "the curriculum"), (true, "this scene")];
        row_with(ui, 48.0, "On", |ui| choice(ui, &mut choices.on_open_scene, places));
    });
    let length = egui::Slider::new(&mut choices.million_decisions, 1..=100).logarithmic(true).suffix(" M decisions");
    row_with(ui, 48.0, "For", |ui| ui.add(length));
    if !choices.coefficients.is_empty() {
        theme::heading(ui, "Coefficients, fixed once training starts");
    }
    for (&(name, usual), value) in choices.target.coefficients().iter().zip(&mut choices.coefficients) {
        let slider = egui::Slider::new(value, (4.0 * usual).min(0.0)..=(4.0 * usual).max(0.0)).max_decimals(4);
        row_with(ui, 96.0, name, |ui| ui.add(slider));
    }
}
