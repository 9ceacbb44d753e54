//! A reward, term by term: sorted bars under the names of their sliders.

use bevy_egui::egui::{self, Align2, FontId, Rect, Ui};

use super::sliders::{Sliders, Tuned};
use super::theme;
use super::widgets::Control;
use crate::scene::coefficients::Coefficient;
use crate::scene::profile::coefficient;

/// In points.
const ROW_HEIGHT: f32 = 16.0;
const NAME_WIDTH: f32 = 126.0;
const VALUE_WIDTH: f32 = 42.0;
const SCROLL_BAR_WIDTH: f32 = 8.0;
/// A full bar stands for no less than this, so that nothing does not look like much.
const LEAST_SCALE: f32 = 0.05;

pub struct Bar {
    name: &'static str,
    slider: Option<&'static Coefficient>,
    value: f32,
}

impl Bar {
    /// A term that no slider weighs keeps its own name.
    pub fn new(term: &'static str, slider: Option<&str>, value: f32) -> Self {
        let slider = slider.and_then(|name| coefficient(name).ok());
        Self { name: slider.map_or(term, |slider| slider.words.label), slider, value }
    }

    /// Lengths go by the root, since progress would otherwise dwarf every cost.
    fn paint(&self, ui: &Ui, row: Rect, largest: f32) {
        let font = FontId::proportional(12.0);
        let painter = ui.painter();
        let room = row.width() - NAME_WIDTH - VALUE_WIDTH;
        let size = egui::vec2(room * (self.value.abs() / largest).sqrt(), ROW_HEIGHT - 5.0);
        let bar = Align2::LEFT_CENTER.anchor_size(row.left_center() + egui::Vec2::X * NAME_WIDTH, size);
        painter.rect_filled(bar, 2, if self.value > 0.0 { theme::LINK } else { theme::ERROR_TEXT });
        let mut letters = self.name.chars();
        let name: String = letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect();
        painter.text(row.left_center(), Align2::LEFT_CENTER, name, font.clone(), ui.visuals().text_color());
        let value = format!("{:.2}", (self.value * 100.0).round() / 100.0 + 0.0);
        painter.text(row.right_center(), Align2::RIGHT_CENTER, value, font, ui.visuals().weak_text_color());
    }
}

/// Pointing at a bar marks its slider, which then also shows below the bars.
pub fn show(ui: &mut Ui, mut bars: Vec<Bar>, sliders: &mut Sliders, tuned: Option<Tuned>) {
    bars.sort_by(|a, b| b.value.abs().total_cmp(&a.value.abs()));
    let largest = bars.first().map_or(0.0, |bar| bar.value.abs()).max(LEAST_SCALE);
    let has_moved = ui.input(|input| input.events.iter().any(|event| matches!(event, egui::Event::PointerMoved(_))));
    ui.scope(|ui| {
        ui.spacing_mut().item_spacing.y = 0.0;
        for bar in &bars {
            let (row, response) = ui.allocate_exact_size(
                egui::vec2(ui.available_width() - SCROLL_BAR_WIDTH, ROW_HEIGHT),
                egui::Sense::hover(),
            );
            // Bars change places under a pointer that rests.
            if response.named(&format!("bar {}", bar.name)).hovered() && has_moved {
                sliders.marked.0 = bar.slider.or(sliders.marked.0);
            }
            if bar.slider.is_some_and(|slider| sliders.is_marked(slider)) {
                ui.painter().rect_filled(row, 3, theme::MARK);
            }
            bar.paint(ui, row, largest);
        }
    });
    let marked = bars.iter().filter_map(|bar| bar.slider).find(|slider| sliders.is_marked(slider));
    match marked.zip(tuned) {
        Some((slider, tuned)) => sliders.show(ui, tuned, slider),
        None if bars.iter().any(|bar| bar.slider.is_some()) => drop(ui.weak("Point at a bar for its slider.")),
        None => {}
    }
}
