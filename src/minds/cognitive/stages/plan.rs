//! Path planning: the learned planner bends the next leg of the route round what is coming.

use bevy::ecs::query::QueryData;
use bevy::prelude::*;

use super::decide::Decision;
use super::perceive::{Attention, SeenKind};
use super::risk::{Threat, Threats};
use crate::minds::cognitive::Cognitive;
use crate::minds::cognitive::crowd_map::{CrowdMap, FURTHEST_SIGHT, Onlooker};
use crate::minds::cognitive::inputs::planner::{PLANNER, observe};
use crate::minds::cognitive::leg::{CONTROLS, Conflict, LONGEST_LEG, Leg, NODES, OPEN, Room, SHORTEST_LEG, STATIONS};
use crate::minds::cognitive::model::{path, traffic};
use crate::minds::cognitive::trace::{PlanChoice, PlanTrace};
use crate::parallel;
use crate::policy::{BATCH_ROWS, Network, Policies};
use crate::random::normal;
use crate::scene::Profile;
use crate::scene::coefficients::Prediction;
use crate::sim::bodies::{Body, Crowd, RandomStream, Temperament, Walker};
use crate::sim::clock::Clock;
use crate::sim::place::Terrain;
use crate::sim::routes::Route;

/// A walker this far off its path gives the path up, in metres.
const STRAYED: f32 = 0.8;
/// A path keeps this far from walls, in metres.
const WALL_ROOM: f32 = 0.25;
/// A walker looks ahead again after so many steps at the latest, and up to so many more by person.
const LOOK_STEPS: u64 = 14;
const PERSONAL_STEPS: u64 = 6;
/// It then sees this many times as far as the furthest person whom it minds.
const FURTHER: f32 = 2.6;
/// Where those whom it minds are all nearer than this, in metres, a walker takes what room there is beside walls.
const UNCROWDED_SIGHT: f32 = 4.5;
/// A path is given up this near to its end, and extended if the leg goes on as far beyond, in metres.
const PATH_END: f32 = 1.0;
/// It is also given up when the cosine between it and the route falls below this.
const ON_COURSE: f32 = 0.9;
/// Someone is oncoming above this speed in m/s, and below this cosine with the walker's way.
const ONCOMING_SPEED: f32 = 0.3;
const ONCOMING_COSINE: f32 = -0.7;
/// Where the corridor leads is taken this far beyond the leg, in metres, and among so many gates.
const BEYOND_THE_LEG: f32 = 2.0;
const GATES_AHEAD: usize = 64;

#[derive(Component, Debug, Default)]
pub struct PathPlan {
    pub path: Option<Path>,
    /// The point of conflict that was most pressing when the path was made.
    pub conflict: Option<Vec2>,
    pub made_step: u64,
}

#[derive(Debug, Clone)]
pub struct Path {
    origin: Vec2,
    direction: Vec2,
    /// In the leg's frame.
    nodes: [Vec2; NODES],
}

impl Path {
    /// `node` gives the point at each share of the way, in the leg's frame.
    pub fn unless_blocked(
        terrain: &Terrain,
        origin: Vec2,
        direction: Vec2,
        node: impl Fn(f32) -> Vec2,
    ) -> Option<Self> {
        let path =
            Self { origin, direction, nodes: std::array::from_fn(|index| node(index as f32 / (NODES - 1) as f32)) };
        let is_blocked = path
            .points()
            .step_by(3)
            .zip(path.points().step_by(3).skip(1))
            .any(|(a, b)| terrain.walls.lie_between(a, b));
        (!is_blocked).then_some(path)
    }

    fn length(&self) -> f32 {
        self.nodes[NODES - 1].x
    }

    /// How far along the leg a point is.
    pub fn progress(&self, point: Vec2) -> f32 {
        (point - self.origin).dot(self.direction)
    }

    /// The point of the path that is `along` the leg.
    pub fn at(&self, along: f32) -> Vec2 {
        let place = (along / self.length()).clamp(0.0, 1.0) * (NODES - 1) as f32;
        let node = (place as usize).min(NODES - 2);
        self.origin + self.direction.rotate(self.nodes[node].lerp(self.nodes[node + 1], place - node as f32))
    }

    pub fn points(&self) -> impl Iterator<Item = Vec2> {
        self.nodes.iter().map(|node| self.origin + self.direction.rotate(*node))
    }

    pub fn still_leads(&self, here: Vec2, route: &Route) -> bool {
        let along = self.progress(here);
        let to_end = (self.at(self.length()) - here).normalize_or_zero();
        along < self.length() - PATH_END
            && self.at(along).distance(here) < STRAYED
            && to_end.dot(route.direction) > ON_COURSE
    }

    /// Whether half of it is behind, with more of the leg beyond its end.
    pub fn needs_extending(&self, here: Vec2, route: &Route) -> bool {
        let left = self.length() - self.progress(here);
        left < self.length() / 2.0 && route.leg > left + PATH_END
    }
}

/// A leg, and where it lies.
struct PlacedLeg {
    origin: Vec2,
    direction: Vec2,
    leg: Leg,
}

impl PlacedLeg {
    fn new(
        terrain: &Terrain,
        origin: Vec2,
        clearance: f32,
        direction: Vec2,
        length: f32,
        velocity: Vec2,
        profile: Profile,
    ) -> Self {
        let length = length.clamp(SHORTEST_LEG, LONGEST_LEG);
        let rooms = STATIONS.map(|share| {
            let free = |side: Vec2| terrain.walls.free_distance(origin + direction * length * share, side, OPEN);
            if clearance > length + OPEN {
                Room { left: OPEN, right: OPEN }
            } else {
                Room { left: free(direction.perp()), right: free(-direction.perp()) }
            }
        });
        let drift = direction.perp_dot(velocity) / velocity.length().max(1.0);
        let leg = Leg {
            length,
            drift,
            rooms,
            conflicts: Vec::new(),
            profile,
            map: CrowdMap::EMPTY,
            onward_turn: 0.0,
            metres_after: LONGEST_LEG,
            speed_share: 1.0,
            preferred_speed: velocity.length(),
        };
        Self { origin, direction, leg }
    }

    /// The leg that an oncoming pedestrian is taken to be planning, with the walker's own profile.
    fn of_oncoming(terrain: &Terrain, threat: &Threat, body: &Body, ahead: Vec2, profile: Profile) -> Option<Self> {
        let (direction, speed) = threat.expected.normalize_and_length();
        (threat.kind == SeenKind::Stranger && speed > ONCOMING_SPEED && direction.dot(ahead) < ONCOMING_COSINE).then(
            || {
                let length = terrain.walls.free_distance(threat.position, direction, LONGEST_LEG);
                let clearance = body.clearance - body.position.distance(threat.position);
                Self::new(terrain, threat.position, clearance, direction, length, threat.expected, profile)
            },
        )
    }

    fn add(&mut self, threat: &Threat) {
        let offset = threat.point - self.origin;
        let point = Vec2::new(offset.dot(self.direction), self.direction.perp_dot(offset));
        let profile = &self.leg.profile;
        let imposingness = traffic::imposingness(threat.radius, threat.expected.length(), threat.risk);
        // A slight obstacle is passed as a person is.
        let solid = threat.kind == SeenKind::Obstacle && imposingness > 0.0;
        let risk = if solid { threat.risk } else { path::risk_of_person(profile, threat.risk) };
        let room =
            if solid { path::room_for_obstacle(profile, risk, imposingness) } else { path::room_for_person(risk) };
        self.leg.conflicts.push(Conflict { point, berth: threat.radius + room, risk, solid });
    }

    /// The planner's path, kept within the walls. There is none if it would still cross one.
    fn path(&self, terrain: &Terrain, action: &[f32]) -> Option<Path> {
        let mut nodes = self.leg.nodes(action);
        for node in &mut nodes {
            let Room { left, right } = self.leg.room_at(node.x / self.leg.length);
            node.y = node.y.clamp((WALL_ROOM - right).min(0.0), (left - WALL_ROOM).max(0.0));
        }
        Path::unless_blocked(terrain, self.origin, self.direction, |share| {
            nodes[(share * (NODES - 1) as f32).round() as usize]
        })
    }
}

fn actions<'a>(planner: &Network, legs: impl Iterator<Item = &'a PlacedLeg>) -> Vec<f32> {
    let mut rows = Vec::with_capacity(PLANNER.inputs * legs.size_hint().0);
    legs.for_each(|placed| rows.extend_from_slice(&observe(&placed.leg)));
    planner.evaluate(rows)
}

#[derive(QueryData)]
#[query_data(mutable)]
pub struct Planning {
    attention: &'static Attention,
    decision: &'static Decision,
    walker: &'static Walker,
    body: &'static Body,
    route: &'static Route,
    profile: &'static Temperament,
    threats: &'static mut Threats,
    plan: &'static mut PathPlan,
    random: &'static mut RandomStream,
    trace: Option<&'static mut PlanTrace>,
}

impl PlanningItem<'_, '_> {
    fn is_due(&self, step: u64) -> bool {
        let is_old = step >= self.plan.made_step + LOOK_STEPS + self.walker.id % (PERSONAL_STEPS + 1);
        self.attention.due
            && (self.decision.must_plan || is_old && self.route.leg >= SHORTEST_LEG)
            && self.walker.waiting.is_none()
    }

    fn leg(&self, crowd: &Crowd, terrain: &Terrain) -> PlacedLeg {
        let body = self.body;
        let route = self.route;
        let profile = path::planning_profile(self.profile.0);
        let here = body.position;
        let direction = route.direction;
        let mut placed = PlacedLeg::new(terrain, here, body.clearance, direction, route.leg, body.velocity, profile);
        self.threats.iter().for_each(|threat| placed.add(threat));
        let leg = &mut placed.leg;
        if self.attention.range > UNCROWDED_SIGHT {
            leg.rooms = leg.rooms.map(|room| path::felt_room(&profile, room));
        }
        let speed = self.walker.preferred_speed.max(0.01);
        let onlooker = Onlooker {
            body,
            group: self.walker.group,
            direction,
            speed,
            sight: (FURTHER * self.attention.range).min(FURTHEST_SIGHT),
            field_of_view: profile.field_of_view,
            extrapolation: f32::from(profile.prediction != Prediction::Off),
        };
        leg.map = CrowdMap::seen_by(&onlooker, crowd, terrain);
        let beyond = route
            .points()
            .take(GATES_AHEAD)
            .find(|point| point.distance(here) > leg.length + BEYOND_THE_LEG)
            .unwrap_or(route.end);
        leg.onward_turn = direction.perp_dot((beyond - here).normalize_or_zero());
        leg.metres_after = (route.remaining - leg.length).max(0.0);
        leg.speed_share = body.velocity.length() / speed;
        leg.preferred_speed = speed;
        placed
    }
}

pub fn plan(
    clock: Res<Clock>,
    terrain: Res<Terrain>,
    crowd: Res<Crowd>,
    policies: Res<Policies>,
    mut walkers: Query<Planning, With<Cognitive>>,
) {
    let due = walkers.iter_mut().filter(|one| one.is_due(clock.step));
    parallel::batches(due, BATCH_ROWS / 8, |batch| {
        for one in batch.iter_mut() {
            one.plan.conflict = one.threats.first().map(|threat| threat.point);
            one.plan.made_step = clock.step;
        }
        let Some(planner) = policies.get(PLANNER) else { return };
        // First the paths of oncoming people, which move their points of conflict.
        let oncoming: Vec<(usize, PlacedLeg)> = (batch.iter().enumerate())
            .filter_map(|(index, one)| {
                let threat = one.threats.first()?;
                let ahead = one.route.direction;
                Some((index, PlacedLeg::of_oncoming(&terrain, threat, one.body, ahead, one.profile.0)?))
            })
            .collect();
        let theirs = actions(planner, oncoming.iter().map(|(_, placed)| placed));
        for ((index, placed), action) in oncoming.iter().zip(theirs.chunks(CONTROLS)) {
            let threat = &mut batch[*index].threats[0];
            let path = placed.path(&terrain, action);
            let along = (threat.expected.length() * threat.seconds).min(placed.leg.length);
            threat.point += path.map_or(Vec2::ZERO, |path| path.at(along) - (placed.origin + placed.direction * along));
        }
        let own: Vec<PlacedLeg> = batch.iter().map(|one| one.leg(&crowd, &terrain)).collect();
        let means = actions(planner, own.iter());
        for ((one, placed), mean) in batch.iter_mut().zip(own).zip(means.as_chunks::<CONTROLS>().0) {
            let noise = policies.plan_noise;
            let action = mean.map(|mean| if noise > 0.0 { mean + noise * normal(&mut one.random) } else { mean });
            one.plan.path = placed.path(&terrain, &action);
            if let Some(trace) = &mut one.trace {
                trace.0 = Some(PlanChoice { leg: placed.leg, mean: *mean, action });
            }
        }
    });
}
