//! The mind, the profile and the weights that the next run gets, and starting again with them.

use bevy::prelude::*;

use super::document::Document;
use super::live_run::LiveRun;
use super::notice::notify_failure;
use super::playback::Playback;
use super::timeline::{self, Intervene};
use crate::error::Result;
use crate::minds::weights;
use crate::policy::{Network, Role};
use crate::run::Options;
use crate::scene::Scene;
use crate::sim::Intervention;

#[derive(Resource, Clone, Deref, DerefMut)]
pub struct RunOptions(pub Options);

/// The policies whose weights are not the shipped ones.
#[derive(Resource, Default)]
pub struct OwnWeights(pub Vec<&'static str>);

#[derive(Event)]
pub enum RunRequest {
    Restart,
    /// Starts again as the scene's take did.
    PlayTake,
    /// Starts again with this mind for everyone or, with none, with the scene's own.
    SetMind(Option<&'static str>),
    /// The walkers take these up at their next decision.
    SetWeights(Role, Network),
    /// Changes profiles. While paused, the walkers think again at once.
    Retune(Box<Intervention>),
    /// What is now set for everyone comes along to the next scene.
    KeepProfile,
}

pub fn plugin(app: &mut App) {
    app.add_observer(obey.pipe(notify_failure));
    app.init_resource::<OwnWeights>();
    app.add_systems(First, note_own_weights.pipe(notify_failure).run_if(resource_exists_and_changed::<RunOptions>));
}

fn note_own_weights(options: Res<RunOptions>, mut own: ResMut<OwnWeights>) -> Result<()> {
    own.0 = weights::not_shipped(&options.load_policies()?)?;
    Ok(())
}

impl RunOptions {
    /// A new run of `scene`. Its take, if it has one, overrides what was chosen in the window.
    pub fn run_of_take(&self, scene: Scene) -> Result<LiveRun> {
        let mut options = self.0.clone();
        options.replay = None;
        if scene.source.file.film.take.is_some() {
            options.mind = None;
            options.profile = None;
            options.is_seed_chosen = false;
        }
        LiveRun::of_take(scene, options)
    }

    /// A new run of `scene`, with the profiles as they now are in `run`.
    pub fn tuned_run(&self, mut scene: Scene, run: &LiveRun) -> Result<LiveRun> {
        let written = &scene.source.file.populations;
        let earlier = &run.scene.source.file.populations;
        for (index, (population, tuned)) in
            scene.populations.iter_mut().zip(&run.readings().populations().list).enumerate()
        {
            // A profile that the editor has just named takes the place of the tuned one.
            let [named, before] =
                [written, earlier].map(|list| list.get(index).and_then(|entry| entry.profile.as_ref()));
            if tuned.is_profile_chosen && named == before && written.len() >= earlier.len() {
                population.choose_profile(tuned.profile);
            }
        }
        let mut options = self.0.clone();
        options.profile = None;
        LiveRun::new(scene, options)
    }
}

fn obey(
    request: On<RunRequest>,
    mut options: ResMut<RunOptions>,
    run: Res<LiveRun>,
    document: Res<Document>,
    playback: Res<State<Playback>>,
    mut commands: Commands,
) -> Result<()> {
    match &*request {
        RunRequest::Restart => timeline::start(options.tuned_run(run.scene.clone(), &run)?, &mut commands),
        RunRequest::PlayTake => {
            timeline::start(options.run_of_take(document.scene.clone())?, &mut commands);
            commands.set_state(Playback::Playing);
        }
        RunRequest::SetMind(mind) => {
            options.mind = mind.map(String::from);
            commands.trigger(RunRequest::Restart);
        }
        RunRequest::SetWeights(role, network) => {
            options.policies = Some(options.load_policies()?.with(*role, network.clone()));
            commands.trigger(Intervene(Intervention::weights(*role, network)));
        }
        RunRequest::Retune(change) => {
            commands.trigger(Intervene((**change).clone()));
            if *playback == Playback::Paused {
                commands.trigger(Intervene(Intervention::Rethink));
            }
        }
        RunRequest::KeepProfile => options.profile = run.readings().populations().list.first().map(|all| all.profile),
    }
    Ok(())
}
