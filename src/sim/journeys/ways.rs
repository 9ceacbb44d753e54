//! The quickest way to any of several exits, or to a goal.

use std::ops::Range;

use bevy::math::Vec2;

use crate::random::fork;
use crate::scene::Mobility;
use crate::scene::fixtures::Zone;
use crate::sim::place::spot_in;
use crate::sim::routes::{Finder, Goal, Route, Weighed};

/// Another exit must be this many seconds quicker.
const CLEARLY_QUICKER: f32 = 2.0;
/// Someone's patience with their exit falls with this power of how many times wider the other way is.
const WIDTH_DRAW: i32 = 3;
/// Exits that take up to this many times as long as the best are weighed in full, for the window to show.
const WORTH_SHOWING: f32 = 1.5;
/// A waiting area may reach through a wall or under an obstacle, so this many other spots in it are tried.
const OTHER_SPOTS: usize = 4;

pub struct Way {
    pub exit: Option<usize>,
    pub goal: Vec2,
    pub route: Route,
    pub seconds: f32,
}

/// The quickest way to any of these exits. One that the walker is bound for is left only for one that is clearly
/// quicker, and by the seconds of patience beside it. A wider way draws people, so it need save less.
pub fn way_out(finder: &Finder, exits: Range<usize>, from: Vec2, present: Option<(usize, f32)>) -> Option<Way> {
    let patience = present.map_or(0.0, |(_, seconds)| seconds);
    let present = present.map(|(exit, _)| exit);
    let stack = &finder.terrain.plan.stack;
    let least = |exit: usize| {
        let bounds = finder.terrain.exits[exit].bounds;
        let above = stack.beside(stack.overhead(from), bounds.center());
        above.distance(above.max(bounds.min).min(bounds.max)) / finder.costs.speed
    };
    let mut exits: Vec<usize> = exits.filter(|exit| !finder.terrain.exits[*exit].all.is_empty()).collect();
    exits.sort_by(|a, b| (Some(*a) != present).cmp(&(Some(*b) != present)).then(least(*a).total_cmp(&least(*b))));
    let mut best: Option<Way> = None;
    let mut weighed = Vec::new();
    let mut effort = 0;
    for exit in exits {
        let own = best.as_ref().filter(|way| way.exit == present).map(|way| way.route.narrowest());
        let limit = best.as_ref().map_or(f32::INFINITY, |way| way.seconds - own.map_or(0.0, |_| CLEARLY_QUICKER));
        let spots = &finder.terrain.exits[exit];
        let found = (least(exit) < limit).then(|| finder.find(from, Goal::Area(spots), WORTH_SHOWING * limit));
        let Some((mut route, seconds)) = found.flatten() else { continue };
        let goal = route.spot.filter(|_| route.ride.is_none()).unwrap_or(spots.all[0]);
        weighed.extend(std::mem::take(&mut route.weighed));
        weighed.push(Weighed { at: goal, seconds, is_queue: false });
        effort += route.effort;
        let reluctance = own.map_or(0.0, |width| patience * (width / route.narrowest()).min(1.0).powi(WIDTH_DRAW));
        if seconds + reluctance < limit {
            best = Some(Way { exit: Some(exit), goal, route, seconds });
        }
    }
    let mut way = best?;
    way.route.weighed = weighed.into();
    way.route.effort = effort;
    Some(way)
}

/// Only people in wheelchairs take one.
pub fn way_to_refuge(finder: &Finder, from: Vec2) -> Option<Way> {
    let may = finder.costs.mobility != Mobility::OnFoot;
    may.then(|| way_out(finder, finder.terrain.fixtures.refuge_numbers(), from, None)).flatten()
}

/// To a point or, if that is out of reach, to another of the area in which it was drawn.
pub fn way_to(finder: &Finder, from: Vec2, goal: Vec2, area: Option<&Zone>, seed: u64) -> Option<Way> {
    let stream = &mut fork(seed, "other spot", 0);
    let others = area.into_iter().cycle().take(OTHER_SPOTS).map_while(|area| spot_in(area, finder.terrain, stream));
    let mut best: Option<Way> = None;
    for goal in finder.terrain.foothold(goal).into_iter().chain(others) {
        let limit = best.as_ref().map_or(f32::INFINITY, |way| way.seconds);
        let found = finder.find(from, goal, limit).filter(|(_, seconds)| *seconds < limit);
        best = found.map(|(route, seconds)| Way { exit: None, goal, route, seconds }).or(best);
        if best.as_ref().is_some_and(|way| way.route.barrier.is_none()) {
            break;
        }
    }
    best
}
