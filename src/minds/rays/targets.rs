//! The lines on the floor that lead a walker on: placed by hand in a lesson, and otherwise derived from its route.

use bevy::prelude::*;

use crate::sim::place::Terrain;
use crate::sim::routes::Route;

/// In metres: the widest opening that counts as a door, and how far a line reaches to each side of the way.
const WIDEST_DOOR: f32 = 3.0;
const HALF_LENGTH: f32 = 2.0;
/// The least and the most from one derived target to the next.
const CLOSEST_TARGETS: f32 = 0.7;
const FURTHEST_TARGETS: f32 = 9.0;

pub type Line = [Vec2; 2];

#[derive(Debug, Clone, Default)]
pub struct Targets {
    /// With whether each has been reached.
    lines: Vec<(Line, bool)>,
    /// When the route that they are for was found, and where the walker last was.
    last: Option<(u64, Vec2)>,
    /// How often it has crossed a target for the first time, and how often again.
    pub crossings: [u32; 2],
}

/// How many times `way` it is from `from` to a line.
pub fn reach(from: Vec2, way: Vec2, [a, b]: Line) -> Option<f32> {
    let left = way.perp_dot(b - from);
    let right = way.perp_dot(a - from);
    Some((a - from).perp_dot(b - from) / (left - right)).filter(|share| left * right <= 0.0 && *share >= 0.0)
}

impl Targets {
    /// Those that have not been reached.
    pub fn ahead(&self) -> impl Iterator<Item = Line> {
        self.lines.iter().filter(|(_, is_reached)| !is_reached).map(|(line, _)| *line)
    }

    pub fn update(&mut self, placed: &[Line], terrain: &Terrain, route: &Route, here: Vec2) {
        let last = self.last.replace((route.found_step, here));
        let before = last.map_or(here, |(_, position)| position);
        for index in 0..self.lines.len() {
            let (line, is_reached) = self.lines[index];
            if reach(before, here - before, line).is_some_and(|share| share < 1.0) {
                self.crossings[usize::from(is_reached)] += 1;
                // Derived ones are in order, and whoever has cut one out need not go back for it.
                let first = if placed.is_empty() { 0 } else { index };
                self.lines[first..=index].iter_mut().for_each(|(_, is_reached)| *is_reached = true);
            }
        }
        if last.is_none_or(|(step, _)| placed.is_empty() && step != route.found_step) {
            let lines = if placed.is_empty() { derive(terrain, route, here) } else { placed.to_vec() };
            self.lines = lines.into_iter().map(|line| (line, false)).collect();
        }
    }
}

/// A line in each door and across each bend, and more along a leg whose end is too far to see.
fn derive(terrain: &Terrain, route: &Route, here: Vec2) -> Vec<Line> {
    // Points of the way, each with its door if it is in one.
    let mut marks: Vec<(Vec2, Option<Line>)> = Vec::new();
    // Its route is found anew on the next floor.
    let (on_floor, way_off) = route.on_this_floor();
    for (index, gate) in on_floor.iter().chain(way_off).enumerate() {
        let door = Some(gate.ends())
            .filter(|[left, right]| index == on_floor.len() || gate.is_opening && left.distance(*right) < WIDEST_DOOR);
        let corner = gate.bounds.iter().find(|bound| bound.is_turn);
        let beside = corner.map(|bound| terrain.walls.push_clear(bound.at.move_towards(gate.crossing, 0.2), 0.2));
        let Some(at) = door.map(|_| gate.crossing).or(beside) else { continue };
        match marks.last_mut().filter(|(last, _)| last.distance(at) < CLOSEST_TARGETS) {
            Some(mark) if door.is_some() => *mark = (at, door),
            Some(_) => {}
            None => marks.push((at, door)),
        }
    }
    let across = |at: Vec2, way: Vec2| {
        [way.perp(), -way.perp()].map(|side| at + side * terrain.walls.free_distance(at, side, HALF_LENGTH))
    };
    let mut lines = Vec::new();
    let mut from = here;
    let goal = way_off.is_none().then_some((route.end, None));
    for (index, (at, door)) in marks.iter().copied().chain(goal).enumerate() {
        let (way, length) = (at - from).normalize_and_length();
        let pieces = (length / FURTHEST_TARGETS).ceil();
        lines.extend((1..pieces as u32).map(|piece| across(from.lerp(at, piece as f32 / pieces), way)));
        if index < marks.len() {
            let onward = (marks.get(index + 1).map_or(route.end, |(next, _)| *next) - at).normalize_or_zero();
            lines.push(door.unwrap_or_else(|| across(at, (way + onward).normalize_or(way))));
        }
        from = at;
    }
    lines
}

#[cfg(test)]
mod tests {
    use super::super::Rays;
    use super::*;
    use crate::minds::readings::Sensor;
    use crate::{Options, Scene, Simulation};

    /// A room, a door, and a corridor that bends.
    const PLAN: &str =
        "floor: [Rect((0, 0), (6, 6)), Rect((5, 4), (7, 5)), Rect((6.2, 3), (12, 6)), Rect((9, 3), (12, 14))]";

    fn first_look(placed: &[[(f64, f64); 2]]) -> (Scene, Rays) {
        let mut scene =
            Scene::from_ron(&format!("Scene(version: 1, {PLAN}, people: [(from: (1, 1), to: (10.5, 13))])")).unwrap();
        let placed = placed.iter().map(|ends| ends.map(|end| scene.plan.local(end.into()))).collect();
        std::sync::Arc::make_mut(&mut scene.fixtures).targets = placed;
        let mut simulation = Simulation::new(&scene, &Options::default().mind("rays")).unwrap();
        (0..4).for_each(|_| simulation.step());
        let Some((Sensor::Rays(mind), _)) = Sensor::of(&simulation.readings().walker(1).unwrap()) else { panic!() };
        (scene, mind.clone())
    }

    #[test]
    fn a_wall_hides_a_placed_target() {
        let sees = |line| first_look(&[line]).1.sight.rays.iter().any(|ray| ray.target.is_some());
        assert!(sees([(6.1, 4.0), (6.1, 5.0)]) && !sees([(9.0, 9.0), (12.0, 9.0)]));
    }

    #[test]
    fn on_a_plain_plan_targets_lie_in_the_door_and_across_the_bend() {
        let (scene, mind) = first_look(&[]);
        let lines: Vec<Line> = mind.targets.ahead().collect();
        let ends_at = |line: &Line, corner: (f64, f64)| {
            line.iter().any(|end| end.distance(scene.plan.local(corner.into())) < 0.5)
        };
        assert!(lines.len() == 2 && ends_at(&lines[0], (6.1, 4.0)) && ends_at(&lines[0], (6.1, 5.0)), "{lines:?}");
        assert!(ends_at(&lines[1], (9.0, 6.0)) && lines[1][0].distance(lines[1][1]) > HALF_LENGTH, "{lines:?}");
    }
}
