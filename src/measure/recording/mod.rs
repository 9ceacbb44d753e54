//! Trajectory files of any origin, brought to metres and ten frames a second.

mod raw;
mod sqlite;
mod table;
mod text;
mod vadere;

use std::path::Path;

pub use crate::scene::track::Track;
pub use raw::{Assumed, FPS};

use crate::error::{At, Result};
use crate::import::formats::{self, Holds, Wanted};
use crate::tables::Names;

pub struct Recording {
    /// In order of id.
    pub tracks: Vec<Track>,
    /// The walkable areas as WKT, where the file holds them. JuPedSim adds one whenever the walls change.
    pub geometry: Vec<String>,
    /// Where the file has names for ids.
    pub names: Names,
}

impl Recording {
    pub fn read(path: &Path, assumed: Assumed) -> Result<Self> {
        let mut raw = if matches!(formats::expect(path, Wanted::Trajectories)?.holds, Holds::Database) {
            sqlite::read(path).at(path.display())?
        } else {
            let (content, place) = crate::import::table(path, Wanted::Trajectories, &table::LAYOUT)?;
            vadere::parse(&content)
                .or_else(|| table::parse(&content))
                .unwrap_or_else(|| text::parse(&content, assumed))
                .at(place)?
        };
        Ok(Self { tracks: raw.tracks(assumed).at(path.display())?, geometry: raw.geometry, names: raw.names })
    }
}
