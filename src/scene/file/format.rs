//! The scene file as it is written, in the user's coordinates.

use std::path::PathBuf;

use bevy::math::{DAffine2, DVec2};
use serde::{Deserialize, Serialize};

use super::shape::{Point, Shape};
use crate::geometry::Unit;
use crate::scene::distribution::Distribution;
use crate::scene::filming::film::Film;
pub use crate::scene::floors::stairs::StairKind;
use crate::scene::obstacle::{Afterwards, Look};
use crate::scene::versioned::is_unset;

pub const VERSION: u32 = 1;

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename = "Scene", deny_unknown_fields)]
pub struct SceneFile {
    pub version: u32,
    #[serde(default, skip_serializing_if = "is_unset")]
    pub title: Option<String>,
    #[serde(default, skip_serializing_if = "is_unset")]
    pub about: String,
    #[serde(default, skip_serializing_if = "is_unset")]
    pub seconds: Option<f32>,
    #[serde(default, skip_serializing_if = "is_unset")]
    pub unit: Option<Unit>,
    #[serde(default, skip_serializing_if = "is_unset")]
    pub levels: Vec<LevelEntry>,
    pub floor: Vec<Shape>,
    #[serde(default, skip_serializing_if = "is_unset")]
    pub walls: Vec<Shape>,
    #[serde(default, skip_serializing_if = "is_unset")]
    pub wall_height: Option<f32>,
    /// It is drawn on ground under a sky, and open where people come and go. That changes no walk.
    #[serde(default, skip_serializing_if = "is_unset")]
    pub outdoors: bool,
    #[serde(default, skip_serializing_if = "is_unset")]
    pub picture: Option<PictureEntry>,
    #[serde(default, skip_serializing_if = "is_unset")]
    pub props: Vec<(PropKind, Shape)>,
    #[serde(default, skip_serializing_if = "is_unset")]
    pub stairs: Vec<StairEntry>,
    #[serde(default, skip_serializing_if = "is_unset")]
    pub lifts: Vec<LiftEntry>,
    #[serde(default, skip_serializing_if = "is_unset")]
    pub doors: Vec<DoorEntry>,
    #[serde(default, skip_serializing_if = "is_unset")]
    pub signals: Vec<SignalEntry>,
    #[serde(default, skip_serializing_if = "is_unset")]
    pub exits: Vec<ZoneEntry>,
    /// Where someone in a wheelchair who has no way out waits for help.
    #[serde(default, skip_serializing_if = "is_unset")]
    pub refuges: Vec<ZoneEntry>,
    #[serde(default, skip_serializing_if = "is_unset")]
    pub zones: Vec<TimedZoneEntry>,
    /// Every door and stair is held to the flow that this code assumes.
    #[serde(default, skip_serializing_if = "is_unset")]
    pub flow_code: Option<FlowCode>,
    #[serde(default, skip_serializing_if = "is_unset")]
    pub stops: Vec<StopEntry>,
    #[serde(default, skip_serializing_if = "is_unset")]
    pub populations: Vec<PopulationEntry>,
    #[serde(default, skip_serializing_if = "is_unset")]
    pub people: Vec<PersonEntry>,
    /// A CSV table, which takes the place of `people`.
    #[serde(default, skip_serializing_if = "is_unset")]
    pub people_file: Option<PathBuf>,
    #[serde(default, skip_serializing_if = "is_unset")]
    pub flows: Vec<FlowEntry>,
    /// A table of further flows, between named places.
    #[serde(default, skip_serializing_if = "is_unset")]
    pub demand_file: Option<PathBuf>,
    #[serde(default, skip_serializing_if = "is_unset")]
    pub obstacles: Vec<ObstacleEntry>,
    /// A CSV table of further obstacles.
    #[serde(default, skip_serializing_if = "is_unset")]
    pub obstacles_file: Option<PathBuf>,
    #[serde(default, skip_serializing_if = "is_unset")]
    pub lines: Vec<LineEntry>,
    #[serde(default, skip_serializing_if = "is_unset")]
    pub areas: Vec<ZoneEntry>,
    #[serde(default, skip_serializing_if = "is_unset")]
    pub film: Film,
}

impl SceneFile {
    pub fn shapes_mut(&mut self) -> impl Iterator<Item = &mut Shape> {
        (self.floor.iter_mut().chain(&mut self.walls))
            .chain(self.props.iter_mut().map(|(_, shape)| shape))
            .chain(self.flows.iter_mut().flat_map(|flow| flow.to.iter_mut().chain([&mut flow.from])))
            .chain(self.exits.iter_mut().chain(&mut self.refuges).chain(&mut self.areas).map(|zone| &mut zone.at))
            .chain(self.zones.iter_mut().map(|zone| &mut zone.at))
            .chain(self.doors.iter_mut().map(|door| &mut door.at))
            .chain(self.lifts.iter_mut().map(|lift| &mut lift.at))
            .chain(self.signals.iter_mut().map(|signal| &mut signal.at))
            .chain(self.stops.iter_mut().map(|stop| &mut stop.at))
    }
}

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename = "Level", deny_unknown_fields)]
pub struct LevelEntry {
    pub name: String,
    pub height: f32,
    /// It also has the floor, the walls and the props that are drawn on this level.
    #[serde(default, skip_serializing_if = "is_unset")]
    pub like: Option<String>,
}

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename = "Stair", deny_unknown_fields)]
pub struct StairEntry {
    pub name: String,
    #[serde(default, skip_serializing_if = "is_unset")]
    pub kind: StairKind,
    /// The names of two levels.
    pub from: String,
    pub to: String,
    #[serde(default, skip_serializing_if = "is_unset")]
    pub width: Option<f64>,
    /// In the order walked. Landings join them.
    pub flights: Vec<Flight>,
    /// Of an escalator: its speed along the slope, and the share of people who walk on it.
    #[serde(default, skip_serializing_if = "is_unset")]
    pub speed: Option<f32>,
    #[serde(default, skip_serializing_if = "is_unset")]
    pub walking: Option<f32>,
    /// It is walked only from `from` to `to`.
    #[serde(default, skip_serializing_if = "is_unset")]
    pub one_way: bool,
    /// These are as for a door.
    #[serde(default, skip_serializing_if = "is_unset")]
    pub closed: bool,
    #[serde(default, skip_serializing_if = "is_unset")]
    pub closes: Vec<f32>,
    #[serde(default, skip_serializing_if = "is_unset")]
    pub opens: Vec<f32>,
    #[serde(default, skip_serializing_if = "is_unset")]
    pub announced: bool,
    #[serde(default, skip_serializing_if = "is_unset")]
    pub per_second: Option<f32>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub enum Flight {
    /// Along its middle.
    Straight(Point, Point),
    /// The radius is that of its middle. Angles are in degrees, anticlockwise from the x axis.
    Spiral { centre: Point, radius: f64, from: f64, turn: f64 },
    /// Lines across it, each from left to right.
    Across(Vec<(Point, Point)>),
}

/// A picture that lies on the floor, to trace over. It changes no walk.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename = "Picture", deny_unknown_fields)]
pub struct PictureEntry {
    pub file: PathBuf,
    /// Its lower left one.
    pub corner: Point,
    /// Metres a pixel.
    pub scale: f64,
    /// In degrees, about that corner.
    #[serde(default, skip_serializing_if = "is_unset")]
    pub turn: f64,
}

impl PictureEntry {
    /// From pixels, counted from its lower left corner, to the scene.
    pub fn frame(&self) -> DAffine2 {
        DAffine2::from_scale_angle_translation(DVec2::splat(self.scale), self.turn.to_radians(), self.corner.into())
    }
}

/// What a piece of furniture looks like. Walkers treat them all as walls.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum PropKind {
    Planter,
    Fountain,
    Bench,
    Building,
    Road,
    /// A railway, below the floor.
    Track,
    /// The cabinet of a ticket gate.
    Gate,
    /// A plain block of a table's height.
    Furniture,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename = "Zone", deny_unknown_fields)]
pub struct ZoneEntry {
    pub name: String,
    pub at: Shape,
}

/// Smoke, or anything else that hinders people in one place for a time.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename = "Zone", deny_unknown_fields)]
pub struct TimedZoneEntry {
    pub name: String,
    pub at: Shape,
    /// When it begins, and ends.
    #[serde(default, skip_serializing_if = "is_unset")]
    pub time: f32,
    #[serde(default, skip_serializing_if = "is_unset")]
    pub until: Option<f32>,
    /// The share of their speed that people keep in it.
    #[serde(default, skip_serializing_if = "is_unset")]
    pub pace: Option<f32>,
    /// How far they see in it, in metres.
    #[serde(default, skip_serializing_if = "is_unset")]
    pub sight: Option<f32>,
    /// Whoever knows of it takes any other way.
    #[serde(default, skip_serializing_if = "is_unset")]
    pub shunned: bool,
    #[serde(default, skip_serializing_if = "is_unset")]
    pub announced: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
pub enum FlowCode {
    /// The SFPE Handbook: 1.32 people/m/s at doors and 1.01 on stairs, on the clear width less 0.3 m.
    Sfpe,
    /// The IMO's guidelines: 1.33 people/m/s at doors, 1.1 down stairs and 0.88 up, on the clear width.
    Imo,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename = "Line", deny_unknown_fields)]
pub struct LineEntry {
    pub name: String,
    pub from: Point,
    pub to: Point,
    #[serde(default, skip_serializing_if = "is_unset")]
    pub level: Option<String>,
}

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename = "Door", deny_unknown_fields)]
pub struct DoorEntry {
    pub name: String,
    pub at: Shape,
    /// At the start.
    #[serde(default, skip_serializing_if = "is_unset")]
    pub closed: bool,
    #[serde(default, skip_serializing_if = "is_unset")]
    pub closes: Vec<f32>,
    #[serde(default, skip_serializing_if = "is_unset")]
    pub opens: Vec<f32>,
    /// Everyone knows when it closes. Otherwise they learn of that on seeing it.
    #[serde(default, skip_serializing_if = "is_unset")]
    pub announced: bool,
    /// The only direction in which it is passed.
    #[serde(default, skip_serializing_if = "is_unset")]
    pub one_way: Option<Point>,
    /// The seconds for which each person stands at it, one at a time.
    #[serde(default, skip_serializing_if = "is_unset")]
    pub service: Distribution,
    /// The most people that it lets through.
    #[serde(default, skip_serializing_if = "is_unset")]
    pub per_second: Option<f32>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename = "Signal", deny_unknown_fields)]
pub struct SignalEntry {
    pub at: Shape,
    pub red: f32,
    pub green: f32,
    /// How far into its cycle, which begins with red, it is at time 0.
    #[serde(default, skip_serializing_if = "is_unset")]
    pub offset: f32,
}

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename = "Stop", deny_unknown_fields)]
pub struct StopEntry {
    pub name: String,
    pub at: Shape,
    /// The seconds that someone stays.
    #[serde(default, skip_serializing_if = "is_unset")]
    pub wait: Distribution,
    /// No one leaves before this time.
    #[serde(default, skip_serializing_if = "is_unset")]
    pub until: f32,
    /// The line along which people queue, head first. They are served one at a time.
    #[serde(default, skip_serializing_if = "is_unset")]
    pub queue: Vec<Point>,
    /// A timetable: people leave at `until`, and then every so many seconds, at most `capacity` at a time.
    #[serde(default, skip_serializing_if = "is_unset")]
    pub every: Option<f32>,
    /// With no timetable, the most who stay or are on their way. Others leave it out.
    #[serde(default, skip_serializing_if = "is_unset")]
    pub capacity: Option<usize>,
    #[serde(default, skip_serializing_if = "is_unset")]
    pub lift: Option<RideEntry>,
    #[serde(default, skip_serializing_if = "is_unset")]
    pub seats: Vec<Point>,
    /// The point that those who stay turn to. If it lies in `at`, and there is a `capacity`, they stand in a circle.
    #[serde(default, skip_serializing_if = "is_unset")]
    pub face: Option<Point>,
    /// The speed that people prefer from here on, in m/s.
    #[serde(default, skip_serializing_if = "is_unset")]
    pub leaving_speed: Option<f32>,
}

/// Those who leave the stop ride to this level, in so many seconds.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename = "Lift", deny_unknown_fields)]
pub struct RideEntry {
    pub to: String,
    pub seconds: f32,
}

/// One car, which comes when it is called.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename = "Lift", deny_unknown_fields)]
pub struct LiftEntry {
    pub name: String,
    /// The car's floor, which is floor on each level that it serves.
    pub at: Shape,
    /// With none, it serves them all. It starts at the first.
    #[serde(default, skip_serializing_if = "is_unset")]
    pub levels: Vec<String>,
    /// In people.
    #[serde(default, skip_serializing_if = "is_unset")]
    pub capacity: Option<usize>,
    /// In m/s.
    #[serde(default, skip_serializing_if = "is_unset")]
    pub speed: Option<f32>,
    /// What the doors take to close and to open again.
    #[serde(default, skip_serializing_if = "is_unset")]
    pub door_seconds: Option<f32>,
}

impl LiftEntry {
    pub const USUAL_CAPACITY: usize = 8;
}

/// How the people of a population look, and their usual speed and width.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, Serialize, Deserialize)]
pub enum PersonKind {
    #[default]
    Adult,
    Child,
    Elderly,
    Wheelchair,
}

impl PersonKind {
    pub const ALL: [Self; 4] = [Self::Adult, Self::Child, Self::Elderly, Self::Wheelchair];

    /// The mean and the spread in m/s, where they are not the usual ones.
    pub fn speeds(self) -> Option<(f32, f32)> {
        [None, Some((1.1, 0.2)), Some((0.95, 0.18)), Some((0.85, 0.2))][self as usize]
    }

    /// The narrowest gap that they fit, where it is not the usual one.
    pub fn width(self) -> Option<f32> {
        (self == Self::Wheelchair).then_some(0.8)
    }
}

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename = "Population", deny_unknown_fields)]
pub struct PopulationEntry {
    pub name: String,
    #[serde(default, skip_serializing_if = "is_unset")]
    pub kind: PersonKind,
    #[serde(default, skip_serializing_if = "is_unset")]
    pub share: Option<f32>,
    #[serde(default, skip_serializing_if = "is_unset")]
    pub mind: Option<String>,
    #[serde(default, skip_serializing_if = "is_unset")]
    pub profile: Option<PathBuf>,
    /// The narrowest gap that their bodies fit.
    #[serde(default, skip_serializing_if = "is_unset")]
    pub width: Option<f32>,
    #[serde(default, skip_serializing_if = "is_unset")]
    pub speed: Option<Distribution>,
    #[serde(default, skip_serializing_if = "is_unset")]
    pub group_sizes: Option<Vec<f32>>,
    /// Of wheelchairs: they are helped down stairs at this many m/s along the slope.
    #[serde(default, skip_serializing_if = "is_unset")]
    pub stair_speed: Option<f32>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename = "Person", deny_unknown_fields)]
pub struct PersonEntry {
    pub from: Point,
    pub to: Point,
    /// Of `from`, and of `to` unless that has its own.
    #[serde(default, skip_serializing_if = "is_unset")]
    pub level: Option<String>,
    #[serde(default, skip_serializing_if = "is_unset")]
    pub to_level: Option<String>,
    #[serde(default, skip_serializing_if = "is_unset")]
    pub time: f32,
    #[serde(default, skip_serializing_if = "is_unset")]
    pub speed: Option<f32>,
    #[serde(default, skip_serializing_if = "is_unset")]
    pub reaction: f32,
    #[serde(default, skip_serializing_if = "is_unset")]
    pub group: Option<u32>,
    #[serde(default, skip_serializing_if = "is_unset")]
    pub population: Option<String>,
}

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename = "Flow", deny_unknown_fields)]
pub struct FlowEntry {
    /// Of the room that it starts in, and what that is used for.
    #[serde(default, skip_serializing_if = "is_unset")]
    pub name: Option<String>,
    #[serde(default, rename = "use", skip_serializing_if = "is_unset")]
    pub usage: Option<String>,
    pub from: Shape,
    /// With none, people leave by an exit.
    #[serde(default, skip_serializing_if = "is_unset")]
    pub to: Vec<Shape>,
    #[serde(default, skip_serializing_if = "is_unset")]
    pub journeys: Vec<JourneyEntry>,
    #[serde(default, skip_serializing_if = "is_unset")]
    pub count: Option<usize>,
    #[serde(default, skip_serializing_if = "is_unset")]
    pub per_second: Option<f32>,
    /// Instead of `per_second`: the seconds from one party to the next.
    #[serde(default, skip_serializing_if = "is_unset")]
    pub gap: Option<Distribution>,
    /// Or else: the seconds after `time` at which each of `count` comes.
    #[serde(default, skip_serializing_if = "is_unset")]
    pub arrival: Option<Distribution>,
    #[serde(default, skip_serializing_if = "is_unset")]
    pub time: f32,
    /// It comes again every so many seconds, with `count` people each time.
    #[serde(default, skip_serializing_if = "is_unset")]
    pub every: Option<f32>,
    /// The seconds that people stand before they set off.
    #[serde(default, skip_serializing_if = "is_unset")]
    pub reaction: Distribution,
    #[serde(default, skip_serializing_if = "is_unset")]
    pub speed: Option<Distribution>,
    /// The shares of parties of one, two, three and so on.
    #[serde(default, skip_serializing_if = "is_unset")]
    pub group_sizes: Option<Vec<f32>>,
    #[serde(default, skip_serializing_if = "is_unset")]
    pub population: Option<String>,
}

impl FlowEntry {
    /// So many people at once, bound for the nearest exit.
    pub fn new(from: Shape, count: usize) -> Self {
        Self { from, count: Some(count), ..Self::default() }
    }
}

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename = "Journey", deny_unknown_fields)]
pub struct JourneyEntry {
    #[serde(default, skip_serializing_if = "is_unset")]
    pub share: Option<f32>,
    #[serde(default, skip_serializing_if = "is_unset")]
    pub via: Vec<String>,
    #[serde(default, skip_serializing_if = "is_unset")]
    pub exit: Option<String>,
}

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename = "Obstacle", deny_unknown_fields)]
pub struct ObstacleEntry {
    pub at: Point,
    #[serde(default, skip_serializing_if = "is_unset")]
    pub level: Option<String>,
    /// A disc has a radius, and a rectangle a length and a width.
    #[serde(default, skip_serializing_if = "is_unset")]
    pub radius: Option<f32>,
    #[serde(default, skip_serializing_if = "is_unset")]
    pub length: Option<f32>,
    #[serde(default, skip_serializing_if = "is_unset")]
    pub width: Option<f32>,
    /// At the start, in degrees from the x axis toward the y axis.
    #[serde(default, skip_serializing_if = "is_unset")]
    pub heading: Option<f32>,
    /// The look's own, if absent.
    #[serde(default, skip_serializing_if = "is_unset")]
    pub danger: Option<f32>,
    #[serde(default, skip_serializing_if = "is_unset")]
    pub look: Look,
    #[serde(default, skip_serializing_if = "is_unset")]
    pub motion: Option<MotionEntry>,
    #[serde(default, skip_serializing_if = "is_unset")]
    pub obeys_signals: bool,
    #[serde(default, skip_serializing_if = "is_unset")]
    pub gives_way: bool,
}

impl ObstacleEntry {
    /// Where it starts, and the points of its patrol or its path.
    pub fn points_mut(&mut self) -> Vec<&mut Point> {
        let mut points = vec![&mut self.at];
        match &mut self.motion {
            Some(MotionEntry::Patrol { through, .. }) => points.extend(through),
            Some(MotionEntry::Path { through, .. }) => points.extend(through.iter_mut().map(|(_, point)| point)),
            _ => {}
        }
        points
    }

    pub fn way(&self) -> Vec<Point> {
        self.clone().points_mut().into_iter().map(|point| *point).collect()
    }
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename = "Motion", deny_unknown_fields)]
pub enum MotionEntry {
    Patrol {
        through: Vec<Point>,
        speed: f32,
    },
    Erratic {
        range: f32,
        speed: f32,
    },
    /// It appears at `time`, and is at each point at the time beside it.
    Path {
        #[serde(default, skip_serializing_if = "is_unset")]
        time: f32,
        through: Vec<(f32, Point)>,
        #[serde(default, skip_serializing_if = "is_unset")]
        then: Afterwards,
    },
}
