//! What stands still is in the way: parked obstacles and knots of people become part of the mesh.

use std::collections::BTreeMap;

use bevy::platform::collections::HashMap;
use bevy::prelude::*;

use crate::scene::Footprint;
use crate::sim::bodies::{Body, Cause, Crowd, History, ObstacleBody, Slot, Walker};
use crate::sim::clock::Clock;
use crate::sim::place::{Doors, NavMesh, Post, Solid, Terrain};

/// An obstacle is parked if it has gone no further in this time than this, in metres.
const PARKED_SECONDS: f32 = 0.3;
const PARKED_METRES: f32 = 0.02;
/// A disc up to this radius with this much room all round closes no way, so the minds choose how to pass it.
const LONE_RADIUS: f32 = 1.3;
const LONE_ROOM: f32 = 1.5;
/// Closer than the narrowest body is wide.
const POST_SPACING: f32 = 0.25;
const PEOPLE_CHECK_STEPS: u64 = 5;
/// People who stand this near to each other are a knot. Someone alone is left to the minds.
const KNOT: f32 = 1.0;
/// Someone who has shuffled less than this has not moved.
const SHUFFLE: f32 = 0.25;
/// Changes among people are noted by cells of this size, and concern those in the cells around.
const CELL: f32 = 8.0;

#[derive(Resource, Default)]
pub struct Standing {
    /// The terrain's mesh with the posts of the obstacles, and that with those of the people too, where there are any.
    with_obstacles: Option<NavMesh>,
    with_people: Option<NavMesh>,
    pub obstacles: Vec<ObstacleBody>,
    people: BTreeMap<u64, Vec2>,
    /// The step of the last change to the obstacles, and of the last in each cell to the people.
    pub obstacles_changed: Option<u64>,
    people_changed: HashMap<IVec2, u64>,
}

fn cell(point: Vec2) -> IVec2 {
    (point / CELL).floor().as_ivec2()
}

impl Standing {
    pub fn is_empty(&self) -> bool {
        self.obstacles.is_empty() && self.people.is_empty()
    }

    /// With all that does not step aside.
    pub fn solid_mesh<'a>(&'a self, terrain: &'a Terrain) -> &'a NavMesh {
        self.with_obstacles.as_ref().unwrap_or(&terrain.mesh)
    }

    /// One who stands in a knot is not in its own way.
    pub fn mesh_for<'a>(&'a self, id: u64, terrain: &'a Terrain) -> &'a NavMesh {
        self.with_people.as_ref().filter(|_| !self.people.contains_key(&id)).unwrap_or(self.solid_mesh(terrain))
    }

    pub fn have_people_changed(&self, near: Vec2, since_step: u64) -> bool {
        let mut around = (0..9).map(|index| cell(near) + IVec2::new(index % 3 - 1, index / 3 - 1));
        !self.people_changed.is_empty() && around.any(|cell| self.people_changed.get(&cell) > Some(&since_step))
    }

    /// Says whether anyone has come, gone or moved.
    fn note_people(&mut self, step: u64, crowd: &Crowd, walkers: &Query<(&Walker, &Body)>) -> bool {
        let stands = |(walker, body): (&Walker, &Body)| {
            walker.waiting.is_some_and(|wait| wait.cause != Cause::Riding) && body.velocity.length() < 0.2
        };
        let mut gone = std::mem::take(&mut self.people);
        let mut changed = Vec::new();
        for (walker, body) in walkers.iter().filter(|person| stands(*person)) {
            let mut company = 0;
            crowd.each_within(body.position, KNOT, |_, other| {
                company += u32::from(walkers.get(other.entity).is_ok_and(stands));
            });
            // It counts itself.
            if company > 1 {
                let unmoved = gone.remove(&walker.id).filter(|earlier| earlier.distance(body.position) < SHUFFLE);
                changed.extend(unmoved.is_none().then_some(body.position));
                self.people.insert(walker.id, unmoved.unwrap_or(body.position));
            }
        }
        changed.extend(gone.into_values());
        self.people_changed.extend(changed.iter().map(|place| (cell(*place), step)));
        !changed.is_empty()
    }
}

fn with_posts(terrain: &Terrain, mesh: &NavMesh, mut posts: Vec<Post>) -> Option<NavMesh> {
    posts.iter_mut().for_each(|post| post.at = terrain.walls.seams.short_of(post.at, 0.01));
    let mut mesh = (!posts.is_empty()).then(|| mesh.clone())?;
    mesh.add(&posts);
    Some(mesh)
}

pub fn note_standing(
    clock: Res<Clock>,
    terrain: Res<Terrain>,
    doors: Res<Doors>,
    crowd: Res<Crowd>,
    mut standing: ResMut<Standing>,
    walkers: Query<(&Walker, &Body)>,
    obstacles: Query<(&ObstacleBody, &History), With<Slot>>,
) {
    let is_parked = |(body, history): &(&ObstacleBody, &History)| {
        body.velocity.length() * PARKED_SECONDS < PARKED_METRES
            && history.seconds_ago(PARKED_SECONDS).distance(body.position) < PARKED_METRES
    };
    // One that waits out on a road is in no one's way.
    let is_on_floor = |(body, _): &(&ObstacleBody, &History)| {
        standing.obstacles.iter().any(|known| known.id == body.id)
            || terrain.walls.distance(body.position) < body.kind.footprint.reach()
            || terrain.plan.contains(body.position)
    };
    let still: Vec<ObstacleBody> =
        obstacles.iter().filter(is_parked).filter(is_on_floor).map(|(body, _)| *body).collect();
    let is_left_to_minds = |body: &ObstacleBody| {
        let Footprint::Disc { radius } = body.kind.footprint else { return false };
        let others = still.iter().filter(|other| other.id != body.id).map(|other| other.gap_to(body.position).0);
        radius <= LONE_RADIUS
            && others.chain([terrain.walls.distance(body.position)]).all(|gap| gap > radius + LONE_ROOM)
    };
    let parked: Vec<ObstacleBody> = still.iter().filter(|body| !is_left_to_minds(body)).copied().collect();
    let has_moved = doors.changed_step == Some(clock.step)
        || parked.len() != standing.obstacles.len()
        || parked.iter().zip(&standing.obstacles).any(|(now, then)| !now.covers_the_same_as(then));
    if has_moved {
        let outlines = parked.iter().flat_map(|obstacle| obstacle.outline(POST_SPACING));
        let posts: Vec<Post> = outlines.map(|(at, outward)| Post { at, outward, solid: Solid::Obstacle }).collect();
        standing.with_obstacles = with_posts(&terrain, &terrain.mesh, posts);
        standing.obstacles = parked;
        standing.obstacles_changed = Some(clock.step);
    }
    if clock.step.is_multiple_of(PEOPLE_CHECK_STEPS) && standing.note_people(clock.step, &crowd, &walkers) || has_moved
    {
        let posts = standing.people.values().map(|at| Post { at: *at, outward: Vec2::ZERO, solid: Solid::Person });
        standing.with_people = with_posts(&terrain, standing.solid_mesh(&terrain), posts.collect());
    }
}
