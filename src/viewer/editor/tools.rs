//! What a drag on the ground draws.

use bevy::math::DVec2;

use super::items::Item;
use super::levels;
use crate::scene::Look;
use crate::scene::file::format::{
    DoorEntry, FlowEntry, LiftEntry, LineEntry, MotionEntry, ObstacleEntry, SceneFile, SignalEntry, StopEntry,
    TimedZoneEntry, ZoneEntry,
};
use crate::scene::file::shape::{Point, Shape, tidy};

const THICKNESS: f64 = 0.2;
/// A drag that begins this near to the end of a queue or a path carries it on, in metres.
const JOINING: f64 = 0.6;
/// The least and the most seconds that someone stands at a new gate.
const GATE_SERVICE: (f32, f32) = (1.5, 2.5);
const PEOPLE_PER_SQUARE_METRE: f64 = 1.0;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub enum Tool {
    #[default]
    Select,
    Wall,
    Block,
    Floor,
    Door,
    Source,
    Exit,
    Stop,
    Queue,
    Signal,
    Obstacle,
    Path,
    Line,
    Area,
    Stair,
    Gate,
    OneWay,
    Lift,
    Smoke,
    Refuge,
}

pub const TOOLS: [(Tool, &str); 20] = [
    (Tool::Select, "Click something to select it. Drag it to move it, or drag a corner."),
    (Tool::Wall, "Drag from one end of a wall to the other."),
    (Tool::Block, "Drag out a solid rectangle."),
    (Tool::Floor, "Drag out more floor."),
    (Tool::Door, "Drag across an opening, or along a wall to cut one."),
    (Tool::Source, "Drag out the area where people start."),
    (Tool::Exit, "Drag out the area where people leave."),
    (Tool::Stop, "Drag out a waypoint or a waiting area, and then tick it in a source."),
    (Tool::Queue, "Drag from the counter back along the line, or on from a queue's end. Then tick it in a source."),
    (Tool::Signal, "Drag out a crossing with a traffic light."),
    (Tool::Obstacle, "Drag from its middle to its edge."),
    (Tool::Path, "Drag from an obstacle, or from the end of its path, to where it goes next."),
    (Tool::Line, "Drag a line that counts who crosses it."),
    (Tool::Area, "Drag out an area that measures density and speed."),
    (Tool::Stair, "Drag from its foot to its head, on the next level up. If there is none, one is added."),
    (Tool::Gate, "A door at which each person stands for a moment. Drag as for a door."),
    (Tool::OneWay, "A door that is passed from the right of your drag to its left."),
    (Tool::Lift, "Drag out the car's floor. It serves every level; draw walls round it, with a doorway."),
    (Tool::Smoke, "Drag out a timed zone that slows people, shortens their sight or is shunned."),
    (Tool::Refuge, "Drag out where people in wheelchairs wait, if they have no way out."),
];

pub fn free_name<T>(kind: &str, list: &[T], name_of: fn(&T) -> &String) -> String {
    let mut names = (1..).map(|number: u32| format!("{kind} {number}"));
    names.find(|name| list.iter().all(|other| name_of(other) != name)).unwrap_or_default()
}

fn push<T>(list: &mut Vec<T>, entry: T) -> usize {
    list.push(entry);
    list.len() - 1
}

fn apart(a: Point, b: Point) -> f64 {
    DVec2::from(a).distance(b.into())
}

/// The direction across a line.
fn left_of(from: Point, to: Point) -> Point {
    tidy((DVec2::from(to) - DVec2::from(from)).normalize_or(DVec2::X).perp())
}

/// Returns the index of its stop.
fn add_to_queue(file: &mut SceneFile, level: Option<&str>, from: Point, to: Point) -> usize {
    let ends_here = |stop: &StopEntry| {
        stop.at.split().0 == level && stop.queue.last().is_some_and(|last| apart(*last, from) < JOINING)
    };
    let index = file.stops.iter().position(ends_here).unwrap_or_else(|| {
        let name = free_name("queue", &file.stops, |stop| &stop.name);
        push(
            &mut file.stops,
            StopEntry {
                name,
                at: Shape::Circle(from, 0.5).on(level),
                wait: (3.0, 6.0).into(),
                queue: vec![from],
                ..Default::default()
            },
        )
    });
    file.stops[index].queue.push(to);
    index
}

/// Returns the index of its obstacle. A path that begins at none gets a robot.
fn add_to_path(file: &mut SceneFile, level: Option<&str>, from: Point, to: Point) -> usize {
    let ends_here = |obstacle: &ObstacleEntry| {
        let reach = obstacle.radius.or(obstacle.length.map(|length| length / 2.0)).unwrap_or(0.0);
        let is_at_end = obstacle.way().last().is_some_and(|last| apart(*last, from) < JOINING);
        obstacle.level.as_deref() == level && (is_at_end || apart(obstacle.at, from) < f64::from(reach))
    };
    let robot = ObstacleEntry {
        at: from,
        level: level.map(str::to_owned),
        radius: Some(0.5),
        look: Look::Robot,
        ..Default::default()
    };
    let index = file.obstacles.iter().position(ends_here).unwrap_or_else(|| push(&mut file.obstacles, robot));
    match &mut file.obstacles[index].motion {
        Some(MotionEntry::Patrol { through, .. }) => through.push(to),
        Some(MotionEntry::Path { time, through, .. }) => {
            let (then, last) = through.last().copied().unwrap_or((*time, from));
            through.push((then + (apart(last, to) as f32).ceil().max(1.0), to));
        }
        other => *other = Some(MotionEntry::Patrol { through: vec![to], speed: 1.0 }),
    }
    index
}

impl Tool {
    pub fn shape(self, from: Point, to: Point) -> Shape {
        match self {
            Self::Wall
            | Self::Door
            | Self::Gate
            | Self::OneWay
            | Self::Line
            | Self::Queue
            | Self::Path
            | Self::Stair => Shape::Line(vec![from, to], THICKNESS),
            Self::Obstacle => {
                Shape::Circle(from, tidy(DVec2::X * DVec2::from(from).distance(to.into())).0.clamp(0.2, 5.0))
            }
            _ => Shape::Rect(from, to),
        }
    }

    pub fn add(self, file: &mut SceneFile, index: usize, from: Point, to: Point) -> Option<Item> {
        let level = file.levels.get(index).filter(|_| index > 0).map(|level| level.name.clone());
        let at = self.shape(from, to).on(level.as_deref());
        Some(match self {
            Self::Select => return None,
            Self::Stair => Item::Stair(levels::add_stair(file, index, from, to)),
            Self::Wall | Self::Block => Item::Wall(push(&mut file.walls, at)),
            Self::Floor => Item::Floor(push(&mut file.floor, at)),
            Self::Door | Self::Gate | Self::OneWay => {
                let name = free_name(if self == Self::Gate { "gate" } else { "door" }, &file.doors, |door| &door.name);
                let service = if self == Self::Gate { GATE_SERVICE } else { (0.0, 0.0) };
                let one_way = (self == Self::OneWay).then(|| left_of(from, to));
                Item::Door(push(
                    &mut file.doors,
                    DoorEntry { name, at, service: service.into(), one_way, ..DoorEntry::default() },
                ))
            }
            Self::Lift => {
                if file.levels.len() < 2 {
                    levels::add(file);
                }
                let name = free_name("lift", &file.lifts, |lift| &lift.name);
                Item::Lift(push(&mut file.lifts, LiftEntry { name, at: self.shape(from, to), ..LiftEntry::default() }))
            }
            Self::Source => {
                let count =
                    ((to.0 - from.0) * (to.1 - from.1) * PEOPLE_PER_SQUARE_METRE).abs().round().clamp(5.0, 200.0);
                Item::Source(push(&mut file.flows, FlowEntry::new(at, count as usize)))
            }
            Self::Exit => {
                let name = free_name("exit", &file.exits, |exit| &exit.name);
                Item::Exit(push(&mut file.exits, ZoneEntry { name, at }))
            }
            Self::Refuge => {
                let name = free_name("refuge", &file.refuges, |refuge| &refuge.name);
                Item::Refuge(push(&mut file.refuges, ZoneEntry { name, at }))
            }
            Self::Smoke => {
                let name = free_name("smoke", &file.zones, |zone| &zone.name);
                let smoke =
                    TimedZoneEntry { name, at, pace: Some(0.5), sight: Some(3.0), shunned: true, ..Default::default() };
                Item::Zone(push(&mut file.zones, smoke))
            }
            Self::Stop => {
                let name = free_name("stop", &file.stops, |stop| &stop.name);
                Item::Stop(push(&mut file.stops, StopEntry { name, at, ..Default::default() }))
            }
            Self::Queue => Item::Queue(add_to_queue(file, level.as_deref(), from, to)),
            Self::Signal => {
                Item::Signal(push(&mut file.signals, SignalEntry { at, red: 20.0, green: 10.0, offset: 0.0 }))
            }
            Self::Path => Item::Path(add_to_path(file, level.as_deref(), from, to)),
            Self::Obstacle => {
                let &Shape::Circle(at, radius) = at.split().1 else { return None };
                let drum =
                    ObstacleEntry { at, level, radius: Some(radius as f32), look: Look::Drum, ..Default::default() };
                Item::Obstacle(push(&mut file.obstacles, drum))
            }
            Self::Line => {
                let name = free_name("line", &file.lines, |line| &line.name);
                Item::Line(push(&mut file.lines, LineEntry { name, from, to, level }))
            }
            Self::Area => {
                let name = free_name("area", &file.areas, |area| &area.name);
                Item::Area(push(&mut file.areas, ZoneEntry { name, at }))
            }
        })
    }
}
