//! The networks of the learned minds, shipped or loaded.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::OnceLock;

use bevy::prelude::*;

use super::cognitive::INTERACTION;
use super::cognitive::leg::PLANNER;
use super::evolved::EVOLVED;
use super::rays::RAYS;
use super::thesis::{THESIS_INTERACTION, THESIS_PLANNER};
use crate::error::{At, Result, fail, unknown};
use crate::policy::{Network, Role, WeightFile};

const SHIPPED: [(Role, &[u8]); 6] = [
    (PLANNER, include_bytes!("../../trained/planner.safetensors")),
    (INTERACTION, include_bytes!("../../trained/interaction.safetensors")),
    (THESIS_PLANNER, include_bytes!("../../trained/thesis-planner.safetensors")),
    (THESIS_INTERACTION, include_bytes!("../../trained/thesis-interaction.safetensors")),
    (RAYS, include_bytes!("../../trained/rays.safetensors")),
    (EVOLVED, include_bytes!("../../trained/evolved.safetensors")),
];

pub fn roles() -> [Role; SHIPPED.len()] {
    SHIPPED.map(|(role, _)| role)
}

/// A departure from a published design, which a study trains and tries.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub enum Variant {
    #[default]
    Published,
    /// `thesis` observes how far ahead and to the left things are.
    Cartesian,
    /// `rays` turns by up to so many degrees a decision.
    Turn(f32),
    /// Each action of `rays` is −1, 0 or 1.
    Discrete,
}

#[derive(Resource, Debug, Clone, Default)]
pub struct Policies {
    networks: BTreeMap<&'static str, Network>,
    /// The standard deviation of the noise on walking actions: above 0 only in training.
    pub noise: f32,
    pub variant: Variant,
}

/// The weights that are embedded in the program.
pub fn shipped(role: Role) -> Result<WeightFile> {
    static FILES: [OnceLock<Result<WeightFile>>; SHIPPED.len()] = [const { OnceLock::new() }; SHIPPED.len()];
    let index = roles().iter().position(|known| *known == role).expect("every role has weights");
    FILES[index].get_or_init(|| WeightFile::parse(SHIPPED[index].1)).clone().at("the shipped weights")
}

impl Policies {
    /// With no planner among them, every leg is planned as a straight line.
    pub fn only(role: Role, network: &Network, noise: f32) -> Self {
        Self { networks: BTreeMap::from([(role.name, network.clone())]), noise, variant: Variant::Published }
    }

    pub fn get(&self, role: Role) -> Option<&Network> {
        self.networks.get(role.name)
    }

    pub fn with(mut self, role: Role, network: Network) -> Self {
        self.networks.insert(role.name, network);
        self
    }

    pub fn drop_planners(&mut self) {
        self.networks.retain(|name, _| ![PLANNER.name, THESIS_PLANNER.name].contains(name));
    }

    /// The shipped policies, less those that `sources` replace. Each is a weight file, or a folder that `train` wrote.
    pub fn load(sources: &[impl AsRef<Path>]) -> Result<Self> {
        let mut policies = Self::default();
        for source in sources.iter().map(AsRef::as_ref) {
            let in_folder = roles().map(|role| role.file_in(source)).into_iter().filter(|path| path.exists());
            let paths: Vec<_> = if source.is_dir() { in_folder.collect() } else { vec![source.to_owned()] };
            if paths.is_empty() {
                fail!(
                    "{}: the folder has no weight file named after a policy, such as interaction.safetensors",
                    source.display()
                );
            }
            for path in paths {
                let file = WeightFile::read(&path)?;
                let role = roles().into_iter().find(|role| role.name == file.record.policy);
                let role = role
                    .ok_or_else(|| unknown("policy", &file.record.policy, roles().map(|role| role.name)))
                    .at(path.display())?;
                policies = policies.with(role, file.actor(role).at(path.display())?);
            }
        }
        for role in roles() {
            if policies.get(role).is_none() {
                policies = policies.with(role, shipped(role)?.actor(role)?);
            }
        }
        Ok(policies)
    }
}
