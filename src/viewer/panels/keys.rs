//! Keyboard shortcuts, and the key that lists them.

use bevy_egui::egui::{self, Context, Key, Ui};

use super::Controls;
use crate::viewer::camera::Viewpoint;

const MOUSE: [(&str, &str); 5] = [
    ("Drag", "Steer an obstacle"),
    ("Click", "Select a walker"),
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
    (Key::P, "Draw everyone's plan", |controls| controls.overlays.all_plans ^= true),
    (Key::Delete, "Remove your obstacle", |controls| controls.session.remove_obstacle()),
    (Key::V, "Start or stop recording", record),
    (Key::H, "Hide or show the side panel", |controls| controls.desk.hides_panel ^= true),
    (Key::F1, "This list", |controls| controls.desk.shows_keys ^= true),
];

pub fn play_or_pause(controls: &mut Controls) {
    controls.session.playing ^= true;
}

pub fn restart(controls: &mut Controls) {
    controls.desk.report_failure(controls.session.restart());
}

pub fn record(controls: &mut Controls) {
    controls.desk.report_failure(controls.recorder.toggle());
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
    for (key, _, act) in KEYS {
        if !context.egui_wants_keyboard_input()
            && context.input_mut(|input| input.consume_key(egui::Modifiers::NONE, key))
        {
            act(controls);
        }
    }
}

pub fn list(ui: &mut Ui) {
    egui::Grid::new("keys").spacing([24.0, 4.0]).show(ui, |ui| {
        for (how, what) in MOUSE.into_iter().chain(KEYS.map(|(key, what, _)| (key.name(), what))) {
            ui.strong(how);
            ui.label(what);
            ui.end_row();
        }
    });
}
