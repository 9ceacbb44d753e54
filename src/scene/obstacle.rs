//! What a scene's obstacles are, and how they move, in the plan's own frame.

use bevy::math::{DVec2, Vec2};
use serde::{Deserialize, Serialize};

use crate::error::{Result, within};

/// What an obstacle looks like.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, Serialize, Deserialize)]
pub enum Look {
    #[default]
    Drum,
    Bench,
    Cyclist,
    Car,
    Robot,
    Cart,
    Bus,
    Train,
}

impl Look {
    pub const ALL: [Self; 8] =
        [Self::Robot, Self::Drum, Self::Bench, Self::Cyclist, Self::Cart, Self::Car, Self::Bus, Self::Train];

    /// How dangerous it seems, unless the user says otherwise.
    pub fn usual_danger(self) -> f32 {
        match self {
            Self::Bench => 0.0,
            Self::Robot => 0.1,
            Self::Drum => 0.2,
            Self::Cyclist | Self::Cart => 0.5,
            Self::Car => 0.6,
            Self::Bus | Self::Train => 0.8,
        }
    }
}

/// What an obstacle does at the end of its path.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, Serialize, Deserialize)]
pub enum Afterwards {
    #[default]
    Stay,
    Leave,
    Repeat,
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub enum Footprint {
    Disc { radius: f32 },
    Rectangle { length: f32, width: f32 },
}

impl Footprint {
    /// The radius of the circle that holds it.
    pub fn reach(self) -> f32 {
        match self {
            Self::Disc { radius } => radius,
            Self::Rectangle { length, width } => length.hypot(width) / 2.0,
        }
    }

    /// Its length, and its width.
    pub fn size(self) -> Vec2 {
        match self {
            Self::Disc { radius } => Vec2::splat(2.0 * radius),
            Self::Rectangle { length, width } => Vec2::new(length, width),
        }
    }
}

/// The shape of an obstacle, and how dangerous it seems.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[must_use]
pub struct ObstacleKind {
    pub(crate) footprint: Footprint,
    pub(crate) danger: f32,
    pub(crate) look: Look,
}

impl ObstacleKind {
    /// A round obstacle, with a radius from 0.1 to 5 m and a danger of 0.5.
    pub fn disc(radius: f32) -> Self {
        Self { footprint: Footprint::Disc { radius }, danger: 0.5, look: Look::Robot }
    }

    /// A vehicle, from 0.2 to 40 m long and from 0.2 to 10 m wide, with a danger of 0.5. It turns to face the way that
    /// it moves, and looks like a vehicle of its size.
    pub fn rectangle(length: f32, width: f32) -> Self {
        let look = match (length, width) {
            (7.0.., _) => Look::Bus,
            (3.0.., _) => Look::Car,
            (1.4.., ..0.85) => Look::Cyclist,
            (..1.0, ..1.0) => Look::Robot,
            _ => Look::Cart,
        };
        Self { footprint: Footprint::Rectangle { length, width }, danger: 0.5, look }
    }

    /// From 0 to 1. Walkers give a more dangerous obstacle more room.
    pub fn danger(self, danger: f32) -> Self {
        Self { danger, ..self }
    }

    pub(crate) fn checked(self) -> Result<Self> {
        match self.footprint {
            Footprint::Disc { radius } => within("radius", radius, 0.1, 5.0)?,
            Footprint::Rectangle { length, width } => {
                within("length", length, 0.2, 40.0).and(within("width", width, 0.2, 10.0))?
            }
        };
        within("danger", self.danger, 0.0, 1.0).map(|_| self)
    }
}

#[derive(Debug, Clone)]
pub struct Obstacle {
    pub kind: ObstacleKind,
    pub start: Vec2,
    /// With none, it faces the way that it will go.
    pub heading: Option<Vec2>,
    pub motion: Motion,
    pub manners: Manners,
}

impl Obstacle {
    /// One that stops for nothing.
    pub fn new(kind: ObstacleKind, start: Vec2, motion: Motion) -> Self {
        Self { kind, start, heading: None, motion, manners: Manners::default() }
    }
}

/// What a vehicle on a patrol or a path stops for. With either, it also waits behind another vehicle.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Manners {
    pub obeys_signals: bool,
    pub gives_way: bool,
}

/// Where an obstacle on a path is at a time.
#[derive(Debug, Clone, Copy)]
pub struct Mark {
    pub time: f32,
    pub at: Vec2,
    pub heading: Option<Vec2>,
}

#[derive(Debug, Clone)]
pub enum Motion {
    Still,
    /// Round and round through the stops.
    Patrol {
        stops: Vec<Vec2>,
        speed: f32,
    },
    /// Darts and pauses within `range` of its start.
    Erratic {
        range: f32,
        speed: f32,
    },
    /// Is at each mark at its time, and absent before the first. There are two or more.
    Path {
        marks: Vec<Mark>,
        then: Afterwards,
    },
}

/// One row of an obstacles table, in the coordinates of the file.
#[derive(Debug, Clone, Copy)]
pub struct Pose {
    pub time: f64,
    pub centre: DVec2,
    /// In radians.
    pub heading: f64,
    /// Length, and width.
    pub size: DVec2,
}

impl Pose {
    /// From a point to the outline, or 0 inside it.
    pub fn distance(&self, point: DVec2) -> f64 {
        let local = DVec2::from_angle(-self.heading).rotate(point - self.centre);
        (local.abs() - self.size / 2.0).max(DVec2::ZERO).length()
    }
}
