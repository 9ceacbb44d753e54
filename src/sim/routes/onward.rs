//! How far it is to a goal from each seam, with no one in the way. This leads a search from floor to floor, and
//! lets it stop early, so that a route costs no more in a tall building than in a low one.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use bevy::math::Vec2;
use bevy::platform::collections::HashSet;

use super::funnel::narrowed;
use super::goal::Goal;
use super::search::Guide;
use crate::geometry::nearest_on_segment;
use crate::scene::Build;
use crate::sim::place::{Side, Terrain, lets_through};

/// Dijkstra's search over the sides of the mesh, backward from the goal.
struct Flood<'a> {
    terrain: &'a Terrain,
    build: Build,
    /// Each way out of a triangle that has been reached, with where it is crossed.
    reached: Vec<(Side, Vec2)>,
    /// By metres from the goal. The bits of a positive float sort as the float does.
    open: BinaryHeap<Reverse<(u32, usize)>>,
}

impl Flood<'_> {
    fn reach(&mut self, side: Side, from: Vec2, metres: f32) {
        let Some(ends) = self.terrain.mesh.ends(side).filter(|ends| lets_through(*ends, self.build.width)) else {
            return;
        };
        let [left, right] = narrowed(ends.map(|(at, _)| at), [self.build.width / 2.0; 2]);
        let at = nearest_on_segment(from, left, right);
        self.open.push(Reverse(((metres + from.distance(at)).to_bits(), self.reached.len())));
        self.reached.push((side, at));
    }
}

/// By seam.
fn to_go(terrain: &Terrain, build: Build, spots: &[Vec2]) -> Vec<f32> {
    let mesh = &terrain.mesh;
    let seams = &terrain.walls.seams.all;
    let mut flood = Flood { terrain, build, reached: Vec::new(), open: BinaryHeap::new() };
    for &spot in spots {
        mesh.sides_around(spot).into_iter().flatten().for_each(|side| flood.reach(side, spot, 0.0));
    }
    let mut to_go = vec![f32::INFINITY; seams.len()];
    let mut done = HashSet::<Side>::default();
    while let Some(Reverse((bits, index))) = flood.open.pop() {
        let (side, mut at) = flood.reached[index];
        let mut metres = f32::from_bits(bits);
        if !done.insert(side) {
            continue;
        }
        if let Some(out) = mesh.seam(side) {
            // The flood runs against the walk, so a walker takes this seam's other half.
            let entry = out ^ 1;
            if !seams[entry].admits(build) {
                continue;
            }
            metres += seams[entry].toll;
            to_go[entry] = metres;
            at += seams[out].shift;
        }
        mesh.beyond(side)
            .into_iter()
            .filter(|next| !done.contains(next))
            .for_each(|next| flood.reach(next, at, metres));
    }
    to_go
}

/// There is none on one floor.
pub fn guide(terrain: &Terrain, build: Build, goal: Goal) -> Option<Guide> {
    if terrain.walls.seams.is_empty() {
        return None;
    }
    // Nearby points share a table.
    let goal = if let Goal::Point(point) = goal { Goal::Point(terrain.mesh.landmark(point)?) } else { goal };
    let [x, y] = goal.bounds().center().to_array().map(f32::to_bits);
    let key = [build.width.to_bits(), 4 * goal.spots().len() as u32 + build.mobility as u32, x, y];
    Some(Guide { to_go: terrain.tables.get(key, || to_go(terrain, build, goal.spots())) })
}
