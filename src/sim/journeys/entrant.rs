//! Someone who is ready to enter.

use super::itinerary::{Ending, Itinerary};
use super::ways::{Way, way_to_refuge};
use crate::error::{Error, Result};
use crate::scene::{Build, Person};
use crate::sim::place::{CORE_RADIUS, Terrain};
use crate::sim::routes::{Finder, Route};

pub struct Entrant {
    pub person: Person,
    /// Boxed, since lists of entrants are copied, and a whole crowd may be in one.
    pub route: Box<Route>,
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
    let clear = terrain.walls.push_clear(start, CORE_RADIUS);
    let person = Person { start: clear, goal, speeds: None, place: String::new(), ..*person };
    match Route::find(terrain, start, goal, build) {
        Some(route) => Ok(Entrant { person, route: route.into(), itinerary: None, source: None }),
        None => to_refuge(terrain, person, build).ok_or_else(no_route),
    }
}

/// For someone in a wheelchair who has no way to their goal.
pub fn to_refuge(terrain: &Terrain, person: Person, build: Build) -> Option<Entrant> {
    let Way { exit, goal, route, .. } = way_to_refuge(&Finder::plain(terrain, build), person.start)?;
    let itinerary = Some(Itinerary::new(&[], Ending::Refuge, exit));
    Some(Entrant { person: Person { goal, ..person }, route: route.into(), itinerary, source: None })
}
