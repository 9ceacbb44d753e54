//! A snapshot of every body, sorted into a grid, for finding who is near.

use bevy::prelude::*;
use bevy_rapier2d::parry::bounding_volume::Aabb;
use bevy_rapier2d::parry::partitioning::{Bvh, BvhBuildStrategy};
use smallvec::SmallVec;

use super::body::{Body, Slot};
use super::obstacle::ObstacleBody;
use super::walker::{Cause, Walker};
use crate::sim::place::{CORE_RADIUS, Terrain};

/// How dangerous one pedestrian seems to another, from 0 to 1.
const PEDESTRIAN_DANGER: f32 = 0.2;
/// Each row that a search visits costs more than the few people in it, so cells are tall.
const SMALLEST_CELL: Vec2 = Vec2::new(1.0, 2.0);

/// So many are quicker to go through than to search.
const FEW_OBSTACLES: usize = 8;

/// A person or an obstacle, as others can know it.
#[derive(Debug, Clone, Copy)]
pub struct Member {
    pub position: Vec2,
    pub velocity: Vec2,
    pub heading: Vec2,
    pub radius: f32,
    pub danger: f32,
    /// No wall is nearer than this.
    pub clearance: f32,
    pub group: Option<u32>,
    pub is_waiting: bool,
    /// It waits for a passage.
    pub is_held: bool,
    pub entity: Entity,
    /// Its own slot or, if this is an echo of someone on the next sheet, that one's.
    pub slot: u32,
    /// From an echo to the person. Otherwise it is zero.
    pub shift: Vec2,
}

impl Member {
    pub fn is_echo(&self) -> bool {
        self.shift != Vec2::ZERO
    }
}

#[derive(Resource, Default)]
pub struct Crowd {
    /// People and their echoes, cell by cell and row by row, and then the obstacles.
    pub members: Vec<Member>,
    pub people: usize,
    /// The obstacles again, whole.
    pub solids: Vec<ObstacleBody>,
    /// Vehicles that are about to enter under way. They can be heard, and are the last members, but touch no one.
    pub approaching: Vec<(Entity, ObstacleBody)>,
    /// Of the obstacles and those vehicles, if they are many.
    obstacle_tree: Option<Bvh>,
    /// Of any of them, in m/s.
    pub fastest_obstacle: f32,
    /// Of anyone's core.
    pub widest_radius: f32,
    /// The people's positions again, x apart from y, for scanning four at a time. Three spare ones follow.
    positions: [Vec<f32>; 2],
    cell_starts: Vec<u32>,
    corner: Vec2,
    cells_per_metre: Vec2,
    size: UVec2,
}

impl Crowd {
    /// The slots, in order, of the obstacles and approaching vehicles that may be within `range` of a point.
    #[inline]
    pub fn obstacles_near(&self, point: Vec2, range: f32) -> SmallVec<[usize; FEW_OBSTACLES]> {
        if self.members.len() == self.people {
            return SmallVec::new();
        }
        let Some(tree) = &self.obstacle_tree else { return (self.people..self.members.len()).collect() };
        let bounds = Aabb::new(point - range, point + range);
        let mut slots: SmallVec<_> = tree.intersect_aabb(&bounds).map(|index| self.people + index as usize).collect();
        slots.sort_unstable();
        slots
    }

    /// The same for those that are there already, each with its slot.
    pub fn solids_near(&self, point: Vec2, range: f32) -> impl Iterator<Item = (usize, &ObstacleBody)> {
        let slots = self.obstacles_near(point, range).into_iter();
        slots.filter_map(|slot| Some((slot, self.solids.get(slot - self.people)?)))
    }

    /// Of the obstacle or the approaching vehicle in this slot.
    pub fn outline(&self, slot: usize) -> &ObstacleBody {
        let index = slot - self.people;
        self.solids.get(index).unwrap_or_else(|| &self.approaching[index - self.solids.len()].1)
    }

    pub fn as_seen_from(&self, point: Vec2, slot: usize) -> Member {
        let member = self.members[slot];
        if !self.is_obstacle(slot) {
            return member;
        }
        let (position, radius) = self.outline(slot).disc_nearest(point);
        Member { position, radius, ..member }
    }

    pub fn is_obstacle(&self, slot: usize) -> bool {
        slot >= self.people
    }

    /// Visits every person within `radius` of `point`, with their slot.
    #[inline(always)]
    pub fn each_within(&self, point: Vec2, radius: f32, mut visit: impl FnMut(usize, &Member)) {
        self.each_span(point, radius, |first, count, [xs, ys]| {
            for start in (0..count).step_by(4) {
                let x = Vec4::from_slice(&xs[start..]) - point.x;
                let y = Vec4::from_slice(&ys[start..]) - point.y;
                let mut near =
                    (x * x + y * y).cmple(Vec4::splat(radius * radius)).bitmask() & ((1 << (count - start).min(4)) - 1);
                while near != 0 {
                    let member = &self.members[first + start + near.trailing_zeros() as usize];
                    visit(member.slot as usize, member);
                    near &= near - 1;
                }
            }
        });
    }

    /// Visits every person within `radius` of `point` and then the obstacles that may be, but for the one in `own_slot`.
    pub fn each_other(&self, own_slot: usize, point: Vec2, radius: f32, mut visit: impl FnMut(&Member)) {
        self.each_within(point, radius, |slot, other| {
            if slot != own_slot {
                visit(other);
            }
        });
        self.solids_near(point, radius).for_each(|(slot, _)| visit(&self.as_seen_from(point, slot)));
    }

    /// Visits runs of positions that together cover the disc, each with the slot of its first and its length.
    #[inline(always)]
    pub fn each_span(&self, point: Vec2, radius: f32, mut visit: impl FnMut(usize, usize, [&[f32]; 2])) {
        if self.people == 0 {
            return;
        }
        let low = self.cell(point - radius);
        let high = self.cell(point + radius);
        for row in low.y..=high.y {
            let start = |column: u32| self.cell_starts[(row * self.size.x + column) as usize] as usize;
            let first = start(low.x);
            let end = start(high.x + 1);
            visit(first, end - first, [&self.positions[0][first..], &self.positions[1][first..]]);
        }
    }

    fn cell(&self, point: Vec2) -> UVec2 {
        ((point - self.corner) * self.cells_per_metre)
            .as_ivec2()
            .clamp(IVec2::ZERO, self.size.as_ivec2() - 1)
            .as_uvec2()
    }

    fn note_position(&mut self, slot: usize, position: Vec2) {
        self.positions[0][slot] = position.x;
        self.positions[1][slot] = position.y;
    }

    fn cell_index(&self, point: Vec2) -> usize {
        let cell = self.cell(point);
        (cell.y * self.size.x + cell.x) as usize
    }

    /// Sizes the grid to the crowd, with no more cells than the crowd is worth.
    fn fit(&mut self, positions: impl Iterator<Item = Vec2>) {
        let (low, high) =
            positions.fold((Vec2::MAX, Vec2::MIN), |(low, high), point| (low.min(point), high.max(point)));
        let extent = (high - low).max(Vec2::ONE);
        let finest = ((8 * self.people + 256) as f32 / extent.element_product()).sqrt();
        self.cells_per_metre = Vec2::new(1.5 * finest, finest / 1.5).min(1.0 / SMALLEST_CELL);
        self.corner = low;
        self.size = (extent * self.cells_per_metre).as_uvec2() + 1;
        self.cell_starts.clear();
        self.cell_starts.resize(self.size.element_product() as usize + 2, 0);
    }
}

/// Where each person also shows on another sheet, with the shift that leads back.
fn echoes<'a>(terrain: &Terrain, people: impl Iterator<Item = (Entity, &'a Body)>) -> Vec<(Entity, Vec2, Vec2)> {
    let mut found = Vec::new();
    for (entity, &Body { position, clearance, .. }) in people.take_while(|_| terrain.has_floors()) {
        found.extend(terrain.walls.echoes(position, clearance).map(|shift| (entity, position + shift, -shift)));
    }
    found
}

pub fn index(
    crowd: ResMut<Crowd>,
    terrain: Res<Terrain>,
    mut walkers: Query<(Entity, &Walker, &Body, &mut Slot)>,
    mut obstacles: Query<(Entity, &ObstacleBody, &mut Slot), Without<Walker>>,
) {
    let crowd = crowd.into_inner();
    let echoes = echoes(&terrain, walkers.iter().map(|(entity, _, body, _)| (entity, body)));
    let positions = || walkers.iter().map(|(_, _, body, _)| body.position).chain(echoes.iter().map(|echo| echo.1));
    crowd.people = walkers.iter().len() + echoes.len();
    crowd.fit(positions());
    // A counting sort. Counts sit two places on, so that filling leaves each cell's start in its own place.
    positions().for_each(|position| {
        let cell = crowd.cell_index(position);
        crowd.cell_starts[cell + 2] += 1;
    });
    let mut sum = 0;
    for start in &mut crowd.cell_starts {
        sum += *start;
        *start = sum;
    }
    let person = Member {
        position: Vec2::ZERO,
        velocity: Vec2::ZERO,
        heading: Vec2::ZERO,
        radius: CORE_RADIUS,
        danger: PEDESTRIAN_DANGER,
        clearance: 0.0,
        group: None,
        is_waiting: false,
        is_held: false,
        entity: Entity::PLACEHOLDER,
        slot: 0,
        shift: Vec2::ZERO,
    };
    crowd.members.resize(crowd.people, person);
    crowd.positions.iter_mut().for_each(|part| part.resize(crowd.people + 3, 0.0));
    walkers.iter_mut().for_each(|(entity, walker, body, mut slot)| {
        let cell = crowd.cell_index(body.position);
        slot.0 = crowd.cell_starts[cell + 1] as usize;
        crowd.cell_starts[cell + 1] += 1;
        let &Body { position, velocity, heading, clearance, .. } = body;
        crowd.note_position(slot.0, position);
        crowd.widest_radius = crowd.widest_radius.max(walker.radius);
        crowd.members[slot.0] = Member {
            position,
            velocity,
            heading,
            clearance,
            radius: walker.radius,
            group: walker.group,
            is_waiting: walker.waiting.is_some(),
            is_held: walker.waiting.is_some_and(|wait| wait.cause == Cause::Passage),
            entity,
            slot: slot.0 as u32,
            ..person
        };
    });
    for (entity, position, shift) in echoes {
        let (cell, Ok((.., own))) = (crowd.cell_index(position), walkers.get(entity)) else { continue };
        let slot = crowd.cell_starts[cell + 1] as usize;
        crowd.cell_starts[cell + 1] += 1;
        crowd.note_position(slot, position);
        crowd.members[slot] = Member { position, shift, ..crowd.members[own.0] };
    }
    let member = |entity: Entity, &ObstacleBody { position, velocity, kind, .. }: &ObstacleBody| Member {
        position,
        velocity,
        radius: kind.footprint.reach(),
        danger: kind.danger,
        entity,
        ..person
    };
    crowd.solids.clear();
    for (entity, body, mut slot) in &mut obstacles {
        slot.0 = crowd.members.len();
        crowd.members.push(member(entity, body));
        crowd.solids.push(*body);
    }
    crowd.members.extend(crowd.approaching.iter().map(|(entity, body)| member(*entity, body)));
    (0..).zip(&mut crowd.members).skip(crowd.people).for_each(|(slot, member)| member.slot = slot);
    let obstacles = &crowd.members[crowd.people..];
    let bounds = obstacles.iter().map(|it| Aabb::new(it.position - it.radius, it.position + it.radius));
    crowd.obstacle_tree =
        (obstacles.len() > FEW_OBSTACLES).then(|| Bvh::from_iter(BvhBuildStrategy::Binned, bounds.enumerate()));
    crowd.fastest_obstacle = obstacles.iter().map(|obstacle| obstacle.velocity.length()).fold(0.0, f32::max);
}

/// No ray is needed where the two clear discs overlap.
#[inline(always)]
fn are_in_the_open(body: &Body, other: &Member) -> bool {
    let covered = body.clearance + other.clearance;
    body.position.distance_squared(other.position) < covered * covered && !other.is_echo()
}

/// Whether no wall or floor hides `other`.
#[inline(always)]
pub fn is_in_sight(terrain: &Terrain, body: &Body, other: &Member) -> bool {
    are_in_the_open(body, other) || terrain.walls.let_through(body.position, other.position, other.shift)
}

/// The same for a walker who has cast rays of its own, and can `guess` from them where no floor is in the way.
#[inline(always)]
pub fn is_in_sight_by(terrain: &Terrain, body: &Body, other: &Member, guess: impl FnOnce() -> bool) -> bool {
    are_in_the_open(body, other) || terrain.walls.let_through_or(body.position, other.position, other.shift, guess)
}
