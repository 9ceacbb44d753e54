//! The places where it was crowded for long, each with a name.

use bevy::math::Vec2;

use super::density::{Densities, History};
use super::grid::Grid;
use super::openings::Openings;
use super::rooms::Rooms;

/// A place of congestion is above the threshold for so many seconds, over so many m².
pub const SHORTEST_SECONDS: u32 = 10;
const SMALLEST_AREA: f32 = 0.5;
/// The IMO calls it significant if it lasts for over this share of the run.
const SIGNIFICANT_SHARE: f64 = 0.1;
/// It is named after an opening that is this near to its edge, in metres.
const AT_OPENING: f32 = 2.0;
/// That is tried from so many of its cells at most.
const CELLS_TRIED: usize = 500;

pub struct Congestion {
    pub name: String,
    /// Where it was densest.
    pub at: Vec2,
    pub square_metres: f32,
    pub peak_density: f32,
    /// The longest that any of it was above the threshold, and when that began and ended anywhere in it.
    pub seconds: u32,
    pub from_seconds: u32,
    pub until_seconds: u32,
    pub is_significant: bool,
}

/// The openings at which people waited longest, or else the room or the stair.
fn name(cells: &[usize], worst: usize, grid: &Grid, rooms: &Rooms, openings: &Openings) -> String {
    let tried: Vec<Vec2> =
        cells.iter().step_by(cells.len().div_ceil(CELLS_TRIED)).map(|cell| grid.middle(*cell)).collect();
    let is_near = |place: &Vec2| tried.iter().any(|cell| cell.distance(*place) < AT_OPENING);
    let near = openings.all.iter().filter(|opening| opening.count() > 0 && opening.places.iter().any(is_near));
    let mut waits: Vec<(f64, &str)> = near
        .map(|opening| (opening.directions.iter().flat_map(|traffic| traffic.waits()).sum(), opening.name.as_str()))
        .collect();
    waits.sort_by(|a, b| b.0.total_cmp(&a.0));
    let Some(room) = rooms.at(worst) else {
        return format!("on {}", grid.stack.name_at(grid.middle(worst)).unwrap_or_default());
    };
    let longest = waits.first().map_or(0.0, |(seconds, _)| *seconds);
    waits.retain(|(seconds, _)| *seconds > longest / 2.0);
    match waits[..] {
        [] => format!("in {}", rooms.all[room].name),
        _ => format!("before {}", crate::error::first_of(waits.iter().map(|(_, name)| name), 2)),
    }
}

/// The longest first.
pub fn find(
    grid: &Grid,
    densities: &Densities,
    rooms: &Rooms,
    openings: &Openings,
    run_seconds: f64,
) -> Vec<Congestion> {
    let history = |cell: &usize| -> &History { &densities.histories[*cell] };
    let mut is_left: Vec<bool> =
        densities.histories.iter().map(|history| history.crowded_seconds >= SHORTEST_SECONDS).collect();
    let mut all = Vec::new();
    for first in 0..is_left.len() {
        if !is_left[first] {
            continue;
        }
        let cells = grid.flood(first, true, |cell| std::mem::take(&mut is_left[cell]));
        let square_metres = cells.len() as f32 * grid.cell_area();
        let densest = cells.iter().max_by(|a, b| history(a).peak.total_cmp(&history(b).peak));
        let Some(&worst) = densest.filter(|_| square_metres >= SMALLEST_AREA) else { continue };
        let histories = || cells.iter().map(history);
        all.push(Congestion {
            name: name(&cells, worst, grid, rooms, openings),
            at: grid.middle(worst),
            square_metres,
            peak_density: history(&worst).peak,
            seconds: histories().map(|history| history.crowded_seconds).max().unwrap_or(0),
            from_seconds: histories().map(|history| history.crowded_from).min().unwrap_or(0),
            until_seconds: histories().map(|history| history.crowded_until).max().unwrap_or(0),
            is_significant: histories()
                .any(|history| f64::from(history.jammed_seconds) > SIGNIFICANT_SHARE * run_seconds),
        });
    }
    all.sort_by_key(|place| std::cmp::Reverse(place.seconds));
    all
}
