//! The figures that sliders change.

use super::walks::Walks;
use crate::measure::statistics::mean;
use crate::minds::cognitive::stages::decide::Mode;
use crate::run::WalkerState;
use crate::sim::clock::STEP;

/// In m/s.
const FULL_SPEED: f32 = 1.1;
const UNDER_WAY: f32 = 0.7;
/// Two people brush each other when their middles are this near, in metres.
const BRUSHING_DISTANCE: f64 = 0.4;
/// Two pass each other when they are level to within the first, and no further apart than the second, in metres.
const LEVEL: f64 = 0.3;
const ABREAST: f64 = 1.5;
/// The far door of its scene lies beyond this y.
const FAR_SIDE: f64 = 3.0;

pub struct Figure {
    pub label: &'static str,
    pub unit: &'static str,
    decimals: usize,
    pub measure: fn(&Walks) -> f64,
}

impl Figure {
    pub fn in_words(&self, walks: &Walks) -> String {
        let value = (self.measure)(walks);
        let amount = if value.is_finite() { format!("{value:.*} {}", self.decimals, self.unit) } else { "–".into() };
        format!("{} {}", self.label, amount.trim_end())
    }
}

pub const SPEED: Figure = Figure {
    label: "speed",
    unit: "m/s",
    decimals: 2,
    measure: |walks| mean(walks.states().map(|state| f64::from(state.velocity.length()))),
};
pub const SIDEWAYS_SPEED: Figure = Figure {
    label: "sideways speed",
    unit: "m/s",
    decimals: 2,
    measure: |walks| mean(walks.states().map(|state| f64::from(state.velocity.y.abs()))),
};
pub const FINAL_GAP: Figure = Figure {
    label: "distance at the end",
    unit: "m",
    decimals: 2,
    measure: |walks| walks.gaps().last().unwrap_or(f64::NAN),
};
pub const PASSING_DISTANCE: Figure = Figure {
    label: "passing distance",
    unit: "m",
    decimals: 2,
    measure: |walks| walks.gaps().fold(f64::INFINITY, f64::min),
};
pub const WIDEST_SWING: Figure = Figure {
    label: "widest swing",
    unit: "m",
    decimals: 2,
    measure: |walks| walks.states().map(|state| state.position.y.abs()).fold(0.0, f64::max),
};
pub const DISTANCE_FROM_WALL: Figure = Figure {
    label: "distance from the wall",
    unit: "m",
    decimals: 2,
    measure: |walks| mean(walks.states().map(|state| state.position.y)),
};
pub const TRAVEL_TIME: Figure = Figure {
    label: "travel time",
    unit: "s",
    decimals: 1,
    measure: |walks| walks.summary.mean_travel_seconds.unwrap_or(f64::NAN),
};
pub const HITS: Figure =
    Figure { label: "people hit", unit: "", decimals: 0, measure: |walks| walks.summary.hits as f64 };
pub const INTERACTING: Figure = Figure {
    label: "time spent interacting",
    unit: "%",
    decimals: 0,
    measure: |walks| 100.0 * walks.mode_shares[Mode::Interact as usize],
};
pub const PLANNING: Figure = Figure {
    label: "time spent planning",
    unit: "%",
    decimals: 1,
    measure: |walks| 100.0 * walks.mode_shares[Mode::Plan as usize],
};
pub const CONFIDENCE: Figure = Figure {
    label: "confidence",
    unit: "",
    decimals: 2,
    measure: |walks| mean(walks.forecasts.iter().map(|forecast| f64::from(forecast.confidence))),
};
pub const LAG_OF_CONFIDENCE: Figure = Figure {
    label: "confidence is off predictability by",
    unit: "",
    decimals: 2,
    measure: |walks| mean(walks.forecasts.iter().map(|it| f64::from((it.confidence - it.predictability).abs()))),
};
pub const HORIZON: Figure = Figure {
    label: "looks ahead",
    unit: "s",
    decimals: 1,
    measure: |walks| mean(walks.forecasts.iter().map(|forecast| f64::from(forecast.horizon))),
};
pub const RIGHTNESS: Figure = Figure { label: "right of the middle by", unit: "m", decimals: 2, measure: rightness };
pub const PASSINGS_ON_THE_RIGHT: Figure =
    Figure { label: "passings on the right", unit: "%", decimals: 0, measure: passings_on_the_right };
pub const TIME_TO_FULL_SPEED: Figure =
    Figure { label: "time to full speed", unit: "s", decimals: 1, measure: time_to_full_speed };
pub const SHARPEST_TURN: Figure = Figure { label: "sharpest turn", unit: "°/s", decimals: 0, measure: sharpest_turn };
pub const BRUSHING: Figure = Figure { label: "time spent brushing others", unit: "%", decimals: 1, measure: brushing };
pub const BY_FAR_DOOR: Figure = Figure { label: "people by the far door", unit: "", decimals: 0, measure: by_far_door };

fn rightness(walks: &Walks) -> f64 {
    mean(walks.states().map(|state| -state.position.y * f64::from(state.velocity.x.signum())))
}

fn passings_on_the_right(walks: &Walks) -> f64 {
    let passings = walks.with_nearest().filter(|(own, other)| {
        let offset = (other.position - own.position).abs();
        own.velocity.x > 0.0 && other.velocity.x < 0.0 && offset.x < LEVEL && offset.y < ABREAST
    });
    100.0 * mean(passings.map(|(own, other)| f64::from(own.position.y < other.position.y)))
}

fn time_to_full_speed(walks: &Walks) -> f64 {
    walks.states().take_while(|state| state.velocity.length() < FULL_SPEED).count() as f64 * f64::from(STEP)
}

/// Of someone alone.
fn sharpest_turn(walks: &Walks) -> f64 {
    let velocities: Vec<_> = walks.states().map(|state| state.velocity).filter(|it| it.length() > UNDER_WAY).collect();
    let turns = velocities.array_windows().map(|[before, after]| before.angle_to(*after).abs().to_degrees());
    f64::from(turns.fold(0.0, f32::max) / STEP)
}

fn brushing(walks: &Walks) -> f64 {
    let is_brushing =
        |(own, other): (&WalkerState, &WalkerState)| own.position.distance(other.position) < BRUSHING_DISTANCE;
    100.0 * mean(walks.with_nearest().map(|pair| f64::from(is_brushing(pair))))
}

fn by_far_door(walks: &Walks) -> f64 {
    let paths = walks.paths();
    paths.iter().filter(|path| path.iter().any(|at| at.y > FAR_SIDE && at.x > 0.0)).count() as f64
}
