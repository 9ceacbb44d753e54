//! The simulation that is on screen.

use std::sync::Arc;

use bevy::prelude::*;

use crate::error::Result;
use crate::run::{Options, Simulation};
use crate::scene::Overhead;
use crate::scene::Scene;
use crate::scene::filming::take::Take;
use crate::sim::ObstacleId;
use crate::sim::bodies::Body;
use crate::sim::clock::STEPS_PER_SECOND;

#[derive(Resource, Deref, DerefMut)]
pub struct LiveRun {
    #[deref]
    simulation: Simulation,
    /// What it starts from.
    pub(super) scene: Scene,
    pub options: Options,
    /// The take that it was started to play.
    pub take: Option<Arc<Take>>,
    /// How much of the last step has been shown: above 0, and up to 1.
    pub(super) blend: f64,
}

/// A body as it is shown, for a camera to stay with.
#[derive(Clone, Copy)]
pub struct Subject {
    /// On its sheet.
    pub position: Vec2,
    /// As seen from above, and the height of the floor.
    pub overhead: Overhead,
    pub height: f32,
    pub heading: Vec2,
    pub length: f32,
}

/// There is a new simulation, at step 0. It is also sent as a message, for what is drawn.
#[derive(Event, Message)]
pub struct RunStarted;

#[derive(Event)]
pub struct Stepped;

pub fn plugin(app: &mut App) {
    app.add_message::<RunStarted>().add_observer(|_: On<RunStarted>, mut commands: Commands| {
        commands.write_message(RunStarted);
    });
}

impl LiveRun {
    pub fn new(scene: Scene, options: Options) -> Result<Self> {
        Ok(Self { simulation: Simulation::new(&scene, &options)?, scene, options, take: None, blend: 1.0 })
    }

    /// Starts as the scene's take did, if it has one. A seed, mind or profile among the options overrides the take's.
    pub fn of_take(mut scene: Scene, mut options: Options) -> Result<Self> {
        let Some(mut take) = scene.source.file.film.take.clone() else { return Self::new(scene, options) };
        if options.is_seed_chosen || options.mind.is_some() || options.profile.is_some() {
            Arc::make_mut(&mut take).checksum = None;
        }
        options.seed = take.seed.filter(|_| !options.is_seed_chosen).unwrap_or(options.seed);
        options.mind = options.mind.or(take.mind.clone());
        options.guard = options.guard && !take.no_guard;
        options.planner = options.planner && !take.no_planner;
        for (population, profile) in scene.populations.iter_mut().zip(&take.profiles) {
            population.choose_profile(profile.0);
        }
        Ok(Self { take: Some(take), ..Self::new(scene, options)? })
    }

    /// A take of it up to now, with no actions or camera yet. `written` is the scene as its file has it.
    pub fn bare_take(&self, from: f32, written: &Scene) -> Take {
        Take { from, ..self.simulation.take(&self.options, &self.scene, written) }
    }

    pub fn rewound(&self) -> Result<Self> {
        self.rewound_with(self.options.clone())
    }

    pub fn rewound_with(&self, options: Options) -> Result<Self> {
        Ok(Self { take: self.take.clone(), ..Self::new(self.scene.clone(), options)? })
    }

    /// The user's figure, or else their obstacle.
    pub fn driven(&self) -> Option<Subject> {
        self.readings().user().map(|body| self.subject(&body)).or_else(|| {
            let body = self.readings().obstacles().into_iter().find(|body| body.id == ObstacleId::MOUSE)?;
            let position = body.previous.lerp(body.position, self.blend());
            let stack = &self.scene.plan.stack;
            Some(Subject {
                position,
                overhead: stack.overhead(position),
                height: stack.height(position),
                heading: body.heading,
                length: body.kind.footprint.size().x,
            })
        })
    }

    pub fn subject(&self, body: &Body) -> Subject {
        let position = self.shown_at(body);
        let height = body.heights[0].lerp(body.heights[1], self.blend());
        Subject {
            position,
            overhead: self.scene.plan.stack.overhead(position),
            height,
            heading: body.heading,
            length: 0.0,
        }
    }

    pub fn is_replay(&self) -> bool {
        self.options.replay.is_some()
    }

    /// Whether recorded people walk among the simulated ones.
    pub fn has_guests(&self) -> bool {
        self.options.among.is_some() && !self.is_replay()
    }

    pub fn has_mind(&self, name: &str) -> bool {
        self.readings().populations().names().any(|known| known == name)
    }

    pub fn blend(&self) -> f32 {
        self.blend as f32
    }

    pub fn shown_seconds(&self) -> f64 {
        self.seconds() - (1.0 - self.blend) / STEPS_PER_SECOND as f64
    }

    pub fn shown_at(&self, body: &Body) -> Vec2 {
        body.previous.lerp(body.position, self.blend())
    }
}
