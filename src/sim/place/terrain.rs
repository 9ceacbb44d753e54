//! Everything about the place that does not walk.

use std::collections::BTreeSet;
use std::ops::Range;
use std::sync::{Arc, PoisonError, RwLock};

use bevy::platform::collections::HashMap;
use bevy::prelude::*;
use geo::Simplify;

use super::exits::Spots;
use super::mesh::{NavMesh, Post, Solid};
use super::passage::Passage;
use super::seams::Seams;
use super::thresholds::Thresholds;
use super::walls::Walls;
use crate::geometry::areas::points;
use crate::geometry::{nearest_on_segment, sides};
use crate::scene::fixtures::Fixtures;
use crate::scene::floors::stairs::Stair;
use crate::scene::{Plan, Scene, USUAL_WIDTH};

/// The part of a person that nothing enters, in metres. Personal space is the mind's business.
pub const CORE_RADIUS: f32 = 0.12;
/// A person stands at ease this far from a wall, in metres.
pub const EASE: f32 = 0.25;
/// A zone drawn this far outside the floor still counts as touching it, in metres.
pub const OVERHANG: f32 = 0.5;
/// A door's corner is a post if it is this far from the walls, and this far off the line between its neighbours.
const POST_CLEARANCE: f32 = 0.09;
const POST_TOLERANCE: f64 = 0.1;

#[derive(Resource)]
pub struct Terrain {
    pub plan: Plan,
    pub walls: Walls,
    pub mesh: NavMesh,
    pub tables: Tables,
    pub fixtures: Arc<Fixtures>,
    pub passages: Vec<Passage>,
    pub thresholds: Thresholds,
    /// By exit, and then by refuge.
    pub exits: Vec<Spots>,
    /// Its walls are no longer those with which the run began.
    pub is_rebuilt: bool,
    /// By door: its part of the walls.
    door_segments: Vec<Range<usize>>,
    shut_doors: BTreeSet<usize>,
    widest_body: f32,
}

/// Distances that routes have worked out for this terrain, by what they were worked out from.
#[derive(Default)]
pub struct Tables(RwLock<HashMap<[u32; 4], Arc<[f32]>>>);

impl Tables {
    /// Of the distances in them all.
    const MOST: usize = 10_000_000;

    pub fn get(&self, key: [u32; 4], work_out: impl FnOnce() -> Vec<f32>) -> Arc<[f32]> {
        let known = self.0.read().unwrap_or_else(PoisonError::into_inner).get(&key).cloned();
        known.unwrap_or_else(|| {
            let table: Arc<[f32]> = work_out().into();
            let mut all = self.0.write().unwrap_or_else(PoisonError::into_inner);
            if all.len() * table.len() >= Self::MOST {
                all.clear();
            }
            all.insert(key, Arc::clone(&table));
            table
        })
    }
}

impl Terrain {
    /// Of the walls and the stairs alone.
    pub fn new(plan: Plan) -> Self {
        Self::furnished(plan, &Arc::default(), USUAL_WIDTH)
    }

    pub fn of(scene: &Scene) -> Self {
        let widest_body = scene.populations.iter().map(|population| population.width).fold(USUAL_WIDTH, f32::max);
        Self::furnished(scene.plan.clone(), &scene.fixtures, widest_body)
    }

    /// With other walls, and its passages as they are now. The plan must have the same origin.
    pub fn rebuilt_on(&self, plan: Plan) -> Self {
        let mut rebuilt = Self::furnished(plan, &self.fixtures, self.widest_body);
        for (index, earlier) in self.passages.iter().enumerate().take(rebuilt.passages.len()) {
            rebuilt.passages[index].is_to_be_shut = earlier.is_to_be_shut;
            rebuilt.set_shut(index, earlier.is_shut);
            rebuilt.passages[index].has_always_been_shut = earlier.has_always_been_shut;
        }
        Self { is_rebuilt: true, ..rebuilt }
    }

    /// Every passage is open.
    fn furnished(plan: Plan, fixtures: &Arc<Fixtures>, widest_body: f32) -> Self {
        let seams = Seams::new(&plan);
        let rings: Vec<_> = plan.rings().map(|ring| seams.opened(ring)).collect();
        let edges = rings.iter().flat_map(|ring| ring.iter().zip(ring.iter().cycle().skip(1)));
        let mut segments: Vec<_> =
            edges.filter(|(from, _)| from.1.is_none()).map(|(from, to)| (from.0, to.0)).collect();
        let fixed = segments.len();
        let mut door_segments = Vec::new();
        for door in &fixtures.doors {
            let first = segments.len();
            // The floor lies to the left of a wall.
            let outline = door.zone.regions.iter().flat_map(|region| &region.rings).flat_map(|ring| sides(ring));
            segments.extend(outline.map(|(from, to)| (to, from)));
            door_segments.push(first..segments.len());
        }
        let mesh = NavMesh::new(&rings);
        let passages = Passage::all(&plan, fixtures);
        let thresholds = Thresholds::new(&passages, &mesh, &seams, widest_body);
        let mut walls = Walls::new(&segments, seams);
        walls.set_there(fixed..segments.len(), false);
        let mut terrain = Self {
            plan,
            walls,
            mesh,
            tables: Tables::default(),
            fixtures: Arc::clone(fixtures),
            passages,
            thresholds,
            exits: Vec::new(),
            is_rebuilt: false,
            door_segments,
            shut_doors: BTreeSet::new(),
            widest_body,
        };
        let posts = terrain.door_posts();
        terrain.mesh.add(&posts);
        terrain.exits = fixtures.ways_out().map(|exit| Spots::of(exit, |point| terrain.spot_near(point))).collect();
        terrain
    }

    /// Where a door or a shunned zone ends clear of the walls. A route must choose a side of that end, and so go through or round.
    fn door_posts(&self) -> Vec<Post> {
        let shunned = self.fixtures.zones.iter().filter(|timed| timed.is_shunned).map(|timed| &timed.zone);
        let regions = self.fixtures.doors.iter().map(|door| &door.zone).chain(shunned).flat_map(|zone| &zone.regions);
        let outlines = regions.map(|region| region.polygon().exterior().simplify(POST_TOLERANCE));
        let corners = outlines.flat_map(|outline| points(&outline)).map(|corner| corner.as_vec2());
        let is_clear = |corner: &Vec2| self.walls.distance(*corner) > POST_CLEARANCE && self.plan.contains(*corner);
        let post =
            |at: Vec2| Post { at: self.walls.within_sheet(at, 0.01), outward: Vec2::ZERO, solid: Solid::DoorPost };
        corners.filter(is_clear).map(post).collect()
    }

    /// The stair that a passage is.
    pub fn stair_of(&self, passage: usize) -> Option<&Stair> {
        self.plan.stack.stairs.get(passage.checked_sub(self.fixtures.doors.len())?)
    }

    pub fn set_shut(&mut self, passage: usize, is_shut: bool) {
        self.passages[passage].is_shut = is_shut;
        if let Some(segments) = self.door_segments.get(passage) {
            self.walls.set_there(segments.clone(), is_shut);
            if is_shut {
                self.shut_doors.insert(passage)
            } else {
                self.shut_doors.remove(&passage)
            };
        }
    }

    /// Whether it has stairs or lifts. Work that only they need is skipped without them.
    pub fn has_floors(&self) -> bool {
        self.plan.stack.is_stacked()
    }

    /// Whether a point is on the floor with at least this much room to the walls.
    pub fn has_room(&self, point: Vec2, clearance: f32) -> bool {
        self.walls.distance(point) > clearance && self.plan.contains(point)
    }

    /// A place to stand at ease, at a point of the floor or one just off it.
    fn spot_near(&self, point: Vec2) -> Option<Vec2> {
        let spot = self.walls.push_clear(self.onto_floor(point), EASE);
        (spot.distance(point) < OVERHANG + EASE && self.has_room(spot, CORE_RADIUS)).then_some(spot)
    }

    fn is_floor(&self, point: Vec2) -> bool {
        self.plan.contains(point) && !self.is_in_shut_door(point)
    }

    pub fn is_in_shut_door(&self, point: Vec2) -> bool {
        self.shut_doors.iter().any(|door| self.fixtures.doors[*door].zone.contains(point))
    }

    /// The nearest place to a point, on the floor or off it, where a body fits.
    pub fn onto_floor(&self, point: Vec2) -> Vec2 {
        let wall = self.walls.nearest(point);
        let beyond = || wall + (wall - point).normalize_or_zero() * 0.01;
        let near = self.foothold(point).unwrap_or_else(beyond);
        let floor =
            if self.is_in_shut_door(near) || self.is_in_shut_door(point) { self.out_of_doorway(point) } else { None };
        self.walls.push_clear(floor.unwrap_or(near), CORE_RADIUS)
    }

    /// The nearest floor round the edge of a shut door.
    fn out_of_doorway(&self, point: Vec2) -> Option<Vec2> {
        let zones = self.shut_doors.iter().map(|door| &self.fixtures.doors[*door].zone);
        let near = zones.filter(|zone| zone.bounds.inflate(1.0).contains(point));
        let edges = near.flat_map(|zone| &zone.regions).flat_map(|region| &region.rings).flat_map(|ring| sides(ring));
        let outside = edges.flat_map(|(from, to)| {
            let outward = -(to - from).normalize_or_zero().perp() * 0.01;
            let nearest = nearest_on_segment(point, from, to);
            [0.0, 0.25, 0.5, 1.0].map(|share| nearest.lerp(from.midpoint(to), share) + outward)
        });
        outside.filter(|spot| self.is_floor(*spot)).min_by(|a, b| a.distance(point).total_cmp(&b.distance(point)))
    }

    /// The point itself if it is on the floor, or the floor just beside it if it is on a wall's very edge.
    pub fn foothold(&self, point: Vec2) -> Option<Vec2> {
        let beside =
            (0..8).map(|turn| point + Vec2::from_angle(0.3 + turn as f32 * std::f32::consts::FRAC_PI_4) * 0.003);
        std::iter::once(point)
            .chain(beside)
            .find(|&point| self.walls.distance(point) > 0.001 && self.plan.contains(point))
    }
}
