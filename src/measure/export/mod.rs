//! Writes trajectories as they are walked: Jülich text, CSV or JuPedSim SQLite.

mod sqlite;

use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::Path;

use bevy::math::{DVec2, DVec3, Vec2};

use super::table;
use crate::error::{At, Result, fail};
use crate::files::{self, Draft};
use crate::scene::Scene;
use crate::sim::clock::STEPS_PER_SECOND;
use crate::tables::Names;

const CSV_HEADER: &str = "id,frame,x_m,y_m,time_s,format_version";

/// One walker's move in one step, in the plan's coordinates.
pub struct Displacement {
    pub id: u64,
    /// None if the walker has only just entered.
    pub from: Option<DVec2>,
    pub to: DVec2,
    /// Of the floor, at both.
    pub heights: [f32; 2],
    /// None on a stair, or in a lift.
    pub level: Option<usize>,
    pub heading: Vec2,
}

enum Sink {
    Text(BufWriter<File>),
    /// With the last cell of each row, if people have names.
    Csv(BufWriter<File>, Names),
    Sqlite(Box<sqlite::Writer>),
}

pub struct Export {
    /// Before the draft, so that it lets go of the file first.
    sink: Sink,
    draft: Draft,
    fps: u64,
    next_frame: u64,
    has_heights: bool,
    /// Only who is on this one is written.
    level: Option<usize>,
}

impl Export {
    pub fn create(path: &Path, fps: u32, scene: &Scene, level: Option<usize>) -> Result<Self> {
        let extension = files::extension(path);
        if !matches!(&*extension, "txt" | "csv" | "sqlite") {
            fail!("{}: the name must end in .txt, .csv or .sqlite", path.display());
        }
        let draft = Draft::new(path)?;
        let has_heights = !scene.plan.stack.levels.is_empty();
        let header = format!("{CSV_HEADER}{}", if has_heights { ",z_m" } else { "" });
        let headed = |header: &str| {
            let mut writer = BufWriter::new(draft.handle()?);
            writeln!(writer, "{header}").at(path.display()).map(|()| writer)
        };
        let sink = match &*extension {
            // PedPy looks in the header for the unit and the rate, so no text of the user's goes there.
            "txt" => Sink::Text(headed(&format!(
                "# sidestep trajectories, version 1\n# framerate: {fps} fps\n# id frame x/m y/m z/m"
            ))?),
            "csv" if scene.names.is_empty() => Sink::Csv(headed(&header)?, Names::new()),
            "csv" => {
                let cell =
                    |(id, name): (&u64, &String)| (*id, format!(",\"{}\"", table::text(name).replace('"', "\"\"")));
                Sink::Csv(headed(&format!("{header},name"))?, scene.names.iter().map(cell).collect())
            }
            _ => {
                let plan = scene.plan.flattened(level);
                Sink::Sqlite(
                    sqlite::Writer::create(draft.path(), fps, &plan, &scene.names, has_heights)
                        .at(path.display())?
                        .into(),
                )
            }
        };
        Ok(Self { sink, draft, fps: fps.into(), next_frame: 0, has_heights, level })
    }

    /// Writes the frames that fall in a step. Every step must be given, from step 0 on.
    pub fn add(&mut self, step: u64, displacements: &[Displacement]) -> Result<()> {
        let name = self.draft.target().display();
        let displacements =
            displacements.iter().filter(|displacement| self.level.is_none() || displacement.level == self.level);
        if let Sink::Sqlite(writer) = &mut self.sink {
            displacements
                .clone()
                .filter(|displacement| displacement.from.is_none() || self.level.is_some())
                .for_each(|displacement| writer.note_entry(displacement.to));
        }
        while self.next_frame * STEPS_PER_SECOND <= step * self.fps {
            let frame = self.next_frame;
            let steps_back = (step * self.fps - frame * STEPS_PER_SECOND) as f64 / self.fps as f64;
            let mut rows = displacements.clone().filter_map(|displacement| {
                let point = if steps_back == 0.0 {
                    displacement.to
                } else {
                    displacement.to.lerp(displacement.from?, steps_back)
                };
                let [before, now] = displacement.heights.map(f64::from);
                Some((displacement.id, point.extend(now + (before - now) * steps_back), displacement.heading))
            });
            let seconds = frame as f64 / self.fps as f64;
            let places = if self.has_heights { 3 } else { 0 };
            match &mut self.sink {
                Sink::Text(file) => rows
                    .try_for_each(|(id, DVec3 { x, y, z }, _)| {
                        writeln!(file, "{id} {frame} {x:.3} {y:.3} {z:.places$}")
                    })
                    .at(&name),
                Sink::Csv(file, names) => rows
                    .try_for_each(|(id, DVec3 { x, y, z }, _)| {
                        let name = names.get(&id).map_or(if names.is_empty() { "" } else { "," }, String::as_str);
                        write!(file, "{id},{frame},{x:.3},{y:.3},{seconds},1")?;
                        if self.has_heights { writeln!(file, ",{z:.3}{name}") } else { writeln!(file, "{name}") }
                    })
                    .at(&name),
                Sink::Sqlite(writer) => writer.add_frame(frame, rows).at(&name),
            }?;
            self.next_frame += 1;
        }
        Ok(())
    }

    pub fn finish(self) -> Result<()> {
        let name = self.draft.target().display();
        match self.sink {
            Sink::Text(mut file) | Sink::Csv(mut file, _) => file.flush().at(name),
            Sink::Sqlite(writer) => writer.finish().at(name),
        }?;
        self.draft.finish()
    }
}
