//! One episode after another.

use std::path::Path;
use std::sync::OnceLock;

use bevy::math::Vec2;

use super::picture::{self, Picture};
use super::senses::{Nearby, Senses};
use super::settings::{Drive, Robot};
use crate::error::{Error, Result, fail};
use crate::geometry::nearest_on_segment;
use crate::measure::delay::ArrivalTimes;
use crate::random::fork;
use crate::run::options::Options;
use crate::run::simulation::Simulation;
use crate::scene::filming::camera::{CameraView, Key};
use crate::scene::{Area, Build, ObstacleKind, Scene, USUAL_WIDTH};
use crate::sim::bodies::ObstacleBody;
use crate::sim::clock::{STEP, steps_in};
use crate::sim::place::{CORE_RADIUS, Terrain};
use crate::sim::routes::Route;
use crate::sim::{Intervention, ObstacleId};

/// In m/s², and in radians a second.
const ACCELERATION: f32 = 3.0;
const TURN_RATE: f32 = 2.0;
/// Its middle must come this near to the goal, in metres.
const AT_GOAL: f32 = 0.3;
/// Hall's intimate distance, between the robot's edge and someone's shoulders.
const INTIMATE: f32 = 0.45;
/// A start and a goal are drawn at least this share of the floor's longer side apart, but never need be further than this.
const TRIP_SHARE: f32 = 0.6;
const LONG_TRIP: f32 = 10.0;
/// For reaching the goal, for a collision, for each metre nearer, and for each second inside someone's intimate distance.
const REWARDS: [f32; 4] = [5.0, -10.0, 0.5, -1.0];
/// Someone who has just appeared could not have been avoided.
const NEWCOMER_STEPS: u64 = 10;

/// How an episode has gone so far.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
#[non_exhaustive]
pub struct RobotReport {
    /// Of the last step.
    pub reward: f32,
    /// It has reached the goal.
    pub success: bool,
    /// It has touched a person, a wall or an obstacle.
    pub collision: bool,
    /// Its time is up, with neither.
    pub timeout: bool,
    /// Since the episode began.
    pub seconds: f32,
    /// From its edge to anyone's shoulders, in metres, and no more than the range of its senses.
    pub least_distance: f32,
    /// How often it has come within 0.45 m of someone.
    pub intrusions: u32,
    /// The seconds that it has cost the people, summed. It is known once the episode is over, if it is measured.
    pub delay: Option<f32>,
}

impl RobotReport {
    /// Whether the episode has ended.
    pub fn is_over(&self) -> bool {
        self.success || self.collision || self.timeout
    }
}

/// A robot among a scene's people. An episode is decided by its seed and the actions.
pub struct RobotWorld {
    scene: Scene,
    options: Options,
    robot: Robot,
    senses: Senses,
    simulation: Simulation,
    actions: Vec<(f32, Intervention)>,
    body: ObstacleBody,
    goal: Vec2,
    /// The next point of its shortest way, and the metres from there on.
    waypoint: (Vec2, f32),
    people: Vec<Nearby>,
    obstacles: Vec<ObstacleBody>,
    intruded: Vec<u64>,
    /// The same run without the robot, and when people arrive with it and without.
    twin: Option<Simulation>,
    arrivals: [ArrivalTimes; 2],
    report: RobotReport,
    moves: Vec<Vec2>,
    floor: OnceLock<Picture>,
}

impl RobotWorld {
    /// Begins an episode with the options' seed.
    pub fn new(scene: &Scene, options: &Options, robot: Robot) -> Result<Self> {
        robot.check()?;
        let options = options.clone().preloaded()?;
        let kind = ObstacleKind::disc(robot.radius).danger(robot.danger);
        let mut world = Self {
            simulation: Simulation::new(scene, &options)?,
            body: ObstacleBody::at_rest(ObstacleId::MOUSE, kind, Vec2::ZERO, Vec2::X),
            senses: Senses::new(&robot),
            scene: scene.clone(),
            options,
            robot,
            actions: Vec::new(),
            goal: Vec2::ZERO,
            waypoint: (Vec2::ZERO, 0.0),
            people: Vec::new(),
            obstacles: Vec::new(),
            intruded: Vec::new(),
            twin: None,
            arrivals: Default::default(),
            report: RobotReport::default(),
            moves: Vec::new(),
            floor: OnceLock::new(),
        };
        world.begin().map(|()| world)
    }

    /// Begins another episode.
    pub fn reset(&mut self, seed: u64) -> Result<()> {
        self.options.seed = seed;
        self.simulation = Simulation::new(&self.scene, &self.options)?;
        self.begin()
    }

    fn begin(&mut self) -> Result<()> {
        let needs_twin = self.robot.measures_delay && self.robot.is_visible;
        self.twin = needs_twin.then(|| Simulation::new(&self.scene, &self.options)).transpose()?;
        for simulation in self.twin.iter_mut().chain([&mut self.simulation]) {
            (0..steps_in(self.robot.warm_up)).for_each(|_| simulation.step());
        }
        let (start, goal) = self.draw_trip()?;
        self.goal = goal;
        self.body.position = start;
        self.body.velocity = Vec2::ZERO;
        self.find_way();
        self.body.heading = (self.waypoint.0 - start).normalize_or(Vec2::X);
        self.actions = Default::default();
        self.moves.clear();
        self.intruded = Default::default();
        self.arrivals = Default::default();
        self.report = RobotReport { least_distance: self.robot.range, ..RobotReport::default() };
        self.intervene(Intervention::AddObstacle {
            id: self.body.id,
            at: self.scene.plan.written(start),
            kind: self.body.kind,
            heading: Some(self.body.heading.to_angle().to_degrees().round()),
            level: None,
            unseen: !self.robot.is_visible,
        })?;
        self.look();
        Ok(())
    }

    fn terrain(&self) -> &Terrain {
        self.simulation.readings().terrain()
    }

    fn route(&self, from: Vec2, to: Vec2) -> Option<Route> {
        Route::find(
            self.terrain(),
            from,
            to,
            Build { width: 2.0 * self.robot.radius + 0.1, mobility: crate::scene::Mobility::Wheeled },
        )
        .filter(|route| !route.leaves_this_floor())
    }

    fn draw_trip(&self) -> Result<(Vec2, Vec2)> {
        let plan = &self.scene.plan;
        let readings = self.simulation.readings();
        let radius = self.robot.radius;
        let has_room =
            |at: Vec2, room: f32| self.terrain().walls.distance(at) > radius + room && self.terrain().plan.contains(at);
        let given = |name: &str, point: Option<_>| match point.map(|point| plan.local(point)) {
            Some(at) if !at.is_finite() || !has_room(at, 0.0) => {
                fail!("the robot does not fit at its {name}, {}", plan.describe(at))
            }
            at => Ok(at),
        };
        let start = given("start", self.robot.start)?;
        let goal = given("goal", self.robot.goal)?;
        let floor = Area::new(plan.regions_on(0))?;
        let stream = &mut fork(self.options.seed, "robot", 0);
        let people = readings.walkers();
        let obstacles = readings.obstacles();
        let is_free = |at: Vec2| {
            people.iter().all(|person| person.body.position.distance(at) > radius + 1.0)
                && obstacles.iter().all(|obstacle| obstacle.gap_to(at).0 > radius + 0.5)
        };
        let trip = |attempt: u32| {
            let from = start.or_else(|| Some(floor.draw(stream)).filter(|at| has_room(*at, 0.3) && is_free(*at)))?;
            let to = goal.or_else(|| Some(floor.draw(stream)).filter(|at| has_room(*at, 0.3)))?;
            let least = (2.0 * TRIP_SHARE * plan.half_size.max_element()).min(LONG_TRIP)
                * (2.0 - attempt as f32 / 1000.0).min(1.0);
            let fits = |metres: f32| {
                (least..0.6 * self.robot.top_speed * self.robot.seconds + attempt as f32 / 100.0).contains(&metres)
            };
            let is_given = start.is_some() && goal.is_some();
            let route = (is_given || fits(from.distance(to))).then(|| self.route(from, to))??;
            (is_given || fits(route.remaining)).then_some((from, to))
        };
        let attempts = if start.is_some() && goal.is_some() { 1 } else { 2000 };
        (0..attempts).find_map(trip).ok_or_else(|| {
            Error::new(format!(
                "{}: no way on the first level is free for a robot {} m wide",
                self.scene.source.name,
                2.0 * radius
            ))
        })
    }

    fn find_way(&mut self) {
        let here = self.body.position;
        let ahead = |route: Route| (here + route.direction * route.leg.max(0.5), route.remaining - route.leg.max(0.5));
        self.waypoint = self.route(here, self.goal).map_or((self.goal, 0.0), ahead);
    }

    fn intervene(&mut self, intervention: Intervention) -> Result<()> {
        self.simulation.apply(&intervention)?;
        self.actions.push((self.simulation.seconds() as f32, intervention));
        Ok(())
    }

    /// Notes who is in range and in sight, nearest first. Returns the least gap to an obstacle.
    fn look(&mut self) -> f32 {
        let readings = self.simulation.readings();
        let here = self.body.position;
        let walls = &readings.terrain().walls;
        let clearance = readings.terrain().walls.distance(here);
        self.people.clear();
        for person in readings.walkers() {
            let walker = person.walker;
            let body = person.body;
            let distance = person.body.position.distance(here);
            let radius = walker.radius - CORE_RADIUS + USUAL_WIDTH / 2.0;
            let is_newcomer = walker.entered_step > 0 && readings.step() < walker.entered_step + NEWCOMER_STEPS;
            if distance < self.robot.range
                && !(is_newcomer && distance < self.robot.radius + radius + INTIMATE)
                && (distance < clearance + body.clearance || walls.let_through(here, body.position, Vec2::ZERO))
            {
                self.people.push(Nearby {
                    id: walker.id,
                    offset: body.position - here,
                    velocity: body.velocity,
                    radius,
                });
            }
        }
        self.people.sort_unstable_by(|a, b| {
            a.offset.length_squared().total_cmp(&b.offset.length_squared()).then(a.id.cmp(&b.id))
        });
        self.obstacles = readings.obstacles();
        self.obstacles.retain(|obstacle| obstacle.id != self.body.id && obstacle.gap_to(here).0 < self.robot.range);
        let stairs = walls.stair_ends(here).map(|[left, right]| nearest_on_segment(here, left, right).distance(here));
        self.obstacles.iter().map(|obstacle| obstacle.gap_to(here).0).chain(stairs).fold(clearance, f32::min)
            - self.robot.radius
    }

    /// Moves the robot and the people on by 0.1 s.
    pub fn step(&mut self, action: Vec2) -> Result<RobotReport> {
        if self.report.is_over() {
            fail!("the episode is over"; "reset it");
        }
        if !action.is_finite() {
            fail!("the action is ({}, {}), but must be two numbers from -1 to 1", action.x, action.y);
        }
        self.moves.push(action);
        let body = &mut self.body;
        let action = action.clamp(Vec2::NEG_ONE, Vec2::ONE);
        let top = self.robot.top_speed;
        body.velocity = match self.robot.drive {
            Drive::Holonomic => {
                body.velocity.move_towards(body.heading.rotate(action.clamp_length_max(1.0)) * top, ACCELERATION * STEP)
            }
            Drive::Differential => {
                let speed = body.velocity.dot(body.heading);
                body.heading = Vec2::from_angle(action.y * TURN_RATE * STEP).rotate(body.heading).normalize();
                body.heading * (speed + (action.x * top - speed).clamp(-ACCELERATION * STEP, ACCELERATION * STEP))
            }
        };
        let to = self.scene.plan.written(body.position + body.velocity * STEP);
        body.previous = std::mem::replace(&mut body.position, self.scene.plan.local(to.into()));
        self.intervene(Intervention::SteerObstacle { id: self.body.id, to })?;
        self.simulation.step();
        self.judge();
        Ok(self.report)
    }

    fn judge(&mut self) {
        let to_solid = self.look();
        let ObstacleBody { position, previous, velocity, .. } = self.body;
        let gap = |person: &Nearby| {
            let before = person.offset - (person.velocity - velocity) * STEP;
            nearest_on_segment(Vec2::ZERO, before, person.offset).length() - person.radius - self.robot.radius
        };
        let least = self.people.iter().map(gap).fold(self.robot.range, f32::min);
        let intruded: Vec<u64> =
            self.people.iter().filter(|person| gap(person) < INTIMATE).map(|person| person.id).collect();
        let steps = self.simulation.steps() - steps_in(self.robot.warm_up);
        let report = &mut self.report;
        report.intrusions += intruded.iter().filter(|id| !self.intruded.contains(id)).count() as u32;
        report.least_distance = report.least_distance.min(least);
        report.seconds = steps as f32 / 10.0;
        self.intruded = intruded;
        report.collision = least.min(to_solid) < 0.0;
        report.success = !report.collision && position.distance(self.goal) < AT_GOAL;
        report.timeout = !report.collision && !report.success && steps >= steps_in(self.robot.seconds);
        let progress = previous.distance(self.waypoint.0) - position.distance(self.waypoint.0);
        let depth = (1.0 - least / INTIMATE).clamp(0.0, 1.0);
        let earned = [report.success.into(), report.collision.into(), progress, depth * STEP];
        report.reward = REWARDS.iter().zip(earned).map(|(reward, earned): (_, f32)| reward * earned).sum();
        if steps.is_multiple_of(10) || position.distance(self.waypoint.0) < AT_GOAL {
            self.find_way();
        }
        let [with, without] = &mut self.arrivals;
        let is_over = self.report.is_over();
        if let Some(twin) = &mut self.twin {
            twin.step();
            with.note(self.simulation.readings(), is_over);
            without.note(twin.readings(), is_over);
        }
        self.report.delay = (is_over && self.robot.measures_delay).then(|| with.delay_behind(without) as f32);
    }

    /// Fills a row of [`Robot::observation_size`] numbers, in the robot's frame, where x is ahead and y to the left:
    /// the offset to the goal, the direction of the shortest way there, and its velocity; for each of the nearest
    /// people in sight the offset, the velocity and a 1, or else five zeros; and the lidar's distances.
    ///
    /// # Panics
    /// If the row is of another size.
    pub fn observe(&self, row: &mut [f32]) {
        let ObstacleBody { position, heading, velocity, .. } = self.body;
        let own = |vector: Vec2| Vec2::new(heading.x, -heading.y).rotate(vector).to_array();
        assert_eq!(row.len(), self.robot.observation_size());
        let (first, rest) = row.split_at_mut(6);
        let way = (self.waypoint.0 - position).normalize_or_zero();
        first.copy_from_slice([self.goal - position, way, velocity].map(own).as_flattened());
        let (people, lidar) = rest.split_at_mut(5 * self.robot.people);
        people.fill(0.0);
        for (row, person) in people.chunks_mut(5).zip(&self.people) {
            let [[x, y], [vx, vy]] = [person.offset, person.velocity].map(own);
            row.copy_from_slice(&[x, y, vx, vy, 1.0]);
        }
        self.senses.scan(self.terrain(), (position, heading), &self.people, &self.obstacles, self.robot.range, lidar);
    }

    /// How the episode has gone so far.
    pub fn report(&self) -> RobotReport {
        self.report
    }

    /// The seed of the episode, and its actions so far. Those give the same episode again.
    pub fn episode(&self) -> (u64, &[Vec2]) {
        (self.options.seed, &self.moves)
    }

    /// The first level from above, with the people in blue, the robot in orange and its goal in green.
    pub fn picture(&self) -> Picture {
        let mut picture = self.floor.get_or_init(|| Picture::of_floor(&self.scene.plan)).clone();
        let readings = self.simulation.readings();
        let is_shown = |at: Vec2| self.scene.plan.stack.sheet_of(at) == 0;
        picture.add_disc(self.goal, AT_GOAL, picture::GOAL);
        for obstacle in readings.obstacles().iter().filter(|it| it.id != self.body.id && is_shown(it.position)) {
            picture.add_obstacle(obstacle, picture::OBSTACLE);
        }
        for person in readings.walkers().into_iter().filter(|person| is_shown(person.body.position)) {
            let radius = person.walker.radius - CORE_RADIUS + USUAL_WIDTH / 2.0;
            picture.add_body(person.body.position, person.body.heading, radius, picture::PERSON);
        }
        picture.add_body(self.body.position, self.body.heading, self.robot.radius, picture::ROBOT);
        picture
    }

    /// The people, and the robot as one of the obstacles.
    pub fn simulation(&self) -> &Simulation {
        &self.simulation
    }

    /// Writes the scene with a take of this episode, which `sidestep view` and `sidestep record` play.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        let camera = vec![Key::new(0.0, CameraView::Chase(12.0))];
        self.simulation.save(path.as_ref(), (&self.scene, &self.options), self.robot.warm_up, &self.actions, camera)
    }
}
