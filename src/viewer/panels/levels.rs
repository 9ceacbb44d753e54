//! Choosing the levels that are shown, and editing levels and stairs.

use bevy::prelude::*;
use bevy_egui::egui::{self, Align2, Ui};

use super::theme;
use super::viewport::Viewport;
use super::widgets::{Control, as_written, button, menu, number, or_usual, remove_button, row};
use crate::scene::file::format::{Flight, SceneFile, StairKind};
use crate::scene::filming::camera::Levels;
use crate::viewer::editor::levels;
use crate::viewer::state::ShownLevels;

/// Like the buttons of a lift, with the highest on top. Returns its place.
pub fn chooser(
    InRef(view): InRef<Viewport>,
    mut shown: ResMut<ShownLevels>,
    mut hides_below: Local<bool>,
) -> Option<egui::Rect> {
    let mut order: Vec<_> = view.shown.stack.levels.iter().collect();
    if order.len() < 2 {
        return None;
    }
    order.sort_by(|a, b| b.height.total_cmp(&a.height));
    *hides_below = matches!(shown.choice, Levels::Only(_)) || *hides_below && shown.choice == Levels::All;
    let mut name = shown.choice.name().map(str::to_owned);
    let mut alone = *hides_below;
    let area = egui::Area::new("levels".into()).pivot(Align2::RIGHT_TOP).fixed_pos(view.rect.shrink(12.0).right_top());
    let card = area.fade_in(false).show(&view.ctx, |ui| {
        theme::card(None).show(ui, |ui| {
            ui.set_width(104.0);
            ui.spacing_mut().item_spacing.y = 1.0;
            ui.with_layout(egui::Layout::top_down_justified(egui::Align::LEFT), |ui| {
                ui.selectable_value(&mut name, None, "All levels")
                    .on_hover_text("Page Up and Page Down")
                    .named("All levels");
                egui::ScrollArea::vertical()
                    .max_height(view.rect.height() - 150.0)
                    .min_scrolled_height(view.rect.height() - 150.0)
                    .show(ui, |ui| {
                        for level in order {
                            ui.selectable_value(&mut name, Some(level.name.clone()), &level.name)
                                .named(&format!("level {}", level.name));
                        }
                    });
                ui.separator();
                ui.checkbox(&mut alone, "Alone").on_hover_text("Hide the levels below it too").named("Alone");
            });
        });
    });
    let choice = name.map_or(Levels::All, if alone { Levels::Only } else { Levels::UpTo });
    *hides_below = alone;
    if choice != shown.choice {
        shown.choose(choice);
    }
    Some(card.response.rect)
}

fn name_field(ui: &mut Ui, width: f32, name: &mut String) -> [String; 2] {
    let old = name.clone();
    ui.add(egui::TextEdit::singleline(name).desired_width(width));
    [old, name.clone()]
}

pub fn list(ui: &mut Ui, file: &mut SceneFile, shown: &mut ResMut<ShownLevels>) {
    let working = shown.working_level();
    theme::heading(ui, "Levels");
    for index in (0..file.levels.len()).rev() {
        ui.horizontal(|ui| {
            let [old, new] = name_field(ui, 120.0, &mut file.levels[index].name);
            levels::rename(file, &old, &new);
            number(ui, &mut file.levels[index].height, -100.0..=1000.0, " m");
            if index == working {
                ui.weak("drawn on");
            }
            // What names no level is on the first.
            if index > 0 && remove_button(ui, "level") {
                levels::remove(file, index);
            }
        });
    }
    if button(ui, "Add a level", "Above the highest, with its floor").clicked() {
        let added = levels::add(file);
        // It is shown as soon as the scene has it.
        shown.choice = Levels::UpTo(file.levels[added].name.clone());
    }
}

pub fn stair(ui: &mut Ui, file: &mut SceneFile, index: usize) {
    let [old, new] = row(ui, "Name", |ui| name_field(ui, 160.0, &mut file.stairs[index].name));
    levels::rename(file, &old, &new);
    let stair = &mut file.stairs[index];
    let names = || file.levels.iter().map(|level| (level.name.clone(), level.name.clone()));
    row(ui, "Kind", |ui| {
        menu(ui, "stair kind", &mut stair.kind, as_written([StairKind::Stair, StairKind::Ramp, StairKind::Escalator]))
    });
    row(ui, "Width", |ui| or_usual(&mut stair.width, 1.2, |width| number(ui, width, 0.5..=20.0, " m")));
    row(ui, "Joins", |ui| {
        menu(ui, "stair from", &mut stair.from, names());
        ui.label("to");
        menu(ui, "stair to", &mut stair.to, names());
    });
    if stair.kind != StairKind::Escalator {
        stair.speed = None;
        stair.walking = None;
        return;
    }
    row(ui, "Speed", |ui| or_usual(&mut stair.speed, 0.65, |speed| number(ui, speed, 0.0..=2.0, " m/s")));
    row(ui, "Who walk", |ui| or_usual(&mut stair.walking, 0.3, |share| number(ui, share, 0.0..=1.0, "")));
    if button(ui, "Reverse", "It runs the other way").clicked() {
        std::mem::swap(&mut stair.from, &mut stair.to);
        if let [Flight::Straight(from, to)] = &mut stair.flights[..] {
            std::mem::swap(from, to);
        }
    }
}
