//! Checks a scene file, and turns it into a scene in the plan's own frame.

mod cast;
mod fixtures;

use std::sync::Arc;

use bevy::math::{DVec2, Vec2};
use geo::Polygon;

use super::shape::{Point, Shape};
use super::{MAX_SECONDS, Plan, Prop, Scene, Source, people, plan};
use crate::error::{At, Result, fail, within};

pub fn resolve(source: Source) -> Result<Scene> {
    let mut scene = Resolver(&source).scene().at(&source.name)?;
    scene.notes = source.notes.iter().map(|note| format!("{}: {note}", source.name)).collect();
    if let Some(table) = &source.file.people_file {
        scene.people = people::read(&source.folder.join(table), &scene.plan, &mut scene.notes)?;
    }
    scene.inputs = source.files();
    scene.source = Arc::new(source);
    Ok(scene)
}

/// Converts each entry of a list inside an entry, naming the one that fails.
fn each<T, U>(field: &str, entries: &[T], mut convert: impl FnMut(&T) -> Result<U>) -> Result<Vec<U>> {
    (entries.iter().zip(1..))
        .map(|(entry, number)| convert(entry).at(format_args!("{field}, entry {number}")))
        .collect()
}

fn local(plan: &Plan, (x, y): Point) -> Result<Vec2> {
    let point = plan.local(DVec2::new(x, y));
    if !point.is_finite() || point.length() > 1e5 {
        fail!("({x}, {y}) is nowhere near the plan");
    }
    Ok(point)
}

fn time(name: &str, seconds: f32) -> Result<f32> {
    within(name, seconds, 0.0, MAX_SECONDS)
}

fn time_range(name: &str, (least, most): (f32, f32)) -> Result<(f32, f32)> {
    Ok((time(&format!("the least {name}"), least)?, within(&format!("the most {name}"), most, least, MAX_SECONDS)?))
}

struct Resolver<'a>(&'a Source);

impl Resolver<'_> {
    fn scene(&self) -> Result<Scene> {
        let Source { file, lines, name, .. } = self.0;
        let mut vertices = 0;
        let mut part_of_plan = |shape: &Shape| {
            let polygons = self.polygons(shape)?;
            vertices += plan::count_vertices(&polygons);
            plan::check_size(vertices).and_then(|()| polygons.iter().try_for_each(plan::check_outlines))?;
            Ok(polygons)
        };
        let floor = self.each("floor", &file.floor, |shape, _| part_of_plan(shape))?.concat();
        let walls = self.each("walls", &file.walls, |shape, _| part_of_plan(shape))?.concat();
        let props = self.each("props", &file.props, |(_, shape), _| part_of_plan(shape))?;
        let mut scene = Scene::empty(Plan::new(&floor, &[walls, props.concat()].concat()).at(lines.field("floor"))?);
        scene.title = file.title.as_ref().unwrap_or(name).clone();
        scene.about = file.about.clone();
        let seconds = file.seconds.map(|seconds| within("it", seconds, 0.1, MAX_SECONDS));
        scene.seconds = seconds.transpose().at(lines.field("seconds"))?;
        scene.wall_height =
            within("it", file.wall_height.unwrap_or(scene.wall_height), 0.05, 10.0).at(lines.field("wall_height"))?;
        for ((kind, _), polygons) in file.props.iter().zip(&props) {
            let regions = scene.plan.local_regions(polygons)?;
            scene.props.extend(regions.into_iter().map(|region| Prop { kind: *kind, region }));
        }
        scene.fixtures = Arc::new(self.fixtures(&scene.plan)?);
        self.cast(&mut scene)?;
        file.film.check().at(lines.field("film"))?;
        Ok(scene)
    }

    /// Converts each entry of one of the scene's lists, naming the one that fails and its line.
    fn each<T, U>(
        &self,
        field: &str,
        entries: &[T],
        mut convert: impl FnMut(&T, usize) -> Result<U>,
    ) -> Result<Vec<U>> {
        (entries.iter().zip(1..))
            .map(|(entry, number)| convert(entry, number).at(self.0.lines.entry(field, number)))
            .collect()
    }

    /// For what can only be checked once the scene runs.
    fn place(&self, field: &str, number: usize) -> String {
        format!("{}: {}", self.0.name, self.0.lines.entry(field, number))
    }

    fn check_names<'a>(&self, field: &str, names: impl Iterator<Item = &'a String>) -> Result<()> {
        let mut seen = std::collections::HashSet::new();
        match names.zip(1..).find(|(name, _)| !seen.insert(*name)) {
            Some((name, number)) => fail!("{}: two {field} are named `{name}`", self.0.lines.entry(field, number)),
            None => Ok(()),
        }
    }

    fn polygons(&self, shape: &Shape) -> Result<Vec<Polygon>> {
        shape.polygons(&self.0.folder, self.0.file.unit)
    }
}
