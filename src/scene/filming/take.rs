//! A run as someone steered and watched it: enough to walk it again, and to film it at any size.

use serde::{Deserialize, Serialize};

use super::camera::{Key, check_keys};
use crate::error::{At, Result, fail, within};
use crate::scene::coefficients::{Profile, ProfileFields};
use crate::scene::intervention::Intervention;
use crate::scene::limits::MAX_SECONDS;
use crate::scene::versioned::is_unset;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Take {
    /// The seconds that are filmed.
    #[serde(default, skip_serializing_if = "is_unset")]
    pub from: f32,
    pub to: f32,
    #[serde(default, skip_serializing_if = "is_unset")]
    pub seed: Option<u64>,
    #[serde(default, skip_serializing_if = "is_unset")]
    pub mind: Option<String>,
    #[serde(default, skip_serializing_if = "is_unset")]
    pub no_guard: bool,
    #[serde(default, skip_serializing_if = "is_unset")]
    pub no_planner: bool,
    /// Those that the populations start with, if they are not the scene's.
    #[serde(default, skip_serializing_if = "is_unset")]
    pub profiles: Vec<StartingProfile>,
    /// Of where the walkers were at the end, which tells whether it still plays as it did.
    #[serde(default, skip_serializing_if = "is_unset")]
    pub checksum: Option<u32>,
    /// Each with its second, in order, and from the start of the run.
    #[serde(default, skip_serializing_if = "is_unset")]
    pub actions: Vec<(f32, Intervention)>,
    /// With none, the film's own keys move the camera.
    #[serde(default, skip_serializing_if = "is_unset")]
    pub camera: Vec<Key>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(transparent)]
pub struct StartingProfile(#[serde(with = "ProfileFields")] pub Profile);

impl Take {
    /// What depends on the run is checked as it plays.
    pub fn check(&self) -> Result<()> {
        within("to", self.to, within("from", self.from, 0.0, MAX_SECONDS)?, MAX_SECONDS)?;
        self.profiles.iter().try_for_each(|profile| profile.0.check()).at("profiles")?;
        let mut last = 0.0;
        let mut check = |(time, action): &(f32, Intervention)| {
            last = within("the time", *time, last, MAX_SECONDS)?;
            match action {
                Intervention::SetProfile { profile, .. } => profile.check(),
                _ if !action.fits_a_take() => fail!("a take cannot change walls or weights"),
                _ => Ok(()),
            }
        };
        for (action, number) in self.actions.iter().zip(1..) {
            check(action).at(format_args!("actions, entry {number}"))?;
        }
        check_keys(&self.camera)
    }
}
