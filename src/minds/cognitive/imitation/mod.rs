//! The imitation network: how people walk among others, learned from their trajectories.
//!
//! It gets a `view` of each neighbour, as `inputs`, and sets the walker's `gait`. Its `share` of a decision is whole
//! where the recordings can tell, and passes to the policy that rewards trained where they cannot.

pub mod gait;
pub mod inputs;
pub mod share;
pub mod tape;
pub mod view;

use std::collections::BTreeMap;

use crate::error::{Result, fail};
use crate::policy::{FINDINGS, Network, PooledNetwork, WeightFile};

/// The names of its two parts in the interaction policy's file. A change to their inputs needs new names.
pub const PARTS: [&str; 2] = ["imitation-neighbour", "imitation-walker"];
pub const NEIGHBOUR_WIDTHS: [usize; 3] = [inputs::PER_NEIGHBOUR, 24, FINDINGS];
pub const WALKER_WIDTHS: [usize; 4] = [2 * FINDINGS + inputs::OWN, 48, 24, gait::OUTPUTS];

/// A file without one walks by its policy alone.
pub fn network_in(file: &WeightFile) -> Result<Option<PooledNetwork>> {
    if !PARTS.iter().any(|part| file.networks.contains_key(*part)) {
        return Ok(None);
    }
    let part = |name: &str, widths: &[usize]| match file.networks.get(name) {
        Some(network) if network.widths().as_deref() == Some(widths) => Ok(network.clone()),
        _ => fail!("there is no {name} network with layers of {widths:?}"),
    };
    Ok(Some(PooledNetwork { member: part(PARTS[0], &NEIGHBOUR_WIDTHS)?, whole: part(PARTS[1], &WALKER_WIDTHS)? }))
}

pub fn put_into(networks: &mut BTreeMap<String, Network>, network: PooledNetwork) {
    networks.insert(PARTS[0].into(), network.member);
    networks.insert(PARTS[1].into(), network.whole);
}
