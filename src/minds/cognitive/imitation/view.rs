//! What the imitation network knows of a walker and its neighbours, in metres and seconds.
//!
//! x is along the plan. Half of all walkers see their world in a mirror, so that what is learned of one side holds for
//! the other too, unless `handedness` says otherwise.

use std::f32::consts::TAU;

use bevy::math::{Vec2, Vec4};

use crate::minds::cognitive::situation::{DIRECTIONS, MOST_PEOPLE};

/// The recordings have few who prefer a speed outside this range, in m/s. For those, time runs slower or faster.
const SLOWEST_RECORDED: f32 = 0.9;
const FASTEST_RECORDED: f32 = 1.9;
/// The least and the most seconds that a walker takes for two steps, and for its mood to come round.
const STRIDE_SECONDS: [f32; 2] = [1.3, 1.9];
const MOOD_SECONDS: [f32; 2] = [5.0, 9.0];

/// Four neighbours, one in each lane of a vector register.
#[derive(Debug, Clone, Copy, Default)]
pub struct Neighbours {
    pub x: Vec4,
    pub y: Vec4,
    pub vx: Vec4,
    pub vy: Vec4,
    pub heading_x: Vec4,
    pub heading_y: Vec4,
    /// 1 for a companion, and 0 for a stranger.
    pub companion: Vec4,
}

#[derive(Debug, Clone, Copy, Default)]
pub struct Own {
    /// The speed that it prefers, which is not yet divided by its tempo.
    pub preferred_speed: f32,
    pub velocity: Vec2,
    /// Free distance along each of [`DIRECTIONS`].
    pub rays: [f32; DIRECTIONS.len()],
    pub wall_distance: f32,
    pub from_wall: Vec2,
    /// Metres to its goal, and to the next bend of its route.
    pub remaining: f32,
    pub leg: f32,
    /// The sine of the angle at which the route goes on beyond that bend.
    pub bend: f32,
    /// To the middle of its companions.
    pub company: Option<Vec2>,
    /// From −1 to 1: on which side it likes to pass oncoming people.
    pub handedness: f32,
    pub keenness: f32,
    pub character: Character,
}

/// How one walker differs from the next. Each number is from −1 to 1.
#[derive(Debug, Clone, Copy, Default)]
pub struct Character {
    pub assertiveness: f32,
    /// Where it is in its stride.
    pub swing: f32,
    /// A slow drift in how eager it is.
    pub mood: f32,
    pub is_mirrored: bool,
}

#[derive(Debug, Clone, Copy, Default)]
pub struct View {
    /// Nearest first. Only the first `count` are there.
    pub people: [Neighbours; MOST_PEOPLE / 4],
    pub count: usize,
    pub own: Own,
}

impl Character {
    /// `private` is a number from 0 to 1 of the walker's own. Its later digits serve as further such numbers.
    pub fn at(seconds: f64, private: f32) -> Self {
        let digits = |shift: f32| (private * shift).fract();
        let wave = |[least, most]: [f32; 2], lot: f32| {
            let cycles = seconds / f64::from(least + (most - least) * lot);
            (TAU * (cycles.fract() as f32 + digits(997.0))).sin()
        };
        Self {
            assertiveness: 2.0 * private - 1.0,
            swing: wave(STRIDE_SECONDS, digits(11.0)),
            mood: wave(MOOD_SECONDS, digits(37.0)),
            is_mirrored: digits(101.0) < 0.5,
        }
    }
}

impl Own {
    /// The preferred speed in the view's own time.
    pub fn speed(&self) -> f32 {
        self.preferred_speed.clamp(SLOWEST_RECORDED, FASTEST_RECORDED)
    }

    /// Metres a second for one of the view's.
    pub fn tempo(&self) -> f32 {
        self.preferred_speed / self.speed()
    }

    /// As it would be a small step away, if each ray met its wall squarely.
    pub fn moved(mut self, by: Vec2) -> Self {
        for (ray, direction) in self.rays.iter_mut().zip(DIRECTIONS) {
            *ray -= direction.dot(by);
        }
        self.wall_distance += self.from_wall.dot(by);
        self
    }

    pub fn quickened(mut self, by: Vec2) -> Self {
        self.velocity += by;
        self
    }
}

impl View {
    pub fn fours(&self) -> &[Neighbours] {
        &self.people[..self.count.div_ceil(4)]
    }
}
