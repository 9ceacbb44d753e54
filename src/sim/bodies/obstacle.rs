//! An obstacle as others meet it.

use std::f32::consts::TAU;

use bevy::prelude::*;
use bevy_rapier2d::parry::query::{Ray, RayCast};
use bevy_rapier2d::parry::shape::{Ball, Cuboid};

use super::body::Slot;
use crate::geometry::{nearest_on_segment, sides};
use crate::scene::intervention::ObstacleId;
use crate::scene::{Footprint, ObstacleKind};

#[derive(Component, Debug, Clone, Copy)]
#[require(Slot)]
pub struct ObstacleBody {
    pub id: ObstacleId,
    pub kind: ObstacleKind,
    pub position: Vec2,
    /// The position one step ago.
    pub previous: Vec2,
    pub velocity: Vec2,
    /// Along its length, as a unit vector.
    pub heading: Vec2,
    /// It is about to set off, or has only just stopped for people, and is expected to drive on.
    pub is_pausing: bool,
}

impl ObstacleBody {
    pub fn at_rest(id: ObstacleId, kind: ObstacleKind, position: Vec2, heading: Vec2) -> Self {
        Self { id, kind, position, previous: position, velocity: Vec2::ZERO, heading, is_pausing: false }
    }

    /// The distance from the outline to a point, below zero inside it, and the direction in which that grows.
    pub fn gap_to(&self, point: Vec2) -> (f32, Vec2) {
        let offset = point - self.position;
        match self.kind.footprint {
            Footprint::Disc { radius } => (offset.length() - radius, offset.normalize_or(self.heading.perp())),
            Footprint::Rectangle { length, width } => {
                let local = vec2(offset.dot(self.heading), self.heading.perp_dot(offset));
                let half = vec2(length, width) / 2.0;
                let beyond = local.abs() - half;
                let (gap, outward) = match beyond.max(Vec2::ZERO).try_normalize() {
                    Some(outward) => (beyond.max(Vec2::ZERO).length(), outward),
                    None if beyond.x > beyond.y => (beyond.x, Vec2::X),
                    None => (beyond.y, Vec2::Y),
                };
                (gap, self.heading.rotate(outward.copysign(local)))
            }
        }
    }

    /// A point of a segment that lies on the obstacle, if any does.
    pub fn meets(&self, from: Vec2, to: Vec2) -> Option<Vec2> {
        if let Footprint::Disc { radius } = self.kind.footprint {
            return Some(nearest_on_segment(self.position, from, to)).filter(|at| at.distance(self.position) < radius);
        }
        let local = |offset: Vec2| vec2(offset.dot(self.heading), self.heading.perp_dot(offset));
        let ray = Ray::new(local(from - self.position), local(to - from));
        Some(from.lerp(to, Cuboid::new(self.kind.footprint.size() / 2.0).cast_local_ray(&ray, 1.0, true)?))
    }

    /// Along a unit direction to its outline, up to `range`.
    pub fn free_distance(&self, from: Vec2, direction: Vec2, range: f32) -> f32 {
        let Footprint::Disc { radius } = self.kind.footprint else {
            return self.meets(from, from + direction * range).map_or(range, |at| at.distance(from));
        };
        Ball::new(radius).cast_local_ray(&Ray::new(from - self.position, direction), range, true).unwrap_or(range)
    }

    /// The centre and the radius of a disc as wide as the obstacle, which is as near to the point and on the same side.
    pub fn disc_nearest(&self, point: Vec2) -> (Vec2, f32) {
        match self.kind.footprint {
            Footprint::Disc { radius } => (self.position, radius),
            Footprint::Rectangle { length, width } => {
                let (gap, outward) = self.gap_to(point);
                let radius = length.min(width) / 2.0;
                (point - outward * (gap + radius), radius)
            }
        }
    }

    /// The ends of the line along which [`Self::disc_nearest`] covers the obstacle, corners included.
    pub fn spine(&self) -> [Vec2; 2] {
        let half = match self.kind.footprint {
            Footprint::Disc { .. } => Vec2::ZERO,
            Footprint::Rectangle { length, width } => {
                let along = if length >= width { self.heading } else { self.heading.perp() };
                along * (length.max(width) / 2.0 - length.min(width) / 4.0)
            }
        };
        [self.position - half, self.position + half]
    }

    /// Points of the outline, no further apart than `spacing`, each with the direction away from the obstacle.
    pub fn outline(&self, spacing: f32) -> Vec<(Vec2, Vec2)> {
        let local: Vec<Vec2> = match self.kind.footprint {
            Footprint::Disc { radius } => {
                let count = (TAU * radius / spacing).ceil().max(12.0);
                (0..count as u32).map(|index| Vec2::from_angle(TAU * index as f32 / count) * radius).collect()
            }
            Footprint::Rectangle { length, width } => {
                let corners = [(1.0, 1.0), (-1.0, 1.0), (-1.0, -1.0), (1.0, -1.0)];
                let corners = corners.map(|(x, y)| self.heading.rotate(vec2(x * length, y * width) / 2.0));
                let along = |(from, to): (Vec2, Vec2)| {
                    let count = (from.distance(to) / spacing).ceil();
                    (0..count as u32).map(move |index| from.lerp(to, index as f32 / count))
                };
                sides(&corners).flat_map(along).collect()
            }
        };
        local
            .into_iter()
            .map(|offset| (self.position + offset, self.gap_to(self.position + offset * 1.001).1))
            .collect()
    }

    pub fn covers_the_same_as(&self, other: &Self) -> bool {
        self.kind.footprint == other.kind.footprint
            && self.position.distance(other.position)
                + self.heading.distance(other.heading) * self.kind.footprint.reach()
                < 0.02
    }
}
