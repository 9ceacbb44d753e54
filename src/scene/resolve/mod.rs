//! Checks a scene file, and turns it into a scene in the plan's own frame.

mod cast;
mod fixtures;

use std::sync::Arc;

use bevy::math::{DVec2, Vec2};
use geo::Polygon;

use super::format::SceneFile;
use super::shape::{Point, Shape};
use super::{MAX_SECONDS, Plan, Prop, Scene, Source, people};
use crate::error::{At, Result, fail, within};

pub fn resolve(source: Source) -> Result<Scene> {
    let mut scene = Resolver { file: &source.file, source: &source }.scene().at(&source.name)?;
    if let Some(table) = &source.file.people_file {
        scene.people = people::read(&source.folder.join(table), &scene.plan)?;
    }
    scene.inputs = source.files();
    scene.source = Arc::new(source);
    Ok(scene)
}

/// Converts each entry of a list, naming the entry that fails.
fn each<T, U>(field: &str, entries: &[T], mut convert: impl FnMut(&T, usize) -> Result<U>) -> Result<Vec<U>> {
    (entries.iter().zip(1..))
        .map(|(entry, number)| convert(entry, number).at(format_args!("{field}, entry {number}")))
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

fn check_names<'a>(field: &str, names: impl Iterator<Item = &'a String>) -> Result<()> {
    let mut seen = std::collections::HashSet::new();
    for name in names {
        if !seen.insert(name) {
            fail!("two {field} are named `{name}`");
        }
    }
    Ok(())
}

struct Resolver<'a> {
    file: &'a SceneFile,
    source: &'a Source,
}

impl Resolver<'_> {
    fn scene(&self) -> Result<Scene> {
        let file = self.file;
        let floor = each("floor", &file.floor, |shape, _| self.polygons(shape))?.concat();
        let walls = each("walls", &file.walls, |shape, _| self.polygons(shape))?.concat();
        let props = each("props", &file.props, |(_, shape), _| self.polygons(shape))?;
        let mut scene = Scene::empty(Plan::new(&floor, &[walls, props.concat()].concat())?);
        scene.title = file.title.clone().unwrap_or_else(|| self.source.name.clone());
        scene.about = file.about.clone();
        scene.seconds = file.seconds.map(|seconds| within("seconds", seconds, 0.1, MAX_SECONDS)).transpose()?;
        scene.wall_height = within("wall_height", file.wall_height.unwrap_or(scene.wall_height), 0.05, 10.0)?;
        for ((kind, _), polygons) in file.props.iter().zip(&props) {
            scene
                .props
                .extend(scene.plan.local_regions(polygons)?.into_iter().map(|region| Prop { kind: *kind, region }));
        }
        scene.fixtures = Arc::new(self.fixtures(&scene.plan)?);
        self.cast(&mut scene)?;
        file.film.check().at("film")?;
        Ok(scene)
    }

    fn polygons(&self, shape: &Shape) -> Result<Vec<Polygon>> {
        shape.polygons(&self.source.folder, self.file.unit)
    }
}
