//! How a vehicle answers to being driven: its acceleration, its top speed and its turning circle. It stops at walls.

use bevy::math::Vec2;

use crate::geometry::Region;
use crate::scene::{Look, ObstacleKind};
use crate::sim::bodies::{Crowd, ObstacleBody};
use crate::sim::clock::STEP;
use crate::sim::place::Terrain;

/// It turns no more tightly than gives this many m/s².
const GRIP: f32 = 4.0;
/// The axle that does not steer lies this share of the length behind the middle.
const REAR_AXLE: f32 = 0.3;
/// Of the top speed.
const REVERSE: f32 = 0.3;
/// The way ahead is tried at places this far apart, in metres. No obstacle is shorter.
const PROBE: f32 = 0.1;
/// Of what turns on the spot, in radians a second: by the keys, and toward a point.
const KEY_TURN_RATE: f32 = 2.0;
const POINTER_TURN_RATE: f32 = 4.0;
/// Someone who is this deep in a vehicle after the contact guard has had its turn has nowhere to go, in metres.
const WEDGED: f32 = 0.05;

/// What is asked of something that is steered, in the plan's own frame.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Demand<Place = Vec2> {
    /// Straight there, through anything.
    Slide(Place),
    Toward(Place),
    Keys {
        ahead: f32,
        left: f32,
    },
}

impl<Place> Demand<Place> {
    pub fn map<Other>(self, convert: impl FnOnce(Place) -> Other) -> Demand<Other> {
        match self {
            Self::Slide(place) => Demand::Slide(convert(place)),
            Self::Toward(place) => Demand::Toward(convert(place)),
            Self::Keys { ahead, left } => Demand::Keys { ahead, left },
        }
    }
}

/// In metres and seconds.
#[derive(Debug, Clone, Copy)]
pub struct Handling {
    pub top_speed: f32,
    pub acceleration: f32,
    pub braking: f32,
    /// Of the rear axle's tightest turn. With none, it turns on the spot.
    pub radius: Option<f32>,
}

impl Handling {
    fn of(kind: ObstacleKind) -> Self {
        let (top_speed, acceleration, braking, lengths) = match kind.look {
            Look::Robot | Look::Drum | Look::Bench => (2.5, 2.5, 4.0, None),
            Look::Cyclist => (6.0, 1.5, 4.0, Some(1.1)),
            Look::Cart => (5.5, 2.0, 4.0, Some(1.1)),
            Look::Car => (11.0, 2.5, 6.0, Some(0.9)),
            Look::Bus | Look::Train => (9.0, 1.2, 4.0, Some(0.6)),
        };
        Self { top_speed, acceleration, braking, radius: lengths.map(|lengths| lengths * kind.footprint.size().x) }
    }

    /// The speed from which it stops within a distance, a step at a time.
    fn speed_within(self, metres: f32) -> f32 {
        let lag = self.braking * STEP;
        (lag * lag + 2.0 * self.braking * metres.max(0.0)).sqrt() - lag
    }

    fn next_speed(self, speed: f32, wanted: f32) -> f32 {
        let is_slowing = (wanted - speed) * speed < 0.0;
        let (aim, rate) = match is_slowing {
            true => (if wanted * speed < 0.0 { 0.0 } else { wanted }, self.braking),
            false => (wanted, self.acceleration),
        };
        speed + (aim - speed).clamp(-rate * STEP, rate * STEP)
    }

    /// The next heading and the wanted speed of what turns on the spot.
    pub fn pivot(self, position: Vec2, heading: Vec2, demand: Demand) -> (Vec2, f32) {
        match demand {
            Demand::Keys { ahead, left } => {
                let speed = ahead * self.top_speed * if ahead < 0.0 { 0.5 } else { 1.0 };
                (Vec2::from_angle(left * KEY_TURN_RATE * STEP).rotate(heading).normalize(), speed)
            }
            Demand::Toward(target) | Demand::Slide(target) if target.distance(position) < 0.05 => (heading, 0.0),
            Demand::Toward(target) | Demand::Slide(target) => {
                let (way, distance) = (target - position).normalize_and_length();
                let heading = heading.rotate_towards(way, POINTER_TURN_RATE * STEP).normalize();
                (heading, self.top_speed.min(self.speed_within(distance)) * heading.dot(way).max(0.0).powi(3))
            }
        }
    }
}

/// After its rear axle has gone so far along an arc. Backward is below zero, and left is above.
fn rolled(body: &ObstacleBody, metres: f32, curvature: f32) -> ObstacleBody {
    let axle = REAR_AXLE * body.kind.footprint.size().x;
    let half_turn = Vec2::from_angle(metres * curvature / 2.0);
    let chord = half_turn.rotate(body.heading);
    let heading = half_turn.rotate(chord);
    ObstacleBody { position: body.position + chord * metres + (heading - body.heading) * axle, heading, ..*body }
}

/// What a vehicle can drive on: the floor, and the roads.
#[derive(Clone, Copy)]
pub struct Ground<'a> {
    pub terrain: &'a Terrain,
    pub roads: &'a [Region],
}

impl Ground<'_> {
    /// The obstacle a step later.
    pub fn drive(self, body: &ObstacleBody, demand: Demand) -> ObstacleBody {
        let handling = Handling::of(body.kind);
        let Some(radius) = handling.radius else {
            let (heading, wanted) = handling.pivot(body.position, body.heading, demand);
            let speed = handling.next_speed(body.velocity.length().copysign(body.velocity.dot(body.heading)), wanted);
            let end = body.position + heading * speed * STEP;
            let size = body.kind.footprint.size();
            let position = match speed == 0.0 {
                true => body.position,
                false => {
                    let end = self.terrain.walls.within_sheet(end, size.max_element() / 2.0);
                    self.terrain.walls.confine(body.position, end, size.max_element() / 2.0)
                }
            };
            return ObstacleBody { position, heading, ..*body };
        };
        let speed = body.velocity.dot(body.heading);
        let (wanted, lock) = match demand {
            Demand::Keys { ahead, left } => (ahead * handling.top_speed, left),
            Demand::Toward(target) | Demand::Slide(target) => self.pursue(body, handling, radius, target),
        };
        let curvature = lock * radius.recip().min(GRIP / (speed * speed));
        let way = if speed.abs() > 0.01 { speed.signum() } else { wanted.signum() };
        let stopping = (speed.abs() + 1.0).powi(2) / (2.0 * handling.braking) + 1.0;
        let free = self.free_way(body, way * stopping, curvature);
        let safe = handling.speed_within(free - PROBE / 2.0);
        let speed = handling.next_speed(speed, wanted.max(-REVERSE * handling.top_speed).clamp(-safe, safe));
        // A wall that a late turn brings up stops it harder than its brakes could.
        rolled(body, (speed * STEP).clamp(-free, free), curvature)
    }

    /// Whether a move would press on someone whom a wall, or others, keep from giving way.
    pub fn pins_someone(self, body: &ObstacleBody, moved: &ObstacleBody, crowd: &Crowd) -> bool {
        let mut pins = false;
        crowd.each_within(moved.position, moved.kind.footprint.reach() + 1.0, |_, person| {
            let (gap, outward) = moved.gap_to(person.position);
            let gap_before = body.gap_to(person.position).0;
            if gap < person.radius
                && gap < gap_before
                && !self.terrain.walls.lie_between(body.position, person.position)
            {
                let room = self.terrain.walls.free_distance(person.position, outward, 2.0 * person.radius - gap);
                pins |= gap + room < 2.0 * person.radius - 1e-3 || gap_before < person.radius - WEDGED;
            }
        });
        pins
    }

    /// The speed and the share of full lock that bring it to a point. It backs up where it cannot turn in.
    fn pursue(self, body: &ObstacleBody, handling: Handling, radius: f32, target: Vec2) -> (f32, f32) {
        let length = body.kind.footprint.size().x;
        let speed = body.velocity.dot(body.heading);
        let to_go = body.position.distance(target) - length / 4.0;
        let (way, distance) = (target - body.position + body.heading * REAR_AXLE * length).normalize_and_length();
        let ahead = body.heading.dot(way);
        let left = body.heading.perp_dot(way);
        let needed = 2.0 * radius * left / distance;
        let is_backing = speed < -0.05;
        let pace = handling.top_speed.min(handling.speed_within(to_go));
        let lock = if ahead > 0.0 {
            (2.0 * radius * left / distance.min(1.5 * radius)).clamp(-1.0, 1.0)
        } else {
            left.signum()
        };
        let room = radius * if is_backing { 0.8 } else { 0.1 };
        let is_cornered = ahead < 0.9 && self.free_way(body, room, lock / radius) < room;
        let cannot_turn_in = needed.abs() > if is_backing && ahead > 0.0 { 0.8 } else { 1.05 };
        let can_back = || self.free_way(body, -0.4, -left.signum() / radius) >= 0.4;
        match () {
            () if to_go < 0.1 => (0.0, 0.0),
            () if ahead < 0.0 && needed.abs() <= 1.0 && distance < radius + length => (-pace, needed),
            () if (cannot_turn_in || is_cornered) && (is_backing || speed < 0.05 || cannot_turn_in) && can_back() => {
                (-pace, -left.signum())
            }
            () => (pace.min((GRIP * radius / lock.abs()).sqrt()), lock),
        }
    }

    /// How many of so many metres along an arc it can go. One that was put down on a wall can leave it.
    fn free_way(self, body: &ObstacleBody, metres: f32, curvature: f32) -> f32 {
        if self.meets_wall(body) {
            return metres.abs();
        }
        let mut later = *body;
        let blocked = (0..(metres.abs() / PROBE).ceil() as u32).find(|_| {
            later = rolled(&later, PROBE.copysign(metres), curvature);
            self.meets_wall(&later)
        });
        blocked.map_or(metres.abs(), |probes| (probes as f32 - 0.1).max(0.0) * PROBE)
    }

    /// A kerb is no wall to it, and the foot of a stair is one.
    fn meets_wall(self, body: &ObstacleBody) -> bool {
        let mut meets =
            self.terrain.walls.stair_ends(body.position).any(|[left, right]| body.meets(left, right).is_some());
        self.terrain.walls.each_near(body.position, body.kind.footprint.reach(), |from, to| {
            let beyond = body
                .meets(from, to)
                .map(|at| at.move_towards(from.midpoint(to), 0.01) - (to - from).normalize_or_zero().perp() * 0.01);
            meets |= beyond.is_some_and(|beyond| !self.roads.iter().any(|road| road.contains(beyond)));
        });
        meets
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scene::Scene;
    use crate::scene::intervention::ObstacleId;

    const OPEN: &str = "floor: [Rect((-200, -200), (200, 200))]";

    /// Each step of a vehicle that starts in the middle of the plan, facing east.
    fn drive(place: &str, kind: ObstacleKind, demand: Demand, seconds: usize) -> Vec<ObstacleBody> {
        let scene = Scene::from_ron(&format!("Scene(version: 1, {place})")).unwrap();
        let ground = Ground { terrain: &Terrain::new(scene.plan.clone()), roads: &scene.fixtures.roads };
        let next = |body: &ObstacleBody| {
            let next = ground.drive(body, demand);
            Some(ObstacleBody { velocity: (next.position - body.position) / STEP, ..next })
        };
        let first = ObstacleBody::at_rest(ObstacleId::MOUSE, kind, Vec2::ZERO, Vec2::X);
        std::iter::successors(Some(first), next).take(10 * seconds + 1).collect()
    }

    fn car() -> ObstacleKind {
        ObstacleKind::rectangle(4.4, 1.8)
    }

    #[test]
    fn a_car_gathers_speed_and_turns_no_tighter_than_its_circle() {
        let straight = drive(OPEN, car(), Demand::Keys { ahead: 1.0, left: 0.0 }, 8);
        assert!((straight[20].velocity.x - 5.0).abs() < 0.01 && (straight[80].velocity.x - 11.0).abs() < 0.01);
        let round = drive(OPEN, car(), Demand::Keys { ahead: 0.2, left: 1.0 }, 20);
        let across = round.iter().map(|body| body.position.y).fold(0.0, f32::max);
        assert!((7.9..8.3).contains(&across), "{across}");
    }

    #[test]
    fn every_vehicle_comes_to_rest_at_a_point_on_any_side() {
        let kinds =
            [car(), ObstacleKind::rectangle(12.0, 2.5), ObstacleKind::rectangle(1.8, 0.6), ObstacleKind::disc(0.6)];
        for (kind, metres) in kinds.into_iter().flat_map(|kind| [2.0, 5.0, 9.0, 30.0].map(|metres| (kind, metres))) {
            for target in (0..12).map(|turn| Vec2::from_angle(turn as f32 * 0.53) * metres) {
                let end = *drive(OPEN, kind, Demand::Toward(target), 40).last().unwrap();
                // A bus does not shunt for a point that is beside its middle.
                let is_there =
                    end.gap_to(target).0 < 0.2 || end.position.distance(target) < kind.footprint.size().x / 4.0 + 0.15;
                assert!(is_there && end.velocity.length() < 0.01, "{kind:?} to {target}: {end:?}");
            }
        }
    }

    #[test]
    fn a_wall_or_a_thin_post_stops_it_and_a_kerb_does_not() {
        let reach = |across: &str, kind: ObstacleKind| {
            let place = format!("floor: [Rect((-60, -20), (60, 20))], {across}");
            let end = *drive(&place, kind, Demand::Toward(Vec2::X * 40.0), 30).last().unwrap();
            end.position.x + kind.footprint.size().x / 2.0
        };
        for kind in [car(), ObstacleKind::disc(0.6)] {
            assert!((29.6..30.01).contains(&reach("walls: [Rect((30, -20), (30.02, 20))]", kind)));
        }
        assert!((29.6..30.0).contains(&reach("walls: [Rect((30, 0.3), (30.05, 0.35))]", car())));
        assert!(reach("props: [(Road, Rect((30, -20), (34, 20)))]", car()) > 40.0);
    }

    #[test]
    fn with_its_nose_to_a_wall_it_backs_out() {
        let place = "floor: [Rect((-40, -40), (40, 40))], walls: [Rect((2.4, -40), (3, 40))]";
        let steps = drive(place, car(), Demand::Toward(Vec2::new(-25.0, 8.0)), 30);
        assert!(steps.last().unwrap().gap_to(Vec2::new(-25.0, 8.0)).0 < 0.2);
        assert!(steps.iter().all(|body| body.outline(1.0).iter().all(|(point, _)| point.x < 2.41)));
    }
}
