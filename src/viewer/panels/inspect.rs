//! Why the selected walker does what it does.

use bevy::prelude::*;
use bevy_egui::egui::{self, RichText, Ui};

use super::reward_bars::{self, Bar};
use super::sliders::{Sliders, Tuned};
use super::tabs::Tab;
use super::theme;
use super::tune::SliderScope;
use super::widgets::{Control, button, grid_row};
use crate::minds::cognitive::leg::MOST_CONFLICTS;
use crate::minds::cognitive::model::reward::{INTERACTION_TERMS, interaction_sliders};
use crate::minds::cognitive::stages::decide::Reason;
use crate::minds::readings::{Thoughts, ThreatReading};
use crate::sim::bodies::{Cause, USER_ID};
use crate::sim::clock::STEP;
use crate::sim::{Scope, WalkerReading};
use crate::viewer::drawing::thoughts::mode_colour;
use crate::viewer::drawing::{CameraControl, Viewpoint};
use crate::viewer::state::{Document, LiveRun, Selection};

fn in_words(reason: Reason) -> &'static str {
    match reason {
        Reason::NothingChanged => "Nothing near has changed much.",
        Reason::LegTooShort => "The next turn is too near to plan for.",
        Reason::NewLeg => "The next stretch needs a path.",
        Reason::ConflictMoved => "A conflict ahead is new, has moved or has gone.",
        Reason::Retuned => "Its coefficients have changed.",
        Reason::ConflictClose => "Someone in its way is close.",
        Reason::ObstacleClose => "An obstacle is close.",
    }
}

pub fn show(
    InMut(ui): InMut<Ui>,
    run: Res<LiveRun>,
    document: Res<Document>,
    selection: Res<Selection>,
    mut camera: ResMut<CameraControl>,
    mut sliders: Sliders,
) {
    let Some(reading @ WalkerReading { walker, body, .. }) = selection.walker(&run) else {
        ui.weak("Click a walker in the scene to see what it sees, predicts and plans.");
        return;
    };
    ui.horizontal(|ui| {
        ui.label(
            RichText::new(if walker.id == USER_ID {
                "You".into()
            } else {
                format!("Walker {}", document.scene.name_of(walker.id))
            })
            .size(16.0)
            .strong(),
        );
        ui.weak(format!("{:.2} m/s, prefers {:.2}", body.velocity.length(), walker.preferred_speed));
    });
    ui.horizontal(|ui| {
        let viewpoints = [Viewpoint::Free, Viewpoint::Follow, Viewpoint::FirstPerson];
        for (viewpoint, name) in viewpoints.into_iter().zip(["Free", "Follow", "First person"]) {
            if ui.selectable_label(camera.viewpoint == viewpoint, name).named(name).clicked() {
                camera.look_from(viewpoint);
            }
        }
        if button(ui, "Tune it", "Sliders for this walker alone").clicked() {
            sliders.commands.set_state(Tab::Tune);
            sliders.commands.insert_resource(SliderScope::Selected);
        }
    });
    if let Some(route) = reading.route() {
        theme::heading(ui, "Route");
        let chosen = route.found_step as f32 * STEP;
        ui.label(match reading.is_shut_in() {
            true => "There is no way, so it waits for one.".into(),
            false => format!("{:.0} m to go, by the way that it chose at {chosen:.0} s.", route.remaining),
        });
    }
    let Some(thoughts) = Thoughts::of(&reading) else {
        ui.weak("Its mind has no stages to show. If it has a sensor, that is drawn on the floor.");
        return;
    };
    theme::heading(ui, "Mode");
    ui.horizontal(|ui| {
        let mode = thoughts.decision.mode();
        ui.label(RichText::new(format!("{mode:?}")).color(theme::colour(mode_colour(mode))).size(15.0));
        ui.label(walker.waiting.map_or(in_words(thoughts.decision.reason), |wait| why_it_waits(wait.cause)));
    });
    if let Some(reward) = selection.recent_reward() {
        theme::heading(ui, "Its reward just now");
        let terms = INTERACTION_TERMS.into_iter().zip(interaction_sliders()).zip(reward);
        let bars = terms.map(|((term, slider), value)| Bar::new(term, slider, value)).collect();
        let tuned = reading.profile().map(|profile| Tuned { scope: Scope::Walker(walker.id), profile });
        reward_bars::show(ui, bars, &mut sliders, tuned);
    }
    theme::heading(ui, "Attends to");
    egui::Grid::new("threats").min_col_width(30.0).spacing([10.0, 3.0]).show(ui, |ui| threats(ui, &thoughts));
}

fn why_it_waits(cause: Cause) -> &'static str {
    match cause {
        Cause::Reacting => "It stands, and has yet to set off.",
        Cause::AtStop => "It stays at a stop.",
        Cause::Passage => "It waits to be let through.",
        Cause::GivingWay => "It lets someone go first.",
        Cause::NoRoute => "It waits, with no route.",
        Cause::Riding => "It stands on an escalator.",
    }
}

fn threats(ui: &mut Ui, thoughts: &Thoughts) {
    let titles = ["Who", "Met in", "Confidence", "Predictable", "Risk"];
    grid_row(ui, titles.map(|title| RichText::new(title).size(11.5).weak()));
    let share = |value: Option<f32>| value.map_or("–".into(), |value| format!("{value:.2}"));
    let rows = thoughts.threats().map(|ThreatReading { threat, walker_id, forecast, .. }| {
        [
            walker_id.map_or("obstacle".into(), |id| if id == USER_ID { "you".into() } else { format!("no. {id}") }),
            format!("{:.1} s", threat.seconds),
            share(forecast.map(|forecast| forecast.confidence)),
            share(forecast.map(|forecast| forecast.predictability)),
            share(Some(threat.risk)),
        ]
    });
    // Always as many rows, so that the panel keeps its length.
    let padded = rows.chain(std::iter::repeat(["–"; 5].map(String::from)));
    padded.take(MOST_CONFLICTS).for_each(|cells| grid_row(ui, cells));
}
