//! What the robot makes out around it, in its own frame: x is ahead, and y to its left.

use std::f32::consts::TAU;

use bevy::math::Vec2;

use super::settings::Robot;
use crate::sim::bodies::ObstacleBody;
use crate::sim::place::Terrain;

/// A person, from the robot and along the plan's axes.
pub struct Nearby {
    pub id: u64,
    pub offset: Vec2,
    pub velocity: Vec2,
    /// Half the width of its shoulders.
    pub radius: f32,
}

pub struct Senses {
    directions: Vec<Vec2>,
}

impl Senses {
    pub fn new(robot: &Robot) -> Self {
        Self { directions: (0..robot.rays).map(|ray| Vec2::from_angle(TAU * ray as f32 / robot.rays as f32)).collect() }
    }

    /// From its middle to the first wall, person or obstacle.
    pub fn scan(
        &self,
        terrain: &Terrain,
        (here, heading): (Vec2, Vec2),
        people: &[Nearby],
        obstacles: &[ObstacleBody],
        range: f32,
        free: &mut [f32],
    ) {
        for (directions, free) in self.directions.chunks(32).zip(free.chunks_mut(32)) {
            let fan: [Vec2; 32] = std::array::from_fn(|ray| heading.rotate(directions[ray.min(directions.len() - 1)]));
            let mut found = terrain.walls.fan(here, fan, range);
            for person in people {
                for (found, direction) in found.iter_mut().zip(fan) {
                    let along = person.offset.dot(direction);
                    let chord = person.radius.powi(2) - direction.perp_dot(person.offset).powi(2);
                    let distance = (along - chord.max(0.0).sqrt()).max(0.0);
                    *found = if chord > 0.0 && along > 0.0 && distance < *found { distance } else { *found };
                }
            }
            for obstacle in obstacles {
                for (found, direction) in found.iter_mut().zip(fan) {
                    *found = obstacle.free_distance(here, direction, *found);
                }
            }
            free.copy_from_slice(&found[..free.len()]);
        }
    }
}
