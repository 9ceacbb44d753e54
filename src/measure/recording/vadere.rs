//! Vadere's trajectories: one row for each footstep, with where and when it begins and ends.

use super::raw::{Position, RawRecording};
use super::text::{number, words};
use crate::error::{At, Result, fail};
use crate::geometry::Unit;

const FOOTSTEP: [&str; 7] = ["pedestrianId", "simTime", "startX", "startY", "endTime", "endX", "endY"];
/// Older releases wrote positions, and left the length of a step to the scenario.
const POSITION: [&str; 4] = ["pedestrianId", "timeStep", "x", "y"];

/// Nothing if the text is not Vadere's.
pub fn parse(text: &str) -> Option<Result<RawRecording>> {
    let mut lines =
        (1..).zip(text.lines()).filter(|(_, line): &(u64, &str)| !line.trim().is_empty() && !line.starts_with('#'));
    let header = lines.next()?.1;
    // A title ends in the number of the processor that wrote it.
    let titles: Vec<&str> = header
        .split([' ', '\t', ',', ';'])
        .filter_map(|title| title.split("-PID").next())
        .filter(|title| !title.is_empty())
        .collect();
    let find = |names: &[&str]| {
        names.iter().map(|name| titles.iter().position(|title| title == name)).collect::<Option<Vec<_>>>()
    };
    let columns = find(&FOOTSTEP).or_else(|| find(&POSITION).filter(|_| header.contains("-PID")))?;
    let row = |line: &str| {
        let words = words(line);
        if words.len() != titles.len() {
            fail!("there are {} values for {} columns", words.len(), titles.len());
        }
        // Other columns may hold words.
        let values = columns.iter().map(|column| number(words[*column])).collect::<Result<Vec<f64>>>()?;
        let at = |first: usize| Position::new(values[0], values[first], values[first + 1], values[first + 2]);
        Ok([at(1)?, at(columns.len() - 3)?])
    };
    let steps: Result<Vec<_>> = lines.map(|(number, line)| row(line).at(format_args!("line {number}"))).collect();
    let fps = (columns.len() == FOOTSTEP.len()).then_some(1.0);
    Some(steps.map(|steps| RawRecording {
        rows: positions(steps),
        unit: Some(Unit::M),
        fps,
        ..RawRecording::default()
    }))
}

/// A step's end counts only if the next does not begin by then.
fn positions(mut steps: Vec<[Position; 2]>) -> Vec<Position> {
    steps.sort_by(|[a, _], [b, _]| a.id.cmp(&b.id).then(a.frame.total_cmp(&b.frame)));
    let mut rows: Vec<Position> = Vec::new();
    for position in steps.into_iter().flatten() {
        while rows.pop_if(|last| last.id == position.id && last.frame >= position.frame).is_some() {}
        rows.push(position);
    }
    rows
}
