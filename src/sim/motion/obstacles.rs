//! Obstacles that stand, patrol, dart about, keep to a timed path or are steered.

use std::f32::consts::TAU;

use bevy::prelude::*;
use rand::RngExt;

use super::course::{Course, time_along};
use super::deadlock::Deadlock;
use super::driving::{Pace, Traffic};
use super::handling::{Demand, Ground};
use crate::random::Stream;
use crate::scene::Afterwards;
use crate::scene::intervention::ObstacleId;
use crate::scene::{Footprint, Manners, Motion, Obstacle};
use crate::sim::bodies::{Crowd, History, ObstacleBody};
use crate::sim::clock::{Clock, STEP};
use crate::sim::passages::lanes::Waylaid;
use crate::sim::place::{Site, Terrain};

/// An obstacle that slides is no faster than this, in m/s.
const TOP_SPEED: f32 = 15.0;
/// The radius of a vehicle's tightest turn, as a share of its length.
const TURNING: f32 = 0.4;
/// A recorded vehicle, whose marks have headings, that enters at this speed or more was on its way for so many seconds before.
const UNDER_WAY_SPEED: f32 = 0.5;
const APPROACH_SECONDS: f32 = 4.0;

#[derive(Component, Debug, Clone)]
#[require(Waylaid)]
pub struct Mover {
    pub motion: Motion,
    /// It overrides its own motion.
    pub demand: Option<Demand>,
    manners: Manners,
    /// The obstacle as it starts.
    home: ObstacleBody,
    course: Course,
    deadlock: Deadlock,
    /// The time along its path at which it was last seen.
    last_time: f32,
    /// An erratic obstacle's present whim, and the seconds that it has left.
    whim: (Vec2, f32),
    stream: Stream,
}

impl Mover {
    /// Its body comes at the next step, or when its path begins.
    pub fn new(id: ObstacleId, obstacle: &Obstacle, stream: Stream) -> Self {
        let Obstacle { kind, start, heading, motion, manners } = obstacle.clone();
        let (places, velocity): (Vec<Vec2>, Vec2) = match &motion {
            Motion::Patrol { stops, .. } => (stops.clone(), Vec2::ZERO),
            Motion::Path { marks, .. } => (
                marks.iter().map(|mark| mark.at).collect(),
                (marks[1].at - start) / (marks[1].time - marks[0].time).max(1e-6),
            ),
            Motion::Still | Motion::Erratic { .. } => default(),
        };
        let heading = heading.or(places.iter().find_map(|place| (*place - start).try_normalize()));
        // A round bench faces the viewer.
        let usual = if matches!(kind.footprint, Footprint::Disc { .. }) { Vec2::NEG_Y } else { Vec2::X };
        let is_pausing = matches!(motion, Motion::Patrol { .. });
        let home =
            ObstacleBody { velocity, is_pausing, ..ObstacleBody::at_rest(id, kind, start, heading.unwrap_or(usual)) };
        Self {
            motion,
            demand: None,
            manners,
            home,
            course: Course::new(start),
            deadlock: default(),
            last_time: 0.0,
            whim: default(),
            stream,
        }
    }

    /// What puts it in the scene.
    pub fn arrival(&self) -> (ObstacleBody, History) {
        (self.home, History::steady(self.home.position, self.home.velocity))
    }

    fn dart(&mut self, body: &ObstacleBody, terrain: &Terrain, range: f32, speed: f32) -> Vec2 {
        let random = &mut self.stream;
        self.whim.1 -= STEP;
        if self.whim.1 <= 0.0 {
            let homeward = (self.home.position - body.position) / range;
            let direction =
                (Vec2::from_angle(random.random_range(0.0..TAU)) + homeward * homeward.length()).normalize_or_zero();
            self.whim =
                (direction * speed * random.random_range(-0.2_f32..1.5).max(0.0), random.random_range(0.4..1.4));
        }
        let (direction, length) = (body.velocity.lerp(self.whim.0, 0.4) * STEP).normalize_and_length();
        let reach = body.kind.footprint.reach();
        body.position
            + direction * (terrain.walls.free_distance(body.position, direction, length + reach) - reach).max(0.0)
    }

    /// The next position, and the heading if that is given.
    fn next_pose(&mut self, body: &ObstacleBody, ground: Ground, traffic: &Traffic) -> (Vec2, Option<Vec2>) {
        if matches!(self.motion, Motion::Patrol { .. }) {
            self.course.position = body.position - self.deadlock.aside;
        }
        let steered = Pace { share: 1.0, waits_for_people: false };
        let pace = self.demand.map_or_else(
            || traffic.pace(body, self.manners, self.course, self.deadlock.aside, &self.motion),
            |_| steered,
        );
        self.course = self.course.after(&self.motion, f64::from(pace.share) / 10.0);
        self.deadlock.step(body, pace.waits_for_people, ground.terrain, traffic.crowd);
        self.deadlock.keep_off_walls(self.course.position, body.kind.footprint.size().y / 2.0, ground.terrain);
        match (self.demand, &self.motion) {
            (Some(Demand::Slide(target)), _) => (body.position.move_towards(target, TOP_SPEED * STEP), None),
            (Some(demand), _) => {
                let driven = ground.drive(body, demand);
                let kept = if ground.pins_someone(body, &driven, traffic.crowd) { body } else { &driven };
                (kept.position, Some(kept.heading))
            }
            (None, Motion::Still) => (body.position, None),
            (None, &Motion::Erratic { range, speed }) => (self.dart(body, ground.terrain, range, speed), None),
            (None, Motion::Path { .. } | Motion::Patrol { .. }) => {
                // It pulls over without turning.
                let kept = (pace.waits_for_people && self.deadlock.aside != Vec2::ZERO).then_some(body.heading);
                (self.course.position + self.deadlock.aside, self.course.heading.or(kept))
            }
        }
    }
}

pub fn come_and_go(
    mut commands: Commands,
    clock: Res<Clock>,
    mut crowd: ResMut<Crowd>,
    mut obstacles: Query<(Entity, &mut Mover, Has<ObstacleBody>)>,
) {
    crowd.approaching.clear();
    for (entity, mover, is_there) in &mut obstacles {
        let mover = mover.into_inner();
        let mut is_due = true;
        let mut starts_again = false;
        if let Motion::Path { marks, then } = &mover.motion
            && mover.demand.is_none()
        {
            if !is_there {
                mover.course.seconds = (clock.seconds() - 0.1).max(0.0);
            }
            let now = time_along(marks, *then, mover.course.seconds + if clock.step > 0 { 0.1 } else { 0.0 });
            let has_left = *then == Afterwards::Leave && now > marks[marks.len() - 1].time + STEP / 2.0;
            is_due = !has_left && (is_there || now > marks[0].time - STEP / 2.0);
            let home = mover.home;
            let early = marks[0].time - now;
            let is_under_way = marks[0].heading.is_some() && home.velocity.length() >= UNDER_WAY_SPEED;
            if !is_there && !is_due && is_under_way && (0.0..APPROACH_SECONDS).contains(&early) {
                let position = home.position - home.velocity * early;
                crowd.approaching.push((entity, ObstacleBody { position, previous: position, ..home }));
            }
            starts_again = now < std::mem::replace(&mut mover.last_time, now);
        }
        if is_due && (!is_there || starts_again) {
            mover.course.position = mover.home.position;
            commands.entity(entity).insert(mover.arrival());
        } else if is_there && !is_due {
            commands.entity(entity).despawn();
        }
    }
}

pub fn advance(
    clock: Res<Clock>,
    terrain: Res<Terrain>,
    site: Res<Site>,
    crowd: Res<Crowd>,
    mut obstacles: Query<(&mut ObstacleBody, &mut Mover, &mut Waylaid)>,
) {
    let traffic = Traffic { seconds: clock.seconds(), signals: &site.signals, crowd: &crowd };
    for (mut body, mut mover, mut waylaid) in obstacles.iter_mut().filter(|_| clock.step > 0) {
        let (next, heading) = mover.next_pose(&body, Ground { terrain: &terrain, roads: &site.roads }, &traffic);
        waylaid.0 = mover.deadlock.asked_way(&body, mover.course, &mover.motion);
        body.is_pausing = mover.deadlock.is_pausing();
        let moved = next - body.position;
        let radius = match body.kind.footprint {
            Footprint::Disc { .. } => 0.3,
            Footprint::Rectangle { length, .. } => TURNING * length,
        };
        let turned = body.heading.rotate_towards(moved.normalize_or(body.heading), moved.length() / radius);
        body.heading = heading.unwrap_or(turned).normalize();
        body.previous = std::mem::replace(&mut body.position, next);
        // One that has only just appeared, at its first mark, is already under way.
        if !(body.is_added() && moved.length() < 1e-3) {
            body.velocity = moved / STEP;
        }
    }
}
