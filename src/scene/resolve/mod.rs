//! Checks a scene file, and turns it into a scene in the plan's own frame.

mod agents;
mod demand_table;
mod fixtures;
mod flights;
mod geometry;
mod levels;
mod lifts;
mod obstacle_table;
mod obstacles;
pub mod people_table;
mod resolver;
mod stops;

use std::path::PathBuf;
use std::sync::Arc;

pub use geometry::polygons;
pub use resolver::Readers;
use resolver::Resolver;

use super::file::format::{PictureEntry, PropKind};
use super::file::source::Source;
use super::fixtures::Fixtures;
use super::floors::plan::Plan;
use super::limits::MAX_SECONDS;
use super::resolved::Scene;
use crate::error::{At, Result, within};
use crate::tables::cells;
use crate::tables::table::{Layout, Table};

/// Only its plan.
pub fn plan(source: &Source, readers: Readers) -> Result<Plan> {
    Ok(Resolver { source, readers }.plan()?.plan)
}

pub fn scene(source: Source, readers: Readers) -> Result<Scene> {
    let mut scene = Resolver { source: &source, readers }.scene().at(&source.name)?;
    scene.notes = source.notes.iter().map(|note| format!("{}: {note}", source.name)).collect();
    read_tables(&source, readers, &mut scene)?;
    if let Some(code) = source.file.flow_code {
        super::flow_code::apply(&mut scene, code).at(&source.name)?;
    }
    scene.inputs = source.files();
    scene.source = Arc::new(source);
    Ok(scene)
}

/// They all count their clock times from one moment: the earliest in any.
fn read_tables(source: &Source, readers: Readers, scene: &mut Scene) -> Result<()> {
    let load = |name: &Option<PathBuf>, layout: &Layout| {
        name.as_ref().map(|name| (readers.table)(&source.folder.join(name), layout)).transpose()
    };
    let unsaved = source.people_text.as_ref().map(|text| (text.to_string(), "the table of people".to_owned()));
    let people = load(&source.file.people_file, &people_table::LAYOUT)?.or(unsaved);
    let obstacles = load(&source.file.obstacles_file, &obstacle_table::LAYOUT)?;
    let demand = load(&source.file.demand_file, &demand_table::LAYOUT)?;
    let mut start = None;
    for (table, layout) in
        [(&people, &people_table::LAYOUT), (&obstacles, &obstacle_table::LAYOUT), (&demand, &demand_table::LAYOUT)]
    {
        let Some((text, file)) = table else { continue };
        Table::find(text, layout).and_then(Table::checked).and_then(|table| table.times(&mut start)).at(file)?;
    }
    if let Some(table) = &people {
        people_table::read(table, scene, &mut start)?;
    }
    if let Some(table) = &obstacles {
        let (obstacles, poses) = obstacle_table::read(table, &scene.plan, &mut start, &mut scene.notes)?;
        scene.obstacles.extend(obstacles);
        scene.obstacle_poses = poses;
    }
    if let Some(table) = &demand {
        demand_table::read(table, scene, &mut start)?;
    }
    let note = |start| {
        format!("clock times are hours, minutes and seconds, and the run begins at {}", cells::clock_in_words(start))
    };
    scene.notes.extend(start.map(note));
    Ok(())
}

impl Resolver<'_> {
    fn scene(&self) -> Result<Scene> {
        let Source { file, lines, name, .. } = self.source;
        let levels::Layout { plan, props, slabs } = self.plan()?;
        let mut scene = Scene { props, slabs, ..Scene::empty(plan) };
        scene.title = file.title.as_ref().unwrap_or(name).clone();
        scene.about = file.about.clone();
        let seconds = file.seconds.map(|seconds| within("it", seconds, 0.1, MAX_SECONDS));
        scene.seconds = seconds.transpose().at(lines.field("seconds"))?;
        scene.wall_height =
            within("it", file.wall_height.unwrap_or(scene.wall_height), 0.05, 10.0).at(lines.field("wall_height"))?;
        let roads = scene.props.iter().filter(|prop| prop.kind == PropKind::Road).map(|prop| prop.region.clone());
        scene.fixtures = Arc::new(Fixtures { roads: roads.collect(), ..self.fixtures(&scene.plan)? });
        self.agents(&mut scene)?;
        if let Some(PictureEntry { corner, scale, turn, .. }) = file.picture {
            let is_sound = within("scale", scale, 1e-5, 100.0).and(within("turn", turn, -360.0, 360.0));
            is_sound.and(resolver::local(&scene.plan, None, corner)).at(lines.field("picture"))?;
        }
        file.film.check().and_then(|()| file.film.check_levels(&scene.plan.stack)).at(lines.field("film"))?;
        Ok(scene)
    }
}
