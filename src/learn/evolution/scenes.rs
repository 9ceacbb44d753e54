//! The scenes on which the evolved walker is judged.

use std::f32::consts::TAU;

use bevy::math::Vec2;
use geo::Polygon;
use rand::RngExt;

use crate::error::Result;
use crate::learn::worlds::rect;
use crate::minds::evolved::TOP_SPEED;
use crate::random::{Stream, fork};
use crate::scene::{Plan, Population, Profile, Scene};

/// In metres: the length of the paper's passage, the side of a room, and how far apart the plans of one scene lie.
const WAY: f32 = 10.0;
const ROOM: f32 = 4.5;
const PITCH: f32 = 12.0;
const FLATS: usize = 12;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Scenario {
    /// One learner, from five headings, against people who walk straight.
    Alone,
    FiveAgainstFive,
    /// Five against five, and generated flats. In the passage alone, it never learns to turn a corner or to take a door.
    ManyPlans,
}

/// The parts of a scene, before it has a frame of its own.
#[derive(Default)]
struct Layout {
    floor: Vec<Polygon>,
    /// A start, a goal, the radians by which it faces away from that, and whether it is a learner.
    people: Vec<(Vec2, Vec2, f32, bool)>,
}

impl Layout {
    fn passage(&mut self, y: f32) {
        self.floor.push(rect(-1.0..WAY + 1.0, y..y + 4.0));
    }

    fn one_against_others(&mut self, y: f32, degrees: f32) {
        self.passage(y);
        self.people.push((Vec2::new(WAY, y + 2.0), Vec2::new(0.0, y + 2.0), degrees.to_radians(), true));
        for (x, lane) in [(3.0, 2.0), (1.5, 1.2), (1.0, 2.9), (0.0, 2.2)] {
            self.people.push((Vec2::new(x, y + lane), Vec2::new(WAY + 0.5, y + lane), 0.0, false));
        }
    }

    fn five_against_five(&mut self) {
        self.passage(0.0);
        for lane in (0..5).map(|place| 0.6 + 0.7 * place as f32) {
            let [west, east] = [0.0, WAY].map(|x| Vec2::new(x, lane));
            self.people.extend([(west, east, 0.0, true), (east, west, 0.0, true)]);
        }
    }

    /// Two rooms off a corridor. So many go from the first to the second, and so many the other way.
    fn flat(&mut self, y: f32, counts: [usize; 2], stream: &mut Stream) {
        let breadth = stream.random_range(1.2..2.2);
        self.floor.push(rect(0.0..2.0 * ROOM + 0.2, y..y + breadth));
        let corners = [0.0, ROOM + 0.2].map(|x| {
            let width = stream.random_range(0.7..1.2);
            let is_north = stream.random();
            let door = x + stream.random_range(0.0..ROOM - width);
            let wall = if is_north { y + breadth } else { y - 0.2 };
            let south = if is_north { wall + 0.2 } else { wall - ROOM };
            self.floor
                .extend([rect(door..door + width, wall - 0.1..wall + 0.3), rect(x..x + ROOM, south..south + ROOM)]);
            Vec2::new(x, south)
        });
        for (from, count) in counts.into_iter().enumerate() {
            for _ in 0..count {
                let [start, goal] = [from, 1 - from]
                    .map(|room| corners[room] + Vec2::from([(); 2].map(|()| stream.random_range(0.3..ROOM - 0.3))));
                self.people.push((start, goal, stream.random_range(0.0..TAU), true));
            }
        }
    }
}

impl Scenario {
    pub fn scene(self) -> Result<Scene> {
        let mut layout = Layout::default();
        let stream = &mut fork(0, "flats", 0);
        match self {
            Self::Alone => {
                (0..5).for_each(|copy| layout.one_against_others(PITCH * copy as f32, 35.0 * (copy as f32 - 2.0)))
            }
            _ => layout.five_against_five(),
        }
        let flats =
            [[1, 1], [2, 1], [2, 2], [6, 0]].into_iter().cycle().take(FLATS).filter(|_| self == Self::ManyPlans);
        flats.zip(1..).for_each(|(counts, place): (_, u8)| layout.flat(PITCH * f32::from(place), counts, stream));

        let mut scene = Scene::empty(Plan::new(&layout.floor, &[])?);
        scene.populations = ["direct", "evolved"]
            .map(|mind| Population { mind: Some(mind.into()), ..Population::everyone(Profile::TYPICAL) })
            .to_vec();
        for (start, goal, turn, is_learner) in layout.people {
            let [start, goal] = [start, goal].map(|point| scene.plan.local(point.as_dvec2()));
            let person = scene.add_person(start, goal);
            person.velocity = Vec2::from_angle(turn).rotate((goal - start).normalize()) * TOP_SPEED;
            person.speed = TOP_SPEED;
            person.population = Some(is_learner.into());
        }
        // The paper allows 2.5 times the shortest time.
        let longest_way = if self == Self::ManyPlans { 1.5 * WAY } else { WAY };
        scene.seconds = Some(2.5 * longest_way / TOP_SPEED);
        Ok(scene)
    }
}
