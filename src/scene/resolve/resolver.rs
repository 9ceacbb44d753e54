//! The checks that the entries of a scene file share. Each names the entry that fails.

use std::path::Path;

use bevy::math::{DVec2, Vec2};
use geo::Polygon;

use crate::error::{At, Result, fail, within};
use crate::geometry::Unit;
use crate::scene::file::shape::Point;
use crate::scene::file::source::Source;
use crate::scene::floors::plan::Plan;
use crate::scene::limits::MAX_SECONDS;
use crate::tables::table::Layout;

/// Converts each entry of a list inside an entry, naming the one that fails.
pub fn each<T, U>(field: &str, entries: &[T], mut convert: impl FnMut(&T) -> Result<U>) -> Result<Vec<U>> {
    (entries.iter().zip(1..))
        .map(|(entry, number)| convert(entry).at(format_args!("{field}, entry {number}")))
        .collect()
}

pub fn local(plan: &Plan, level: Option<&str>, (x, y): Point) -> Result<Vec2> {
    let point = plan.local_on(level, DVec2::new(x, y))?;
    if !point.is_finite() || point.length() > 1e5 {
        fail!("({x}, {y}) is nowhere near the plan");
    }
    Ok(point)
}

pub fn time(name: &str, seconds: f32) -> Result<f32> {
    within(name, seconds, 0.0, MAX_SECONDS)
}

/// What reads the other programs' files that a scene names. This layer knows none of their formats.
#[derive(Clone, Copy)]
pub struct Readers {
    /// The walkable area of a plan.
    pub floor: fn(&Path, Option<Unit>) -> Result<Vec<Polygon>>,
    /// The text of a table, and what messages call it.
    pub table: fn(&Path, &Layout) -> Result<(String, String)>,
}

pub struct Resolver<'a> {
    pub source: &'a Source,
    pub readers: Readers,
}

impl Resolver<'_> {
    /// Converts each entry of one of the scene's lists, naming the one that fails and its line.
    pub fn each<T, U>(
        &self,
        field: &str,
        entries: &[T],
        mut convert: impl FnMut(&T, usize) -> Result<U>,
    ) -> Result<Vec<U>> {
        (entries.iter().zip(1..))
            .map(|(entry, number)| convert(entry, number).at(self.source.lines.entry(field, number)))
            .collect()
    }

    /// For what can only be checked once the scene runs.
    pub fn place(&self, field: &str, number: usize) -> String {
        format!("{}: {}", self.source.name, self.source.lines.entry(field, number))
    }

    pub fn check_names<'a>(&self, field: &str, names: impl Iterator<Item = &'a String>) -> Result<()> {
        let mut seen = std::collections::HashSet::new();
        match names.zip(1..).find(|(name, _)| !seen.insert(*name)) {
            Some((name, number)) => fail!("{}: two {field} are named `{name}`", self.source.lines.entry(field, number)),
            None => Ok(()),
        }
    }
}
