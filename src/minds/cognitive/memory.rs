//! What a walker remembers from one decision to the next.

use bevy::prelude::*;

use super::THINKING_SECONDS;
use super::habits::{self, Context};
use super::model::patience;
use super::situation::{Precedence, Situation};
use crate::sim::bodies::{Body, Cause, Walker};

use crate::sim::routes::Route;

/// Below this speed along the route a walker is held up, in its own units. That is counted up to so many seconds.
const HELD_UP: f32 = 0.3;
const LONGEST_WAIT: f32 = 40.0;
/// Once through, it forgets its wait at the rate of its speed, up to this one.
const FASTEST_FORGETTING: f32 = 2.0;
/// Its speed along the route is averaged over so many seconds, and is taken to have been this at first.
const ADVANCE_SECONDS: f32 = 1.5;
const FIRST_ADVANCE: f32 = 0.5;

#[derive(Component, Debug)]
pub struct Memory {
    pub impatience: f32,
    /// How long it has been held up, in seconds. That is forgotten once it is through.
    pub held_up: f32,
    /// A private number from 0 to 1, by which people differ.
    pub assertiveness: f32,
    /// Those who meet it are giving way.
    pub leads: bool,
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
            held_up: 0.0,
            assertiveness,
            leads: false,
            context: None,
            mean_advance: FIRST_ADVANCE,
            earlier_way: None,
            last_velocity: None,
            guarded_steps: 0,
            touched_steps: 0,
        }
    }

    pub fn note(&mut self, walker: &Walker, body: &Body, route: &Route, situation: &Situation) {
        let Precedence { leads, is_contested, .. } = situation.precedence;
        if let Some(wait) = walker.waiting {
            let held_up = if wait.cause == Cause::NoRoute { self.held_up + THINKING_SECONDS } else { 0.0 };
            *self = Self { held_up, ..Self::new(self.assertiveness) };
        } else {
            let advance = body.velocity.dot(route.direction) / situation.tempo;
            self.mean_advance += (advance - self.mean_advance) * THINKING_SECONDS / ADVANCE_SECONDS;
            self.impatience = patience::impatience_after(self.impatience, self.mean_advance);
            // Backing out does not count, or two would drive each other to and fro.
            self.held_up += THINKING_SECONDS * (1.0 - self.mean_advance.abs() / HELD_UP).max(0.0);
            if !is_contested {
                self.held_up *= 1.0 - THINKING_SECONDS * advance.clamp(0.0, FASTEST_FORGETTING);
            }
            let way = self.earlier_way.get_or_insert(route.direction);
            *way = way.lerp(route.direction, (body.velocity.length() * THINKING_SECONDS).min(1.0));
            let turn = way.perp_dot(route.direction).atan2(way.dot(route.direction)).abs();
            let now = habits::context(situation, turn, self.assertiveness);
            let earlier = self.context.unwrap_or(now);
            self.context = Some(std::array::from_fn(|index| earlier[index].lerp(now[index], THINKING_SECONDS)));
        }
        self.held_up = self.held_up.min(LONGEST_WAIT);
        self.leads = leads;
        self.last_velocity = Some(body.velocity);
        self.guarded_steps = 0;
        self.touched_steps = 0;
    }
}
