//! Charts, as PNG files.

use std::io::Cursor;
use std::ops::Range;
use std::path::Path;

use bevy::math::DVec2;
use image::{ImageFormat, RgbImage};
use plotters::coord::Shift;
use plotters::coord::types::RangedCoordf64;
use plotters::prelude::*;
use plotters::style::register_font;

use super::heat::{self, Heat};
use super::recording::Track;
use crate::error::{At, Error, Result, fail};
use crate::files;
use crate::geometry::sides;
use crate::scene::Plan;

pub type Panel<'a> = DrawingArea<BitMapBackend<'a>, Shift>;
pub type Chart<'a, 'b> = ChartContext<'a, BitMapBackend<'b>, Cartesian2d<RangedCoordf64, RangedCoordf64>>;
/// A name, and the points of a line.
pub type Series<'a> = (&'a str, Vec<(f64, f64)>);

pub const FONT: &str = "sans-serif";
pub const INK: RGBColor = RGBColor(0x22, 0x2a, 0x30);
const COLOURS: [RGBColor; 4] =
    [RGBColor(0xd9, 0x60, 0x4c), RGBColor(0x14, 0x8f, 0x85), RGBColor(0x3f, 0x6f, 0xb0), RGBColor(0xe8, 0xa2, 0x3c)];
pub const DRAWING: &str = "drawing";

pub fn check_name(path: &Path) -> Result<()> {
    if files::extension(path) != "png" {
        fail!("{}: the figure is a PNG, so the name must end in .png", path.display());
    }
    Ok(())
}

pub fn load_font() -> Result<()> {
    register_font(FONT, FontStyle::Normal, epaint_default_fonts::UBUNTU_LIGHT)
        .map_err(|_| Error::new("the built-in font is damaged"))
}

pub fn render(size: (u32, u32), draw: impl FnOnce(&Panel) -> Result<()>) -> Result<RgbImage> {
    load_font()?;
    let mut image = RgbImage::from_pixel(size.0, size.1, image::Rgb([255; 3]));
    draw(&BitMapBackend::with_buffer(&mut image, size).into_drawing_area())?;
    Ok(image)
}

pub fn save(path: &Path, size: (u32, u32), draw: impl FnOnce(&Panel) -> Result<()>) -> Result<()> {
    write(path, &render(size, draw).at(path.display())?)
}

pub fn write(path: &Path, image: &RgbImage) -> Result<()> {
    let mut bytes = Cursor::new(Vec::new());
    image.write_to(&mut bytes, ImageFormat::Png).at(path.display())?;
    files::write_whole(path, bytes.get_ref())
}

fn axes<'a, 'b>(
    panel: &'a Panel<'b>,
    title: &str,
    x: (&str, Range<f64>),
    y: (&str, Range<f64>),
) -> Result<Chart<'a, 'b>> {
    let mut builder = ChartBuilder::on(panel);
    builder.caption(title, (FONT, 22, &INK)).margin(12).x_label_area_size(42).y_label_area_size(54);
    let mut chart = builder.build_cartesian_2d(x.1, y.1).at(DRAWING)?;
    (chart.configure_mesh().x_desc(x.0).y_desc(y.0).x_labels(7).y_labels(7))
        .label_style((FONT, 15, &INK))
        .max_light_lines(0)
        .bold_line_style(INK.mix(0.07))
        .draw()
        .at(DRAWING)?;
    Ok(chart)
}

/// Lines on axes that start at zero.
pub fn lines(panel: &Panel, title: &str, [x, y]: [&str; 2], series: &[Series]) -> Result<()> {
    let points = series.iter().flat_map(|(_, points)| points);
    let most = points.fold(DVec2::splat(1e-3), |most, point| most.max(DVec2::from(*point)));
    let mut chart = axes(panel, title, (x, 0.0..most.x), (y, 0.0..most.y * 1.25))?;
    for ((name, points), colour) in series.iter().zip(COLOURS.into_iter().cycle()) {
        let style = colour.stroke_width(2);
        let drawn = chart.draw_series(LineSeries::new(points.iter().copied(), style)).at(DRAWING)?;
        drawn.label(*name).legend(move |(x, y)| PathElement::new([(x, y), (x + 18, y)], style));
    }
    let mut key = chart.configure_series_labels();
    key.position(SeriesLabelPosition::UpperRight).label_font((FONT, 16, &INK)).draw().at(DRAWING)
}

/// A plan to scale, with `content` drawn under its walls.
pub fn map<'a, 'b>(
    panel: &'a Panel<'b>,
    title: &str,
    plan: &Plan,
    content: impl FnOnce(&mut Chart<'a, 'b>) -> Result<()>,
) -> Result<()> {
    let pixels =
        DVec2::new(f64::from(panel.dim_in_pixel().0) - 78.0, f64::from(panel.dim_in_pixel().1) - 98.0).max(DVec2::ONE);
    let half = pixels * (plan.half_size.as_dvec2() * 1.04 / pixels).max_element();
    let low = plan.origin - half;
    let high = plan.origin + half;
    let mut chart = axes(panel, title, ("x, m", low.x..high.x), ("y, m", low.y..high.y))?;
    content(&mut chart)?;
    // Side by side, as a joint at the sharp end of a thin wall would be drawn as a long spike.
    let side = |(a, b)| PathElement::new([a, b].map(|end| <(f64, f64)>::from(plan.global(end))), INK.stroke_width(2));
    chart.draw_series(plan.rings().flat_map(sides).map(side)).map(drop).at(DRAWING)
}

/// Walks on their plan, coloured by the way they go.
pub fn paths(panel: &Panel, title: &str, plan: &Plan, tracks: &[Track]) -> Result<()> {
    let line = |track: &Track| {
        let way = track.end() - track.start();
        let colour = if way.x.abs() > way.y.abs() { 2 + usize::from(way.x < 0.0) } else { usize::from(way.y < 0.0) };
        let points: Vec<(f64, f64)> = track.points.iter().map(|point| (*point).into()).collect();
        PathElement::new(points, COLOURS[colour].mix(0.45))
    };
    map(panel, title, plan, |chart| chart.draw_series(tracks.iter().map(line)).map(drop).at(DRAWING))
}

/// How many rows and columns of panels suit the levels of a plan, on a page about as wide as high.
pub fn level_grid(plan: &Plan) -> (usize, usize) {
    let count = plan.stack.levels.len().max(1);
    let columns = (count as f32 * plan.half_size.y / plan.half_size.x).sqrt().round().clamp(1.0, count as f32) as usize;
    (count.div_ceil(columns), columns)
}

/// A panel for each level, the highest first, with its number and its name. `draw` gets the plan of that level alone.
pub fn each_level(
    page: &Panel,
    plan: &Plan,
    mut draw: impl FnMut(&Panel, usize, &str, &Plan) -> Result<()>,
) -> Result<()> {
    let levels = &plan.stack.levels;
    let mut order = Vec::from_iter(0..plan.stack.levels.len().max(1));
    order.sort_by(|a, b| levels[*b].height.total_cmp(&levels[*a].height));
    page.split_evenly(level_grid(plan)).iter().zip(order).try_for_each(|(panel, level)| {
        let name = levels.get(level).map_or(String::new(), |level| format!("{}, at {:.2} m", level.name, level.height));
        draw(panel, level, &name, &plan.flattened(Some(level)))
    })
}

/// One map for each level, on one scale.
pub fn heat(page: &Panel, plan: &Plan, heats: &[Heat]) -> Result<()> {
    let peak = heats.iter().map(|heat| heat.densities().1).fold(0.0, f32::max);
    let title = format!("Mean density over the run; the darkest is {peak:.2} people/m²");
    each_level(
        &page.titled(&title, (FONT, 22).into_font().color(&INK)).at(DRAWING)?,
        plan,
        |panel, level, name, plan| heat_of_level(panel, name, plan, &heats[level], peak),
    )
}

fn heat_of_level(panel: &Panel, title: &str, plan: &Plan, heat: &Heat, peak: f32) -> Result<()> {
    let (densities, _) = heat.densities();
    let cells = (0..).zip(densities).filter(|(_, density)| *density > 0.0).map(|(index, density): (u32, f32)| {
        let low = heat.corner + bevy::math::UVec2::new(index % heat.size.x, index / heat.size.x).as_vec2() * heat.cell;
        let [red, green, blue, opacity] = heat::colour(density / peak);
        let on_white = |channel: u8| 255 - (u32::from(255 - channel) * u32::from(opacity) / 255) as u8;
        Rectangle::new(
            [low, low + heat.cell].map(|corner| plan.global(corner).into()),
            RGBColor(on_white(red), on_white(green), on_white(blue)).filled(),
        )
    });
    map(panel, title, plan, |chart| chart.draw_series(cells).map(drop).at(DRAWING))
}

/// Named walks on a plan, among discs. Walks of one name share a colour.
pub struct Sketch {
    pub plan: Plan,
    pub walks: Vec<(&'static str, Vec<DVec2>)>,
    pub discs: Vec<(DVec2, f64)>,
}

pub fn sketches(path: &Path, size: (u32, u32), columns: usize, sketches: &[(&str, Sketch)]) -> Result<()> {
    save(path, size, |page| {
        let panels = page.split_evenly((sketches.len().div_ceil(columns), columns));
        for (index, (panel, (title, sketch))) in panels.iter().zip(sketches).enumerate() {
            map(panel, title, &sketch.plan, |chart| sketch.draw(chart, index == 0))?;
        }
        Ok(())
    })
}

impl Sketch {
    pub fn new<'a>(plan: &Plan, tracks: impl IntoIterator<Item = &'a Track>, name: fn(&Track) -> &'static str) -> Self {
        let walks = tracks.into_iter().map(|track| (name(track), track.points.clone())).collect();
        Self { plan: plan.clone(), walks, discs: Vec::new() }
    }

    fn draw<'a, 'b: 'a>(&self, chart: &mut Chart<'a, 'b>, has_key: bool) -> Result<()> {
        let disc = |&(centre, radius): &(DVec2, f64)| {
            let rim = (0..24).map(|piece| {
                (centre + DVec2::from_angle(f64::from(piece) * std::f64::consts::TAU / 24.0) * radius).into()
            });
            Polygon::new(rim.collect::<Vec<(f64, f64)>>(), INK.mix(0.1))
        };
        chart.draw_series(self.discs.iter().map(disc)).at(DRAWING)?;
        let mut names: Vec<&str> = Vec::new();
        for (name, points) in &self.walks {
            let known = names.iter().position(|known| known == name);
            let colour = COLOURS[known.unwrap_or(names.len()) % COLOURS.len()];
            let style = if self.walks.len() > 20 { colour.mix(0.35).stroke_width(1) } else { colour.stroke_width(2) };
            let drawn =
                chart.draw_series(LineSeries::new(points.iter().map(|point| (*point).into()), style)).at(DRAWING)?;
            if known.is_none() {
                names.push(name);
                drawn
                    .label(*name)
                    .legend(move |(x, y)| PathElement::new([(x, y), (x + 18, y)], colour.stroke_width(2)));
            }
        }
        if has_key {
            let mut key = chart.configure_series_labels();
            key.position(SeriesLabelPosition::UpperRight)
                .background_style(WHITE.mix(0.85))
                .label_font((FONT, 15, &INK))
                .draw()
                .at(DRAWING)?;
        }
        Ok(())
    }
}
