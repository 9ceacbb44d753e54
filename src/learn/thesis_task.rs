//! The thesis's two tasks, with its rewards.

use std::f32::consts::TAU;

use bevy::prelude::*;
use rand::RngExt;
use rayon::prelude::*;

use super::curriculum::rect;
use super::episodes::{self, Episode, Event};
use super::planner_task::try_out;
use super::trainer::{Harvest, Round, Task};
use crate::error::Result;
use crate::minds::policies::{Policies, Variant};
use crate::minds::steering::{Moment, Steering};
use crate::minds::thesis::THESIS_INTERACTION;
use crate::minds::thesis::interact::TOP_TURN;
use crate::minds::thesis::plan::{Corridor, HALF_WIDTH};
use crate::policy::Network;
use crate::random::{Stream, fork};
use crate::run::{Options, Simulation};
use crate::scene::coefficients::Prediction;
use crate::scene::format::Afterwards;
use crate::scene::{Look, Motion, Obstacle, Person, Plan, Profile, Scene};
use crate::sim::body::Body;
use crate::sim::crowd::Crowd;
use crate::sim::routes::Route;
use crate::sim::schedule::STEP;
use crate::sim::walker::Walker;

/// κ1 to κ6, as in the default set of Table 5.3.
pub const PLANNER_TERMS: [(&str, f32); 6] =
    [("length", 0.03), ("turns", 0.006), ("parallel", 0.001), ("side", 0.001), ("walls", 0.0005), ("obstacle", 0.03)];
pub const INTERACTION_TERMS: [(&str, f32); 4] = [("goal", 1.0), ("speed", 1.0), ("turning", 1.0), ("nearness", 1.0)];
const SHARDS: u64 = 2;
const CORRIDORS_PER_SHARD: usize = 256;
const MOST_TRIES: u8 = 100;
const SAMPLES_PER_SEGMENT: usize = 18;
/// The walker's radius, for telling a collision.
pub const BODY_RADIUS: f32 = 0.25;
/// Nearness fades to nothing this far from the obstacle, in metres.
const COMFORT: f32 = 1.0;
pub const EPISODE_SECONDS: f32 = 12.0;

pub struct PlannerTask {
    coefficients: Vec<f32>,
    /// By shard: corridors in which the path hit the obstacle, and how often.
    unsolved: Vec<Vec<(Corridor, u8)>>,
}

fn draw_corridor(stream: &mut Stream) -> Corridor {
    let mut across = || stream.random_range(-HALF_WIDTH..HALF_WIDTH);
    let (start_x, goal_x, obstacle_x) = (across(), across(), across());
    let obstacle =
        (Vec2::new(obstacle_x, stream.random_range(-10.0..10.0)), stream.random_range(0.5..2.0), stream.random());
    Corridor {
        start_x,
        goal_x,
        obstacle: stream.random_bool(0.5).then_some(obstacle),
        scale: stream.random_range(0.2..1.0),
    }
}

/// R1 to R6, and whether the path hits the obstacle.
fn judge_path(corridor: &Corridor, action: &[f32]) -> ([f32; PLANNER_TERMS.len()], bool) {
    let (scale, mut terms, mut hits) = (corridor.scale, [0.0; PLANNER_TERMS.len()], false);
    let shrunk = |point: Vec2| point * Vec2::new(1.0, scale);
    let points = corridor.points(action).map(shrunk);
    for (index, pair) in points.windows(2).enumerate() {
        let segment = pair[1] - pair[0];
        terms[0] -= scale * segment.length_squared();
        terms[1] -= f32::from(
            index > 0 && (pair[0] - points[index - 1]).normalize().dot(segment.normalize()) < 30_f32.to_radians().cos(),
        );
        terms[2] -= scale * f32::from(segment.x.abs() > 0.4);
        for point in
            (0..SAMPLES_PER_SEGMENT).map(|sample| pair[0] + segment * sample as f32 / SAMPLES_PER_SEGMENT as f32)
        {
            terms[3] -= scale * f32::from(point.x > 0.0);
            terms[4] -= f32::from(point.x.abs() > HALF_WIDTH - 0.5);
            if let Some((at, radius, risk)) = corridor.obstacle {
                let depth = point.distance_squared(shrunk(at)) / (radius * radius) - 1.0;
                terms[5] += risk * risk * if depth < 0.0 { depth } else { 0.01 };
                hits |= depth < 0.0;
            }
        }
    }
    (terms, hits)
}

impl PlannerTask {
    pub fn new(coefficients: &[f32]) -> Self {
        Self { coefficients: coefficients.to_vec(), unsolved: vec![Vec::new(); SHARDS as usize] }
    }
}

fn try_corridors(
    corridors: &[(Corridor, u8)],
    coefficients: &[f32],
    actor: &Network,
    noise: f32,
    stream: &mut Stream,
) -> Harvest {
    let reward = |(corridor, _): &(Corridor, u8), action: &[f32]| {
        let mut terms = judge_path(corridor, action).0;
        terms.iter_mut().zip(coefficients).for_each(|(term, coefficient)| *term *= coefficient);
        terms
    };
    try_out(corridors, |(corridor, _), row| corridor.observe(row), reward, actor, noise, stream)
}

impl Task for PlannerTask {
    fn collect(&mut self, round: &Round) -> Result<Vec<Harvest>> {
        let gather = |(shard, corridors): (usize, &mut Vec<(Corridor, u8)>)| {
            let stream = &mut fork(round.seed, "corridors", shard as u64);
            // At most half are kept, or those with no way round would crowd out the rest.
            corridors.truncate(CORRIDORS_PER_SHARD / 2);
            corridors.resize_with(CORRIDORS_PER_SHARD, || (draw_corridor(stream), 0));
            let harvest = try_corridors(corridors, &self.coefficients, round.actor, round.noise, stream);
            let mut means = harvest.batch.means.chunks(harvest.batch.means.len() / CORRIDORS_PER_SHARD);
            corridors.retain_mut(|(corridor, tries)| {
                *tries += super::planner_task::TRIES as u8;
                means.next().is_some_and(|mean| judge_path(corridor, mean).1) && *tries < MOST_TRIES
            });
            harvest
        };
        Ok(self.unsolved.par_iter_mut().enumerate().map(gather).collect())
    }

    fn examine(&self, actor: &Network) -> Result<f32> {
        let stream = &mut fork(0, "exam", 0);
        let corridors: Vec<(Corridor, u8)> = (0..2048).map(|_| (draw_corridor(stream), 0)).collect();
        Ok(try_corridors(&corridors, &self.coefficients, actor, 0.0, stream).mean_reward())
    }
}

/// Rooms of 10 m by 10 m in a row. In each, one walker has a goal nearby, and an obstacle crosses its way.
pub fn encounters(rooms: usize, is_erratic: bool, stream: &mut Stream) -> Result<Scene> {
    let floor: Vec<_> = (0..rooms).map(|room| rect(30.0 * room as f32..30.0 * room as f32 + 10.0, 0.0..10.0)).collect();
    let mut scene = Scene::empty(Plan::new(&floor, &[])?);
    for room in 0..rooms {
        let start = scene.plan.local((30.0 * room as f64 + 5.0, 5.0).into());
        let [to_goal, heading, across] = [(); 3].map(|()| Vec2::from_angle(stream.random_range(0.0..TAU)));
        let goal = start + to_goal * stream.random_range(2.0..4.5);
        scene.people.push(Person { velocity: heading * 0.7, speed: 1.3, ..Person::new(room as u64 + 1, start, goal) });
        let (radius, speed, meeting) = (
            stream.random_range(0.25..1.0),
            stream.random_range(0.5..1.6),
            start.lerp(goal, stream.random_range(0.4..0.9)),
        );
        // It sets off well clear of the walker.
        let lead = (0..)
            .map(|metres| 2.0 + metres as f32)
            .find(|lead| (meeting - across * *lead).distance(start) > radius + 1.5)
            .unwrap_or(2.0);
        let from = meeting - across * lead;
        let marks = vec![(0.0, from), (9.0 / speed, from + across * 9.0)];
        let motion = if is_erratic {
            Motion::Erratic { range: 1.5, speed }
        } else {
            Motion::Path { marks, then: Afterwards::Leave }
        };
        let start = if is_erratic { meeting + (meeting - start).normalize() * radius } else { from };
        scene.obstacles.push(Obstacle { start, radius, danger: stream.random(), look: Look::Drum, motion });
    }
    Ok(scene)
}

pub struct InteractionTask {
    pub coefficients: Vec<f32>,
    pub variant: Variant,
}

fn interaction_terms(
    world: &World,
    walker: EntityRef,
    event: Event,
    last: Option<&Moment>,
    remaining: &mut Option<f32>,
) -> [f32; 4] {
    let (own, body, route, steering) = walker.components::<(&Walker, &Body, &Route, &Steering)>();
    let left = body.position.distance(own.goal);
    let progress = remaining.replace(left).unwrap_or(route.remaining) - left;
    let goal = 0.2 * progress + [-0.005, 0.5, -1.0][event as usize];
    let speed = -0.3 * STEP * (steering.speed - own.preferred_speed).powi(2);
    let turning = -0.01 * f32::from(last.is_some_and(|last| last.action.y.abs() * TOP_TURN / STEP > 90.0));
    let obstacles = world
        .resource::<Crowd>()
        .obstacles()
        .map(|(_, obstacle)| (obstacle.position.distance(body.position), obstacle));
    let (blend, nearness) = obstacles.min_by(|a, b| a.0.total_cmp(&b.0)).map_or((0.0, 0.0), |(distance, obstacle)| {
        let fading = 1.0 - (distance - obstacle.radius - BODY_RADIUS) / COMFORT;
        (1.0 / (distance / (2.0 * obstacle.radius) + 1.0), -2.0 * STEP * obstacle.danger * fading.clamp(0.0, 1.0))
    });
    [goal * (1.0 - blend), speed * (1.0 - blend), turning * (1.0 - blend), nearness * blend]
}

impl InteractionTask {
    fn play(&self, actor: &Network, noise: f32, stream: &mut Stream) -> Result<(Vec<Episode>, Harvest)> {
        let mut options = Options::default().mind("thesis").seed(stream.random()).seconds(EPISODE_SECONDS);
        let mut policies = Policies::only(THESIS_INTERACTION, actor, noise);
        policies.variant = self.variant;
        // The thesis trains on where the obstacle is, and adds prediction afterwards.
        options.profile = Some(Profile { prediction: Prediction::Off, ..Profile::TYPICAL });
        (options.policies, options.guard) = (Some(policies), false);
        Ok(episodes::play(
            Simulation::new(&encounters(32, false, stream)?, &options)?,
            &self.coefficients,
            interaction_terms,
        ))
    }
}

impl Task for InteractionTask {
    fn collect(&mut self, round: &Round) -> Result<Vec<Harvest>> {
        let gather = |world: u64| {
            let (episodes, harvest) = self.play(round.actor, round.noise, &mut fork(round.seed, "world", world))?;
            Ok(Harvest { batch: episodes::batch_of(&episodes, round), ..harvest })
        };
        (0..6).into_par_iter().map(gather).collect()
    }

    fn examine(&self, actor: &Network) -> Result<f32> {
        let scores =
            (0..8).map(|world| Ok(episodes::mean_reward(&self.play(actor, 0.0, &mut fork(0, "exam", world))?.0) / 8.0));
        scores.sum()
    }
}
