//! What the titles in a header say: which column is which, and in what unit.

use super::quantities::StatedUnit;

/// Other titles, in lower case and run together, for the column of a name.
pub type Aliases = &'static [(&'static str, &'static str)];

#[derive(Debug, Clone)]
pub struct Column {
    pub name: &'static str,
    pub index: usize,
    pub unit: Option<StatedUnit>,
    /// What its title has after the name.
    pub rest: String,
}

pub fn words(title: &str) -> Vec<String> {
    let title = title.to_lowercase().replace('°', " deg").replace('¹', " 1");
    title.split(|letter: char| !letter.is_alphanumeric()).filter(|word| !word.is_empty()).map(str::to_owned).collect()
}

pub fn unit_of(words: &[String]) -> Option<StatedUnit> {
    StatedUnit::of(&words.iter().map(String::as_str).collect::<Vec<_>>())
}

impl Column {
    /// Case, spaces and punctuation in a title make no difference. What is in brackets may be a unit that we do not know.
    fn titled(title: &str, index: usize, name_of: &impl Fn(&str) -> Option<&'static str>) -> Option<Self> {
        let before_bracket = words(title.split(['(', '[']).next()?).len();
        let words = words(title);
        (1..=words.len().min(2)).rev().find_map(|cut| {
            let name = name_of(&words[..cut].concat())?;
            let rest = &words[cut..];
            let unit = unit_of(rest);
            (unit.is_some() || cut >= before_bracket).then(|| Self { name, index, unit, rest: rest.join("/") })
        })
    }

    pub fn has_unknown_unit(&self) -> bool {
        self.unit.is_none() && !self.rest.is_empty()
    }
}

/// An alias, or a title with an unknown unit, counts only where no column has the plain name.
pub fn find<'a>(
    titles: impl Iterator<Item = &'a str> + Clone,
    names: &[&'static str],
    aliases: Aliases,
) -> Vec<Column> {
    let own = |word: &str| names.iter().copied().find(|name| name.replace('_', "") == word);
    let alias = |word: &str| {
        aliases.iter().find(|(_, others)| others.split(' ').any(|other| other == word)).map(|(name, _)| *name)
    };
    let titled = titles.clone().enumerate().filter_map(|(index, title)| Column::titled(title, index, &own));
    let (doubtful, mut columns): (Vec<_>, Vec<_>) = titled.partition(Column::has_unknown_unit);
    for column in titles.enumerate().filter_map(|(index, title)| Column::titled(title, index, &alias)).chain(doubtful) {
        if columns.iter().all(|known| known.name != column.name) {
            columns.push(column);
        }
    }
    columns
}
