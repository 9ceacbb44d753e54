//! Colours, spacing and the small pieces that every panel uses.

use bevy::color::{Color, ColorToPacked};
use bevy_egui::egui::{self, Color32, Context, Frame, Margin, RichText, Ui};
use egui_plot::{AxisHints, GridInput, GridMark, Line, Plot};

pub const ACCENT: Color32 = Color32::from_rgb(0x23, 0x8f, 0x86);
pub const ALARM: Color32 = Color32::from_rgb(0xc8, 0x3c, 0x34);
pub const ERROR_TEXT: Color32 = Color32::from_rgb(0xff, 0x8f, 0x80);
pub const PANEL: Color32 = Color32::from_rgb(0x22, 0x2a, 0x30);
const TEXT: Color32 = Color32::from_rgb(0xe2, 0xe7, 0xe9);
const SERIES: [u32; 11] =
    [0x5fd0b8, 0xff7b6b, 0xf2c14e, 0x7fb2f0, 0xe38fd0, 0xffa24c, 0xa6d86a, 0xb9bfc4, 0xb08cf0, 0x52c7e8, 0xf5efe0];

pub fn apply(context: &Context) {
    context.set_theme(egui::Theme::Dark);
    context.all_styles_mut(|style| {
        style.spacing.item_spacing = egui::vec2(8.0, 6.0);
        style.spacing.button_padding = egui::vec2(8.0, 3.0);
        style.interaction.selectable_labels = false;
        style.interaction.tooltip_delay = 0.25;
        style.animation_time = 0.05;
        let visuals = &mut style.visuals;
        (visuals.panel_fill, visuals.window_fill, visuals.extreme_bg_color) =
            (PANEL, PANEL, Color32::from_rgb(0x18, 0x1e, 0x23));
        (visuals.selection.bg_fill, visuals.selection.stroke.color) = (ACCENT, Color32::WHITE);
        visuals.slider_trailing_fill = true;
        visuals.weak_text_color = Some(Color32::from_rgb(0x9d, 0xaa, 0xb1));
        for widget in [&mut visuals.widgets.noninteractive, &mut visuals.widgets.inactive] {
            widget.fg_stroke.color = TEXT;
        }
        let control = Color32::from_rgb(0x39, 0x45, 0x4e);
        (visuals.widgets.inactive.bg_fill, visuals.widgets.inactive.weak_bg_fill) = (control, control);
    });
}

pub fn panel(vertical_margin: i8) -> Frame {
    Frame::new().fill(PANEL).inner_margin(Margin::symmetric(12, vertical_margin))
}

pub fn card(fill: Option<Color32>) -> Frame {
    panel(7).fill(fill.unwrap_or(PANEL.gamma_multiply(0.92))).corner_radius(6)
}

pub fn dialog() -> Frame {
    panel(14).corner_radius(8)
}

/// A few words on a plate, over the scene.
pub fn tag(painter: &egui::Painter, at: egui::Pos2, anchor: egui::Align2, text: &str, fill: Color32) {
    let words = painter.layout_no_wrap(text.to_owned(), egui::FontId::proportional(11.5), Color32::WHITE);
    let plate = anchor.anchor_size(at, words.size() + egui::vec2(9.0, 3.0));
    painter.rect_filled(plate, 3, fill);
    painter.galley(plate.center() - words.size() / 2.0, words, Color32::WHITE);
}

pub fn colour(colour: Color) -> Color32 {
    let [red, green, blue] = colour.to_srgba().to_u8_array_no_alpha();
    Color32::from_rgb(red, green, blue)
}

pub fn heading(ui: &mut Ui, text: &str) {
    ui.add_space(6.0);
    ui.label(RichText::new(text.to_uppercase()).size(11.0).extra_letter_spacing(0.8).weak());
}

/// Three to six round values. The usual powers of ten leave a small plot with no label but 0.
fn few_marks(GridInput { bounds: (low, high), .. }: GridInput) -> Vec<GridMark> {
    let rough = (high - low).max(1e-6) / 5.0;
    let power = 10_f64.powf(rough.log10().floor());
    let step_size = [1.0, 2.0, 5.0].into_iter().find(|factor| factor * power >= rough).unwrap_or(10.0) * power;
    ((low / step_size).ceil() as i64..=(high / step_size).floor() as i64)
        .map(|index| GridMark { value: index as f64 * step_size, step_size })
        .collect()
}

/// Lines against a shared x, with a key below them that covers nothing.
pub fn plot(ui: &mut Ui, id: &str, height: f32, x_range: [f64; 2], series: Vec<(&str, Vec<[f64; 2]>)>) {
    let colours = SERIES.map(|hex| Color32::from_rgb((hex >> 16) as u8, (hex >> 8) as u8, hex as u8));
    let label =
        |mark: GridMark, _: &std::ops::RangeInclusive<f64>| ((mark.value * 1e6).round() / 1e6 + 0.0).to_string();
    let plot = Plot::new(id).height(height).include_x(x_range[0]).include_x(x_range[1]).include_y(0.0);
    let plot = plot
        .custom_x_axes(vec![AxisHints::new_x().formatter(label).label_spacing(24.0..=32.0)])
        .custom_y_axes(vec![AxisHints::new_y().formatter(label).label_spacing(11.0..=14.0).min_thickness(24.0)]);
    plot.grid_spacing(12.0..=200.0)
        .y_grid_spacer(few_marks)
        .x_grid_spacer(few_marks)
        .allow_drag(false)
        .allow_zoom(false)
        .allow_scroll(false)
        .allow_boxed_zoom(false)
        .show(ui, |plot| {
            for ((name, points), colour) in series.iter().zip(colours.into_iter().cycle()) {
                plot.line(Line::new(*name, points.clone()).color(colour).width(1.5));
            }
        });
    ui.horizontal_wrapped(|ui| {
        ui.spacing_mut().item_spacing.y = 0.0;
        for ((name, points), colour) in series.iter().zip(colours.into_iter().cycle()) {
            let latest = points.last().map_or(String::new(), |[_, value]| {
                format!(" {:.*}", if value.abs() < 20.0 { 2 } else { 0 }, (value * 100.0).round() / 100.0 + 0.0)
            });
            ui.add(egui::Label::new(RichText::new(format!("{name}{latest}")).color(colour).size(11.5)).extend());
        }
    });
}
