//! Checks a scene file, and turns it into a scene in the plan's own frame.

use std::path::{Path, PathBuf};

use bevy::math::{DVec2, Vec2};
use geo::Polygon;

use super::format::{
    FlowEntry, MotionEntry, ObstacleEntry, PersonEntry, Point, PopulationEntry, SceneFile, Shape, VERSION,
};
use super::{
    Area, Flow, MAX_SECONDS, MAX_WALKERS, Motion, Obstacle, Person, Plan, Population, Profile, Prop, SPEED_RANGE,
    Scene, versioned,
};
use crate::error::{At, Result, fail, unknown, within};

/// `name` stands in messages; files that the scene names are sought in `folder`.
pub fn parse(text: &str, name: &str, folder: &Path) -> Result<Scene> {
    let file: SceneFile = versioned::parse(text, VERSION).at(name)?;
    Resolver { file: &file, name, folder }.scene().at(name)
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

struct Resolver<'a> {
    file: &'a SceneFile,
    name: &'a str,
    folder: &'a Path,
}

impl Resolver<'_> {
    fn scene(&self) -> Result<Scene> {
        let file = self.file;
        let floor = each("floor", &file.floor, |shape, _| self.polygons(shape))?.concat();
        let walls = each("walls", &file.walls, |shape, _| self.polygons(shape))?.concat();
        let props = each("props", &file.props, |(_, shape), _| self.polygons(shape))?;
        let mut scene = Scene::empty(Plan::new(&floor, &[walls, props.concat()].concat())?);
        let plan = &scene.plan;
        scene.title = file.title.clone().unwrap_or_else(|| self.name.to_owned());
        scene.about = file.about.clone();
        scene.seconds = file.seconds.map(|seconds| within("seconds", seconds, 0.1, MAX_SECONDS)).transpose()?;
        scene.wall_height = within("wall_height", file.wall_height.unwrap_or(scene.wall_height), 0.05, 10.0)?;
        for ((kind, _), polygons) in file.props.iter().zip(&props) {
            scene.props.extend(plan.local_regions(polygons)?.into_iter().map(|region| Prop { kind: *kind, region }));
        }
        if !file.populations.is_empty() {
            scene.populations = each("populations", &file.populations, |entry, _| self.population(entry))?;
            if scene.populations.iter().all(|population| population.share == 0.0) {
                fail!("populations: at least one share must be above 0");
            }
        }
        scene.people = each("people", &file.people, |entry, number| self.person(entry, number, plan))?;
        scene.flows = each("flows", &file.flows, |entry, number| self.flow(entry, number, plan))?;
        scene.obstacles = each("obstacles", &file.obstacles, |entry, _| obstacle(entry, plan))?;
        scene.inputs = self.named_files();
        if scene.seconds.is_none() && scene.flows.iter().any(|flow| flow.count.is_none()) {
            fail!("a flow with no `count` never ends, so the scene needs `seconds`");
        }
        Ok(scene)
    }

    fn named_files(&self) -> Vec<PathBuf> {
        let file = self.file;
        let areas = file.flows.iter().flat_map(|flow| flow.to.iter().chain([&flow.from]));
        let shapes = file.floor.iter().chain(&file.walls).chain(file.props.iter().map(|(_, shape)| shape)).chain(areas);
        let plans = shapes.filter_map(|shape| if let Shape::File(path) = shape { Some(path) } else { None });
        let profiles = file.populations.iter().filter_map(|population| population.profile.as_ref());
        plans.chain(profiles).map(|path| self.folder.join(path)).collect()
    }

    fn polygons(&self, shape: &Shape) -> Result<Vec<Polygon>> {
        shape.polygons(self.folder, self.file.unit)
    }

    fn population(&self, entry: &PopulationEntry) -> Result<Population> {
        if self.file.populations.iter().filter(|other| other.name == entry.name).count() > 1 {
            fail!("two populations are named `{}`", entry.name);
        }
        let profile = entry.profile.as_ref().map(|name| Profile::open_beside(self.folder, name)).transpose()?;
        Ok(Population {
            name: entry.name.clone(),
            share: within("share", entry.share.unwrap_or(1.0), 0.0, 1e6)?,
            mind: entry.mind.clone(),
            profile: profile.unwrap_or_default(),
        })
    }

    fn population_index(&self, name: Option<&str>) -> Result<Option<usize>> {
        let names = || self.file.populations.iter().map(|population| population.name.as_str());
        name.map(|name| names().position(|known| known == name).ok_or_else(|| unknown("population", name, names())))
            .transpose()
    }

    fn person(&self, entry: &PersonEntry, number: usize, plan: &Plan) -> Result<Person> {
        let usual = Person::new(number as u64, local(plan, entry.from)?, local(plan, entry.to)?);
        Ok(Person {
            time: within("time", entry.time, 0.0, MAX_SECONDS)?,
            speed: within("speed", entry.speed.unwrap_or(usual.speed), SPEED_RANGE.0, SPEED_RANGE.1)?,
            group: entry.group.map(|group| within("group", group, 0, 1_000_000)).transpose()?,
            population: self.population_index(entry.population.as_deref())?,
            place: format!("{}: people, entry {number}", self.name),
            ..usual
        })
    }

    fn area(&self, shape: &Shape, plan: &Plan) -> Result<Area> {
        match shape {
            Shape::Anywhere => Area::new(&plan.regions),
            _ => Area::new(&plan.local_regions(&self.polygons(shape)?)?),
        }
    }

    fn flow(&self, entry: &FlowEntry, number: usize, plan: &Plan) -> Result<Flow> {
        if entry.count.is_none() && entry.per_second.is_none() {
            fail!("give `count`, `per_second` or both");
        }
        if entry.to.is_empty() {
            fail!("`to` needs at least one area");
        }
        let usual = Flow::new(
            self.area(&entry.from, plan).at("from")?,
            each("to", &entry.to, |shape, _| self.area(shape, plan))?,
        );
        let (mean, spread) = entry.speed.unwrap_or(usual.speed);
        let group_sizes = entry.group_sizes.as_ref().unwrap_or(&usual.group_sizes);
        let group_sizes = each("group_sizes", group_sizes, |share, _| within("the share", *share, 0.0, 1e6))?;
        if group_sizes.len() > 6 || group_sizes.iter().all(|share| *share == 0.0) {
            fail!("group_sizes takes one to six shares, not all 0");
        }
        Ok(Flow {
            count: entry.count.map(|count| within("count", count, 1, MAX_WALKERS)).transpose()?,
            per_second: entry.per_second.map(|rate| within("per_second", rate, 0.001, 1000.0)).transpose()?,
            time: within("time", entry.time, 0.0, MAX_SECONDS)?,
            speed: (
                within("the mean speed", mean, SPEED_RANGE.0, SPEED_RANGE.1)?,
                within("the spread of speed", spread, 0.0, 1.0)?,
            ),
            group_sizes,
            population: self.population_index(entry.population.as_deref())?,
            place: format!("{}: flows, entry {number}", self.name),
            ..usual
        })
    }
}

fn obstacle(entry: &ObstacleEntry, plan: &Plan) -> Result<Obstacle> {
    let motion = match &entry.motion {
        None => Motion::Still,
        Some(MotionEntry::Patrol { through, speed }) => Motion::Patrol {
            stops: std::iter::once(&entry.at).chain(through).map(|point| local(plan, *point)).collect::<Result<_>>()?,
            speed: within("speed", *speed, 0.01, 15.0)?,
        },
        Some(MotionEntry::Erratic { range, speed }) => Motion::Erratic {
            range: within("range", *range, 0.1, 1000.0)?,
            speed: within("speed", *speed, 0.01, 15.0)?,
        },
    };
    Ok(Obstacle {
        start: local(plan, entry.at)?,
        radius: within("radius", entry.radius, 0.1, 5.0)?,
        danger: within("danger", entry.danger, 0.0, 1.0)?,
        motion,
    })
}
