//! The thesis's interaction task, with its rewards.

use std::f32::consts::TAU;

use bevy::math::Vec2;
use rand::RngExt;
use rayon::prelude::*;

use super::rollout::{EPISODE_REWARD_SCALE, Event, Horizon, Rollout, Transition};
use super::task::{Experience, Round, Task};
use crate::error::Result;
use crate::learn::worlds::rect;
use crate::minds::steering::{ActionLog, Steering};
use crate::minds::thesis::interact::THESIS_INTERACTION;
use crate::policy::{Network, Policies, Variant};
use crate::random::{Stream, fork};
use crate::run::{Options, Simulation};
use crate::scene::coefficients::Prediction;
use crate::scene::{Afterwards, Mark, Motion, Obstacle, ObstacleKind, Plan, Profile, Scene};
use crate::sim::bodies::{Body, Crowd, Walker};
use crate::sim::clock::STEP;

pub const TERMS: [(&str, f32); 4] = [("goal", 1.0), ("speed", 1.0), ("turning", 1.0), ("nearness", 1.0)];
/// The author's costs of a step: of a squared error in speed, and of being inside an obstacle of danger 1.
const SPEED_COST: f32 = 0.3;
const NEARNESS_COST: f32 = 0.11;
/// The obstacle of its own room is within so many metres.
const OWN_ROOM: f32 = 20.0;
/// The squared distances over which nearness fades, for each metre of the obstacle's size.
const FULL_NEARNESS: f32 = 1.0;
const NO_NEARNESS: f32 = 5.0;
/// Degrees a second.
const ABRUPT: f32 = 90.0;
pub const EPISODE_SECONDS: f32 = 12.0;

/// Rooms of 10 m by 10 m in a row. In each, one walker has a goal nearby, and an obstacle crosses its way.
fn encounters(rooms: usize, stream: &mut Stream) -> Result<Scene> {
    let floor: Vec<_> = (0..rooms).map(|room| rect(30.0 * room as f32..30.0 * room as f32 + 10.0, 0.0..10.0)).collect();
    let mut scene = Scene::empty(Plan::new(&floor, &[])?);
    for room in 0..rooms {
        let start = scene.plan.local((30.0 * room as f64 + 5.0, 5.0).into());
        let [to_goal, heading, across] = [(); 3].map(|()| Vec2::from_angle(stream.random_range(0.0..TAU)));
        let goal = start + to_goal * stream.random_range(2.0..4.5);
        let person = scene.add_person(start, goal);
        person.velocity = heading * 0.7;
        person.speed = 1.3;
        let radius = stream.random_range(0.25..1.0);
        let speed = stream.random_range(0.5..1.6);
        let meeting = start.lerp(goal, stream.random_range(0.4..0.9));
        // It sets off well clear of the walker.
        let is_clear = |lead: &f32| (meeting - across * *lead).distance(start) > radius + 1.5;
        let lead = (2..).map(|metres| metres as f32).find(is_clear).unwrap_or(2.0);
        let from = meeting - across * lead;
        let marks = [(0.0, from), (9.0 / speed, from + across * 9.0)]
            .map(|(time, at)| Mark { time, at, heading: None })
            .to_vec();
        let motion = Motion::Path { marks, then: Afterwards::Leave };
        scene.obstacles.push(Obstacle::new(ObstacleKind::disc(radius).danger(stream.random()), from, motion));
    }
    Ok(scene)
}

pub struct ThesisInteractionTask {
    pub coefficients: Vec<f32>,
    pub variant: Variant,
}

/// A walker as it was a step ago, and the degrees that it had then just turned by.
#[derive(Clone, Copy)]
struct Earlier {
    distance: f32,
    heading: Vec2,
    turn: f32,
}

fn terms(Transition { world, walker, event, .. }: Transition, earlier: &mut Option<Earlier>) -> [f32; TERMS.len()] {
    let (own, body, steering) = walker.components::<(&Walker, &Body, &Steering)>();
    let distance = body.position.distance(own.goal);
    let heading = steering.heading;
    let before = earlier.unwrap_or(Earlier { distance, heading, turn: 0.0 });
    *earlier = Some(Earlier { distance, heading, turn: steering.bearing(before.heading).to_degrees().abs() });
    let ending = match event {
        Event::Decided | Event::Walked => -0.005,
        Event::Arrived => 0.5,
        Event::TimedOut => -1.0,
    };
    let goal = 0.2 * (before.distance - distance) + ending;
    let speed = -SPEED_COST * (steering.speed - own.preferred_speed).powi(2);
    let turning = -0.01 * f32::from(before.turn / STEP > ABRUPT);
    let crowd = world.resource::<Crowd>();
    let obstacles = crowd.solids_near(body.position, OWN_ROOM).map(|(slot, _)| crowd.as_seen_from(body.position, slot));
    let obstacles = obstacles.map(|obstacle| (obstacle.position.distance(body.position), obstacle));
    let (blend, nearness) = obstacles.min_by(|a, b| a.0.total_cmp(&b.0)).map_or((0.0, 0.0), |(distance, obstacle)| {
        let size = 2.0 * obstacle.radius;
        let fading = (NO_NEARNESS - distance * distance / size) / (NO_NEARNESS - FULL_NEARNESS);
        (1.0 / (distance / size + 1.0), -NEARNESS_COST * obstacle.danger * fading.clamp(0.0, 1.0))
    });
    [goal * (1.0 - blend), speed * (1.0 - blend), turning * (1.0 - blend), nearness * blend]
}

impl ThesisInteractionTask {
    fn roll_out(&self, actor: &Network, noise: f32, stream: &mut Stream) -> Result<Rollout> {
        let mut options = Options::default().mind("thesis").seed(stream.random()).seconds(EPISODE_SECONDS);
        let mut policies = Policies::only(THESIS_INTERACTION, actor, noise);
        policies.variant = self.variant;
        // The thesis trains on where the obstacle is, and adds prediction afterwards.
        options.profile = Some(Profile { prediction: Prediction::Off, ..Profile::TYPICAL });
        options.policies = Some(policies);
        options.guard = false;
        let simulation = &mut Simulation::new(&encounters(32, stream)?, &options)?;
        Ok(Rollout::collect::<ActionLog, _, _>(simulation, Horizon::Episode, &self.coefficients, terms))
    }
}

impl Task for ThesisInteractionTask {
    fn collect(&mut self, round: &Round) -> Result<Vec<Experience>> {
        let roll_out = |world| self.roll_out(round.actor, round.noise, &mut fork(round.seed, "world", world));
        (0..6).into_par_iter().map(|world| Ok(roll_out(world)?.into_experience(round, EPISODE_REWARD_SCALE))).collect()
    }

    fn examine(&self, actor: &Network) -> Result<f32> {
        (0..8).map(|world| Ok(self.roll_out(actor, 0.0, &mut fork(0, "exam", world))?.mean_return() / 8.0)).sum()
    }
}
