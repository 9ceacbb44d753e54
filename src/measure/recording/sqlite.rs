//! Trajectories in JuPedSim's SQLite format.

use std::path::Path;

use rusqlite::{Connection, OpenFlags};

use super::raw::{MAX_POINTS, Position, RawRecording};
use crate::error::{At, Result, fail, within};
use crate::geometry::Unit;

const NOT_JUPEDSIM: &str = "not a JuPedSim trajectory file";

pub fn read(path: &Path) -> Result<RawRecording> {
    // SQLite takes a name that begins with `file:` for an address.
    let path = std::path::absolute(path).at(NOT_JUPEDSIM)?;
    let database = Connection::open_with_flags(path, OpenFlags::SQLITE_OPEN_READ_ONLY).at(NOT_JUPEDSIM)?;
    // A view could be a query that never ends.
    let views = "SELECT count(*) FROM sqlite_master WHERE type = 'view' AND lower(name) IN ('trajectory_data', 'metadata', 'geometry')";
    if database.query_row(views, [], |row| row.get::<_, i64>(0)).at(NOT_JUPEDSIM)? > 0 {
        fail!("{NOT_JUPEDSIM}: it has views where tables belong");
    }
    let count = database.query_row("SELECT count(*) FROM trajectory_data", [], |row| row.get(0)).at(NOT_JUPEDSIM)?;
    within("the number of positions", count, 0.0, MAX_POINTS)?;
    let mut query = (database.prepare("SELECT id, frame, pos_x, pos_y, pos_z FROM trajectory_data"))
        .or_else(|_| database.prepare("SELECT id, frame, pos_x, pos_y, 0.0 FROM trajectory_data"))
        .at(NOT_JUPEDSIM)?;
    let rows = query
        .query_map([], |row| Ok([row.get(0)?, row.get(1)?, row.get(2)?, row.get(3)?, row.get(4)?]))
        .at(NOT_JUPEDSIM)?;
    let rows = rows.zip(1..).map(|(values, number): (rusqlite::Result<[f64; 5]>, u64)| {
        let place = format_args!("trajectory_data, row {number}");
        values
            .at(place)
            .and_then(|[id, frame, x, y, z]| Position::new(id, frame, x, y).and_then(|at| at.at_height(z)).at(place))
    });
    let geometry = database
        .prepare("SELECT wkt FROM geometry")
        .and_then(|mut query| query.query_map([], |row| row.get(0))?.collect());
    let fps = "SELECT CAST(value AS REAL) FROM metadata WHERE key = 'fps'";
    Ok(RawRecording {
        rows: rows.collect::<Result<_>>()?,
        unit: Some(Unit::M),
        fps: database.query_row(fps, [], |row| row.get(0)).ok(),
        geometry: geometry.unwrap_or_default(),
        ..RawRecording::default()
    })
}
