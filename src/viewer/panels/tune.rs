//! A slider for every coefficient, acting on the next step.

use bevy::prelude::*;
use bevy_egui::egui::{self, RichText, Ui};

use super::profiles::ProfilePicker;
use super::theme;
use super::widgets::{Control, caption, choice, colouring_boxes, overlay_box, picker};
use crate::minds::{DEFAULT, NAMES};
use crate::scene::coefficients::{Coefficient, Prediction, Section, section};
use crate::scene::filming::camera::Overlay;
use crate::scene::{Population, Profile};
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

/// The profile that the sliders show, whose it is, and what they have done to it in this frame.
struct Sliders {
    scope: Scope,
    profile: Profile,
    change: Option<Intervention>,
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
    mut commands: Commands,
) {
    let populations = &run.readings().populations().list;
    mind_picker(ui, &run, &mut commands);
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
    let change = profiles.show(ui, profile, &mut commands).map(|profile| Intervention::SetProfile { scope, profile });
    let mut sliders = Sliders { scope, profile, change };
    if run.has_mind("theory-of-mind") {
        sliders.show(ui, section(Section::Levels));
    }
    if !run.has_mind(DEFAULT) {
        ui.weak("The sliders below are the cognitive mind's. The papers' learned minds have their coefficients on the Train tab.");
    }
    theme::heading(ui, "Walking");
    sliders.show(ui, section(Section::Imitation).chain(section(Section::Interaction).take(COMMON)));
    overlay_box(ui, &mut overlays, Overlay::Plans, "Draw everyone's plan");
    colouring_boxes(ui, &mut overlays);
    fold(ui, "Path planning", true, |ui| sliders.show(ui, section(Section::Planner)));
    fold(ui, "Walking in a crowd", false, |ui| sliders.show(ui, section(Section::Interaction).skip(COMMON)));
    fold(ui, "Seeing, predicting and deciding", false, |ui| {
        ui.horizontal(|ui| sliders.prediction(ui));
        sliders.show(ui, section(Section::Judgement));
    });
    if let Some(change) = sliders.change {
        commands.trigger(RunRequest::Retune(change.into()));
        if scope == Scope::Everyone {
            commands.trigger(RunRequest::KeepProfile);
        }
    }
}

fn fold(ui: &mut Ui, title: &str, open: bool, body: impl FnOnce(&mut Ui)) {
    egui::CollapsingHeader::new(title).default_open(open).show_unindented(ui, body).header_response.named(title);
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

impl Sliders {
    fn prediction(&mut self, ui: &mut Ui) {
        ui.label("Prediction");
        for (prediction, help) in [
            (Prediction::Off, "Others are taken to stand still."),
            (Prediction::Straight, "Others are taken to keep their velocity."),
            (Prediction::Cognitive, "A curve through their past, trusted as far as it has proved right."),
        ] {
            let label = ui.selectable_label(prediction == self.profile.prediction, format!("{prediction:?}"));
            if label.on_hover_text(help).clicked() {
                self.change = Some(Intervention::SetPrediction { scope: self.scope, prediction });
            }
        }
    }

    fn show(&mut self, ui: &mut Ui, coefficients: impl Iterator<Item = &'static Coefficient>) {
        coefficients.for_each(|coefficient| drop(ui.horizontal(|ui| self.slider(ui, coefficient))));
    }

    fn slider(&mut self, ui: &mut Ui, coefficient: &Coefficient) {
        let &Coefficient { name, low, high, ref words, get, .. } = coefficient;
        let title =
            if coefficient.has_unit() { words.label.to_owned() } else { format!("{}  {}", words.label, words.symbol) };
        ui.spacing_mut().item_spacing.x = 5.0;
        ui.spacing_mut().slider_width = 98.0;
        let place = caption(ui, 140.0, &title).rect;
        let title = ui.interact(place, ui.id().with(name), egui::Sense::click());
        let title = title.on_hover_text(format!("{}\nDouble-click the name for the default.", words.help));
        let mut value = get(&self.profile);
        let slider = egui::Slider::new(&mut value, low..=high).show_value(false).smart_aim(false);
        let slider = ui.add(slider).on_hover_text(words.help).named(name);
        ui.label(RichText::new(coefficient.in_words(value)).size(12.0).weak());
        let default = title.double_clicked().then(|| get(&Profile::default()));
        if let Some(value) = default.or(slider.changed().then_some(value)) {
            self.change = Some(Intervention::SetCoefficient { scope: self.scope, name: name.into(), value });
        }
    }
}
