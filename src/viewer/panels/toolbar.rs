//! The bar above the scene: opening, what is steered, and recording.

use bevy::prelude::*;
use bevy_egui::egui::{self, Slider, Ui};

use super::dialogs::{DialogRequest, Leaving};
use super::scene_picker::ScenePicker;
use super::tabs::Layout;
use super::theme;
use super::widgets::{Control, as_written, button, menu};
use crate::scene::{Footprint, Look, Scene};
use crate::viewer::film::VideoFormat;
use crate::viewer::film::recorder::{FilmRequest, Recorder};
use crate::viewer::film::rendering::Renderings;
use crate::viewer::state::{Document, Playback, Steering, SteeringRequest};

const OPEN_HELP: &str =
    "A scene, a plan, an IFC model, a people table or trajectories (Ctrl+O). Or drop it on the window";

/// Of the record button and its menu, in points. A menu does not wrap by itself.
const RECORDING_WIDTH: f32 = 165.0;

pub fn show(
    InMut(ui): InMut<Ui>,
    document: Res<Document>,
    steering: Res<Steering>,
    renderings: Res<Renderings>,
    mut recorder: ResMut<Recorder>,
    mut layout: ResMut<Layout>,
    mut scenes: Local<ScenePicker>,
    mut commands: Commands,
) {
    ui.spacing_mut().interact_size.y = 22.0;
    ui.horizontal_wrapped(|ui| {
        // A take under way would be lost with its scene.
        ui.add_enabled_ui(recorder.seconds().is_none(), |ui| {
            scenes.show(ui, &document.scene, &mut commands);
            button(ui, "Open…", OPEN_HELP).triggers(&mut commands, DialogRequest::Open);
            let tour = ui
                .add(egui::Button::new("▶ Tour").fill(theme::ACCENT))
                .on_hover_text("How a walker thinks, in a minute");
            if tour.named("Take the tour").clicked() {
                commands
                    .trigger(DialogRequest::Leave(Leaving::Scene(Scene::open("tour").expect("it is built in").into())));
                commands.set_state(Playback::Playing);
            }
        });
        ui.spacing_mut().slider_width = 60.0;
        ui.separator();
        obstacle(ui, &steering, &mut commands);
        match ui.available_size_before_wrap().x < RECORDING_WIDTH {
            true => ui.end_row(),
            false => drop(ui.separator()),
        }
        recording(ui, &mut recorder, &renderings, &mut commands);
        ui.separator();
        layout.shows_shortcuts ^= button(ui, "Keys", "Mouse and keyboard (F1)").clicked();
    });
}

fn obstacle(ui: &mut Ui, &Steering { kind: before, is_on_foot: was_on_foot, .. }: &Steering, commands: &mut Commands) {
    let mut kind = before;
    let mut look = (!was_on_foot).then_some(before.look);
    ui.label("Steer").on_hover_text("Drag on the ground, or press an arrow key");
    let looks = as_written(Look::ALL).map(|(look, name)| (Some(look), name));
    menu(ui, "own look", &mut look, [(None, "Person".into())].into_iter().chain(looks));
    let is_on_foot = look.is_none();
    kind.look = look.unwrap_or(before.look);
    if kind.look != before.look {
        kind.danger = kind.look.usual_danger();
        kind.footprint = match (kind.look, before.footprint) {
            (Look::Cyclist, _) => Footprint::Rectangle { length: 1.8, width: 0.6 },
            (Look::Cart, _) => Footprint::Rectangle { length: 2.2, width: 1.2 },
            (Look::Car, _) => Footprint::Rectangle { length: 4.4, width: 1.8 },
            (Look::Train, _) => Footprint::Rectangle { length: 18.0, width: 2.7 },
            (Look::Bus, _) => Footprint::Rectangle { length: 12.0, width: 2.55 },
            (_, Footprint::Rectangle { .. }) => Footprint::Disc { radius: 0.6 },
            (_, disc) => disc,
        };
    }
    let (size, range, help) = match &mut kind.footprint {
        Footprint::Disc { radius } => (radius, 0.2..=2.0, "Radius"),
        Footprint::Rectangle { length, .. } => (length, 1.0..=18.0, "Length"),
    };
    ui.add_enabled_ui(!is_on_foot, |ui| {
        ui.add(Slider::new(size, range).suffix(" m").fixed_decimals(1)).on_hover_text(help).named("obstacle size");
        ui.label("Danger");
        ui.add(Slider::new(&mut kind.danger, 0.0..=1.0).fixed_decimals(1)).named("obstacle danger");
    });
    if (kind, is_on_foot) != (before, was_on_foot) {
        commands.trigger(SteeringRequest::Choose { kind, is_on_foot });
    }
    button(ui, "Remove", "Take it out of the scene (Delete)").triggers(commands, SteeringRequest::Remove);
}

fn recording(ui: &mut Ui, recorder: &mut Recorder, renderings: &Renderings, commands: &mut Commands) {
    let record = match recorder.seconds() {
        Some(seconds) => egui::Button::new(format!("⏹ Stop {seconds:.1} s")).fill(theme::ALARM),
        None => egui::Button::new("⏺ Record"),
    };
    let help = "Notes what you do, and then renders it to the working folder (V)";
    ui.add(record).on_hover_text(help).named("Record").triggers(commands, FilmRequest::StartOrStop);
    let formats = VideoFormat::ALL.map(|format| (format, format.extension().to_uppercase()));
    ui.add_enabled_ui(recorder.seconds().is_none(), |ui| menu(ui, "format", &mut recorder.format, formats));
    if let Some(share) = renderings.progress() {
        ui.add(egui::ProgressBar::new(share).desired_width(120.0).text(format!("Rendering {:.0}%", 100.0 * share)));
        if ui.button("Cancel").on_hover_text("The take stays in the scene").named("Cancel rendering").clicked() {
            renderings.cancel_oldest();
        }
    }
}
