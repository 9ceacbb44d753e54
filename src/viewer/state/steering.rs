//! Turns the mouse and the arrow keys into interventions, for an obstacle or for the user's own figure.

use bevy::prelude::*;

use super::live_run::{LiveRun, RunStarted, Subject};
use super::playback::Playback;
use super::timeline::Intervene;
use crate::scene::intervention::Control;
use crate::scene::{Look, ObstacleKind};
use crate::sim::Intervention::{self, *};
use crate::sim::{ObstacleId, Readings};

/// A drag that begins this near to something takes hold of it, in metres.
const GRASP: f32 = 0.7;
const PERSON_RADIUS: f32 = 0.25;
const NO_KEYS: Control = Control::Keys { ahead: 0.0, left: 0.0 };

#[derive(Debug, Clone, Copy, PartialEq)]
enum Steered {
    Obstacle(ObstacleId),
    User,
}

#[derive(Resource)]
pub struct Steering {
    /// What the user puts down, unless they go on foot.
    pub kind: ObstacleKind,
    pub is_on_foot: bool,
    held: Option<Steered>,
    /// The last that was sent, so that it is not sent again at every frame.
    control: Option<Control>,
}

#[derive(Event)]
pub enum SteeringRequest {
    /// Takes hold of what is at a point, or else of the user's own. That is put down there, with this heading, if it
    /// is not yet on this level or is to be placed anew.
    Grab {
        point: Vec2,
        heading: Vec2,
        places_anew: bool,
    },
    Steer(Vec2),
    Release,
    /// The arrow keys, leftward and forward. If the user has nothing in the scene, it is put down near the point.
    Keys(Vec2, Vec2),
    Choose {
        kind: ObstacleKind,
        is_on_foot: bool,
    },
    Remove,
}

pub fn plugin(app: &mut App) {
    let kind = ObstacleKind { danger: Look::Robot.usual_danger(), ..ObstacleKind::disc(0.6) };
    app.insert_resource(Steering { kind, is_on_foot: false, held: None, control: None });
    app.add_observer(obey);
    app.add_observer(|_: On<RunStarted>, mut steering: ResMut<Steering>| {
        steering.held = default();
        steering.control = default();
    });
}

fn degrees(heading: Vec2) -> f32 {
    heading.to_angle().to_degrees().round()
}

/// The nearest place with room for something of this reach, or else the roomiest.
fn free_place(readings: Readings, near: Vec2, reach: f32) -> Vec2 {
    let terrain = readings.terrain();
    let spiral = (0..400).map(|turn| near + Vec2::from_angle(turn as f32 * 2.4) * (turn as f32).sqrt() * 0.8);
    let room = |place: Vec2| {
        let mut room = terrain.walls.distance(place).min(reach);
        readings
            .crowd()
            .each_within(place, reach, |_, person| room = room.min(person.position.distance(place).max(0.8 * reach)));
        room - 1e-3 * place.distance(near)
    };
    let places = spiral.filter(|place| terrain.plan.contains(*place)).map(|place| (room(place), place));
    places.max_by(|a, b| a.0.total_cmp(&b.0)).map_or_else(|| terrain.onto_floor(near), |(_, place)| place)
}

fn is_on_its_road(readings: Readings, kind: ObstacleKind, point: Vec2) -> bool {
    kind.look != Look::Robot && readings.site().roads.iter().any(|road| road.contains(point))
}

/// The nearest place where it is in no wall or planter.
fn onto_ground(readings: Readings, kind: ObstacleKind, point: Vec2) -> Vec2 {
    if is_on_its_road(readings, kind, point) {
        return point;
    }
    let terrain = readings.terrain();
    terrain.walls.push_clear(terrain.onto_floor(point), kind.footprint.size().y / 2.0)
}

impl Steering {
    /// Where the user's own is put down: near a point, and on no wall and no one.
    fn landing(&self, readings: Readings, point: Vec2) -> Vec2 {
        let kind = if self.is_on_foot { ObstacleKind::disc(PERSON_RADIUS) } else { self.kind };
        let ground = onto_ground(readings, kind, point);
        let reach = kind.footprint.reach() + PERSON_RADIUS;
        let mut is_taken = false;
        readings.crowd().each_within(ground, reach, |_, _| is_taken = true);
        if is_taken { free_place(readings, ground, reach) } else { ground }
    }

    pub fn is_active(&self) -> bool {
        self.held.is_some()
            || self.control.is_some_and(|control| matches!(control, Control::Keys { .. }) && control != NO_KEYS)
    }

    fn own(&self) -> Steered {
        if self.is_on_foot { Steered::User } else { Steered::Obstacle(ObstacleId::MOUSE) }
    }

    fn remove_own(run: &LiveRun) -> Vec<Intervention> {
        let obstacle = run.readings().obstacles().into_iter().find(|body| body.id == ObstacleId::MOUSE);
        obstacle
            .map(|body| RemoveObstacle { id: body.id })
            .into_iter()
            .chain(run.readings().user().map(|_| RemoveUser))
            .collect()
    }

    fn put_down(&mut self, run: &LiveRun, point: Vec2, heading: Vec2) -> Vec<Intervention> {
        let mut changes = Self::remove_own(run);
        let at = run.scene.plan.written(point);
        let heading = degrees(heading);
        let level = run.scene.plan.stack.name_at(point);
        let vehicle = AddObstacle {
            id: ObstacleId::MOUSE,
            at,
            kind: self.kind,
            heading: Some(heading),
            level: level.clone(),
            unseen: false,
        };
        changes.push(if self.is_on_foot { PlaceUser { at, heading, level } } else { vehicle });
        self.control = None;
        changes
    }

    fn send(&mut self, whom: Steered, control: Control) -> Option<Intervention> {
        (self.control.replace(control) != Some(control)).then_some(match whom {
            Steered::Obstacle(id) => DriveObstacle { id, control },
            Steered::User => WalkUser(control),
        })
    }

    /// While time stands still, it is carried there.
    fn steer(&mut self, run: &LiveRun, point: Vec2, is_paused: bool) -> Vec<Intervention> {
        let to = run.scene.plan.written(point);
        let (sent, carried) = match self.held {
            Some(whom @ Steered::Obstacle(id)) => {
                let Some(body) = run.readings().obstacles().into_iter().find(|body| body.id == id) else {
                    return Vec::new();
                };
                let slides = matches!(body.kind.look, Look::Drum | Look::Bench);
                let ground = onto_ground(run.readings(), body.kind, point);
                let sent = self.send(whom, Control::Toward(to));
                (
                    sent.map(|driven| if slides { SteerObstacle { id, to } } else { driven }),
                    PlaceObstacle { id, at: if slides { to } else { run.scene.plan.written(ground) } },
                )
            }
            Some(Steered::User) => {
                let Some(body) = run.readings().user() else { return Vec::new() };
                let heading = degrees(body.heading);
                let level = run.scene.plan.stack.name_at(point);
                (self.send(Steered::User, Control::Toward(to)), PlaceUser { at: to, heading, level })
            }
            None => return Vec::new(),
        };
        sent.map_or_else(Vec::new, |sent| is_paused.then_some(carried).into_iter().chain([sent]).collect())
    }
}

fn obey(
    request: On<SteeringRequest>,
    mut steering: ResMut<Steering>,
    run: Res<LiveRun>,
    playback: Res<State<Playback>>,
    mut commands: Commands,
) {
    let obstacles = run.readings().obstacles();
    let user = run.readings().user();
    let is_there = |id: ObstacleId| obstacles.iter().any(|body| body.id == id);
    let changes = match *request {
        SteeringRequest::Grab { point, heading, places_anew } => {
            let obstacle =
                obstacles.iter().find(|body| body.gap_to(point).0 < GRASP).map(|body| Steered::Obstacle(body.id));
            let under = user.filter(|body| body.position.distance(point) < GRASP).map(|_| Steered::User).or(obstacle);
            steering.held = under.or(Some(steering.own()));
            steering.control = None;
            let stack = &run.scene.plan.stack;
            let can_drive_there =
                |own: Subject| stack.level_at(own.position).is_none_or(|level| level == stack.sheet_of(point));
            let stays = !places_anew && *playback == Playback::Playing && run.driven().is_some_and(can_drive_there);
            if under.is_some() || stays {
                Vec::new()
            } else {
                let place = steering.landing(run.readings(), point);
                steering.put_down(&run, place, heading)
            }
        }
        SteeringRequest::Steer(point) => steering.steer(&run, point, *playback == Playback::Paused),
        SteeringRequest::Release => match steering.held.take() {
            Some(Steered::Obstacle(id)) if is_there(id) => vec![ReleaseObstacle { id }],
            _ => Vec::new(),
        },
        SteeringRequest::Keys(Vec2::ZERO, _) if !matches!(steering.control, Some(Control::Keys { .. })) => Vec::new(),
        SteeringRequest::Keys(keys, near) => {
            let own = steering.own();
            let mut changes = Vec::new();
            if !(if steering.is_on_foot { user.is_some() } else { is_there(ObstacleId::MOUSE) }) {
                let reach = if steering.is_on_foot { 0.6 } else { steering.kind.footprint.reach() + 0.5 };
                let place = free_place(run.readings(), near, reach);
                let free = |way: &Vec2| run.readings().terrain().walls.free_distance(place, *way, 50.0);
                let heading =
                    [Vec2::NEG_Y, Vec2::NEG_X, Vec2::Y, Vec2::X].into_iter().max_by(|a, b| free(a).total_cmp(&free(b)));
                changes = steering.put_down(&run, place, heading.unwrap_or(Vec2::X));
            }
            changes.extend(steering.send(own, Control::Keys { ahead: keys.y, left: keys.x }));
            changes
        }
        SteeringRequest::Choose { kind, is_on_foot } => {
            let changes_over = std::mem::replace(&mut steering.is_on_foot, is_on_foot) != is_on_foot;
            steering.kind = kind;
            match run.driven() {
                Some(own) if changes_over => steering.put_down(&run, own.position, own.heading),
                _ if is_there(ObstacleId::MOUSE) => vec![ReshapeObstacle { id: ObstacleId::MOUSE, kind }],
                _ => Vec::new(),
            }
        }
        SteeringRequest::Remove => {
            steering.control = None;
            Steering::remove_own(&run)
        }
    };
    changes.into_iter().for_each(|change| commands.trigger(Intervene(change)));
}
