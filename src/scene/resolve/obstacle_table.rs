//! The obstacles table: where each vehicle is at each time.

use std::collections::HashMap;

use bevy::math::{DVec2, Vec2};

use crate::error::{At, Result, fail, within};
use crate::scene::floors::plan::Plan;
use crate::scene::limits::MAX_SECONDS;
use crate::scene::obstacle::Pose;
use crate::scene::obstacle::{Afterwards, Mark, Motion, Obstacle, ObstacleKind};
use crate::tables::quantities::Quantity::{Angle, Length, Time};
use crate::tables::table::{Layout, Row, Table};

pub const LAYOUT: Layout = Layout {
    required: &["id", "time", "x", "y", "heading", "length", "width"],
    optional: &["danger"],
    aliases: &[],
    measures: &[(&["x", "y"], Length), (&["length", "width"], Length), (&["time"], Time), (&["heading"], Angle)],
};
const MAX_ROWS: usize = 5_000_000;
const MAX_OBSTACLES: usize = 10_000;
/// No heading in radians is this large, however it is wrapped, unless a vehicle has gone round and round.
const TWO_TURNS: f64 = 13.0;

/// The obstacles in the order of their first rows, and all the rows.
pub fn read(
    (text, file): &(String, String),
    plan: &Plan,
    start: &mut Option<f64>,
    notes: &mut Vec<String>,
) -> Result<(Vec<Obstacle>, Vec<Pose>)> {
    let table = Table::find(text, &LAYOUT).and_then(Table::checked).at(file)?;
    notes.extend(table.note_on_other_columns().map(|note| format!("{file}: {note}")));
    let times = table.times(start).at(file)?;
    let mut tracks = Vec::<Vec<(Pose, f32, u64)>>::new();
    let mut by_id = HashMap::<String, usize>::new();
    for ((row, time), count) in table.rows().zip(times).zip(1..) {
        let row = row.at(file)?;
        let place = format!("{file}: line {}", row.line);
        let Some(id) = row.cell("id") else { fail!("{place}: id is empty") };
        // A spreadsheet may write the same number in two ways.
        let id = row.number("id").ok().flatten().map_or_else(|| id.to_owned(), |number| number.to_string());
        let index = *by_id.entry(id).or_insert(tracks.len());
        tracks.resize_with(tracks.len().max(index + 1), Vec::new);
        let (pose, danger) = pose(&row, plan, time).at(&place)?;
        tracks[index].push((pose, danger, row.line));
        within("the number of rows", count, 0, MAX_ROWS).at(&place)?;
        within("the number of obstacles", tracks.len(), 0, MAX_OBSTACLES).at(&place)?;
    }
    if tracks.is_empty() {
        fail!("{file}: there is no obstacle below the header");
    }
    let mut ids: Vec<&String> = by_id.keys().collect();
    ids.sort_by_key(|id| (id.to_lowercase(), *id));
    let alike = ids.array_windows().filter(|[a, b]| a.to_lowercase() == b.to_lowercase());
    notes.extend(alike.map(|[a, b]| format!("{file}: `{a}` and `{b}` differ only in case, and are two vehicles")));
    let obstacles = tracks.iter_mut().map(|rows| obstacle(rows, plan, table.states_unit("heading")).at(file));
    Ok((obstacles.collect::<Result<_>>()?, tracks.into_iter().flatten().map(|(pose, ..)| pose).collect()))
}

fn pose(row: &Row, plan: &Plan, time: Option<f64>) -> Result<(Pose, f32)> {
    let centre = DVec2::new(row.required("x")?, row.required("y")?);
    let heading = row.required("heading")?;
    if centre.distance(plan.origin) > 1e5 {
        fail!("({}, {}) is nowhere near the plan", centre.x, centre.y);
    }
    let size = DVec2::new(row.required("length")?, row.required("width")?);
    let kind = ObstacleKind::rectangle(size.x as f32, size.y as f32);
    let danger = row.number("danger")?.map_or(kind.look.usual_danger(), |danger| danger as f32);
    let danger = kind.danger(danger).checked()?.danger;
    let Some(time) = time else { fail!("time is empty") };
    Ok((Pose { time: within("time", time, 0.0, MAX_SECONDS.into())?, centre, heading, size }, danger))
}

/// It has the largest size and the highest danger of its rows.
fn obstacle(rows: &mut [(Pose, f32, u64)], plan: &Plan, states_unit: bool) -> Result<Obstacle> {
    rows.sort_by(|a, b| a.0.time.total_cmp(&b.0.time));
    if let Some([earlier, later]) = rows.array_windows().find(|[a, b]| b.0.time - a.0.time < 1e-4) {
        fail!("line {}: this obstacle already has a row for the time {}, on line {}", later.2, later.0.time, earlier.2);
    }
    let (first, _, line) = rows[0];
    if first.heading.abs() > TWO_TURNS && !states_unit {
        fail!(
            "line {line}: heading is {}, too much for radians; for degrees, title the column `heading (deg)`",
            first.heading
        );
    }
    let size = rows.iter().fold(DVec2::ZERO, |size, row| size.max(row.0.size)).as_vec2();
    let kind = ObstacleKind::rectangle(size.x, size.y).danger(rows.iter().map(|row| row.1).fold(0.0, f32::max));
    let mark = |(pose, ..): &(Pose, f32, u64)| Mark {
        time: pose.time as f32,
        at: plan.local(pose.centre),
        heading: Some(Vec2::from_angle(pose.heading as f32)),
    };
    let mut marks: Vec<Mark> = rows.iter().map(mark).collect();
    if let [only] = marks[..] {
        marks.push(only);
    }
    Ok(Obstacle {
        heading: marks[0].heading,
        ..Obstacle::new(kind, marks[0].at, Motion::Path { marks, then: Afterwards::Leave })
    })
}
