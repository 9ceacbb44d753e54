//! Reading the RON formats, each of which states its version.

use ron::error::SpannedError;
use ron::extensions::Extensions;
use serde::de::DeserializeOwned;

use crate::error::{At, Error, Result, fail, unknown};

/// Parses `text`. The version is checked first, as a newer file may not parse at all.
pub fn parse<T: DeserializeOwned>(text: &str, newest: u32) -> Result<T> {
    match stated_version(text) {
        Some(0) => fail!("there is no format version 0"; "write `version: {newest}`"),
        Some(version) if version > newest => {
            fail!("this file has format version {version}, and this Sidestep reads up to {newest}"; "update Sidestep")
        }
        _ => {}
    }
    options().from_str(text).or_else(explain)
}

/// What has its default value is left out of a saved file.
pub(super) fn is_unset<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

pub fn options() -> ron::Options {
    ron::Options::default().with_default_extension(Extensions::IMPLICIT_SOME)
}

fn stated_version(text: &str) -> Option<u32> {
    text.lines().find_map(|line| {
        let (before, after) = line.split_once("version:")?;
        let digits: String = after.trim_start().chars().take_while(char::is_ascii_digit).collect();
        (!before.contains("//") && !before.contains('"')).then(|| digits.parse().ok())?
    })
}

pub fn cause_of(error: SpannedError) -> Error {
    match &error.code {
        ron::Error::NoSuchStructField { expected, found, .. } => unknown("field", found, expected.iter().copied()),
        ron::Error::NoSuchEnumVariant { expected, found, .. } => unknown("name", found, expected.iter().copied()),
        other => Error::new(other),
    }
}

fn explain<T>(error: SpannedError) -> Result<T> {
    let place = format!("line {}, column {}", error.span.end.line, error.span.end.col);
    Err(cause_of(error)).at(place)
}
