//! A scene in motion.

use std::time::{Duration, Instant};

use bevy::math::DVec2;

use super::options::Options;
use super::state::{DoorState, ObstacleState, Summary, WalkerState};
use crate::error::{Result, within};
use crate::minds::cognitive::situation::Situation;
use crate::minds::readings;
use crate::scene::{MAX_SECONDS, ObstacleKind, Profile, Scene};
use crate::sim::clock::steps_in;
use crate::sim::{Intervention, ObstacleId, Readings, RunSetup, Scope, Simulator};

/// A scene in motion, on a fixed step of 0.1 s. Work is spread over the current rayon thread pool.
/// Positions are in the plan's coordinates, in metres, and a change acts on the next step.
///
/// Set `RAYON_NUM_THREADS` in the environment: without it, candle counts the processors at every
/// matrix product, which can halve the speed of a small scene. Threads inside candle's matrix
/// products are switched off for the whole program.
pub struct Simulation {
    pub(crate) simulator: Simulator,
    last_step: Option<u64>,
    stepping: Duration,
}

impl Simulation {
    /// Sets the scene up at time 0. Fails if someone starts outside the plan or has no route.
    pub fn new(scene: &Scene, options: &Options) -> Result<Self> {
        let seconds = options.seconds.or(scene.seconds.filter(|_| options.replay.is_none()));
        let seconds = seconds.map(|seconds| within("seconds", seconds, 0.1, MAX_SECONDS)).transpose()?;
        let setup = RunSetup {
            seed: options.seed,
            guard: options.guard,
            populations: options.populations(scene)?,
            policies: options.load_policies()?,
            replay: options.replay.clone(),
            among: options.among.clone(),
        };
        Ok(Self {
            simulator: Simulator::new(scene, setup)?,
            last_step: seconds.map(steps_in),
            stepping: Duration::ZERO,
        })
    }

    /// Advances by 0.1 s.
    pub fn step(&mut self) {
        let started = Instant::now();
        self.simulator.step();
        self.stepping += started.elapsed();
    }

    /// Steps until [`Simulation::is_finished`].
    pub fn run(&mut self) -> Summary {
        while !self.is_finished() {
            self.step();
        }
        self.summary()
    }

    /// Whether everyone has arrived, time is up, or no one has made progress for a minute with no one still to come.
    pub fn is_finished(&self) -> bool {
        let readings = self.readings();
        self.last_step.is_some_and(|last| readings.step() >= last)
            || readings.is_deserted()
            || readings.is_at_a_standstill()
    }

    /// The simulated time.
    pub fn seconds(&self) -> f64 {
        self.readings().seconds()
    }

    /// Everyone who is in the scene now, in order of id.
    pub fn walkers(&self) -> Vec<WalkerState> {
        WalkerState::all(self.readings())
    }

    /// How many are in the scene now, and have not arrived.
    pub fn headcount(&self) -> usize {
        let tally = self.readings().tally();
        tally.entered - tally.arrived
    }

    /// The obstacles that are in the scene now, in order of id.
    pub fn obstacles(&self) -> Vec<ObstacleState> {
        ObstacleState::all(self.readings())
    }

    /// The scene's doors, in its order.
    pub fn doors(&self) -> Vec<DoorState> {
        DoorState::all(self.readings())
    }

    /// The counts so far.
    pub fn summary(&self) -> Summary {
        Summary::of(self.readings(), self.stepping)
    }

    /// Gives everyone, present and to come, this profile.
    pub fn set_profile(&mut self, profile: Profile) {
        self.apply(&Intervention::SetProfile { scope: Scope::Everyone, profile }).expect("any profile can be set");
    }

    /// Closes or opens the door, or the stair, of this name.
    pub fn set_door_closed(&mut self, name: &str, closed: bool) -> Result<()> {
        self.apply(&Intervention::SetDoor { name: name.into(), closed })
    }

    /// Puts down an obstacle, which stands until it is steered. In a scene with levels, it is on the first.
    pub fn add_obstacle(&mut self, at: DVec2, kind: ObstacleKind) -> Result<ObstacleId> {
        let id = self.readings().next_obstacle_id();
        self.apply(&Intervention::AddObstacle { id, at: at.into(), kind, heading: None, level: None, unseen: false })
            .map(|()| id)
    }

    /// Sends an obstacle straight to a point, at up to 15 m/s and whatever is in the way. To set its speed,
    /// give it a point one step on before each step. One of the scene's own gives up its motion.
    pub fn steer_obstacle(&mut self, id: ObstacleId, to: DVec2) -> Result<()> {
        self.apply(&Intervention::SteerObstacle { id, to: to.into() })
    }

    /// Takes an obstacle out of the scene.
    pub fn remove_obstacle(&mut self, id: ObstacleId) -> Result<()> {
        self.apply(&Intervention::RemoveObstacle { id })
    }

    /// Adds a walker with a preferred speed in m/s, and returns its id. It enters as soon as there is room.
    /// Fails if either point is off the floor, or no route joins them with every door open.
    pub fn add_walker(&mut self, from: DVec2, to: DVec2, speed: f32) -> Result<u64> {
        let id = self.readings().arrivals().next_id();
        self.apply(&Intervention::AddWalker { from: from.into(), to: to.into(), speed, level: None, to_level: None })
            .map(|()| id)
    }

    pub(crate) fn apply(&mut self, intervention: &Intervention) -> Result<()> {
        self.simulator.apply(intervention)
    }

    pub(crate) fn readings(&self) -> Readings<'_> {
        self.simulator.readings()
    }

    pub(crate) fn steps(&self) -> u64 {
        self.readings().step()
    }

    /// See [`readings::watch`].
    pub(crate) fn watch(&mut self, id: Option<u64>) -> Option<Situation> {
        readings::watch(&mut self.simulator, id)
    }

    /// See [`readings::glance`].
    pub(crate) fn glance(&mut self, id: u64) -> Option<Situation> {
        readings::glance(&mut self.simulator, id)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::minds::cognitive::inputs::interaction::INTERACTION;
    use crate::minds::weights::shipped;

    #[test]
    fn interventions_do_the_same_after_being_written_and_read() {
        let scene = Scene::open("evacuation").unwrap();
        let id = ObstacleId::MOUSE;
        let made = vec![
            Intervention::AddObstacle {
                id,
                at: (5.0, 0.0),
                kind: ObstacleKind::disc(1.0),
                heading: None,
                level: None,
                unseen: false,
            },
            Intervention::SteerObstacle { id, to: (8.0, 1.0) },
            Intervention::SetProfile { scope: Scope::Population(0), profile: Profile::open("hurried").unwrap() },
            Intervention::walls(&scene.plan),
            Intervention::weights(INTERACTION, &shipped(INTERACTION).unwrap().actor(INTERACTION).unwrap()),
        ];
        let read: Vec<Intervention> = ron::from_str(&ron::to_string(&made).unwrap()).unwrap();
        let [made, read, none] = [made, read, Vec::new()].map(|list| {
            let mut simulation = Simulation::new(&scene, &Options::default().seconds(5.0)).unwrap();
            list.iter().for_each(|intervention| simulation.apply(intervention).unwrap());
            simulation.run();
            simulation.walkers()
        });
        assert!(made == read && made != none);
    }
}
