//! A walker's surroundings in its own frame: x is the way it wants to go, and y is to the side on
//! which it likes to pass oncoming people. Speeds are in its own units, in which everyone prefers the same one, so
//! that one policy serves the slow and the fast. Observations and rewards are both read from this.

use bevy::math::{BVec4A, Vec2, Vec4};

use crate::scene::Profile;
use crate::sim::journeys::Company;
use crate::sim::place::CORE_RADIUS;

pub const MOST_PEOPLE: usize = 12;
pub const MOST_OBSTACLES: usize = 3;
/// The directions that a walker weighs: ahead, and 15°, 35°, 60° and 90° to each side.
pub const DIRECTIONS: [Vec2; 9] = [
    Vec2::new(0.0, -1.0),
    Vec2::new(0.5, -0.866),
    Vec2::new(0.8192, -0.5736),
    Vec2::new(0.9659, -0.2588),
    Vec2::new(1.0, 0.0),
    Vec2::new(0.9659, 0.2588),
    Vec2::new(0.8192, 0.5736),
    Vec2::new(0.5, 0.866),
    Vec2::new(0.0, 1.0),
];
/// The speed that everyone prefers, in their own units, and one unit of observed velocity or of action.
pub const SPEED_UNIT: f32 = 1.3;
/// Walls are felt up to this distance, in metres.
pub const RAY_RANGE: f32 = 2.0;
/// People within this many metres are minded in every mode.
pub const NEARBY: f32 = 2.2;
/// The most that another person's speed counts for, in the walker's own units.
pub const FASTEST_PERSON: f32 = 3.5;

/// Four of the people minded, as they are seen: one in each lane of a vector register.
#[derive(Debug, Clone, Copy)]
pub struct Sighting {
    /// The last four of a crowd may have empty lanes.
    pub is_there: BVec4A,
    pub x: Vec4,
    pub y: Vec4,
    pub distance: Vec4,
    pub vx: Vec4,
    /// From −1 to 1: how far the person faces the walker's way.
    pub facing: Vec4,
    /// 1 for a stranger, and 0 for a companion.
    pub stranger: Vec4,
}

/// Four of the people minded, with what the laws have worked out for each.
#[derive(Debug, Clone, Copy, Default)]
pub struct Four {
    pub x: Vec4,
    pub y: Vec4,
    pub distance: Vec4,
    pub vx: Vec4,
    pub vy: Vec4,
    /// From 0 to 1: how squarely the person faces against the walker's way.
    pub opposition: Vec4,
    /// One over the half-width of the lane in which the person counts as ahead.
    pub narrowness: Vec4,
    /// One over the time gap kept to this person.
    pub gap_rate: Vec4,
    /// The middle of the person, or of its group.
    pub middle_x: Vec4,
    pub middle_y: Vec4,
    /// One over the square of the distance at which to pass that middle.
    pub tightness: Vec4,
}

/// One of the people minded.
pub struct Minded {
    pub offset: Vec2,
    pub velocity: Vec2,
    pub opposition: f32,
}

/// An obstacle as a walker judges it: by its outline, and by the track that it will sweep.
#[derive(Debug, Clone, Copy, Default)]
pub struct Hazard {
    /// To the middle of the disc at its nearest part. The disc, moved along the spine, covers it.
    pub offset: Vec2,
    pub radius: f32,
    pub spine: [Vec2; 2],
    pub velocity: Vec2,
    /// The danger that the walker feels.
    pub felt: f32,
    /// From 0 to 1, by its size, its speed and its danger.
    pub imposingness: f32,
    /// The gap that the walker would like to leave.
    pub berth: f32,
    /// How much it counts. It is 0 where there is no obstacle.
    pub weight: f32,
}

impl Hazard {
    /// Between its outline and the walker's core.
    pub fn gap(&self) -> f32 {
        self.offset.length() - self.radius - CORE_RADIUS
    }
}

/// Of one who waits: how much it is in the way of those who walk, and the direction out of that.
#[derive(Debug, Clone, Copy, Default)]
pub struct Precedence {
    pub obstruction: f32,
    pub way_out: Vec2,
}

#[derive(Debug, Clone, Default)]
pub struct Situation {
    pub profile: Profile,
    /// Metres a second for one of its own.
    pub tempo: f32,
    pub velocity: Vec2,
    /// Since the last decision.
    pub velocity_change: Vec2,
    pub guarded_steps: u8,
    pub touched_steps: u8,
    /// While it waits: the offset to its place.
    pub place: Option<Vec2>,
    pub precedence: Precedence,
    pub assertiveness: f32,
    /// The speed that it wants with a clear way ahead.
    pub pace: f32,
    /// From 0 to 1: it grows while the walker gets nowhere.
    pub impatience: f32,
    /// Metres to its goal.
    pub remaining: f32,
    pub wall_distance: f32,
    pub from_wall: Vec2,
    /// Free distance along each of [`DIRECTIONS`].
    pub rays: [f32; DIRECTIONS.len()],
    pub company: Option<Company>,
    pub hazards: [Hazard; MOST_OBSTACLES],
    /// The strangers nearby, each counted by how near and how far in front they are.
    pub crowding: f32,
    /// The part of that crowding which does not go its way.
    pub opposed: f32,
    /// The share of those nearby who wait.
    pub standing: f32,
    /// How far people intrude on personal space, and the direction in which that grows.
    pub intrusion: f32,
    pub toward_intruders: Vec2,
    /// How near cores are to touching.
    pub squeeze: f32,
    /// Oncoming people who are about to pass on the wrong side, and on the right one.
    pub on_wrong_side: f32,
    pub on_right_side: f32,
    /// Nearest first. Only the first `count` are there.
    pub people: [Four; MOST_PEOPLE / 4],
    pub count: usize,
}

impl Situation {
    pub fn of(profile: Profile, tempo: f32) -> Self {
        Self { profile, tempo, ..Self::default() }
    }

    pub fn is_waiting(&self) -> bool {
        self.place.is_some()
    }

    /// 1 while it walks and 0 while it waits, as a factor.
    pub fn walks(&self) -> f32 {
        f32::from(!self.is_waiting())
    }

    /// Between the walls to its left and its right, up to twice [`RAY_RANGE`].
    pub fn free_width(&self) -> f32 {
        self.rays[0] + self.rays[DIRECTIONS.len() - 1]
    }

    pub fn fours(&self) -> &[Four] {
        &self.people[..self.count.div_ceil(4)]
    }

    /// The `index`th nearest. Beyond the count, all is zero.
    pub fn person(&self, index: usize) -> Minded {
        let four = &self.people[index / 4];
        let lane = index % 4;
        Minded {
            offset: Vec2::new(four.x[lane], four.y[lane]),
            velocity: Vec2::new(four.vx[lane], four.vy[lane]),
            opposition: four.opposition[lane],
        }
    }

    pub fn has_hazards(&self) -> bool {
        self.hazards[0].weight > 0.0
    }

    pub fn present_hazards(&self) -> impl Iterator<Item = &Hazard> {
        self.hazards.iter().take_while(|hazard| hazard.weight > 0.0)
    }
}
