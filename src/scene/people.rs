//! The people table: who enters where and when, and where they go.

use std::collections::HashMap;
use std::path::Path;

use bevy::math::{DVec2, Vec2};
use csv::StringRecord;

use super::{MAX_SECONDS, MAX_WALKERS, Person, Plan, SPEED_RANGE};
use crate::error::{At, Result, fail, within};
use crate::files;

const REQUIRED: [&str; 4] = ["x", "y", "goal_x", "goal_y"];
const OPTIONAL: [&str; 6] = ["id", "time", "vx", "vy", "speed", "group"];
/// How many lines of title may stand above the header.
const HEADER_SEARCH: usize = 20;

pub fn read(path: &Path, plan: &Plan) -> Result<Vec<Person>> {
    parse(&files::read_text(path)?, &path.display().to_string(), plan)
}

pub fn parse(text: &str, file: &str, plan: &Plan) -> Result<Vec<Person>> {
    let table = Table::find(text).at(file)?;
    let mut people: Vec<Person> = Vec::new();
    let mut lines_by_id: HashMap<u64, u64> = HashMap::new();
    let mut groups: HashMap<String, u32> = HashMap::new();
    for record in records(text, table.delimiter) {
        let record = record.at(file)?;
        let line = line_of(&record, text);
        if line <= table.header_line || record.iter().all(str::is_empty) {
            continue;
        }
        let place = format!("{file}: line {line}");
        let mut person = table.person(&record, people.len() as u64 + 1, plan).at(&place)?;
        if let Some(earlier) = lines_by_id.insert(person.id, line) {
            fail!("{place}: id {} is already used on line {earlier}", person.id);
        }
        let next_group = groups.len() as u32;
        person.group = table.cell(&record, "group").map(|name| *groups.entry(name.to_owned()).or_insert(next_group));
        person.place = place;
        people.push(person);
        within("the number of people", people.len(), 0, MAX_WALKERS).at(file)?;
    }
    if people.is_empty() {
        fail!("{file}: there is no one below the header");
    }
    Ok(people)
}

fn records(text: &str, delimiter: u8) -> impl Iterator<Item = csv::Result<StringRecord>> {
    let mut reader = csv::ReaderBuilder::new();
    reader.delimiter(delimiter).has_headers(false).flexible(true).trim(csv::Trim::All);
    reader.from_reader(text.as_bytes()).into_records()
}

/// The reader counts a record from the blank lines before it.
fn line_of(record: &StringRecord, text: &str) -> u64 {
    record.position().map_or(0, |position| {
        position.line() + text.bytes().skip(position.byte() as usize).take_while(|&byte| byte == b'\n').count() as u64
    })
}

struct Table {
    delimiter: u8,
    header_line: u64,
    columns: Vec<String>,
}

impl Table {
    /// Takes the line and the delimiter that give most of the required columns.
    fn find(text: &str) -> Result<Self> {
        let candidates = [b',', b';', b'\t', b'|'].into_iter().flat_map(|delimiter| {
            records(text, delimiter).take(HEADER_SEARCH).flatten().map(move |record| Self {
                delimiter,
                header_line: line_of(&record, text),
                columns: record.iter().map(|name| name.to_lowercase().replace([' ', '-', '\u{a0}'], "_")).collect(),
            })
        });
        let Some(table) = candidates.min_by_key(|table| table.missing().len()) else { fail!("the file is empty") };
        if let missing @ [_, ..] = &table.missing()[..] {
            fail!(
                "line {}: the header has no column {}; it needs x, y, goal_x and goal_y",
                table.header_line,
                missing.join(", ")
            );
        }
        let count = |name: &str| table.columns.iter().filter(|column| *column == name).count();
        if let Some(twice) = REQUIRED.iter().chain(&OPTIONAL).find(|name| count(name) > 1) {
            fail!("line {}: there are two columns named {twice}", table.header_line);
        }
        Ok(table)
    }

    fn missing(&self) -> Vec<&'static str> {
        REQUIRED.into_iter().filter(|name| !self.columns.iter().any(|column| column == name)).collect()
    }

    fn cell<'a>(&self, record: &'a StringRecord, name: &str) -> Option<&'a str> {
        record.get(self.columns.iter().position(|column| column == name)?).filter(|cell| !cell.is_empty())
    }

    fn number(&self, record: &StringRecord, name: &str) -> Result<Option<f64>> {
        let Some(cell) = self.cell(record, name) else { return Ok(None) };
        let plain = cell.replace('−', "-");
        let plain = if self.delimiter == b',' { plain } else { plain.replace(',', ".") };
        match plain.parse::<f64>() {
            Ok(number) if number.is_finite() => Ok(Some(number)),
            _ => fail!("{name} is `{cell}`, which is not a number"),
        }
    }

    fn person(&self, record: &StringRecord, row: u64, plan: &Plan) -> Result<Person> {
        if record.iter().skip(self.columns.len()).any(|cell| !cell.is_empty()) {
            fail!(
                "there are {} values for {} columns; decimal commas need semicolons between columns",
                record.len(),
                self.columns.len()
            );
        }
        let required = |name: &str| match self.number(record, name)? {
            Some(number) => Ok(number),
            None => fail!("{name} is empty"),
        };
        let optional = |name: &str, low: f32, high: f32| {
            self.number(record, name)?.map(|number| within(name, number as f32, low, high)).transpose()
        };
        let id = match self.number(record, "id")? {
            Some(id) if !(0.0..1e15).contains(&id) || id.fract() != 0.0 => {
                fail!("id is {id}, but must be a whole number from 0 to 10^15")
            }
            Some(id) => id as u64,
            None => row,
        };
        let velocity =
            Vec2::new(optional("vx", -10.0, 10.0)?.unwrap_or(0.0), optional("vy", -10.0, 10.0)?.unwrap_or(0.0));
        let start = plan.local(DVec2::new(required("x")?, required("y")?));
        let goal = plan.local(DVec2::new(required("goal_x")?, required("goal_y")?));
        let usual = Person::new(id, start, goal);
        Ok(Person {
            time: optional("time", 0.0, MAX_SECONDS)?.unwrap_or(0.0),
            speed: optional("speed", SPEED_RANGE.0, SPEED_RANGE.1)?.unwrap_or(usual.speed),
            velocity,
            ..usual
        })
    }
}
