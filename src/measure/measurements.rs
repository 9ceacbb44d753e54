//! Counts taken while a scene runs: at its lines, in its areas, and over the whole floor.

use std::collections::HashSet;
use std::sync::Arc;

use bevy::math::Vec2;

use super::heat::Heat;
use super::journeys::{Journey, Journeys};
use super::passages::PassageCounts;
use super::statistics::mean;
use super::survey::Survey;
use super::timeline::{Count, Sample, Timeline};
use crate::scene::Plan;
use crate::scene::Scene;
use crate::scene::fixtures::{CountingLine, Fixtures};
use crate::sim::place::Terrain;
use crate::sim::{Readings, WalkerReading};

/// Flow is averaged over this many seconds.
const FLOW_WINDOW: f64 = 5.0;

/// A name, and a value if there is one.
pub type Measure = (String, Option<f64>);
/// A name, and the points of a line.
pub type Curve = (String, Vec<[f64; 2]>);

/// Someone's first crossing of a line.
pub struct Crossing {
    pub seconds: f64,
    pub id: u64,
    /// To the left of the way from the line's `from` to its `to`.
    pub is_leftward: bool,
}

pub struct Measurements {
    pub fixtures: Arc<Fixtures>,
    /// By line.
    pub crossings: Vec<Vec<Crossing>>,
    pub timeline: Timeline,
    pub journeys: Journeys,
    /// This, the passages and the heat are only in full measurements.
    pub survey: Option<Survey>,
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
    /// Only what gives [`Measurements::measures`].
    pub fn brief(scene: &Scene) -> Self {
        Self {
            fixtures: Arc::clone(&scene.fixtures),
            crossings: scene.fixtures.lines.iter().map(|_| Vec::new()).collect(),
            timeline: Timeline::new(scene.fixtures.areas.len(), false),
            journeys: Journeys::default(),
            survey: None,
            passages: PassageCounts::default(),
            heat: Vec::new(),
            have_crossed: HashSet::new(),
        }
    }

    /// All that a report shows. `threshold` is the density from which it is crowded, in people/m².
    pub fn full(scene: &Scene, threshold: f32) -> Self {
        Self {
            timeline: Timeline::new(scene.fixtures.areas.len(), true),
            survey: Some(Survey::new(scene, threshold)),
            heat: (0..scene.plan.stack.levels.len().max(1)).map(|_| Heat::new(scene.plan.half_size)).collect(),
            ..Self::brief(scene)
        }
    }

    /// To be called after every step, from step 0 on.
    pub fn observe(&mut self, readings: Readings) {
        let seconds = readings.seconds();
        let fixtures = &self.fixtures;
        let Terrain { plan: Plan { stack, .. }, walls, .. } = readings.terrain();
        let mut sample = Sample {
            step: readings.step() as u32,
            arrived: readings.tally().arrived as u32,
            everywhere: Count::default(),
            areas: vec![Count::default(); fixtures.areas.len()],
        };
        let walkers = readings.walkers();
        if let Some(survey) = &mut self.survey {
            survey.begin_step(readings.step());
            self.passages.observe(readings, &walkers);
        }
        for reading @ WalkerReading { walker, body, .. } in &walkers {
            let speed = body.velocity.length();
            sample.everywhere.add(speed);
            let journey = self.journeys.observe(reading, fixtures, seconds);
            if let Some((survey, journey)) = self.survey.as_mut().zip(journey) {
                survey.observe(reading, journey, fixtures);
                self.heat[stack.nearest_level(body.position, body.heights[1])].add(stack.overhead(body.position));
            }
            // A step onto a stair, or off it, is in two sheets.
            let back = (!fixtures.lines.is_empty()).then(|| walls.step_over(body.previous)).flatten();
            for (count, area) in sample.areas.iter_mut().zip(&fixtures.areas) {
                if area.contains(body.position) {
                    count.add(speed);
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
        }
        self.survey.iter_mut().for_each(Survey::end_step);
        self.heat.iter_mut().for_each(|heat| heat.steps += 1);
        self.timeline.add(sample);
    }

    /// One or two figures for each line and each area, and those of queueing.
    pub fn measures(&self) -> Vec<Measure> {
        let lines = self.fixtures.lines.iter().enumerate().flat_map(|(index, line)| {
            [
                (format!("crossed {}", line.name), Some(self.crossings[index].len() as f64)),
                (format!("flow {}", line.name), self.mean_flow(index)),
            ]
        });
        let areas = self.fixtures.areas.iter().enumerate().flat_map(|(index, area)| {
            let (sum, most) = self.timeline.totals[index];
            [
                (
                    format!("mean_density {}", area.name),
                    Some(self.density(index, sum as f64 / self.timeline.steps as f64)),
                ),
                (format!("peak_density {}", area.name), Some(self.density(index, most.into()))),
            ]
        });
        let queues = || self.journeys.all().map(Journey::queue_seconds);
        let longest = queues().reduce(f64::max);
        let queueing =
            [("mean_queue_seconds".into(), longest.map(|_| mean(queues()))), ("longest_queue_seconds".into(), longest)];
        lines.chain(areas).chain(queueing).collect()
    }

    /// People a second, from a line's first crossing to its last.
    pub fn mean_flow(&self, line: usize) -> Option<f64> {
        let crossings = &self.crossings[line];
        let seconds = crossings.last()?.seconds - crossings.first()?.seconds;
        (seconds > 0.0).then(|| (crossings.len() - 1) as f64 / seconds)
    }

    /// Of so many people in an area, in people/m².
    pub fn density(&self, area: usize, people: f64) -> f64 {
        people / f64::from(self.fixtures.areas[area].area.square_metres())
    }

    /// Against time, thinned to what a plot can show.
    fn curve(&self, name: &str, value: impl Fn(&Sample) -> Option<f64>) -> Curve {
        (
            name.to_owned(),
            self.timeline.plotted().filter_map(|sample| Some([sample.seconds(), value(sample)?])).collect(),
        )
    }

    /// The title, the unit and the curves of each plot that has something to show.
    pub fn plots(&self) -> Vec<(&'static str, &'static str, Vec<Curve>)> {
        let people = vec![
            self.curve("in the scene", |sample| Some(sample.everywhere.people.into())),
            self.curve("arrived", |sample| Some(sample.arrived.into())),
        ];
        let flow = self.fixtures.lines.iter().zip(&self.crossings).map(|(line, crossings)| {
            let before = |seconds: f64| crossings.partition_point(|crossing| crossing.seconds <= seconds);
            self.curve(&line.name, |sample| {
                Some((before(sample.seconds()) - before(sample.seconds() - FLOW_WINDOW)) as f64 / FLOW_WINDOW)
            })
        });
        let areas = || self.fixtures.areas.iter().enumerate();
        let density = areas().map(|(index, area)| {
            self.curve(&area.name, |sample| Some(self.density(index, sample.areas[index].people.into())))
        });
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
