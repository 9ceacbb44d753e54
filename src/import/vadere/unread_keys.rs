//! The settings of a JSON file that a reader did not use, so that none is dropped unlisted.

use std::collections::BTreeSet;

use serde_json::Value;

/// Nothing, an empty list, or the -1 that stands for "not set".
fn says_nothing(value: &Value) -> bool {
    match value {
        Value::Null => true,
        Value::Array(items) => items.iter().all(says_nothing),
        Value::Object(fields) => fields.values().all(says_nothing),
        other => other.as_f64() == Some(-1.0) || other == "",
    }
}

fn walk(value: &Value, path: &str, used: &[String], found: &mut BTreeSet<String>) {
    let within = format!("{path}.");
    match value {
        _ if says_nothing(value) || used.iter().any(|key| key == path) => {}
        Value::Array(items) => items.iter().for_each(|item| walk(item, path, used, found)),
        Value::Object(fields) if path.is_empty() || used.iter().any(|key| key.starts_with(&within)) => {
            for (key, value) in fields {
                walk(value, format!("{within}{key}").trim_start_matches('.'), used, found);
            }
        }
        _ => drop(found.insert(path.to_owned())),
    }
}

/// Keys are joined by full stops, and lists are passed through. Where nothing under a key is used, only that is given.
pub fn besides(used: &[String], file: &Value) -> BTreeSet<String> {
    let mut found = BTreeSet::new();
    walk(file, "", used, &mut found);
    found
}
