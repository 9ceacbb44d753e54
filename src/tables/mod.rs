//! CSV and spreadsheets, as people save them.

pub mod cells;
pub mod columns;
mod delimited;
pub mod quantities;
mod spreadsheet;
pub mod table;

/// By id, where a table gave names in place of numbers.
pub type Names = std::collections::BTreeMap<u64, String>;
