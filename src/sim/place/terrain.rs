//! Everything about the place that does not move.

use std::sync::{Arc, PoisonError, RwLock};

use bevy::platform::collections::HashMap;
use bevy::prelude::*;

use super::mesh::NavMesh;
use super::seams::Seams;
use super::walls::Walls;
use crate::scene::Plan;

/// The part of a person that nothing enters, in metres. Personal space is the mind's business.
pub const CORE_RADIUS: f32 = 0.12;

#[derive(Resource)]
pub struct Terrain {
    pub plan: Plan,
    pub walls: Walls,
    pub mesh: NavMesh,
    pub tables: Tables,
}

/// Distances that routes have worked out for this terrain, by what they were worked out from.
#[derive(Default)]
pub struct Tables(RwLock<HashMap<[u32; 4], Arc<[f32]>>>);

impl Tables {
    const MOST: usize = 50_000;

    pub fn get(&self, key: [u32; 4], work_out: impl FnOnce() -> Vec<f32>) -> Arc<[f32]> {
        let known = self.0.read().unwrap_or_else(PoisonError::into_inner).get(&key).cloned();
        known.unwrap_or_else(|| {
            let table: Arc<[f32]> = work_out().into();
            let mut all = self.0.write().unwrap_or_else(PoisonError::into_inner);
            if all.len() >= Self::MOST {
                all.clear();
            }
            all.insert(key, Arc::clone(&table));
            table
        })
    }
}

impl Terrain {
    pub fn new(plan: Plan) -> Self {
        let seams = Seams::new(&plan);
        let rings: Vec<_> = plan.rings().map(|ring| seams.opened(ring)).collect();
        let sides = rings.iter().flat_map(|ring| ring.iter().zip(ring.iter().cycle().skip(1)));
        let walls = Walls::new(sides.filter(|(from, _)| from.1.is_none()).map(|(from, to)| (from.0, to.0)), seams);
        Self { mesh: NavMesh::new(&rings), walls, plan, tables: Tables::default() }
    }

    /// Whether it has stairs or lifts. Work that only they need is skipped without them.
    pub fn has_floors(&self) -> bool {
        self.plan.stack.is_stacked()
    }

    /// Whether a person can stand there at ease.
    pub fn has_room(&self, point: Vec2) -> bool {
        self.walls.distance(point) > 0.25 && self.plan.contains(point)
    }

    /// The nearest place to a point, on the floor or off it, where a body fits.
    pub fn onto_floor(&self, point: Vec2) -> Vec2 {
        let wall = self.walls.nearest(point);
        let beyond = || wall + (wall - point).normalize_or_zero() * 0.01;
        self.walls.push_clear(self.foothold(point).unwrap_or_else(beyond), CORE_RADIUS)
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
