//! The scene file as it is written, in the user's coordinates.

use std::f64::consts::TAU;
use std::path::{Path, PathBuf};

use geo::{LineString, Polygon, Rect};
use serde::Deserialize;

use super::wkt::{self, Unit};
use crate::error::{Result, fail, within};

pub const VERSION: u32 = 1;

pub type Point = (f64, f64);

#[derive(Deserialize)]
#[serde(rename = "Scene", deny_unknown_fields)]
pub struct SceneFile {
    #[serde(rename = "version")]
    _version: u32,
    pub title: Option<String>,
    #[serde(default)]
    pub about: String,
    pub seconds: Option<f32>,
    pub unit: Option<Unit>,
    pub floor: Vec<Shape>,
    #[serde(default)]
    pub walls: Vec<Shape>,
    pub wall_height: Option<f32>,
    #[serde(default)]
    pub props: Vec<(PropKind, Shape)>,
    #[serde(default)]
    pub populations: Vec<PopulationEntry>,
    #[serde(default)]
    pub people: Vec<PersonEntry>,
    #[serde(default)]
    pub flows: Vec<FlowEntry>,
    #[serde(default)]
    pub obstacles: Vec<ObstacleEntry>,
}

#[derive(Deserialize)]
pub enum Shape {
    Rect(Point, Point),
    Circle(Point, f64),
    Polygon(Vec<Point>),
    Wkt(String),
    File(PathBuf),
    /// The whole floor.
    Anywhere,
}

impl Shape {
    pub fn polygons(&self, folder: &Path, unit: Option<Unit>) -> Result<Vec<Polygon>> {
        let outline = |points: Vec<Point>| vec![Polygon::new(LineString::from(points), Vec::new())];
        Ok(match self {
            Self::Rect(a, b) if ![a.0, a.1, b.0, b.1].iter().all(|value| value.is_finite()) => {
                fail!("a corner is not a number")
            }
            Self::Rect(a, b) if a.0 == b.0 || a.1 == b.1 => {
                fail!("the rectangle has no area; give two opposite corners")
            }
            Self::Rect(a, b) => vec![Rect::new(*a, *b).to_polygon()],
            Self::Circle((x, y), radius) => {
                let count = (within("the radius", *radius, 0.01, 5000.0)?.sqrt() * 16.0).clamp(8.0, 64.0) as u32;
                let angles = (0..count).map(|index| TAU * f64::from(index) / f64::from(count));
                outline(angles.map(|angle| (x + radius * angle.cos(), y + radius * angle.sin())).collect())
            }
            Self::Polygon(points) if points.len() < 3 => fail!("a polygon needs at least three points"),
            Self::Polygon(points) => outline(points.clone()),
            Self::Wkt(text) => wkt::in_metres(wkt::parse(text)?, unit)?,
            Self::File(path) => wkt::read(&folder.join(path), unit)?,
            Self::Anywhere => fail!("`Anywhere` is for the `from` and `to` of a flow"),
        })
    }
}

/// What a solid piece of furniture looks like. Walkers treat them all as walls.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize)]
pub enum PropKind {
    Planter,
    Fountain,
    Bench,
    Building,
}

#[derive(Deserialize)]
#[serde(rename = "Population", deny_unknown_fields)]
pub struct PopulationEntry {
    pub name: String,
    pub share: Option<f32>,
    pub mind: Option<String>,
    pub profile: Option<PathBuf>,
}

#[derive(Deserialize)]
#[serde(rename = "Person", deny_unknown_fields)]
pub struct PersonEntry {
    pub from: Point,
    pub to: Point,
    #[serde(default)]
    pub time: f32,
    pub speed: Option<f32>,
    pub group: Option<u32>,
    pub population: Option<String>,
}

#[derive(Deserialize)]
#[serde(rename = "Flow", deny_unknown_fields)]
pub struct FlowEntry {
    pub from: Shape,
    pub to: Vec<Shape>,
    pub count: Option<usize>,
    pub per_second: Option<f32>,
    #[serde(default)]
    pub time: f32,
    /// Mean and standard deviation.
    pub speed: Option<(f32, f32)>,
    /// The shares of parties of one, two, three and so on.
    pub group_sizes: Option<Vec<f32>>,
    pub population: Option<String>,
}

#[derive(Deserialize)]
#[serde(rename = "Obstacle", deny_unknown_fields)]
pub struct ObstacleEntry {
    pub at: Point,
    pub radius: f32,
    pub danger: f32,
    pub motion: Option<MotionEntry>,
}

#[derive(Deserialize)]
#[serde(rename = "Motion", deny_unknown_fields)]
pub enum MotionEntry {
    Patrol { through: Vec<Point>, speed: f32 },
    Erratic { range: f32, speed: f32 },
}
