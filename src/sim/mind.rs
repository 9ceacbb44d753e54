//! What a mind is to the simulator.

use std::sync::Arc;

use bevy::prelude::*;

use super::bodies::{Body, Crowd, Member, Slot, Walker, Wish, is_in_sight};
use super::place::Terrain;
use super::routes::Route;
use crate::parallel;

/// Turns what a walker can see into a wish to move. The body, the route and the contact guard
/// are the simulator's, and the same for every mind.
pub trait Mind: Send + Sync + 'static {
    /// The velocity that the walker wishes for, in m/s. Asked ten times a simulated second.
    fn wish(&self, view: &View<'_>) -> Vec2;
}

/// A mind that is asked once a step for all its walkers together, as suits a network or another language.
pub trait CrowdMind: Send + Sync + 'static {
    /// The velocity that each walker wishes for, in m/s. The views are in order of id. Whoever gets none stands.
    fn wishes(&self, views: &[View<'_>]) -> Vec<Vec2>;
}

/// A mind with stages and components of its own.
pub trait StagedMind: Send + Sync + 'static {
    /// Adds its resources and systems. Called once, before anyone enters.
    fn install(&self, world: &mut World, schedule: &mut Schedule);

    /// Gives its components to a walker who is entering.
    fn equip(&self, walker: &mut EntityWorldMut);
}

/// A [`CrowdMind`] as a component.
#[derive(Component, Clone)]
pub struct SharedMind(pub Arc<dyn CrowdMind>);

impl StagedMind for SharedMind {
    fn install(&self, _: &mut World, _: &mut Schedule) {}

    fn equip(&self, walker: &mut EntityWorldMut) {
        walker.insert(self.clone());
    }
}

/// A [`Mind`] as a component.
#[derive(Component, Clone)]
pub struct SimpleMind(pub Arc<dyn Mind>);

impl StagedMind for SimpleMind {
    fn install(&self, _: &mut World, _: &mut Schedule) {}

    fn equip(&self, walker: &mut EntityWorldMut) {
        walker.insert(self.clone());
    }
}

/// The world from one walker's place. Offsets are in metres from the walker, along the plan's axes.
pub struct View<'a> {
    walker: &'a Walker,
    body: &'a Body,
    route: &'a Route,
    slot: usize,
    crowd: &'a Crowd,
    terrain: &'a Terrain,
}

/// A person or an obstacle in sight.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Neighbour {
    /// From the walker to the neighbour's centre.
    pub offset: Vec2,
    /// In m/s.
    pub velocity: Vec2,
    /// Of a person's hard core, or of an obstacle. A long one counts as the disc at its nearest part.
    pub radius: f32,
}

impl View<'_> {
    /// The walker's id.
    pub fn id(&self) -> u64 {
        self.walker.id
    }

    /// Where it is, in the plan's coordinates.
    pub fn position(&self) -> bevy::math::DVec2 {
        self.terrain.plan.global(self.body.position)
    }

    /// The walker's own velocity.
    pub fn velocity(&self) -> Vec2 {
        self.body.velocity
    }

    /// The speed at which it would walk alone.
    pub fn preferred_speed(&self) -> f32 {
        self.walker.preferred_speed
    }

    /// The unit vector along its route.
    pub fn route_direction(&self) -> Vec2 {
        self.route.direction
    }

    /// The corridor that its route leaves it, as lines across it from the nearest on: the offsets to the left and the
    /// right end of each. There are none where the goal lies in the open.
    pub fn corridor(&self) -> impl Iterator<Item = [Vec2; 2]> {
        self.route.corridor().iter().map(|gate| gate.ends().map(|end| end - self.body.position))
    }

    /// The people and obstacles within `range`, in any direction, that no wall hides.
    pub fn neighbours(&self, range: f32) -> Vec<Neighbour> {
        let here = self.body.position;
        let mut found = Vec::new();
        let look = |other: &Member| {
            if other.position.distance(here) < range + other.radius && is_in_sight(self.terrain, self.body, other) {
                found.push(Neighbour { offset: other.position - here, velocity: other.velocity, radius: other.radius });
            }
        };
        self.crowd.each_other(self.slot, here, range, look);
        found
    }

    /// The offset to the nearest point of any wall, if that is within `range`.
    pub fn nearest_wall(&self, range: f32) -> Option<Vec2> {
        let offset =
            (self.body.clearance < range).then(|| self.terrain.walls.nearest(self.body.position) - self.body.position);
        offset.filter(|offset| offset.length() < range)
    }
}

pub fn consult(
    crowd: Res<Crowd>,
    terrain: Res<Terrain>,
    mut walkers: Query<(&SimpleMind, &Walker, &Body, &Route, &Slot, &mut Wish)>,
    mut sharing: Query<(&SharedMind, &Walker, &Body, &Route, &Slot, &mut Wish), Without<SimpleMind>>,
) {
    let mut sharing: Vec<_> = sharing.iter_mut().collect();
    sharing.sort_unstable_by_key(|(_, walker, ..)| walker.id);
    while let Some(mind) = sharing.first().map(|(mind, ..)| Arc::clone(&mind.0)) {
        let own = sharing.extract_if(.., |(other, ..)| Arc::ptr_eq(&other.0, &mind));
        let (views, wishes): (Vec<View>, Vec<_>) = own
            .map(|(_, walker, body, route, slot, wish)| {
                (View { walker, body, route, slot: slot.0, crowd: &crowd, terrain: &terrain }, wish)
            })
            .unzip();
        let wished = mind.wishes(&views).into_iter().chain(std::iter::repeat(Vec2::ZERO));
        wishes.into_iter().zip(wished).for_each(|(mut wish, wished)| wish.0 = wished);
    }
    parallel::each(&mut walkers, |(mind, walker, body, route, slot, mut wish)| {
        wish.0 = mind.0.wish(&View { walker, body, route, slot: slot.0, crowd: &crowd, terrain: &terrain });
    });
}
