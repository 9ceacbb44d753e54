//! Tables as spreadsheets save them: any delimiter, a title above the header, and columns found by name.

use csv::StringRecord;

use crate::error::{At, Result, fail};

/// How many lines of title may stand above the header.
const HEADER_SEARCH: usize = 20;

pub struct Table<'a> {
    text: &'a str,
    delimiter: u8,
    header_line: u64,
    columns: Vec<String>,
}

pub struct Row<'a> {
    table: &'a Table<'a>,
    record: StringRecord,
    pub line: u64,
}

fn records(text: &str, delimiter: u8) -> impl Iterator<Item = csv::Result<StringRecord>> {
    let mut reader = csv::ReaderBuilder::new();
    reader.delimiter(delimiter).has_headers(false).flexible(true).trim(csv::Trim::All);
    reader.from_reader(text.as_bytes()).into_records()
}

/// The reader counts a record from the blank lines before it.
fn line_of(record: &StringRecord, text: &str) -> u64 {
    record.position().map_or(0, |position| {
        position.line()
            + text.as_bytes()[position.byte() as usize..].iter().take_while(|byte| **byte == b'\n').count() as u64
    })
}

impl<'a> Table<'a> {
    /// Takes the line and the delimiter that give most of the required columns.
    pub fn find(text: &'a str, required: &[&str], optional: &[&str]) -> Result<Self> {
        let candidates = [b',', b';', b'\t', b'|'].into_iter().flat_map(|delimiter| {
            records(text, delimiter).take(HEADER_SEARCH).flatten().map(move |record| Self {
                text,
                delimiter,
                header_line: line_of(&record, text),
                columns: record.iter().map(|name| name.to_lowercase().replace([' ', '-', '\u{a0}'], "_")).collect(),
            })
        });
        let missing =
            |table: &Self| -> Vec<&str> { required.iter().copied().filter(|name| table.count(name) == 0).collect() };
        let Some(table) = candidates.min_by_key(|table| missing(table).len()) else { fail!("the file is empty") };
        if let missing @ [_, ..] = &missing(&table)[..] {
            fail!(
                "line {}: the header has no column {}; it needs {}",
                table.header_line,
                missing.join(", "),
                required.join(", ")
            );
        }
        if let Some(twice) = required.iter().chain(optional).find(|name| table.count(name) > 1) {
            fail!("line {}: there are two columns named {twice}", table.header_line);
        }
        Ok(table)
    }

    fn count(&self, name: &str) -> usize {
        self.columns.iter().filter(|column| *column == name).count()
    }

    /// Those below the header that hold anything.
    pub fn rows(&self) -> impl Iterator<Item = Result<Row<'_>>> {
        let rows = records(self.text, self.delimiter).map(|record| {
            let record = record.at("the table")?;
            let line = line_of(&record, self.text);
            if line <= self.header_line || record.iter().all(str::is_empty) {
                return Ok(None);
            }
            if record.iter().skip(self.columns.len()).any(|cell| !cell.is_empty()) {
                fail!(
                    "line {line}: there are {} values for {} columns; decimal commas need semicolons between columns",
                    record.len(),
                    self.columns.len()
                );
            }
            Ok(Some(Row { table: self, record, line }))
        });
        rows.filter_map(Result::transpose)
    }
}

impl Row<'_> {
    pub fn cell(&self, name: &str) -> Option<&str> {
        self.record.get(self.table.columns.iter().position(|column| column == name)?).filter(|cell| !cell.is_empty())
    }

    pub fn number(&self, name: &str) -> Result<Option<f64>> {
        let Some(cell) = self.cell(name) else { return Ok(None) };
        let plain = cell.replace('−', "-");
        let plain = if self.table.delimiter == b',' { plain } else { plain.replace(',', ".") };
        match plain.parse::<f64>() {
            Ok(number) if number.is_finite() => Ok(Some(number)),
            _ => fail!("{name} is `{cell}`, which is not a number"),
        }
    }

    pub fn required(&self, name: &str) -> Result<f64> {
        let Some(number) = self.number(name)? else { fail!("{name} is empty") };
        Ok(number)
    }
}
