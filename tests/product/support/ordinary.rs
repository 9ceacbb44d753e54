//! Ordinary scenes without end: offices, buildings, stations, halls and streets, with passages of every kind.
//! In each, everyone has a way.

use std::collections::BTreeMap;

use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

const STOREY: f64 = 3.0;

pub fn ordinary_scene(seed: u64) -> String {
    let mut draft = Draft { random: Xoshiro256PlusPlus::seed_from_u64(seed), fields: BTreeMap::new(), people: 0 };
    draft.people = draft.random.random_range(20..110);
    let profile = ["default", "default", "design", "cautious", "hurried"][draft.random.random_range(0..5)];
    let parties = if draft.chance(0.4) { "[5, 3, 1]" } else { "[1]" };
    let elderly = if draft.chance(0.3) { 0.25 } else { 0.0 };
    for population in [
        format!(r#"name: "adults", group_sizes: {parties}"#),
        format!(r#"name: "elderly", kind: Elderly, share: {elderly}"#),
        r#"name: "wheels", kind: Wheelchair, share: 0"#.into(),
    ] {
        draft.add("populations", format!(r#"({population}, profile: "{profile}")"#));
    }
    let kinds = [Draft::office, Draft::building, Draft::station, Draft::halls, Draft::street];
    kinds[seed as usize % kinds.len()](&mut draft);
    let fields = draft.fields.iter().map(|(name, entries)| format!("{name}: [\n{}\n],\n", entries.join(",\n")));
    format!("Scene(version: 1, about: \"{profile}\",\n{})\n", fields.collect::<String>())
}

fn rect(level: usize, [x, y, to_x, to_y]: [f64; 4]) -> String {
    let shape = format!("Rect(({x:.3}, {y:.3}), ({to_x:.3}, {to_y:.3}))");
    if level == 0 { shape } else { format!(r#"On("{level}", {shape})"#) }
}

struct Draft {
    random: Xoshiro256PlusPlus,
    fields: BTreeMap<&'static str, Vec<String>>,
    people: usize,
}

impl Draft {
    fn add(&mut self, field: &'static str, entry: String) {
        self.fields.entry(field).or_default().push(entry);
    }

    fn chance(&mut self, share: f64) -> bool {
        self.random.random_bool(share)
    }

    fn metres(&mut self, least: f64, most: f64) -> f64 {
        (self.random.random_range(least..most) * 20.0).round() / 20.0
    }

    fn pick(&mut self, shapes: &[String]) -> String {
        shapes[self.random.random_range(0..shapes.len())].clone()
    }

    fn levels(&mut self, count: usize, height: f64) {
        (0..count)
            .for_each(|level| self.add("levels", format!(r#"(name: "{level}", height: {})"#, height * level as f64)));
    }

    fn exit(&mut self, name: &str, at: String) {
        self.add("exits", format!(r#"(name: "{name}", at: {at})"#));
    }

    /// They are there at once, or come over up to a minute.
    fn flow(&mut self, from: &str, count: usize, rest: &str) {
        let count = count.max(1);
        let timing = match self.chance(0.6) {
            true => format!("per_second: {:.2}", 0.05 + count as f64 / self.metres(20.0, 60.0)),
            false => format!("reaction: (0, {})", self.metres(0.0, 12.0)),
        };
        self.add("flows", format!("(from: {from}, count: {count}, {timing}, {rest})"));
    }

    fn wheelchair(&mut self, from: &str, rest: &str) {
        self.flow(from, 1, &format!(r#"population: "wheels", {rest}"#));
    }

    fn door(&mut self, at: &str, rules: &str) {
        let number = self.fields.get("doors").map_or(0, Vec::len);
        self.add("doors", format!(r#"(name: "door {number}", at: {at}, {rules})"#));
    }

    /// Rules that end with it open.
    fn closings(&mut self) -> String {
        let closes = self.metres(0.0, 25.0);
        let opens = closes + self.metres(3.0, 30.0);
        format!("closes: [{closes}], opens: [{opens}], announced: {}", self.chance(0.3))
    }

    fn any_door(&mut self, at: &str) {
        let rules = match self.random.random_range(0..8) {
            0 | 1 => self.closings(),
            2 => format!("per_second: {}", self.metres(0.6, 1.5)),
            3 => String::new(),
            _ => return,
        };
        self.door(at, &rules);
    }

    /// A wall along y, so thick, with gaps that are given by their middles and widths. Gives a door for each.
    fn partition(
        &mut self,
        level: usize,
        [x, thickness]: [f64; 2],
        [low, high]: [f64; 2],
        gaps: &[(f64, f64)],
    ) -> Vec<String> {
        let mut from = low;
        for (middle, width) in gaps {
            self.add("walls", rect(level, [x - thickness / 2.0, from, x + thickness / 2.0, middle - width / 2.0]));
            from = middle + width / 2.0;
        }
        self.add("walls", rect(level, [x - thickness / 2.0, from, x + thickness / 2.0, high]));
        gaps.iter()
            .map(|(middle, width)| rect(level, [x - 0.1, middle - width / 2.0, x + 0.1, middle + width / 2.0]))
            .collect()
    }

    /// Rooms of 5 m along a corridor from x = 0, drawn as floors that only touch. Gives the inside of each.
    fn rooms(&mut self, level: usize, count: usize, corridor: f64, least_door: f64) -> Vec<String> {
        self.add("floor", rect(level, [0.0, -corridor / 2.0, 5.0 * count as f64, corridor / 2.0]));
        let mut insides = Vec::new();
        for (x, side) in (0..count).flat_map(|room| [(5.0 * room as f64, 1.0), (5.0 * room as f64, -1.0)]) {
            let y = |depth: f64| side * (corridor / 2.0 + depth);
            let jamb = x + self.metres(0.3, 3.4);
            let doorway = rect(level, [jamb, y(0.0), jamb + self.metres(least_door, 1.25), y(0.15)]);
            self.any_door(&doorway);
            self.add("floor", doorway);
            self.add("floor", rect(level, [x + 0.06, y(0.15), x + 4.94, y(4.6)]));
            if self.chance(0.4) {
                self.add("props", format!("(Bench, {})", rect(level, [x + 1.5, y(2.0), x + 3.2, y(2.8)])));
            }
            insides.push(rect(level, [x + 0.3, y(0.6), x + 4.7, y(4.4)]));
        }
        insides
    }

    /// An evacuation, or a day on which people also come in.
    fn occupy(&mut self, rooms: &[String], entrance: &str) {
        let coming = if self.chance(0.6) { self.people / 3 } else { 0 };
        for _ in 0..6 {
            let from = self.pick(rooms);
            let to = if coming > 0 && self.chance(0.3) { rooms.join(", ") } else { String::new() };
            self.flow(&from, (self.people - coming) / 6, &format!("to: [{to}]"));
        }
        if coming > 0 {
            self.flow(entrance, coming, &format!("to: [{}]", rooms.join(", ")));
        }
    }

    fn office(&mut self) {
        let count = self.random.random_range(2..6);
        let corridor = self.metres(1.15, 2.4);
        let has_wheels = self.chance(0.4);
        let rooms = self.rooms(0, count, corridor, if has_wheels { 0.9 } else { 0.7 });
        self.add("floor", rect(0, [-8.0, -4.0, 0.0, 4.0]));
        let width = self.metres(0.9, 1.15);
        let front = self.partition(0, [-0.1, 0.2], [-4.0, 4.0], &[(0.0, width)]);
        self.any_door(&front[0]);
        self.exit("front", rect(0, [-8.0, -4.0, -7.0, 4.0]));
        let length = 5.0 * count as f64;
        if self.chance(0.5) {
            self.add("floor", rect(0, [length, -0.5, length + 3.0, 0.5]));
            self.door(&rect(0, [length, -0.5, length + 0.2, 0.5]), "one_way: (1, 0)");
            self.exit("fire", rect(0, [length + 2.0, -0.5, length + 3.0, 0.5]));
        }
        let entrance = rect(0, [-6.5, -3.5, -3.0, 3.5]);
        self.occupy(&rooms, &entrance);
        if has_wheels {
            let [from, to] = [self.pick(&rooms), self.pick(&rooms)];
            self.wheelchair(&from, "");
            self.wheelchair(&entrance, &format!("to: [{to}]"));
        }
        if corridor > 1.8 && self.chance(0.4) {
            let patrol = format!("Patrol(through: [({}, 0)], speed: 0.6)", length - 1.5);
            self.add(
                "obstacles",
                format!("(at: (1.5, 0), radius: 0.25, danger: 0.1, look: Robot, gives_way: true, motion: {patrol})"),
            );
        }
    }

    /// Beyond `x`, in the direction `way`, with a lobby on each level.
    fn stairwell(&mut self, name: &str, x: f64, way: f64, storeys: usize, rules: &str) {
        let width = self.metres(0.9, 1.6);
        let at = |along: f64| x + way * along;
        let (depth, flights) = match self.random.random_range(0..3) {
            0 => (12.5, format!("Straight(({}, 2), ({}, 2))", at(5.0), at(10.2))),
            1 => {
                let y = width / 2.0 + 0.08;
                (4.5, format!("Straight(({0}, {y}), ({1}, {y})), Straight(({1}, -{y}), ({0}, -{y}))", at(4.5), at(7.1)))
            }
            _ => (
                9.5,
                format!(
                    "Spiral(centre: ({}, 0), radius: {}, from: {}, turn: {})",
                    at(6.5),
                    width / 2.0 + 0.5,
                    90.0 + 45.0 * way,
                    -270.0 * way
                ),
            ),
        };
        for level in 0..storeys {
            self.add("floor", rect(level, [x, -3.0, at(depth), 3.0]));
        }
        for level in 1..storeys {
            let ends = format!(r#"from: "{}", to: "{level}""#, level - 1);
            self.add(
                "stairs",
                format!(r#"(name: "{name} {level}", {ends}, width: {width}, flights: [{flights}], {rules})"#),
            );
        }
    }

    fn building(&mut self) {
        let storeys = self.random.random_range(2..5);
        let corridor = self.metres(1.4, 2.2);
        let has_lift = self.chance(0.6);
        self.levels(storeys, STOREY);
        let floors: Vec<_> =
            (0..storeys).map(|level| self.rooms(level, 2, corridor, if has_lift { 0.9 } else { 0.7 })).collect();
        let closings = if self.chance(0.3) { self.closings() } else { String::new() };
        self.stairwell("west", -0.2, -1.0, storeys, &closings);
        (0..storeys).for_each(|level| self.add("floor", rect(level, [-0.2, -0.55, 0.0, 0.55])));
        if self.chance(0.35) {
            let rules = format!("one_way: {}", self.chance(0.5));
            self.stairwell("east", 10.2, 1.0, storeys, &rules);
            (0..storeys).for_each(|level| self.add("floor", rect(level, [10.0, -0.55, 10.2, 0.55])));
        }
        self.add("floor", rect(0, [-3.6, -11.0, -0.4, -3.0]));
        self.exit("out", rect(0, [-3.6, -11.0, -0.4, -10.0]));
        let entrance = rect(0, [-3.4, -9.5, -0.6, -6.0]);
        self.occupy(&floors.concat(), &entrance);
        if has_lift {
            (0..storeys).for_each(|level| self.add("floor", rect(level, [-2.5, 3.0, -1.5, 3.2])));
            let capacity = self.random.random_range(4..10);
            self.add(
                "lifts",
                format!(r#"(name: "lift", at: {}, capacity: {capacity})"#, rect(0, [-3.0, 3.2, -1.0, 5.2])),
            );
            let [from, to] = [self.pick(&floors[storeys - 1]), self.pick(&floors[1])];
            self.wheelchair(&from, "");
            self.wheelchair(&entrance, &format!("to: [{to}]"));
            self.flow(
                &entrance,
                7,
                &format!(r#"to: [{}], journeys: [(via: ["lift"])]"#, floors[1..].concat().join(", ")),
            );
            self.flow(&to, 5, r#"journeys: [(via: ["lift"])]"#);
        }
    }

    fn station(&mut self) {
        let half = self.metres(5.0, 6.5);
        let width = self.metres(1.2, 2.6);
        self.levels(2, 4.5);
        self.add("floor", rect(0, [-18.0, -half, 14.0, half]));
        self.add("floor", rect(1, [8.0, -half, 30.0, half]));
        let flights = "Straight((-1, 0), (3, 0)), Straight((4, 0), (8, 0))";
        self.add("stairs", format!(r#"(name: "stairs", from: "0", to: "1", width: {width}, flights: [{flights}])"#));
        let y = width / 2.0 + 1.0;
        for (name, ends, flight) in
            [("up", [0, 1], format!("(0, -{y}), (8, -{y})")), ("down", [1, 0], format!("(8, {y}), (0, {y})"))]
        {
            if self.chance(0.7) {
                let levels = format!(r#"from: "{}", to: "{}""#, ends[0], ends[1]);
                self.add(
                    "stairs",
                    format!(r#"(name: "{name}", kind: Escalator, {levels}, width: 1, flights: [Straight({flight})])"#),
                );
            }
        }
        if self.chance(0.7) {
            let gaps = [(-3.0, 0.6), (-2.0, 0.6), (-1.0, 0.6), (0.0, 0.6), (1.0, 0.6), (2.4, 1.0)];
            let are_one_way = self.chance(0.6);
            for (index, gate) in self.partition(1, [18.0, 1.4], [-half, half], &gaps).iter().enumerate() {
                let way = if are_one_way && index < 5 {
                    format!("one_way: ({}, 0),", if index < 3 { 1 } else { -1 })
                } else {
                    String::new()
                };
                self.door(gate, &format!("{way} service: (0.8, 1.8)"));
            }
        }
        self.exit("street", rect(1, [29.0, -half, 30.0, half]));
        self.exit("train", rect(0, [-17.0, -half, -4.0, 0.5 - half]));
        self.add(
            "stops",
            format!(
                r#"(name: "platform", at: {}, until: 40, every: 40)"#,
                rect(0, [-17.0, 1.2 - half, -5.0, 3.0 - half])
            ),
        );
        let street = rect(1, [25.0, -4.0, 28.5, 4.0]);
        let train = rect(0, [-17.0, half - 2.0, -4.0, half - 0.4]);
        self.flow(&train, self.people * 3 / 5, r#"time: 8, journeys: [(exit: "street")]"#);
        self.flow(&street, self.people * 2 / 5, r#"journeys: [(via: ["platform"], exit: "train"), (exit: "train")]"#);
        if self.chance(0.5) {
            self.add("lifts", format!(r#"(name: "lift", at: {})"#, rect(0, [10.0, half - 2.0, 12.0, half])));
            self.wheelchair(&train, r#"journeys: [(exit: "street")]"#);
            self.wheelchair(&street, r#"journeys: [(via: ["platform"], exit: "train")]"#);
        }
    }

    /// Two halls, joined by doors or by narrow corridors.
    fn halls(&mut self) {
        let depth = self.metres(9.0, 14.0);
        let apart = if self.chance(0.4) { self.metres(2.0, 8.0) } else { 0.2 };
        let has_wheels = self.chance(0.4);
        let count = self.random.random_range(1..4);
        let gap = |index: usize| {
            (depth * (index + 1) as f64 / (count + 1) as f64, self.metres(if has_wheels { 0.9 } else { 0.65 }, 1.4))
        };
        let gaps: Vec<_> = (0..count).map(gap).collect();
        self.add("floor", rect(0, [-16.0, 0.0, 16.0, depth]));
        for (index, door) in self.partition(0, [0.0, apart], [0.0, depth], &gaps).iter().enumerate() {
            match count > 1 && index < 2 && depth > 12.0 {
                true => self.door(door, &format!("one_way: ({}, 0)", [1, -1][index])),
                false => self.any_door(door),
            }
        }
        self.exit("west", rect(0, [-16.0, 0.0, -15.2, depth]));
        self.exit("east", rect(0, [15.2, 0.0, 16.0, depth]));
        self.add(
            "stops",
            format!(
                r#"(name: "desk", at: {}, wait: (1, 3), queue: [(-6, 0.7), (-10, 0.7)])"#,
                rect(0, [-6.5, 0.2, -5.5, 1.2])
            ),
        );
        self.add(
            "stops",
            format!(r#"(name: "board", at: {}, wait: (4, 15))"#, rect(0, [7.0, depth - 3.0, 11.0, depth - 0.5])),
        );
        let shares = [self.chance(0.5), self.chance(0.4)].map(|is_used| 0.4 * f64::from(is_used));
        let eastward = format!(
            r#"journeys: [(exit: "east"), (share: {}, via: ["desk"], exit: "east"), (share: {}, via: ["board"], exit: "east")]"#,
            shares[0], shares[1]
        );
        let [west, east] = [rect(0, [-14.5, 1.5, -6.0, depth]), rect(0, [6.0, 0.0, 14.5, depth])];
        let back = if self.chance(0.75) { self.people * 2 / 5 } else { 0 };
        self.flow(&west, self.people - back, &eastward);
        self.flow(&east, back, r#"journeys: [(exit: "west")]"#);
        if has_wheels {
            self.wheelchair(&west, &eastward);
            self.wheelchair(&east, r#"journeys: [(exit: "west")]"#);
        }
    }

    /// Four corners, and a signalled crossing over each of the four roads.
    fn street(&mut self) {
        let pavement = self.metres(2.2, 4.0);
        let edge = 3.5 + pavement;
        let green = self.metres(10.0, 20.0);
        self.add("floor", rect(0, [-18.0, -edge, 18.0, edge]));
        self.add("floor", rect(0, [-edge, -18.0, edge, 18.0]));
        self.add("props", format!("(Road, {})", rect(0, [-3.5, -3.5, 3.5, 3.5])));
        for side in [1.0, -1.0] {
            for (is_across, offset) in [(true, 0.0), (false, green + 8.0)] {
                let arm = |from: f64, to: f64| {
                    rect(
                        0,
                        if is_across {
                            [side * from, -3.5, side * to, 3.5]
                        } else {
                            [-3.5, side * from, 3.5, side * to]
                        },
                    )
                };
                self.add("props", format!("(Road, {})", arm(edge, 18.0)));
                self.add(
                    "signals",
                    format!("(at: {}, red: {}, green: {green}, offset: {offset})", arm(3.5, edge), green + 16.0),
                );
            }
        }
        let seconds = self.metres(14.0, 25.0);
        let manners = "danger: 0.8, look: Car, obeys_signals: true, gives_way: true";
        let path = format!("Path(through: [({seconds}, (45, -1.7))], then: Repeat)");
        self.add("obstacles", format!("(at: (-45, -1.7), length: 4.4, width: 1.8, {manners}, motion: {path})"));
        if pavement > 3.0 && self.chance(0.6) {
            self.add("obstacles", "(at: (11, 4.4), length: 4.4, width: 1.8, danger: 0.3, look: Car)".into());
        }
        let corners = [[1.0, 1.0], [-1.0, 1.0], [-1.0, -1.0], [1.0, -1.0]]
            .map(|[x, y]| rect(0, [15.0 * x, 3.8 * y, 17.7 * x, (edge - 0.3) * y]));
        for corner in &corners {
            let others: Vec<&str> = corners.iter().filter(|other| *other != corner).map(String::as_str).collect();
            self.flow(corner, self.people / 4, &format!("to: [{}]", others.join(", ")));
        }
        if self.chance(0.4) {
            self.wheelchair(&corners[0], &format!("to: [{}]", corners[2]));
            self.wheelchair(&corners[2], &format!("to: [{}]", corners[0]));
        }
    }
}
