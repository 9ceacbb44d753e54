//! The small controls that several panels use.

use std::ops::RangeInclusive;

use bevy_egui::egui::{self, DragValue, Ui};

use crate::scene::Look;

/// A label in a column of fixed width.
pub fn caption(ui: &mut Ui, width: f32, text: &str) -> egui::Response {
    ui.allocate_ui_with_layout(egui::vec2(width, 18.0), egui::Layout::left_to_right(egui::Align::Center), |ui| {
        ui.set_min_width(width);
        ui.label(text);
    })
    .response
}

pub fn row<T>(ui: &mut Ui, title: &str, content: impl FnOnce(&mut Ui) -> T) -> T {
    let row = ui.horizontal(|ui| {
        caption(ui, 76.0, title);
        content(ui)
    });
    row.inner
}

pub fn number<T: egui::emath::Numeric>(ui: &mut Ui, value: &mut T, range: RangeInclusive<T>, unit: &str) {
    let speed = ((range.end().to_f64() - range.start().to_f64()) / 400.0).min(0.25);
    ui.add(
        DragValue::new(value)
            .range(range)
            .clamp_existing_to_range(false)
            .speed(speed)
            .max_decimals(if T::INTEGRAL { 0 } else { 2 })
            .suffix(unit),
    );
}

pub fn look_picker(ui: &mut Ui, id: &str, look: &mut Look) {
    egui::ComboBox::from_id_salt(id).width(70.0).selected_text(format!("{look:?}")).show_ui(ui, |ui| {
        for option in [Look::Robot, Look::Drum, Look::Bench, Look::Cyclist, Look::Car] {
            ui.selectable_value(look, option, format!("{option:?}"));
        }
    });
}
