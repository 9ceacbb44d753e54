//! The open scene, its simulation, and playback.

use std::time::{Duration, Instant};

use bevy::prelude::*;

use super::lab::compare::Comparison;
use super::lab::ledger::Ledger;
use crate::error::Result;
use crate::minds::cognitive::Policies;
use crate::random::fork;
use crate::run::{Options, Simulation};
use crate::scene::{Motion, Obstacle, Scene};
use crate::sim::body::Body;
use crate::sim::enter::Cast;
use crate::sim::obstacles::{self, Disc, Mover};
use crate::sim::schedule::STEPS_PER_SECOND;
use crate::sim::walker::Walker;

/// Playback falls behind, rather than freeze the window for longer than this.
const LONGEST_CATCH_UP: Duration = Duration::from_millis(150);

#[derive(Resource)]
pub struct Session {
    pub(super) scene: Scene,
    pub(super) options: Options,
    pub(super) simulation: Simulation,
    pub(super) comparison: Option<Comparison>,
    /// Raised when another scene is opened, and when the simulation is replaced.
    pub(super) scene_serial: u32,
    pub(super) run_serial: u32,
    pub(super) playing: bool,
    pub(super) speed: f32,
    /// How much of the last step has been shown: above 0, and up to 1.
    blend: f64,
    /// An entity of the simulation's world.
    pub(super) selected: Option<Entity>,
    pub(super) ledger: Ledger,
    pub(super) obstacle_radius: f32,
    pub(super) obstacle_danger: f32,
}

/// Marks the obstacle that the user put down, as opposed to the scene's own.
#[derive(Component)]
struct Placed;

/// An obstacle in the user's hand, with the motion that it takes up again when let go.
#[derive(Component)]
struct Held(Motion);

impl Session {
    pub fn new(scene: Scene, mut options: Options) -> Result<Self> {
        options.policies = Some(options.load_policies()?);
        let simulation = Simulation::new(&scene, &options)?;
        Ok(Self {
            scene,
            options,
            simulation,
            comparison: None,
            scene_serial: 0,
            run_serial: 0,
            playing: true,
            speed: 1.0,
            blend: 1.0,
            selected: None,
            ledger: Ledger::default(),
            obstacle_radius: 0.6,
            obstacle_danger: 0.5,
        })
    }

    /// On failure, the present scene stays open.
    pub(super) fn open(&mut self, scene: Scene) -> Result<()> {
        self.begin(Simulation::new(&scene, &self.options)?);
        (self.scene, self.comparison) = (scene, None);
        self.scene_serial += 1;
        Ok(())
    }

    /// The scene and options that give this run again, with the profiles as they are now.
    pub(super) fn recipe(&self) -> (Scene, Options) {
        let (mut scene, mut options) = (self.scene.clone(), self.options.clone());
        for (population, tuned) in
            scene.populations.iter_mut().zip(&self.simulation.world.resource::<Cast>().populations)
        {
            population.profile = tuned.profile;
        }
        options.profile = None;
        (scene, options)
    }

    pub(super) fn restart(&mut self) -> Result<()> {
        let (scene, options) = self.recipe();
        let simulation = Simulation::new(&scene, &options)?;
        self.comparison.iter_mut().try_for_each(Comparison::restart)?;
        self.begin(simulation);
        Ok(())
    }

    fn begin(&mut self, simulation: Simulation) {
        (self.simulation, self.blend, self.selected) = (simulation, 1.0, None);
        self.ledger = Ledger::default();
        self.run_serial += 1;
    }

    /// The walkers take these up at their next decision.
    pub(super) fn set_policies(&mut self, policies: Policies) {
        self.simulation.world.insert_resource(policies.clone());
        self.options.policies = Some(policies);
    }

    pub(super) fn blend(&self) -> f32 {
        self.blend as f32
    }

    /// The simulated time that is on screen.
    pub(super) fn seconds(&self) -> f64 {
        self.simulation.seconds() - (1.0 - self.blend) / STEPS_PER_SECOND as f64
    }

    pub(super) fn step(&mut self) {
        self.simulation.step();
        if let Some(comparison) = &mut self.comparison {
            comparison.step(&self.simulation);
        }
        self.selected.take_if(|walker| self.simulation.world.get_entity(*walker).is_err());
        self.ledger.keep(&mut self.simulation, self.selected);
    }

    /// Pauses, and shows the end of the next step.
    pub(super) fn single_step(&mut self) {
        self.step();
        (self.playing, self.blend) = (false, 1.0);
    }

    /// Moves the shown time on, or as far as `is_over` allows. A patient caller waits for every step.
    pub(super) fn advance(&mut self, seconds: f64, patient: bool, is_over: impl Fn(&Self) -> bool) {
        let started = Instant::now();
        self.blend += seconds * STEPS_PER_SECOND as f64;
        while self.blend > 1.0 + 1e-6 && !is_over(self) && (patient || started.elapsed() < LONGEST_CATCH_UP) {
            self.step();
            self.blend -= 1.0;
        }
        self.blend = self.blend.min(1.0);
    }

    /// Where a walker is shown.
    pub(super) fn shown_at(&self, body: &Body) -> Vec2 {
        body.previous.lerp(body.position, self.blend())
    }

    pub(super) fn selected_body(&self) -> Option<&Body> {
        self.simulation.world.get(self.selected?)
    }

    pub(super) fn select_id(&mut self, id: u64) {
        let found =
            self.simulation.read::<(Entity, &Walker), _>(|(entity, walker)| (walker.id == id).then_some(entity));
        self.selected = found.into_iter().flatten().next();
    }

    /// The user's hand acts on the ghosts' world too.
    fn each_world(&mut self, act: impl Fn(&mut World)) {
        act(&mut self.simulation.world);
        self.comparison.iter_mut().for_each(|comparison| act(&mut comparison.ghosts.world));
    }

    /// Takes hold of the obstacle at `point`, or else puts the user's own down there.
    pub(super) fn grab(&mut self, point: Vec2) {
        let own = Obstacle {
            start: point,
            radius: self.obstacle_radius,
            danger: self.obstacle_danger,
            motion: Motion::Still,
        };
        self.each_world(|world| {
            let mut discs = world.query::<(Entity, &Disc)>();
            let under = discs
                .iter(world)
                .find(|(_, disc)| disc.position.distance(point) < disc.radius + 0.7)
                .map(|(entity, _)| entity);
            let entity = under.unwrap_or_else(|| {
                remove_placed(world);
                world.spawn((obstacles::bundle(&own, fork(0, "mouse", 0)), Placed)).id()
            });
            let mut obstacle = world.entity_mut(entity);
            if let Some(motion) = obstacle.get::<Mover>().map(|mover| mover.motion.clone()) {
                obstacle.insert_if_new(Held(motion));
            }
        });
    }

    pub(super) fn steer(&mut self, target: Vec2) {
        let is_paused = !self.playing;
        self.each_world(|world| {
            for (mut mover, mut disc) in world.query_filtered::<(&mut Mover, &mut Disc), With<Held>>().iter_mut(world) {
                mover.motion = Motion::Steered { target };
                if is_paused {
                    (disc.position, disc.previous) = (target, target);
                }
            }
        });
    }

    pub(super) fn let_go(&mut self) {
        self.each_world(|world| {
            let held: Vec<Entity> = world.query_filtered::<Entity, With<Held>>().iter(world).collect();
            for entity in held {
                let mut obstacle = world.entity_mut(entity);
                // One that stood still finishes its way to where it was dropped.
                if let Some(Held(motion @ (Motion::Patrol { .. } | Motion::Erratic { .. }))) = obstacle.take::<Held>()
                    && let Some(mut mover) = obstacle.get_mut::<Mover>()
                {
                    mover.motion = motion;
                }
            }
        });
    }

    pub(super) fn resize_obstacle(&mut self) {
        let wanted = (self.obstacle_radius, self.obstacle_danger);
        self.each_world(|world| {
            for mut disc in world.query_filtered::<&mut Disc, With<Placed>>().iter_mut(world) {
                (disc.radius, disc.danger) = wanted;
            }
        });
    }

    pub(super) fn remove_obstacle(&mut self) {
        self.each_world(remove_placed);
    }
}

fn remove_placed(world: &mut World) {
    for entity in world.query_filtered::<Entity, With<Placed>>().iter(world).collect::<Vec<_>>() {
        world.despawn(entity);
    }
}
