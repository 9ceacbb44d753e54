//! A recording, with the plan and the people that let a simulation walk it again.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use geo::Polygon;

use super::entrants;
use super::recording::{Assumed, FPS, Recording, Track};
use crate::error::{At, Result, fail};
use crate::geometry::areas::{bounds, rectangle};
use crate::geometry::{Unit, wkt};
use crate::open::resolve;
use crate::scene::{Scene, Source, USUAL_WIDTH};
use crate::sim::place::Terrain;
use crate::sim::routes::Route;

const RECORDING_NAMES: [&str; 3] = ["recorded.txt", "recorded.sqlite", "obsmat.txt"];
/// Whoever has not arrived this many seconds after the recording ends is stuck.
const GRACE_SECONDS: f64 = 60.0;
/// With no plan, the floor reaches this far beyond the walks, in metres.
const OPEN_MARGIN: f64 = 3.0;

/// What the user adds to the recordings.
#[derive(Debug, Clone, Default, clap::Args)]
pub struct Extras {
    /// The floor plan, for recordings that come with none [default: open ground]
    #[arg(long, value_name = "FILE")]
    pub plan: Option<PathBuf>,
    /// The unit of the plans [default: m]
    #[arg(long, value_name = "UNIT")]
    pub plan_unit: Option<Unit>,
    /// Who entered where and when [default: derived from the recording]
    #[arg(long, value_name = "FILE")]
    pub people: Option<PathBuf>,
    /// The vehicles, for recordings that come with no obstacles.csv
    #[arg(long, value_name = "FILE")]
    pub obstacles: Option<PathBuf>,
    #[command(flatten)]
    pub assumed: Assumed,
}

pub struct Case {
    pub scene: Scene,
    pub recorded: Vec<Track>,
    /// What was assumed or left out, for the user.
    pub notes: Vec<String>,
    pub has_plan: bool,
    has_derived_people: bool,
}

fn recording_in(folder: &Path) -> Option<PathBuf> {
    RECORDING_NAMES.iter().map(|name| folder.join(name)).find(|path| path.exists())
}

impl Case {
    /// `path` is a trajectory file, a folder with a recording in it, or a folder of such folders.
    pub fn open_all(path: &Path, extras: &Extras) -> Result<Vec<Self>> {
        if !path.is_dir() || recording_in(path).is_some() {
            return Ok(vec![Self::open(path, extras)?]);
        }
        let entries = path.read_dir().at(path.display())?.flatten().map(|entry| entry.path());
        let mut folders: Vec<PathBuf> = entries.filter(|folder| recording_in(folder).is_some()).collect();
        if folders.is_empty() {
            fail!("{}: neither this folder nor those in it hold {}", path.display(), RECORDING_NAMES.join(" or "));
        }
        folders.sort();
        folders.iter().map(|folder| Self::open(folder, extras)).collect()
    }

    fn open(path: &Path, extras: &Extras) -> Result<Self> {
        let file = recording_in(path).unwrap_or_else(|| path.to_owned());
        if file.is_dir() {
            fail!("{}: this folder holds no {}", path.display(), RECORDING_NAMES.join(" or "); "name one recording");
        }
        let Recording { tracks, geometry, names } = Recording::read(&file, extras.assumed)?;
        let in_folder = |name: &str| Some(path.join(name)).filter(|path| path.exists());
        let mut notes = Vec::new();
        let mut scene = match (in_folder("plan.wkt").or(extras.plan.clone()), &geometry[..]) {
            (Some(plan), _) => Scene::from_plan(plan, extras.plan_unit)?,
            (None, [_, ..]) => {
                let name = format!("{}: geometry", file.display());
                let floors: Vec<_> = geometry.iter().map(|text| wkt::parse(text)).collect::<Result<_>>().at(&name)?;
                resolve(Source::of_floor(&floors.concat(), &name))?
            }
            (None, []) => {
                notes.push("there is no plan, so the ground is taken to be open".into());
                resolve(Source::of_floor(&[open_ground(&tracks)], &file.display().to_string()))?
            }
        };
        if let Some(table) = in_folder("obstacles.csv").or(extras.obstacles.clone()) {
            scene = scene.with_obstacles(table)?;
        }
        let table = in_folder("people.csv").or(extras.people.clone());
        match &table {
            Some(table) => scene = scene.with_people(table)?,
            None => {
                scene.people = entrants::derive(&tracks, &scene.plan, &file.display().to_string());
                scene.flows = Vec::new();
            }
        }
        if !names.is_empty() {
            // Each file has numbered the names in its own order.
            let ids: HashMap<&String, u64> = names.iter().map(|(id, name)| (name, *id)).collect();
            for index in (0..scene.people.len()).filter(|_| table.is_some()) {
                let name = scene.name_of(scene.people[index].id);
                let Some(id) = ids.get(&name) else {
                    fail!("{}: person {name} is not in {}", scene.people[index].place, file.display())
                };
                scene.people[index].id = *id;
            }
            scene.names = names.into();
        }
        let is_recorded = |id: u64| tracks.binary_search_by_key(&id, |track| track.id).is_ok();
        if let Some(absent) = scene.people.iter().find(|person| !is_recorded(person.id)) {
            fail!("{}: person {} is not in {}", absent.place, absent.id, file.display());
        }
        let name = if path.is_dir() { std::path::absolute(path).at(path.display())? } else { path.with_extension("") };
        scene.inputs.push(file);
        scene.title = name.file_name().unwrap_or_default().to_string_lossy().into_owned();
        let mut case =
            Self { scene, recorded: tracks, has_plan: notes.is_empty(), notes, has_derived_people: table.is_none() };
        case.notes.append(&mut case.scene.notes);
        case.scene.seconds = Some(case.time_limit() as f32);
        Ok(case)
    }

    /// For watching. It plays in `place` if one is given, with walkers of its own if that has none.
    pub fn to_watch(path: &Path, extras: &Extras, place: Option<Scene>) -> Result<Self> {
        let folder = path.parent().filter(|folder| recording_in(folder).is_some_and(|found| found == path));
        let mut case = Self::open(folder.filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(path), extras)?;
        if let Some(mut place) = place {
            case.notes = Vec::new();
            case.has_derived_people = place.is_empty();
            if place.is_empty() {
                place.people = entrants::derive(&case.recorded, &place.plan, &path.display().to_string());
            }
            place.inputs.append(&mut case.scene.inputs);
            case.scene = place;
        }
        // It can be watched even if no walker could walk it.
        if let Err(error) = case.keep_walkable() {
            case.notes.push(error.to_string());
        }
        Ok(case)
    }

    /// Leaves out the derived people whom no walker could stand in for.
    pub fn keep_walkable(&mut self) -> Result<()> {
        if !self.has_derived_people {
            return Ok(());
        }
        let terrain = Terrain::new(self.scene.plan.clone());
        let all = self.scene.people.len();
        self.scene.people.retain(|person| {
            let ends = terrain.foothold(person.start).zip(terrain.foothold(person.goal));
            ends.is_some_and(|(start, goal)| {
                start.distance(goal) > 1.0 && Route::find(&terrain, start, goal, USUAL_WIDTH).is_some()
            })
        });
        let left_out = all - self.scene.people.len();
        if 2 * left_out > all {
            fail!("{}: {left_out} of {all} people go nowhere, or start or end off the floor", self.name();
                "check the plan and the units");
        }
        if left_out > 0 {
            self.notes
                .push(format!("left out {left_out} of {all} people, who go nowhere, or start or end off the floor"));
        }
        Ok(())
    }

    pub fn name(&self) -> &str {
        &self.scene.title
    }

    pub fn time_limit(&self) -> f64 {
        self.recorded.iter().map(Track::last_frame).max().unwrap_or(0) as f64 / FPS + GRACE_SECONDS
    }
}

fn open_ground(tracks: &[Track]) -> Polygon {
    let [low, high] = bounds(tracks.iter().flat_map(|track| &track.points));
    rectangle([low - OPEN_MARGIN, high + OPEN_MARGIN])
}
