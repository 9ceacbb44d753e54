//! Recording in the window. It notes the camera, as the timeline does the interventions, and draws nothing until the end.

use std::sync::Arc;

use bevy::ecs::system::SystemParam;
use bevy::prelude::*;

use super::encoder::VideoFormat;
use super::render::USUAL_SIZE;
use super::rendering::Renderings;
use crate::error::{Result, fail};
use crate::scene::filming::camera::Key;
use crate::scene::filming::take::Take;
use crate::viewer::drawing::{CameraControl, Overlays, view_of};
use crate::viewer::editor::EditRequest;
use crate::viewer::graphics::Quality;
use crate::viewer::stages::FrameStage;
use crate::viewer::state::{
    Comparison, Document, FirstScene, LiveRun, Playback, RunOptions, SceneOpened, Selection, ShownLevels, Timeline,
    notify_failure,
};

/// The camera is noted no more often than this, in seconds.
const SAMPLING: f32 = 0.09;

#[derive(Resource)]
pub struct Recorder {
    pub format: VideoFormat,
    recording: Option<Recording>,
}

#[derive(Default)]
struct Recording {
    keys: Vec<Key>,
    /// When the camera was last noted, and with which overlays.
    seconds: f32,
    overlays: Option<Overlays>,
}

#[derive(Event)]
pub enum FilmRequest {
    /// Starts a take or, if one is under way, puts it into the scene and renders it.
    StartOrStop,
    /// Renders the scene as its file has it.
    Render,
}

pub fn plugin(app: &mut App) {
    let format = VideoFormat::of("video.mp4".as_ref()).unwrap_or(VideoFormat::Gif);
    app.insert_resource(Recorder { format, recording: None }).add_observer(obey);
    app.add_observer(|_: On<SceneOpened>, mut recorder: ResMut<Recorder>| recorder.recording = None);
    app.add_systems(Update, note_camera.pipe(notify_failure).in_set(FrameStage::Capture));
    app.add_systems(Last, stop.pipe(notify_failure).run_if(on_message::<AppExit>));
}

impl Recorder {
    /// Of the take that is under way.
    pub fn seconds(&self) -> Option<f32> {
        self.recording
            .as_ref()
            .map(|recording| recording.keys.first().map_or(0.0, |first| recording.seconds - first.time))
    }
}

fn obey(request: On<FilmRequest>, mut recorder: ResMut<Recorder>, mut commands: Commands) {
    if matches!(*request, FilmRequest::Render) {
        return commands.run_system_cached(render_scene.pipe(notify_failure));
    }
    let starts = recorder.recording.is_none();
    recorder.recording.get_or_insert_default();
    commands.run_system_cached(note_camera.pipe(notify_failure));
    if starts && recorder.format != VideoFormat::Png {
        commands.set_state(Playback::Playing);
    } else {
        commands.set_state(Playback::Paused);
        commands.run_system_cached(stop.pipe(notify_failure));
    }
}

fn note_camera(
    mut recorder: ResMut<Recorder>,
    mut timeline: ResMut<Timeline>,
    mut run: ResMut<LiveRun>,
    (camera, overlays, selection): (Res<CameraControl>, Res<Overlays>, Res<Selection>),
    (document, levels): (Res<Document>, Res<ShownLevels>),
    mut commands: Commands,
) -> Result<()> {
    let Some(recording) = recorder.recording.as_mut().filter(|_| timeline.target.is_none()) else { return Ok(()) };
    if timeline.has_moved_walls {
        // The film will have the new walls from the start, so the window must too.
        timeline.target = Some(run.steps());
        return timeline.rewind(&mut run, &mut commands);
    }
    let now = (run.shown_seconds() as f32 * 100.0).round() / 100.0;
    if now < recording.seconds {
        recording.keys.retain(|key| key.time < now);
        recording.seconds = now;
        recording.overlays = None;
    }
    let view = view_of(&camera, selection.id, &document.scene.plan);
    let select = selection.id;
    let levels = (levels.stack.levels.len() > 1).then(|| levels.choice.clone());
    let is_same =
        recording.keys.last().is_some_and(|last| (last.view, last.select, &last.levels) == (view, select, &levels));
    let has_new_overlays = recording.overlays.as_ref() != Some(&*overlays);
    let gap = now - recording.seconds;
    if is_same && !has_new_overlays {
        recording.seconds = now;
    } else if let Some(last) = recording.keys.last_mut().filter(|last| now - last.time < SAMPLING) {
        last.view = view;
        last.select = select;
        last.levels = levels;
        last.overlays = has_new_overlays.then(|| overlays.to_vec()).or(last.overlays.take());
    } else {
        let glide = Some((gap.max(SAMPLING) * 100.0).round() / 100.0);
        let shown = has_new_overlays.then(|| overlays.to_vec());
        recording.keys.push(Key { glide, select, overlays: shown, levels, ..Key::new(now, view) });
        recording.seconds = now;
    }
    recording.overlays = Some(overlays.clone());
    Ok(())
}

#[derive(SystemParam)]
struct Renderer<'w, 's> {
    renderings: Res<'w, Renderings>,
    quality: Res<'w, Quality>,
    windows: Query<'w, 's, &'static Window>,
}

impl Renderer<'_, '_> {
    fn render(&self, first: FirstScene, format: VideoFormat) -> Result<()> {
        let size = self.windows.single().map_or(USUAL_SIZE, Window::physical_size);
        self.renderings.start(first, format, size.max(UVec2::splat(64)), *self.quality)
    }
}

fn stop(
    mut recorder: ResMut<Recorder>,
    renderer: Renderer,
    (document, run, timeline): (Res<Document>, Res<LiveRun>, Res<Timeline>),
    comparison: Option<Res<Comparison>>,
    mut commands: Commands,
) -> Result<()> {
    let Some(Recording { keys, .. }) = recorder.recording.take() else { return Ok(()) };
    let from = keys.first().map_or(f32::MAX, |first| first.time).min(run.seconds() as f32);
    let take = Take { actions: timeline.actions(), camera: keys, ..run.bare_take(from, &document.scene) };
    if recorder.format != VideoFormat::Png {
        if take.to - take.from < 0.1 {
            fail!("no time passed during the recording, so there is nothing to render");
        }
        let mut file = document.file().clone();
        let mut stored = take.clone();
        stored.actions.retain(|(_, action)| action.fits_a_take());
        file.film.take = Some(stored.into());
        commands.trigger(EditRequest::Change(file.into(), None));
    }
    let mut options = run.options.clone();
    options.seconds = None;
    let mut again = run.rewound_with(options)?;
    again.take = Some(Arc::new(take));
    let ghosts = comparison.map(|comparison| comparison.ghosts.rewound()).transpose()?;
    renderer.render(FirstScene::of_run(document.scene.clone(), again, ghosts), recorder.format)
}

fn render_scene(
    recorder: Res<Recorder>,
    renderer: Renderer,
    document: Res<Document>,
    options: Res<RunOptions>,
    run: Res<LiveRun>,
) -> Result<()> {
    let scene = document.scene.clone();
    let run = match document.file().film.take {
        Some(_) if !run.is_replay() => options.run_of_take(scene.clone())?,
        _ => options.tuned_run(scene.clone(), &run)?,
    };
    renderer.render(FirstScene::of_run(scene, run, None), recorder.format)
}
