//! How a scene is to be filmed.

use std::path::PathBuf;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::camera::{Key, Levels, Overlay, check_keys};
use super::take::Take;
use crate::error::{At, Result, within};
use crate::scene::floors::stack::Stack;
use crate::scene::limits::MAX_SECONDS;
use crate::scene::versioned::is_unset;

pub const FEWEST_PIXELS: u32 = 64;
pub const MOST_PIXELS: u32 = 8192;
pub const LONGEST_CAPTION: usize = 200;

/// What a film shows unless it is told not to.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
pub enum FilmPart {
    /// The hits, the closest pass and the delay of a drive.
    Score,
    /// The ring that a vehicle is steered to.
    Pointer,
    /// Crosses, measuring lines and areas, and the selected walker's thoughts.
    Marks,
    /// What the colours and the marks mean.
    Legend,
}

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Film {
    #[serde(default, skip_serializing_if = "is_unset")]
    pub caption: String,
    /// They take the place of `caption` while they show.
    #[serde(default, skip_serializing_if = "is_unset")]
    pub captions: Vec<Caption>,
    #[serde(default, skip_serializing_if = "is_unset")]
    pub size: Option<(u32, u32)>,
    #[serde(default, skip_serializing_if = "is_unset")]
    pub fps: Option<u32>,
    #[serde(default, skip_serializing_if = "is_unset")]
    pub overlays: Vec<Overlay>,
    #[serde(default, skip_serializing_if = "is_unset")]
    pub levels: Levels,
    /// Degrees by which the overview, and the window's first view, go anticlockwise round the plan.
    #[serde(default, skip_serializing_if = "is_unset")]
    pub turn: f32,
    #[serde(default, skip_serializing_if = "is_unset")]
    pub hide: Vec<FilmPart>,
    /// It shows the time, and how many are out. Two pictures always do.
    #[serde(default, skip_serializing_if = "is_unset")]
    pub clock: bool,
    /// In order of time.
    #[serde(default, skip_serializing_if = "is_unset")]
    pub camera: Vec<Key>,
    /// A mind, a profile or a trajectory file, for a second picture.
    #[serde(default, skip_serializing_if = "is_unset")]
    pub beside: Option<PathBuf>,
    #[serde(default, skip_serializing_if = "is_unset")]
    pub take: Option<Arc<Take>>,
}

/// It shows from `time` until `until`, or else until the next one.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Caption {
    pub time: f32,
    #[serde(default, skip_serializing_if = "is_unset")]
    pub until: Option<f32>,
    pub text: String,
}

fn check_length(text: &str) -> Result<()> {
    within("the number of letters in the caption", text.chars().count(), 0, LONGEST_CAPTION).map(drop)
}

impl Caption {
    fn check(&self) -> Result<()> {
        within("time", self.time, 0.0, MAX_SECONDS)?;
        within("until", self.until.unwrap_or(self.time), self.time, MAX_SECONDS)?;
        check_length(&self.text)
    }
}

impl Film {
    pub fn check(&self) -> Result<()> {
        for side in self.size.iter().flat_map(|(width, height)| [*width, *height]) {
            within("a side of `size`", side, FEWEST_PIXELS, MOST_PIXELS)?;
        }
        self.fps.map(|fps| within("fps", fps, 1, 120)).transpose()?;
        within("turn", self.turn, -360.0, 360.0)?;
        check_length(&self.caption)?;
        for (caption, number) in self.captions.iter().zip(1..) {
            caption.check().at(format_args!("captions, entry {number}"))?;
        }
        check_keys(&self.camera)?;
        self.take.as_deref().map_or(Ok(()), Take::check).at("take")
    }

    pub fn check_levels(&self, stack: &Stack) -> Result<()> {
        let keys = self.camera.iter().chain(self.take.iter().flat_map(|take| &take.camera));
        let mut names = keys.flat_map(|key| &key.levels).chain([&self.levels]).filter_map(Levels::name);
        names.try_for_each(|name| stack.level_named(name).map(drop))
    }

    pub fn caption_at(&self, seconds: f32) -> &str {
        let begun = self.captions.iter().filter(|caption| caption.time <= seconds);
        let latest = begun.max_by(|a, b| a.time.total_cmp(&b.time));
        latest
            .filter(|caption| caption.until.is_none_or(|until| seconds < until))
            .map_or(&self.caption, |timed| &timed.text)
    }

    pub fn all_captions(&self) -> impl Iterator<Item = &str> {
        self.captions.iter().map(|caption| &*caption.text).chain([&*self.caption])
    }
}
