//! Where a film's camera is, and what it shows, from moment to moment.

use serde::{Deserialize, Serialize};

use crate::error::{At, Result, fail, within};
use crate::scene::file::shape::Point;
use crate::scene::limits::MAX_SECONDS;
use crate::scene::versioned::is_unset;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
pub enum Overlay {
    /// Everyone's planned path.
    Plans,
    /// Where everyone has just been.
    Trails,
    /// The mean density so far.
    Heat,
    /// Everyone coloured by whether they follow a plan, make one or interact.
    Mode,
    /// Everyone coloured by the highest risk that they feel.
    Risk,
    /// Everyone coloured by the way that they are going.
    Direction,
    /// Everyone coloured by the flow that they came from.
    Source,
    /// Everyone coloured by the density within a metre of them.
    Density,
    /// A map of Fruin's level of service so far.
    Service,
    /// A map of the highest density so far.
    Peak,
    /// A map of how long it has been crowded.
    Crowded,
}

/// Which levels are drawn, with the stairs that meet them.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Levels {
    #[default]
    All,
    Only(String),
    /// This one, and those below it.
    UpTo(String),
}

impl Levels {
    pub fn name_mut(&mut self) -> Option<&mut String> {
        if let Self::Only(name) | Self::UpTo(name) = self { Some(name) } else { None }
    }

    pub fn name(&self) -> Option<&str> {
        if let Self::Only(name) | Self::UpTo(name) = self { Some(name) } else { None }
    }
}

/// The camera has reached `view` at `time`, after moving for `glide` seconds.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Key {
    pub time: f32,
    pub view: CameraView,
    #[serde(default, skip_serializing_if = "is_unset")]
    pub glide: Option<f32>,
    /// The id of a walker whose thoughts are drawn, until the next key.
    #[serde(default, skip_serializing_if = "is_unset")]
    pub select: Option<u64>,
    /// From this key on.
    #[serde(default, skip_serializing_if = "is_unset")]
    pub overlays: Option<Vec<Overlay>>,
    #[serde(default, skip_serializing_if = "is_unset")]
    pub levels: Option<Levels>,
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[serde(rename = "View")]
pub enum CameraView {
    Overview,
    TopDown,
    /// Circles the plan, at so many degrees a second.
    Orbit(f32),
    /// Behind the walker with this id.
    Follow(u64),
    FirstPerson(u64),
    /// So many metres behind what the user drives, or else behind the selected walker.
    Chase(f32),
    /// Angles are in degrees.
    Look {
        at: Point,
        distance: f32,
        yaw: f32,
        pitch: f32,
        /// Of the floor that is looked at.
        #[serde(default, skip_serializing_if = "is_unset")]
        height: f32,
    },
}

pub fn check_keys(keys: &[Key]) -> Result<()> {
    for (key, number) in keys.iter().zip(1..) {
        key.check().at(format_args!("camera, entry {number}"))?;
    }
    if !keys.is_sorted_by(|a, b| a.time <= b.time) {
        fail!("camera: the entries must be in order of time");
    }
    Ok(())
}

impl Key {
    pub fn new(time: f32, view: CameraView) -> Self {
        Self { time, view, glide: None, select: None, overlays: None, levels: None }
    }

    fn check(&self) -> Result<()> {
        within("time", self.time, 0.0, MAX_SECONDS)?;
        within("glide", self.glide.unwrap_or(0.0), 0.0, MAX_SECONDS)?;
        match self.view {
            CameraView::Orbit(rate) => within("the rate", rate, -360.0, 360.0).map(drop),
            CameraView::Chase(distance) => within("the distance", distance, 3.0, 30_000.0).map(drop),
            CameraView::Look { at, distance, yaw, pitch, height } => {
                within("height", height, -1e4, 1e4)?;
                within("x", at.0, -1e9, 1e9).and(within("y", at.1, -1e9, 1e9))?;
                within("distance", distance, 3.0, 30_000.0)?;
                within("yaw", yaw, -1e5, 1e5).and(within("pitch", pitch, 5.0, 90.0)).map(drop)
            }
            _ => Ok(()),
        }
    }
}
