//! `sidestep record`

use std::path::PathBuf;

use bevy::math::UVec2;
use clap::Args;

use super::setup::Setup;
use super::terminal::{self, say};
use crate::error::{Error, Result, fail, within};
use crate::files;
use crate::scene::MAX_SECONDS;
use crate::viewer::film::{self, Format, Shot};
use crate::viewer::{Quality, Session};

/// Record a video or a still, with no window
#[derive(Args)]
#[command(after_help = "Example:\n  sidestep record plaza --seconds 20 --out plaza.mp4")]
pub struct Record {
    #[command(flatten)]
    setup: Setup,
    /// A .mp4 or .webm (these need ffmpeg), a .gif, or a .png of the last frame
    #[arg(long, value_name = "FILE")]
    out: PathBuf,
    /// The size of the picture
    #[arg(long, value_name = "WxH", default_value = "1280x720", value_parser = parse_size)]
    size: UVec2,
    /// Frames a second [default: 30, and 25 for a GIF]
    #[arg(long, value_parser = clap::value_parser!(u32).range(1..=120))]
    fps: Option<u32>,
    /// Begin at this simulated second
    #[arg(long, value_name = "SECONDS", default_value_t = 0.0)]
    skip: f32,
    /// Move the camera this many times closer
    #[arg(long, default_value_t = 1.0)]
    zoom: f32,
    /// Follow the walker with this id, and draw what it sees and plans
    #[arg(long, value_name = "ID")]
    follow: Option<u64>,
    #[arg(long, default_value = "full")]
    graphics: Quality,
}

pub fn parse_size(text: &str) -> Result<UVec2> {
    let sides =
        text.split_once(['x', 'X', '×']).and_then(|(width, height)| Some((width.parse().ok()?, height.parse().ok()?)));
    let (width, height) = sides.ok_or_else(|| Error::new("write it like 1280x720"))?;
    Ok(UVec2::new(within("the width", width, 64, 8192)?, within("the height", height, 64, 8192)?))
}

impl Record {
    pub fn execute(self) -> Result<()> {
        let format = Format::of(&self.out)?;
        let fps = self.fps.unwrap_or(format.usual_fps());
        if format == Format::Gif && fps > 50 {
            fail!("--fps is {fps}, but a GIF cannot play faster than 50");
        }
        let (skip, zoom) =
            (within("--skip", self.skip, 0.0, MAX_SECONDS)?.into(), within("--zoom", self.zoom, 0.1, 100.0)?);
        let (scene, options) = self.setup.load()?;
        files::protect_inputs(&self.out, &scene.inputs)?;
        // A run with no set end is walked once unseen, to learn its length.
        let length = match options.seconds.or(scene.seconds) {
            Some(seconds) => seconds.into(),
            None => crate::run::Simulation::new(&scene, &options)?.run().simulated_seconds,
        };
        let shot = Shot {
            path: self.out,
            format,
            size: self.size,
            fps,
            quality: self.graphics,
            skip,
            zoom,
            follow: self.follow,
        };
        let session = Session::new(scene, options)?;
        terminal::catch_interrupts()?;
        let bar = terminal::progress_bar(((length - skip) * 100.0) as u64);
        let frames = film::record(session, &shot, |seconds| {
            bar.set_position(((seconds - skip) * 100.0) as u64);
            bar.set_message(format!("{seconds:.1} s"));
            if terminal::is_interrupted() {
                fail!("interrupted; nothing was written");
            }
            Ok(())
        });
        bar.finish_and_clear();
        say(format_args!("Wrote {} frame(s) to {}.", frames?, shot.path.display()))
    }
}
