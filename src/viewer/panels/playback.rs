//! The bar under the scene: play, step, speed and the timeline.

use bevy::prelude::*;
use bevy_egui::egui::{self, Slider, Ui};

use super::widgets::{Control, button};
use crate::sim::clock::STEPS_PER_SECOND;
use crate::viewer::state::{
    Comparison, LiveRun, Playback, PlaybackRequest, PlaybackSpeed, ReplayTracks, RunRequest, ShowReplay, Showing,
    Timeline,
};

/// With less room than this, in points, the timeline takes a row of its own.
const SHORTEST_TIMELINE: f32 = 130.0;

pub fn show(
    InMut(ui): InMut<Ui>,
    playback: Res<State<Playback>>,
    run: Res<LiveRun>,
    timeline: Res<Timeline>,
    tracks: Option<Res<ReplayTracks>>,
    comparison: Option<Res<Comparison>>,
    mut speed: ResMut<PlaybackSpeed>,
    mut commands: Commands,
) {
    ui.spacing_mut().interact_size.y = 22.0;
    ui.horizontal_wrapped(|ui| {
        let (sign, name) = if *playback == Playback::Playing { ("⏸", "Pause") } else { ("▶", "Play") };
        let play = ui.add_sized([72.0, 21.0], egui::Button::new(format!("{sign} {name}")));
        play.on_hover_text("Space").named(name).triggers(&mut commands, PlaybackRequest::PlayOrPause);
        button(ui, "⏭ Step", "Advance by 0.1 s (full stop)").triggers(&mut commands, PlaybackRequest::Step);
        button(ui, "⟲ Restart", "The same seed, with your settings (R)").triggers(&mut commands, RunRequest::Restart);
        ui.spacing_mut().slider_width = 60.0;
        let speed = Slider::new(&mut speed.0, 0.1..=10.0).logarithmic(true).suffix("×").fixed_decimals(1);
        ui.add(speed).on_hover_text("Playback speed").named("speed");
        ui.separator();
        if let Some(tracks) = tracks {
            let shown = match comparison {
                _ if run.is_replay() => Showing::Recording,
                Some(comparison) if comparison.ghosts.is_replay() => Showing::Both,
                _ => Showing::Walkers,
            };
            for showing in [Showing::Recording, Showing::Both, Showing::Walkers] {
                let name = format!("{showing:?}");
                if ui.selectable_label(shown == showing, &name).named(&name).clicked() {
                    commands.trigger(ShowReplay(tracks.0.clone(), showing));
                }
            }
            ui.separator();
        }

        if ui.available_size_before_wrap().x < SHORTEST_TIMELINE {
            ui.end_row();
        }
        let mut step = timeline.target.unwrap_or(run.steps());
        // In whole half-minutes, so that the scale does not slide under the pointer.
        let end = timeline.furthest.max(1).next_multiple_of(30 * STEPS_PER_SECOND);
        ui.spacing_mut().slider_width = (ui.available_size_before_wrap().x - 48.0).max(40.0);
        let slider = ui.add(Slider::new(&mut step, 0..=end).show_value(false).smart_aim(false));
        if slider.on_hover_text("Go to any moment, and carry on from there").named("timeline").changed() {
            commands.trigger(PlaybackRequest::Seek(step));
        }
        ui.weak(format!("{} s", end / STEPS_PER_SECOND));
    });
}
