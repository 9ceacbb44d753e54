//! The world and its schedule, behind the two doors.

use std::sync::Arc;
use std::time::Instant;

use bevy::prelude::*;

use super::bodies::Crowd;
use super::clock::{Clock, steps_in};
use super::interventions::NextObstacleId;
use super::journeys::oddities::Oddities;
use super::journeys::{Arrivals, Companies, Populations, Queues, Recorded, Tally, Verdicts};
use super::motion::{Mover, Moves};
use super::passages::admission::Meters;
use super::passages::lanes::Lanes;
use super::passages::lifts::Cars;
use super::passages::turns::Necks;
use super::place::{Site, Terrain};
use super::readings::Readings;
use super::routes::{Openings, Standing};
use super::schedule::{self, stopwatch::Stopwatch};
use crate::error::Result;
use crate::policy::Policies;
use crate::random::fork;
use crate::scene::Scene;
use crate::scene::intervention::{Intervention, ObstacleId};
use crate::scene::track::Track;

/// What a run needs besides its scene.
pub struct RunSetup {
    pub seed: u64,
    pub guard: bool,
    pub populations: Populations,
    pub policies: Policies,
    /// Played in place of the scene's people and obstacles.
    pub replay: Option<Arc<[Track]>>,
    /// Played among them.
    pub among: Option<Arc<[Track]>>,
}

pub struct Simulator {
    world: World,
    schedule: Schedule,
}

impl Simulator {
    pub fn new(
        scene: &Scene,
        RunSetup { seed, guard, populations, policies, replay, among }: RunSetup,
    ) -> Result<Self> {
        let bare = replay
            .as_ref()
            .map(|_| Scene { fixtures: Arc::clone(&scene.fixtures), ..Scene::empty(scene.plan.clone()) });
        let scene = bare.as_ref().unwrap_or(scene);
        let terrain = Terrain::of(scene);
        let mut world = World::new();
        let mut schedule = schedule::schedule();
        world.insert_resource(Arrivals::new(scene, &terrain, seed)?);
        world.insert_resource(Site(Arc::clone(&scene.fixtures)));
        world.insert_resource(Cars::new(&scene.fixtures.lifts));
        world.insert_resource(NextObstacleId(ObstacleId(scene.obstacles.len() as u64)));
        world.insert_resource(policies);
        world.insert_resource(terrain);
        world.insert_resource(Moves::new(guard));
        world.init_resource::<Queues>();
        world.init_resource::<Meters>();
        world.init_resource::<Necks>();
        world.init_resource::<Lanes>();
        world.init_resource::<Oddities>();
        world.init_resource::<Stopwatch>();
        world.init_resource::<Clock>();
        world.init_resource::<Crowd>();
        world.init_resource::<Companies>();
        world.init_resource::<Openings>();
        world.init_resource::<Standing>();
        world.init_resource::<Verdicts>();
        world.insert_resource(Tally { last_scheduled_step: steps_in(scene.last_scheduled_seconds()), ..default() });
        for (index, mind) in populations.minds.iter().enumerate() {
            if !populations.minds[..index].iter().any(|earlier| Arc::ptr_eq(earlier, mind)) {
                mind.install(&mut world, &mut schedule);
            }
        }
        world.insert_resource(populations);
        for (obstacle, index) in scene.obstacles.iter().zip(0..) {
            world.spawn(Mover::new(ObstacleId(index), obstacle, fork(seed, "obstacle", index)));
        }
        if let Some(tracks) = replay {
            world.insert_resource(Recorded::new(tracks));
            schedule = schedule::replay();
        } else if let Some(tracks) = among {
            tracks.iter().for_each(|track| world.resource_mut::<Arrivals>().pass_over(track.id));
            world.insert_resource(Recorded::new(tracks));
        }
        schedule.run(&mut world);
        world.insert_resource(Stopwatch::default());
        Ok(Self { world, schedule })
    }

    pub fn step(&mut self) {
        self.world.resource_mut::<Stopwatch>().lap_started = Instant::now();
        self.world.resource_mut::<Clock>().step += 1;
        self.schedule.run(&mut self.world);
        // Bevy keeps a list of removed components until this is called.
        self.world.clear_trackers();
    }

    pub fn apply(&mut self, intervention: &Intervention) -> Result<()> {
        self.world.resource_mut::<Stopwatch>().lap_started = Instant::now();
        intervention.apply(&mut self.world, &mut self.schedule)
    }

    pub fn readings(&self) -> Readings<'_> {
        Readings(&self.world)
    }

    /// For the minds and the trainers, which have components of their own.
    pub fn ecs_world_mut(&mut self) -> &mut World {
        &mut self.world
    }
}
