//! The flags that `view` and `record` share.

use std::path::{Path, PathBuf};

use bevy::math::UVec2;
use clap::Args;

use super::setup::Setup;
use crate::error::{Error, Result, within};
use crate::measure::case::{Case, Extras};
use crate::scene::filming::film::{FEWEST_PIXELS, MOST_PIXELS};
use crate::viewer::{FirstScene, ShowReplay, Showing};

#[derive(Args)]
pub struct Viewing {
    #[command(flatten)]
    pub setup: Setup,
    /// Play this trajectory file, or a folder with recorded.txt and plan.wkt, instead of simulating
    #[arg(long, value_name = "PATH", groups = ["recording", "trajectories"], conflicts_with = "among")]
    replay: Option<PathBuf>,
    /// Play it as ghosts beside the walkers. In a scene with no people, walkers take the recorded ones' places
    #[arg(long, value_name = "PATH", groups = ["recording", "trajectories"], conflicts_with = "among")]
    ghosts: Option<PathBuf>,
    /// Leave out the take that the scene holds
    #[arg(long)]
    no_take: bool,
}

pub fn parse_size(text: &str) -> Result<UVec2> {
    let sides =
        text.split_once(['x', 'X', '×']).and_then(|(width, height)| Some((width.parse().ok()?, height.parse().ok()?)));
    let (width, height) = sides.ok_or_else(|| Error::new("write it like 1280x720"))?;
    let least = FEWEST_PIXELS;
    let most = MOST_PIXELS;
    Ok(UVec2::new(within("the width", width, least, most)?, within("the height", height, least, most)?))
}

impl Viewing {
    pub fn extras(&self) -> Extras {
        self.setup.among.extras()
    }

    /// A recording gives the place and the people where the flags give none, also one that is shown `beside`.
    pub fn first_scene(&self, beside: Option<&Path>) -> Result<FirstScene> {
        let (scene, options, replaced) = self.setup.load_even_if_empty()?;
        if options.among.is_some() {
            let ghosts = (!replaced.is_empty()).then_some(ShowReplay(replaced, Showing::Both));
            return FirstScene::new(scene, options, ghosts, false);
        }
        let played = self.replay.as_deref().or(self.ghosts.as_deref());
        let Some(path) = played.or(beside) else { return FirstScene::new(scene, options, None, !self.no_take) };
        let case = Case::to_watch(path, &self.extras(), self.setup.names_a_place().then_some(scene))?;
        super::compare::tell_notes(std::slice::from_ref(&case));
        let showing = if self.replay.is_some() { Showing::Recording } else { Showing::Both };
        FirstScene::new(case.scene, options, played.map(|_| ShowReplay(case.recorded.into(), showing)), !self.no_take)
    }
}
