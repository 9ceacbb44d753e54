//! Colours, spacing and frames.

use bevy::color::{Color, ColorToPacked};
use bevy_egui::egui::{self, Color32, Context, Frame, Margin, RichText, Ui};

pub const ACCENT: Color32 = Color32::from_rgb(0x23, 0x8f, 0x86);
pub const ALARM: Color32 = Color32::from_rgb(0xc8, 0x3c, 0x34);
pub const ERROR_TEXT: Color32 = Color32::from_rgb(0xff, 0x8f, 0x80);
pub const LINK: Color32 = Color32::from_rgb(0x5f, 0xd0, 0xb8);
/// Behind a row that is pointed out.
pub const MARK: Color32 = Color32::from_rgb(0x5a, 0x4c, 0x1e);
pub const PANEL: Color32 = Color32::from_rgb(0x22, 0x2a, 0x30);
const TEXT: Color32 = Color32::from_rgb(0xe2, 0xe7, 0xe9);

pub fn apply(context: &Context) {
    context.set_theme(egui::Theme::Dark);
    context.all_styles_mut(|style| {
        style.spacing.item_spacing = egui::vec2(8.0, 6.0);
        // No popup grows higher than this.
        style.spacing.default_area_size.y = 800.0;
        style.spacing.button_padding = egui::vec2(8.0, 3.0);
        style.interaction.selectable_labels = false;
        style.interaction.tooltip_delay = 0.25;
        style.animation_time = 0.05;
        let visuals = &mut style.visuals;
        visuals.panel_fill = PANEL;
        visuals.window_fill = PANEL;
        visuals.extreme_bg_color = Color32::from_rgb(0x18, 0x1e, 0x23);
        visuals.selection.bg_fill = ACCENT;
        visuals.selection.stroke.color = Color32::WHITE;
        visuals.slider_trailing_fill = true;
        visuals.weak_text_color = Some(Color32::from_rgb(0x9d, 0xaa, 0xb1));
        for widget in [&mut visuals.widgets.noninteractive, &mut visuals.widgets.inactive] {
            widget.fg_stroke.color = TEXT;
        }
        visuals.widgets.inactive.weak_bg_fill = Color32::from_rgb(0x39, 0x45, 0x4e);
        // Of tick boxes and sliders' rails, which must also show on a card over the scene.
        visuals.widgets.inactive.bg_fill = Color32::from_rgb(0x55, 0x65, 0x70);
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

/// A few words on a plate, over the scene. `place` is given the plate's size, and may find no room.
pub fn tag(painter: &egui::Painter, text: &str, fill: Color32, place: impl FnOnce(egui::Vec2) -> Option<egui::Rect>) {
    let words = painter.layout_no_wrap(text.to_owned(), egui::FontId::proportional(11.5), Color32::WHITE);
    let Some(plate) = place(words.size() + egui::vec2(9.0, 3.0)) else { return };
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
