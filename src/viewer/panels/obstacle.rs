//! The settings of an obstacle, and of its path.

use bevy_egui::egui::Ui;

use super::widgets::{Control, as_written, choice, menu, number, remove_button, row};
use crate::scene::file::format::{MotionEntry, ObstacleEntry};
use crate::scene::file::shape::tidy;
use crate::scene::{Afterwards, Look};

pub fn show(ui: &mut Ui, obstacle: &mut ObstacleEntry) {
    row(ui, "Looks like", |ui| menu(ui, "look", &mut obstacle.look, as_written(Look::ALL)));
    row(ui, "Shape", |ui| {
        if ui.selectable_label(obstacle.radius.is_some(), "disc").clicked() {
            obstacle.radius = obstacle.radius.or(obstacle.width.take().map(|width| width / 2.0));
            obstacle.length = None;
        }
        if ui.selectable_label(obstacle.radius.is_none(), "rectangle").clicked()
            && let Some(radius) = obstacle.radius.take()
        {
            obstacle.length = Some(4.0 * radius);
            obstacle.width = Some(2.0 * radius);
        }
    });
    for (name, size, range) in [
        ("Radius", &mut obstacle.radius, 0.1..=5.0),
        ("Length", &mut obstacle.length, 0.2..=40.0),
        ("Width", &mut obstacle.width, 0.2..=10.0),
    ] {
        if let Some(size) = size {
            row(ui, name, |ui| number(ui, size, range, " m"));
        }
    }
    if obstacle.radius.is_none() {
        let mut heading = obstacle.heading.unwrap_or(0.0);
        row(ui, "Heading", |ui| number(ui, &mut heading, -360.0..=360.0, "°"));
        obstacle.heading = Some(heading).filter(|heading| *heading != 0.0 || obstacle.heading.is_some());
    }
    let usual = obstacle.look.usual_danger();
    let mut danger = obstacle.danger.unwrap_or(usual);
    row(ui, "Danger", |ui| number(ui, &mut danger, 0.0..=1.0, ""));
    obstacle.danger = Some(danger).filter(|danger| *danger != usual || obstacle.danger.is_some());
}

pub fn motion(ui: &mut Ui, obstacle: &mut ObstacleEntry) {
    let mut points = obstacle.way().split_off(1);
    if points.is_empty() {
        points.push(tidy((obstacle.at.0 + 5.0, obstacle.at.1).into()));
    }
    let timed = points.iter().zip(1..).map(|(point, number): (_, u16)| (5.0 * f32::from(number), *point)).collect();
    let motions = [
        ("stands", None),
        ("patrols", Some(MotionEntry::Patrol { through: points, speed: 1.0 })),
        ("keeps times", Some(MotionEntry::Path { time: 0.0, through: timed, then: Afterwards::Stay })),
        ("darts", Some(MotionEntry::Erratic { range: 3.0, speed: 1.0 })),
    ];
    ui.horizontal(|ui| {
        for (name, motion) in motions {
            let is_chosen =
                obstacle.motion.as_ref().map(std::mem::discriminant) == motion.as_ref().map(std::mem::discriminant);
            if ui.selectable_label(is_chosen, name).named(name).clicked() && !is_chosen {
                obstacle.motion = motion;
            }
        }
    });
    if matches!(obstacle.motion, Some(MotionEntry::Patrol { .. } | MotionEntry::Path { .. })) {
        ui.horizontal(|ui| {
            ui.checkbox(&mut obstacle.obeys_signals, "Obeys signals").named("Obeys signals");
            ui.checkbox(&mut obstacle.gives_way, "Gives way to people");
        });
    } else {
        obstacle.obeys_signals = false;
        obstacle.gives_way = false;
    }
    match &mut obstacle.motion {
        Some(MotionEntry::Patrol { through, speed }) => {
            row(ui, "Speed", |ui| number(ui, speed, 0.1..=15.0, " m/s"));
            points_of(ui, through, |ui, (x, y)| {
                [x, y].into_iter().for_each(|value| number(ui, value, -1e9..=1e9, " m"))
            });
        }
        Some(MotionEntry::Path { time, through, then }) => {
            row(ui, "Appears at", |ui| number(ui, time, 0.0..=100_000.0, " s"));
            row(ui, "At its end", |ui| {
                choice(ui, then, as_written([Afterwards::Stay, Afterwards::Leave, Afterwards::Repeat]))
            });
            points_of(ui, through, |ui, (time, (x, y))| {
                number(ui, time, 0.0..=100_000.0, " s");
                [x, y].into_iter().for_each(|value| number(ui, value, -1e9..=1e9, " m"));
            });
        }
        Some(MotionEntry::Erratic { range, speed }) => {
            row(ui, "Speed", |ui| number(ui, speed, 0.1..=15.0, " m/s"));
            row(ui, "Range", |ui| number(ui, range, 0.1..=1000.0, " m"));
        }
        None => {}
    }
}

/// A path that was steered has too many to list.
fn points_of<T>(ui: &mut Ui, points: &mut Vec<T>, edit: impl Fn(&mut Ui, &mut T)) {
    let count = points.len();
    if count > 12 {
        return drop(ui.weak(format!("Its {count} points can be dragged in the scene.")));
    }
    points.retain_mut(|point| {
        let line = ui.horizontal(|ui| {
            edit(ui, point);
            count > 1 && remove_button(ui, "point")
        });
        !line.inner
    });
}
