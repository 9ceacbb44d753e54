//! Perception: the nearest people and obstacles in the field of view that no wall hides.

use bevy::prelude::*;
use smallvec::SmallVec;

use super::nearest::Candidates;
use crate::geometry::nearest_on_segment;
use crate::minds::cognitive::THINKING_STEPS;
use crate::minds::cognitive::situation::{MOST_OBSTACLES, MOST_PEOPLE};
use crate::parallel;
use crate::sim::bodies::{Body, Crowd, Member, Slot, Temperament, Walker, is_in_sight};
use crate::sim::clock::Clock;
use crate::sim::place::{CORE_RADIUS, Terrain};

/// Metres. In a crowd, sight shrinks to about the distance of the furthest person minded.
pub const SIGHT: f32 = 8.0;
/// An obstacle is seen from so many metres, and from as far again as it goes in so many seconds.
const OBSTACLE_SIGHT: f32 = 12.0;
const OBSTACLE_SIGHT_SECONDS: f32 = 6.0;
/// The obstacles minded are those that will be nearest in this many seconds.
const SOON: f32 = 2.0;
/// People this near are felt in any direction, and obstacles are heard.
const ARMS_REACH: f32 = 0.7;
const EARSHOT: f32 = 2.5;
/// In ranking obstacles, this share of the present distance is added to the least.
const PRESENT_SHARE: f32 = 0.2;
/// The range that a walker first searches, in metres.
const FIRST_RANGE: f32 = 4.0;
/// With all places filled, it next searches this many times as far as the furthest, and so many metres more.
const RANGE_SLACK: f32 = 1.1;
const RANGE_MARGIN: f32 = 0.1;
/// With places left, the range grows by this factor.
const RANGE_GROWTH: f32 = 1.25;
/// However wide two bodies are, this share of their distance is left.
const LEAST_DISTANCE_SHARE: f32 = 0.1;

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
        Self { due: false, retuned: false, range: FIRST_RANGE }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum SeenKind {
    Stranger,
    Companion,
    Obstacle,
}

/// It needs no padding, which lets a full percept fit a smaller block of memory.
#[derive(Debug, Clone, Copy)]
#[repr(C, packed(4))]
pub struct PackedEntity(u64);

impl PackedEntity {
    pub fn new(entity: Entity) -> Self {
        Self(entity.to_bits())
    }

    pub fn get(self) -> Entity {
        Entity::from_bits(self.0)
    }
}

#[derive(Debug, Clone, Copy)]
pub struct Seen {
    pub entity: PackedEntity,
    /// Good for this step only.
    pub slot: u32,
    pub kind: SeenKind,
    pub offset: Vec2,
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
    let due = (walkers.iter_mut()).filter_map(|(walker, body, slot, profile, mut attention, percept)| {
        attention.retuned = profile.is_changed();
        attention.due = attention.retuned || !clock.held && clock.is_turn_of(walker.id, THINKING_STEPS);
        // Someone who waits looks about.
        let field_of_view = if walker.waiting.is_some() { 360.0 } else { profile.field_of_view };
        attention.due.then(|| (body, slot.0, (field_of_view, profile.hearing, walker.sight), attention, percept))
    });
    parallel::batches(due, 128, |batch| {
        let mut candidates = Candidates::default();
        for (body, slot, (field_of_view, hearing, sight), attention, percept) in batch {
            let eyes = Eyes {
                crowd: &crowd,
                terrain: &terrain,
                body,
                slot: *slot,
                sight: *sight,
                edge: (field_of_view.to_radians() / 2.0).cos() - 1e-4,
            };
            percept.clear();
            attention.range = eyes.look_at_people(attention.range.min(*sight), &mut candidates, percept);
            if crowd.members.len() > crowd.people {
                eyes.look_at_obstacles(*hearing, percept);
            }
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
    /// As far as smoke allows, in metres.
    sight: f32,
}

impl Eyes<'_> {
    fn faces(&self, offset: Vec2) -> bool {
        let along = offset.dot(self.body.heading);
        along * along.abs() >= self.edge * self.edge.abs() * offset.length_squared()
    }

    /// Returns the range to search next time.
    fn look_at_people(&self, range: f32, candidates: &mut Candidates, seen: &mut Vec<Seen>) -> f32 {
        let here = self.body.position;
        let edge = self.edge * self.edge.abs();
        candidates.clear();
        self.crowd.each_span(here, range, |first, count, [xs, ys]| {
            candidates.make_room(count);
            for start in (0..count).step_by(4) {
                let x = Vec4::from_slice(&xs[start..]) - here.x;
                let y = Vec4::from_slice(&ys[start..]) - here.y;
                let square = x * x + y * y;
                let along = x * self.body.heading.x + y * self.body.heading.y;
                let is_faced =
                    (along * along.abs()).cmpge(edge * square) | square.cmplt(Vec4::splat(ARMS_REACH * ARMS_REACH));
                let is_other = !(1 << self.slot.wrapping_sub(first + start).min(4));
                let wanted = (is_faced & square.cmplt(Vec4::splat(range * range))).bitmask()
                    & ((1 << (count - start).min(4)) - 1);
                candidates.add(first + start, square, wanted & is_other);
            }
        });
        let slots = candidates.nearest_first();
        seen.reserve_exact(slots.len().min(MOST_PEOPLE).next_multiple_of(4));
        for slot in slots {
            let member = &self.crowd.members[*slot as usize];
            if is_in_sight(self.terrain, self.body, member) {
                seen.push(self.note(member, false));
            }
            if seen.len() == MOST_PEOPLE {
                break;
            }
        }
        match seen.last() {
            Some(furthest) if seen.len() == MOST_PEOPLE => furthest.offset.length() * RANGE_SLACK + RANGE_MARGIN,
            _ => range * RANGE_GROWTH,
        }
        .min(SIGHT)
    }

    fn look_at_obstacles(&self, hearing: f32, seen: &mut Vec<Seen>) {
        let here = self.body.position;
        let stack = &self.terrain.plan.stack;
        let range = OBSTACLE_SIGHT + OBSTACLE_SIGHT_SECONDS.max(hearing) * self.crowd.fastest_obstacle;
        let mut noticed: SmallVec<[(f32, Seen); 8]> = SmallVec::new();
        for slot in self.crowd.obstacles_near(here, range) {
            let obstacle = self.crowd.as_seen_from(here, slot);
            let offset = obstacle.position - here;
            let gap = offset.length() - obstacle.radius;
            let speed = obstacle.velocity.length();
            let is_in_view =
                gap < self.sight.min(OBSTACLE_SIGHT + OBSTACLE_SIGHT_SECONDS * speed) && self.faces(offset);
            if (is_in_view || gap < EARSHOT + hearing * speed)
                && stack.sheet_of(obstacle.position) == stack.sheet_of(here)
            {
                let note = self.note(&obstacle, true);
                let soonest = nearest_on_segment(Vec2::ZERO, offset, offset + note.expected * SOON).length();
                noticed.push((soonest + PRESENT_SHARE * offset.length() - note.radius, note));
            }
        }
        noticed.sort_by(|a, b| a.0.total_cmp(&b.0));
        // Sound goes round corners. What is right behind a wall cannot come through it.
        let is_sensed = |obstacle: &Seen| {
            let gap = obstacle.offset.length() - obstacle.radius;
            let near_side = here + obstacle.offset.normalize_or_zero() * gap.max(0.0);
            (EARSHOT..EARSHOT + hearing * obstacle.expected.length()).contains(&gap)
                || !self.terrain.walls.lie_between(here, near_side)
        };
        seen.extend(noticed.into_iter().map(|(_, obstacle)| obstacle).filter(is_sensed).take(MOST_OBSTACLES));
    }

    #[inline(always)]
    fn note(&self, member: &Member, is_obstacle: bool) -> Seen {
        let own = &self.crowd.members[self.slot];
        let kind = match member.group {
            _ if is_obstacle => SeenKind::Obstacle,
            Some(group) if own.group == Some(group) => SeenKind::Companion,
            _ => SeenKind::Stranger,
        };
        // The policies know people of the usual width, so what a body has beyond that is taken off the distance.
        let mut offset = member.position - self.body.position;
        let mut radius = member.radius + own.radius - CORE_RADIUS;
        if kind != SeenKind::Obstacle && radius > CORE_RADIUS + 1e-3 {
            offset = offset.move_towards(offset * LEAST_DISTANCE_SHARE, radius - CORE_RADIUS);
            radius = CORE_RADIUS;
        }
        Seen {
            entity: PackedEntity::new(member.entity),
            slot: member.slot,
            kind,
            offset,
            expected: member.velocity,
            to_middle: Vec2::ZERO,
            bulk: 0.0,
            radius,
            felt_danger: member.danger,
        }
    }
}
