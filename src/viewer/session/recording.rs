//! A trajectory file in the session: alone, or as ghosts beside the walkers.

use std::sync::Arc;

use super::Session;
use crate::error::Result;
use crate::measure::recording::Track;
use crate::viewer::lab::compare::Comparison;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Showing {
    Recording,
    /// The recording as ghosts.
    Both,
    Walkers,
}

impl Session {
    pub fn show_recording(&mut self, tracks: Arc<[Track]>, showing: Showing) -> Result<()> {
        let (scene, mut options) = self.recipe();
        options.replay = Some(Arc::clone(&tracks));
        self.comparison = (showing == Showing::Both).then(|| Comparison::pin((scene, options))).transpose()?;
        self.options.replay = (showing == Showing::Recording).then(|| Arc::clone(&tracks));
        self.recording = Some(tracks);
        self.restart()
    }

    pub(in crate::viewer) fn showing(&self) -> Showing {
        match &self.comparison {
            _ if self.options.replay.is_some() => Showing::Recording,
            Some(comparison) if comparison.is_recorded() => Showing::Both,
            _ => Showing::Walkers,
        }
    }
}
