//! What is open and how it runs: one plugin a concern, each with its resource and the events that change it.

mod comparison;
mod document;
mod drive_score;
mod first_scene;
mod live_run;
mod measurements;
mod notice;
pub mod playback;
mod replay;
mod run_options;
mod selection;
mod shown_levels;
mod steered_paths;
mod steering;
mod sweep;
pub mod timeline;
mod training;

pub use comparison::{Comparison, PinGhosts, UnpinGhosts};
pub use document::{Document, SceneChanged, SceneOpened};
pub use drive_score::{DriveScore, Hits};
pub use first_scene::FirstScene;
pub use live_run::{LiveRun, RunStarted, Stepped, Subject};
pub use measurements::LiveMeasurements;
pub use notice::{Notice, Notify, notify_failure};
pub use playback::{Playback, PlaybackRequest, PlaybackSpeed};
pub use replay::{ReplayTracks, ShowReplay, Showing};
pub use run_options::{OwnWeights, RunOptions, RunRequest};
pub use selection::{SelectWalker, Selection};
pub use shown_levels::ShownLevels;
pub use steered_paths::SteeredPaths;
pub use steering::{Steering, SteeringRequest};
pub use sweep::{StartSweep, Sweep};
pub use timeline::{Intervene, Intervened, MoveWalls, TakeStarted, Timeline};
pub use training::{Training, TrainingChoices, TrainingRequest};

pub fn plugin(app: &mut bevy::app::App) {
    app.add_plugins((notice::plugin, live_run::plugin, timeline::plugin, playback::plugin, run_options::plugin));
    app.add_plugins((document::plugin, comparison::plugin, replay::plugin, selection::plugin, measurements::plugin));
    app.add_plugins((
        shown_levels::plugin,
        steering::plugin,
        steered_paths::plugin,
        drive_score::plugin,
        sweep::plugin,
        training::plugin,
    ));
}
