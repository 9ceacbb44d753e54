//! How a time or a speed varies from person to person.

use rand::RngExt;
use ron::value::RawValue;
use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize};

use super::limits::{FASTEST_SPEED, MAX_SECONDS, SLOWEST_SPEED};
use super::versioned::{cause_of, is_unset, options};
use crate::error::{At, Error, Result, fail, within};
use crate::random::{Stream, normal};

/// A draw that is out of bounds is made again, and after so many tries is the bound nearest to the mean.
const MOST_DRAWS: usize = 2000;
/// A speed that is given as a pair keeps within so many standard deviations, and above its mean over this.
const FURTHEST: f32 = 2.5;
const SLOWEST_FACTOR: f32 = 3.0;
const FORMS: &str = "write a number, a pair such as (2, 5), or a law such as (kind: Normal, mean: 4, sd: 1)";

#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[serde(untagged)]
pub enum Distribution {
    /// Of a time, the least and the most. Of a speed, the mean and the standard deviation.
    Pair(f32, f32),
    Law(Law),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum Kind {
    Constant,
    Uniform,
    Normal,
    LogNormal,
    Exponential,
}

/// The mean and the standard deviation are those of the values themselves, before any are cut off.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Law {
    pub kind: Kind,
    #[serde(default, skip_serializing_if = "is_unset")]
    pub mean: Option<f32>,
    #[serde(default, skip_serializing_if = "is_unset")]
    pub sd: Option<f32>,
    #[serde(default, skip_serializing_if = "is_unset")]
    pub least: Option<f32>,
    #[serde(default, skip_serializing_if = "is_unset")]
    pub most: Option<f32>,
}

impl Law {
    /// `limits` are those of the quantity, which stand in for bounds that are not given.
    fn bounds(&self, [low, high]: [f32; 2]) -> [f32; 2] {
        [self.least.unwrap_or(low), self.most.unwrap_or(high)]
    }

    fn centre(&self) -> f32 {
        self.mean.unwrap_or(self.least.unwrap_or(0.0).midpoint(self.most.unwrap_or(0.0)))
    }

    fn check_that_bounds_leave_some(&self, limits: [f32; 2]) -> Result<()> {
        let [least, most] = self.bounds(limits);
        let off = (least - self.centre()).max(self.centre() - most);
        if self.sd.is_some_and(|sd| off > FURTHEST * sd) {
            fail!("the mean is {}, so hardly any value would lie from {least} to {most}", self.centre());
        }
        Ok(())
    }

    fn check(&self, limits: [f32; 2]) -> Result<()> {
        let [least, most] = self.bounds(limits);
        within("least", least, limits[0], limits[1])?;
        within("most", most, least, limits[1])?;
        match (self.kind, self.mean) {
            (Kind::Uniform, None) if self.least.and(self.most).is_some() => {}
            (Kind::Uniform, _) => fail!("a Uniform has `least` and `most`, and no `mean`"),
            (_, None) => fail!("a {:?} needs `mean`", self.kind),
            (Kind::Constant, Some(value)) => drop(within("it", value, least, most)?),
            (_, Some(mean)) => drop(within("mean", mean, limits[0].max(0.001), limits[1])?),
        }
        if self.kind == Kind::Normal || self.kind == Kind::LogNormal {
            self.check_that_bounds_leave_some(limits)?;
        }
        match (self.kind, self.sd) {
            (Kind::Constant | Kind::Uniform | Kind::Exponential, None) => Ok(()),
            (Kind::Constant | Kind::Uniform, Some(_)) => fail!("a {:?} has no `sd`", self.kind),
            (Kind::Exponential, Some(_)) => fail!("an Exponential has no `sd`, as that is its mean"),
            (_, None) => fail!("a {:?} needs `sd`, its standard deviation", self.kind),
            (_, Some(sd)) => within("sd", sd, 0.0, limits[1]).map(drop),
        }
    }

    fn draw(&self, limits: [f32; 2], stream: &mut Stream) -> f32 {
        let [least, most] = self.bounds(limits);
        let mean = self.centre();
        let sd = self.sd.unwrap_or(0.0);
        let variance_of_logarithm = (sd / mean).powi(2).ln_1p();
        let mut unbounded = || match self.kind {
            Kind::Constant => mean,
            Kind::Uniform => stream.random_range(least..=most),
            Kind::Normal => mean + sd * normal(stream),
            Kind::LogNormal => {
                mean * (variance_of_logarithm.sqrt() * normal(stream) - variance_of_logarithm / 2.0).exp()
            }
            Kind::Exponential => -mean * (1.0 - stream.random::<f32>()).ln(),
        };
        let fitting = (0..MOST_DRAWS).map(|_| unbounded()).find(|value| (least..=most).contains(value));
        fitting.unwrap_or(mean.clamp(least, most))
    }
}

const SECONDS: [f32; 2] = [0.0, MAX_SECONDS];
const SPEEDS: [f32; 2] = [SLOWEST_SPEED, FASTEST_SPEED];

impl Distribution {
    pub fn checked_as_seconds(self, name: &str) -> Result<Self> {
        match self {
            Self::Pair(least, most) => {
                within(&format!("the least {name}"), least, 0.0, MAX_SECONDS)?;
                within(&format!("the most {name}"), most, least, MAX_SECONDS)?;
            }
            Self::Law(law) => law.check(SECONDS).at(name)?,
        }
        Ok(self)
    }

    pub fn checked_as_speed(self) -> Result<Self> {
        match self {
            Self::Pair(mean, spread) => {
                within("the mean speed", mean, SLOWEST_SPEED, FASTEST_SPEED)?;
                within("the spread of speed", spread, 0.0, 1.0)?;
            }
            Self::Law(law) => law.check(SPEEDS).at("speed")?,
        }
        Ok(self)
    }

    pub fn takes_time(&self) -> bool {
        self.long_seconds() > 0.0
    }

    /// For a law it is only near the mean, if its bounds cut much off.
    pub fn usual_seconds(&self) -> f32 {
        match *self {
            Self::Pair(least, most) => least.midpoint(most),
            Self::Law(law) => law.centre().min(law.bounds(SECONDS)[1]).max(law.bounds(SECONDS)[0]),
        }
    }

    /// Hardly anyone takes longer.
    pub fn long_seconds(&self) -> f32 {
        const DEVIATIONS: f32 = 5.0;
        match *self {
            Self::Pair(_, most) => most,
            Self::Law(law) if law.kind == Kind::Constant => law.centre(),
            Self::Law(law) => law.most.unwrap_or(self.usual_seconds() + DEVIATIONS * law.sd.unwrap_or(law.centre())),
        }
    }

    pub fn draw_seconds(&self, stream: &mut Stream) -> f32 {
        match *self {
            Self::Pair(least, most) => stream.random_range(least..=most),
            Self::Law(law) => law.draw(SECONDS, stream),
        }
    }

    pub fn draw_speed(&self, stream: &mut Stream) -> f32 {
        match *self {
            Self::Pair(mean, spread) => {
                (mean + spread * normal(stream).clamp(-FURTHEST, FURTHEST)).max(mean / SLOWEST_FACTOR)
            }
            Self::Law(law) => law.draw(SPEEDS, stream),
        }
    }
}

impl Default for Distribution {
    fn default() -> Self {
        Self::Pair(0.0, 0.0)
    }
}

impl From<(f32, f32)> for Distribution {
    fn from((first, second): (f32, f32)) -> Self {
        Self::Pair(first, second)
    }
}

/// From the text, since RON would take `Normal(30, 5)` for the pair `(30, 5)`, and serde would hide which field is wrong.
impl<'de> Deserialize<'de> for Distribution {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let raw = Box::<RawValue>::deserialize(deserializer)?;
        let text = raw.trim().get_ron();
        let constant =
            |value| Self::Law(Law { kind: Kind::Constant, mean: Some(value), sd: None, least: None, most: None });
        let read = match text.chars().next() {
            Some('(') if text.contains(':') && options().from_str::<(f32, f32)>(text).is_err() => {
                options().from_str(text).map(Self::Law).map_err(cause_of)
            }
            Some('(') => options().from_str::<(f32, f32)>(text).map(Self::from).map_err(cause_of),
            _ => options().from_str(text).map(constant).map_err(|_| Error::new(format!("`{text}` is no distribution"))),
        };
        read.map_err(|cause| D::Error::custom(format!("{cause}; {FORMS}")))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::fork;

    fn draws(text: &str) -> Vec<f32> {
        let distribution: Distribution = options().from_str(text).unwrap();
        assert_eq!(options().from_str(&options().to_string(&distribution).unwrap()), Ok(distribution));
        let stream = &mut fork(1, "test", 0);
        (0..20_000).map(|_| distribution.draw_seconds(stream)).collect()
    }

    #[test]
    fn each_kind_has_its_mean_and_its_deviation() {
        for (text, sd) in [
            ("(12.68, 47.32)", 10.0),
            ("(kind: Uniform, least: 12.68, most: 47.32)", 10.0),
            ("(kind: Normal, mean: 30, sd: 5)", 5.0),
            ("(kind: LogNormal, mean: 30, sd: 15)", 15.0),
            ("(kind: Exponential, mean: 30)", 30.0),
        ] {
            let values = draws(text);
            let mean = values.iter().sum::<f32>() / 20_000.0;
            let spread = (values.iter().map(|value| (value - mean).powi(2)).sum::<f32>() / 20_000.0).sqrt();
            assert!((mean - 30.0).abs() < 0.6 && (spread / sd - 1.0).abs() < 0.04, "{text}: {mean} ± {spread}");
        }
    }

    #[test]
    fn a_number_is_a_constant() {
        assert!(["30", "30.0", "(kind: Constant, mean: 30)"].into_iter().flat_map(draws).all(|value| value == 30.0));
    }

    #[test]
    fn bounds_cut_off_and_do_not_pile_up() {
        let values = draws("(kind: Exponential, mean: 30, least: 10, most: 20)");
        assert!(values.iter().all(|value| (10.0..=20.0).contains(value)));
        assert!(values.iter().filter(|value| **value > 19.9).count() < 300);
    }
}
