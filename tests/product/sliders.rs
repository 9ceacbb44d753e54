//! Every slider does what its label says: each is swept in a scene where it matters.

use sidestep::{Options, Profile, Scene, Simulation, WalkerState};

use crate::support::{Folder, Walks, mean, scene};

struct Sweep {
    name: &'static str,
    values: [f32; 3],
    /// Other coefficients, set so that this one matters.
    given: &'static [(&'static str, f32)],
    scene: &'static str,
    measure: fn(&Walks) -> f64,
    /// The measure must change this much from the first value to the last, and in this direction.
    change: f64,
}

const ALONE: &str = "floor: [Rect((-11, -9), (11, 9))], people: [(from: (-10, 0), to: (10, 0))]";
const PILLAR: &str = "floor: [Rect((-11, -9), (11, 9))], people: [(from: (-9, 0.2), to: (10, 0.2))],
    obstacles: [(at: (0, 0), radius: 0.6, danger: 0.4)]";
const HEAD_ON: &str =
    "floor: [Rect((-9, -9), (9, 9))], people: [(from: (-7, 0), to: (7, 0)), (from: (7, 0), to: (-7, 0))]";
const PASSING: &str = "floor: [Rect((-9, -2), (9, 2))], seconds: 40, flows: [
    (from: Rect((-9, -1), (-8, 1)), to: [Rect((8, -1), (9, 1))], per_second: 0.5),
    (from: Rect((8, -1), (9, 1)), to: [Rect((-9, -1), (-8, 1))], per_second: 0.5)]";
/// Pairs on a collision course. Those who would pass clear anyway do not cross over.
const NEAR_MISSES: &str = "floor: [Rect((-9, -30), (9, 30))], people: [
    (from: (-7, -15), to: (7, -15)), (from: (7, -15.1), to: (-7, -15.1)), (from: (-7, 0), to: (7, 0)),
    (from: (7, 0), to: (-7, 0)), (from: (-7, 15), to: (7, 15)), (from: (7, 15.1), to: (-7, 15.1))]";
const FILE: &str = "floor: [Rect((-11, -0.25), (11, 0.25))], seconds: 14,
    people: [(from: (-7, 0), to: (10, 0), speed: 0.7), (from: (-10, 0), to: (10, 0))]";
const CRAWL: &str = "floor: [Rect((-11, -0.25), (11, 0.25))], seconds: 8,
    people: [(from: (-8, 0), to: (10, 0), speed: 0.2), (from: (-10, 0), to: (10, 0))]";
/// In a passage: with room, their plans part them whatever their comfort.
const SIDE_BY_SIDE: &str = "floor: [Rect((-21, -1), (21, 1))], seconds: 8,
    people: [(from: (-20, 0.2), to: (20, 0.2)), (from: (-20, -0.2), to: (20, -0.2))]";
const STREAM: &str = "floor: [Rect((-9, -1.5), (9, 1.5))], seconds: 25,
    flows: [(from: Rect((-9, -1.5), (-8, 1.5)), to: [Rect((8, -1.5), (9, 1.5))], per_second: 3)]";
const FULL_STREAM: &str = "floor: [Rect((-9, -1), (9, 1))], seconds: 25,
    flows: [(from: Rect((-9, -1), (-8, 1)), to: [Rect((8, -1), (9, 1))], per_second: 4)]";
const DOOR: &str = "floor: [Rect((-6, -3), (4, 3))], walls: [Rect((0, 0.6), (0.2, 3)), Rect((0, -3), (0.2, -0.6))],
    flows: [(from: Rect((-6, -3), (-1, 3)), to: [Rect((3, -1), (4, 1))], count: 40)]";
const TWO_DOORS: &str = "floor: [Rect((-7, -4), (5, 7))],
    walls: [Rect((0, -4), (0.2, -2.4)), Rect((0, -1.6), (0.2, 5)), Rect((0, 6.2), (0.2, 7))],
    flows: [(from: Rect((-7, -4), (-1, 0)), to: [Rect((4, -3), (5, -1))], count: 70)]";
const SQUARE: &str =
    "floor: [Rect((-7, -7), (7, 7))], seconds: 25, flows: [(from: Anywhere, to: [Anywhere], per_second: 5)]";
const BY_WALL: &str = "floor: [Rect((-13, 0), (13, 12))], people: [(from: (-12, 0.3), to: (12, 0.3))]";
const CORRIDOR: &str = "floor: [Rect((-13, -3), (13, 3))], people: [(from: (-12, 0), to: (12, 0))]";
const BEND: &str = "floor: [Rect((-9, 0), (3, 3)), Rect((0, 0), (3, 12))], people: [(from: (-8, 2), to: (1, 11))]";
const STRAGGLER: &str = "floor: [Rect((-21, -9), (21, 9))], seconds: 7,
    people: [(from: (-17, 0.4), to: (20, 0.4), group: 1), (from: (-20, -0.4), to: (20, -0.4), group: 1)]";
const PLANS_FAR_AHEAD: &[(&str, f32)] = &[("interact_distance", 1.0), ("caution", 0.1)];

fn speed(walks: &Walks) -> f64 {
    mean(walks.states().map(|state| state.velocity.length().into()))
}

fn final_gap(walks: &Walks) -> f64 {
    walks.together([1, 2]).last().map(|[a, b]| a.position.distance(b.position)).unwrap()
}

fn least_gap(walks: &Walks) -> f64 {
    walks.together([1, 2]).map(|[a, b]| a.position.distance(b.position)).fold(f64::MAX, f64::min)
}

fn spacing(walks: &Walks) -> f64 {
    mean(walks.with_nearest().map(|(own, other)| own.position.distance(other.position)))
}

fn offset(walks: &Walks) -> f64 {
    mean(walks.states().map(|state| state.position.y))
}

fn widest_swing(walks: &Walks) -> f64 {
    walks.states().map(|state| state.position.y.abs()).fold(0.0, f64::max)
}

/// Metres to the right of the middle of the passage.
fn rightness(walks: &Walks) -> f64 {
    mean(walks.states().map(|state| -state.position.y * f64::from(state.velocity.x.signum())))
}

/// In per cent of the moments when two are level, within 1.5 m and going opposite ways.
fn passings_on_the_right(walks: &Walks) -> f64 {
    let level = walks.with_nearest().filter(|(own, other)| {
        let offset = (other.position - own.position).abs();
        own.velocity.x > 0.0 && other.velocity.x < 0.0 && offset.x < 0.3 && offset.y < 1.5
    });
    100.0 * mean(level.map(|(own, other)| f64::from(own.position.y < other.position.y)))
}

fn seconds_to_full_speed(walks: &Walks) -> f64 {
    walks.states().take_while(|state| state.velocity.length() < 1.1).count() as f64 / 10.0
}

fn sideways_speed(walks: &Walks) -> f64 {
    mean(walks.states().map(|state| state.velocity.y.abs().into()))
}

/// In degrees a second, of someone alone who is under way.
fn sharpest_turn(walks: &Walks) -> f64 {
    let velocities: Vec<_> = walks.states().map(|state| state.velocity).filter(|it| it.length() > 0.7).collect();
    let turns = velocities.windows(2).map(|pair| pair[0].angle_to(pair[1]).abs().to_degrees());
    10.0 * f64::from(turns.fold(0.0, f32::max))
}

fn contact(walks: &Walks) -> f64 {
    let is_brushing = |(own, other): (&WalkerState, &WalkerState)| own.position.distance(other.position) < 0.4;
    100.0 * mean(walks.with_nearest().map(|pair| f64::from(is_brushing(pair))))
}

fn percent_in(walks: &Walks, mode: &str) -> f64 {
    100.0 * serde_json::to_value(&walks.summary).unwrap()["mode_share"][mode].as_f64().unwrap()
}

#[rustfmt::skip]
const SWEEPS: &[Sweep] = &[
    Sweep { name: "hurry", values: [-0.3, 0.0, 0.4], given: &[], scene: ALONE, measure: speed, change: 0.7 },
    Sweep { name: "time_gap", values: [0.4, 1.1, 1.8], given: &[], scene: FILE, measure: final_gap, change: 0.5 },
    Sweep { name: "comfort_distance", values: [0.4, 0.85, 1.3], given: &[], scene: HEAD_ON, measure: least_gap, change: 0.5 },
    Sweep { name: "caution", values: [0.1, 1.0, 3.0], given: &[("avoidance", 0.0)], scene: PILLAR, measure: widest_swing, change: 0.25 },
    Sweep { name: "side", values: [-1.0, 0.1, 1.0], given: &[], scene: NEAR_MISSES, measure: passings_on_the_right, change: 60.0 },
    Sweep { name: "anticipation", values: [0.0, 1.5, 3.0], given: &[], scene: HEAD_ON, measure: least_gap, change: 0.5 },
    Sweep { name: "personal_space", values: [0.0, 0.7, 2.0], given: &[("comfort_distance", 1.1)], scene: SIDE_BY_SIDE, measure: final_gap, change: 0.25 },
    Sweep { name: "smoothness", values: [0.2, 1.5, 4.0], given: &[], scene: ALONE, measure: seconds_to_full_speed, change: 0.4 },
    Sweep { name: "effort", values: [0.0, 1.5, 4.0], given: &[], scene: PASSING, measure: sideways_speed, change: -0.04 },
    Sweep { name: "queue_gap", values: [0.0, 0.25, 0.45], given: &[("time_gap", 1.4)], scene: CRAWL, measure: final_gap, change: 0.2 },
    Sweep { name: "lane_width", values: [0.15, 0.3, 0.45], given: &[], scene: DOOR, measure: Walks::travel_seconds, change: 2.0 },
    Sweep { name: "sway", values: [0.0, 0.4, 0.8], given: &[], scene: FULL_STREAM, measure: speed, change: -0.1 },
    Sweep { name: "follow", values: [0.0, 0.3, 0.6], given: &[("time_gap", 1.4)], scene: FILE, measure: final_gap, change: -0.2 },
    Sweep { name: "crowd_care", values: [0.0, 0.2, 0.5], given: &[], scene: STREAM, measure: speed, change: -0.2 },
    Sweep { name: "wall_distance", values: [0.2, 0.55, 0.9], given: &[], scene: BY_WALL, measure: widest_swing, change: 0.4 },
    Sweep { name: "cohesion", values: [0.0, 0.3, 2.0], given: &[], scene: STRAGGLER, measure: final_gap, change: -1.5 },
    Sweep { name: "dawdle", values: [0.0, 0.25, 0.5], given: &[], scene: STRAGGLER, measure: speed, change: -0.1 },
    Sweep { name: "keenness", values: [-1.0, 0.0, 1.0], given: &[], scene: DOOR, measure: Walks::travel_seconds, change: -2.0 },
    Sweep { name: "shortness", values: [0.01, 0.04, 0.09], given: &[("wall_margin", 0.002)], scene: BY_WALL, measure: offset, change: -0.12 },
    Sweep { name: "gentleness", values: [0.0, 0.05, 0.15], given: &[], scene: BEND, measure: sharpest_turn, change: -30.0 },
    Sweep { name: "parallel", values: [0.0, 0.008, 0.02], given: &[("keep_side", 0.004)], scene: CORRIDOR, measure: widest_swing, change: -0.2 },
    Sweep { name: "keep_side", values: [0.0, 0.003, 0.006], given: &[], scene: CORRIDOR, measure: rightness, change: 0.3 },
    Sweep { name: "wall_margin", values: [0.0, 0.001, 0.003], given: &[], scene: BY_WALL, measure: offset, change: 0.3 },
    Sweep { name: "avoidance", values: [0.0, 0.02, 0.09], given: PLANS_FAR_AHEAD, scene: PILLAR, measure: widest_swing, change: 0.25 },
    Sweep { name: "field_of_view", values: [60.0, 120.0, 360.0], given: &[], scene: SQUARE, measure: contact, change: -0.3 },
    Sweep { name: "interact_distance", values: [1.0, 3.0, 8.0], given: &[], scene: SQUARE, measure: |walks| percent_in(walks, "interact"), change: 30.0 },
    Sweep { name: "replan_shift", values: [0.2, 1.0, 4.0], given: &[("interact_distance", 1.0)], scene: SQUARE, measure: |walks| percent_in(walks, "plan"), change: -2.0 },
    Sweep { name: "familiarity", values: [0.0, 0.6, 1.0], given: &[], scene: TWO_DOORS, measure: |walks| walks.crossings(|at| at.y > 3.0 && at.x > 0.0).len() as f64, change: -15.0 },
];

/// In the tests of manners, of the predictor and of the other minds.
const SWEPT_ELSEWHERE: [&str; 5] = ["hearing", "memory_span", "trust_rate", "foresight", "going_share"];

#[test]
fn every_slider_moves_its_measure_the_way_that_its_label_says() {
    let mut faults = Vec::new();
    for sweep in SWEEPS {
        let [low, middle, high] = sweep.values.map(|value| {
            let mut profile = Profile::default();
            sweep
                .given
                .iter()
                .chain([&(sweep.name, value)])
                .for_each(|(name, value)| profile.set(name, *value).unwrap());
            let walks = |seed| Walks::new(&scene(sweep.scene), &Options::default().profile(profile).seed(seed));
            mean((1..=3).map(|seed| (sweep.measure)(&walks(seed))))
        });
        println!("{:18} {low:7.3} {middle:7.3} {high:7.3}", sweep.name);
        // The middle value may level off with an end, but not lie well outside the two.
        if (high - low) / sweep.change < 1.0 || !(-0.15..1.15).contains(&((middle - low) / (high - low))) {
            faults.push(sweep.name);
        }
    }
    assert!(faults.is_empty(), "{faults:?}");
}

#[test]
fn every_coefficient_has_a_sweep() {
    let mut names = Folder::new().coefficient_names();
    names.retain(|name| !SWEPT_ELSEWHERE.contains(&name.as_str()));
    assert_eq!(names, SWEEPS.iter().map(|sweep| sweep.name).collect::<Vec<_>>());
}

#[test]
fn a_changed_profile_acts_on_the_next_step() {
    let after_a_step = |profile: &str| {
        let mut simulation = Simulation::new(&scene(ALONE), &Options::default()).unwrap();
        (0..41).for_each(|_| simulation.step());
        simulation.set_profile(Profile::open(profile).unwrap());
        simulation.step();
        simulation.walkers()[0].velocity.x
    };
    assert!(after_a_step("hurried") > after_a_step("default") + 0.03);
}

#[test]
fn the_built_in_profiles_are_what_their_names_say() {
    let with = |scene: &Scene, name: &str| Walks::new(scene, &Options::default().profile(Profile::open(name).unwrap()));
    let [hurried, usual, cautious] = ["hurried", "default", "cautious"].map(|name| with(&scene(DOOR), name));
    assert!(hurried.travel_seconds() < usual.travel_seconds() && usual.travel_seconds() < cautious.travel_seconds());
    assert!(spacing(&cautious) > spacing(&usual));
    assert!(passings_on_the_right(&with(&scene(NEAR_MISSES), "keep-left")) < 25.0);
    assert!(rightness(&with(&scene(PASSING), "keep-left")) < -0.25);
}
