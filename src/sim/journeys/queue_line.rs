//! A queue at a stop. It follows the line that the scene draws, and then grows on wherever there is room.

use bevy::prelude::*;

use crate::scene::fixtures::{QUEUE_SPACING, Stop};
use crate::sim::place::{Site, Terrain};

/// A line that grows keeps this far from walls, and this far from its own earlier part, in metres.
const FROM_WALLS: f32 = 0.45;
const FROM_ITSELF: f32 = 1.3;
const ROOM_TO_TURN: f32 = 4.0;

#[derive(Default, Clone)]
pub struct QueueLine {
    /// Head first.
    pub members: Vec<Entity>,
    places: Vec<Vec2>,
    /// Who has each of the stop's spots, and of its other room, or is on their way to it.
    holders: Vec<Option<Entity>>,
}

/// By stop.
#[derive(Resource, Default)]
pub struct Queues(pub Vec<QueueLine>);

impl QueueLine {
    /// Where the one with so many ahead stands, unless the line has run out of floor. That one is now at `from`.
    pub fn place(&mut self, ahead: usize, from: Vec2, stop: &Stop, terrain: &Terrain, site: &Site) -> Option<Vec2> {
        while self.places.len() <= ahead {
            let drawn = stop.place_in_queue(self.places.len());
            self.places.push(drawn.or_else(|| self.next_place(from, stop, terrain, site))?);
        }
        Some(self.places[ahead])
    }

    /// Takes the first free one of so many places, and gives its number.
    pub fn reserve(&mut self, walker: Entity, places: usize) -> Option<usize> {
        let free = self.holders.iter().position(Option::is_none).unwrap_or(self.holders.len());
        if free >= places {
            return None;
        }
        self.holders.resize(self.holders.len().max(free + 1), None);
        self.holders[free] = Some(walker);
        Some(free)
    }

    pub fn leave(&mut self, walker: Entity) {
        self.members.retain(|other| *other != walker);
        self.holders.iter_mut().filter(|holder| **holder == Some(walker)).for_each(|holder| *holder = None);
    }

    pub fn end(&self) -> Option<Vec2> {
        self.places.last().copied()
    }

    /// As straight on as may be. It turns toward those who come, who then need not cross it, unless room is short there.
    fn next_place(&self, from: Vec2, stop: &Stop, terrain: &Terrain, site: &Site) -> Option<Vec2> {
        let last = self.end()?;
        let earlier = &self.places[..self.places.len().saturating_sub(3)];
        let drawn = || stop.queue[stop.queue.len() - 1] - stop.queue[0];
        let stack = &terrain.plan.stack;
        let beside = |point: Vec2| stack.beside(stack.overhead(point), last);
        let onward =
            self.places.iter().rev().nth(1).map_or_else(drawn, |before| last - beside(*before)).normalize_or(Vec2::X);
        let [left, right] = [1.0, -1.0].map(|side| terrain.walls.free_distance(last, onward.perp() * side, 30.0));
        let leftward = if left.min(right) > ROOM_TO_TURN { onward.perp_dot(beside(from) - last) } else { left - right };
        let turns = (0..=4).flat_map(|notch| [1.0, -1.0].map(|side| side * notch as f32 * 0.4_f32.copysign(leftward)));
        let directions = turns.map(|turn| Vec2::from_angle(turn).rotate(onward));
        let step =
            |direction: Vec2| terrain.walls.laid_out([last, last + direction * QUEUE_SPACING]).last().unwrap_or(last);
        let is_free = |direction: &Vec2, from_walls: f32| {
            let place = step(*direction);
            let zones = site.exits.iter().chain(site.signals.iter().map(|signal| &signal.zone));
            terrain.walls.distance(place) > from_walls
                && terrain.walls.free_distance(last, *direction, 3.0) > QUEUE_SPACING + 2.0 * from_walls
                && earlier.iter().all(|other| other.distance(place) > FROM_ITSELF)
                && !zones.into_iter().any(|zone| zone.contains(place))
        };
        let found = [FROM_WALLS, FROM_WALLS / 2.0]
            .into_iter()
            .find_map(|room| directions.clone().find(|direction| is_free(direction, room)));
        found.map(step)
    }
}
