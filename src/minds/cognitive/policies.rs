//! The two networks of the cognitive mind, shipped or loaded.

use std::path::Path;
use std::sync::LazyLock;

use bevy::prelude::*;

use super::INTERACTION;
use super::leg::PLANNER;
use crate::error::{At, Result, fail};
use crate::policy::{Network, Role, WeightFile};

#[derive(Resource, Debug, Clone)]
pub struct Policies {
    /// With none, every leg is planned as a straight line.
    pub planner: Option<Network>,
    pub interaction: Network,
    /// The standard deviation of the noise on interaction actions: above 0 only in training.
    pub noise: f32,
}

/// The weights that are embedded in the program.
pub fn shipped(role: Role) -> Result<WeightFile> {
    static PLANNER_FILE: LazyLock<Result<WeightFile>> =
        LazyLock::new(|| WeightFile::parse(include_bytes!("../../../trained/planner.safetensors")));
    static INTERACTION_FILE: LazyLock<Result<WeightFile>> =
        LazyLock::new(|| WeightFile::parse(include_bytes!("../../../trained/interaction.safetensors")));
    let file = if role == PLANNER { &PLANNER_FILE } else { &INTERACTION_FILE };
    (**file).clone().at("the shipped weights")
}

impl Policies {
    /// The shipped policies, less those that `sources` replace. Each is a weight file, or a folder
    /// with `planner.safetensors`, `interaction.safetensors` or both.
    pub fn load(sources: &[impl AsRef<Path>]) -> Result<Self> {
        let (mut planner, mut interaction) = (None, None);
        for source in sources.iter().map(AsRef::as_ref) {
            let mut paths = vec![source.to_owned()];
            if source.is_dir() {
                paths = [PLANNER, INTERACTION]
                    .map(|role| role.file_in(source))
                    .into_iter()
                    .filter(|path| path.exists())
                    .collect();
            }
            if paths.is_empty() {
                fail!("{}: the folder has neither planner.safetensors nor interaction.safetensors", source.display());
            }
            for path in paths {
                let file = WeightFile::read(&path)?;
                let (role, network) = if file.record.policy == PLANNER.name {
                    (PLANNER, &mut planner)
                } else {
                    (INTERACTION, &mut interaction)
                };
                *network = Some(file.actor(role).at(path.display())?);
            }
        }
        let or_shipped = |network: Option<Network>, role: Role| network.map_or_else(|| shipped(role)?.actor(role), Ok);
        Ok(Self {
            planner: Some(or_shipped(planner, PLANNER)?),
            interaction: or_shipped(interaction, INTERACTION)?,
            noise: 0.0,
        })
    }
}
