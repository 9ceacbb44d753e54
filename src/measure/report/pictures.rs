//! The plots and the maps, as PNG files.

use std::path::Path;

use bevy::math::vec2;
use plotters::prelude::*;
use rayon::prelude::*;

use crate::error::{At, Result};
use crate::measure::measurements::Measurements;
use crate::measure::plot::{self, DRAWING, FONT, INK, Panel, Series};
use crate::measure::survey::Survey;
use crate::measure::survey::maps::{self, FloorMap, Stripe, WALKWAY};
use crate::scene::Scene;

pub const FILES: [&str; 3] = ["plots.png", "heat.png", "service.png"];

fn plots(path: &Path, measurements: &Measurements) -> Result<()> {
    let charts = measurements.plots();
    let rows = charts.len().div_ceil(2);
    plot::save(path, (1400, 450 * rows as u32), |page| {
        page.split_evenly((rows, 2)).iter().zip(&charts).try_for_each(|(panel, (title, unit, curves))| {
            let series: Vec<Series> = curves
                .iter()
                .map(|(name, points)| (name.as_str(), points.iter().map(|point| (*point).into()).collect()))
                .collect();
            plot::lines(panel, title, ["s", unit], &series)
        })
    })
}

fn service(page: &Panel, scene: &Scene, survey: &Survey) -> Result<()> {
    let key = FloorMap::Service.key();
    let colour = |band: usize| RGBColor(key[band].0[0], key[band].0[1], key[band].0[2]).filled();
    let (top, rest) = page.split_vertically(64);
    let title = "Fruin's level of service while in use, with the m² a person on walkways";
    top.draw(&Text::new(title, (66, 8), (FONT, 22).into_font().color(&INK))).at(DRAWING)?;
    for (band, (_, name)) in key.into_iter().enumerate() {
        let x = 66 + 150 * band as i32;
        let space = WALKWAY.get(band).map_or("less".into(), |space| format!("over {space}"));
        top.draw(&Rectangle::new([(x, 40), (x + 18, 58)], colour(band))).at(DRAWING)?;
        top.draw(&Text::new(format!("{name}: {space}"), (x + 24, 40), (FONT, 18).into_font().color(&INK)))
            .at(DRAWING)?;
    }
    let grid = &survey.grid;
    plot::each_level(&rest, &scene.plan, |panel, level, name, storey| {
        let rectangles = maps::sheets_shown(grid, level).into_iter().flat_map(|number| {
            let sheet = &grid.sheets[number];
            let corner = sheet.corner - grid.stack.offset(number);
            let bands = FloorMap::Service.bands(scene, grid, &survey.densities, number);
            maps::stripes(&bands, sheet.size.x as usize).into_iter().map(move |Stripe { band, row, column, length }| {
                let ends = [(column, row), (column + length, row + 1)]
                    .map(|(x, y)| corner + vec2(x as f32, y as f32) * grid.cell);
                Rectangle::new(ends.map(|end| storey.global(end).into()), colour(band))
            })
        });
        plot::map(panel, name, storey, |chart| chart.draw_series(rectangles).map(drop).at(DRAWING))
    })
}

pub fn write(folder: &Path, scene: &Scene, measurements: &Measurements, survey: &Survey) -> Result<()> {
    let [plots_file, heat_file, service_file] = FILES.map(|name| folder.join(name));
    let (rows, columns) = plot::level_grid(&scene.plan);
    let size = (1400.max(500 * columns as u32), 1000.max(380 * rows as u32));
    let jobs: [&(dyn Fn() -> Result<()> + Sync); 3] = [
        &|| plots(&plots_file, measurements),
        &|| plot::save(&heat_file, size, |page| plot::heat(page, &scene.plan, &measurements.heat)),
        &|| plot::save(&service_file, size, |page| service(page, scene, survey)),
    ];
    jobs.into_par_iter().try_for_each(|job| job())
}
