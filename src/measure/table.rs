//! CSV tables that are safe to open in a spreadsheet.

use std::fmt;
use std::fs::File;
use std::path::Path;

use crate::error::{At, Result};
use crate::files::Draft;

/// A user's text as a cell that no spreadsheet takes for a formula.
pub fn text(text: &str) -> String {
    let is_number = text.parse::<f64>().is_ok_and(f64::is_finite);
    let is_formula = !is_number && text.trim_start_matches(' ').starts_with(['=', '+', '-', '@', '\t', '\r']);
    if is_formula { format!("'{text}") } else { text.to_owned() }
}

/// An empty cell if there is no value.
pub fn number(value: impl Into<Option<f64>>) -> String {
    value.into().map_or_else(String::new, |value| ((value * 1e6).round() / 1e6).to_string())
}

/// For a table that is both a file and part of a page.
#[derive(Clone)]
pub enum Cell {
    Text(String),
    /// With so many decimals.
    Number(Option<f64>, usize),
}

impl Cell {
    pub fn text(text: &str) -> Self {
        Self::Text(text.to_owned())
    }

    pub fn number(value: impl Into<Option<f64>>, decimals: usize) -> Self {
        Self::Number(value.into(), decimals)
    }

    pub fn count(count: usize) -> Self {
        Self::number(count as f64, 0)
    }

    pub fn for_file(&self) -> String {
        text(&self.to_string())
    }
}

impl fmt::Display for Cell {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Text(text) => formatter.write_str(text),
            Self::Number(Some(value), decimals) => write!(formatter, "{value:.decimals$}"),
            Self::Number(None, _) => Ok(()),
        }
    }
}

pub struct Writer {
    /// Before the draft, so that it lets go of the file first.
    rows: csv::Writer<File>,
    draft: Draft,
}

impl Writer {
    pub fn new(path: &Path, header: &[&str]) -> Result<Self> {
        let draft = Draft::new(path)?;
        let mut rows = csv::Writer::from_writer(draft.handle()?);
        rows.write_record(header).at(path.display())?;
        Ok(Self { rows, draft })
    }

    pub fn add(&mut self, row: &[String]) -> Result<()> {
        self.rows.write_record(row).at(self.draft.target().display())
    }

    pub fn finish(mut self) -> Result<()> {
        self.rows.flush().at(self.draft.target().display())?;
        self.draft.finish()
    }
}

pub fn write(path: &Path, header: &[&str], rows: impl IntoIterator<Item: AsRef<[String]>>) -> Result<()> {
    let mut writer = Writer::new(path, header)?;
    rows.into_iter().try_for_each(|row| writer.add(row.as_ref()))?;
    writer.finish()
}
