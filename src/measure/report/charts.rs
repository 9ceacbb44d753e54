//! Line charts in SVG.

use bevy::math::DVec2;
use maud::{Markup, html};

use crate::measure::measurements::Curve;

const COLOURS: [&str; 8] = ["#148f85", "#d9604c", "#3f6fb0", "#e8a23c", "#7650b0", "#5d9c3a", "#c2568f", "#59636b"];
pub const MOST_CURVES: usize = COLOURS.len();
/// The whole chart, and the corners of what its axes enclose, in its own units.
const SIZE: DVec2 = DVec2::new(520.0, 250.0);
const ORIGIN: DVec2 = DVec2::new(48.0, 212.0);
const FAR_CORNER: DVec2 = DVec2::new(505.0, 10.0);

/// Four to seven round values that span a range.
fn marks(low: f64, high: f64) -> Vec<f64> {
    let rough = (high - low).max(1e-3) / 6.0;
    let power = 10_f64.powf(rough.log10().floor());
    let step = [1.0, 2.0, 5.0].into_iter().find(|factor| factor * power >= rough).unwrap_or(10.0) * power;
    let first = (low / step).floor() as i64;
    (first..=((high / step).ceil() as i64).max(first + 1))
        .map(|index| (index as f64 * step * 1e6).round() / 1e6)
        .collect()
}

/// Names, each after a square of its colour.
pub fn key<'a>(entries: impl IntoIterator<Item = (String, &'a str)>) -> Markup {
    html! { div.key { @for (colour, name) in entries { span { i style=(format!("background: {colour}")) {} (name) } } } }
}

/// The y axis starts at 0, and the x axis at the first point.
pub fn lines(title: &str, x_title: &str, curves: &[Curve]) -> Markup {
    let left_out = curves.len().saturating_sub(MOST_CURVES);
    let curves = &curves[..curves.len() - left_out];
    let points = || curves.iter().flat_map(|(_, points)| points).map(|point| DVec2::from(*point));
    let least = points().reduce(DVec2::min).unwrap_or_default();
    let most = points().reduce(DVec2::max).unwrap_or_default();
    let [xs, ys] = [marks(least.x, most.x), marks(0.0, most.y)];
    let low = DVec2::new(xs[0], 0.0);
    let high = DVec2::new(xs[xs.len() - 1], ys[ys.len() - 1]);
    let place = |x: f64, y: f64| {
        ((ORIGIN + (DVec2::new(x, y) - low) / (high - low) * (FAR_CORNER - ORIGIN)) * 10.0).round() / 10.0
    };
    let path = |points: &[[f64; 2]]| -> String {
        points.iter().map(|&[x, y]| place(x, y)).map(|at| format!("{},{} ", at.x, at.y)).collect()
    };
    html! {
        figure {
            h3 { (title) }
            svg.chart viewBox=(format!("0 0 {} {}", SIZE.x, SIZE.y)) role="img" aria-label=(title) {
                @for &y in &ys {
                    @let at = place(low.x, y);
                    line x1=(ORIGIN.x) x2=(FAR_CORNER.x) y1=(at.y) y2=(at.y) stroke=(if y == 0.0 { "#59636b" } else { "#e4e8eb" }) {}
                    text x=(at.x - 6.0) y=(at.y + 4.0) text-anchor="end" { (y) }
                }
                @for &x in &xs { text x=(place(x, 0.0).x) y=(ORIGIN.y + 16.0) text-anchor="middle" { (x) } }
                text x=(ORIGIN.x.midpoint(FAR_CORNER.x)) y=(SIZE.y - 4.0) text-anchor="middle" { (x_title) }
                @for ((_, points), colour) in curves.iter().zip(COLOURS) {
                    polyline points=(path(points)) fill="none" stroke=(colour) stroke-width="1.8" stroke-linejoin="round" {}
                }
            }
            (key(curves.iter().zip(COLOURS).map(|((name, _), colour)| (colour.to_owned(), name.as_str()))))
            @if left_out > 0 { figcaption { (left_out) " more are not shown." } }
        }
    }
}
