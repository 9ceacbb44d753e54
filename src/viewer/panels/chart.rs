//! The live plots.

use bevy_egui::egui::{self, Color32, RichText, Ui};
use egui_plot::{AxisHints, GridInput, GridMark, Line, Plot};

const SERIES: [u32; 11] =
    [0x5fd0b8, 0xff7b6b, 0xf2c14e, 0x7fb2f0, 0xe38fd0, 0xffa24c, 0xa6d86a, 0xb9bfc4, 0xb08cf0, 0x52c7e8, 0xf5efe0];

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
