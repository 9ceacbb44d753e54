//! Tables as spreadsheets save them: any delimiter, a title above the header, and columns found by name.

use std::cell::OnceCell;
use std::collections::HashMap;
use std::path::Path;

use csv::StringRecord;

use super::cells::{self, Mark};
use super::columns::{self, Aliases, Column};
use super::delimited::{check_quotes, line_of, records};
use super::quantities::Quantity;
use super::{Names, spreadsheet};
use crate::error::{At, Result, fail};
use crate::files;

/// How many lines of title may stand above the header.
const HEADER_SEARCH: usize = 20;

pub struct Layout {
    pub required: &'static [&'static str],
    pub optional: &'static [&'static str],
    pub aliases: Aliases,
    /// The columns of a group share the unit that one of them states.
    pub measures: &'static [(&'static [&'static str], Quantity)],
}

pub struct Table<'a> {
    text: &'a str,
    delimiter: u8,
    /// Its last, if a row of units follows the titles.
    header_line: u64,
    header: StringRecord,
    /// Those that were asked for.
    columns: Vec<Column>,
    layout: &'a Layout,
    /// What a point and a comma before three digits are: the decimal mark that goes with each, if the table tells.
    decimal_marks: OnceCell<[Option<char>; 2]>,
}

pub struct Row<'a> {
    table: &'a Table<'a>,
    record: StringRecord,
    pub line: u64,
}

/// The text of a file, or of the first sheet that has the columns, and what messages call it.
pub fn load(path: &Path, is_spreadsheet: bool, layout: &Layout) -> Result<(String, String)> {
    if !is_spreadsheet {
        return Ok((files::read_text(path)?, path.display().to_string()));
    }
    let sheets = spreadsheet::sheets(path)?.into_iter();
    let (name, text) = sheets.min_by_key(|(_, text)| Table::find(text, layout).is_err()).unwrap_or_default();
    Ok((text, format!("{}: sheet {name}", path.display())))
}

impl<'a> Table<'a> {
    /// Takes the line and the delimiter that give most of the required columns.
    pub fn find(text: &'a str, layout: &'a Layout) -> Result<Self> {
        let names = &[layout.required, layout.optional].concat();
        let candidates = [b',', b';', b'\t', b'|'].into_iter().flat_map(|delimiter| {
            records(text, delimiter).take(HEADER_SEARCH).flatten().map(move |header| Self {
                text,
                delimiter,
                header_line: line_of(&header, text),
                columns: columns::find(header.iter(), names, layout.aliases),
                header,
                layout,
                decimal_marks: OnceCell::new(),
            })
        });
        let missing =
            |table: &Self| -> Vec<&str> { layout.required.iter().copied().filter(|name| !table.has(name)).collect() };
        let Some(table) = candidates.min_by_key(|table| missing(table).len()) else { fail!("the file is empty") };
        if let missing @ [_, ..] = &missing(&table)[..] {
            let line = table.header_line;
            let missing = missing.join(", ");
            fail!("line {line}: the header has no column {missing}"; "it needs {}", layout.required.join(", "));
        }
        Ok(table)
    }

    /// Settles the units, and refuses what could be misread. Numbers then come in metres, seconds and radians.
    pub fn checked(mut self) -> Result<Self> {
        let line = self.header_line;
        if let Some(twice) =
            self.columns.iter().find(|column| self.column(column.name).is_some_and(|first| first.index != column.index))
        {
            fail!("line {line}: there are two columns named {}", twice.name);
        }
        check_quotes(self.text, self.delimiter.into())?;
        self.take_row_of_units();
        for &(names, quantity) in self.layout.measures {
            let mut group: Vec<&mut Column> =
                self.columns.iter_mut().filter(|column| names.contains(&column.name)).collect();
            let is_wrong = |column: &Column| {
                column.has_unknown_unit() || column.unit.is_some_and(|unit| unit.quantity != quantity)
            };
            if let Some(Column { name, rest, .. }) =
                group.iter().map(|column| &**column).find(|column| is_wrong(column))
            {
                fail!("line {line}: {name} is in {rest}, which cannot be converted to {}", quantity.standard());
            }
            let shared = group.iter().find_map(|column| column.unit);
            group.iter_mut().for_each(|column| column.unit = column.unit.or(shared));
        }
        Ok(self)
    }

    /// As Pathfinder writes below its titles.
    fn take_row_of_units(&mut self) {
        let Some(Ok(Row { record, line, .. })) = self.rows().next() else { return };
        let words = |column: &Column| columns::words(record.get(column.index).unwrap_or_default());
        let stated: Vec<Vec<String>> = self.measured().map(words).filter(|words| !words.is_empty()).collect();
        if !stated.is_empty() && stated.iter().all(|words| columns::unit_of(words).is_some()) {
            self.header_line = line;
            for column in self.columns.iter_mut().filter(|column| column.rest.is_empty()) {
                let words = words(column);
                column.unit = columns::unit_of(&words);
                column.rest = words.join("/");
            }
        }
    }

    fn measured(&self) -> impl Iterator<Item = &Column> {
        self.columns.iter().filter(|column| self.layout.measures.iter().any(|(names, _)| names.contains(&column.name)))
    }

    fn column(&self, name: &str) -> Option<&Column> {
        self.columns.iter().find(|column| column.name == name)
    }

    pub fn has(&self, name: &str) -> bool {
        self.column(name).is_some()
    }

    pub fn states_unit(&self, name: &str) -> bool {
        self.column(name).is_some_and(|column| column.unit.is_some())
    }

    pub fn has_commented_header(&self) -> bool {
        self.header.as_slice().starts_with('#')
    }

    /// One of them may be a misspelt one of ours.
    pub fn note_on_other_columns(&self) -> Option<String> {
        let is_other = |(index, title): &(usize, &str)| {
            !title.is_empty() && self.columns.iter().all(|column| column.index != *index)
        };
        let others: Vec<&str> = self.header.iter().enumerate().filter(is_other).map(|(_, title)| title).collect();
        (!others.is_empty()).then(|| format!("left out the column(s) {}", others.join(", ")))
    }

    /// Those below the header that hold anything.
    pub fn rows(&self) -> impl Iterator<Item = Result<Row<'_>>> {
        let rows = records(self.text, self.delimiter).map(|record| {
            let record = record.at("the table")?;
            let line = line_of(&record, self.text);
            if line <= self.header_line || record.iter().all(str::is_empty) {
                return Ok(None);
            }
            if record.iter().skip(self.header.len()).any(|cell| !cell.is_empty()) {
                fail!("line {line}: there are {} values for {} columns", record.len(), self.header.len();
                    "decimal commas need semicolons between columns");
            }
            Ok(Some(Row { table: self, record, line }))
        });
        rows.filter_map(Result::transpose)
    }

    /// The seconds of each row's `time`. Clock times count from `start`, which they may move earlier.
    pub fn times(&self, start: &mut Option<f64>) -> Result<Vec<Option<f64>>> {
        let mut times = Vec::new();
        let mut are_clock_times = None;
        let starts_with_minutes = self.column("time").is_some_and(|column| column.rest == "mm/ss");
        for row in self.rows() {
            let row = row?;
            let time = row.cell("time").map(|cell| match cell.contains(':') {
                is_clock if *are_clock_times.get_or_insert(is_clock) != is_clock => {
                    fail!("time is `{cell}`, so the column mixes clock times and numbers")
                }
                true => cells::clock_time(cell, starts_with_minutes),
                false => row.required("time"),
            });
            times.push(time.transpose().at(format_args!("line {}", row.line))?);
        }
        if are_clock_times == Some(true) {
            let mut given: Vec<f64> = times.iter().flatten().copied().collect();
            // A spreadsheet takes a typed 0:30 for half an hour, whatever the title says.
            let has_hours = |row: Row| row.cell("time").is_some_and(|cell| cell.matches(':').count() == 2);
            let are_whole_minutes = given.iter().all(|time| time % 60.0 == 0.0) && given.iter().any(|time| *time > 0.0);
            if starts_with_minutes && are_whole_minutes && self.rows().flatten().any(has_hours) {
                fail!("line {}: the title says mm:ss, but the cells hold hours and minutes", self.header_line; "give the times in seconds, or title them hh:mm:ss");
            }
            cells::count_from(start, &mut given);
            times.iter_mut().flatten().zip(given).for_each(|(time, seconds)| *time = seconds);
        }
        Ok(times)
    }

    /// If any id is no number they are all names, which are numbered from 1 as they first appear.
    pub fn numbers_of_names(&self) -> HashMap<String, u64> {
        let mut numbers = HashMap::new();
        let is_name = |row: &Row| {
            row.cell("id").is_some_and(|id| ['.', ','].iter().all(|mark| cells::number(id, *mark).is_none()))
        };
        if self.rows().flatten().any(|row| is_name(&row)) {
            for row in self.rows().flatten() {
                let next = numbers.len() as u64 + 1;
                row.cell("id").map(|name| numbers.entry(name.to_owned()).or_insert(next));
            }
        }
        numbers
    }

    /// By the table's other numbers.
    fn decimal_marks(&self) -> [Option<char>; 2] {
        let mut counts = [0_usize; 5];
        for row in self.rows().flatten() {
            for cell in self.measured().filter_map(|column| row.cell(column.name)).filter(|cell| !cell.contains(':')) {
                counts[match cells::mark_of(cell) {
                    Mark::Decimal(mark) => usize::from(mark == ','),
                    Mark::Doubtful(mark) => 2 + usize::from(mark == ','),
                    Mark::None => 4,
                }] += 1;
            }
        }
        let [points, commas, maybe_points, maybe_commas, whole] = counts;
        let is_comma_usual =
            maybe_points == 0 && (self.delimiter == b';' || self.delimiter != b',' && maybe_commas > whole);
        match (points > 0, commas > 0) {
            (true, false) => [Some('.'); 2],
            (false, true) => [None, Some(',')],
            (true, true) => [Some('.'), None],
            (false, false) => [Some('.'), is_comma_usual.then_some(',')],
        }
    }
}

pub fn names(numbers: HashMap<String, u64>) -> Names {
    numbers.into_iter().map(|(name, number)| (number, name)).collect()
}

impl Row<'_> {
    pub fn cell(&self, name: &str) -> Option<&str> {
        self.record.get(self.table.column(name)?.index).filter(|cell| !cell.is_empty())
    }

    pub fn number(&self, name: &str) -> Result<Option<f64>> {
        let Some(cell) = self.cell(name) else { return Ok(None) };
        let decimal = match cells::mark_of(cell) {
            Mark::None => '.',
            Mark::Decimal(mark) => mark,
            Mark::Doubtful(mark) => {
                match self.table.decimal_marks.get_or_init(|| self.table.decimal_marks())[usize::from(mark == ',')] {
                    Some(decimal) => decimal,
                    None => fail!("{name} is `{cell}`, in which the `{mark}` could mark decimals or thousands";
                    "write all numbers with a decimal point, and no other mark"),
                }
            }
        };
        let Some(number) = cells::number(cell, decimal) else { fail!("{name} is `{cell}`, which is not a number") };
        Ok(Some(number / self.table.column(name).and_then(|column| column.unit).map_or(1.0, |unit| unit.per_standard)))
    }

    /// A length of time, as a number or as `0:01:30`. Two parts could be hours or minutes, so the title must say which.
    pub fn seconds(&self, name: &str) -> Result<Option<f64>> {
        let Some(cell) = self.cell(name).filter(|cell| cell.contains(':')) else { return self.number(name) };
        let title = self.table.column(name).map_or("", |column| column.rest.as_str());
        let is_clear = match cell.matches(':').count() {
            1 => matches!(title, "mm/ss" | "hh/mm" | "h/mm"),
            _ => title != "mm/ss",
        };
        if !is_clear {
            fail!("{name} is `{cell}`, which could be read in two ways"; "give it in seconds, or as 0:01:30 with no unit in the title");
        }
        cells::clock_time(cell, title == "mm/ss").map(Some).at(name)
    }

    pub fn required(&self, name: &str) -> Result<f64> {
        let Some(number) = self.number(name)? else { fail!("{name} is empty") };
        Ok(number)
    }
}
