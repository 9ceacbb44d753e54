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

    /// In seconds, summed over the walkers. Each counts by the last leg that it has begun in both runs.
    pub fn delay_behind(&self, undisturbed: &Self) -> f64 {
        let mut counted = None;
        let shared = self.0.iter().filter_map(|(leg, time)| Some((leg.0, time - undisturbed.0.get(leg)?)));
        shared.filter(|(id, _)| counted.replace(*id) != Some(*id)).map(|(_, delay)| delay).sum()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Options, Scene, Simulation};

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
