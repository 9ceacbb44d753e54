//! One person's walk, recorded or simulated.

use bevy::math::DVec2;

/// It has a point for every frame.
#[derive(Debug, Clone, PartialEq)]
pub struct Track {
    pub id: u64,
    pub first_frame: u64,
    pub points: Vec<DVec2>,
    /// Of the floor under each point. On one floor there are none.
    pub heights: Vec<f32>,
}

impl Track {
    pub fn last_frame(&self) -> u64 {
        self.first_frame + self.points.len() as u64 - 1
    }

    pub fn start(&self) -> DVec2 {
        self.points[0]
    }

    pub fn end(&self) -> DVec2 {
        self.points[self.points.len() - 1]
    }

    pub fn height_at(&self, frame: u64) -> Option<f32> {
        self.heights.get(frame.checked_sub(self.first_frame)? as usize).copied()
    }

    pub fn at(&self, frame: u64) -> Option<DVec2> {
        self.points.get(frame.checked_sub(self.first_frame)? as usize).copied()
    }
}
