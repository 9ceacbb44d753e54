//! Counts taken while a scene runs: at its lines, in its areas, and over the whole floor.

use std::collections::HashSet;
use std::sync::Arc;

use bevy::math::Vec2;

use super::heat::Heat;
use super::passages::PassageCounts;
use crate::scene::Plan;
use crate::scene::Scene;
use crate::scene::fixtures::{CountingLine, Fixtures};
use crate::sim::bodies::{Body, Walker};
use crate::sim::place::Terrain;
use crate::sim::{Readings, WalkerReading};

/// Flow is averaged over this many seconds.
const FLOW_WINDOW: f64 = 5.0;

/// A name, and the points of a line.
pub type Curve = (String, Vec<[f64; 2]>);

/// Someone's first crossing of a line.
pub struct Crossing {
    pub seconds: f64,
    pub id: u64,
    /// To the left of the way from the line's `from` to its `to`.
    pub is_leftward: bool,
}

#[derive(Debug, Clone, Copy, Default)]
pub struct Count {
    pub people: u32,
    speed_sum: f32,
}

impl Count {
    fn add(&mut self, body: &Body) {
        self.people += 1;
        self.speed_sum += body.velocity.length();
    }

    pub fn speed(&self) -> Option<f64> {
        (self.people > 0).then(|| f64::from(self.speed_sum) / f64::from(self.people))
    }
}

/// One step.
pub struct Sample {
    pub seconds: f64,
    pub arrived: usize,
    pub everywhere: Count,
    pub areas: Vec<Count>,
}

pub struct Trip {
    pub id: u64,
    pub population: usize,
    pub due_seconds: f32,
    pub arrived_seconds: f64,
}

pub struct Measurements {
    pub fixtures: Arc<Fixtures>,
    /// By line.
    pub crossings: Vec<Vec<Crossing>>,
    pub samples: Vec<Sample>,
    pub trips: Vec<Trip>,
    pub passages: PassageCounts,
    /// By level. People on stairs count to the nearest.
    pub heat: Vec<Heat>,
    /// Lines and ids.
    have_crossed: HashSet<(usize, u64)>,
}

/// Whether a step crosses a line to its left, if it crosses it at all.
fn crossing(line: &CountingLine, from: Vec2, to: Vec2) -> Option<bool> {
    let is_left = |a: Vec2, b: Vec2, point: Vec2| (b - a).perp_dot(point - a) > 0.0;
    let was_left = is_left(line.from, line.to, from);
    let ends_left = is_left(line.from, line.to, to);
    (was_left != ends_left && is_left(from, to, line.from) != is_left(from, to, line.to)).then_some(ends_left)
}

impl Measurements {
    pub fn new(scene: &Scene) -> Self {
        Self {
            fixtures: Arc::clone(&scene.fixtures),
            crossings: scene.fixtures.lines.iter().map(|_| Vec::new()).collect(),
            samples: Vec::new(),
            trips: Vec::new(),
            passages: PassageCounts::default(),
            heat: (0..scene.plan.stack.levels.len().max(1)).map(|_| Heat::new(scene.plan.half_size)).collect(),
            have_crossed: HashSet::new(),
        }
    }

    /// To be called after every step, from step 0 on.
    pub fn observe(&mut self, readings: Readings) {
        let seconds = readings.seconds();
        let fixtures = &self.fixtures;
        let Terrain { plan: Plan { stack, .. }, walls, .. } = readings.terrain();
        let areas = vec![Count::default(); fixtures.areas.len()];
        let mut sample = Sample { seconds, arrived: readings.tally().arrived, everywhere: Count::default(), areas };
        let walkers = readings.walkers();
        self.passages.observe(readings, &walkers);
        for WalkerReading { walker, body, .. } in walkers {
            sample.everywhere.add(body);
            self.heat[stack.nearest_level(body.position, body.heights[1])].add(stack.overhead(body.position));
            // A step onto a stair, or off it, is in two sheets.
            let back = walls.step_over(body.previous);
            for (count, area) in sample.areas.iter_mut().zip(&fixtures.areas) {
                if area.contains(body.position) {
                    count.add(body);
                }
            }
            for (index, line) in fixtures.lines.iter().enumerate() {
                if let Some(is_leftward) = crossing(line, body.previous, body.position)
                    .or_else(|| crossing(line, body.previous + back?, body.position + back?))
                    && self.have_crossed.insert((index, walker.id))
                {
                    self.crossings[index].push(Crossing { seconds, id: walker.id, is_leftward });
                }
            }
            if walker.arrived {
                let Walker { id, population, due_seconds, .. } = *walker;
                self.trips.push(Trip { id, population, due_seconds, arrived_seconds: seconds });
            }
        }
        self.heat.iter_mut().for_each(|heat| heat.steps += 1);
        self.samples.push(sample);
    }

    /// People a second, from a line's first crossing to its last.
    pub fn mean_flow(&self, line: usize) -> Option<f64> {
        let crossings = &self.crossings[line];
        let seconds = crossings.last()?.seconds - crossings.first()?.seconds;
        (seconds > 0.0).then(|| (crossings.len() - 1) as f64 / seconds)
    }

    /// People a square metre.
    pub fn density(&self, area: usize, sample: &Sample) -> f64 {
        f64::from(sample.areas[area].people) / f64::from(self.fixtures.areas[area].area.square_metres())
    }

    pub fn mean_density(&self, area: usize) -> f64 {
        super::statistics::mean(self.samples.iter().map(|sample| self.density(area, sample)))
    }

    /// Against time, thinned to what a plot can show.
    fn curve(&self, name: &str, value: impl Fn(&Sample) -> Option<f64>) -> Curve {
        let shown = self.samples.iter().rev().step_by(self.samples.len().div_ceil(400).max(1)).rev();
        (name.to_owned(), shown.filter_map(|sample| Some([sample.seconds, value(sample)?])).collect())
    }

    /// The title, the unit and the curves of each plot that has something to show.
    pub fn plots(&self) -> Vec<(&'static str, &'static str, Vec<Curve>)> {
        let people = vec![
            self.curve("in the scene", |sample| Some(sample.everywhere.people.into())),
            self.curve("arrived", |sample| Some(sample.arrived as f64)),
        ];
        let flow = self.fixtures.lines.iter().zip(&self.crossings).map(|(line, crossings)| {
            let before = |seconds: f64| crossings.partition_point(|crossing| crossing.seconds <= seconds);
            self.curve(&line.name, |sample| {
                Some((before(sample.seconds) - before(sample.seconds - FLOW_WINDOW)) as f64 / FLOW_WINDOW)
            })
        });
        let areas = || self.fixtures.areas.iter().enumerate();
        let density = areas().map(|(index, area)| self.curve(&area.name, |sample| Some(self.density(index, sample))));
        let speed = areas().map(|(index, area)| self.curve(&area.name, |sample| sample.areas[index].speed()));
        let speed = std::iter::once(self.curve("everyone", |sample| sample.everywhere.speed())).chain(speed);
        let mut plots = vec![
            ("Head count", "people", people),
            ("Flow", "people/s", flow.collect()),
            ("Density", "people/m²", density.collect()),
            ("Speed", "m/s", speed.collect()),
        ];
        plots.retain(|(.., curves)| !curves.is_empty());
        plots
    }
}
