//! The plan that a scene's floor, walls, props, levels and stairs make.

use geo::Polygon;

use super::geometry::placed;
use super::resolver::Resolver;
use crate::error::{At, Result, fail, index_of, within};
use crate::geometry::Region;
use crate::geometry::outlines;
use crate::scene::file::format::{LevelEntry, StairEntry};
use crate::scene::file::shape::Shape;
use crate::scene::floors::plan::{self, Plan};
use crate::scene::floors::stack::Level;
use crate::scene::floors::stairs::Stair;
use crate::scene::floors::storeys::{Car, Storey};
use crate::scene::limits::MAX_LEVELS;
use crate::scene::resolved::Prop;

const MOST_STAIRS: usize = 2000;

pub struct Layout {
    pub plan: Plan,
    pub props: Vec<Prop>,
    pub slabs: Vec<Region>,
}

/// The polygons of a shape, and the level that it is drawn on.
type Drawn = (usize, Vec<Polygon>);

impl Resolver<'_> {
    pub fn level(&self, name: Option<&str>) -> Result<usize> {
        match (name, &self.source.file.levels[..]) {
            (None, _) => Ok(0),
            (Some(name), []) => fail!("there is no level `{name}`, as the scene has no `levels`"),
            (Some(name), levels) => index_of("level", name, levels.iter().map(|level| &level.name)),
        }
    }

    /// With the level whose shapes it has besides its own.
    fn level_entry(&self, entry: &LevelEntry) -> Result<(Level, Option<usize>)> {
        let like = entry.like.as_deref().map(|name| self.level(Some(name))).transpose()?;
        if let Some(LevelEntry { name, like: Some(further), .. }) = like.map(|like| &self.source.file.levels[like]) {
            fail!("`{name}` is itself like another level"; "name `{further}`");
        }
        Ok((Level { name: entry.name.clone(), height: within("height", entry.height, -5000.0, 9000.0)? }, like))
    }

    fn stair(&self, entry: &StairEntry, ground: &Plan) -> Result<Stair> {
        let file = &self.source.file;
        let levels = [self.level(Some(&entry.from))?, self.level(Some(&entry.to))?];
        if levels[0] == levels[1] {
            fail!("`from` and `to` are the same level");
        }
        if self.level(Some(&entry.name)).is_ok() {
            fail!("a level is named `{}` too", entry.name);
        }
        Stair::new(entry, levels, levels.map(|level| file.levels[level].height), ground.origin)
    }

    pub fn plan(&self) -> Result<Layout> {
        let file = &self.source.file;
        let lines = &self.source.lines;
        let mut vertices = 0;
        within("the number of them", file.levels.len(), 0, MAX_LEVELS).at(lines.field("levels"))?;
        within("the number of them", file.stairs.len(), 0, MOST_STAIRS).at(lines.field("stairs"))?;
        self.check_names("levels", file.levels.iter().map(|level| &level.name))?;
        self.check_names("stairs", file.stairs.iter().map(|stair| &stair.name))?;
        let levels = self.each("levels", &file.levels, |entry, _| self.level_entry(entry))?;
        let has = |level: usize, drawn_on: usize| drawn_on == level || levels[level].1 == Some(drawn_on);
        let mut drawn = |shape: &Shape| -> Result<Drawn> {
            let level = self.level(shape.split().0)?;
            let polygons = self.polygons(shape)?;
            vertices +=
                outlines::count_vertices(&polygons) * (0..levels.len()).filter(|own| has(*own, level)).count().max(1);
            plan::check_size(vertices).and_then(|()| polygons.iter().try_for_each(outlines::check_outlines))?;
            Ok((level, polygons))
        };
        let floor = self.each("floor", &file.floor, |shape, _| drawn(shape))?;
        let walls = self.each("walls", &file.walls, |shape, _| drawn(shape))?;
        let props = self.each("props", &file.props, |(_, shape), _| drawn(shape))?;
        let on = |level: Option<usize>, lists: &[&[Drawn]]| -> Vec<Polygon> {
            let own = lists.iter().copied().flatten().filter(|(on, _)| level.is_none_or(|level| has(level, *on)));
            own.flat_map(|(_, polygons)| polygons.clone()).collect()
        };
        let solids = if levels.is_empty() { on(None, &[&walls, &props]) } else { Vec::new() };
        let ground = Plan::new(&on(None, &[&floor]), &solids).at(lines.field("floor"))?;
        let stairs = self.each("stairs", &file.stairs, |entry, _| self.stair(entry, &ground))?;
        let mut layout = Layout { plan: ground, props: Vec::new(), slabs: Vec::new() };
        if !levels.is_empty() {
            let cars = self.cars()?;
            let storey = |(index, (level, _)): (usize, &(Level, _))| Storey {
                level: level.clone(),
                floor: [on(Some(index), &[&floor]), car_floors(&cars, index)].concat(),
                solids: on(Some(index), &[&walls, &props]),
            };
            let storeys: Vec<Storey> = levels.iter().enumerate().map(storey).collect();
            layout.plan = Plan::stacked(&layout.plan, &storeys, stairs, &cars).at(lines.field("levels"))?;
            if let Some((index, fault)) = layout.plan.loose_stairs().first() {
                fail!("{}: {fault}", lines.entry("stairs", index + 1); "the floor must reach its end, with no wall across it");
            }
            for Storey { level, floor, .. } in storeys.iter().filter(|storey| !storey.floor.is_empty()) {
                layout.slabs.extend(placed(floor, Some(&level.name), &layout.plan)?);
            }
        }
        for ((kind, _), (drawn_on, polygons)) in file.props.iter().zip(&props) {
            for level in (0..levels.len().max(1)).filter(|level| levels.is_empty() || has(*level, *drawn_on)) {
                let regions = layout.plan.local_regions(polygons)?;
                let offset = layout.plan.stack.offset(level);
                layout.props.extend(regions.iter().map(|region| Prop { kind: *kind, region: region.moved(offset) }));
            }
        }
        Ok(layout)
    }
}

fn car_floors(cars: &[Car], level: usize) -> Vec<Polygon> {
    cars.iter().filter(|car| car.adds_floor && car.levels.contains(&level)).flat_map(|car| car.floor.clone()).collect()
}
