//! The obstacle under the mouse, and the path that it has been given.

use bevy::prelude::*;

use super::Session;
use crate::random::fork;
use crate::run::Simulation;
use crate::scene::format::{Afterwards, MotionEntry, ObstacleEntry};
use crate::scene::{Look, Motion, Obstacle};
use crate::sim::obstacles::{self, Disc, Mover};
use crate::sim::schedule::STEPS_PER_SECOND;

/// Marks the obstacle that the user put down, as opposed to the scene's own.
#[derive(Component)]
struct Placed;

/// An obstacle in the user's hand, with the motion that it takes up again when let go.
#[derive(Component)]
struct Held(Motion);

pub struct Hand {
    pub radius: f32,
    pub danger: f32,
    pub look: Look,
    pub takes: Vec<Take>,
}

/// One obstacle's life, from being put down.
pub struct Take {
    entity: Entity,
    disc: Disc,
    /// Steps and places. Of a stand, only the two ends.
    marks: Vec<(u64, Vec2)>,
}

impl Default for Hand {
    fn default() -> Self {
        Self { radius: 0.6, danger: 0.5, look: Look::Robot, takes: Vec::new() }
    }
}

impl Hand {
    /// Called after every step.
    pub(super) fn watch(&mut self, simulation: &Simulation) {
        let step = simulation.steps();
        for (entity, disc) in simulation.read::<(Entity, &Disc, &Placed), _>(|(entity, disc, _)| (entity, *disc)) {
            let Some(take) = self.takes.last_mut().filter(|take| take.entity == entity) else {
                self.takes.push(Take { entity, disc, marks: vec![(step - 1, disc.previous), (step, disc.position)] });
                continue;
            };
            if take.marks.iter().rev().take(2).all(|(_, place)| *place == disc.position) {
                take.marks.pop();
            }
            take.marks.push((step, disc.position));
            take.disc = disc;
        }
    }
}

impl Session {
    /// What the mouse has done in this run, as obstacles for the scene file.
    pub(in crate::viewer) fn takes_as_obstacles(&self) -> Vec<ObstacleEntry> {
        let entries = self.hand.takes.iter().map(|Take { entity, disc, marks }| {
            let written =
                |&(step, place): &(u64, Vec2)| (step as f32 / STEPS_PER_SECOND as f32, self.scene.plan.written(place));
            let (time, at) = written(&marks[0]);
            let then =
                if self.simulation.world.get_entity(*entity).is_ok() { Afterwards::Stay } else { Afterwards::Leave };
            let motion = MotionEntry::Path { time, through: marks[1..].iter().map(written).collect(), then };
            ObstacleEntry { at, radius: disc.radius, danger: disc.danger, look: disc.look, motion: Some(motion) }
        });
        entries.collect()
    }

    /// Takes hold of the obstacle at `point`, or else puts the user's own down there.
    pub(in crate::viewer) fn grab(&mut self, point: Vec2) {
        let Hand { radius, danger, look, .. } = self.hand;
        let own = Obstacle { start: point, radius, danger, look, motion: Motion::Still };
        self.act_on_ghosts_too(move |Simulation { world, .. }| {
            let is_under = |(_, disc): &(Entity, &Disc)| disc.position.distance(point) < disc.radius + 0.7;
            let under = world.query::<(Entity, &Disc)>().iter(world).find(is_under).map(|(entity, _)| entity);
            let entity = under.unwrap_or_else(|| {
                remove_placed(world);
                let (mover, chance) = obstacles::bundle(&own, fork(0, "mouse", 0));
                world.spawn((mover.arrival(), mover, chance, Placed)).id()
            });
            let mut obstacle = world.entity_mut(entity);
            if let Some(motion) = obstacle.get::<Mover>().map(|mover| mover.motion.clone()) {
                obstacle.insert_if_new(Held(motion));
            }
        });
    }

    pub(in crate::viewer) fn steer(&mut self, target: Vec2) {
        let is_paused = !self.playing;
        self.act_on_ghosts_too(move |Simulation { world, .. }| {
            for (mut mover, mut disc) in world.query_filtered::<(&mut Mover, &mut Disc), With<Held>>().iter_mut(world) {
                mover.motion = Motion::Steered { target };
                if is_paused {
                    (disc.position, disc.previous) = (target, target);
                }
            }
        });
    }

    pub(in crate::viewer) fn let_go(&mut self) {
        self.act_on_ghosts_too(|Simulation { world, .. }| {
            let held: Vec<Entity> = world.query_filtered::<Entity, With<Held>>().iter(world).collect();
            for entity in held {
                let mut obstacle = world.entity_mut(entity);
                // One that stood still finishes its way to where it was dropped.
                if let Some(Held(motion)) =
                    obstacle.take::<Held>().filter(|held| !matches!(held.0, Motion::Still | Motion::Steered { .. }))
                    && let Some(mut mover) = obstacle.get_mut::<Mover>()
                {
                    mover.motion = motion;
                }
            }
        });
    }

    pub(in crate::viewer) fn refit_obstacle(&mut self) {
        let wanted = (self.hand.radius, self.hand.danger, self.hand.look);
        self.act_on_ghosts_too(move |Simulation { world, .. }| {
            for mut disc in world.query_filtered::<&mut Disc, With<Placed>>().iter_mut(world) {
                (disc.radius, disc.danger, disc.look) = wanted;
            }
        });
    }

    pub(in crate::viewer) fn remove_obstacle(&mut self) {
        self.act_on_ghosts_too(|simulation| remove_placed(&mut simulation.world));
    }
}

fn remove_placed(world: &mut World) {
    for entity in world.query_filtered::<Entity, With<Placed>>().iter(world).collect::<Vec<_>>() {
        world.despawn(entity);
    }
}
