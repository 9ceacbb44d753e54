//! Why the selected walker does what it does.

use bevy::prelude::{EntityRef, World};
use bevy_egui::egui::{self, RichText, Ui};

use super::tune::Scope;
use super::{Controls, Tab, chart, theme};
use crate::learn::rewards::INTERACTION_TERMS;
use crate::minds::cognitive::decide::{Decision, Reason};
use crate::minds::cognitive::predict::Forecasts;
use crate::minds::cognitive::risk::Threats;
use crate::sim::body::Body;
use crate::sim::crowd::Slot;
use crate::sim::walker::{Temperament, Walker};
use crate::viewer::camera::Viewpoint;
use crate::viewer::lab::ledger::SPAN_SECONDS;
use crate::viewer::overlay::{self, mode_colour};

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

pub fn show(ui: &mut Ui, controls: &mut Controls) {
    let Controls { desk, session, rig, .. } = controls;
    let world = &session.simulation.world;
    let selected = session.selected.and_then(|entity| world.get_entity(entity).ok());
    let Some((entity, (walker, body))) =
        selected.and_then(|entity| Some((entity, entity.get_components::<(&Walker, &Body)>().ok()?)))
    else {
        ui.weak("Click a walker in the scene to see what it sees, predicts and plans.");
        return;
    };
    ui.horizontal(|ui| {
        ui.label(RichText::new(format!("Walker {}", walker.id)).size(16.0).strong());
        ui.weak(format!("{:.2} m/s, prefers {:.2}", body.velocity.length(), walker.preferred_speed));
    });
    ui.horizontal(|ui| {
        for (viewpoint, name) in
            [(Viewpoint::Free, "Free"), (Viewpoint::Follow, "Follow"), (Viewpoint::FirstPerson, "First person")]
        {
            if desk.named(name, ui.selectable_label(rig.viewpoint == viewpoint, name)).clicked() {
                rig.look_from(viewpoint);
            }
        }
        if desk.button(ui, "Tune it", "Sliders for this walker alone") {
            (desk.tab, desk.scope) = (Tab::Tune, Scope::Selected);
        }
    });
    let Some(decision) = entity.get::<Decision>() else {
        ui.weak("Its mind has no stages to show. If it has a sensor, that is drawn on the floor.");
        return;
    };
    theme::heading(ui, "Mode");
    ui.horizontal(|ui| {
        ui.label(
            RichText::new(format!("{:?}", decision.mode()))
                .color(theme::colour(mode_colour(decision.mode())))
                .size(15.0),
        );
        ui.label(in_words(decision.reason));
    });
    theme::heading(ui, "Attends to");
    threats(ui, world, entity);

    theme::heading(ui, "Reward, over the last ten seconds");
    let now = session.simulation.seconds();
    let line = |term: usize| {
        session.ledger.entries.iter().map(|(seconds, terms)| [seconds - now, terms[term].into()]).collect()
    };
    chart::plot(
        ui,
        "reward",
        170.0,
        [-SPAN_SECONDS, 0.0],
        INTERACTION_TERMS.iter().enumerate().map(|(term, name)| (*name, line(term))).collect(),
    );

    theme::heading(ui, "On the floor");
    ui.horizontal_wrapped(|ui| {
        let marks = [
            ("plan", overlay::PLAN),
            ("route", overlay::ROUTE),
            ("field of view", overlay::SIGHT),
            ("prediction", overlay::PREDICTION),
            ("point of conflict", overlay::CONFLICT),
        ];
        for (name, colour) in marks {
            ui.add(
                egui::Label::new(
                    RichText::new(format!(" {name} "))
                        .background_color(theme::colour(colour))
                        .color(egui::Color32::WHITE),
                )
                .extend(),
            );
        }
    });
}

fn threats(ui: &mut Ui, world: &World, walker: EntityRef) {
    let Ok((threats, profile)) = walker.get_components::<(&Threats, &Temperament)>() else { return };
    let forecasts = world.resource::<Forecasts>().made_by(profile);
    egui::Grid::new("threats").min_col_width(30.0).spacing([10.0, 3.0]).show(ui, |ui| {
        for title in ["Who", "Met in", "Confidence", "Predictable", "Risk"] {
            ui.label(RichText::new(title).size(11.5).weak());
        }
        ui.end_row();
        // Always as many rows, so that the plot below stays still.
        for threat in (0..crate::minds::cognitive::risk::MOST_THREATS).map(|index| threats.get(index)) {
            let cells = threat.map_or_else(
                || ["–"; 5].map(String::from),
                |threat| {
                    let forecast = world.get::<Slot>(threat.entity).and_then(|slot| forecasts.get(slot.0));
                    let share = |value: Option<f32>| value.map_or("–".into(), |value| format!("{value:.2}"));
                    [
                        world
                            .get::<Walker>(threat.entity)
                            .map_or("obstacle".into(), |other| format!("no. {}", other.id)),
                        format!("{:.1} s", threat.seconds),
                        share(forecast.map(|forecast| forecast.confidence)),
                        share(forecast.map(|forecast| forecast.predictability)),
                        share(Some(threat.risk)),
                    ]
                },
            );
            for cell in cells {
                ui.label(cell);
            }
            ui.end_row();
        }
    });
}
