//! How close people come to each other and to obstacles.

use bevy::ecs::entity::Entity;
use bevy::platform::collections::HashSet;

use crate::sim::bodies::{Crowd, Member};

/// Someone further off than this counts as this far, in metres.
const FAR: f32 = 2.0;
/// A near miss: cores come this close, in metres, at this relative speed or more, in m/s.
const NEAR_MISS_GAP: f32 = 0.2;
const NEAR_MISS_SPEED: f32 = 0.5;

#[derive(Default)]
pub struct Encounters {
    pub near_misses: u64,
    clearance_sum: f64,
    samples: u64,
    /// Near misses still under way, so that each is counted once.
    ongoing: HashSet<(Entity, Entity)>,
}

impl Encounters {
    /// The mean gap between a walker's core and the nearest stranger's or obstacle's.
    pub fn clearance(&self) -> Option<f64> {
        (self.samples > 0).then(|| self.clearance_sum / self.samples as f64)
    }

    pub fn observe(&mut self, crowd: &Crowd) {
        let mut ongoing = HashSet::default();
        for (slot, walker) in crowd.members[..crowd.people].iter().enumerate().filter(|(_, member)| !member.is_echo()) {
            let mut nearest = FAR;
            let meet = |other: &Member| {
                if walker.group.is_some() && walker.group == other.group {
                    return;
                }
                let gap = walker.position.distance(other.position) - walker.radius - other.radius;
                nearest = nearest.min(gap);
                let pair = (walker.entity.min(other.entity), walker.entity.max(other.entity));
                if gap < NEAR_MISS_GAP
                    && (self.ongoing.contains(&pair) || walker.velocity.distance(other.velocity) > NEAR_MISS_SPEED)
                {
                    ongoing.insert(pair);
                }
            };
            crowd.each_other(slot, walker.position, FAR + 2.0 * walker.radius, meet);
            self.clearance_sum += f64::from(nearest);
            self.samples += 1;
        }
        self.near_misses += ongoing.difference(&self.ongoing).count() as u64;
        self.ongoing = ongoing;
    }
}
