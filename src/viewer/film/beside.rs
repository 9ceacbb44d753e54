//! What a second picture shows: the same scene and seed with another mind or profile, or a real recording.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::error::{Result, unknown};
use crate::files;
use crate::measure::case::{Case, Extras};
use crate::minds::NAMES;
use crate::scene::Profile;
use crate::viewer::state::FirstScene;

pub enum Beside {
    Mind(&'static str),
    Profile(PathBuf),
    Recording(PathBuf),
}

fn short_name(path: &Path) -> String {
    let folder = path.parent().and_then(Path::file_name).filter(|_| path.file_stem() == Some("recorded".as_ref()));
    folder.or(path.file_stem()).unwrap_or(path.as_os_str()).to_string_lossy().into_owned()
}

impl Beside {
    /// Files are sought in `folder`.
    pub fn named(name: &Path, folder: &Path) -> Result<Self> {
        let path = folder.join(name);
        Ok(match NAMES.into_iter().find(|mind| Path::new(mind) == name) {
            Some(mind) => Self::Mind(mind),
            None if Profile::built_in_names().any(|profile| Path::new(profile) == name) => Self::Profile(name.into()),
            None if files::extension(name) == "ron" => Self::Profile(path),
            None if path.exists() || name.extension().is_some() => Self::Recording(path),
            None => {
                let known = NAMES.into_iter().chain(Profile::built_in_names());
                return Err(unknown("mind, profile or trajectory file", &name.to_string_lossy(), known));
            }
        })
    }

    /// The second picture's run, and the labels of both.
    pub fn open(&self, first: &FirstScene, extras: &Extras) -> Result<(FirstScene, [String; 2])> {
        let mut options = first.run.options.clone();
        let populations = first.run.readings().populations();
        let mut minds: Vec<&str> = populations.names().collect();
        minds.dedup();
        let own = if first.shows_a_recording() { "Recorded".into() } else { format!("Mind: {}", minds.join(", ")) };
        options.replay = None;
        let labels = match self {
            Self::Mind(mind) => {
                options.mind = Some((*mind).into());
                [own, format!("Mind: {mind}")]
            }
            Self::Profile(name) => {
                options.profile = Some(Profile::open(name)?);
                let is_everyone_s = |name: &&str| {
                    Profile::open(name)
                        .is_ok_and(|it| populations.list.iter().all(|population| population.profile == it))
                };
                let known = Profile::built_in_names().find(is_everyone_s).map(|name| format!("Profile: {name}"));
                [known.unwrap_or("As set".into()), format!("Profile: {}", short_name(name))]
            }
            Self::Recording(path) => {
                options.replay = Some(Case::to_watch(path, extras, Some(first.scene.clone()))?.recorded.into());
                [own.replace("Mind", "Simulated"), format!("Recorded: {}", short_name(path))]
            }
        };
        let mut run = first.run.rewound_with(options)?;
        if let Some(take) = run.take.as_mut().map(Arc::make_mut) {
            take.checksum = None;
            take.actions.retain(|(_, action)| !(matches!(self, Self::Profile(_)) && action.changes_minds()));
        }
        Ok((FirstScene::of_run(first.scene.clone(), run, None), labels))
    }
}
