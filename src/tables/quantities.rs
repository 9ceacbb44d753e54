//! Units as people spell them in the titles of columns.

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Quantity {
    Length,
    Time,
    Speed,
    Angle,
    Count,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct StatedUnit {
    pub quantity: Quantity,
    /// How many of it make a metre, a second, a metre a second or a radian.
    pub per_standard: f64,
}

use Quantity::*;

/// In the singular.
const UNITS: [(Quantity, f64, &str); 17] = [
    (Length, 1.0, "m metre meter mètre metro"),
    (Length, 100.0, "cm centimetre centimeter zentimeter"),
    (Length, 1000.0, "mm millimetre millimeter"),
    (Length, 0.001, "km kilometre kilometer"),
    (Length, 1.0 / 0.3048, "ft foot feet"),
    (Length, 1.0 / 0.0254, "in inch inches"),
    (Time, 1.0, "s sec second sek sekunde sekunden seconde seg segundo"),
    (Time, 1000.0, "ms msec millisecond"),
    (Time, 1.0 / 60.0, "min minute minuten minuto"),
    (Time, 1.0 / 3600.0, "h hr hour std stunde stunden heure hora"),
    (Speed, 1.0, "mps"),
    (Speed, 3.6, "kmh kph kmph"),
    (Speed, 1.0 / 0.3048, "fps"),
    (Speed, 1.0 / 0.44704, "mph"),
    (Count, 1.0, "people person personen pax"),
    (Angle, 1.0, "rad radian"),
    (Angle, 180.0 / std::f64::consts::PI, "deg degree grad degré grado"),
];

impl Quantity {
    pub fn standard(self) -> &'static str {
        ["m", "s", "m/s", "rad", "people"][self as usize]
    }
}

impl StatedUnit {
    /// From words in lower case, with the punctuation between them gone.
    pub fn of(words: &[&str]) -> Option<Self> {
        match *words {
            [word] => {
                let spelled = |word: &str| UNITS.iter().find(|(.., names)| names.split(' ').any(|name| name == word));
                let &(quantity, per_standard, _) = spelled(word).or_else(|| spelled(word.strip_suffix('s')?))?;
                Some(Self { quantity, per_standard })
            }
            ["in", ref unit @ ..] => Self::of(unit),
            ["h" | "hh", "mm"] | ["h" | "hh", "mm", "ss"] | ["mm", "ss"] => Self::of(&["s"]),
            ["ms", "1"] => Self::of(&["mps"]),
            [length, time] | [length, "per" | "pro" | "par" | "por", time] | [length, time, "1"] => {
                let length = Self::of(&[length])?;
                let time = Self::of(&[time])?;
                ((length.quantity, time.quantity) == (Length, Time))
                    .then(|| Self { quantity: Speed, per_standard: length.per_standard / time.per_standard })
            }
            _ => None,
        }
    }
}
