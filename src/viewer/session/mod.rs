//! The open scene, its simulation, and playback.

mod hand;
mod recording;
mod timeline;

use std::sync::Arc;
use std::time::{Duration, Instant};

use bevy::prelude::*;

pub use recording::Showing;

use super::lab::compare::Comparison;
use super::lab::ledger::Ledger;
use crate::error::Result;
use crate::measure::recording::Track;
use crate::measure::survey::Survey;
use crate::minds::policies::Policies;
use crate::run::{Options, Simulation};
use crate::scene::Scene;
use crate::sim::body::Body;
use crate::sim::doors::Doors;
use crate::sim::mind::Cast;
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
    pub(super) survey: Survey,
    pub(super) timeline: timeline::Timeline,
    pub(super) hand: hand::Hand,
    pub(super) recording: Option<Arc<[Track]>>,
    /// Raised when another scene is opened, when the scene is opened or edited, and when the simulation is replaced.
    pub(super) opening_serial: u32,
    pub(super) scene_serial: u32,
    pub(super) run_serial: u32,
    pub(super) playing: bool,
    pub(super) speed: f32,
    /// How much of the last step has been shown: above 0, and up to 1.
    blend: f64,
    /// An entity of the simulation's world.
    pub(super) selected: Option<Entity>,
    pub(super) ledger: Ledger,
}

impl Session {
    pub fn new(scene: Scene, options: Options) -> Result<Self> {
        let options = options.preloaded()?;
        let mut session = Self {
            simulation: Simulation::new(&scene, &options)?,
            survey: Survey::new(&scene),
            timeline: timeline::Timeline::new(&scene, &options),
            hand: default(),
            recording: None,
            scene,
            options,
            comparison: None,
            opening_serial: 0,
            scene_serial: 0,
            run_serial: 0,
            playing: true,
            speed: 1.0,
            blend: 1.0,
            selected: None,
            ledger: Ledger::default(),
        };
        session.survey.observe(&session.simulation.world);
        Ok(session)
    }

    pub fn inputs(&self) -> &[std::path::PathBuf] {
        &self.scene.inputs
    }

    pub fn film_mut(&mut self) -> &mut crate::scene::film::Film {
        &mut Arc::make_mut(&mut self.scene.source).file.film
    }

    /// In simulated seconds. A run with no set end is walked once unseen, to learn it.
    pub fn length(&self) -> Result<f64> {
        match self.options.seconds.or(self.scene.seconds).filter(|_| self.options.replay.is_none()) {
            Some(seconds) => Ok(seconds.into()),
            None => Ok(Simulation::new(&self.scene, &self.options)?.run().simulated_seconds),
        }
    }

    /// On failure, the present scene stays open.
    pub(super) fn open(&mut self, scene: Scene) -> Result<()> {
        let mut options = self.options.clone();
        options.replay = None;
        self.begin(&scene, &options)?;
        (self.scene, self.options, self.comparison, self.recording) = (scene, options, None, None);
        self.opening_serial += 1;
        self.scene_serial += 1;
        Ok(())
    }

    /// The scene and options that give this run again, with the profiles as they are now.
    pub(super) fn recipe(&self) -> (Scene, Options) {
        self.tuned(self.scene.clone())
    }

    fn tuned(&self, mut scene: Scene) -> (Scene, Options) {
        for (population, tuned) in
            scene.populations.iter_mut().zip(&self.simulation.world.resource::<Cast>().populations)
        {
            population.profile = tuned.profile;
        }
        let mut options = self.options.clone();
        options.profile = None;
        (scene, options)
    }

    pub(super) fn restart(&mut self) -> Result<()> {
        let (scene, options) = self.recipe();
        self.begin(&scene, &options)?;
        self.comparison.iter_mut().try_for_each(Comparison::restart)
    }

    /// Takes an edited scene. If only walls have changed the crowd carries on among them, and otherwise starts again.
    pub(super) fn revise(&mut self, edited: Scene, only_walls: bool) -> Result<()> {
        let (scene, options) = self.tuned(edited.clone());
        if only_walls && !self.simulation.is_deserted() {
            self.simulation.world.resource_mut::<Doors>().rebuild_on(scene.plan.clone());
            self.timeline = timeline::Timeline::new(&scene, &options);
        } else {
            self.begin(&scene, &options)?;
        }
        (self.scene, self.comparison) = (edited, None);
        self.scene_serial += 1;
        Ok(())
    }

    fn begin(&mut self, scene: &Scene, options: &Options) -> Result<()> {
        self.rewind(scene, options)?;
        self.timeline = timeline::Timeline::new(scene, options);
        Ok(())
    }

    fn rewind(&mut self, scene: &Scene, options: &Options) -> Result<()> {
        (self.simulation, self.blend, self.selected) = (Simulation::new(scene, options)?, 1.0, None);
        (self.ledger, self.survey) = (Ledger::default(), Survey::new(scene));
        self.survey.observe(&self.simulation.world);
        self.hand.takes.clear();
        self.run_serial += 1;
        Ok(())
    }

    /// Starts again with this mind for everyone or, with none, with the scene's own.
    pub(super) fn set_mind(&mut self, mind: Option<&str>) -> Result<()> {
        self.options.mind = mind.map(String::from);
        self.restart()
    }

    pub(super) fn has_mind(&self, name: &str) -> bool {
        self.simulation.world.resource::<Cast>().names().any(|known| known == name)
    }

    /// The walkers take these up at their next decision.
    pub(super) fn set_policies(&mut self, policies: Policies) {
        self.options.policies = Some(policies.clone());
        self.act(move |simulation| simulation.world.insert_resource(policies.clone()));
    }

    pub(super) fn is_closed(&self, door: usize) -> bool {
        self.simulation.world.resource::<Doors>().closed.get(door) == Some(&true)
    }

    pub(super) fn toggle_door(&mut self, door: usize) {
        let closed = !self.is_closed(door);
        self.act_on_ghosts_too(move |simulation| simulation.world.resource_mut::<Doors>().closed[door] = closed);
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
        self.survey.observe(&self.simulation.world);
        self.hand.watch(&self.simulation);
        self.selected.take_if(|walker| self.simulation.world.get_entity(*walker).is_err());
        self.ledger.keep(&mut self.simulation, self.selected);
        self.repeat_acts();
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

    pub(super) fn find(&self, id: u64) -> Option<(Entity, Body)> {
        let found = self
            .simulation
            .read::<(Entity, &Walker, &Body), _>(|(entity, walker, body)| (walker.id == id).then_some((entity, *body)));
        found.into_iter().flatten().next()
    }
}
