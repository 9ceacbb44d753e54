//! The settings of the selected item.

use std::ops::RangeInclusive;

use bevy_egui::egui::Ui;

use super::widgets::{Control, button, law, menu, number, optional, or_usual, row, speeds};
use super::{journeys, levels, obstacle, theme};
use crate::scene::SPEED_SPREAD;
use crate::scene::USUAL_SPEED;
use crate::scene::distribution::Distribution;
use crate::scene::file::format::{DoorEntry, LiftEntry, SceneFile, TimedZoneEntry};
use crate::scene::file::shape::Shape;
use crate::viewer::editor::items::Item;

const SECONDS: RangeInclusive<f32> = 0.0..=100_000.0;

pub fn show(ui: &mut Ui, item: Item, file: &mut SceneFile) {
    theme::heading(ui, format!("{item:?}").split('(').next().unwrap_or_default());
    match item {
        Item::Source(index) => source(ui, file, index),
        Item::Door(index) => door(ui, &mut file.doors[index]),
        Item::Obstacle(index) => {
            obstacle::show(ui, &mut file.obstacles[index]);
            obstacle::motion(ui, &mut file.obstacles[index]);
        }
        Item::Path(index) => obstacle::motion(ui, &mut file.obstacles[index]),
        Item::Zone(index) => zone(ui, &mut file.zones[index]),
        Item::Exit(index) | Item::Refuge(index) => {
            let list = if item == Item::Exit(index) { &mut file.exits } else { &mut file.refuges };
            let (old, new) = renamed(ui, &mut list[index].name);
            let named = file.flows.iter_mut().flat_map(|flow| &mut flow.journeys).flat_map(|journey| &mut journey.exit);
            named.filter(|name| **name == old).for_each(|name| name.clone_from(&new));
        }
        Item::Stop(index) | Item::Queue(index) => {
            let stop = &mut file.stops[index];
            let (old, new) = renamed(ui, &mut stop.name);
            row(ui, "Wait", |ui| span(ui, &mut stop.wait));
            row(ui, "Stay until", |ui| number(ui, &mut stop.until, SECONDS, " s"));
            let named = file.flows.iter_mut().flat_map(|flow| &mut flow.journeys).flat_map(|journey| &mut journey.via);
            named.filter(|name| **name == old).for_each(|name| name.clone_from(&new));
        }
        Item::Lift(index) => {
            let lift = &mut file.lifts[index];
            let (old, new) = renamed(ui, &mut lift.name);
            row(ui, "Holds", |ui| {
                or_usual(&mut lift.capacity, LiftEntry::USUAL_CAPACITY, |people| number(ui, people, 1..=100, " people"))
            });
            let named = file.flows.iter_mut().flat_map(|flow| &mut flow.journeys).flat_map(|journey| &mut journey.via);
            named.filter(|name| **name == old).for_each(|name| name.clone_from(&new));
        }
        Item::Signal(index) => {
            row(ui, "Red", |ui| number(ui, &mut file.signals[index].red, 1.0..=3600.0, " s"));
            row(ui, "Green", |ui| number(ui, &mut file.signals[index].green, 1.0..=3600.0, " s"));
            row(ui, "Starts at", |ui| number(ui, &mut file.signals[index].offset, 0.0..=7200.0, " s"));
        }
        Item::Line(index) => drop(renamed(ui, &mut file.lines[index].name)),
        Item::Area(index) => drop(renamed(ui, &mut file.areas[index].name)),
        Item::Wall(index) => {
            if let Shape::Line(_, thickness) = file.walls[index].bare_mut() {
                row(ui, "Thickness", |ui| number(ui, thickness, 0.02..=5.0, " m"));
            }
        }
        Item::Stair(index) => levels::stair(ui, file, index),
        Item::Floor(_) | Item::Prop(_) | Item::Goal(..) => {}
    }
}

fn span(ui: &mut Ui, seconds: &mut Distribution) {
    let (least, most) = match seconds {
        Distribution::Pair(least, most) => (least, most),
        Distribution::Law(own) => return law(ui, own, SECONDS, " s"),
    };
    number(ui, least, SECONDS, " s");
    ui.label("to");
    number(ui, most, SECONDS, " s");
    *most = most.max(*least);
}

/// The name before and after.
fn renamed(ui: &mut Ui, name: &mut String) -> (String, String) {
    let old = name.clone();
    row(ui, "Name", |ui| ui.text_edit_singleline(name));
    (old, name.clone())
}

fn source(ui: &mut Ui, file: &mut SceneFile, index: usize) {
    let flow = &mut file.flows[index];
    if let Some(count) = &mut flow.count {
        row(ui, "People", |ui| number(ui, count, 1..=100_000, ""));
    }
    row(ui, "They come", |ui| {
        if let Some(gap) = &mut flow.gap {
            ui.weak("every");
            return span(ui, gap);
        }
        if let Some(arrival) = &mut flow.arrival {
            ui.weak("after");
            return span(ui, arrival);
        }
        let is_stream = flow.per_second.is_some();
        let can_be_at_once = flow.count.is_some();
        if can_be_at_once && ui.selectable_label(!is_stream, "at once").clicked() {
            flow.per_second = None;
        }
        if ui.selectable_label(is_stream, "in a stream").clicked() {
            flow.per_second.get_or_insert(1.0);
        }
        flow.per_second.iter_mut().for_each(|rate| number(ui, rate, 0.01..=20.0, "/s"));
    });
    row(ui, "From time", |ui| number(ui, &mut flow.time, SECONDS, " s"));
    row(ui, "React in", |ui| span(ui, &mut flow.reaction));
    let named = file.populations.iter().find(|population| Some(&population.name) == flow.population.as_ref());
    let usual = named
        .and_then(|population| population.speed.or(population.kind.speeds().map(Into::into)))
        .unwrap_or((USUAL_SPEED, SPEED_SPREAD).into());
    row(ui, "Speed", |ui| or_usual(&mut flow.speed, usual, |speed| speeds(ui, speed)));
    if !file.populations.is_empty() {
        let names = file.populations.iter().map(|population| (Some(population.name.clone()), population.name.clone()));
        let names = [(None, "all, by share".into())].into_iter().chain(names);
        row(ui, "Population", |ui| menu(ui, "population", &mut flow.population, names));
    }
    journeys::show(ui, flow, &file.stops, &file.exits);
}

fn zone(ui: &mut Ui, zone: &mut TimedZoneEntry) {
    renamed(ui, &mut zone.name);
    row(ui, "From time", |ui| number(ui, &mut zone.time, SECONDS, " s"));
    optional(ui, "It ends", &mut zone.until, zone.time + 60.0, SECONDS, " s");
    optional(ui, "It slows people to", &mut zone.pace, 0.5, 0.1..=1.0, " ×");
    optional(ui, "They see only", &mut zone.sight, 3.0, 1.0..=100.0, " m");
    ui.checkbox(&mut zone.shunned, "They shun it").named("They shun it");
    ui.add_enabled_ui(zone.shunned, |ui| ui.checkbox(&mut zone.announced, "Everyone knows of it at once"));
}

fn door(ui: &mut Ui, door: &mut DoorEntry) {
    renamed(ui, &mut door.name);
    ui.checkbox(&mut door.closed, "Closed at the start");
    row(ui, "Each stands", |ui| span(ui, &mut door.service));
    if let Some(way) = door.one_way {
        ui.horizontal(|ui| {
            if button(ui, "Reverse", "It is passed the other way").clicked() {
                door.one_way = Some((-way.0, -way.1));
            }
            door.one_way.take_if(|_| button(ui, "Both ways", "It is an ordinary door").clicked());
        });
    }
    for (title, times) in [("Closes at", &mut door.closes), ("Opens at", &mut door.opens)] {
        row(ui, title, |ui| {
            times.iter_mut().for_each(|time| number(ui, time, SECONDS, " s"));
            if ui.small_button("+").clicked() {
                times.push(times.last().unwrap_or(&0.0) + 10.0);
            }
            if !times.is_empty() && ui.small_button("−").clicked() {
                times.pop();
            }
        });
    }
    ui.weak("On the other tabs, a click on a door closes or opens it.");
}
