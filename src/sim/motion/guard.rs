//! The contact guard: a safety net that keeps cores out of walls, obstacles and each other.

use bevy::prelude::*;
use rayon::prelude::*;
use smallvec::SmallVec;

use crate::geometry::nearest_on_segment;
use crate::sim::bodies::{Crowd, Member, ObstacleBody, Slot, TOP_SPEED};
use crate::sim::clock::STEP;
use crate::sim::place::Terrain;

/// Pairs this much further apart are watched too, as a push may bring them together.
const MARGIN: f32 = 0.08;
/// An obstacle this near can have a say in a step, in metres.
const OBSTACLE_WATCH: f32 = 1.0;
/// One that moves less than this in a step hits no one: they have walked into it.
const LEAST_MOVE: f32 = 0.005;
const ROUNDS: usize = 6;
/// With the guard off, walkers still cannot leave the plan.
const BARE_RADIUS: f32 = 0.01;

/// Where each person's step ends, by slot.
#[derive(Resource)]
pub struct Moves {
    pub ends: Vec<Vec2>,
    /// Whether the step that it meant to take meets an obstacle.
    pub touched: Vec<bool>,
    /// Where the step would end with no guard.
    pub meant: Vec<Vec2>,
    held: Vec<bool>,
    guarded: bool,
}

impl Moves {
    pub fn new(guarded: bool) -> Self {
        Self { ends: Vec::new(), touched: Vec::new(), meant: Vec::new(), held: Vec::new(), guarded }
    }

    /// Whoever then proposes no step is held where they are.
    pub fn begin(&mut self, people: usize) {
        self.ends.resize(people, Vec2::ZERO);
        self.meant.resize(people, Vec2::ZERO);
        self.touched.resize(people, false);
        self.held.clear();
        self.held.resize(people, true);
    }

    pub fn propose(&mut self, slot: usize, end: Vec2) {
        self.ends[slot] = end;
        self.meant[slot] = end;
        self.held[slot] = false;
    }
}

/// Whether a moving obstacle comes within a core at any time of the step, however fast it is.
fn touches(obstacle: &ObstacleBody, member: &Member, end: Vec2) -> bool {
    let start = member.position + obstacle.position - obstacle.previous;
    let near = obstacle.kind.footprint.reach() + member.radius;
    let parts = (start.distance(end) / member.radius).ceil().clamp(1.0, 32.0);
    obstacle.position.distance(obstacle.previous) > LEAST_MOVE
        && closest(start - obstacle.position, end - obstacle.position) < near
        && (1..=parts as u32).any(|part| obstacle.gap_to(start.lerp(end, part as f32 / parts)).0 < member.radius)
}

/// Where a step ends that walls and obstacles have their say in. Between two of them it does not happen.
fn confined(terrain: &Terrain, obstacles: &[&ObstacleBody], member: &Member, radius: f32, mut end: Vec2) -> Vec2 {
    let start = member.position;
    let is_near = |obstacle: &&&ObstacleBody| {
        start.distance_squared(obstacle.position) < (obstacle.kind.footprint.reach() + radius + OBSTACLE_WATCH).powi(2)
    };
    let is_in_reach = |obstacle: &ObstacleBody| {
        let (gap, outward) = obstacle.gap_to(start);
        !terrain.walls.lie_between(start, if gap < 0.0 { obstacle.position } else { start - outward * gap })
    };
    for obstacle in obstacles.iter().filter(is_near) {
        if obstacle.gap_to(end).0 < radius && is_in_reach(obstacle) {
            // Out by the side that it came from.
            let (gap, outward) = obstacle.gap_to(start);
            end += outward * (radius - gap - (end - start).dot(outward)).max(0.0);
        }
    }
    if start.distance(end) > TOP_SPEED * STEP {
        end = start.move_towards(end, TOP_SPEED * STEP);
    }
    if member.clearance <= start.distance(end) + radius {
        end = terrain.walls.confine(start, end, radius);
    }
    let is_deeper = |obstacle: &&ObstacleBody| {
        let gap = obstacle.gap_to(end).0;
        gap < 0.9 * radius && gap < obstacle.gap_to(start).0 - 1e-4 && is_in_reach(obstacle)
    };
    if obstacles.iter().filter(is_near).any(is_deeper) { start } else { start.move_towards(end, TOP_SPEED * STEP) }
}

pub fn separate(
    terrain: Res<Terrain>,
    crowd: Res<Crowd>,
    moves: ResMut<Moves>,
    obstacles: Query<&ObstacleBody, With<Slot>>,
) {
    let Moves { ends, touched, held, guarded, .. } = moves.into_inner();
    // The crowd has the obstacles as they were before they moved.
    let furthest_move = obstacles.iter().map(|body| body.position.distance(body.previous)).fold(0.0, f32::max);
    let near = |member: &Member| -> SmallVec<[&ObstacleBody; 4]> {
        let slots = crowd.obstacles_near(member.position, member.radius + OBSTACLE_WATCH + furthest_move).into_iter();
        slots.filter_map(|slot| obstacles.get(crowd.members[slot].entity).ok()).collect()
    };
    let confine = |slot: usize, end: Vec2| match &crowd.members[slot] {
        member if held[slot] => member.position,
        member if *guarded => confined(&terrain, &near(member), member, member.radius, end),
        member => confined(&terrain, &[], member, BARE_RADIUS, end),
    };
    ends.par_iter_mut().zip(touched).enumerate().with_min_len(512).for_each(|(slot, (end, touched))| {
        *end = if held[slot] { crowd.members[slot].position } else { *end };
        *touched = near(&crowd.members[slot]).iter().any(|obstacle| {
            touches(obstacle, &crowd.members[slot], *end)
                && !terrain.walls.lie_between(*end, obstacle.disc_nearest(*end).0)
        });
        *end = confine(slot, *end);
    });
    let pairs = if *guarded { close_pairs(&terrain, &crowd, ends) } else { Vec::new() };
    for _ in 0..ROUNDS {
        let mut settled = true;
        for &(a, b, shift) in &pairs {
            let first = &crowd.members[a];
            let second = &crowd.members[b];
            if let Some(push) = parting(
                first.position - second.position + shift,
                ends[a] - ends[b] + shift,
                first.radius + second.radius,
            ) {
                ends[a] = confine(a, ends[a] + push / 2.0);
                ends[b] = confine(b, ends[b] - push / 2.0);
                settled = false;
            }
        }
        if settled {
            break;
        }
    }
}

/// The pairs whose steps come close, in a fixed order, each with the shift from the first's sheet to the second's.
fn close_pairs(terrain: &Terrain, crowd: &Crowd, ends: &[Vec2]) -> Vec<(usize, usize, Vec2)> {
    let stride = |slot: usize| ends[slot].distance(crowd.members[slot].position);
    let find = |mut pairs: Vec<(usize, usize, Vec2)>, a: usize| {
        if crowd.members[a].is_echo() {
            return pairs;
        }
        let start = crowd.members[a].position;
        let own_stride = stride(a);
        let near = |other: f32| crowd.members[a].radius + other + MARGIN;
        // The faster of the two finds the pair.
        crowd.each_within(start, near(crowd.widest_radius) + 2.0 * own_stride, |b, other| {
            if (stride(b), b) < (own_stride, a)
                && closest(start - other.position, ends[a] - ends[b] + other.shift) < near(other.radius)
                && (!other.is_echo() || terrain.walls.let_through(start, other.position, other.shift))
            {
                pairs.push((a, b, other.shift));
            }
        });
        pairs
    };
    (0..crowd.people).into_par_iter().with_min_len(512).fold(Vec::new, find).collect::<Vec<_>>().concat()
}

fn closest(before: Vec2, after: Vec2) -> f32 {
    nearest_on_segment(Vec2::ZERO, before, after).length()
}

/// What must be added to the offset between two people, given that offset before and after the step.
fn parting(before: Vec2, after: Vec2, touching: f32) -> Option<Vec2> {
    let passed_through = before.dot(after) < 0.0 && closest(before, after) < touching / 2.0;
    if after.length() >= touching - 1e-3 && !passed_through {
        return None;
    }
    let normal = if before.dot(after) > 0.0 { after } else { before }.normalize_or(Vec2::X);
    // Two who meet dead on must slip to one side, or they would lean on each other for ever.
    let dead_on = before.perp_dot(after).abs() < 1e-5;
    let normal = if dead_on { Vec2::from_angle(0.1).rotate(normal) } else { normal };
    Some(normal * (touching - after.dot(normal)))
}
