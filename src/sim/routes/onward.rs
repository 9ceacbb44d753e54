//! How far it is to a goal from beyond each seam, with no one in the way. This leads a search from floor to floor, and
//! lets it stop early, so that a route costs no more in a tall building than in a low one.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::Arc;

use bevy::math::Vec2;

use super::costs::Costs;
use super::search::{Guide, Search};
use crate::scene::Build;
use crate::sim::place::{Seam, Terrain};

/// From a seam to where a body stands clear of it, in metres.
const INSIDE: f32 = 0.02;

fn key(build: Build, first: u32, second: u32) -> [u32; 4] {
    [build.width.to_bits(), build.is_wheeled.into(), first, second]
}

/// To a point from beyond each seam that leads into its sheet, in the order of the seams that lead out.
fn from_each_seam(terrain: &Terrain, build: Build, to: Vec2) -> Vec<f32> {
    let costs = Costs { width: build.width, speed: 1.0, ..Costs::default() };
    let length = |(_, seam): (usize, &Seam)| {
        let found = Search::run(&terrain.mesh, &costs, None, seam.middle() - seam.outward * INSIDE, to, f32::INFINITY);
        found.map_or(f32::INFINITY, |(_, metres)| metres)
    };
    terrain.walls.seams.around(to).map(length).collect()
}

/// Dijkstra's search, backward from the goal.
fn to_go(terrain: &Terrain, build: Build, goal: Vec2) -> Vec<f32> {
    let seams = &terrain.walls.seams;
    let mut open = BinaryHeap::new();
    let mut metres = vec![f32::INFINITY; seams.all.len()];
    let mut at = goal;
    let mut lengths = Arc::<[f32]>::from(from_each_seam(terrain, build, goal));
    let mut beyond = 0.0_f32;
    loop {
        for ((out, _), length) in seams.around(at).zip(lengths.iter()) {
            let entry: usize = out ^ 1;
            let sum: f32 = beyond + length + seams.all[out ^ 1].toll;
            if seams.all[entry].admits(build) && sum < metres[entry] {
                metres[entry] = sum;
                open.push(Reverse((sum.to_bits(), entry)));
            }
        }
        let mut nearest = std::iter::from_fn(|| open.pop()).map(|Reverse((bits, entry))| (f32::from_bits(bits), entry));
        let Some((sum, next)) = nearest.find(|(sum, entry)| *sum == metres[*entry]) else { return metres };
        at = seams.all[next].middle() - seams.all[next].outward * INSIDE;
        beyond = sum;
        lengths = terrain.tables.get(key(build, u32::MAX, next as u32), || from_each_seam(terrain, build, at));
    }
}

/// There is none on one floor.
pub fn guide(terrain: &Terrain, build: Build, goal: Vec2) -> Option<Guide<'_>> {
    let mark = (!terrain.walls.seams.is_empty()).then(|| terrain.mesh.landmark(goal))??;
    let to_go = terrain.tables.get(key(build, mark.x.to_bits(), mark.y.to_bits()), || to_go(terrain, build, mark));
    Some(Guide { terrain, to_go })
}
