//! The published path planner: ten nodes across a corridor of 22 m by 10 m, which is scaled to the leg.

use bevy::prelude::*;

use super::Thesis;
use crate::minds::cognitive::leg::SHORTEST_LEG;
use crate::minds::cognitive::stages::decide::Decision;
use crate::minds::cognitive::stages::perceive::{Attention, SeenKind};
use crate::minds::cognitive::stages::plan::{Path, PathPlan};
use crate::minds::cognitive::stages::risk::{Threats, collision_probability, harm};
use crate::policy::{Network, Policies, Role};
use crate::sim::bodies::{Body, Crowd, Slot};
use crate::sim::clock::Clock;
use crate::sim::place::Terrain;
use crate::sim::routes::Route;

pub const THESIS_PLANNER: Role = Role::new("thesis-planner", 8, 10);
pub const HALF_WIDTH: f32 = 5.0;
const LENGTH: f32 = 22.0;
const START_Y: f32 = -12.0;
/// A route that is no more than this much longer than the straight line only bends round something small, in metres.
const SLIGHT_DETOUR: f32 = 0.5;

/// The thesis's frame: y runs from −12 to 10 along the way, and x is to the right.
#[derive(Debug, Clone, Copy)]
pub struct Corridor {
    pub start_x: f32,
    pub goal_x: f32,
    /// Its place, its radius and its risk.
    pub obstacle: Option<(Vec2, f32, f32)>,
    /// λ, by which y is shrunk.
    pub scale: f32,
}

impl Corridor {
    pub fn observe(&self, row: &mut Vec<f32>) {
        row.extend([self.start_x / 2.0, self.goal_x / 2.0]);
        row.extend(
            self.obstacle
                .map_or([0.0; 5], |(at, radius, risk)| [1.0, at.x / 2.0, at.y / 4.0, radius - 1.0, 2.0 * risk]),
        );
        row.push(self.scale);
    }

    /// The start, the ten nodes and the goal.
    pub fn points(&self, action: &[f32]) -> [Vec2; 12] {
        std::array::from_fn(|index| {
            let x = match index {
                0 => self.start_x,
                11 => self.goal_x,
                _ => HALF_WIDTH * action[index - 1].clamp(-1.0, 1.0),
            };
            Vec2::new(x, START_Y + 2.0 * index as f32)
        })
    }
}

/// `conflict` is a point, a radius and a risk.
fn path(
    planner: &Network,
    terrain: &Terrain,
    origin: Vec2,
    direction: Vec2,
    length: f32,
    conflict: Option<(Vec2, f32, f32)>,
) -> Option<Path> {
    let length = length.clamp(SHORTEST_LEG, LENGTH);
    let right = -direction.perp();
    let [to_left, to_right] = terrain.walls.fan(origin + direction * length / 2.0, [-right, right], 2.0 * HALF_WIDTH);
    // A wider place is taken as a corridor about the leg, and a narrower one is stretched to the thesis's.
    let (squeeze, x) = match (to_left + to_right) / 2.0 {
        half if half > HALF_WIDTH + 0.5 => (1.0, 0.0),
        half => (half.max(0.1) / HALF_WIDTH, HALF_WIDTH * (to_left - half) / half.max(0.1)),
    };
    let obstacle = conflict.map(|(point, radius, risk)| {
        let at = Vec2::new(
            x + (point - origin).dot(right) / squeeze,
            START_Y + (point - origin).dot(direction) / length * LENGTH,
        );
        (at.clamp(vec2(-HALF_WIDTH, -10.0), vec2(HALF_WIDTH, 10.0)), (radius / squeeze).clamp(0.5, 2.0), risk)
    });
    let corridor = Corridor { start_x: x, goal_x: x, obstacle, scale: (length / LENGTH).max(0.2) };
    let mut row = Vec::new();
    corridor.observe(&mut row);
    let points = corridor.points(&planner.evaluate(row));
    Path::unless_blocked(terrain, origin, direction, |share| {
        let index = ((share * 11.0) as usize).min(10);
        Vec2::new(
            share * length,
            (x - points[index].x.lerp(points[index + 1].x, share * 11.0 - index as f32)) * squeeze,
        )
    })
}

/// The way to the present destination, and how far that is. An obstacle on the way is the planner's to go round.
fn destination(terrain: &Terrain, route: &Route, here: Vec2) -> (Vec2, f32) {
    let (direction, distance) = (route.end - here).normalize_and_length();
    let is_direct = route.remaining < distance + SLIGHT_DETOUR && !terrain.walls.lie_between(here, route.end);
    if is_direct && distance > route.leg { (direction, distance) } else { (route.direction, route.leg) }
}

pub fn plan(
    clock: Res<Clock>,
    terrain: Res<Terrain>,
    crowd: Res<Crowd>,
    policies: Res<Policies>,
    slots: Query<&Slot>,
    mut walkers: Query<(&Attention, &Decision, &Body, &Route, &mut Threats, &mut PathPlan), With<Thesis>>,
) {
    for (.., body, route, mut threats, mut plan) in
        walkers.iter_mut().filter(|(attention, decision, ..)| attention.due && decision.must_plan)
    {
        plan.conflict = threats.first().map(|threat| threat.point);
        plan.made_step = clock.step;
        let Some(planner) = policies.get(THESIS_PLANNER) else { continue };
        let (ahead, length) = destination(&terrain, route, body.position);
        let conflict = threats.first_mut().map(|threat| {
            // An oncoming pedestrian is taken to walk as this planner would have them.
            let (direction, speed) = threat.expected.normalize_and_length();
            if threat.kind == SeenKind::Stranger && direction.dot(route.direction) < -0.7 {
                let length = terrain.walls.free_distance(threat.position, direction, LENGTH);
                threat.point = path(planner, &terrain, threat.position, direction, length, None)
                    .map_or(threat.point, |path| path.at(speed * threat.seconds));
            }
            // Low confidence adds to the danger only in an interaction.
            if let Some(member) = slots.get(threat.entity).ok().and_then(|slot| crowd.members.get(slot.0)) {
                let aside = ahead.perp_dot(threat.point - body.position).abs();
                threat.risk = harm(member.danger, speed) * collision_probability(aside);
            }
            (threat.point, threat.radius, threat.risk)
        });
        plan.path = path(planner, &terrain, body.position, ahead, length, conflict);
    }
}
