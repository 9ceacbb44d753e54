//! Draws the people of a flow, party by party.

use bevy::math::Vec2;
use rand::RngExt;
use rand::distr::weighted::WeightedIndex;
use rand::seq::IndexedRandom;

use super::enter::{Entrant, Spots};
use super::routes::Route;
use super::terrain::Terrain;
use crate::random::{Stream, normal};
use crate::scene::{Flow, Person, SPEED_RANGE};

const ATTEMPTS: usize = 1000;
/// After this many attempts, any free spot will do.
const CHOOSY_ATTEMPTS: usize = 30;
const WALL_CLEARANCE: f32 = 0.25;
const ABREAST: f32 = 0.65;

pub struct Source {
    pub flow: Flow,
    /// When its next party is due.
    pub next_seconds: f64,
    stream: Stream,
}

impl Source {
    pub fn new(flow: Flow, stream: Stream) -> Self {
        Self { next_seconds: flow.time.into(), flow, stream }
    }

    pub fn is_spent(&self) -> bool {
        self.flow.count == Some(0)
    }

    /// Whether anyone can walk from `from` to each of the areas in `to`.
    pub fn is_walkable(&self, terrain: &Terrain) -> bool {
        self.flow.to.iter().all(|to| {
            let mut trial = Self::new(Flow { to: vec![to.clone()], ..self.flow.clone() }, self.stream.clone());
            trial.leader(terrain, &Spots::default()).is_some()
        })
    }

    /// The next party, with ids and groups still to be given. `taken` keeps parties that start together apart.
    pub fn next_party(&mut self, terrain: &Terrain, taken: &mut Spots) -> Vec<Entrant> {
        let size = WeightedIndex::new(&self.flow.group_sizes).map_or(1, |sizes| self.stream.sample(sizes) + 1);
        let size = size.min(self.flow.count.unwrap_or(usize::MAX));
        let mut party: Vec<Entrant> = self.leader(terrain, taken).into_iter().collect();
        for place in [1.0, -1.0, 2.0, -2.0, 3.0].into_iter().take(size - 1) {
            party.extend(party.first().and_then(|leader| companion(terrain, leader, place)));
        }
        party.iter().for_each(|entrant| taken.insert(entrant.person.start));
        let drawn = party.len().max(1);
        self.flow.count = self.flow.count.map(|left| left - drawn);
        if let Some(rate) = self.flow.per_second {
            self.next_seconds += f64::from(drawn as f32 / rate * self.stream.random_range(0.3..1.7));
        }
        party
    }

    fn leader(&mut self, terrain: &Terrain, taken: &Spots) -> Option<Entrant> {
        let (flow, stream) = (&self.flow, &mut self.stream);
        let speed = (flow.speed.0 + flow.speed.1 * normal(stream).clamp(-2.5, 2.5)).clamp(SPEED_RANGE.0, SPEED_RANGE.1);
        (0..ATTEMPTS).find_map(|attempt| {
            let (start, goal) = (flow.from.draw(stream), flow.to.choose(stream)?.draw(stream));
            let is_poor = attempt < CHOOSY_ATTEMPTS
                && (taken.any_within(start, 0.7 - 0.014 * attempt as f32) || start.distance(goal) < 2.0);
            if is_poor || !has_room(terrain, start) || !has_room(terrain, goal) {
                return None;
            }
            let route = Route::find(terrain, start, goal)?;
            // People who stream in were already walking.
            let velocity = if flow.per_second.is_some() { route.direction * speed * 0.8 } else { Vec2::ZERO };
            let person = Person {
                time: self.next_seconds as f32,
                speed,
                velocity,
                population: flow.population,
                ..Person::new(0, start, goal)
            };
            Some(Entrant { person, route })
        })
    }
}

fn has_room(terrain: &Terrain, point: Vec2) -> bool {
    terrain.walls.distance(point) > WALL_CLEARANCE && terrain.plan.contains(point)
}

/// Someone `place` steps to the leader's left, or failing that behind it.
fn companion(terrain: &Terrain, leader: &Entrant, place: f32) -> Option<Entrant> {
    let (ahead, first) = (leader.route.direction, &leader.person);
    let beside = |point: Vec2| {
        let spots = [ahead.perp(), -ahead].map(|direction| point + direction * place * ABREAST);
        spots.into_iter().find(|&spot| has_room(terrain, spot) && !terrain.walls.lie_between(point, spot))
    };
    let (start, goal) = (beside(first.start)?, beside(first.goal).unwrap_or(first.goal));
    Some(Entrant { route: Route::find(terrain, start, goal)?, person: Person { start, goal, ..first.clone() } })
}
