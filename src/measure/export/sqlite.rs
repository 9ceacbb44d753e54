//! Version 2 of JuPedSim's SQLite format, which is the newest that PedPy opens.

use std::path::Path;

use bevy::math::{DVec2, Vec2};
use geo::MultiPolygon;
use rusqlite::{Connection, Result, params};
use wkt::ToWkt;

use crate::scene::Plan;

/// The file takes its name only when it is whole, so it needs no journal.
const TABLES: &str = "
    PRAGMA journal_mode = OFF;
    PRAGMA synchronous = OFF;
    BEGIN;
    CREATE TABLE trajectory_data (frame INTEGER NOT NULL, id INTEGER NOT NULL,
        pos_x REAL NOT NULL, pos_y REAL NOT NULL, ori_x REAL NOT NULL, ori_y REAL NOT NULL);
    CREATE INDEX frame_id_idx ON trajectory_data (frame, id);
    CREATE TABLE metadata (key TEXT NOT NULL UNIQUE PRIMARY KEY, value TEXT NOT NULL);
    CREATE TABLE geometry (hash INTEGER NOT NULL UNIQUE, wkt TEXT NOT NULL);
    CREATE TABLE frame_data (frame INTEGER NOT NULL, geometry_hash INTEGER NOT NULL);";

pub struct Writer(Connection);

impl Writer {
    pub fn create(path: &Path, fps: u32, plan: &Plan) -> Result<Self> {
        let database = Connection::open(path)?;
        database.execute_batch(TABLES)?;
        let (low, high) = (plan.global(-plan.half_size), plan.global(plan.half_size));
        for (key, value) in [
            ("version", 2.0),
            ("fps", fps.into()),
            ("xmin", low.x),
            ("xmax", high.x),
            ("ymin", low.y),
            ("ymax", high.y),
        ] {
            database.execute("INSERT INTO metadata VALUES (?, ?)", params![key, value.to_string()])?;
        }
        let floor = match &plan.global_polygons()[..] {
            [one] => one.wkt_string(),
            many => MultiPolygon::new(many.to_vec()).wkt_string(),
        };
        database.execute("INSERT INTO geometry VALUES (1, ?)", [floor])?;
        Ok(Self(database))
    }

    pub fn add_frame(&mut self, frame: u64, rows: impl Iterator<Item = (u64, DVec2, Vec2)>) -> Result<()> {
        self.0.prepare_cached("INSERT INTO frame_data VALUES (?, 1)")?.execute([frame as i64])?;
        let mut insert = self.0.prepare_cached("INSERT INTO trajectory_data VALUES (?, ?, ?, ?, ?, ?)")?;
        for (id, point, heading) in rows {
            insert.execute(params![frame as i64, id as i64, point.x, point.y, heading.x, heading.y])?;
        }
        Ok(())
    }

    pub fn finish(self) -> Result<()> {
        self.0.execute_batch("COMMIT")?;
        self.0.close().map_err(|(_, error)| error)
    }
}
