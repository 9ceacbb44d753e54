//! What every reader gives: positions in the file's own units. Here they are checked, and made into tracks.

use bevy::math::DVec2;

use crate::error::{Error, Lack, Result, fail, within};
use crate::geometry::Unit;
use crate::scene::MAX_SECONDS;
use crate::scene::track::Track;
use crate::sim::clock::STEPS_PER_SECOND;
use crate::tables::Names;

pub const FPS: f64 = STEPS_PER_SECOND as f64;
pub const NEWER: &str = "this file is in a newer format than this Sidestep reads";
pub const MAX_POINTS: f64 = 5e7;
/// No crowd is faster than this on average, in m/s: the unit or the frame rate must be wrong.
const ABSURD_SPEED: f64 = 15.0;

/// What the user says of files that do not say it themselves.
#[derive(Debug, Clone, Copy, Default, clap::Args)]
pub struct Assumed {
    /// The unit of trajectories that state none
    #[arg(long = "unit", id = "trajectory_unit", value_name = "UNIT")]
    pub unit: Option<Unit>,
    /// Frames a second of trajectories that state none
    #[arg(long)]
    pub fps: Option<f64>,
}

#[derive(Debug, Clone, Copy)]
pub struct Position {
    pub id: u64,
    pub frame: f64,
    pub point: DVec2,
    /// Of the floor. Only our own files say it; in others, z is that of the head.
    pub height: f32,
}

#[derive(Default)]
pub struct RawRecording {
    pub rows: Vec<Position>,
    pub unit: Option<Unit>,
    pub fps: Option<f64>,
    pub geometry: Vec<String>,
    pub names: Names,
}

/// Seconds that count from some epoch are made to count from the first of them.
pub fn count_from_first(times: Vec<&mut f64>) {
    let first = times.iter().fold(f64::INFINITY, |first, time| first.min(**time));
    if !(0.0..f64::from(MAX_SECONDS)).contains(&first) {
        times.into_iter().for_each(|time| *time = ((*time - first) * 1e5).round() / 1e5);
    }
}

impl Position {
    pub fn new(id: f64, frame: f64, x: f64, y: f64) -> Result<Self> {
        if !(0.0..1e15).contains(&id) || id.fract() != 0.0 {
            fail!("the id is {id}, but must be a whole number"; "the columns should be id, frame, x, y");
        }
        let point = DVec2::new(within("x", x, -1e9, 1e9)?, within("y", y, -1e9, 1e9)?);
        Ok(Self { id: id as u64, frame: within("the frame", frame, 0.0, 1e9)?, point, height: 0.0 })
    }

    pub fn at_height(self, z: f64) -> Result<Self> {
        Ok(Self { height: within("z", z, -1e4, 1e4)? as f32, ..self })
    }
}

impl RawRecording {
    pub fn tracks(&mut self, assumed: Assumed) -> Result<Vec<Track>> {
        if self.rows.is_empty() {
            fail!("there are no positions in it");
        }
        let lacking = |lack: Lack, doubt: &str| Err(Error::lacking(lack, doubt));
        let (unit, fps) = match (self.unit.or(assumed.unit), self.fps.or(assumed.fps)) {
            (Some(unit), Some(fps)) => (unit, within("the frame rate", fps, 0.1, 1000.0)?),
            (None, None) => return lacking(Lack::UnitAndFrameRate, "it states neither its unit nor its frame rate"),
            (None, _) => return lacking(Lack::TrajectoryUnit, "it does not state its unit"),
            (_, None) => return lacking(Lack::FrameRate, "it does not state its frame rate"),
        };
        self.rows.iter_mut().for_each(|row| row.point /= unit.per_metre());
        self.rows.sort_by(|a, b| a.id.cmp(&b.id).then(a.frame.total_cmp(&b.frame)));
        let mut metres = 0.0;
        let mut seconds = 0.0;
        for pair in self.rows.windows(2).filter(|pair| pair[0].id == pair[1].id) {
            if pair[0].frame == pair[1].frame && pair[0].point != pair[1].point {
                fail!("person {} is in two places in frame {}", pair[0].id, pair[0].frame);
            }
            metres += pair[0].point.distance(pair[1].point);
            seconds += (pair[1].frame - pair[0].frame) / fps;
        }
        let last = self.rows.iter().map(|row| row.frame).fold(0.0, f64::max);
        within("the time of the last frame, in seconds,", last / fps, 0.0, MAX_SECONDS.into())?;
        within("the number of positions", (seconds * FPS).round(), 0.0, MAX_POINTS)?;
        if metres > ABSURD_SPEED * seconds {
            let doubt =
                format!("people would walk at {:.0} m/s, so the unit or the frame rate is wrong", metres / seconds);
            let is_given = self.unit.is_none() || self.fps.is_none();
            return if is_given { lacking(Lack::UnitAndFrameRate, &doubt) } else { Err(Error::new(doubt)) };
        }
        let tracks = self.rows.chunk_by(|a, b| a.id == b.id).filter_map(|rows| resampled(rows, fps));
        let mut tracks: Vec<Track> = tracks.collect();
        if self.rows.iter().all(|row| row.height == 0.0) {
            tracks.iter_mut().for_each(|track| track.heights = Vec::new());
        }
        if tracks.is_empty() {
            fail!("no one is in it for as long as a tenth of a second");
        }
        Ok(tracks)
    }
}

fn resampled(rows: &[Position], fps: f64) -> Option<Track> {
    let frame_of = |row: &Position| row.frame * FPS / fps;
    let first = (frame_of(rows.first()?) - 1e-6).ceil() as u64;
    let mut before = 0;
    let (points, heights): (Vec<DVec2>, Vec<f32>) = (first..=(frame_of(rows.last()?) + 1e-6) as u64)
        .map(|frame| {
            while rows.get(before + 1).is_some_and(|next| frame_of(next) <= frame as f64) {
                before += 1;
            }
            let a = &rows[before];
            let b = rows.get(before + 1).unwrap_or(&rows[before]);
            let share = (frame as f64 - frame_of(a)) / (frame_of(b) - frame_of(a)).max(1e-9);
            let share = share.clamp(0.0, 1.0);
            (a.point.lerp(b.point, share), a.height + (b.height - a.height) * share as f32)
        })
        .collect();
    (!points.is_empty()).then(|| Track { id: rows[0].id, first_frame: first, points, heights })
}
