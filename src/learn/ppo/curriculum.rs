//! The curriculum of the ray-sensing walker, as a file.

use std::path::Path;
use std::sync::Arc;

use bevy::math::{DVec2, Vec2};
use geo::{BoundingRect, Coord, MapCoords, MultiPolygon, Polygon};
use rand::RngExt;
use serde::Deserialize;

use crate::error::{At, Result, fail, within};
use crate::files;
use crate::open::polygons;
use crate::random::{Stream, fork, normal};
use crate::run::{Options, Simulation};
use crate::scene::file::shape::{Point, Shape};
use crate::scene::{Plan, Scene, versioned};

pub const BUILT_IN: &str = include_str!("../../../assets/curriculum.ron");

#[derive(Debug, Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Curriculum {
    #[serde(rename = "version")]
    _version: u32,
    pub lessons: Vec<Lesson>,
    /// Never trained on.
    #[serde(default)]
    pub tests: Vec<Lesson>,
}

#[derive(Debug, Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Lesson {
    pub name: String,
    floor: Vec<Shape>,
    #[serde(default)]
    walls: Vec<Shape>,
    /// The ends of lines that lead the walkers on. With none, they are derived from doors and bends.
    #[serde(default)]
    targets: Vec<[Point; 2]>,
    walkers: Vec<Walkers>,
    pub seconds: f32,
    /// The mean reward of an episode at which the next lesson begins.
    #[serde(default)]
    pub threshold: f32,
    /// Whether it is in the mix that training ends on.
    #[serde(default)]
    pub retrain: bool,
}

#[derive(Debug, Clone, Deserialize)]
#[serde(deny_unknown_fields)]
struct Walkers {
    count: u64,
    /// Opposite corners.
    from: (Point, Point),
    to: Point,
}

impl Curriculum {
    pub fn read(path: &Path) -> Result<Self> {
        Self::parse(&files::read_text(path)?).at(path.display())
    }

    pub fn parse(text: &str) -> Result<Self> {
        let curriculum: Self = versioned::parse(text, 1)?;
        if curriculum.lessons.is_empty() {
            fail!("there are no lessons");
        }
        for lesson in curriculum.lessons.iter().chain(&curriculum.tests) {
            lesson.check().at(format_args!("lesson `{}`", lesson.name))?;
        }
        Ok(curriculum)
    }
}

impl Lesson {
    pub fn headcount(&self) -> u64 {
        self.walkers.iter().fold(0, |sum, walkers| sum.saturating_add(walkers.count))
    }

    fn check(&self) -> Result<()> {
        within("seconds", self.seconds, 1.0, 600.0)?;
        within("threshold", self.threshold, -1e6, 1e6)?;
        within("the number of walkers", self.headcount(), 1, 200)?;
        within("the number of targets", self.targets.len(), 0, 200)?;
        let scene = self.scene(1, false, &mut fork(0, "check", 0))?;
        let is_on_floor = |[a, b]: &[Vec2; 2]| a.distance(*b) > 0.1 && scene.plan.contains(a.midpoint(*b));
        if let Some(index) = scene.fixtures.targets.iter().position(|line| !is_on_floor(line)) {
            fail!("target {} must be over 0.1 m long, with its middle on the floor", index + 1);
        }
        let mut options = Options::default().mind("direct");
        options.policies = Some(Default::default());
        (0..20).try_for_each(|trial| {
            Simulation::new(&self.scene(1, false, &mut fork(0, "check", trial))?, &options).map(drop)
        })
    }

    /// So many copies in a row, each perhaps mirrored, with people at random places and facing at random.
    pub fn scene(&self, copies: usize, is_mirrored: bool, stream: &mut Stream) -> Result<Scene> {
        let outlines = |shapes: &[Shape]| -> Result<Vec<Vec<Polygon>>> {
            shapes.iter().map(|shape| polygons(shape, Path::new(""), None)).collect()
        };
        let floor = outlines(&self.floor)?.concat();
        let walls = outlines(&self.walls)?.concat();
        let Some(bounds) = MultiPolygon::new([&floor[..], &walls].concat()).bounding_rect() else {
            fail!("there is no floor")
        };
        let placings: Vec<(DVec2, DVec2)> = (0..copies)
            .map(|copy| {
                let flip = DVec2::from([(); 2].map(|()| if is_mirrored && stream.random() { -1.0 } else { 1.0 }));
                let middle = DVec2::new(bounds.center().x, bounds.center().y);
                (flip, middle - flip * middle + DVec2::X * copy as f64 * (bounds.width() + 15.0))
            })
            .collect();
        let placed = |shapes: &[Polygon]| -> Vec<Polygon> {
            let one = |&(flip, shift): &(DVec2, DVec2)| {
                shapes.iter().map(move |shape| {
                    shape.map_coords(move |point| Coord::from((flip * DVec2::new(point.x, point.y) + shift).to_array()))
                })
            };
            placings.iter().flat_map(one).collect()
        };
        let mut scene = Scene::empty(Plan::new(&placed(&floor), &placed(&walls))?);
        for ((flip, shift), walkers) in
            placings.iter().flat_map(|placing| self.walkers.iter().map(move |walkers| (*placing, walkers)))
        {
            for _ in 0..walkers.count {
                let low = DVec2::from(walkers.from.0);
                let high = DVec2::from(walkers.from.1);
                let [start, goal] =
                    [low + (high - low) * DVec2::new(stream.random(), stream.random()), walkers.to.into()]
                        .map(|point| scene.plan.local(flip * point + shift));
                let person = scene.add_person(start, goal);
                person.velocity = Vec2::from_angle(stream.random_range(0.0..std::f32::consts::TAU)) * 0.6;
                person.speed = 1.5 + 0.2 * normal(stream).clamp(-2.5, 2.5);
                person.place = "walkers".into();
            }
        }
        let place = |(flip, shift): (DVec2, DVec2), end: Point| scene.plan.local(flip * DVec2::from(end) + shift);
        let copies = placings.iter().flat_map(|placing| self.targets.iter().map(move |ends| (*placing, ends)));
        Arc::make_mut(&mut scene.fixtures).targets =
            copies.map(|(placing, ends)| ends.map(|end| place(placing, end))).collect();
        scene.seconds = Some(self.seconds);
        Ok(scene)
    }
}
