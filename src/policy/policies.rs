//! The networks that a simulation walks by.

use std::collections::BTreeMap;

use bevy::prelude::*;

use super::network::Network;
use super::pooled::PooledNetwork;
use super::weights::Role;
use crate::error::{Result, fail};

/// A departure from a published design, which a study trains and tries.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub enum Variant {
    #[default]
    Published,
    /// `thesis` observes, and chooses its velocity, along the world's axes.
    Cartesian,
    /// `rays` turns by up to so many degrees a decision.
    Turn(f32),
    /// For each of its two actions, `rays` gives the logits of [`CHOICES`] values.
    Discrete,
    /// A walker of `theory-of-mind` keeps the level that it first draws.
    FixedLevel,
}

/// They are evenly spaced from −1 to 1.
pub const CHOICES: usize = 5;

impl Variant {
    pub fn outputs_per_action(self) -> usize {
        if self == Self::Discrete { CHOICES } else { 1 }
    }
}

/// An imitation network walks only beside the policy that it came with, so that any other policy shows as it is.
#[derive(Debug, Clone)]
struct Imitation {
    network: PooledNetwork,
    policy_name: &'static str,
    policy: Network,
    is_beside_its_policy: bool,
}

#[derive(Resource, Debug, Clone, Default)]
pub struct Policies {
    networks: BTreeMap<&'static str, Network>,
    imitation: Option<Imitation>,
    /// The standard deviation of the noise on walking actions: above 0 only in training.
    pub noise: f32,
    /// The same for plans.
    pub plan_noise: f32,
    pub variant: Variant,
}

impl Policies {
    /// With no planner among them, every leg is planned as a straight line.
    pub fn only(role: Role, network: &Network, noise: f32) -> Self {
        Self { networks: BTreeMap::from([(role.name, network.clone())]), noise, ..default() }
    }

    pub fn get(&self, role: Role) -> Option<&Network> {
        self.networks.get(role.name)
    }

    pub fn with(mut self, role: Role, network: Network) -> Self {
        self.note_change(role.name, &network);
        self.networks.insert(role.name, network);
        self
    }

    pub fn imitation(&self) -> Option<&PooledNetwork> {
        self.imitation.as_ref().filter(|imitation| imitation.is_beside_its_policy).map(|imitation| &imitation.network)
    }

    /// For the policy that now plays `role`.
    pub fn with_imitation(mut self, role: Role, network: Option<PooledNetwork>) -> Self {
        self.set_imitation(role.name, network);
        self
    }

    pub fn set_imitation(&mut self, policy_name: &str, network: Option<PooledNetwork>) {
        let pair = network.zip(self.networks.get_key_value(policy_name));
        self.imitation = pair.map(|(network, (&policy_name, policy))| Imitation {
            network,
            policy_name,
            policy: policy.clone(),
            is_beside_its_policy: true,
        });
    }

    fn note_change(&mut self, name: &str, network: &Network) {
        if let Some(imitation) = self.imitation.as_mut().filter(|imitation| imitation.policy_name == name) {
            imitation.is_beside_its_policy = imitation.policy == *network;
        }
    }

    pub fn remove(&mut self, role: Role) {
        self.networks.remove(role.name);
    }

    /// A policy that is switched off stays so.
    pub fn replace(&mut self, name: &str, network: &Network) -> Result<()> {
        let ends = |network: &Network| network.widths().map(|widths| (widths[0], widths[widths.len() - 1]));
        match self.networks.get_mut(name) {
            Some(present) if ends(present) != ends(network) => fail!("this network does not fit the policy `{name}`"),
            Some(present) => *present = network.clone(),
            None => {}
        }
        self.note_change(name, network);
        Ok(())
    }
}
