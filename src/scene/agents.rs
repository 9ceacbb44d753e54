//! Who walks in a scene, in the plan's own frame.

use bevy::math::Vec2;
use rand::RngExt;
use rand::distr::weighted::WeightedIndex;

use super::coefficients::Profile;
use super::file::format::PersonKind;
use crate::error::{Error, Result};
use crate::geometry::Region;
use crate::random::Stream;
use crate::scene::distribution::Distribution;

/// Weidmann's mean free walking speed, and its standard deviation between people, in m/s.
pub const USUAL_SPEED: f32 = 1.34;
pub const SPEED_SPREAD: f32 = 0.2;
/// The narrowest gap that someone on foot takes, in metres.
pub const USUAL_WIDTH: f32 = 0.36;

#[derive(Debug, Clone, Default, PartialEq)]
pub struct Person {
    pub id: u64,
    pub time: f32,
    pub start: Vec2,
    pub velocity: Vec2,
    pub goal: Vec2,
    pub speed: f32,
    /// The speed is drawn from this instead, once the seed is known.
    pub speeds: Option<Box<Distribution>>,
    /// Seconds that it stands after entering.
    pub reaction: f32,
    pub group: Option<u32>,
    /// It enters on time even where others stand, as a paper may have it.
    pub needs_no_room: bool,
    /// Drawn by share if absent.
    pub population: Option<usize>,
    /// Where the user wrote this, for messages.
    pub place: String,
}

impl Person {
    pub fn new(id: u64, start: Vec2, goal: Vec2) -> Self {
        Self { id, start, goal, speed: USUAL_SPEED, ..Self::default() }
    }
}

/// People who share a mind and a profile.
#[derive(Debug, Clone, Default)]
pub struct Population {
    pub name: String,
    pub kind: PersonKind,
    pub share: f32,
    pub mind: Option<String>,
    pub profile: Profile,
    /// The user gave that profile. Otherwise it is the default, which a mind may replace with its own.
    pub is_profile_chosen: bool,
    /// The narrowest gap that their bodies fit.
    pub width: f32,
    /// For flows that give none of their own.
    pub speed: Option<Distribution>,
    pub group_sizes: Option<Vec<f32>>,
    /// Of wheelchairs that are helped down stairs: in m/s along the slope.
    pub stair_speed: Option<f32>,
    pub place: String,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Mobility {
    #[default]
    OnFoot,
    /// It takes only ramps and lifts.
    Wheeled,
    /// It is also helped down stairs.
    Helped,
}

/// What of a body decides which ways it can take.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Build {
    pub width: f32,
    pub mobility: Mobility,
}

impl From<f32> for Build {
    fn from(width: f32) -> Self {
        Self { width, mobility: Mobility::OnFoot }
    }
}

impl Build {
    /// For a message on why there is no route.
    pub fn needs(self) -> String {
        let wheels = match self.mobility {
            Mobility::OnFoot => "",
            Mobility::Wheeled => {
                ", and a wheelchair takes only ramps and lifts; add one of the `refuges` on its level, or give its population a `stair_speed`"
            }
            Mobility::Helped => ", and a wheelchair is helped only down stairs",
        };
        format!("a gap must be {} m wide{wheels}", self.width)
    }
}

impl Population {
    pub fn choose_profile(&mut self, profile: Profile) {
        self.profile = profile;
        self.is_profile_chosen = true;
    }

    pub fn build(&self) -> Build {
        let mobility = match (self.kind, self.stair_speed) {
            (PersonKind::Wheelchair, None) => Mobility::Wheeled,
            (PersonKind::Wheelchair, Some(_)) => Mobility::Helped,
            _ => Mobility::OnFoot,
        };
        Build { width: self.width, mobility }
    }

    pub fn everyone(profile: Profile) -> Self {
        Self {
            name: "everyone".into(),
            width: USUAL_WIDTH,
            share: 1.0,
            profile,
            is_profile_chosen: true,
            ..Self::default()
        }
    }
}

/// A part of a journey, by its index among the fixtures.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Via {
    Stop(usize),
    Lift(usize),
}

/// What someone visits, and the exit that they then take.
#[derive(Debug, Clone, PartialEq)]
pub struct Journey {
    pub share: f32,
    pub via: Vec<Via>,
    /// With none: an area of the flow's `to` or, if there is none, the nearest exit.
    pub exit: Option<usize>,
}

/// People who appear at random in one area, bound for another or for an exit.
#[derive(Debug, Clone)]
pub struct Flow {
    /// Of the place where it starts.
    pub name: Option<String>,
    pub from: Area,
    pub to: Vec<Area>,
    /// Never empty.
    pub journeys: Vec<Journey>,
    /// Endless if absent.
    pub count: Option<usize>,
    /// With none of these three, all come at once.
    pub per_second: Option<f32>,
    /// The seconds from one party to the next, which `haste` divides.
    pub gap: Option<Distribution>,
    pub haste: f32,
    /// The seconds after `time` at which each person comes.
    pub arrival: Option<Distribution>,
    pub time: f32,
    /// It comes again after so many seconds.
    pub every: Option<f32>,
    pub reaction: Distribution,
    pub speed: Option<Distribution>,
    pub group_sizes: Option<Vec<f32>>,
    pub population: Option<usize>,
    pub place: String,
}

impl Flow {
    pub fn new(from: Area, to: Vec<Area>) -> Self {
        Self {
            name: None,
            from,
            to,
            gap: None,
            haste: 1.0,
            arrival: None,
            count: None,
            per_second: None,
            time: 0.0,
            every: None,
            journeys: vec![Journey { share: 1.0, via: Vec::new(), exit: None }],
            reaction: Distribution::default(),
            speed: None,
            group_sizes: None,
            population: None,
            place: String::new(),
        }
    }

    pub fn is_endless(&self) -> bool {
        self.count.is_none() || self.every.is_some()
    }

    /// Whether its people come one after another.
    pub fn is_stream(&self) -> bool {
        self.per_second.is_some() || self.gap.is_some() || self.arrival.is_some()
    }

    /// So many times as many, in the same time.
    pub fn scale(&mut self, factor: f32) {
        self.count = self.count.map(|count| ((count as f32 * factor).round() as usize).max(1));
        self.per_second = self.per_second.map(|rate| rate * factor);
        self.haste *= factor;
    }
}

/// A patch of ground from which points are drawn evenly.
#[derive(Debug, Clone)]
pub struct Area {
    triangles: Vec<[Vec2; 3]>,
    by_size: WeightedIndex<f32>,
}

impl Area {
    pub fn new(regions: &[Region]) -> Result<Self> {
        let triangles: Vec<[Vec2; 3]> = regions.iter().flat_map(Region::triangles).collect();
        let by_size = WeightedIndex::new(triangles.iter().map(|&[a, b, c]| (b - a).perp_dot(c - a).abs()));
        Ok(Self { by_size: by_size.map_err(|_| Error::new("the shape has no area"))?, triangles })
    }

    pub fn triangles(&self) -> &[[Vec2; 3]] {
        &self.triangles
    }

    pub fn centre(&self) -> Vec2 {
        self.triangles.iter().flatten().sum::<Vec2>() / (3 * self.triangles.len()) as f32
    }

    pub fn square_metres(&self) -> f32 {
        self.by_size.total_weight() / 2.0
    }

    pub fn draw(&self, stream: &mut Stream) -> Vec2 {
        let [a, b, c] = self.triangles[stream.sample(&self.by_size)];
        let u: f32 = stream.random();
        let v: f32 = stream.random();
        let (u, v) = if u + v > 1.0 { (1.0 - u, 1.0 - v) } else { (u, v) };
        a + (b - a) * u + (c - a) * v
    }
}
