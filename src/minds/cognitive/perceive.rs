//! Perception: the nearest people and obstacles in the field of view that no wall hides.

use bevy::prelude::*;

use super::THINKING_STEPS;
use crate::parallel;
use crate::sim::bodies::{Body, Crowd, Slot, Temperament, Walker, is_in_sight};
use crate::sim::clock::Clock;
use crate::sim::place::{CORE_RADIUS, Terrain, nearest_on_segment};

pub const MOST_PEOPLE: usize = 12;
pub const MOST_OBSTACLES: usize = 3;
/// Metres. In a crowd, sight shrinks to about the distance of the furthest person minded.
pub const SIGHT: f32 = 8.0;
/// An obstacle is seen from so many metres, and from as far again as it goes in so many seconds.
const OBSTACLE_SIGHT: (f32, f32) = (12.0, 6.0);
/// The obstacles minded are those that will be nearest in this many seconds.
const SOON: f32 = 2.0;
/// People this near are felt in any direction, and obstacles are heard.
const ARMS_REACH: f32 = 0.7;
const EARSHOT: f32 = 2.5;

/// Whether the walker thinks in this step.
#[derive(Component, Debug)]
pub struct Attention {
    pub due: bool,
    /// Its profile has just changed.
    pub retuned: bool,
    pub range: f32,
}

impl Default for Attention {
    fn default() -> Self {
        Self { due: false, retuned: false, range: 4.0 }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum SeenKind {
    Stranger,
    Companion,
    Obstacle,
}

#[derive(Debug, Clone, Copy)]
pub struct Seen {
    pub entity: Entity,
    /// Good for this step only.
    pub slot: u32,
    pub kind: SeenKind,
    pub offset: Vec2,
    pub heading: Vec2,
    /// The velocity that it is expected to have. Risk assessment fills in this and the rest.
    pub expected: Vec2,
    /// A group counts as one body, the walker's own too. This is added to the offset, to give that between the middles.
    pub to_middle: Vec2,
    /// What the two groups add to the radius.
    pub bulk: f32,
    pub radius: f32,
    pub felt_danger: f32,
}

/// People, nearest first, and then obstacles, nearest first.
#[derive(Component, Debug, Default, Deref, DerefMut)]
pub struct Percept(pub Vec<Seen>);

pub fn perceive(
    clock: Res<Clock>,
    crowd: Res<Crowd>,
    terrain: Res<Terrain>,
    mut walkers: Query<(&Walker, &Body, &Slot, Ref<Temperament>, &mut Attention, &mut Percept)>,
) {
    let mut due: Vec<_> = (walkers.iter_mut())
        .filter_map(|(walker, body, slot, profile, mut attention, percept)| {
            attention.retuned = profile.is_changed();
            attention.due = attention.retuned || !clock.held && clock.is_turn_of(walker.id, THINKING_STEPS);
            // Someone who waits looks about.
            let field_of_view = if walker.waiting.is_some() { 360.0 } else { profile.field_of_view };
            attention.due.then(|| (body, slot.0, (field_of_view, profile.hearing), attention, percept))
        })
        .collect();
    parallel::batches(&mut due, 256, |batch| {
        let mut candidates = Vec::new();
        for (body, slot, (field_of_view, hearing), attention, percept) in batch {
            let eyes = Eyes {
                crowd: &crowd,
                terrain: &terrain,
                body,
                slot: *slot,
                edge: (field_of_view.to_radians() / 2.0).cos() - 1e-4,
            };
            percept.clear();
            attention.range = eyes.look_at_people(attention.range, &mut candidates, percept);
            eyes.look_at_obstacles(*hearing, percept);
        }
    });
}

struct Eyes<'a> {
    crowd: &'a Crowd,
    terrain: &'a Terrain,
    body: &'a Body,
    slot: usize,
    /// The cosine of half the field of view.
    edge: f32,
}

impl Eyes<'_> {
    fn faces(&self, offset: Vec2) -> bool {
        let along = offset.dot(self.body.heading);
        along * along.abs() >= self.edge * self.edge.abs() * offset.length_squared()
    }

    /// Returns the range to search next time.
    fn look_at_people(&self, range: f32, candidates: &mut Vec<u64>, seen: &mut Vec<Seen>) -> f32 {
        let here = self.body.position;
        let mut count = 0;
        self.crowd.each_span(here, range, |first, positions| {
            candidates.resize(candidates.len().max(count + positions.len()), 0);
            // Written without branches, as the outcome for each person cannot be foreseen.
            for (slot, position) in (first..).zip(positions) {
                let offset = *position - here;
                let square = offset.length_squared();
                candidates[count] = u64::from(square.to_bits()) << 32 | slot as u64;
                count += usize::from(
                    (square < range * range)
                        & (self.faces(offset) | (square < ARMS_REACH * ARMS_REACH))
                        & (slot != self.slot),
                );
            }
        });
        candidates[..count].sort_unstable();
        let slots = candidates[..count].iter().map(|key| *key as u32 as usize);
        let visible = slots.filter(|&slot| is_in_sight(self.terrain, self.body, &self.crowd.members[slot]));
        seen.extend(visible.take(MOST_PEOPLE).map(|slot| self.note(slot)));
        match seen.last() {
            Some(furthest) if seen.len() == MOST_PEOPLE => furthest.offset.length() * 1.1 + 0.1,
            _ => range * 1.25,
        }
        .min(SIGHT)
    }

    fn look_at_obstacles(&self, hearing: f32, seen: &mut Vec<Seen>) {
        let people = seen.len();
        for slot in self.crowd.people..self.crowd.members.len() {
            let obstacle = self.crowd.as_seen_from(self.body.position, slot);
            let (offset, stack) = (obstacle.position - self.body.position, &self.terrain.plan.stack);
            if stack.sheet_of(obstacle.position) != stack.sheet_of(self.body.position) {
                continue;
            }
            let gap = offset.length() - obstacle.radius;
            let near_side = self.body.position + offset.normalize_or_zero() * gap.max(0.0);
            let speed = obstacle.velocity.length();
            let is_noticed = gap < EARSHOT || gap < OBSTACLE_SIGHT.0 + OBSTACLE_SIGHT.1 * speed && self.faces(offset);
            // Sound goes round corners. What is right behind a wall cannot come through it.
            if (EARSHOT..EARSHOT + hearing * speed).contains(&gap)
                || is_noticed && !self.terrain.walls.lie_between(self.body.position, near_side)
            {
                seen.push(self.note(slot));
            }
        }
        let gap = |obstacle: &Seen| {
            let (now, soon) = (obstacle.offset, obstacle.offset + obstacle.expected * SOON);
            nearest_on_segment(Vec2::ZERO, now, soon).length() + 0.2 * now.length() - obstacle.radius
        };
        seen[people..].sort_by(|a, b| gap(a).total_cmp(&gap(b)));
        seen.truncate(people + MOST_OBSTACLES);
    }

    fn note(&self, slot: usize) -> Seen {
        let (member, own) = (self.crowd.as_seen_from(self.body.position, slot), &self.crowd.members[self.slot]);
        let kind = match member.group {
            _ if self.crowd.is_obstacle(slot) => SeenKind::Obstacle,
            Some(group) if own.group == Some(group) => SeenKind::Companion,
            _ => SeenKind::Stranger,
        };
        // The policies know people of the usual width, so what a body has beyond that is taken off the distance.
        let (mut offset, mut radius) = (member.position - self.body.position, member.radius + own.radius - CORE_RADIUS);
        if kind != SeenKind::Obstacle && radius > CORE_RADIUS + 1e-3 {
            (offset, radius) = (offset.move_towards(offset * 0.1, radius - CORE_RADIUS), CORE_RADIUS);
        }
        Seen {
            entity: member.entity,
            slot: member.slot,
            kind,
            offset,
            heading: member.heading,
            expected: member.velocity,
            to_middle: Vec2::ZERO,
            bulk: 0.0,
            radius,
            felt_danger: member.danger,
        }
    }
}
