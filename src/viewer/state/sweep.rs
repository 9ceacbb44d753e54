//! "Show me": a slider's own small scene, walked once at each of three values.

use std::sync::Arc;

use bevy::prelude::*;

use super::document::Document;
use super::live_run::LiveRun;
use super::notice::notify_failure;
use super::playback::Playback;
use super::run_options::RunOptions;
use super::selection::SelectWalker;
use super::timeline::{self, Intervened};
use crate::error::Result;
use crate::scene::coefficients::Section;
use crate::scene::{Profile, Source};
use crate::studies::sliders::Demonstration;
use crate::viewer::stages::FrameStage;

/// Paths are drawn through every so many steps.
const STEPS_PER_PIECE: usize = 3;

/// There is none once the user steps in, or the scene is another.
#[derive(Resource)]
pub struct Sweep {
    pub demonstration: &'static Demonstration,
    /// Those that are over, in the order of the values.
    pub passes: Vec<Pass>,
    source: Arc<Source>,
}

pub struct Pass {
    pub figure: String,
    pub paths: Vec<Vec<Vec2>>,
}

/// Its scene must be open.
#[derive(Event)]
pub struct StartSweep(pub &'static Demonstration);

pub fn plugin(app: &mut App) {
    app.add_observer(start.pipe(notify_failure));
    app.add_observer(|_: On<Intervened>, mut commands: Commands| commands.remove_resource::<Sweep>());
    let carry_on = carry_on.pipe(notify_failure).run_if(resource_exists::<Sweep>);
    app.add_systems(Update, carry_on.before(FrameStage::Advance));
}

impl Sweep {
    /// The value that is being walked with, until all have been.
    pub fn value(&self) -> Option<f32> {
        self.demonstration.values.get(self.passes.len()).copied()
    }

    fn begin_pass(&self, document: &Document, usual: &RunOptions, commands: &mut Commands) -> Result<()> {
        let Some(value) = self.value() else { return Ok(()) };
        let options = self.demonstration.options(usual, Profile::default(), value)?;
        timeline::start(LiveRun::new(document.scene.clone(), options)?, commands);
        // What these sliders change is in a walker's head.
        if self.demonstration.coefficient().section == Section::Judgement {
            commands.trigger(SelectWalker(document.scene.people.first().map(|person| person.id)));
        }
        Ok(())
    }
}

fn start(
    request: On<StartSweep>,
    document: Res<Document>,
    usual: Res<RunOptions>,
    mut commands: Commands,
) -> Result<()> {
    let sweep = Sweep { demonstration: request.0, passes: Vec::new(), source: Arc::clone(&document.scene.source) };
    sweep.begin_pass(&document, &usual, &mut commands)?;
    commands.insert_resource(sweep);
    commands.set_state(Playback::Playing);
    Ok(())
}

fn carry_on(
    mut sweep: ResMut<Sweep>,
    document: Res<Document>,
    run: Res<LiveRun>,
    usual: Res<RunOptions>,
    mut commands: Commands,
) -> Result<()> {
    if !Arc::ptr_eq(&sweep.source, &document.scene.source) {
        commands.remove_resource::<Sweep>();
        return Ok(());
    }
    let Some(value) = sweep.value().filter(|_| run.is_finished()) else { return Ok(()) };
    // From the same seed, this is the walk that has just been shown.
    let walks = sweep.demonstration.walk(&usual, Profile::default(), value)?;
    let plan = &document.scene.plan;
    let whole_paths = walks.paths().into_iter();
    let paths = whole_paths.map(|path| path.iter().step_by(STEPS_PER_PIECE).map(|at| plan.local(*at)).collect());
    let figure = sweep.demonstration.figure.in_words(&walks);
    sweep.passes.push(Pass { figure, paths: paths.collect() });
    sweep.begin_pass(&document, &usual, &mut commands)
}
