//! Trajectories as text: the Jülich format, and the `obsmat.txt` of the ETH and UCY data sets.

use bevy::math::DVec2;

use super::raw::{Assumed, NEWER, Position, RawRecording, count_from_first};
use super::table::LAYOUT;
use crate::error::{At, Result, fail};
use crate::geometry::Unit;
use crate::geometry::areas::median;
use crate::tables::columns::{self, Column};
use crate::tables::quantities::Quantity;

const OBSMAT_COLUMNS: usize = 8;
const OWN_HEADER: &str = "sidestep trajectories, version";

pub fn parse(text: &str, assumed: Assumed) -> Result<RawRecording> {
    let mut raw = RawRecording::default();
    let lines = || (1..).zip(text.lines().map(str::trim)).filter(|(_, line)| !line.is_empty());
    let starts_with_number = |line: &str| line.starts_with(|letter: char| letter.is_ascii_digit() || letter == '-');
    let first_data = lines().find(|(_, line)| starts_with_number(line)).map_or(usize::MAX, |(number, _)| number);
    for (number, line) in lines().take_while(|(number, _)| *number < first_data) {
        read_header(&line.to_lowercase(), &mut raw).at(format_args!("line {number}"))?;
    }
    let data = || lines().filter(|(number, line)| *number >= first_data && !line.starts_with('#'));
    let width = data().next().and_then(|(_, line)| numbers(line).ok()).map_or(0, |values| values.len());
    let headers: Vec<_> = lines().take_while(|(number, _)| *number < first_data).collect();
    let is_own = headers.iter().any(|(_, line)| line.contains(OWN_HEADER));
    if let Some(columns) = headers.iter().rev().find_map(|(_, line)| named_columns(line, width)) {
        return by_name(data(), &columns, width, is_own && width == 5, raw);
    }
    // The two height columns of an obsmat are always zero.
    let is_obsmat = data()
        .all(|(_, line)| numbers(line).is_ok_and(|row| row.len() == OBSMAT_COLUMNS && row[3] == 0.0 && row[6] == 0.0));
    let mut velocities = Vec::new();
    for (number, line) in data() {
        let row = row_of(line, width).and_then(|values| match values[..] {
            [frame, id, x, _, y, vx, _, vy] if is_obsmat => {
                velocities.push(DVec2::new(vx, vy));
                Position::new(id, frame, x, y)
            }
            [id, frame, x, y, ..] => Position::new(id, frame, x, y),
            _ => fail!("expected id, frame, x and y"),
        });
        raw.rows.push(row.at(format_args!("line {number}"))?);
    }
    if is_obsmat {
        raw.unit = raw.unit.or(Some(Unit::M));
        raw.fps = raw.fps.or(assumed.fps).or_else(|| rate_from_velocities(&raw.rows, &velocities));
    }
    Ok(raw)
}

/// The id, the frame or else the time, x and y, if the line is a list of titles and not a sentence.
fn named_columns(line: &str, width: usize) -> Option<[Column; 4]> {
    let mut titles: Vec<String> = Vec::new();
    let list = line.split_once(':').map_or(line, |(_, list)| list);
    for word in list.split([' ', '\t', ',', ';', '#', '%']).filter(|word| !word.is_empty()) {
        match titles.last_mut().filter(|_| word.starts_with(['(', '[', '/'])) {
            Some(title) => title.push_str(word),
            None => titles.push(word.into()),
        }
    }
    let found =
        columns::find(titles.iter().map(String::as_str), &[LAYOUT.required, LAYOUT.optional].concat(), LAYOUT.aliases);
    let named = |name: &str| found.iter().find(|column| column.name == name).cloned();
    let columns = [named("id")?, named("frame").or_else(|| named("time"))?, named("x")?, named("y")?];
    (titles.len() == width || columns.iter().all(|column| column.index < width.min(4))).then_some(columns)
}

fn by_name<'a>(
    lines: impl Iterator<Item = (usize, &'a str)>,
    columns: &[Column; 4],
    width: usize,
    has_heights: bool,
    mut raw: RawRecording,
) -> Result<RawRecording> {
    let [_, when, x, y] = columns;
    let unit = |column: &Column, quantity: Quantity| match column.unit {
        Some(unit) if unit.quantity != quantity => {
            fail!("{} is in {}, which cannot be converted to {}", column.name, column.rest, quantity.standard())
        }
        unit => Ok(unit.map(|unit| unit.per_standard)),
    };
    let x = unit(x, Quantity::Length)?;
    let y = unit(y, Quantity::Length)?;
    let per_second = unit(when, Quantity::Time)?;
    let divisors = [None, per_second, x.or(y), y.or(x)].map(|divisor| divisor.unwrap_or(1.0));
    let mut rows = Vec::new();
    for (number, line) in lines {
        let values = row_of(line, width).at(format_args!("line {number}"))?;
        rows.push((
            number,
            [0, 1, 2, 3].map(|place| values[columns[place].index] / divisors[place]),
            if has_heights { values[4] } else { 0.0 },
        ));
    }
    if when.name == "time" {
        count_from_first(rows.iter_mut().map(|(_, values, _)| &mut values[1]).collect());
        raw.fps = Some(1.0);
    }
    let position = |(number, [id, frame, x, y], z): (usize, [f64; 4], f64)| {
        Position::new(id, frame, x, y).and_then(|position| position.at_height(z)).at(format_args!("line {number}"))
    };
    Ok(RawRecording {
        rows: rows.into_iter().map(position).collect::<Result<_>>()?,
        unit: x.or(y).map(|_| Unit::M).or(raw.unit),
        ..raw
    })
}

fn row_of(line: &str, width: usize) -> Result<Vec<f64>> {
    let values = numbers(line)?;
    if values.len() != width {
        fail!("there are {} values, and {width} on the lines above", values.len());
    }
    Ok(values)
}

pub fn numbers(line: &str) -> Result<Vec<f64>> {
    words(line).into_iter().map(number).collect()
}

pub fn words(line: &str) -> Vec<&str> {
    // Commas part the columns only where nothing else does; elsewhere they are decimal marks.
    let is_gap = |letter: char| letter.is_whitespace() || letter == ';';
    let commas_part = line.contains(", ") || !line.contains(is_gap);
    line.split(|letter| is_gap(letter) || commas_part && letter == ',').filter(|word| !word.is_empty()).collect()
}

pub fn number(word: &str) -> Result<f64> {
    match word.parse().or_else(|_| word.replace(',', ".").replace('−', "-").parse()) {
        Ok(number) => Ok(number),
        Err(_) => fail!("`{}` is not a number", word.chars().take(30).collect::<String>()),
    }
}

fn read_header(line: &str, raw: &mut RawRecording) -> Result<()> {
    if line.split_once(OWN_HEADER).is_some_and(|(_, version)| version.split_whitespace().next() != Some("1")) {
        fail!("{NEWER}"; "update Sidestep");
    }
    if let Some((_, rest)) = line.split_once("framerate").or(line.split_once("frame rate")) {
        let mut words = rest.split(|letter: char| !letter.is_ascii_digit() && !".,-".contains(letter));
        raw.fps = words.find_map(|word| word.replace(',', ".").parse().ok()).or(raw.fps);
    }
    let words: Vec<&str> = line.split(|letter: char| !letter.is_alphabetic()).filter(|word| !word.is_empty()).collect();
    let stated = words.windows(2).find_map(|pair| match pair {
        ["x" | "in" | "unit", "m" | "metres" | "meters" | "meter"] => Some(Unit::M),
        ["x" | "in" | "unit", "cm" | "centimetres" | "centimeters"] => Some(Unit::Cm),
        ["x" | "in" | "unit", "mm"] => Some(Unit::Mm),
        _ => None,
    });
    raw.unit = stated.or(raw.unit);
    Ok(())
}

/// An obsmat states no frame rate, but its velocities are in m/s.
fn rate_from_velocities(rows: &[Position], velocities: &[DVec2]) -> Option<f64> {
    let mut rows: Vec<(&Position, &DVec2)> = rows.iter().zip(velocities).collect();
    rows.sort_by(|a, b| a.0.id.cmp(&b.0.id).then(a.0.frame.total_cmp(&b.0.frame)));
    let steps = rows.windows(2).filter(|pair| pair[0].0.id == pair[1].0.id).map(|pair| {
        pair[0].1.length() * (pair[1].0.frame - pair[0].0.frame) / pair[0].0.point.distance(pair[1].0.point)
    });
    median(steps.filter(|rate| rate.is_normal())).map(|rate| (2.0 * rate).round() / 2.0)
}
