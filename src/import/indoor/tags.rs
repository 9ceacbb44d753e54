//! What a feature of an indoor map is, by OpenStreetMap's tags or by a role of our own.

use geojson::JsonObject;
use serde_json::Value;

use crate::error::{Result, fail};
use crate::geometry::Unit;
use crate::import::roles::LayerRole;

/// No level is further from the ground.
const HIGHEST_LEVEL: f64 = 200.0;
/// Of doors, stairs and footways, in metres.
const WIDTHS: std::ops::RangeInclusive<f64> = 0.1..=50.0;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    /// It has walls.
    Room,
    /// It has none.
    Area,
    /// The outline of a whole storey, or a way that is drawn as a line.
    Floor,
    Solid,
    Door,
    Entrance,
    Exit,
    Steps,
    Lift,
    Other,
}

#[derive(Clone, Copy)]
pub struct Tags<'a>(pub &'a JsonObject);

/// `1`, `0;1`, or a range such as `-2-1`.
fn levels_in(text: &str) -> Option<Vec<f64>> {
    let number = |word: &str| word.trim().parse::<f64>().ok().filter(|level| level.abs() <= HIGHEST_LEVEL);
    let part = |part: &str| {
        if let Some(level) = number(part) {
            return Some(vec![level + 0.0]);
        }
        let dash = part.char_indices().skip(1).find(|(_, letter)| *letter == '-')?.0;
        let (from, to) = (number(&part[..dash])?, number(&part[dash + 1..])?);
        Some((from.min(to) as i32..=from.max(to) as i32).map(f64::from).collect())
    };
    Some(text.split(';').map(|word| part(word.trim())).collect::<Option<Vec<_>>>()?.concat())
}

/// `1.5`, `1,5 m`, `90 cm`, `4 ft` or `3'6"`.
fn metres_in(text: &str) -> Option<f64> {
    let number = |word: &str| word.trim().replace(',', ".").parse::<f64>().ok();
    if let Some((feet, inches)) = text.trim_end_matches('"').split_once('\'') {
        let inches = if inches.is_empty() { 0.0 } else { number(inches)? };
        return Some(number(feet)? / Unit::Ft.per_metre() + inches / Unit::In.per_metre());
    }
    let stated =
        Unit::ALL.into_iter().find_map(|unit| Some(number(text.strip_suffix(unit.symbol())?)? / unit.per_metre()));
    stated.or(number(text))
}

impl Tags<'_> {
    /// Some converters keep the tags in a property of their own. The value `no` counts as none.
    pub fn get(&self, key: &str) -> Option<String> {
        let nested = self.0.get("tags").and_then(Value::as_object).into_iter().flatten();
        let (_, value) = nested.chain(self.0).find(|(own, _)| own.eq_ignore_ascii_case(key))?;
        let text = match value {
            Value::String(text) => text.trim().to_owned(),
            Value::Number(number) => number.to_string(),
            _ => return None,
        };
        Some(text).filter(|text| !text.is_empty() && text != "no")
    }

    pub fn is(&self, key: &str, values: &[&str]) -> bool {
        self.get(key).is_some_and(|value| values.contains(&&*value))
    }

    /// From the lowest up. With none it is on the ground.
    pub fn levels(&self) -> Result<Vec<f64>> {
        let mut levels = Vec::new();
        for (key, text) in ["level", "repeat_on"].into_iter().filter_map(|key| Some((key, self.get(key)?))) {
            let Some(own) = levels_in(&text) else { fail!("`{key}` is `{text}`"; "write it like 1, 0;1 or 0-3") };
            levels.extend(own);
        }
        levels.sort_by(f64::total_cmp);
        levels.dedup();
        Ok(if levels.is_empty() { vec![0.0] } else { levels })
    }

    pub fn name(&self) -> String {
        ["ref", "name"].into_iter().filter_map(|key| self.get(key)).collect::<Vec<_>>().join(" ")
    }

    pub fn usage(&self) -> Option<String> {
        let own = ["room", "amenity"].into_iter().filter_map(|key| self.get(key)).find(|usage| usage != "yes");
        own.or(self.get("shop").map(|_| "shop".into())).or(self.get("railway")).or(self.get("indoor"))
    }

    /// In metres.
    pub fn width(&self) -> Option<f64> {
        metres_in(&self.get("width")?).filter(|width| WIDTHS.contains(width))
    }

    pub fn kind(&self) -> Kind {
        let has = |key: &str| self.get(key).is_some();
        let role = ["role", "layer"].into_iter().find_map(|key| LayerRole::clue(&self.get(key)?)).map(|clue| clue.role);
        match role {
            _ if self.is("highway", &["elevator"]) || self.is("room", &["elevator"]) => Kind::Lift,
            _ if self.is("highway", &["steps"]) || has("stairs") || self.is("room", &["stairs"]) => Kind::Steps,
            _ if self.is("indoor", &["room"]) => Kind::Room,
            _ if self.is("indoor", &["area", "corridor"]) || self.is("railway", &["platform"]) => Kind::Area,
            _ if has("entrance")
                || has("exit")
                || self.is("railway", &["subway_entrance", "train_station_entrance"]) =>
            {
                Kind::Entrance
            }
            _ if has("door") || self.is("indoor", &["door"]) => Kind::Door,
            _ if self.is("indoor", &["wall", "column"]) || has("barrier") => Kind::Solid,
            _ if self.is("indoor", &["level"]) || self.is("highway", &["footway", "corridor", "pedestrian"]) => {
                Kind::Floor
            }
            Some(LayerRole::Floor) => Kind::Floor,
            Some(LayerRole::Starts) => Kind::Area,
            Some(LayerRole::Walls | LayerRole::Obstacles) => Kind::Solid,
            Some(LayerRole::Openings | LayerRole::Doors) => Kind::Door,
            Some(LayerRole::Exits) => Kind::Exit,
            _ if self.0.keys().all(|key| ["level", "name", "id"].contains(&&*key.to_lowercase())) => Kind::Floor,
            _ => Kind::Other,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn widths_have_units() {
        for text in ["1.22", "1,22 m", "122 cm", "1220mm", "4'", "3'12\"", "4 ft"] {
            assert!((metres_in(text).unwrap() - 1.22).abs() < 0.001, "{text}");
        }
        assert_eq!(metres_in("narrow"), None);
    }

    #[test]
    fn levels_are_lists_and_ranges() {
        assert_eq!(levels_in("-2--1; 0.5;3"), Some(vec![-2.0, -1.0, 0.5, 3.0]));
        assert_eq!(["G", "1-", "nan", "0-9999"].map(levels_in), [None, None, None, None]);
    }
}
