//! Who is walking with whom.

use bevy::prelude::*;

use crate::sim::bodies::{Crowd, Slot, Walker};
use crate::sim::routes::Route;

/// Companions further apart than this have lost each other.
const LOST: f32 = 8.0;
/// A larger party is taken as several of this size.
const LARGEST_PARTY: usize = 8;

/// Where a walker's companions are, relative to it.
#[derive(Debug, Clone, Copy)]
pub struct Company {
    pub centre: Vec2,
    pub nearest: Vec2,
    /// The least of the party's preferred speeds.
    pub pace: f32,
}

/// By slot.
#[derive(Resource, Default)]
pub struct Companies(Vec<Option<Company>>);

impl Companies {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn of(&self, slot: usize) -> Option<Company> {
        *self.0.get(slot)?
    }
}

pub fn gather(crowd: Res<Crowd>, mut companies: ResMut<Companies>, walkers: Query<(&Walker, &Slot, &Route)>) {
    let mut members: Vec<_> = walkers.iter().filter(|(walker, ..)| walker.group.is_some()).collect();
    members.sort_unstable_by_key(|(walker, ..)| (walker.group, walker.id));
    companies.0.clear();
    companies.0.resize(if members.is_empty() { 0 } else { crowd.people }, None);
    for party in members.chunk_by(|a, b| a.0.group == b.0.group).flat_map(|group| group.chunks(LARGEST_PARTY)) {
        for (walker, slot, route) in party {
            let mut company = Company { centre: Vec2::ZERO, nearest: Vec2::splat(LOST), pace: walker.preferred_speed };
            let mut count = 0.0;
            for (other, other_slot, other_route) in party {
                let offset = crowd.members[other_slot.0].position - crowd.members[slot.0].position;
                if other.id != walker.id && offset.length() < LOST && route.direction.dot(other_route.direction) > 0.3 {
                    count += 1.0;
                    company.centre += offset;
                    company.pace = company.pace.min(other.preferred_speed);
                    if offset.length_squared() < company.nearest.length_squared() {
                        company.nearest = offset;
                    }
                }
            }
            companies.0[slot.0] = (count > 0.0).then(|| Company { centre: company.centre / count, ..company });
        }
    }
}
