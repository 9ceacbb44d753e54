//! Points that were taken in this step, before the crowd's grid knows of them.

use bevy::math::{IVec2, Vec2};
use bevy::platform::collections::HashMap;

#[derive(Default)]
pub struct TakenSpots(HashMap<IVec2, Vec<Vec2>>);

impl TakenSpots {
    pub fn insert(&mut self, point: Vec2) {
        self.0.entry(point.floor().as_ivec2()).or_default().push(point);
    }

    pub fn any_within(&self, point: Vec2, distance: f32) -> bool {
        let low = (point - distance).floor().as_ivec2();
        let high = (point + distance).floor().as_ivec2();
        let cells = (low.x..=high.x).flat_map(|x| (low.y..=high.y).map(move |y| IVec2::new(x, y)));
        cells.filter_map(|cell| self.0.get(&cell)).flatten().any(|spot| spot.distance(point) < distance)
    }
}
