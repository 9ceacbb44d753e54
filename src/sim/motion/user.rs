//! The user's own figure: a walker to everyone else, with no mind and no route.

use bevy::prelude::*;

use super::handling::{Demand, Handling};
use crate::error::{Error, Result};
use crate::scene::Overhead;
use crate::sim::bodies::{Body, History, USER_ID, Walker, Wish};

use crate::sim::place::{CORE_RADIUS, Terrain};

/// The body's own limits come on top of these.
const ON_FOOT: Handling = Handling { top_speed: 1.45, acceleration: 4.0, braking: 1.5, radius: None };

/// A body comes to rest about where it would be in so many seconds.
const LAG_SECONDS: f32 = 0.2;

/// A point that it makes for is as seen from above, as it may take stairs on the way.
#[derive(Component)]
pub struct User(pub Demand<Overhead>);

fn standing(terrain: &Terrain, at: Vec2, heading: Vec2) -> Body {
    Body::new(terrain, terrain.walls.push_clear(terrain.onto_floor(at), CORE_RADIUS), Vec2::ZERO, heading)
}

pub fn place(world: &mut World, at: Vec2, heading: Vec2) {
    remove(world);
    let body = standing(world.resource(), at, heading);
    let walker = Walker::mindless(USER_ID, body.position, ON_FOOT.top_speed, world.resource());
    let user = User(Demand::Toward(world.resource::<Terrain>().plan.stack.overhead(body.position)));
    world.spawn((walker, body, History::steady(body.position, Vec2::ZERO), user));
}

pub fn walk(world: &mut World, demand: Demand<Overhead>) -> Result<()> {
    let mut users = world.query::<&mut User>();
    users.single_mut(world).map_err(|_| Error::new("the user's figure is not in the scene now"))?.0 = demand;
    Ok(())
}

pub fn remove(world: &mut World) {
    if let Ok(entity) = world.query_filtered::<Entity, With<User>>().single(world) {
        world.despawn(entity);
    }
}

pub fn steer(terrain: Res<Terrain>, mut users: Query<(&User, &Walker, &mut Body, &mut Wish)>) {
    for (user, walker, mut body, mut wish) in &mut users {
        // It aims from where it would come to rest, as the body lags behind the wish.
        let Overhead(here) = terrain.plan.stack.overhead(body.position);
        let (heading, speed) =
            ON_FOOT.pivot(here + LAG_SECONDS * body.velocity, body.heading, user.0.map(|place| place.0));
        body.heading = heading;
        wish.0 = heading * speed * (walker.preferred_speed / walker.level_speed);
    }
}
