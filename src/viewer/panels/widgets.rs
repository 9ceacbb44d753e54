//! The small controls that several panels use.

use std::collections::BTreeMap;
use std::fmt::Debug;
use std::ops::RangeInclusive;

use bevy::prelude::{Commands, Event, Resource};
use bevy_egui::egui::{self, ComboBox, Context, DragValue, Id, Response, Ui};

use crate::scene::distribution::{Distribution, Law};
use crate::scene::filming::camera::Overlay;
use crate::viewer::drawing::{COLOURINGS, Overlays};

/// Where each named control was last drawn, so that a test can click it: left, top, right, bottom.
#[derive(Resource, Clone, Default)]
pub struct NamedControls(pub BTreeMap<String, [f32; 4]>);

impl NamedControls {
    pub fn take_from(context: &Context) -> Self {
        context.data_mut(|data| data.remove_temp(Id::NULL)).unwrap_or_default()
    }
}

pub trait Control {
    fn named(self, name: &str) -> Self;
    /// When it is clicked.
    fn triggers<'a>(self, commands: &mut Commands, event: impl Event<Trigger<'a>: Default>);
}

impl Control for Response {
    fn named(self, name: &str) -> Self {
        let sides = [self.rect.left(), self.rect.top(), self.rect.right(), self.rect.bottom()];
        self.ctx.data_mut(|data| data.get_temp_mut_or_default::<NamedControls>(Id::NULL).0.insert(name.into(), sides));
        self
    }

    fn triggers<'a>(self, commands: &mut Commands, event: impl Event<Trigger<'a>: Default>) {
        if self.clicked() {
            commands.trigger(event);
        }
    }
}

pub fn button(ui: &mut Ui, label: &str, help: &str) -> Response {
    let name = label.trim_start_matches(|letter: char| !letter.is_ascii_alphabetic());
    ui.button(label).on_hover_text(help).named(name)
}

/// A menu that fills the row after its title.
pub fn picker(ui: &mut Ui, title: &str, name: &str, chosen: &str, options: impl FnOnce(&mut Ui)) {
    row_with(ui, 58.0, title, |ui| {
        let menu = ComboBox::from_id_salt(name).width(ui.available_width()).height(400.0).selected_text(chosen);
        menu.show_ui(ui, options).response.named(name);
    });
}

/// A label in a column of fixed width.
pub fn caption(ui: &mut Ui, width: f32, text: &str) -> Response {
    ui.allocate_ui_with_layout(egui::vec2(width, 18.0), egui::Layout::left_to_right(egui::Align::Center), |ui| {
        ui.set_min_width(width);
        ui.label(text);
    })
    .response
}

pub fn row<T>(ui: &mut Ui, title: &str, content: impl FnOnce(&mut Ui) -> T) -> T {
    row_with(ui, 76.0, title, content)
}

/// `width` is that of its title.
pub fn row_with<T>(ui: &mut Ui, width: f32, title: &str, content: impl FnOnce(&mut Ui) -> T) -> T {
    let row = ui.horizontal(|ui| {
        caption(ui, width, title);
        content(ui)
    });
    row.inner
}

pub fn grid_row(ui: &mut Ui, cells: impl IntoIterator<Item: Into<egui::WidgetText>>) {
    cells.into_iter().for_each(|cell| drop(ui.label(cell)));
    ui.end_row();
}

pub fn number<T: egui::emath::Numeric>(ui: &mut Ui, value: &mut T, range: RangeInclusive<T>, unit: &str) {
    let speed = ((range.end().to_f64() - range.start().to_f64()) / 400.0).min(0.25);
    let field = DragValue::new(value).range(range).clamp_existing_to_range(false).speed(speed);
    ui.add(field.max_decimals(if T::INTEGRAL { 0 } else { 2 }).suffix(unit));
}

/// A number that a tick switches on, at first with the `usual` value.
pub fn optional(ui: &mut Ui, title: &str, value: &mut Option<f32>, usual: f32, range: RangeInclusive<f32>, unit: &str) {
    ui.horizontal(|ui| {
        if ui.checkbox(&mut value.is_some(), title).named(title).changed() {
            *value = value.xor(Some(usual));
        }
        value.iter_mut().for_each(|value| number(ui, value, range.clone(), unit));
    });
}

/// Its mean and its deviation or, with no mean, its bounds. The rest is set in the scene's file.
pub fn law(ui: &mut Ui, law: &mut Law, range: RangeInclusive<f32>, unit: &str) {
    match &mut law.mean {
        Some(mean) => number(ui, mean, range.clone(), unit),
        None => law.least.iter_mut().chain(&mut law.most).for_each(|bound| number(ui, bound, range.clone(), unit)),
    }
    if let Some(sd) = &mut law.sd {
        ui.label("±");
        number(ui, sd, 0.0..=*range.end(), "");
    }
    ui.weak(format!("{:?}", law.kind));
}

/// A mean and a spread.
pub fn speeds(ui: &mut Ui, speeds: &mut Distribution) {
    let (mean, spread) = match speeds {
        Distribution::Pair(mean, spread) => (mean, spread),
        Distribution::Law(own) => return law(ui, own, 0.1..=3.0, " m/s"),
    };
    number(ui, mean, 0.1..=3.0, " m/s");
    ui.label("±");
    number(ui, spread, 0.0..=1.0, "");
}

/// One of `options`, each under its name.
pub fn choice<T: PartialEq>(ui: &mut Ui, value: &mut T, options: impl IntoIterator<Item = (T, impl AsRef<str>)>) {
    for (option, name) in options {
        ui.selectable_value(value, option, name.as_ref()).named(name.as_ref());
    }
}

/// The same in a menu, which is as wide as its choice.
pub fn menu<T: PartialEq>(ui: &mut Ui, name: &str, value: &mut T, options: impl IntoIterator<Item = (T, String)>) {
    let options: Vec<(T, String)> = options.into_iter().collect();
    let chosen = options.iter().find(|(option, _)| option == value).map_or("…", |(_, name)| name);
    let menu = ComboBox::from_id_salt(name).width(70.0).height(400.0).selected_text(chosen);
    menu.show_ui(ui, |ui| choice(ui, value, options)).response.named(name);
}

/// Options under the names that they have in a scene file.
pub fn as_written<T: Debug>(options: impl IntoIterator<Item = T>) -> impl Iterator<Item = (T, String)> {
    options.into_iter().map(|option| {
        let name = format!("{option:?}");
        (option, name)
    })
}

/// Whether it was clicked.
pub fn remove_button(ui: &mut Ui, what: &str) -> bool {
    let help = format!("Remove this {what}");
    ui.small_button("🗙").on_hover_text(&help).named(&help).clicked()
}

/// Edits a value that the file leaves out while it is the usual one.
pub fn or_usual<T: PartialEq + Clone>(value: &mut Option<T>, usual: T, edit: impl FnOnce(&mut T)) {
    let before = value.clone().unwrap_or(usual);
    let mut edited = before.clone();
    edit(&mut edited);
    if edited != before {
        *value = Some(edited);
    }
}

pub fn overlay_box(ui: &mut Ui, overlays: &mut Overlays, overlay: Overlay, name: &str) {
    if ui.checkbox(&mut overlays.contains(&overlay), name).named(name).changed() {
        overlays.toggle(overlay);
    }
}

pub fn overlay_boxes(ui: &mut Ui, overlays: &mut Overlays) {
    let boxes = [(Overlay::Heat, "Heat map"), (Overlay::Trails, "Trails"), (Overlay::Plans, "Plans")];
    ui.horizontal(|ui| boxes.map(|(overlay, name)| overlay_box(ui, overlays, overlay, name)));
    colouring_boxes(ui, overlays);
}

pub fn colouring_boxes(ui: &mut Ui, overlays: &mut Overlays) {
    ui.horizontal_wrapped(|ui| {
        ui.label("Colour by");
        COLOURINGS.map(|(overlay, name)| overlay_box(ui, overlays, overlay, name))
    });
}
