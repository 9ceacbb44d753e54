//! A scene in motion.

use std::sync::Arc;
use std::time::{Duration, Instant};

use bevy::ecs::query::ReadOnlyQueryData;
use bevy::prelude::*;

use super::report::ModeShare;
use super::{Options, Summary, WalkerState};
use crate::error::{Result, unknown, within};
use crate::measure::export::Stretch;
use crate::minds::cognitive::decide::ModeTally;
use crate::random::fork;
use crate::scene::{MAX_SECONDS, Profile, Scene};
use crate::sim::body::Body;
use crate::sim::crowd::Crowd;
use crate::sim::doors::Doors;
use crate::sim::enter::Arrivals;
use crate::sim::groups::Companies;
use crate::sim::guard::Moves;
use crate::sim::itinerary::Queues;
use crate::sim::mind::Cast;
use crate::sim::obstacles;
use crate::sim::routes::Jams;
use crate::sim::schedule::{self, Clock, STEPS_PER_SECOND, Stage, steps_in};
use crate::sim::site::Site;
use crate::sim::stopwatch::Stopwatch;
use crate::sim::tally::Tally;
use crate::sim::terrain::Terrain;
use crate::sim::waiting::Cause;
use crate::sim::walker::{Temperament, Walker};

const STALL_STEPS: u64 = 60 * STEPS_PER_SECOND;

/// A scene in motion, on a fixed step of 0.1 s. Work is spread over the current rayon thread pool.
///
/// Set `RAYON_NUM_THREADS` in the environment: without it, candle counts the processors at every
/// matrix product, which can halve the speed of a small scene. Threads inside candle's matrix
/// products are switched off for the whole program.
pub struct Simulation {
    pub(crate) world: World,
    pub(super) schedule: Schedule,
    last_step: Option<u64>,
    /// A recording that is played has not ended before this step.
    pub(super) busy_until: u64,
    stepping: Duration,
}

impl Simulation {
    /// Sets the scene up at time 0. Fails if someone starts outside the plan or has no route.
    pub fn new(scene: &Scene, options: &Options) -> Result<Self> {
        #[cfg(feature = "viewer")]
        if let Some(tracks) = &options.replay {
            return Self::replay(scene, options, tracks);
        }
        let seconds = options
            .seconds
            .or(scene.seconds)
            .map(|seconds| within("seconds", seconds, 0.1, MAX_SECONDS))
            .transpose()?;
        let cast = options.cast(scene)?;
        let terrain = Terrain::new(scene.plan.clone());
        let (mut world, mut schedule) = (World::new(), schedule::schedule());
        world.insert_resource(Arrivals::new(scene, &terrain, options.seed)?);
        world.insert_resource(Site(Arc::clone(&scene.fixtures)));
        world.insert_resource(Doors::new(scene.fixtures.doors.len()));
        world.insert_resource(options.load_policies()?);
        world.init_resource::<Queues>();
        world.init_resource::<Stopwatch>();
        world.insert_resource(terrain);
        world.insert_resource(Moves::new(options.guard));
        world.init_resource::<Clock>();
        world.init_resource::<Crowd>();
        world.init_resource::<Companies>();
        world.init_resource::<Jams>();
        world.init_resource::<Tally>();
        for (index, mind) in cast.minds.iter().enumerate() {
            if !cast.minds[..index].iter().any(|earlier| Arc::ptr_eq(earlier, mind)) {
                mind.install(&mut world, &mut schedule);
            }
        }
        world.insert_resource(cast);
        for (obstacle, index) in scene.obstacles.iter().zip(0..) {
            world.spawn(obstacles::bundle(obstacle, fork(options.seed, "obstacle", index)));
        }
        schedule.run(&mut world);
        world.insert_resource(Stopwatch::default());
        Ok(Self { world, schedule, last_step: seconds.map(steps_in), busy_until: 0, stepping: Duration::ZERO })
    }

    /// Advances by 0.1 s.
    pub fn step(&mut self) {
        let started = Instant::now();
        self.world.resource_mut::<Stopwatch>().lap_started = started;
        self.world.resource_mut::<Clock>().step += 1;
        self.schedule.run(&mut self.world);
        // Bevy keeps a list of removed components until this is called.
        self.world.clear_trackers();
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
        self.last_step.is_some_and(|last| self.steps() >= last) || self.is_deserted() || self.is_stalled()
    }

    /// The simulated time.
    pub fn seconds(&self) -> f64 {
        self.world.resource::<Clock>().seconds()
    }

    /// Everyone who is in the scene now, in order of id.
    pub fn walkers(&self) -> Vec<WalkerState> {
        let plan = &self.world.resource::<Terrain>().plan;
        let mut walkers = self.read::<(&Walker, &Body), _>(|(walker, body)| WalkerState {
            id: walker.id,
            position: plan.global(body.position),
            velocity: body.velocity,
            group: walker.group,
        });
        walkers.sort_unstable_by_key(|walker| walker.id);
        walkers
    }

    /// Gives everyone, present and to come, this profile. It acts on the next step.
    pub fn set_profile(&mut self, profile: Profile) {
        self.retune(None, |own| *own = profile);
    }

    /// Closes or opens the door of this name, from the next step on.
    pub fn set_door_closed(&mut self, name: &str, closed: bool) -> Result<()> {
        let site = self.world.resource::<Site>();
        let names = || site.doors.iter().map(|door| door.zone.name.as_str());
        let index = names().position(|known| known == name).ok_or_else(|| unknown("door", name, names()))?;
        self.world.resource_mut::<Doors>().closed[index] = closed;
        Ok(())
    }

    /// The counts so far.
    pub fn summary(&self) -> Summary {
        let (tally, arrivals) = (self.world.resource::<Tally>(), self.world.resource::<Arrivals>());
        let inside = self.read::<&Walker, _>(|walker| (!walker.arrived).then_some(walker.id));
        let mut not_arrived: Vec<u64> =
            inside.into_iter().flatten().chain(arrivals.waiting().map(|person| person.id)).collect();
        not_arrived.sort_unstable();
        let shut_in = self.read::<&Walker, _>(|walker| walker.waiting.is_some_and(|wait| wait.cause == Cause::NoRoute));
        let mode_share = self.world.get_resource::<ModeTally>().map(|ModeTally(counts)| {
            let [follow, plan, interact] = counts.map(|count| count as f64 / counts.iter().sum::<u64>().max(1) as f64);
            ModeShare { follow, plan, interact }
        });
        Summary {
            walkers: tally.entered + arrivals.waiting().count() + arrivals.later(),
            arrived: tally.arrived,
            not_arrived,
            shut_in: shut_in.into_iter().filter(|is_shut_in| *is_shut_in).count(),
            evacuation_seconds: (self.is_deserted() && tally.arrived > 0)
                .then(|| tally.last_arrival_step as f64 / STEPS_PER_SECOND as f64),
            simulated_seconds: self.seconds(),
            mean_travel_seconds: (tally.arrived > 0).then(|| tally.travel_seconds / tally.arrived as f64),
            guard_share: tally.guarded_steps as f64 / tally.walker_steps.max(1) as f64,
            walker_seconds_per_second: tally.walker_steps as f64
                / STEPS_PER_SECOND as f64
                / self.stepping.as_secs_f64().max(1e-9),
            stalled: self.is_stalled(),
            mode_share,
        }
    }

    /// In microseconds a walker-step.
    pub(crate) fn stage_costs(&self) -> Vec<(Stage, f64)> {
        let walker_steps = self.world.resource::<Tally>().walker_steps.max(1) as f64;
        let costs = self.world.resource::<Stopwatch>().totals.map(|total| total.as_secs_f64() * 1e6 / walker_steps);
        Stage::ALL.into_iter().zip(costs).collect()
    }

    pub(crate) fn steps(&self) -> u64 {
        self.world.resource::<Clock>().step
    }

    pub(crate) fn is_deserted(&self) -> bool {
        let (tally, arrivals) = (self.world.resource::<Tally>(), self.world.resource::<Arrivals>());
        tally.arrived == tally.entered
            && arrivals.waiting().next().is_none()
            && !arrivals.has_more_to_come()
            && self.steps() >= self.busy_until
    }

    fn is_stalled(&self) -> bool {
        let site = self.world.resource::<Site>();
        let last_door = site.doors.iter().flat_map(|door| &door.changes).map(|(time, _)| steps_in(*time)).max();
        let longest_red = site.signals.iter().map(|signal| steps_in(signal.red)).max().unwrap_or(0);
        let last_event =
            self.world.resource::<Tally>().last_progress_step.max(last_door.unwrap_or(0)).max(self.busy_until);
        let is_stuck = self.steps() >= last_event + STALL_STEPS + longest_red;
        is_stuck && !self.is_deserted() && !self.world.resource::<Arrivals>().has_more_to_come()
    }

    /// Something from each entity that has these components.
    pub(crate) fn read<D: ReadOnlyQueryData, T>(&self, take: impl for<'w, 's> FnMut(D::Item<'w, 's>) -> T) -> Vec<T> {
        self.world.try_query::<D>().map_or_else(Vec::new, |mut query| query.iter(&self.world).map(take).collect())
    }

    /// What everyone did in the last step, in order of id.
    pub(crate) fn stretches(&self) -> Vec<Stretch> {
        let (plan, step) = (&self.world.resource::<Terrain>().plan, self.steps());
        let mut stretches = self.read::<(&Walker, &Body), _>(|(walker, body)| Stretch {
            id: walker.id,
            from: (walker.entered_step < step).then(|| plan.global(body.previous)),
            to: plan.global(body.position),
            heading: body.heading,
        });
        stretches.sort_unstable_by_key(|stretch| stretch.id);
        stretches
    }

    /// Changes the profile of one population, or of all, for those present and those to come.
    pub(crate) fn retune(&mut self, population: Option<usize>, change: impl Fn(&mut Profile)) {
        let is_meant = |index: usize| population.is_none_or(|meant| meant == index);
        for (_, members) in
            self.world.resource_mut::<Cast>().populations.iter_mut().enumerate().filter(|(index, _)| is_meant(*index))
        {
            change(&mut members.profile);
        }
        for (walker, mut profile) in self.world.query::<(&Walker, &mut Temperament)>().iter_mut(&mut self.world) {
            if is_meant(walker.population) {
                change(&mut profile);
            }
        }
    }

    /// Lets walkers whose profile has changed think again, while time stands still.
    #[cfg(feature = "viewer")]
    pub(crate) fn rethink(&mut self) {
        self.world.resource_mut::<Stopwatch>().lap_started = Instant::now();
        self.world.resource_mut::<Clock>().held = true;
        self.schedule.run(&mut self.world);
        self.world.resource_mut::<Clock>().held = false;
    }
}
