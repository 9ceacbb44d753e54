//! Cognitive prediction: a curve through a body's past, trusted as far as it has proved right.
//! Each body is predicted once for each distinct predictor, not once for each walker who sees it.

use bevy::prelude::*;
use smallvec::SmallVec;

use crate::parallel;
use crate::scene::Profile;
use crate::scene::coefficients::Prediction;
use crate::sim::bodies::{Crowd, History, Slot, Temperament};
use crate::sim::clock::Clock;

const FIRST_CONFIDENCE: f32 = 0.5;
/// The least seconds between two remembered positions.
const SHORTEST_SPACING: f32 = 0.3;
/// A floor on the distance that a miss is measured against, or a body at rest would seem erratic.
const SHORTEST_TRAIL: f32 = 0.5;
/// The thesis's power, by which predictability falls with the miss.
const STRICTNESS: i32 = 5;
/// The most that a predicted bend adds to a velocity, in m/s.
const SHARPEST_BEND: f32 = 1.0;

/// The thesis's γ1, γ2 and γ3.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Predictor {
    memory_span: f32,
    trust_rate: f32,
    foresight: f32,
}

#[derive(Debug, Clone, Copy, Default)]
pub struct Forecast {
    pub confidence: f32,
    pub predictability: f32,
    /// How far ahead the prediction reaches, in seconds.
    pub horizon: f32,
    /// What the curve adds to the present velocity, on average, up to the horizon.
    pub bend: Vec2,
}

/// ε: 1 when the curve through four positions hits the fifth.
pub fn predictability(miss: f32, trail: f32) -> f32 {
    (miss / trail.max(SHORTEST_TRAIL) + 1.0).powi(-STRICTNESS)
}

/// What cannot be foreseen feels dangerous.
pub fn felt_danger(danger: f32, confidence: f32) -> f32 {
    danger + (1.0 - danger) * (1.0 - confidence)
}

impl Predictor {
    pub fn of(profile: &Profile) -> Self {
        Self { memory_span: profile.memory_span, trust_rate: profile.trust_rate, foresight: profile.foresight }
    }

    pub fn forecast(&self, history: &History, confidence: f32) -> Forecast {
        let spacing = (confidence * self.memory_span).max(SHORTEST_SPACING);
        let a = history.seconds_ago(4.0 * spacing);
        let b = history.seconds_ago(3.0 * spacing);
        let c = history.seconds_ago(2.0 * spacing);
        let d = history.seconds_ago(spacing);
        let now = history.seconds_ago(0.0);
        // At equal spacing, Lagrange's cubics reduce to differences.
        let estimate = 4.0 * (d + b) - 6.0 * c - a;
        let predictability = predictability(estimate.distance(now), a.distance(d));
        let confidence = confidence + self.trust_rate * (predictability - confidence);
        let horizon = confidence * predictability * self.foresight;
        let second = now - 2.0 * d + c;
        let third = now - 3.0 * (d - c) - b;
        let ahead = horizon / spacing;
        let bend = (second * ahead / 2.0 + third * ahead * (ahead + 3.0) / 6.0) / spacing;
        Forecast { confidence, predictability, horizon, bend: bend.clamp_length_max(SHARPEST_BEND) }
    }
}

#[derive(Component, Debug, Default)]
pub struct Trust {
    /// How confident each predictor is of this body, by its place among the [`Forecasts`].
    confidences: SmallVec<[f32; 4]>,
    latest: Forecast,
}

/// What one predictor expects of every body, by slot.
struct Outlook {
    predictor: Predictor,
    by_slot: Vec<Forecast>,
}

/// Of each predictor in use. One keeps its place for as long as it is used, as confidences are kept by that place.
#[derive(Resource, Default)]
pub struct Forecasts(Vec<Option<Outlook>>);

impl Forecasts {
    fn of(&self, predictor: Predictor) -> Option<&Outlook> {
        self.0.iter().flatten().find(|outlook| outlook.predictor == predictor)
    }

    /// Empty for a walker who does not predict cognitively.
    pub fn made_by(&self, profile: &Profile) -> &[Forecast] {
        let outlook = self.of(Predictor::of(profile)).filter(|_| profile.prediction == Prediction::Cognitive);
        outlook.map_or(&[], |outlook| &outlook.by_slot)
    }

    /// A new predictor takes the place of one that has gone, so a slider that is moved keeps what was trusted.
    fn keep_only(&mut self, used: &[Predictor]) {
        for place in &mut self.0 {
            place.take_if(|outlook| !used.contains(&outlook.predictor));
        }
        for &predictor in used {
            if self.of(predictor).is_none() {
                let outlook = Some(Outlook { predictor, by_slot: Vec::new() });
                match self.0.iter_mut().find(|place| place.is_none()) {
                    Some(place) => *place = outlook,
                    None => self.0.push(outlook),
                }
            }
        }
    }
}

pub fn list_predictors(
    mut forecasts: ResMut<Forecasts>,
    changed: Query<&Temperament, Changed<Temperament>>,
    all: Query<&Temperament>,
) {
    if changed.iter().all(|profile| forecasts.of(Predictor::of(profile)).is_some()) {
        return;
    }
    let mut used = Vec::new();
    for predictor in all.iter().map(|profile| Predictor::of(profile)) {
        if !used.contains(&predictor) {
            used.push(predictor);
        }
    }
    forecasts.keep_only(&used);
}

pub fn forecast(
    clock: Res<Clock>,
    crowd: Res<Crowd>,
    mut forecasts: ResMut<Forecasts>,
    mut bodies: Query<(&History, &Slot, &mut Trust)>,
) {
    for (index, outlook) in forecasts.0.iter_mut().enumerate() {
        let Some(Outlook { predictor, by_slot }) = outlook else { continue };
        parallel::each(&mut bodies, |(history, _, mut trust)| {
            if trust.confidences.len() <= index {
                trust.confidences.resize(index + 1, FIRST_CONFIDENCE);
            }
            trust.latest = predictor.forecast(history, trust.confidences[index]);
            if !clock.held {
                trust.confidences[index] = trust.latest.confidence;
            }
        });
        by_slot.resize(crowd.members.len(), Forecast::default());
        by_slot[crowd.people..].fill(Forecast::default());
        bodies.iter().for_each(|(_, slot, trust)| by_slot[slot.0] = trust.latest);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn watch(path: impl Fn(f32) -> Vec2) -> Forecast {
        watch_as(Profile::TYPICAL, path)
    }

    fn watch_as(profile: Profile, path: impl Fn(f32) -> Vec2) -> Forecast {
        let mut history = History::steady(path(0.0), Vec2::ZERO);
        let mut forecast = Forecast { confidence: FIRST_CONFIDENCE, ..default() };
        for step in 1..=150 {
            history.push(path(step as f32 * 0.1));
            forecast = Predictor::of(&profile).forecast(&history, forecast.confidence);
        }
        forecast
    }

    #[test]
    fn a_predictor_keeps_its_place_and_so_its_confidences() {
        let [a, b, c, d] =
            [0.5, 1.0, 1.5, 2.0].map(|foresight| Predictor::of(&Profile { foresight, ..Profile::TYPICAL }));
        let mut forecasts = Forecasts::default();
        let mut places_after = |used: &[Predictor]| -> Vec<_> {
            forecasts.keep_only(used);
            forecasts.0.iter().map(|place| place.as_ref().map(|outlook| outlook.predictor)).collect()
        };
        assert_eq!(places_after(&[a, b]), [Some(a), Some(b)]);
        assert_eq!(places_after(&[c, b, a]), [Some(a), Some(b), Some(c)]);
        assert_eq!(places_after(&[c, d]), [Some(d), None, Some(c)]);
    }

    #[test]
    fn a_miss_of_half_the_trail_gives_the_thesis_figure() {
        assert!((predictability(1.0, 2.0) - 0.13).abs() < 0.005);
    }

    #[test]
    fn a_steady_curve_is_trusted_and_followed() {
        let path = |time: f32| Vec2::new(time, 0.05 * time * time);
        let forecast = watch(path);
        assert!(forecast.confidence > 0.99 && (forecast.horizon - 1.1).abs() < 0.02, "{forecast:?}");
        let predicted = path(15.0) + (Vec2::new(1.0, 1.5) + forecast.bend) * forecast.horizon;
        assert!(predicted.distance(path(15.0 + forecast.horizon)) < 0.005);
    }

    #[test]
    fn the_three_gammas_do_what_their_labels_say() {
        let turning_at = |turn: f32| move |time: f32| Vec2::new(time.min(turn), (time - turn).max(0.0));
        let trust = |profile, turn| watch_as(profile, turning_at(turn)).confidence;
        // A turn is forgotten sooner with a short memory, and shakes trust sooner at a high rate.
        let [short, long] = [0.3, 2.0].map(|memory_span| trust(Profile { memory_span, ..Profile::TYPICAL }, 13.0));
        assert!(short > long + 0.3, "{short} {long}");
        let [slow, quick] = [0.02, 0.8].map(|trust_rate| trust(Profile { trust_rate, ..Profile::TYPICAL }, 14.3));
        assert!(slow > quick + 0.3, "{slow} {quick}");
        let [near, far] =
            [0.1, 2.5].map(|foresight| watch_as(Profile { foresight, ..Profile::TYPICAL }, turning_at(99.0)).horizon);
        assert!(far > near + 2.0, "{near} {far}");
    }

    #[test]
    fn a_body_at_rest_is_predictable() {
        assert!(watch(|_| Vec2::ONE).confidence > 0.99);
    }

    #[test]
    fn an_erratic_body_feels_dangerous() {
        let forecast = watch(|time| Vec2::new((time * 5.0).sin(), (time * 7.3).cos()));
        assert!(felt_danger(0.1, forecast.confidence) > 0.8, "{forecast:?}");
    }
}
