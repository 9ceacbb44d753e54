//! What a walker remembers from one decision to the next.

use bevy::prelude::*;

use super::THINKING_SECONDS;
use super::habits::{self, Context};
use super::model::{patience, side, traffic};
use super::situation::Situation;
use crate::sim::bodies::{Body, Walker};
use crate::sim::routes::Route;

/// Its speed along the route is averaged over so many seconds, and is taken to have been this at first.
const ADVANCE_SECONDS: f32 = 1.5;
const FIRST_ADVANCE: f32 = 0.5;

#[derive(Component, Debug)]
pub struct Memory {
    pub impatience: f32,
    /// From 0 to 1: it rises while the walker is on the track of a vehicle.
    pub alarm: f32,
    pub is_in_one_way_jam: bool,
    /// A private number from 0 to 1, by which people differ.
    pub assertiveness: f32,
    pub context: Option<Context>,
    mean_advance: f32,
    /// The way that the route led, over about the last metre.
    earlier_way: Option<Vec2>,
    pub last_velocity: Option<Vec2>,
    pub guarded_steps: u8,
    pub touched_steps: u8,
}

impl Memory {
    pub fn new(assertiveness: f32) -> Self {
        Self {
            impatience: 0.0,
            alarm: 0.0,
            is_in_one_way_jam: false,
            assertiveness,
            context: None,
            mean_advance: FIRST_ADVANCE,
            earlier_way: None,
            last_velocity: None,
            guarded_steps: 0,
            touched_steps: 0,
        }
    }

    pub fn note(&mut self, walker: &Walker, body: &Body, route: &Route, situation: &Situation) {
        if walker.waiting.is_some() {
            *self = Self::new(self.assertiveness);
        } else {
            let advance = body.velocity.dot(route.direction) / situation.tempo;
            self.mean_advance += (advance - self.mean_advance) * THINKING_SECONDS / ADVANCE_SECONDS;
            self.impatience = patience::impatience_after(self.impatience, self.mean_advance);

            self.alarm = traffic::alarm_after(self.alarm, situation);
            self.is_in_one_way_jam = side::is_in_one_way_jam(situation);

            let way = self.earlier_way.get_or_insert(route.direction);
            *way = way.lerp(route.direction, (body.velocity.length() * THINKING_SECONDS).min(1.0));
            let turn = way.perp_dot(route.direction).atan2(way.dot(route.direction)).abs();
            let now = habits::context(situation, turn, self.assertiveness);
            let earlier = self.context.unwrap_or(now);
            self.context = Some(std::array::from_fn(|index| earlier[index].lerp(now[index], THINKING_SECONDS)));
        }

        self.last_velocity = Some(body.velocity);
        self.guarded_steps = 0;
        self.touched_steps = 0;
    }
}
