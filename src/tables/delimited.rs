//! Records of delimited text, with the lines that they are on.

use csv::StringRecord;

use crate::error::{Result, fail};

pub fn records(text: &str, delimiter: u8) -> impl Iterator<Item = csv::Result<StringRecord>> {
    let mut reader = csv::ReaderBuilder::new();
    reader.delimiter(delimiter).has_headers(false).flexible(true).trim(csv::Trim::All);
    reader.from_reader(text.as_bytes()).into_records()
}

/// The reader counts a record from the blank lines before it.
pub fn line_of(record: &StringRecord, text: &str) -> u64 {
    record.position().map_or(0, |position| {
        position.line()
            + text.as_bytes()[position.byte() as usize..].iter().take_while(|byte| **byte == b'\n').count() as u64
    })
}

/// The reader lets a stray quote swallow the rows below it.
pub fn check_quotes(text: &str, delimiter: char) -> Result<()> {
    let mut from = 0;
    while let Some(open) = text[from..].find('"').map(|offset| from + offset) {
        from = open + 1;
        if open > 0 && !text[..open].ends_with([delimiter, '\n']) {
            continue;
        }
        let is_closed = loop {
            let Some(offset) = text[from..].find('"') else { break false };
            from += offset + 1;
            if !text[from..].starts_with('"') {
                let after = text[from..].trim_start_matches(' ');
                break !text[open..from].contains('\n') || after.is_empty() || after.starts_with([delimiter, '\n']);
            }
            from += 1;
        };
        if !is_closed {
            fail!("line {}: a quote opens here, and is not closed", text[..open].matches('\n').count() + 1);
        }
    }
    Ok(())
}
