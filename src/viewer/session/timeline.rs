//! Going back in time. A run is decided by its seed and by what the user did, so both are kept and done again.

use std::time::Instant;

use super::{LONGEST_CATCH_UP, Session};
use crate::error::Result;
use crate::run::{Options, Simulation};
use crate::scene::Scene;
use crate::viewer::lab::compare::Comparison;

struct Act {
    /// It was done after this step.
    step: u64,
    reaches_ghosts: bool,
    apply: Box<dyn Fn(&mut Simulation) + Send + Sync>,
}

pub struct Timeline {
    start: (Scene, Options),
    acts: Vec<Act>,
    /// How many of the acts the present simulation has had.
    done: usize,
    /// The last step that has been seen.
    pub furthest: u64,
    /// The step that is being hurried to.
    pub target: Option<u64>,
}

impl Timeline {
    pub(super) fn new(scene: &Scene, options: &Options) -> Self {
        let furthest = options.replay.iter().flat_map(|tracks| tracks.iter()).map(|track| track.last_frame()).max();
        Self {
            start: (scene.clone(), options.clone()),
            acts: Vec::new(),
            done: 0,
            furthest: furthest.unwrap_or(0),
            target: None,
        }
    }
}

impl Session {
    /// Changes the simulation. What was done later than now, before going back, is forgotten.
    pub(in crate::viewer) fn act(&mut self, apply: impl Fn(&mut Simulation) + Send + Sync + 'static) {
        self.add(Act { step: self.simulation.steps(), reaches_ghosts: false, apply: Box::new(apply) });
    }

    pub(super) fn act_on_ghosts_too(&mut self, apply: impl Fn(&mut Simulation) + Send + Sync + 'static) {
        self.add(Act { step: self.simulation.steps(), reaches_ghosts: true, apply: Box::new(apply) });
    }

    fn add(&mut self, act: Act) {
        // Nothing changes a recording.
        if self.options.replay.is_none() {
            let timeline = &mut self.timeline;
            timeline.acts.truncate(timeline.done);
            timeline.furthest = act.step;
            timeline.acts.push(act);
            self.repeat_acts();
        }
    }

    pub(super) fn repeat_acts(&mut self) {
        let (timeline, now) = (&mut self.timeline, self.simulation.steps());
        timeline.furthest = timeline.furthest.max(now);
        while let Some(act) = timeline.acts.get(timeline.done).filter(|act| act.step <= now) {
            (act.apply)(&mut self.simulation);
            if let Some(comparison) =
                self.comparison.as_mut().filter(|comparison| act.reaches_ghosts && !comparison.is_recorded())
            {
                (act.apply)(&mut comparison.ghosts);
            }
            timeline.done += 1;
        }
    }

    pub(in crate::viewer) fn seek(&mut self, step: u64) -> Result<()> {
        if step < self.simulation.steps() {
            let (scene, options) = self.timeline.start.clone();
            self.rewind(&scene, &options)?;
            self.comparison.iter_mut().try_for_each(Comparison::restart)?;
            self.timeline.done = 0;
            self.repeat_acts();
        }
        (self.timeline.target, self.blend) = (Some(step), 1.0);
        self.catch_up();
        Ok(())
    }

    /// One frame's work toward the step that is sought.
    pub(in crate::viewer) fn catch_up(&mut self) {
        let started = Instant::now();
        while self.timeline.target > Some(self.simulation.steps()) && started.elapsed() < LONGEST_CATCH_UP {
            self.step();
        }
        self.timeline.target.take_if(|target| *target <= self.simulation.steps());
    }
}
