//! The bar under the scene: play, step, speed and the timeline.

use bevy_egui::egui::{self, Ui};

use super::{Controls, keys};
use crate::sim::schedule::STEPS_PER_SECOND;
use crate::viewer::Showing;

pub fn show(ui: &mut Ui, controls: &mut Controls) {
    ui.spacing_mut().interact_size.y = 22.0;
    ui.horizontal(|ui| {
        let label = if controls.session.playing { "Pause" } else { "Play" };
        let button = egui::Button::new(format!("{} {label}", if controls.session.playing { "⏸" } else { "▶" }));
        if controls.desk.named(label, ui.add_sized([72.0, 21.0], button).on_hover_text("Space")).clicked() {
            keys::play_or_pause(controls);
        }
        if controls.desk.button(ui, "⏭ Step", "Advance by 0.1 s (full stop)") {
            controls.session.single_step();
        }
        if controls.desk.button(ui, "⟲ Restart", "The same seed, with your settings (R)") {
            keys::restart(controls);
        }
        let Controls { desk, session, .. } = controls;
        ui.spacing_mut().slider_width = 60.0;
        let speed =
            ui.add(egui::Slider::new(&mut session.speed, 0.1..=10.0).logarithmic(true).suffix("×").fixed_decimals(1));
        desk.named("speed", speed.on_hover_text("Playback speed"));
        ui.separator();
        if let Some(tracks) = session.recording.clone() {
            for showing in [Showing::Recording, Showing::Both, Showing::Walkers] {
                let name = format!("{showing:?}");
                if desk.named(&name, ui.selectable_label(session.showing() == showing, &name)).clicked() {
                    desk.report_failure(session.show_recording(tracks.clone(), showing));
                }
            }
            ui.separator();
        }

        let (mut step, furthest) =
            (session.timeline.target.unwrap_or(session.simulation.steps()), session.timeline.furthest);
        // In whole half-minutes, so that the scale does not slide under the pointer.
        let end = furthest.max(1).next_multiple_of(30 * STEPS_PER_SECOND);
        ui.spacing_mut().slider_width = (ui.available_width() - 48.0).max(40.0);
        let timeline = ui.add(egui::Slider::new(&mut step, 0..=end).show_value(false).smart_aim(false));
        if desk.named("timeline", timeline.on_hover_text("Go to any moment, and carry on from there")).changed() {
            session.playing = false;
            desk.report_failure(session.seek(step));
        }
        ui.weak(format!("{} s", end / STEPS_PER_SECOND));
    });
}
