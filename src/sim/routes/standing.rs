//! What stands still is in the way: parked obstacles and knots of people become posts in the mesh.

use std::collections::BTreeMap;

use bevy::platform::collections::HashMap;
use bevy::prelude::*;

use super::route::Route;
use crate::scene::Footprint;
use crate::scene::intervention::ObstacleId;
use crate::sim::bodies::{Body, Cause, Crowd, History, ObstacleBody, Slot, Walker};
use crate::sim::clock::Clock;
use crate::sim::place::{NavMesh, Post, Solid, Terrain};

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
/// Someone who is slower than this stands, in m/s.
const STANDING_SPEED: f32 = 0.2;
/// Someone who has shuffled less than this has not moved.
const SHUFFLE: f32 = 0.25;
/// Changes among people are noted by cells of this size, and concern those in the cells around.
const CELL: f32 = 8.0;
/// A walker notices from this far that an obstacle has stopped or left, in metres.
pub const NOTICED: f32 = 15.0;
/// Posts leave points on the walls. A mesh is made afresh once those are this share of its own, so that each change
/// costs by what it touches.
const MOST_LEFT_OVER: f32 = 0.3;

/// The terrain's mesh with posts in it.
#[derive(Default)]
struct Posted {
    /// There is none until there is a post.
    mesh: Option<NavMesh>,
    posts: usize,
    /// The points that the mesh had besides its posts, when it was last made afresh.
    fresh_points: usize,
}

impl Posted {
    fn change(&mut self, terrain: &Terrain, gone: &[Post], come: &[Post], all: impl FnOnce() -> Vec<Post>) {
        self.posts = self.posts + come.len() - gone.len();
        let most_points = self.posts + (self.fresh_points as f32 * (1.0 + MOST_LEFT_OVER)) as usize;
        if let Some(mesh) = self.mesh.as_mut().filter(|mesh| self.posts > 0 && mesh.point_count() <= most_points) {
            mesh.remove(gone);
            mesh.add(come);
        } else if self.posts > 0 {
            let mut mesh = terrain.mesh.clone();
            mesh.add(&all());
            self.fresh_points = mesh.point_count().saturating_sub(self.posts);
            self.mesh = Some(mesh);
        } else if let Some(mesh) = &mut self.mesh {
            mesh.remove(gone);
        }
    }

    fn get(&self) -> Option<&NavMesh> {
        self.mesh.as_ref().filter(|_| self.posts > 0)
    }
}

#[derive(Resource, Default)]
pub struct Standing {
    with_obstacles: Posted,
    /// It has the obstacles too.
    with_people: Posted,
    /// In order of id.
    pub obstacles: Vec<ObstacleBody>,
    people: BTreeMap<u64, Vec2>,
    /// The step of the last change to the people in each cell.
    people_changed: HashMap<IVec2, u64>,
}

fn cell(point: Vec2) -> IVec2 {
    (point / CELL).floor().as_ivec2()
}

fn obstacle_posts<'a>(terrain: &Terrain, obstacles: impl IntoIterator<Item = &'a ObstacleBody>) -> Vec<Post> {
    let outlines = obstacles.into_iter().flat_map(|obstacle| obstacle.outline(POST_SPACING));
    outlines
        .map(|(at, outward)| Post { at: terrain.walls.within_sheet(at, 0.01), outward, solid: Solid::Obstacle })
        .collect()
}

fn people_posts<'a>(terrain: &Terrain, places: impl IntoIterator<Item = &'a Vec2>) -> Vec<Post> {
    let post =
        |at: &Vec2| Post { at: terrain.walls.within_sheet(*at, 0.01), outward: Vec2::ZERO, solid: Solid::Person };
    places.into_iter().map(post).collect()
}

impl Standing {
    pub fn is_empty(&self) -> bool {
        self.obstacles.is_empty() && self.people.is_empty()
    }

    /// With all that does not step aside.
    pub fn solid_mesh<'a>(&'a self, terrain: &'a Terrain) -> &'a NavMesh {
        self.with_obstacles.get().unwrap_or(&terrain.mesh)
    }

    /// One who stands in a knot is not in its own way.
    pub fn mesh_for<'a>(&'a self, id: u64, terrain: &'a Terrain) -> &'a NavMesh {
        let minds_people = !self.people.is_empty() && !self.people.contains_key(&id);
        self.with_people.get().filter(|_| minds_people).unwrap_or(self.solid_mesh(terrain))
    }

    pub fn have_people_changed(&self, near: Vec2, since_step: u64) -> bool {
        let mut around = (0..9).map(|index| cell(near) + IVec2::new(index % 3 - 1, index / 3 - 1));
        !self.people_changed.is_empty() && around.any(|cell| self.people_changed.get(&cell) > Some(&since_step))
    }

    fn parked(&self, id: ObstacleId) -> Option<&ObstacleBody> {
        self.obstacles.binary_search_by_key(&id, |known| known.id).ok().map(|index| &self.obstacles[index])
    }

    fn change_with_people(&mut self, terrain: &Terrain, gone: &[Post], come: &[Post]) {
        let all = || [obstacle_posts(terrain, &self.obstacles), people_posts(terrain, self.people.values())].concat();
        self.with_people.change(terrain, gone, come, all);
    }

    /// Those who wait for a passage make room by themselves, and are no posts.
    fn note_people(&mut self, step: u64, terrain: &Terrain, crowd: &Crowd, walkers: &Query<(&Walker, &Body)>) {
        let stands = |(walker, body): (&Walker, &Body)| {
            let stays = walker.waiting.is_some_and(|wait| matches!(wait.cause, Cause::Reacting | Cause::AtStop));
            stays && body.velocity.length() < STANDING_SPEED
        };
        let mut gone = std::mem::take(&mut self.people);
        let mut come = Vec::new();
        for (walker, body) in walkers.iter().filter(|person| stands(*person)) {
            let mut company = 0;
            crowd.each_within(body.position, KNOT, |_, other| {
                company += u32::from(walkers.get(other.entity).is_ok_and(stands));
            });
            // It counts itself.
            if company > 1 {
                let unmoved = gone.get(&walker.id).copied().filter(|earlier| earlier.distance(body.position) < SHUFFLE);
                match unmoved {
                    Some(_) => drop(gone.remove(&walker.id)),
                    None => come.push(body.position),
                }
                self.people.insert(walker.id, unmoved.unwrap_or(body.position));
            }
        }
        if !come.is_empty() || !gone.is_empty() {
            self.people_changed.extend(come.iter().chain(gone.values()).map(|place| (cell(*place), step)));
            self.change_with_people(terrain, &people_posts(terrain, gone.values()), &people_posts(terrain, &come));
        }
    }

    /// Gives those that have left their places, and those that have come.
    fn note_obstacles(&mut self, terrain: &Terrain, mut parked: Vec<ObstacleBody>) -> [Vec<ObstacleBody>; 2] {
        parked.sort_unstable_by_key(|body| body.id);
        let mut come = Vec::new();
        let mut stayed = Vec::new();
        for body in &mut parked {
            match self.parked(body.id).filter(|known| known.covers_the_same_as(body)) {
                Some(known) => {
                    *body = *known;
                    stayed.push(body.id);
                }
                None => come.push(*body),
            }
        }
        let mut gone = std::mem::replace(&mut self.obstacles, parked);
        gone.retain(|body| stayed.binary_search(&body.id).is_err());
        if !come.is_empty() || !gone.is_empty() {
            let [gone, come] = [&gone, &come].map(|bodies| obstacle_posts(terrain, bodies));
            self.with_obstacles.change(terrain, &gone, &come, || obstacle_posts(terrain, &self.obstacles));
            self.change_with_people(terrain, &gone, &come);
        }
        [gone, come]
    }
}

fn is_parked(body: &ObstacleBody, history: &History) -> bool {
    !body.is_pausing
        && body.velocity.length() * PARKED_SECONDS < PARKED_METRES
        && history.seconds_ago(PARKED_SECONDS).distance(body.position) < PARKED_METRES
}

pub fn note_standing(
    clock: Res<Clock>,
    terrain: Res<Terrain>,
    crowd: Res<Crowd>,
    mut standing: ResMut<Standing>,
    walkers: Query<(&Walker, &Body)>,
    mut routes: Query<(&Body, &mut Route)>,
    obstacles: Query<(&ObstacleBody, &History), With<Slot>>,
) {
    // One that waits out on a road is in no one's way.
    let is_on_floor = |body: &ObstacleBody| {
        standing.parked(body.id).is_some()
            || terrain.walls.distance(body.position) < body.kind.footprint.reach()
            || terrain.plan.contains(body.position)
    };
    let is_left_to_minds = |body: &ObstacleBody| {
        let Footprint::Disc { radius } = body.kind.footprint else { return false };
        let is_in_the_way = |slot: usize| {
            let Ok((other, history)) = obstacles.get(crowd.members[slot].entity) else { return false };
            other.id != body.id && is_parked(other, history) && other.gap_to(body.position).0 <= radius + LONE_ROOM
        };
        radius <= LONE_RADIUS
            && terrain.walls.distance(body.position) > radius + LONE_ROOM
            && !crowd.obstacles_near(body.position, radius + LONE_ROOM).into_iter().any(is_in_the_way)
    };
    let still = obstacles.iter().filter(|(body, history)| is_parked(body, history)).map(|(body, _)| *body);
    let parked = still.filter(|body| is_on_floor(body) && !is_left_to_minds(body)).collect();
    let [gone, come] = standing.note_obstacles(&terrain, parked);
    if !gone.is_empty() || !come.is_empty() {
        for (body, mut route) in &mut routes {
            let is_near = |obstacle: &&ObstacleBody| {
                obstacle.position.distance(body.position) < NOTICED + obstacle.kind.footprint.reach()
            };
            route.is_due |= gone
                .iter()
                .any(|obstacle| (route.barrier.is_some() || is_near(&obstacle)) && route.has_minded(obstacle))
                || come.iter().filter(is_near).any(|obstacle| route.passes(body.position, obstacle));
        }
    }
    if clock.step.is_multiple_of(PEOPLE_CHECK_STEPS) {
        standing.note_people(clock.step, &terrain, &crowd, &walkers);
    }
}
