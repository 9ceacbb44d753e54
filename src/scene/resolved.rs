//! A scene that has been checked, in the plan's own frame.

use std::path::PathBuf;
use std::sync::Arc;

use bevy::math::Vec2;
use geo::MultiPolygon;
use wkt::ToWkt;

use super::agents::{Flow, Person, Population};
use super::coefficients::Profile;
use super::file::format::PropKind;
use super::file::source::Source;
use super::fixtures::Fixtures;
use super::floors::plan::Plan;
use super::obstacle::{Motion, Obstacle, Pose};
use crate::error::{Result, fail};
use crate::geometry::Region;
use crate::tables::Names;

/// A place, and the people and obstacles in it.
#[derive(Debug, Clone)]
pub struct Scene {
    pub(crate) title: String,
    pub(crate) about: String,
    pub(crate) plan: Plan,
    pub(crate) wall_height: f32,
    pub(crate) props: Vec<Prop>,
    /// The floors of a scene with levels, before walls and stairs are cut out of them.
    pub(crate) slabs: Vec<Region>,
    pub(crate) fixtures: Arc<Fixtures>,
    pub(crate) populations: Vec<Population>,
    pub(crate) people: Vec<Person>,
    /// By id, where its people table gave names in their place.
    pub(crate) names: Arc<Names>,
    pub(crate) flows: Vec<Flow>,
    pub(crate) obstacles: Vec<Obstacle>,
    /// The rows of its obstacles table, for scoring.
    pub(crate) obstacle_poses: Vec<Pose>,
    /// How long a run or a recording lasts at most.
    pub(crate) seconds: Option<f32>,
    /// The files that it was read from, which no output may replace.
    pub(crate) inputs: Vec<PathBuf>,
    pub(crate) source: Arc<Source>,
    /// Those of its source, and then those of its people table.
    pub(crate) notes: Vec<String>,
}

#[derive(Debug, Clone)]
pub(crate) struct Prop {
    pub kind: PropKind,
    pub region: Region,
}

impl Scene {
    /// What was assumed or left out in reading its plan and its people table.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// The scene's title.
    pub fn title(&self) -> &str {
        &self.title
    }

    /// The name and the height of each level, in metres. A scene of one floor may have none.
    pub fn levels(&self) -> Vec<(&str, f32)> {
        self.plan.stack.levels.iter().map(|level| (level.name.as_str(), level.height)).collect()
    }

    /// What the user calls the walker with this id.
    pub(crate) fn name_of(&self, id: u64) -> String {
        self.names.get(&id).cloned().unwrap_or_else(|| id.to_string())
    }

    /// The names of its populations.
    pub fn populations(&self) -> Vec<&str> {
        self.populations.iter().map(|population| population.name.as_str()).collect()
    }

    /// The files that it was read from.
    pub fn files(&self) -> &[PathBuf] {
        &self.inputs
    }

    /// The walkable area of the level of this name, or of all levels as seen from above.
    pub fn floor_wkt(&self, level: Option<&str>) -> Result<String> {
        let level = level.map(|name| self.plan.stack.level_named(name)).transpose()?;
        Ok(MultiPolygon::new(self.plan.flattened(level).global_polygons()).wkt_string())
    }

    /// Saving a scene, or varying it, starts from its file.
    pub(crate) fn check_that_a_file_holds_it(&self) -> Result<()> {
        let file = &self.source.file;
        if !self.people.is_empty()
            && file.people.is_empty()
            && file.people_file.is_none()
            && self.source.people_text.is_none()
        {
            fail!("the people of this scene were derived from a recording, so no scene file can hold them");
        }
        Ok(())
    }

    /// Numbered after those before.
    pub(crate) fn add_person(&mut self, start: Vec2, goal: Vec2) -> &mut Person {
        self.people.push_mut(Person::new(self.people.len() as u64 + 1, start, goal))
    }

    /// When a door or a stair last changes, or an obstacle last ends its path or its first round of it.
    pub(crate) fn last_scheduled_seconds(&self) -> f32 {
        let rules = self.fixtures.doors.iter().map(|door| &door.rules).chain(&self.fixtures.stairs);
        let doors = rules.flat_map(|rules| &rules.changes).map(|(time, _)| *time);
        let paths = self.obstacles.iter().filter_map(|obstacle| match &obstacle.motion {
            Motion::Path { marks, .. } => marks.last().map(|mark| mark.time),
            _ => None,
        });
        let lifts = self.fixtures.lifts.iter().filter_map(|lift| Some(lift.timetable?.first));
        doors.chain(paths).chain(lifts).fold(0.0, f32::max)
    }

    /// Each round of a flow that comes again counts once, and an endless stream not at all.
    pub(crate) fn headcount(&self) -> usize {
        self.people.len() + self.flows.iter().filter_map(|flow| flow.count).sum::<usize>()
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.people.is_empty() && self.flows.is_empty()
    }

    pub(crate) fn empty(plan: Plan) -> Self {
        Self {
            title: String::new(),
            about: String::new(),
            plan,
            wall_height: 1.2,
            props: Vec::new(),
            slabs: Vec::new(),
            fixtures: Arc::default(),
            source: Arc::default(),
            populations: vec![Population { is_profile_chosen: false, ..Population::everyone(Profile::default()) }],
            people: Vec::new(),
            names: Arc::default(),
            flows: Vec::new(),
            obstacles: Vec::new(),
            obstacle_poses: Vec::new(),
            seconds: None,
            inputs: Vec::new(),
            notes: Vec::new(),
        }
    }
}
