//! The journeys that the people of a source share.

use bevy_egui::egui::Ui;

use super::widgets::{Control, button, menu, number, or_usual, remove_button, row};
use crate::scene::file::format::{FlowEntry, JourneyEntry, StopEntry, ZoneEntry};

pub fn show(ui: &mut Ui, flow: &mut FlowEntry, stops: &[StopEntry], exits: &[ZoneEntry]) {
    let before = if flow.journeys.is_empty() { vec![JourneyEntry::default()] } else { flow.journeys.clone() };
    let mut journeys = before.clone();
    let mut count = 0;
    let free = if flow.to.is_empty() { "the quickest exit" } else { "their goal areas" };
    journeys.retain_mut(|journey| {
        count += 1;
        let is_removed = before.len() > 1 && {
            ui.separator();
            row(ui, &format!("Journey {count}"), |ui| {
                ui.weak("share");
                or_usual(&mut journey.share, 1.0, |share| number(ui, share, 0.0..=100.0, ""));
                remove_button(ui, "journey")
            })
        };
        ui.push_id(count, |ui| edit(ui, journey, stops, exits, free));
        !is_removed
    });
    if button(ui, "Add a journey", "The people then share the journeys between them").clicked() {
        journeys.push(JourneyEntry::default());
    }
    if journeys != before {
        flow.journeys = journeys;
    }
}

/// Stops are made in the order in which they were ticked.
fn edit(ui: &mut Ui, journey: &mut JourneyEntry, stops: &[StopEntry], exits: &[ZoneEntry], free: &str) {
    for StopEntry { name, .. } in stops {
        let place = journey.via.iter().position(|stop| stop == name);
        let title = format!("By way of {name}");
        let order = place.filter(|_| journey.via.len() > 1);
        let shown = order.map_or(title.clone(), |order| format!("{title}  ({})", order + 1));
        if ui.checkbox(&mut place.is_some(), shown).named(&title).changed() {
            journey.via.retain(|stop| stop != name);
            journey.via.extend(place.is_none().then(|| name.clone()));
        }
    }
    let named = exits.iter().map(|exit| (Some(exit.name.clone()), exit.name.clone()));
    row(ui, "Leave by", |ui| menu(ui, "leave by", &mut journey.exit, [(None, free.into())].into_iter().chain(named)));
}
