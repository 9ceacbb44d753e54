//! A slider for every coefficient, acting on the next step.

use bevy::prelude::*;
use bevy_egui::egui::{self, Ui};

use super::profiles::ProfilePicker;
use super::sliders::{Sliders, Tuned};
use super::theme;
use super::widgets::{Control, choice, colouring_boxes, overlay_box, picker};
use crate::minds::{DEFAULT, NAMES};
use crate::scene::Population;
use crate::scene::coefficients::{Coefficient, Prediction, Section, section};
use crate::scene::filming::camera::Overlay;
use crate::sim::{Intervention, Scope};
use crate::viewer::drawing::Overlays;
use crate::viewer::state::{LiveRun, RunRequest, SceneOpened, Selection};

/// This many of the interaction coefficients are the common ones, and come first.
const COMMON: usize = 6;

/// Whom the sliders act on.
#[derive(Resource, Debug, Clone, Copy, PartialEq, Eq)]
pub enum SliderScope {
    Everyone,
    Population(usize),
    Selected,
}

pub fn plugin(app: &mut App) {
    app.add_observer(|_: On<SceneOpened>, mut commands: Commands| commands.insert_resource(SliderScope::Everyone));
}

pub fn show(
    InMut(ui): InMut<Ui>,
    run: Res<LiveRun>,
    selection: Res<Selection>,
    mut overlays: ResMut<Overlays>,
    mut chosen: ResMut<SliderScope>,
    mut profiles: Local<ProfilePicker>,
    mut sliders: Sliders,
) {
    let populations = &run.readings().populations().list;
    mind_picker(ui, &run, &mut sliders.commands);
    scope_picker(ui, &mut chosen, populations);
    let of_population = |scope, index: usize| Some((scope, populations.get(index)?.profile));
    let shown = match *chosen {
        SliderScope::Everyone => of_population(Scope::Everyone, 0),
        SliderScope::Population(index) => of_population(Scope::Population(index), index),
        SliderScope::Selected => {
            selection.walker(&run).and_then(|it| Some((Scope::Walker(it.walker.id), it.profile()?)))
        }
    };
    let Some((scope, profile)) = shown else { return drop(ui.weak("Click a walker in the scene.")) };
    if let Some(profile) = profiles.show(ui, profile, &mut sliders.commands) {
        sliders.retune(scope, Intervention::SetProfile { scope, profile });
    }
    let tuned = Tuned { scope, profile };
    if run.has_mind("theory-of-mind") {
        section(Section::Levels).for_each(|coefficient| sliders.show(ui, tuned, coefficient));
    }
    if !run.has_mind(DEFAULT) {
        ui.weak(
            "This mind ignores the grey sliders. The papers' learned minds have their coefficients on the Train tab.",
        );
    }
    theme::heading(ui, "Walking");
    let common = section(Section::Imitation).chain(section(Section::Interaction).take(COMMON));
    common.for_each(|coefficient| sliders.show(ui, tuned, coefficient));
    overlay_box(ui, &mut overlays, Overlay::Plans, "Draw everyone's plan");
    colouring_boxes(ui, &mut overlays);
    fold(ui, "Path planning", true, &mut sliders, tuned, section(Section::Planner));
    fold(ui, "Walking in a crowd", false, &mut sliders, tuned, section(Section::Interaction).skip(COMMON));
    if fold(ui, "Seeing, predicting and deciding", false, &mut sliders, tuned, section(Section::Judgement)) {
        ui.horizontal(|ui| prediction_picker(ui, tuned, &mut sliders));
    }
}

/// Returns whether it is open. A marked slider shows even if it is not.
fn fold(
    ui: &mut Ui,
    title: &str,
    begins_open: bool,
    sliders: &mut Sliders,
    tuned: Tuned,
    coefficients: impl Iterator<Item = &'static Coefficient>,
) -> bool {
    let header = egui::CollapsingHeader::new(title).default_open(begins_open).show_unindented(ui, |_| ());
    let is_open = header.body_returned.is_some();
    header.header_response.named(title);
    for coefficient in coefficients {
        if is_open || sliders.is_marked(coefficient) {
            sliders.show(ui, tuned, coefficient);
        }
    }
    is_open
}

fn mind_picker(ui: &mut Ui, run: &LiveRun, commands: &mut Commands) {
    let mut names: Vec<&str> = run.readings().populations().names().collect();
    names.dedup();
    picker(ui, "Mind", "mind", &names.join(", "), |ui| {
        for mind in NAMES.map(Some).into_iter().chain([None]) {
            let name = mind.unwrap_or("as the scene says");
            ui.selectable_label(run.options.mind.as_deref() == mind, name)
                .named(name)
                .triggers(commands, RunRequest::SetMind(mind));
        }
    });
}

fn scope_picker(ui: &mut Ui, chosen: &mut SliderScope, populations: &[Population]) {
    let name = |scope| match scope {
        SliderScope::Everyone => "everyone",
        SliderScope::Population(index) => populations.get(index).map_or("no one", |population| &population.name),
        SliderScope::Selected => "the selected walker",
    };
    let each = (0..populations.len()).filter(|_| populations.len() > 1).map(SliderScope::Population);
    let scopes = [SliderScope::Everyone].into_iter().chain(each).chain([SliderScope::Selected]);
    picker(ui, "Apply to", "scope", name(*chosen), |ui| choice(ui, chosen, scopes.map(|scope| (scope, name(scope)))));
}

fn prediction_picker(ui: &mut Ui, Tuned { scope, profile }: Tuned, sliders: &mut Sliders) {
    ui.label("Prediction");
    for (prediction, help) in [
        (Prediction::Off, "Others are taken to stand still."),
        (Prediction::Straight, "Others are taken to keep their velocity."),
        (Prediction::Cognitive, "A curve through their past, trusted as far as it has proved right."),
    ] {
        let label = ui.selectable_label(prediction == profile.prediction, format!("{prediction:?}"));
        if label.on_hover_text(help).clicked() {
            sliders.retune(scope, Intervention::SetPrediction { scope, prediction });
        }
    }
}
