//! Carries frames to an encoder on a thread of its own.

use std::path::Path;
use std::sync::mpsc::{SyncSender, sync_channel};
use std::thread::JoinHandle;

use image::RgbaImage;

use super::encoder::{VideoFormat, encode};
use crate::error::{Error, Result};
use crate::files::Draft;

pub struct VideoFile {
    frames: SyncSender<Result<RgbaImage>>,
    encoder: JoinHandle<Result<()>>,
}

impl VideoFile {
    pub fn new(path: &Path, format: VideoFormat, fps: u32) -> Result<Self> {
        let draft = Draft::new(path)?;
        let (frames, receiver) = sync_channel(8);
        Ok(Self { frames, encoder: std::thread::spawn(move || encode(draft, format, fps, receiver.into_iter())) })
    }

    pub fn add(&self, frame: RgbaImage) -> Result<()> {
        self.frames.send(Ok(frame)).map_err(|_| Error::new("the encoder stopped"))
    }

    /// Completes the file or, after a failure, throws it away and leaves any earlier one as it was.
    pub fn close<T>(self, outcome: Result<T>) -> Result<T> {
        if let Err(cause) = &outcome {
            // If the encoder has gone already, its own error is the one to report.
            let _ = self.frames.send(Err(cause.clone()));
        }
        drop(self.frames);
        self.encoder.join().unwrap_or_else(|_| Err(Error::new("the encoder failed"))).and(outcome)
    }
}
