//! Trajectories as a table with named columns, such as our own CSV.

use super::{NEWER, Raw, Row};
use crate::error::{At, Result, fail};
use crate::scene::Unit;
use crate::scene::table::Table;

/// Nothing if the text is no such table.
pub fn parse(text: &str) -> Option<Result<Raw>> {
    [("x_m", "y_m", Some(Unit::M)), ("x", "y", None)].into_iter().find_map(|(x, y, unit)| {
        let table = Table::find(text, &["id", "frame", x, y], &[]).ok()?;
        Some(read(&table, x, y, unit))
    })
}

fn read(table: &Table, x: &str, y: &str, unit: Option<Unit>) -> Result<Raw> {
    let mut raw = Raw { unit, ..Raw::default() };
    for row in table.rows() {
        let row = row?;
        let mut add = || {
            if row.number("format_version")?.is_some_and(|version| version != 1.0) {
                fail!("{NEWER}");
            }
            let frame = row.required("frame")?;
            if let Some(seconds) = row.number("time_s")?.filter(|seconds| *seconds > 0.0) {
                raw.fps = Some((1000.0 * frame / seconds).round() / 1000.0);
            }
            raw.rows.push(Row::new(row.required("id")?, frame, row.required(x)?, row.required(y)?)?);
            Ok(())
        };
        add().at(format_args!("line {}", row.line))?;
    }
    Ok(raw)
}
