//! Keyboard shortcuts, and the key that lists them.

use bevy_egui::egui::{self, Context, Key, Ui};

use super::{Controls, Tab, edit, files};
use crate::scene::film::Overlay;
use crate::viewer::camera::Viewpoint;

const MOUSE: [(&str, &str); 5] = [
    ("Drag", "Steer an obstacle"),
    ("Click", "Select a walker, or close or open a door"),
    ("Right-drag, or Alt and drag", "Orbit"),
    ("Middle-drag, or Shift and drag", "Pan"),
    ("Wheel", "Zoom"),
];

const KEYS: [(Key, &str, fn(&mut Controls)); 11] = [
    (Key::Space, "Play or pause", play_or_pause),
    (Key::Period, "One step", |controls| controls.session.single_step()),
    (Key::R, "Restart", restart),
    (Key::F, "Follow the selected walker", |controls| toggle_viewpoint(controls, Viewpoint::Follow)),
    (Key::E, "See through its eyes", |controls| toggle_viewpoint(controls, Viewpoint::FirstPerson)),
    (Key::Escape, "Select no one, and show the whole scene", overview),
    (Key::P, "Draw everyone's plan", |controls| controls.overlays.toggle(Overlay::Plans)),
    (Key::Delete, "Remove your obstacle, or what is selected in the editor", delete),
    (Key::V, "Start or stop recording", record),
    (Key::H, "Hide or show the side panel", |controls| controls.desk.hides_panel ^= true),
    (Key::F1, "This list", |controls| controls.desk.shows_keys ^= true),
];

const WITH_CTRL: [(Key, &str, fn(&mut Controls)); 4] = [
    (Key::O, "Open", files::browse),
    (Key::S, "Save the scene", files::save),
    (Key::Z, "Undo", |controls| edit::retrace(controls, false)),
    (Key::Y, "Redo", |controls| edit::retrace(controls, true)),
];

fn delete(controls: &mut Controls) {
    if controls.desk.tab == Tab::Edit { edit::remove_selected(controls) } else { controls.session.remove_obstacle() }
}

pub fn play_or_pause(controls: &mut Controls) {
    controls.session.playing ^= true;
}

pub fn restart(controls: &mut Controls) {
    controls.desk.report_failure(controls.session.restart());
}

pub fn record(controls: &mut Controls) {
    controls.desk.report_failure(controls.recorder.toggle(&controls.session.scene.source.file.film));
}

fn overview(controls: &mut Controls) {
    (controls.session.selected, controls.rig.viewpoint) = (None, Viewpoint::Free);
    controls.rig.refit();
}

fn toggle_viewpoint(controls: &mut Controls, viewpoint: Viewpoint) {
    if controls.session.selected.is_none() {
        return controls.desk.report(Ok("Click a walker first.".into()));
    }
    controls.rig.look_from(if controls.rig.viewpoint == viewpoint { Viewpoint::Free } else { viewpoint });
}

pub fn obey(context: &Context, controls: &mut Controls) {
    let plain = KEYS.map(|shortcut| (egui::Modifiers::NONE, shortcut));
    for (modifiers, (key, _, act)) in
        WITH_CTRL.map(|shortcut| (egui::Modifiers::COMMAND, shortcut)).into_iter().chain(plain)
    {
        if !context.text_edit_focused()
            && !controls.desk.files.is_asking()
            && context.input_mut(|input| input.consume_key(modifiers, key))
        {
            act(controls);
        }
    }
}

pub fn list(ui: &mut Ui) {
    egui::Grid::new("keys").spacing([24.0, 4.0]).show(ui, |ui| {
        let keys = KEYS
            .map(|(key, what, _)| (key.name().to_owned(), what))
            .into_iter()
            .chain(WITH_CTRL.map(|(key, what, _)| (format!("Ctrl+{}", key.name()), what)));
        for (how, what) in MOUSE.map(|(how, what)| (how.to_owned(), what)).into_iter().chain(keys) {
            ui.strong(how);
            ui.label(what);
            ui.end_row();
        }
    });
}
