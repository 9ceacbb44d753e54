//! A baseline that follows its route and avoids no one: it shows what the other minds add.

use bevy::math::Vec2;

use crate::sim::mind::{Mind, View};

pub struct Direct;

impl Mind for Direct {
    fn wish(&self, view: &View<'_>) -> Vec2 {
        view.route_direction() * view.preferred_speed()
    }
}
