//! A slider for every coefficient, acting on the next step.

use bevy_egui::egui::{self, RichText, Ui};

use super::widgets::caption;
use super::{Controls, profiles, theme};
use crate::minds::{DEFAULT, NAMES};
use crate::scene::Profile;
use crate::scene::coefficients::{Coefficient, Prediction, Section, section};
use crate::scene::film::Overlay;
use crate::sim::mind::Cast;
use crate::sim::walker::{Temperament, Walker};
use crate::viewer::Session;

/// This many of the interaction coefficients are the common ones, and come first.
const COMMON: usize = 6;

/// Whom the sliders act on.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub enum Scope {
    #[default]
    Everyone,
    Population(usize),
    Selected,
}

impl Scope {
    fn name(self, session: &Session) -> String {
        match self {
            Self::Everyone => "everyone".into(),
            Self::Population(index) => session.scene.populations[index].name.clone(),
            Self::Selected => "the selected walker".into(),
        }
    }

    /// For everyone, that of the first population.
    pub fn profile(self, session: &Session) -> Option<Profile> {
        let world = &session.simulation.world;
        match self {
            Self::Everyone => Self::Population(0).profile(session),
            Self::Population(index) => Some(world.resource::<Cast>().populations.get(index)?.profile),
            Self::Selected => Some(world.get::<Temperament>(session.selected?)?.0),
        }
    }

    pub fn change(self, session: &mut Session, change: impl Fn(&mut Profile) + Send + Sync + 'static) {
        let selected =
            session.selected.and_then(|walker| session.simulation.world.get::<Walker>(walker)).map(|walker| walker.id);
        let is_paused = !session.playing;
        session.act(move |simulation| {
            match self {
                Self::Everyone => simulation.retune(None, &change),
                Self::Population(index) => simulation.retune(Some(index), &change),
                Self::Selected => {
                    let world = &mut simulation.world;
                    let mut walkers = world.query::<(&Walker, &mut Temperament)>();
                    walkers
                        .iter_mut(world)
                        .filter(|(walker, _)| Some(walker.id) == selected)
                        .for_each(|(_, mut profile)| change(&mut profile));
                }
            }
            if is_paused {
                simulation.rethink();
            }
        });
        if self == Self::Everyone {
            // What was set for everyone comes along to the next scene.
            session.options.profile = self.profile(session);
        }
    }
}

pub fn show(ui: &mut Ui, controls: &mut Controls) {
    mind_picker(ui, controls);
    scope_picker(ui, controls);
    let Some(profile) = controls.desk.scope.profile(controls.session) else {
        ui.weak("Click a walker in the scene.");
        return;
    };
    profiles::show(ui, controls, profile);
    if controls.session.has_mind("theory-of-mind") {
        sliders(ui, controls, &profile, section(Section::Levels));
    }
    if !controls.session.has_mind(DEFAULT) {
        ui.weak("The sliders below are the cognitive mind's. The papers' learned minds have their coefficients on the Train tab.");
    }
    theme::heading(ui, "Walking");
    sliders(ui, controls, &profile, section(Section::Interaction).take(COMMON));
    if ui.checkbox(&mut controls.overlays.shows(Overlay::Plans), "Draw everyone's plan").changed() {
        controls.overlays.toggle(Overlay::Plans);
    }
    let mut fold = |title: &str, open: bool, body: &mut dyn FnMut(&mut Ui, &mut Controls)| {
        let header = egui::CollapsingHeader::new(title)
            .default_open(open)
            .show_unindented(ui, |ui| body(ui, controls))
            .header_response;
        controls.desk.named(title, header);
    };
    fold("Path planning", true, &mut |ui, controls| sliders(ui, controls, &profile, section(Section::Planner)));
    fold("Walking in a crowd", false, &mut |ui, controls| {
        sliders(ui, controls, &profile, section(Section::Interaction).skip(COMMON))
    });
    fold("Seeing, predicting and deciding", false, &mut |ui, controls| {
        prediction_picker(ui, controls, profile.prediction);
        sliders(ui, controls, &profile, section(Section::Judgement));
    });
}

fn mind_picker(ui: &mut Ui, controls: &mut Controls) {
    let Controls { desk, session, .. } = controls;
    let mut names: Vec<&str> = session.simulation.world.resource::<Cast>().names().collect();
    names.dedup();
    let present = names.join(", ");
    ui.horizontal(|ui| {
        caption(ui, 58.0, "Mind");
        let picker = egui::ComboBox::from_id_salt("mind")
            .width(ui.available_width())
            .height(400.0)
            .selected_text(present)
            .show_ui(ui, |ui| {
                for mind in NAMES.map(Some).into_iter().chain([None]) {
                    let name = mind.unwrap_or("as the scene says");
                    if desk.named(name, ui.selectable_label(session.options.mind.as_deref() == mind, name)).clicked() {
                        desk.report_failure(session.set_mind(mind));
                    }
                }
            });
        desk.named("mind", picker.response);
    });
}

fn scope_picker(ui: &mut Ui, controls: &mut Controls) {
    let Controls { desk, session, .. } = controls;
    let count = session.scene.populations.len();
    let scopes = [Scope::Everyone]
        .into_iter()
        .chain((0..count).filter(|_| count > 1).map(Scope::Population))
        .chain([Scope::Selected]);
    ui.horizontal(|ui| {
        caption(ui, 58.0, "Apply to");
        let picker = egui::ComboBox::from_id_salt("scope")
            .width(ui.available_width())
            .selected_text(desk.scope.name(session))
            .show_ui(ui, |ui| {
                for scope in scopes {
                    let item = ui.selectable_value(&mut desk.scope, scope, scope.name(session));
                    desk.named(&scope.name(session), item);
                }
            });
        desk.named("scope", picker.response);
    });
}

fn prediction_picker(ui: &mut Ui, controls: &mut Controls, current: Prediction) {
    ui.horizontal(|ui| {
        ui.label("Prediction");
        for (mode, help) in [
            (Prediction::Off, "Others are taken to stand still."),
            (Prediction::Straight, "Others are taken to keep their velocity."),
            (Prediction::Cognitive, "A curve through their past, trusted as far as it has proved right."),
        ] {
            if ui.selectable_label(mode == current, format!("{mode:?}")).on_hover_text(help).clicked() {
                controls.desk.scope.change(controls.session, move |profile| profile.prediction = mode);
            }
        }
    });
}

fn sliders(
    ui: &mut Ui,
    controls: &mut Controls,
    profile: &Profile,
    coefficients: impl Iterator<Item = &'static Coefficient>,
) {
    for coefficient in coefficients {
        let (words, mut value) = (&coefficient.words, (coefficient.get)(profile));
        let is_unit = !words.symbol.starts_with(['κ', 'γ', 'p']);
        let decimals = (2.4 - (coefficient.high - coefficient.low).log10()).clamp(0.0, 4.0) as usize;
        let help = format!("{}\nDouble-click the name for the default.", words.help);
        ui.horizontal(|ui| {
            ui.spacing_mut().item_spacing.x = 5.0;
            let title = if is_unit { words.label.to_owned() } else { format!("{}  {}", words.label, words.symbol) };
            let place = caption(ui, 140.0, &title).rect;
            let name = ui.interact(place, ui.id().with(coefficient.name), egui::Sense::click());
            ui.spacing_mut().slider_width = 98.0;
            let slider =
                egui::Slider::new(&mut value, coefficient.low..=coefficient.high).show_value(false).smart_aim(false);
            let slider = controls.desk.named(coefficient.name, ui.add(slider).on_hover_text(words.help));
            ui.label(
                RichText::new(format!("{value:.decimals$} {}", if is_unit { words.symbol } else { "" }))
                    .size(12.0)
                    .weak(),
            );
            let reset = name.on_hover_text(help).double_clicked().then(|| (coefficient.get)(&Profile::default()));
            if let Some(value) = reset.or(slider.changed().then_some(value)) {
                controls.desk.scope.change(controls.session, move |profile| *(coefficient.slot)(profile) = value);
            }
        });
    }
}
