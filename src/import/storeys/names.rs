//! A scene needs each name once, and a model may repeat or omit them.

use std::collections::{HashMap, HashSet};

#[derive(Default)]
pub struct Names {
    given: HashSet<String>,
    /// The last number that was tried, by the name that was wanted and its kind.
    numbers: HashMap<(String, String), usize>,
}

impl Names {
    /// A name that is taken gets a number in brackets. With none, it is the kind of thing and a number.
    pub fn give(&mut self, wanted: &str, kind: &str) -> String {
        let number = self.numbers.entry((wanted.into(), kind.into())).or_default();
        loop {
            *number += 1;
            let name = if wanted.is_empty() {
                format!("{kind} {number}")
            } else if *number == 1 {
                wanted.to_owned()
            } else {
                format!("{wanted} ({number})")
            };
            if self.given.insert(name.clone()) {
                return name;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_name_is_given_twice() {
        let mut names = Names::default();
        let given = ["A", "A (2)", "A", "door 1", ""].map(|wanted| names.give(wanted, "door"));
        assert_eq!(given, ["A", "A (2)", "A (3)", "door 1", "door 2"]);
    }
}
