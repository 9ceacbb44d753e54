//! Recording from the window.

use std::path::PathBuf;

use bevy::camera::RenderTarget;
use bevy::prelude::*;
use bevy::render::view::screenshot::Screenshot;

use super::Format;
use super::reel::{Reel, canvas};
use crate::error::Result;
use crate::scene::film::Film;
use crate::viewer::panels::Desk;
use crate::viewer::{Frame, Quality, camera};

/// A new camera needs this many frames before its picture is whole.
const WARM_UP_FRAMES: u32 = 3;
/// A frame that has not come back after this many is lost, as when the window is minimised.
const LONGEST_WAIT_FRAMES: u32 = 60;

#[derive(Resource)]
pub struct Recorder {
    pub format: Format,
    pub with_panels: bool,
    pub with_cursor: bool,
    take: Option<Take>,
}

struct Take {
    path: PathBuf,
    reel: Reel,
    /// The camera and image that show the scene without the panels.
    clean_view: Option<(Entity, Handle<Image>)>,
    fps: u32,
    size: Option<UVec2>,
    warm_up: u32,
    /// Real seconds that have not yet been made into frames.
    owed: f64,
    is_frame_due: bool,
    /// Frames since the take was stopped.
    stopped: Option<u32>,
}

pub fn plugin(app: &mut App) {
    let format = Format::of("video.mp4".as_ref()).unwrap_or(Format::Gif);
    app.insert_resource(Recorder { format, with_panels: false, with_cursor: true, take: None });
    app.add_systems(Update, capture.in_set(Frame::Capture));
}

impl Recorder {
    pub fn is_rolling(&self) -> bool {
        self.take.as_ref().is_some_and(|take| take.stopped.is_none())
    }

    pub fn frames(&self) -> Option<u64> {
        self.take.as_ref().map(|take| take.reel.asked)
    }

    pub fn seconds(&self) -> Option<f32> {
        self.take.as_ref().map(|take| take.reel.asked as f32 / take.fps as f32)
    }

    /// Stops a take, or starts one under the first free name in the working folder.
    pub fn toggle(&mut self, film: &Film) -> Result<()> {
        if let Some(take) = &mut self.take {
            take.stopped.get_or_insert(0);
            return Ok(());
        }
        let path = crate::files::free_name(|number| format!("sidestep-{number}.{}", self.format.extension()).into());
        let fps = self.format.fit_fps(film.fps.unwrap_or(self.format.usual_fps()));
        let reel = Reel::new(&path, Format::of(&path)?, fps, film.caption.clone())?;
        self.take = Some(Take {
            path,
            reel,
            clean_view: None,
            fps,
            size: film.size.map(UVec2::from),
            warm_up: WARM_UP_FRAMES,
            owed: 0.0,
            is_frame_due: false,
            stopped: None,
        });
        Ok(())
    }

    /// While rolling, the seconds that this frame stands for: one video frame's, or none if it is too soon.
    pub fn pace(&mut self, elapsed: f64) -> Option<f64> {
        let take = self.take.as_mut().filter(|take| take.stopped.is_none())?;
        let interval = 1.0 / f64::from(take.fps);
        take.owed = (take.owed + elapsed).min(2.0 * interval);
        take.is_frame_due = take.warm_up == 0 && take.owed >= interval;
        let seconds = if take.is_frame_due { interval } else { 0.0 };
        take.owed -= seconds;
        Some(seconds)
    }
}

fn capture(
    mut commands: Commands,
    recorder: ResMut<Recorder>,
    mut desk: ResMut<Desk>,
    quality: Res<Quality>,
    window: Single<&Window>,
    mut images: ResMut<Assets<Image>>,
) {
    let recorder = recorder.into_inner();
    let Some(take) = &mut recorder.take else { return };
    if take.warm_up == WARM_UP_FRAMES && !recorder.with_panels {
        let image = images.add(canvas(take.size.unwrap_or(window.physical_size()).max(UVec2::splat(16))));
        let camera = commands.spawn((
            camera::bundle(*quality),
            Camera { order: -1, ..default() },
            RenderTarget::from(image.clone()),
        ));
        take.clean_view = Some((camera.id(), image));
    }
    take.warm_up = take.warm_up.saturating_sub(1);
    if std::mem::take(&mut take.is_frame_due) {
        // The clean view is not shifted to make way for the side panel.
        let shift = if take.clean_view.is_some() { Vec2::X * desk.covered / 2.0 } else { Vec2::ZERO };
        let shape = take.size.filter(|_| take.clean_view.is_some()).map_or(window.size(), |size| size.as_vec2());
        let stretch = Vec2::new(window.width() / window.height() * shape.y / shape.x, 1.0);
        let cursor = window
            .cursor_position()
            .filter(|_| recorder.with_cursor)
            .map(|at| (at / window.size() + shift - 0.5) * stretch + 0.5);
        let screenshot = take
            .clean_view
            .as_ref()
            .map_or_else(Screenshot::primary_window, |(_, image)| Screenshot::image(image.clone()));
        take.reel.expose(&mut commands, screenshot, cursor);
        if recorder.format == Format::Png {
            take.stopped = Some(0);
        }
    }
    take.stopped = take.stopped.map(|frames| frames + 1);
    let outcome = match (take.reel.wind(), take.stopped) {
        (Err(error), _) => Err(error),
        (Ok(is_complete), Some(waited)) if is_complete || waited > LONGEST_WAIT_FRAMES => take.reel.finish(),
        _ => return,
    };
    desk.report(
        outcome
            .map(|()| format!("Saved {}", std::path::absolute(&take.path).as_deref().unwrap_or(&take.path).display())),
    );
    if let Some((camera, _)) = recorder.take.take().and_then(|take| take.clean_view) {
        commands.entity(camera).despawn();
    }
}
