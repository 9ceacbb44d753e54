//! What a run says when it is not to be trusted.

use serde::Serialize;

use crate::error::first_of;
use crate::scene::Scene;
use crate::sim::Readings;
use crate::sim::clock::STEPS_PER_SECOND;
use crate::sim::journeys::oddities::{Oddity, Sighting};

/// So many people are named for each oddity.
const NAMED: usize = 3;

/// One walker's oddity, as it was first seen.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Warning {
    /// What it did.
    pub kind: Oddity,
    /// The walker's.
    pub id: u64,
    /// The simulated time.
    pub seconds: f64,
    /// In the plan's coordinates, in metres.
    pub x: f64,
    /// The same.
    pub y: f64,
    /// The name of the level or the stair, unless that is the first level.
    pub level: Option<String>,
}

/// How many walkers have shown each [`Oddity`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct OddityCounts {
    /// See [`Oddity::Stuck`].
    pub stuck: usize,
    /// See [`Oddity::PassedOver`].
    pub passed_over: usize,
    /// See [`Oddity::Laps`].
    pub laps: usize,
    /// See [`Oddity::Crushed`].
    pub crushed: usize,
}

impl Warning {
    pub(super) fn all(readings: Readings) -> Vec<Self> {
        let plan = &readings.terrain().plan;
        let warning = |&Sighting { oddity, id, step, at }: &Sighting| {
            let (x, y) = plan.written(at);
            Self {
                kind: oddity,
                id,
                seconds: step as f64 / STEPS_PER_SECOND as f64,
                x,
                y,
                level: plan.stack.name_at(at),
            }
        };
        readings.oddities().first.iter().map(warning).collect()
    }

    fn in_words(&self, scene: &Scene) -> String {
        let Self { id, seconds, x, y, level, .. } = self;
        let level = level.as_ref().map_or(String::new(), |name| format!(" on `{name}`"));
        format!("person {} at ({x:.1}, {y:.1}){level} after {seconds:.0} s", scene.name_of(*id))
    }
}

impl OddityCounts {
    pub(crate) const NAMES: [&str; 4] = ["stuck", "passed_over", "laps", "crushed"];

    pub(super) fn of(readings: Readings) -> Self {
        let [stuck, passed_over, laps, crushed] = readings.oddities().counts;
        Self { stuck, passed_over, laps, crushed }
    }

    /// In the order of [`Oddity::ALL`].
    pub(crate) fn by_name(self) -> [(&'static str, usize); 4] {
        let counts = [self.stuck, self.passed_over, self.laps, self.crushed];
        std::array::from_fn(|index| (Self::NAMES[index], counts[index]))
    }

    /// One sentence for each oddity that anyone has shown.
    pub(crate) fn in_words(self, warnings: &[Warning], scene: &Scene) -> Vec<String> {
        let sentence = |(oddity, (_, count)): (Oddity, (&str, usize))| {
            let what = match oddity {
                Oddity::Stuck => "got nowhere for a minute",
                Oddity::PassedOver => "stood while others passed them",
                Oddity::Laps => "walked laps",
                Oddity::Crushed => "came into a crush",
            };
            let own = warnings.iter().filter(|warning| warning.kind == oddity).map(|warning| warning.in_words(scene));
            let mut named: Vec<String> = own.take(NAMED).collect();
            named.resize(count, String::new());
            (count > 0).then(|| format!("{count} {what}: {}.", first_of(named.iter(), NAMED)))
        };
        Oddity::ALL.into_iter().zip(self.by_name()).filter_map(sentence).collect()
    }
}
