//! Writes trajectories in the Jülich text format, as they are walked.

use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::Path;

use bevy::math::DVec2;

use crate::error::{At, Result, fail};
use crate::files::{self, Draft};
use crate::sim::schedule::STEPS_PER_SECOND;

/// One walker's move in one step, in the plan's coordinates.
pub struct Stretch {
    pub id: u64,
    /// None if the walker has only just entered.
    pub from: Option<DVec2>,
    pub to: DVec2,
}

pub struct TextExport {
    draft: Draft,
    writer: BufWriter<File>,
    fps: u64,
    next_frame: u64,
}

impl TextExport {
    pub fn create(path: &Path, fps: u32) -> Result<Self> {
        if files::extension(path) != "txt" {
            fail!("{}: trajectories are written as text, so the name must end in .txt", path.display());
        }
        let draft = Draft::new(path)?;
        let mut writer = BufWriter::new(draft.handle()?);
        // PedPy looks in the header for the unit and the rate, so no text of the user's goes there.
        writeln!(writer, "# sidestep trajectories, version 1\n# framerate: {fps} fps\n# id frame x/m y/m z/m")
            .at(path.display())?;
        Ok(Self { draft, writer, fps: fps.into(), next_frame: 0 })
    }

    /// Writes the frames that fall in a step. Every step must be given, from step 0 on.
    pub fn add(&mut self, step: u64, stretches: &[Stretch]) -> Result<()> {
        while self.next_frame * STEPS_PER_SECOND <= step * self.fps {
            let steps_back = (step * self.fps - self.next_frame * STEPS_PER_SECOND) as f64 / self.fps as f64;
            for Stretch { id, from, to } in stretches {
                let point = if steps_back == 0.0 { Some(*to) } else { from.map(|from| to.lerp(from, steps_back)) };
                if let Some(DVec2 { x, y }) = point {
                    writeln!(self.writer, "{id} {} {x:.3} {y:.3} 0", self.next_frame)
                        .at(self.draft.target().display())?;
                }
            }
            self.next_frame += 1;
        }
        Ok(())
    }

    pub fn finish(mut self) -> Result<()> {
        self.writer.flush().at(self.draft.target().display())?;
        self.draft.finish()
    }
}
