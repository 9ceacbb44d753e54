//! The demand table: how many set off when, from one named place to another.

use super::people_table;
use crate::error::{At, Result, fail, unknown, within};
use crate::scene::agents::{Area, Flow};
use crate::scene::distribution::Distribution;
use crate::scene::limits::{MAX_SECONDS, MAX_WALKERS};
use crate::scene::resolved::Scene;
use crate::tables::quantities::Quantity::{Count, Time};
use crate::tables::table::{Layout, Row, Table};

const MOST_ROWS: usize = 50_000;
pub const LAYOUT: Layout = Layout {
    required: &["time", "origin", "destination", "count"],
    optional: &["duration", "population"],
    aliases: &[
        ("time", "start starttime departure"),
        ("origin", "from source"),
        ("destination", "to exit goal"),
        ("count", "people persons number passengers trips demand"),
        ("duration", "over interval"),
    ],
    measures: &[(&["time"], Time), (&["duration"], Time), (&["count"], Count)],
};

struct Place {
    name: String,
    area: Area,
    exit: Option<usize>,
}

/// Exits first, so that they win where a name is used twice.
fn places(scene: &Scene) -> Vec<Place> {
    let fixtures = &scene.fixtures;
    let exits = fixtures.ways_out().enumerate().map(|(index, exit)| (exit, Some(index)));
    let others = fixtures.areas.iter().chain(fixtures.stops.iter().map(|stop| &stop.zone)).map(|zone| (zone, None));
    let zones =
        exits.chain(others).map(|(zone, exit)| Place { name: zone.name.clone(), area: zone.area.clone(), exit });
    let rooms = scene
        .flows
        .iter()
        .filter_map(|flow| Some(Place { name: flow.name.clone()?, area: flow.from.clone(), exit: None }));
    zones.chain(rooms).collect()
}

/// Capitals make no difference, unless they tell two places apart.
fn place<'a>(row: &Row, column: &str, places: &'a [Place]) -> Result<&'a Place> {
    let Some(name) = row.cell(column) else { fail!("{column} is empty") };
    let exact = places.iter().find(|place| place.name == name);
    let found = exact.or_else(|| places.iter().find(|place| place.name.to_lowercase() == name.to_lowercase()));
    if places.is_empty() {
        fail!("unknown {column} `{name}`"; "the scene has no exit, area, stop or named flow that it could mean");
    }
    found.ok_or_else(|| unknown(column, name, places.iter().map(|place| place.name.as_str())))
}

/// None for a row of no one.
fn flow(row: &Row, time: Option<f64>, places: &[Place]) -> Result<Option<Flow>> {
    let origin = place(row, "origin", places)?;
    let destination = place(row, "destination", places)?;
    let count = within("count", row.required("count")?, 0.0, MAX_WALKERS as f64)?;
    if count.fract() != 0.0 {
        fail!("count is {count}, but must be a whole number");
    }
    if count == 0.0 {
        return Ok(None);
    }
    if origin.name == destination.name {
        fail!("the origin and the destination are both `{}`", origin.name);
    }
    let Some(time) = time else { fail!("time is empty") };
    let duration = within("duration", row.seconds("duration")?.unwrap_or(0.0) as f32, 0.0, MAX_SECONDS)?;
    let goals = Vec::from_iter(destination.exit.is_none().then(|| destination.area.clone()));
    let mut flow = Flow {
        name: Some(origin.name.clone()),
        count: Some(count as usize),
        time: within("time", time as f32, 0.0, MAX_SECONDS)?,
        arrival: (duration > 0.0).then_some(Distribution::Pair(0.0, duration)),
        ..Flow::new(origin.area.clone(), goals)
    };
    flow.journeys[0].exit = destination.exit;
    Ok(Some(flow))
}

/// Adds a flow for each row. Clock times count from `start`.
pub fn read((text, file): &(String, String), scene: &mut Scene, start: &mut Option<f64>) -> Result<()> {
    let table = Table::find(text, &LAYOUT).and_then(Table::checked).at(file)?;
    scene.notes.extend(table.note_on_other_columns().map(|note| format!("{file}: {note}")));
    let places = places(scene);
    let mut flows = Vec::new();
    for (row, time) in table.rows().zip(table.times(start).at(file)?) {
        let row = row.at(file)?;
        let place = format!("{file}: line {}", row.line);
        let Some(flow) = flow(&row, time, &places).at(&place)? else { continue };
        flows.push(Flow { population: people_table::population(&row, scene).at(&place)?, place, ..flow });
        within("the number of rows", flows.len(), 0, MOST_ROWS).at(file)?;
    }
    if flows.is_empty() {
        fail!("{file}: there is no one below the header");
    }
    if !table.has("duration") {
        scene
            .notes
            .push(format!("{file}: the people of a row all come at its time; a column `duration` would spread them"));
    }
    scene.flows.extend(flows);
    within("the number of people", scene.headcount(), 0, MAX_WALKERS).map(drop).at(file)
}
