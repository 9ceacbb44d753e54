//! `sidestep record`

use std::path::{Path, PathBuf};
use std::sync::Arc;

use bevy::math::UVec2;
use clap::Args;

use super::terminal::{self, say};
use super::viewing::{Viewing, parse_size};
use crate::error::{At, Result, fail, within};
use crate::files;
use crate::scene::file::format::SceneFile;
use crate::scene::filming::camera::{CameraView, Key, Levels, Overlay};
use crate::scene::filming::film::FilmPart;
use crate::scene::{MAX_SECONDS, Source};
use crate::viewer::film::{self, Beside, USUAL_SIZE, VideoFormat, VideoOptions};
use crate::viewer::{FirstScene, Quality};

/// Record a video or a still, with no window
#[derive(Args)]
#[command(after_help = "Example:\n  sidestep record plaza --seconds 20 --out plaza.mp4")]
pub struct RecordCommand {
    #[command(flatten)]
    viewing: Viewing,
    /// A .mp4 or .webm (these need ffmpeg), a .gif, or a .png of the last frame
    #[arg(long, value_name = "FILE")]
    out: PathBuf,
    /// The size of the picture [default: the scene's, or else 1280x720]
    #[arg(long, value_name = "WxH", value_parser = parse_size)]
    size: Option<UVec2>,
    /// Frames a second [default: the scene's, or else 30, and 25 for a GIF]
    #[arg(long, value_parser = clap::value_parser!(u32).range(1..=120))]
    fps: Option<u32>,
    /// Begin at this simulated second [default: 0, or where the scene's take begins]
    #[arg(long, value_name = "SECONDS")]
    skip: Option<f32>,
    /// A second picture, from the same camera and seed: with this mind or profile, or of this trajectory file
    #[arg(long, value_name = "WHAT", group = "trajectories")]
    beside: Option<PathBuf>,
    /// Move the camera this many times closer
    #[arg(long, default_value_t = 1.0)]
    zoom: f32,
    /// Follow the walker with this id, and draw what it sees and plans
    #[arg(long, value_name = "ID")]
    follow: Option<u64>,
    /// See through the eyes of the walker with this id
    #[arg(long, value_name = "ID", conflicts_with = "follow")]
    first_person: Option<u64>,
    /// [default: the scene's camera, or else the overview]
    #[arg(long, conflicts_with_all = ["follow", "first_person"])]
    camera: Option<Preset>,
    /// What to draw on the floor, or to colour people by [default: the scene's choice]
    #[arg(long, value_delimiter = ',')]
    overlay: Option<Vec<Overlay>>,
    /// What to leave out [default: the scene's choice]
    #[arg(long, value_name = "PART", value_delimiter = ',')]
    hide: Option<Vec<FilmPart>>,
    /// Show the time, and how many people are out
    #[arg(long)]
    clock: bool,
    /// Show only the level of this name [default: the scene's choice, or else all]
    #[arg(long, value_name = "NAME")]
    level: Option<String>,
    /// Show the level of this name, and those below it
    #[arg(long, value_name = "NAME", conflicts_with = "level")]
    up_to: Option<String>,
    /// A line of text at the foot of the picture
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    caption: Option<String>,
    #[arg(long, default_value = "full")]
    graphics: Quality,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Preset {
    Overview,
    TopDown,
    Orbit,
}

impl RecordCommand {
    pub fn execute(self) -> Result<()> {
        let format = VideoFormat::of(&self.out)?;
        let skip = self.skip.map(|skip| within("--skip", skip, 0.0, MAX_SECONDS)).transpose()?.map(f64::from);
        let zoom = within("--zoom", self.zoom, 0.1, 100.0)?;
        let beside = self.beside.as_ref().map(|name| Beside::named(name, Path::new("")).at("--beside")).transpose()?;
        let recording = if let Some(Beside::Recording(path)) = &beside { Some(&**path) } else { None };
        let mut first = self.viewing.first_scene(recording)?;
        files::protect_inputs(&self.out, first.scene.inputs.iter().chain(&self.beside))?;
        self.override_film(&mut first)?;
        let Source { file: SceneFile { film, .. }, folder, name, .. } = &*first.scene.source;
        let written =
            || film.beside.as_ref().map(|what| Beside::named(what, folder).at(format_args!("{name}: beside")));
        let beside =
            beside.map(Ok).or_else(written).map(|beside| beside?.open(&first, &self.viewing.extras())).transpose()?;
        let fps = self.fps.or(film.fps.map(|fps| format.fit_fps(fps))).unwrap_or(format.usual_fps());
        if format.fit_fps(fps) != fps {
            fail!("--fps is {fps}, but a GIF cannot play faster than 50");
        }
        let options = VideoOptions {
            path: self.out.clone(),
            format,
            size: self.size.or(film.size.map(UVec2::from)).unwrap_or(USUAL_SIZE),
            fps,
            quality: self.graphics,
            skip,
            zoom,
            follow: self.follow.or(self.first_person),
            beside,
        };
        terminal::catch_interrupts()?;
        let bar = terminal::progress_bar(1000);
        let rendered = film::render(first, options, |share| {
            bar.set_position((1000.0 * share) as u64);
            if terminal::is_interrupted() {
                fail!("interrupted; nothing was written");
            }
            Ok(())
        });
        bar.finish_and_clear();
        let rendered = rendered?;
        rendered.remark.iter().for_each(|remark| eprintln!("{remark}"));
        say(format_args!("Wrote {} frame(s) to {}.", rendered.frames, self.out.display()))
    }

    fn override_film(&self, first: &mut FirstScene) -> Result<()> {
        let preset = self
            .camera
            .map(|preset| [CameraView::Overview, CameraView::TopDown, CameraView::Orbit(6.0)][preset as usize]);
        let film = &mut Arc::make_mut(&mut first.scene.source).file.film;
        let none = &mut Vec::new();
        let recorded = first.run.take.as_mut().map_or(none, |take| &mut Arc::make_mut(take).camera);
        if let Some(view) =
            self.follow.map(CameraView::Follow).or(self.first_person.map(CameraView::FirstPerson)).or(preset)
        {
            film.camera = vec![Key::new(0.0, view)];
            *recorded = Vec::new();
        }
        if let Some(levels) = self.level.clone().map(Levels::Only).or(self.up_to.clone().map(Levels::UpTo)) {
            film.levels = levels;
            film.camera.iter_mut().chain(&mut *recorded).for_each(|key| key.levels = None);
            film.check_levels(&first.scene.plan.stack).at(if self.level.is_some() { "--level" } else { "--up-to" })?;
        }
        if let Some(overlays) = &self.overlay {
            film.overlays.clone_from(overlays);
            film.camera.iter_mut().chain(recorded).for_each(|key| key.overlays = None);
        }
        if let Some(hidden) = &self.hide {
            film.hide.clone_from(hidden);
        }
        film.clock |= self.clock;
        if let Some(caption) = &self.caption {
            film.caption = caption.clone();
            film.captions = Vec::new();
        }
        film.check().at("--caption")
    }
}
