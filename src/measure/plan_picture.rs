//! The plan as it was understood, with the file's own lines or pixels showing faintly through it.

use bevy::math::{DVec2, Vec2};
use geo::TriangulateEarcut;
use image::RgbImage;
use plotters::prelude::*;

use super::overview::Overview;
use super::plot::{self, Chart, DRAWING, FONT, INK};
use crate::error::{At, Result};
use crate::import::picture;
use crate::scene::Scene;
use crate::scene::fixtures::Zone;

const FLOOR: RGBColor = RGBColor(0xdc, 0xee, 0xf2);
const SEALED: RGBColor = RGBColor(0xf6, 0xc9, 0xb8);
const EXITS: RGBColor = RGBColor(0x4c, 0xb8, 0x6a);
const STARTS: RGBColor = RGBColor(0x8f, 0xb0, 0xe8);
const STOPS: RGBColor = RGBColor(0xf2, 0xd0, 0x6b);
const DOORS: RGBColor = RGBColor(0xb9, 0x8c, 0xd6);
const STAIRS: RGBColor = RGBColor(0xe8, 0xc2, 0x9a);

/// So wide, and as high as the plan needs within that. Each level has a panel.
pub fn draw(scene: &Scene, overview: &Overview, most: (u32, u32)) -> Result<RgbImage> {
    let plan = &scene.plan;
    let fixtures = &scene.fixtures;
    let stack = &scene.plan.stack;
    let (rows, columns) = plot::level_grid(plan);
    let height = (f64::from(most.0) / columns as f64 * overview.height / overview.width.max(0.1)) as u32;
    let triangles_of = |zones: Vec<&Zone>| zones.into_iter().flat_map(|zone| zone.area.triangles()).copied().collect();
    let sealed = overview.shut_off.iter().flat_map(|polygon| polygon.earcut_triangles());
    let floor = plan.regions.iter().flat_map(|region| region.triangles());
    let (floor, stairs) = floor.partition(|corners: &[Vec2; 3]| stack.level_at(corners[0]).is_some());
    let fills: [(&str, RGBColor, Vec<[Vec2; 3]>); 7] = [
        ("floor", FLOOR, floor),
        (
            "sealed",
            SEALED,
            sealed.map(|triangle| triangle.to_array().map(|corner| DVec2::from(corner.x_y()).as_vec2())).collect(),
        ),
        ("start", STARTS, scene.flows.iter().flat_map(|flow| flow.from.triangles()).copied().collect()),
        ("stair", STAIRS, stairs),
        ("stop", STOPS, triangles_of(fixtures.stops.iter().map(|stop| &stop.zone).collect())),
        ("door", DOORS, triangles_of(fixtures.real_doors().iter().map(|door| &door.zone).collect())),
        ("exit", EXITS, triangles_of(fixtures.ways_out().collect())),
    ];
    let fills = || fills.iter().filter(|(.., triangles)| !triangles.is_empty());
    plot::render((most.0, height.saturating_add(150).saturating_mul(rows as u32).clamp(most.1 / 2, most.1)), |page| {
        let (upper, key) = page.split_vertically(page.dim_in_pixel().1 - 24);
        for ((name, colour, _), place) in fills().zip(0..) {
            let x = 66 + 80 * place;
            key.draw(&Rectangle::new([(x, 2), (x + 14, 16)], colour.filled())).at(DRAWING)?;
            key.draw(&Text::new(*name, (x + 19, 2), (FONT, 16).into_font().color(&INK))).at(DRAWING)?;
        }
        plot::each_level(&upper, plan, |panel, level, name, storey| {
            let point = |at: Vec2| <(f64, f64)>::from(plan.global(at));
            plot::map(panel, name, storey, |chart| {
                for (_, colour, triangles) in fills() {
                    let shown =
                        triangles.iter().filter(|corners| stack.levels_of(stack.sheet_of(corners[0])).contains(&level));
                    chart.draw_series(shown.map(|corners| Polygon::new(corners.map(point), colour))).at(DRAWING)?;
                }
                let stairs = stack.stairs.iter().filter(|stair| stair.levels.contains(&level));
                let steps = stairs.flat_map(|stair| (0..stair.pieces.len()).flat_map(|piece| stair.steps(piece)));
                let step = |(rung, _): ([Vec2; 2], f32)| PathElement::new(rung.map(point), INK.mix(0.45));
                chart.draw_series(steps.map(step)).at(DRAWING)?;
                if level == 0 { original(chart, scene) } else { Ok(()) }
            })
        })
    })
}

fn original<'a, 'b: 'a>(chart: &mut Chart<'a, 'b>, scene: &Scene) -> Result<()> {
    let x = chart.x_range();
    let y = chart.y_range();
    // The chart would bend a line that leaves it along its edge.
    let is_shown = |ends: &&[DVec2; 2]| ends.iter().all(|end| x.contains(&end.x) && y.contains(&end.y));
    let lines = scene.source.account.iter().flat_map(|account| &account.original).flat_map(|line| line.array_windows());
    let faint = |ends: &[DVec2; 2]| PathElement::new(ends.map(<(f64, f64)>::from), RGBColor(0xb4, 0xb8, 0xbc));
    chart.draw_series(lines.filter(is_shown).map(faint)).at(DRAWING)?;
    let Some(entry) = &scene.source.file.picture else { return Ok(()) };
    let image = picture::load(&scene.source.folder.join(&entry.file))?;
    let to_pixels = entry.frame().inverse();
    let area = chart.plotting_area().strip_coord_spec();
    let (columns, rows) = area.dim_in_pixel();
    for (column, row) in (0..rows).flat_map(|row| (0..columns).map(move |column| (column, row))) {
        let share = DVec2::new(f64::from(column) / f64::from(columns), f64::from(row) / f64::from(rows));
        let at = to_pixels
            .transform_point2(DVec2::new(x.start, y.end) + share * DVec2::new(x.end - x.start, y.start - y.end));
        let at = DVec2::new(at.x, f64::from(image.height()) - at.y);
        if let Some(grey) = image.get_pixel_checked(at.x as u32, at.y as u32).filter(|_| at.min_element() >= 0.0) {
            area.draw_pixel((column as i32, row as i32), &INK.mix(0.3 * f64::from(255 - grey.0[0]) / 255.0))
                .at(DRAWING)?;
        }
    }
    Ok(())
}
