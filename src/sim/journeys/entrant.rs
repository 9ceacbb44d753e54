//! Someone who is ready to enter.

use super::itinerary::Itinerary;
use crate::error::{Error, Result};
use crate::scene::{Build, Person};
use crate::sim::place::{CORE_RADIUS, Terrain};
use crate::sim::routes::Route;

pub struct Entrant {
    pub person: Person,
    pub route: Route,
    pub itinerary: Option<Itinerary>,
    /// The number of its flow, once it is due.
    pub source: Option<usize>,
}

pub fn entrant(person: &Person, terrain: &Terrain, build: Build) -> Result<Entrant> {
    let fault = |cause: String| Error::new(format!("{}: person {} {cause}", person.place, person.id));
    let start_text = || terrain.plan.describe(person.start);
    let goal_text = || terrain.plan.describe(person.goal);
    let start = terrain
        .foothold(person.start)
        .ok_or_else(|| fault(format!("starts at {}, outside the walkable area", start_text())))?;
    let goal = terrain
        .foothold(person.goal)
        .ok_or_else(|| fault(format!("has the goal {}, outside the walkable area", goal_text())))?;
    let no_route =
        || fault(format!("has no route from {} to the goal {}; {}", start_text(), goal_text(), build.needs()));
    let route = Route::find(terrain, start, goal, build).ok_or_else(no_route)?;
    Ok(Entrant {
        person: Person { start: terrain.walls.push_clear(start, CORE_RADIUS), goal, place: String::new(), ..*person },
        route,
        itinerary: None,
        source: None,
    })
}
