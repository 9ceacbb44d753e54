//! Trajectories as a table with named columns, such as our own CSV and Pathfinder's.

use super::raw::{NEWER, Position, RawRecording, count_from_first};
use crate::error::{At, Result, fail};
use crate::geometry::Unit;
use crate::tables::quantities::Quantity::{Length, Time};
use crate::tables::table::{self, Layout, Table};

pub const LAYOUT: Layout = Layout {
    required: &["id", "x", "y"],
    optional: &["frame", "time", "format_version", "z"],
    aliases: &[
        ("id", "pid persid personid pedid pedestrianid agentid trackid trackingid person pedestrian agent"),
        ("frame", "fr frameid frameno framenumber timestep step"),
        ("time", "t simtime timestamp seconds"),
        ("x", "posx xpos positionx"),
        ("y", "posy ypos positiony"),
    ],
    measures: &[(&["x", "y"], Length), (&["z"], Length), (&["time"], Time)],
};

/// Nothing if the text is no such table. One whose header is a comment is Jülich text.
pub fn parse(text: &str) -> Option<Result<RawRecording>> {
    let table = Table::find(text, &LAYOUT).ok().filter(|table| !table.has_commented_header())?;
    Some(table.checked().and_then(|table| read(&table)))
}

fn read(table: &Table) -> Result<RawRecording> {
    let has_frames = table.has("frame");
    if !has_frames && !table.has("time") {
        fail!("the header has no column frame or time");
    }
    let numbers = table.numbers_of_names();
    let mut times = table.times(&mut None)?;
    count_from_first(times.iter_mut().flatten().collect());
    let mut raw = RawRecording { unit: table.states_unit("x").then_some(Unit::M), ..RawRecording::default() };
    let mut timed_frames: Vec<(f64, f64)> = Vec::new();
    for (row, time) in table.rows().zip(times) {
        let row = row?;
        let mut add = || {
            if row.number("format_version")?.is_some_and(|version| version != 1.0) {
                fail!("{NEWER}"; "update Sidestep");
            }
            let frame = if has_frames { row.required("frame") } else { time.map_or_else(|| row.required("time"), Ok) }?;
            timed_frames.extend(time.map(|seconds| (frame, seconds)));
            let id = row
                .cell("id")
                .and_then(|name| numbers.get(name))
                .map_or_else(|| row.required("id"), |id| Ok(*id as f64))?;
            let z = if table.has("format_version") { row.number("z")?.unwrap_or(0.0) } else { 0.0 };
            raw.rows.push(Position::new(id, frame, row.required("x")?, row.required("y")?)?.at_height(z)?);
            Ok(())
        };
        add().at(format_args!("line {}", row.line))?;
    }
    // Between the first frame and the last, as a clock need not start at frame 0.
    let by_frame = |a: &&(f64, f64), b: &&(f64, f64)| a.0.total_cmp(&b.0);
    let span = timed_frames
        .iter()
        .min_by(by_frame)
        .zip(timed_frames.iter().max_by(by_frame))
        .filter(|(first, last)| first.0 < last.0);
    raw.fps = span.map(|(first, last)| (1000.0 * (last.0 - first.0) / (last.1 - first.1)).round() / 1000.0);
    Ok(RawRecording { names: table::names(numbers), ..raw })
}
