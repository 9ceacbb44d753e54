//! Where a walker is, and how it moves.

use bevy::prelude::*;

use crate::sim::place::Terrain;

pub const TOP_SPEED: f32 = 4.5;
/// Within this distance of a wall, [`Body::clearance`] and [`Body::from_wall`] are exact.
pub const WALL_WATCH: f32 = 1.2;
#[derive(Component, Debug, Clone, Copy)]
#[require(Slot)]
pub struct Body {
    pub position: Vec2,
    /// The position one step ago.
    pub previous: Vec2,
    /// Its own, without that of an escalator.
    pub velocity: Vec2,
    /// Of the floor under it, one step ago and now.
    pub heights: [f32; 2],
    /// The way it faces, as a unit vector.
    pub heading: Vec2,
    /// No wall is nearer than this.
    pub clearance: f32,
    /// The direction away from the nearest wall.
    pub from_wall: Vec2,
    /// Whether the guard moved it in the last step.
    pub guarded: bool,
    /// Whether an obstacle touched it in the last step.
    pub touched: bool,
}

impl Body {
    pub fn new(terrain: &Terrain, position: Vec2, velocity: Vec2, heading: Vec2) -> Self {
        let (from_wall, clearance) = (position - terrain.walls.nearest(position)).normalize_and_length();
        Self {
            position,
            previous: position,
            velocity: velocity.clamp_length_max(TOP_SPEED),
            heights: [terrain.plan.stack.height(position); 2],
            heading,
            clearance,
            from_wall,
            guarded: false,
            touched: false,
        }
    }
}

/// A body's index in the crowd, for this step. An obstacle without one is not there for people.
#[derive(Component, Debug, Clone, Copy, Default)]
pub struct Slot(pub usize);
