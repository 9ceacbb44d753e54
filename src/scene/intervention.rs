//! Every change that a running simulation can have, as a value that a take can store.

use serde::{Deserialize, Serialize};

use super::coefficients::{Prediction, Profile, ProfileFields};
use super::file::shape::Point;
use super::floors::plan::Plan;
use super::obstacle::ObstacleKind;

/// Names an obstacle in a simulation. The scene's own come first, in their order.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(transparent)]
pub struct ObstacleId(pub(crate) u64);

impl ObstacleId {
    /// The one that the user puts down in the window.
    pub(crate) const MOUSE: Self = Self(1_000_000);

    /// As a take writes it.
    pub fn number(self) -> u64 {
        self.0
    }
}

/// What the user asks of a vehicle, or of their own figure.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub enum Control {
    Toward(Point),
    /// Each is from −1 to 1.
    Keys {
        ahead: f32,
        left: f32,
    },
}

/// Whose profile changes. Everyone and a population include those who are still to come.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum Scope {
    Everyone,
    Population(usize),
    Walker(u64),
}

/// Points are in the plan's coordinates. A run is decided by its scene, its seed and these, each with its step.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub enum Intervention {
    AddObstacle {
        id: ObstacleId,
        at: Point,
        kind: ObstacleKind,
        /// In degrees.
        #[serde(default)]
        heading: Option<f32>,
        #[serde(default, skip_serializing_if = "Option::is_none")]
        level: Option<String>,
        /// People neither see nor feel it.
        #[serde(default, skip_serializing_if = "std::ops::Not::not")]
        unseen: bool,
    },
    ReshapeObstacle {
        id: ObstacleId,
        kind: ObstacleKind,
    },
    /// It leaves its own motion, and slides to this point through anything.
    SteerObstacle {
        id: ObstacleId,
        to: Point,
    },
    /// It leaves its own motion, handles like the vehicle that it looks like, and stops at walls.
    DriveObstacle {
        id: ObstacleId,
        control: Control,
    },
    /// It is there at once.
    PlaceObstacle {
        id: ObstacleId,
        at: Point,
    },
    /// It takes up its own motion again or, with none, finishes its way.
    ReleaseObstacle {
        id: ObstacleId,
    },
    RemoveObstacle {
        id: ObstacleId,
    },
    /// Puts the user's own figure into the crowd, or somewhere else in it. The heading is in degrees.
    PlaceUser {
        at: Point,
        heading: f32,
        #[serde(default, skip_serializing_if = "Option::is_none")]
        level: Option<String>,
    },
    WalkUser(Control),
    RemoveUser,
    AddWalker {
        from: Point,
        to: Point,
        speed: f32,
        #[serde(default, skip_serializing_if = "Option::is_none")]
        level: Option<String>,
        #[serde(default, skip_serializing_if = "Option::is_none")]
        to_level: Option<String>,
    },
    SetDoor {
        name: String,
        closed: bool,
    },
    SetProfile {
        scope: Scope,
        #[serde(with = "ProfileFields")]
        profile: Profile,
    },
    SetCoefficient {
        scope: Scope,
        name: String,
        value: f32,
    },
    SetPrediction {
        scope: Scope,
        prediction: Prediction,
    },
    /// Walkers whose profile has changed think again, while time stands still.
    Rethink,
    /// The plan must have the same origin.
    SetWalls {
        plan: Plan,
    },
    SetWeights {
        policy: String,
        network: Layers,
    },
    /// The two parts of the imitation network that walks beside this policy, or none.
    SetImitation {
        policy: String,
        networks: Option<[Layers; 2]>,
    },
}

/// For each layer of a network, its weights and then its biases, row by row.
pub type Layers = Vec<Vec<Vec<f32>>>;

impl Intervention {
    pub fn walls(plan: &Plan) -> Self {
        Self::SetWalls { plan: plan.clone() }
    }

    /// As opposed to the place and what is in it.
    pub fn changes_minds(&self) -> bool {
        use Intervention::*;
        matches!(self, SetProfile { .. } | SetCoefficient { .. } | SetPrediction { .. } | Rethink)
            || matches!(self, SetWeights { .. } | SetImitation { .. })
    }

    /// Whether it concerns an obstacle, or the user's figure.
    pub fn is_steering(&self) -> bool {
        !self.changes_minds() && !matches!(self, Self::AddWalker { .. } | Self::SetDoor { .. } | Self::SetWalls { .. })
    }

    /// Walls and weights belong in the scene and in weight files.
    pub fn fits_a_take(&self) -> bool {
        !matches!(self, Self::SetWalls { .. } | Self::SetWeights { .. } | Self::SetImitation { .. })
    }
}
