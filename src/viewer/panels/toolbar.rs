//! The scene picker, the obstacle and recording.

use bevy_egui::egui::{self, Ui};

use super::{Controls, files, keys, theme, widgets};
use crate::scene::Scene;
use crate::viewer::film::Format;

pub fn show(ui: &mut Ui, controls: &mut Controls) {
    ui.spacing_mut().interact_size.y = 22.0;
    ui.horizontal_wrapped(|ui| {
        scene_picker(ui, controls);
        if controls.desk.button(
            ui,
            "Open…",
            "A scene, a WKT or DXF plan, a people table or trajectories (Ctrl+O). Or drop it on the window",
        ) {
            files::browse(controls);
        }
        ui.spacing_mut().slider_width = 70.0;
        ui.separator();
        obstacle(ui, controls);
        ui.separator();
        recording(ui, controls);
        ui.separator();
        if controls.desk.button(ui, "Keys", "Mouse and keyboard (F1)") {
            controls.desk.shows_keys ^= true;
        }
    });
}

fn scene_picker(ui: &mut Ui, controls: &mut Controls) {
    let Controls { desk, session, .. } = controls;
    // The scene that the window was opened on may be a file, and must stay within reach.
    let first = desk.first_scene.get_or_insert_with(|| session.scene.clone().into()).clone();
    let picker = egui::ComboBox::from_id_salt("scene")
        .width(120.0)
        .truncate()
        .height(520.0)
        .selected_text(session.scene.title())
        .show_ui(ui, |ui| {
            let own = (!first.inputs.is_empty()).then(|| (*first).clone());
            for scene in own.into_iter().chain(Scene::built_in_names().filter_map(|name| Scene::open(name).ok())) {
                let item =
                    ui.selectable_label(scene.title == session.scene.title, &scene.title).on_hover_text(&scene.about);
                if desk.named(&scene.title, item).clicked() {
                    desk.files.leave(files::Leaving::Scene(scene.into()));
                }
            }
        });
    desk.named("scene", picker.response);
}

fn obstacle(ui: &mut Ui, controls: &mut Controls) {
    let Controls { desk, session, .. } = controls;
    ui.label("Obstacle").on_hover_text("Drag on the ground to put it down and steer it");
    let look = session.hand.look;
    widgets::look_picker(ui, "own look", &mut session.hand.look);
    let size = ui.add(egui::Slider::new(&mut session.hand.radius, 0.2..=2.0).suffix(" m").fixed_decimals(1));
    ui.label("Danger");
    let danger = ui.add(egui::Slider::new(&mut session.hand.danger, 0.0..=1.0).fixed_decimals(1));
    if desk.named("obstacle size", size.on_hover_text("Radius")).changed()
        | desk.named("obstacle danger", danger).changed()
        || look != session.hand.look
    {
        session.refit_obstacle();
    }
    if desk.button(ui, "Remove", "Take your obstacle away (Delete)") {
        session.remove_obstacle();
    }
}

fn recording(ui: &mut Ui, controls: &mut Controls) {
    let recorder = &mut *controls.recorder;
    let button = match recorder.seconds() {
        Some(seconds) => egui::Button::new(format!("⏹ Stop {seconds:.1} s")).fill(theme::ALARM),
        None => egui::Button::new("⏺ Record"),
    };
    let is_clicked =
        controls.desk.named("Record", ui.add(button).on_hover_text("Saves to the working folder (V)")).clicked();
    ui.add_enabled_ui(recorder.frames().is_none(), |ui| {
        let options = egui::ComboBox::from_id_salt("format")
            .width(60.0)
            .selected_text(recorder.format.extension().to_uppercase());
        let options = options.close_behavior(egui::PopupCloseBehavior::CloseOnClickOutside).show_ui(ui, |ui| {
            for format in Format::ALL {
                controls.desk.named(
                    format.extension(),
                    ui.selectable_value(&mut recorder.format, format, format.extension().to_uppercase()),
                );
            }
            ui.separator();
            controls.desk.named("With the panels", ui.checkbox(&mut recorder.with_panels, "With the panels"));
            ui.checkbox(&mut recorder.with_cursor, "With the cursor");
        });
        controls.desk.named("format", options.response);
    });
    if is_clicked {
        keys::record(controls);
    }
}
