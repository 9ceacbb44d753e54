//! Who and what moves in a scene, in the plan's own frame.

use bevy::math::Vec2;
use rand::RngExt;
use rand::distr::weighted::WeightedIndex;

use super::{Profile, Region};
use crate::error::{Error, Result};
use crate::random::Stream;

/// Weidmann's mean free walking speed, m/s.
const USUAL_SPEED: f32 = 1.34;

#[derive(Debug, Clone, PartialEq)]
pub struct Person {
    pub id: u64,
    pub time: f32,
    pub start: Vec2,
    pub velocity: Vec2,
    pub goal: Vec2,
    pub speed: f32,
    pub group: Option<u32>,
    /// Drawn by share if absent.
    pub population: Option<usize>,
    /// Where the user wrote this, for messages.
    pub place: String,
}

impl Person {
    pub fn new(id: u64, start: Vec2, goal: Vec2) -> Self {
        Self {
            id,
            time: 0.0,
            start,
            velocity: Vec2::ZERO,
            goal,
            speed: USUAL_SPEED,
            group: None,
            population: None,
            place: String::new(),
        }
    }
}

/// People who share a mind and a profile.
#[derive(Debug, Clone)]
pub struct Population {
    pub name: String,
    pub share: f32,
    pub mind: Option<String>,
    pub profile: Profile,
}

impl Population {
    pub fn everyone(profile: Profile) -> Self {
        Self { name: "everyone".into(), share: 1.0, mind: None, profile }
    }
}

/// People who appear at random in one area, bound for one of some others.
#[derive(Debug, Clone)]
pub struct Flow {
    pub from: Area,
    pub to: Vec<Area>,
    /// Endless if absent.
    pub count: Option<usize>,
    /// All at once if absent.
    pub per_second: Option<f32>,
    pub time: f32,
    pub speed: (f32, f32),
    pub group_sizes: Vec<f32>,
    pub population: Option<usize>,
    pub place: String,
}

impl Flow {
    pub fn new(from: Area, to: Vec<Area>) -> Self {
        let speed = (USUAL_SPEED, 0.2);
        Self {
            from,
            to,
            count: None,
            per_second: None,
            time: 0.0,
            speed,
            group_sizes: vec![1.0],
            population: None,
            place: String::new(),
        }
    }
}

/// A patch of ground from which points are drawn evenly.
#[derive(Debug, Clone)]
pub struct Area {
    triangles: Vec<[Vec2; 3]>,
    by_size: WeightedIndex<f32>,
}

impl Area {
    pub fn new(regions: &[Region]) -> Result<Self> {
        let triangles: Vec<[Vec2; 3]> = regions.iter().flat_map(Region::triangles).collect();
        let by_size = WeightedIndex::new(triangles.iter().map(|&[a, b, c]| (b - a).perp_dot(c - a).abs()));
        Ok(Self { by_size: by_size.map_err(|_| Error::new("the shape has no area"))?, triangles })
    }

    pub fn draw(&self, stream: &mut Stream) -> Vec2 {
        let [a, b, c] = self.triangles[stream.sample(&self.by_size)];
        let (u, v): (f32, f32) = (stream.random(), stream.random());
        let (u, v) = if u + v > 1.0 { (1.0 - u, 1.0 - v) } else { (u, v) };
        a + (b - a) * u + (c - a) * v
    }
}

/// A disc that never gives way.
#[derive(Debug, Clone)]
pub struct Obstacle {
    pub start: Vec2,
    pub radius: f32,
    pub danger: f32,
    pub motion: Motion,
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
    /// Goes where it is dragged.
    #[cfg_attr(not(any(feature = "viewer", test)), expect(dead_code))]
    Steered {
        target: Vec2,
    },
}
