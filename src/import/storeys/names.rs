//! A scene needs each name once, and a model may repeat or omit them.

use std::collections::{HashMap, HashSet};

#[derive(Default)]
pub struct Names {
    given: HashSet<String>,
    /// How often each has been asked for.
    asked: HashMap<String, usize>,
}

impl Names {
    /// A name that is taken gets a number in brackets. With none, it is the kind of thing and a number.
    pub fn give(&mut self, wanted: &str, kind: &str) -> String {
        let count = self.asked.entry(if wanted.is_empty() { format!("\n{kind}") } else { wanted.into() }).or_default();
        loop {
            *count += 1;
            let name = match (wanted, *count) {
                ("", number) => format!("{kind} {number}"),
                (_, 1) => wanted.to_owned(),
                (_, number) => format!("{wanted} ({number})"),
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
