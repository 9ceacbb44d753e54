//! Version 2 of JuPedSim's SQLite format, which is the newest that PedPy opens.

use std::path::Path;

use bevy::math::{DVec2, DVec3, Vec2};
use geo::MultiPolygon;
use rusqlite::{Connection, Result, params};
use wkt::ToWkt;

use crate::scene::Plan;
use crate::tables::Names;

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

pub struct Writer {
    database: Connection,
    plan: Plan,
    /// By region of the plan.
    is_walked: Vec<bool>,
    has_heights: bool,
}

impl Writer {
    pub fn create(path: &Path, fps: u32, plan: &Plan, names: &Names, has_heights: bool) -> Result<Self> {
        let database = Connection::open(path)?;
        database.execute_batch(TABLES)?;
        if has_heights {
            database.execute("ALTER TABLE trajectory_data ADD COLUMN pos_z REAL", [])?;
        }
        let low = plan.global(-plan.half_size);
        let high = plan.global(plan.half_size);
        let bounds = [("xmin", low.x), ("xmax", high.x), ("ymin", low.y), ("ymax", high.y)];
        for (key, value) in [("version", 2.0), ("fps", fps.into())].into_iter().chain(bounds) {
            database.execute("INSERT INTO metadata VALUES (?, ?)", params![key, value.to_string()])?;
        }
        if !names.is_empty() {
            database.execute("CREATE TABLE names (id INTEGER PRIMARY KEY, name TEXT NOT NULL)", [])?;
        }
        for (id, name) in names {
            database.execute("INSERT INTO names VALUES (?, ?)", params![*id as i64, name])?;
        }
        Ok(Self { database, plan: plan.clone(), is_walked: vec![false; plan.regions.len()], has_heights })
    }

    pub fn note_entry(&mut self, point: DVec2) {
        if self.is_walked.len() > 1 {
            let point = self.plan.local(point);
            for (is_walked, region) in self.is_walked.iter_mut().zip(&self.plan.regions) {
                *is_walked = *is_walked || region.contains(point);
            }
        }
    }

    pub fn add_frame(&mut self, frame: u64, rows: impl Iterator<Item = (u64, DVec3, Vec2)>) -> Result<()> {
        self.database.prepare_cached("INSERT INTO frame_data VALUES (?, 1)")?.execute([frame as i64])?;
        let mut insert = self.database.prepare_cached(match self.has_heights {
            true => "INSERT INTO trajectory_data VALUES (?, ?, ?, ?, ?, ?, ?)",
            false => "INSERT INTO trajectory_data VALUES (?, ?, ?, ?, ?, ?)",
        })?;
        for (id, point, heading) in rows {
            let values = params![frame as i64, id as i64, point.x, point.y, heading.x, heading.y, point.z];
            insert.execute(&values[..6 + usize::from(self.has_heights)])?;
        }
        Ok(())
    }

    pub fn finish(self) -> Result<()> {
        // PedPy takes only a floor in one piece, so sealed rooms that no one was in are left out.
        let is_deserted = !self.is_walked.contains(&true);
        let pieces = self.plan.global_polygons().into_iter().zip(self.is_walked);
        let walked: MultiPolygon =
            pieces.filter(|(_, is_walked)| *is_walked || is_deserted).map(|(piece, _)| piece).collect();
        let floor = match &walked.0[..] {
            [one] => one.wkt_string(),
            _ => walked.wkt_string(),
        };
        self.database.execute("INSERT INTO geometry VALUES (1, ?)", [floor])?;
        self.database.execute_batch("COMMIT")?;
        self.database.close().map_err(|(_, error)| error)
    }
}
