//! The time that something costs a crowd: each walker's arrival, against that in the same run without it.

use std::collections::BTreeMap;

use crate::sim::Readings;
use crate::sim::clock::STEPS_PER_SECOND;

/// By a walker's id and the stops that it has left: when it expects to end that leg, or did.
#[derive(Default)]
pub struct ArrivalTimes(BTreeMap<(u64, usize), f64>);

impl ArrivalTimes {
    pub fn expected(readings: Readings) -> Self {
        let now = readings.seconds();
        let times = readings.walkers().into_iter().filter_map(|reading| {
            let walker = reading.walker;
            let metres = reading.route().filter(|route| route.remaining.is_finite())?.remaining;
            let to_go = if walker.arrived { 0.0 } else { metres / walker.level_speed };
            Some(((walker.id, reading.stops_left()), now + f64::from(to_go)))
        });
        Self(times.collect())
    }

    /// To be called after every step. It looks once a second, whenever someone has arrived, and at the last step.
    pub fn note(&mut self, readings: Readings, is_last: bool) {
        if is_last
            || readings.step().is_multiple_of(STEPS_PER_SECOND)
            || readings.tally().last_arrival_step == readings.step()
        {
            self.update(Self::expected(readings));
        }
    }

    pub fn update(&mut self, later: Self) {
        self.0.extend(later.0);
    }

    /// In seconds, by walker. Each counts by the last leg that it has begun in both runs.
    pub fn delays_behind(&self, undisturbed: &Self) -> impl Iterator<Item = (u64, f64)> {
        let mut counted = None;
        let shared = self.0.iter().filter_map(|(leg, time)| Some((leg.0, time - undisturbed.0.get(leg)?)));
        shared.filter(move |(id, _)| counted.replace(*id) != Some(*id))
    }

    /// Summed over the walkers.
    pub fn delay_behind(&self, undisturbed: &Self) -> f64 {
        self.delays_behind(undisturbed).map(|(_, delay)| delay).sum()
    }
}

/// The sum of some delays, or 0 if chance could have given it. Any change reshuffles a crowd's later encounters, by which as
/// many gain as lose. So the gains tell how large that noise is.
pub fn beyond_noise(delays: &[f64]) -> f64 {
    const DEVIATIONS: f64 = 2.5;
    let squared_gains: f64 = delays.iter().map(|delay| delay.min(0.0).powi(2)).sum();
    let sum: f64 = delays.iter().sum();
    if sum > DEVIATIONS * (2.0 * squared_gains).sqrt() { sum } else { 0.0 }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Options, Scene, Simulation};

    #[test]
    fn noise_alone_seldom_shows_as_a_delay_and_a_real_one_does() {
        let shown = |real: f64| {
            let runs = (0..200).map(|seed| {
                let stream = &mut crate::random::fork(seed, "delays", 0);
                let delays: Vec<f64> = (0..100).map(|_| real + f64::from(crate::random::normal(stream))).collect();
                beyond_noise(&delays)
            });
            runs.filter(|delay| *delay != 0.0).count()
        };
        assert!(shown(0.0) < 10 && shown(0.5) > 190, "{} {}", shown(0.0), shown(0.5));
        assert_eq!(beyond_noise(&[13.0]), 13.0);
    }

    #[test]
    fn a_door_that_is_closed_for_a_while_costs_each_walker_that_long() {
        let times = |opens: u32| {
            let scene = Scene::from_ron(&format!(
                r#"Scene(version: 1, floor: [Rect((0, 0), (20, 6))], people: [(from: (1, 1), to: (19, 1)), (from: (1, 5), to: (19, 5))],
                doors: [(name: "gate", at: Rect((9, -1), (10, 7)), closes: [0.1], opens: [{opens}])])"#
            ));
            let mut simulation = Simulation::new(&scene.unwrap(), &Options::default()).unwrap();
            let mut times = ArrivalTimes::default();
            while !simulation.is_finished() {
                simulation.step();
                times.update(ArrivalTimes::expected(simulation.readings()));
            }
            times
        };
        let delay = times(25).delay_behind(&times(15));
        assert!((delay - 20.0).abs() < 0.5, "{delay}");
    }
}
