//! The sheets of an .xlsx or .ods file, as CSV text with one line for each row.

use std::io::{Cursor, Read};
use std::path::Path;

use calamine::{Data, Range, Reader, SheetVisible};

use crate::error::{At, Result, fail, quietly};
use crate::files;

const MOST_UNPACKED_BYTES: u64 = 1 << 28;
/// In days since 1900. Anything earlier is a time of day that has run past midnight.
const EARLIEST_DATE: f64 = 32.0;
const DAMAGED: &str = "not a readable spreadsheet";

/// By unpacking it, as the sizes that an archive states may be wrong.
fn check_size(bytes: &[u8]) -> Result<()> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).at(DAMAGED)?;
    let mut left = MOST_UNPACKED_BYTES;
    for index in 0..archive.len() {
        left -=
            std::io::copy(&mut archive.by_index(index).at(DAMAGED)?.take(left), &mut std::io::sink()).at(DAMAGED)?;
        if left == 0 {
            fail!("unpacked, it is larger than the limit of 256 MiB"; "save the table as CSV");
        }
    }
    Ok(())
}

fn cell(data: &Data) -> String {
    match data {
        Data::DateTime(time) if time.is_duration() || time.as_f64() < EARLIEST_DATE => {
            let milliseconds = (time.as_f64() * 86_400_000.0).round() as i64;
            format!(
                "{}:{}:{}",
                milliseconds / 3_600_000,
                milliseconds / 60_000 % 60,
                (milliseconds % 60_000) as f64 / 1000.0
            )
        }
        Data::DateTime(time) => {
            let (year, month, day, hour, minute, second, millisecond) = time.to_ymd_hms_milli();
            format!("{year}-{month}-{day} {hour}:{minute}:{second}.{millisecond:03}")
        }
        Data::DurationIso(time) => time.trim_start_matches("PT").trim_end_matches('S').replace(['H', 'M'], ":"),
        Data::Float(_) | Data::Int(_) | Data::Empty => data.to_string(),
        _ => format!("\"{}\"", data.to_string().replace('"', "\"\"").replace(['\n', '\r'], " ")),
    }
}

fn text(sheet: &Range<Data>) -> String {
    let above = "\n".repeat(sheet.start().map_or(0, |(row, _)| row as usize));
    sheet
        .rows()
        .fold(above, |text, row| text + row.iter().map(cell).collect::<Vec<_>>().join(",").trim_end_matches(',') + "\n")
}

/// A program that writes a formula may not work it out. Such a cell must not pass for an empty one.
fn mark_unworked(cells: &mut Range<Data>, formulas: &Range<String>) {
    let (Some(start), Some(corner)) = (formulas.start(), cells.start()) else { return };
    for (row, column, _) in formulas.used_cells() {
        let place = (start.0 + row as u32, start.1 + column as u32);
        let is_empty = cells.get_value(place).is_none_or(|value| *value == Data::Empty);
        if is_empty && place.0 >= corner.0 && place.1 >= corner.1 {
            cells.set_value(place, Data::String("a formula with no stored value".into()));
        }
    }
}

/// Each with its name. Hidden ones come last.
pub fn sheets(path: &Path) -> Result<Vec<(String, String)>> {
    let bytes = files::read_bytes(path)?;
    let read = || {
        check_size(&bytes)?;
        let mut book = calamine::open_workbook_auto_from_rs(Cursor::new(&bytes[..])).at(DAMAGED)?;
        let mut sheets = book.sheets_metadata().to_vec();
        sheets.sort_by_key(|sheet| sheet.visible != SheetVisible::Visible);
        let names = sheets.into_iter().map(|sheet| sheet.name);
        let sheet = |name: String| {
            let mut cells = book.worksheet_range(&name).at(format_args!("sheet {name}"))?;
            mark_unworked(&mut cells, &book.worksheet_formula(&name).unwrap_or_default());
            Ok((name, text(&cells)))
        };
        names.map(sheet).collect::<Result<_>>()
    };
    quietly(read).at(DAMAGED).flatten().at(path.display())
}
