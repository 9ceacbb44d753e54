//! The scene's populations, and what gives each its mind.

use std::sync::Arc;

use bevy::prelude::*;

use crate::scene::Population;
use crate::sim::mind::StagedMind;

/// The scene's populations, each with its mind.
#[derive(Resource)]
pub struct Populations {
    pub list: Vec<Population>,
    pub minds: Vec<Arc<dyn StagedMind>>,
}

impl Populations {
    /// Of each population's mind.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.list.iter().filter_map(|population| population.mind.as_deref())
    }
}
