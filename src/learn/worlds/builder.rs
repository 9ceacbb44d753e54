//! The parts that training worlds are made of.

use std::ops::Range;

use geo::{Polygon, Rect};
use rand::RngExt;

use crate::error::Result;
use crate::random::Stream;
use crate::scene::{Area, Flow, Plan, Scene};

pub struct Builder<'a> {
    pub stream: &'a mut Stream,
}

pub fn rect(x: Range<f32>, y: Range<f32>) -> Polygon {
    Rect::new((f64::from(x.start), f64::from(y.start)), (f64::from(x.end), f64::from(y.end))).to_polygon()
}

fn area(scene: &Scene, shape: &Polygon) -> Result<Area> {
    Area::new(&scene.plan.local_regions(std::slice::from_ref(shape))?)
}

impl Builder<'_> {
    pub fn pick(&mut self, range: Range<f32>) -> f32 {
        self.stream.random_range(range)
    }

    pub fn maybe(&mut self, chance: f64) -> bool {
        self.stream.random_bool(chance)
    }

    /// Adds `at_once` people, and then `per_second` more for half a minute.
    pub fn flow(
        &mut self,
        scene: &mut Scene,
        from: &Polygon,
        to: &Polygon,
        at_once: f32,
        per_second: f32,
        sociable: f64,
    ) -> Result<()> {
        let group_sizes =
            if self.maybe(sociable) { vec![1.0, self.pick(0.2..1.0), self.pick(0.0..0.4), 0.05] } else { vec![1.0] };
        let speed = match self.pick(0.0..1.0) {
            ..0.06 => (self.pick(0.4..1.0), 0.15),
            ..0.14 => (self.pick(1.6..2.7), 0.3),
            ..0.26 => (self.pick(1.05..1.55), 0.4),
            _ => (self.pick(1.05..1.55), 0.2),
        };
        let mut flow = Flow::new(area(scene, from)?, vec![area(scene, to)?]);
        flow.speed = Some(speed.into());
        flow.group_sizes = Some(group_sizes);
        scene.flows.push(Flow { count: Some(at_once as usize), ..flow.clone() });
        scene.flows.push(Flow { count: Some((per_second * 30.0) as usize), per_second: Some(per_second), ..flow });
        Ok(())
    }

    /// An open square with some blocks in it, and people going everywhere.
    pub fn square(&mut self, half: f32, blocks: usize, people: f32) -> Result<Scene> {
        let floor = rect(-half..half, -half..half);
        let block = |_| {
            let x = self.pick(-half..half);
            let y = self.pick(-half..half);
            rect(x..x + self.pick(0.1..3.0), y..y + self.pick(0.1..3.0))
        };
        let blocks: Vec<Polygon> = (0..blocks).map(block).collect();
        let mut scene = Scene::empty(Plan::new(std::slice::from_ref(&floor), &blocks)?);
        self.flow(&mut scene, &floor, &floor, people, people / half / 1.1, 0.6)?;
        Ok(scene)
    }

    /// A corridor between two wider halls, with the far ends of those.
    pub fn corridor(&mut self, width: f32, solids: &[Polygon]) -> Result<(Scene, [Polygon; 2])> {
        let half = self.pick(2.5..5.0);
        let hall = width / 2.0 + self.pick(0.1..2.5);
        let floor =
            [rect(-9.0..-half, -hall..hall), rect(-9.0..9.0, -width / 2.0..width / 2.0), rect(half..9.0, -hall..hall)];
        let spread = self.pick(width / 2.0..hall);
        let ends = [rect(-9.0..-7.0, -spread..spread), rect(7.0..9.0, -spread..spread)];
        Ok((Scene::empty(Plan::new(&floor, solids)?), ends))
    }
}
