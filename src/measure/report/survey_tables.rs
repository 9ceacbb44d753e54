//! The tables of openings, rooms, levels, journeys and congestion. Files and the page show the same rows.

use std::path::Path;

use bevy::math::Vec2;

use crate::error::Result;
use crate::measure::journeys::Journey;
use crate::measure::measurements::Measurements;
use crate::measure::survey::Survey;
use crate::measure::survey::congestion::Congestion;
use crate::measure::survey::openings::Opening;
use crate::measure::survey::rooms::Space;
use crate::measure::survey::traffic::Traffic;
use crate::measure::table::{self, Cell};
use crate::scene::Scene;

pub const FILES: [&str; 5] = ["openings.csv", "rooms.csv", "levels.csv", "journeys.csv", "congestion.csv"];

/// Its name in a file, and its title on the page. One with no title is left off the page.
pub type Column = (&'static str, &'static str);

pub const OPENINGS: &[Column] = &[
    ("opening", "Opening"),
    ("kind", "Kind"),
    ("level", "Level"),
    ("x_m", ""),
    ("y_m", ""),
    ("width_m", "Width, m"),
    ("direction", "Direction"),
    ("count", "People"),
    ("first_s", "First, s"),
    ("last_s", "Last, s"),
    ("peak_flow_per_s", "Peak flow, /s"),
    ("loaded_flow_per_s", "Loaded flow, /s"),
    ("mean_wait_s", "Mean wait, s"),
    ("longest_wait_s", "Longest wait, s"),
];
const SPACE: [Column; 7] = [
    ("area_m2", "Area, m²"),
    ("started", "Started here"),
    ("most_people", "Most at once"),
    ("peak_density_per_m2", "Peak density, /m²"),
    ("own_clear_s", "Its own people out, s"),
    ("clear_s", "Clear, s"),
    ("still_inside", "Still inside"),
];
pub const JOURNEYS: &[Column] = &[
    ("id", ""),
    ("name", "Person"),
    ("population", "Population"),
    ("origin", "Origin"),
    ("exit", "Exit"),
    ("due_s", ""),
    ("set_off_s", "Set off, s"),
    ("arrived_s", "Arrived, s"),
    ("distance_m", "Distance, m"),
    ("queue_s", "In queues, s"),
    ("zone_s", "In timed zones, s"),
    ("last_level", "Last seen on"),
    ("last_x_m", "x, m"),
    ("last_y_m", "y, m"),
];
pub const CONGESTION: &[Column] = &[
    ("number", "No."),
    ("place", "Place"),
    ("level", "Level"),
    ("x_m", ""),
    ("y_m", ""),
    ("area_m2", "Area, m²"),
    ("peak_density_per_m2", "Peak density, /m²"),
    ("crowded_s", "Crowded for, s"),
    ("from_s", "From, s"),
    ("until_s", "Until, s"),
    ("significant", "Significant by the IMO"),
];

pub type Row = Vec<Cell>;

pub fn room_columns() -> Vec<Column> {
    [&[("room", "Room"), ("level", "Level")][..], &SPACE].concat()
}

pub fn level_columns() -> Vec<Column> {
    [&[("level", "Level")][..], &SPACE].concat()
}

fn level_name(scene: &Scene, level: usize) -> Cell {
    Cell::text(scene.plan.stack.levels.get(level).map_or("", |level| &level.name))
}

/// The level, x and y.
fn place(scene: &Scene, point: Vec2) -> [Cell; 3] {
    let stack = &scene.plan.stack;
    let at = scene.plan.global(point);
    [level_name(scene, stack.nearest_level(point, stack.height(point))), Cell::number(at.x, 2), Cell::number(at.y, 2)]
}

fn traffic_row(scene: &Scene, opening: &Opening, traffic: &Traffic) -> Row {
    let height = |point: &&Vec2| scene.plan.stack.height(**point);
    let by_height = |a: &&Vec2, b: &&Vec2| height(a).total_cmp(&height(b));
    let places = opening.places.iter();
    let entered = if traffic.direction == "down" { places.max_by(by_height) } else { places.min_by(by_height) };
    let mut row = vec![Cell::text(&opening.name), Cell::text(opening.kind)];
    row.extend(place(scene, entered.copied().unwrap_or_default()));
    row.extend([
        Cell::number(opening.width.map(f64::from), 2),
        Cell::text(traffic.direction),
        Cell::count(traffic.passings.len()),
        Cell::number(traffic.first_seconds(), 1),
        Cell::number(traffic.last_seconds(), 1),
        Cell::number(traffic.peak_flow(), 2),
        Cell::number(traffic.loaded_flow(), 2),
        Cell::number(traffic.mean_wait(), 1),
        Cell::number(traffic.longest_wait(), 1),
    ]);
    row
}

pub fn openings<'a>(scene: &Scene, openings: impl Iterator<Item = &'a Opening>) -> Vec<Row> {
    let none = Traffic { direction: "", passings: Vec::new() };
    let mut rows = Vec::new();
    for opening in openings {
        let directions = opening.directions.iter().chain(opening.directions.is_empty().then_some(&none));
        rows.extend(directions.map(|traffic| traffic_row(scene, opening, traffic)));
    }
    rows
}

fn space_row(mut row: Row, space: &Space, now: f64) -> Row {
    row.extend([
        Cell::number(f64::from(space.square_metres), 1),
        Cell::count(space.started as usize),
        Cell::count(space.most_people as usize),
        Cell::number(space.peak_density(), 2),
        Cell::number(space.own_clear_seconds(now), 1),
        Cell::number(space.clear_seconds(), 1),
        Cell::count(space.people as usize),
    ]);
    row
}

pub fn rooms(scene: &Scene, survey: &Survey) -> Vec<Row> {
    let row =
        |room: &Space| space_row(vec![Cell::text(&room.name), level_name(scene, room.level)], room, survey.seconds());
    survey.rooms.used().map(row).collect()
}

pub fn levels(survey: &Survey) -> Vec<Row> {
    survey.rooms.levels.iter().map(|level| space_row(vec![Cell::text(&level.name)], level, survey.seconds())).collect()
}

pub fn journey(scene: &Scene, survey: &Survey, journey: &Journey) -> Row {
    let mut row = vec![
        Cell::Text(journey.id.to_string()),
        Cell::Text(scene.name_of(journey.id)),
        Cell::text(&scene.populations[journey.population].name),
        Cell::Text(survey.origin(journey, scene)),
        Cell::text(journey.exit.map_or("", |exit| &scene.fixtures.way_out(exit).name)),
        Cell::number(f64::from(journey.due_seconds), 2),
        Cell::number(journey.set_off_seconds, 1),
        Cell::number(journey.arrived_seconds, 1),
        Cell::number(f64::from(journey.metres), 1),
        Cell::number(journey.queue_seconds(), 1),
        Cell::number(journey.zone_seconds(), 1),
    ];
    row.extend(place(scene, journey.end));
    row
}

pub fn congestion(scene: &Scene, places: &[Congestion]) -> Vec<Row> {
    let row = |(congestion, number): (&Congestion, usize)| {
        let mut row = vec![Cell::count(number), Cell::text(&congestion.name)];
        row.extend(place(scene, congestion.at));
        row.extend([
            Cell::number(f64::from(congestion.square_metres), 1),
            Cell::number(f64::from(congestion.peak_density), 2),
            Cell::count(congestion.seconds as usize),
            Cell::count(congestion.from_seconds as usize),
            Cell::count(congestion.until_seconds as usize),
            Cell::text(if congestion.is_significant { "yes" } else { "no" }),
        ]);
        row
    };
    places.iter().zip(1..).map(row).collect()
}

fn write_one(path: &Path, columns: &[Column], rows: impl IntoIterator<Item = Row>) -> Result<()> {
    let names: Vec<&str> = columns.iter().map(|(name, _)| *name).collect();
    table::write(path, &names, rows.into_iter().map(|row| row.iter().map(Cell::for_file).collect::<Vec<_>>()))
}

pub fn write(
    folder: &Path,
    scene: &Scene,
    measurements: &Measurements,
    survey: &Survey,
    places: &[Congestion],
) -> Result<()> {
    let [openings_file, rooms_file, levels_file, journeys_file, congestion_file] = FILES.map(|name| folder.join(name));
    write_one(&openings_file, OPENINGS, openings(scene, survey.openings.listed()))?;
    write_one(&rooms_file, &room_columns(), rooms(scene, survey))?;
    write_one(&levels_file, &level_columns(), levels(survey))?;
    let mut journeys: Vec<&Journey> = measurements.journeys.all().collect();
    journeys.sort_unstable_by_key(|journey| journey.id);
    write_one(&journeys_file, JOURNEYS, journeys.into_iter().map(|own| journey(scene, survey, own)))?;
    write_one(&congestion_file, CONGESTION, congestion(scene, places))
}
