//! The lines on which a scene file's fields and their entries begin, for messages.

use std::collections::HashMap;
use std::fmt;

use ron::value::RawValue;
use serde::de::{Deserialize, Deserializer, MapAccess, Visitor};

/// For each field: its own line, and then those of its entries. A scene that was not read from text has none.
#[derive(Debug, Clone, Default)]
pub struct LineNumbers(HashMap<String, Vec<usize>>);

impl LineNumbers {
    /// `text` must be a scene that parses.
    pub fn of(text: &str) -> Self {
        let Fields(fields) = ron::from_str(text).unwrap_or_default();
        let breaks: Vec<usize> = text.match_indices('\n').map(|(offset, _)| offset).collect();
        let line = |value: &RawValue| {
            let offset = value.trim().get_ron().as_ptr().addr() - text.as_ptr().addr();
            1 + breaks.partition_point(|end| *end < offset)
        };
        let lines = fields.into_iter().map(|(name, value)| {
            let entries: Vec<&RawValue> = value.into_rust().unwrap_or_default();
            (name, std::iter::once(value).chain(entries).map(line).collect())
        });
        Self(lines.collect())
    }

    /// As `line 7: flows`.
    pub fn field(&self, field: &str) -> String {
        format!("{}{field}", self.prefix(field, 0))
    }

    /// As `line 9: flows, entry 2`.
    pub fn entry(&self, field: &str, number: usize) -> String {
        format!("{}{field}, entry {number}", self.prefix(field, number))
    }

    fn prefix(&self, field: &str, number: usize) -> String {
        let line = self.0.get(field).and_then(|lines| lines.get(number));
        line.map_or_else(String::new, |line| format!("line {line}: "))
    }
}

/// Each field's name, and its text.
#[derive(Default)]
struct Fields<'a>(Vec<(String, &'a RawValue)>);

impl<'a> Deserialize<'a> for Fields<'a> {
    fn deserialize<D: Deserializer<'a>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_struct("Scene", &[], Self::default())
    }
}

impl<'a> Visitor<'a> for Fields<'a> {
    type Value = Self;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("a scene")
    }

    fn visit_map<A: MapAccess<'a>>(mut self, mut fields: A) -> Result<Self, A::Error> {
        while let Some(field) = fields.next_entry()? {
            self.0.push(field);
        }
        Ok(self)
    }
}
