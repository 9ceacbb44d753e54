//! Real people's walks, for a run to be scored against.

use std::path::Path;

use crate::error::{Result, fail};
use crate::geometry::Unit;
use crate::measure::case::{Case, Extras};
use crate::measure::recording::{Assumed, Track};
use crate::measure::score::{Score, Walks};
use crate::scene::Scene;

/// Recorded trajectories, with the scene in which walkers take the places of their people.
pub struct Recording(Case);

impl Recording {
    /// Opens a trajectory file, or a folder with `recorded.txt` and `plan.wkt`. The rest is for what those do not state.
    pub fn open(path: impl AsRef<Path>, plan: Option<&Path>, unit: Option<Unit>, fps: Option<f64>) -> Result<Self> {
        let path = path.as_ref();
        let extras = Extras { plan: plan.map(Path::to_owned), assumed: Assumed { unit, fps }, ..Extras::default() };
        let cases = Case::open_all(path, &extras).map_err(|error| error.advised(|_| "give it as an argument"))?;
        let Ok([mut case]) = <[Case; 1]>::try_from(cases) else {
            fail!("{}: this folder holds several recordings", path.display(); "name one of them")
        };
        case.keep_walkable()?;
        case.scene.notes.clone_from(&case.notes);
        Ok(Self(case))
    }

    /// Its people enter where and when the recorded ones did.
    pub fn scene(&self) -> &Scene {
        &self.0.scene
    }

    pub(super) fn score(&self, tracks: &[Track]) -> Result<Score> {
        let case = &self.0;
        let simulated = Walks::of(case, tracks);
        if simulated.tracks.is_empty() {
            fail!("{}: the run has no one with the id of a recorded person", case.name());
        }
        Ok(Score::new(case, &Walks::of(case, &case.recorded), &simulated, &|_| true))
    }
}
