//! Ghosts: the same scene and seed, walked with pinned settings.

use crate::error::Result;
use crate::measure::encounters::Encounters;
use crate::run::{Options, Simulation};
use crate::scene::Scene;

pub struct Comparison {
    pub ghosts: Simulation,
    /// Of the real walkers, and of the ghosts.
    pub encounters: [Encounters; 2],
    pinned: (Scene, Options),
}

impl Comparison {
    pub fn pin(pinned: (Scene, Options)) -> Result<Self> {
        Ok(Self { ghosts: Simulation::new(&pinned.0, &pinned.1)?, encounters: Default::default(), pinned })
    }

    pub fn is_recorded(&self) -> bool {
        self.pinned.1.replay.is_some()
    }

    pub fn restart(&mut self) -> Result<()> {
        *self = Self::pin(self.pinned.clone())?;
        Ok(())
    }

    /// Keeps up with `real`, which has just stepped.
    pub fn step(&mut self, real: &Simulation) {
        self.ghosts.step();
        for (encounters, simulation) in self.encounters.iter_mut().zip([real, &self.ghosts]) {
            encounters.observe(simulation.world.resource());
        }
    }
}
