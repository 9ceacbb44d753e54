//! The flags that put recorded people among the simulated ones.

use std::collections::HashSet;
use std::path::PathBuf;
use std::sync::Arc;

use clap::{ArgGroup, Args};

use super::compare::tell_notes;
use crate::error::{Result, fail};
use crate::geometry::Unit;
use crate::measure::case::{Case, Extras};
use crate::measure::recording::{Assumed, Track};
use crate::scene::Scene;

#[derive(Args, Clone)]
#[command(group = ArgGroup::new("trajectories").multiple(true))]
pub struct Among {
    /// Let the people of this trajectory file, or of a folder with recorded.txt and plan.wkt, walk as they did among the walkers
    #[arg(long, value_name = "PATH", group = "trajectories")]
    among: Option<PathBuf>,
    /// With --among: walkers take the places of the recorded people with these ids
    #[arg(long, value_name = "IDS", value_delimiter = ',', requires = "among")]
    stand_in: Vec<String>,
    /// The unit of trajectories that state none
    #[arg(long, value_name = "UNIT", requires = "trajectories")]
    replay_unit: Option<Unit>,
    /// Frames a second of trajectories that state none
    #[arg(long, value_name = "N", requires = "trajectories")]
    replay_fps: Option<f64>,
}

/// A scene, and a recording that is shared out between it and its own people.
pub struct Cast {
    pub scene: Scene,
    pub as_recorded: Arc<[Track]>,
    /// What those really did whose places walkers take.
    pub replaced: Arc<[Track]>,
}

impl Among {
    pub fn extras(&self) -> Extras {
        Extras { assumed: Assumed { unit: self.replay_unit, fps: self.replay_fps }, ..Extras::default() }
    }

    /// With no `place`, the recording brings its own.
    pub fn cast(&self, place: Option<&Scene>) -> Result<Option<Cast>> {
        let Some(path) = &self.among else { return Ok(None) };
        let has_own_people = place.is_some_and(|place| !place.is_empty());
        if has_own_people && !self.stand_in.is_empty() {
            fail!("--stand-in needs a scene with no people of its own"; "leave out the scene, or give only its --plan");
        }
        let case = Case::to_watch(path, &self.extras(), place.cloned())?;
        tell_notes(std::slice::from_ref(&case));
        let Case { mut scene, mut recorded, .. } = case;
        if has_own_people {
            renumber(&mut recorded, &scene);
            return Ok(Some(Cast { scene, as_recorded: recorded.into(), replaced: Arc::default() }));
        }
        let id_of = |name: &String| match scene.people.iter().find(|person| scene.name_of(person.id) == *name) {
            Some(person) => Ok(person.id),
            None => fail!("--stand-in: {} has no one called {name} whose place a walker could take", path.display()),
        };
        let ids: HashSet<u64> = self.stand_in.iter().map(id_of).collect::<Result<_>>()?;
        scene.people.retain(|person| ids.contains(&person.id));
        let (replaced, as_recorded): (Vec<Track>, Vec<Track>) =
            recorded.into_iter().partition(|track| ids.contains(&track.id));
        Ok(Some(Cast { scene, as_recorded: as_recorded.into(), replaced: replaced.into() }))
    }
}

/// Only if one of them has the id of someone whom the scene lists.
fn renumber(recorded: &mut [Track], scene: &Scene) {
    let listed: HashSet<u64> = scene.people.iter().map(|person| person.id).collect();
    if recorded.iter().any(|track| listed.contains(&track.id)) {
        let first = listed.iter().max().map_or(0, |last| last + 1);
        recorded.iter_mut().zip(first..).for_each(|(track, id)| track.id = id);
        eprintln!("the scene uses the recorded people's ids, so they are numbered from {first}");
    }
}
