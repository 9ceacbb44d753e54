//! Where one walker stands with the passages on its way.

use bevy::prelude::*;

use crate::scene::Overhead;
use crate::sim::place::{Terrain, Threshold};
use crate::sim::routes::{Finding, Ride};

#[derive(Component, Debug, Default)]
pub struct Passing {
    pub findings: Vec<Finding>,
    /// The first thing on its way that does not admit it now.
    pub hold: Option<Hold>,
    /// The passages ahead that let people through one by one, and have let this one.
    pub passes: Vec<usize>,
    pub turn: Turn,
    pub riding: Option<Riding>,
    /// It is being let through something, and those who wait there keep out of its way.
    pub is_called: bool,
    pub claim: Option<Claim>,
    /// Where it stands to let others by.
    pub aside: Option<Vec2>,
    pub is_giving_way: bool,
}

impl Passing {
    /// Whether another way is no longer worth a thought.
    pub fn is_committed(&self) -> bool {
        !self.passes.is_empty() || self.turn.is_inside && self.turn.is_admitted || self.boarding_spot().is_some()
    }

    /// Whether it steps aside, or backs out, for someone.
    pub fn is_making_way(&self) -> bool {
        self.aside.is_some()
    }

    /// Whether it has stepped aside for someone, or has to get past those who have.
    pub fn is_squeezing(&self) -> bool {
        self.aside.is_some() || self.claim.is_some() || self.boarding_spot().is_some()
    }

    /// It queues where only the flow is limited. People go through in the order in which they stand, so none of them
    /// need step aside for another.
    pub fn is_in_a_limited_stream(&self, terrain: &Terrain) -> bool {
        let passage = self.hold.and_then(|hold| hold.passage).map(|number| &terrain.passages[number]);
        passage.is_some_and(|it| !it.is_shut && it.rules.is_metered() && !it.rules.service.takes_time())
    }

    pub fn boarding_spot(&self) -> Option<Overhead> {
        match self.riding?.stage {
            RideStage::Boarding(spot) | RideStage::Aboard(spot) => Some(spot),
            RideStage::Calling | RideStage::Alighting => None,
        }
    }
}

#[derive(Debug, Clone, Copy)]
pub struct Hold {
    /// It may not cross this, which is in its own sheet.
    pub line: Threshold,
    /// How far it may still walk, in metres.
    pub leeway: f32,
    /// What the length of its route is from the line on.
    pub beyond: f32,
    /// None, if it waits for its turn at a narrow place.
    pub passage: Option<usize>,
}

impl Hold {
    /// Whether both wait for one passage, on the same side of it.
    pub fn is_shared_with(&self, other: &Self) -> bool {
        self.passage.is_some() && self.passage == other.passage && self.line.forward().dot(other.line.forward()) > -0.5
    }
}

/// At a place that is too narrow for two.
#[derive(Debug, Clone, Copy, Default)]
pub struct Turn {
    pub is_admitted: bool,
    /// It is in the narrow place, or too near to stop before it.
    pub is_inside: bool,
    /// When it was admitted.
    pub since_step: u64,
    /// For how long others have gone while it could not.
    pub waited_seconds: f32,
    /// The threshold before which it must wait.
    pub refused_at: Option<u32>,
}

#[derive(Debug, Clone, Copy)]
pub struct Riding {
    pub ride: Ride,
    pub stage: RideStage,
    pub since_step: u64,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum RideStage {
    Calling,
    /// It has this spot in the car, and is still on the level's sheet.
    Boarding(Overhead),
    Aboard(Overhead),
    Alighting,
}

/// To go first, of a walker whom others have held up.
#[derive(Debug, Clone, Copy)]
pub struct Claim {
    /// The older claim wins.
    pub since_step: u64,
    /// When someone was last in its way, and when it last began to try.
    pub hindered_step: u64,
    pub tried_step: u64,
}
