//! Starting, watching and keeping a training run.

use bevy_egui::egui::{self, Ui};
use clap::ValueEnum;

use super::widgets::caption;
use super::{Controls, Desk, chart, theme};
use crate::learn::{Report, Target};
use crate::viewer::lab::training::Training;

const POINTS_PER_CURVE: usize = 120;

pub fn show(ui: &mut Ui, controls: &mut Controls) {
    let Controls { desk, session, training, .. } = controls;
    ui.add_enabled_ui(!training.is_running(), |ui| settings(ui, desk, training));
    ui.add_space(4.0);
    ui.horizontal_wrapped(|ui| {
        if training.is_running() {
            if desk.button(
                ui,
                if training.is_paused() { "Resume training" } else { "Pause training" },
                "The scene carries on",
            ) {
                training.toggle_pause();
            }
            if desk.button(ui, "Stop training", "The walkers keep the latest weights") {
                training.stop();
            }
        } else if !training.has_unsaved()
            && desk.button(ui, "Start training", "The walkers on screen take up the weights as they come")
        {
            desk.report_failure(training.start(session));
        }
        if !training.is_running()
            && training.has_unsaved()
            && desk.button(ui, "Save weights", "To a new folder in the working folder")
        {
            desk.report(training.save().map(|folder| format!("Saved. Use them with --weights {}", folder.display())));
        }
        if !training.is_running()
            && training.can_go_back()
            && desk.button(ui, "Go back", "To the weights from before training")
        {
            training.go_back(session);
        }
    });
    let Some(last) = training.reports.last() else { return };
    let millions = |report: &Report| report.decisions as f64 / 1e6;
    ui.weak(format!("{:.2} million decisions in {:.0} s", millions(last), last.seconds));
    let curve = |value: &dyn Fn(&Report) -> f32| {
        let groups = training.reports.chunks(training.reports.len().div_ceil(POINTS_PER_CURVE));
        groups
            .map(|group| {
                [
                    millions(&group[group.len() - 1]),
                    f64::from(group.iter().map(value).sum::<f32>()) / group.len() as f64,
                ]
            })
            .collect()
    };
    theme::heading(ui, "Return for each decision");
    chart::plot(ui, "return", 110.0, [0.0, millions(last)], vec![("return", curve(&|report| report.reward))]);
    theme::heading(ui, "Its terms");
    let terms = training
        .trained
        .terms()
        .into_iter()
        .enumerate()
        .map(|(term, name)| (name, curve(&|report| report.terms[term])));
    chart::plot(ui, "terms", 150.0, [0.0, millions(last)], terms.collect());
}

fn settings(ui: &mut Ui, desk: &mut Desk, training: &mut Training) {
    fn choice<T: PartialEq>(ui: &mut Ui, desk: &mut Desk, title: &str, value: &mut T, options: [(T, &str); 2]) {
        ui.horizontal(|ui| {
            caption(ui, 48.0, title);
            for (option, name) in options {
                desk.named(name, ui.selectable_value(value, option, name));
            }
        });
    }
    ui.horizontal(|ui| {
        caption(ui, 48.0, "Policy");
        let picker = egui::ComboBox::from_id_salt("target")
            .width(180.0)
            .selected_text(training.target.role().name)
            .show_ui(ui, |ui| {
                for &target in Target::value_variants() {
                    if desk
                        .named(
                            target.role().name,
                            ui.selectable_value(&mut training.target, target, target.role().name),
                        )
                        .changed()
                    {
                        training.coefficients = target.settings(false).coefficients;
                    }
                }
            });
        desk.named("target", picker.response);
    });
    choice(ui, desk, "From", &mut training.from_nothing, [(false, "shipped weights"), (true, "nothing")]);
    ui.add_enabled_ui(training.target == Target::Interaction, |ui| {
        choice(ui, desk, "On", &mut training.on_open_scene, [(false, "the curriculum"), (true, "this scene")]);
    });
    ui.horizontal(|ui| {
        caption(ui, 48.0, "For");
        ui.add(egui::Slider::new(&mut training.million_decisions, 1..=100).logarithmic(true).suffix(" M decisions"));
    });
    if !training.coefficients.is_empty() {
        theme::heading(ui, "Coefficients, fixed once training starts");
    }
    for (&(name, usual), value) in training.target.coefficients().iter().zip(&mut training.coefficients) {
        ui.horizontal(|ui| {
            caption(ui, 96.0, name);
            ui.add(egui::Slider::new(value, (4.0 * usual).min(0.0)..=(4.0 * usual).max(0.0)).max_decimals(4));
        });
    }
}
