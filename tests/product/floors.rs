//! Levels, and what joins them.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use sidestep::{Options, Scene, Simulation};

use crate::support::{Folder, Walks, mean, scene};

const TWO_LEVELS: &str =
    r#"levels: [(name: "low", height: 0), (name: "high", height: 3, like: "low")], floor: [Rect((0, 0), (30, 12))]"#;
const STAIR: &str = r#"(name: "stair", from: "low", to: "high", width: 1.6, flights: [Straight((10, 2), (15.2, 2))])"#;

fn two_levels(stairs: &str, rest: &str) -> Scene {
    scene(&format!("{TWO_LEVELS}, stairs: [{stairs}], {rest}"))
}

#[test]
fn no_one_senses_another_through_a_floor() {
    let walker = "(from: (2, 8), to: (28, 8))";
    let above = r#"(from: (28, 8), to: (2, 8), level: "high")], obstacles: [(at: (28, 8), level: "high", radius: 1, danger: 1, motion: Patrol(through: [(2, 9)], speed: 5))"#;
    let [alone, below] = ["", above].map(|others| {
        let walks =
            Walks::new(&two_levels(STAIR, &format!("people: [{walker}, {others}]")), &Options::default().seconds(20.0));
        walks.of(1).copied().collect::<Vec<_>>()
    });
    // A network rounds otherwise in a batch of two.
    assert!(
        alone.len() > 150 && alone.iter().zip(below).all(|(own, other)| own.position.distance(other.position) < 1e-3)
    );
}

#[test]
fn people_who_meet_at_the_foot_of_a_stair_avoid_each_other() {
    for start in [0.0, 0.5, 1.0, 1.5] {
        let people = format!(
            r#"people: [(from: ({start}, 2), to: (20, 2), to_level: "high"), (from: (16.5, 2), to: (2, 2), level: "high", to_level: "low")]"#
        );
        let walks = Walks::complete(&two_levels(STAIR, &people));
        let nearest = walks.together([1, 2]).map(|[a, b]| a.position.distance(b.position)).fold(f64::MAX, f64::min);
        assert!(nearest > 0.4 && walks.summary.guard_share < 0.01, "{nearest} {:?}", walks.summary);
    }
}

#[test]
fn an_escalator_carries_people_one_way_and_a_share_of_them_walk() {
    let escalator = r#"(name: "up", kind: Escalator, from: "low", to: "high", width: 1, speed: 0.5, walking: 0.4, flights: [Straight((10, 2), (15.2, 2))])"#;
    let flow = r#"flows: [(from: Rect((1, 1), (3, 3)), to: [On("high", Rect((20, 1), (22, 3)))], count: 30, per_second: 0.1)]"#;
    let walks = Walks::complete(&two_levels(escalator, flow));
    let seconds = |id| {
        walks.of(id).filter(|state| (11.6..13.6).contains(&state.position.x) && state.level.is_none()).count() as f64
            / 10.0
    };
    let (standing, walking): (Vec<f64>, Vec<f64>) = (1..=30).map(seconds).partition(|seconds| *seconds > 3.0);
    assert!((7..=17).contains(&walking.len()), "{walking:?}");
    // 2 m over the ground, at 0.5 m/s along a slope of 30°.
    assert!((mean(standing.clone()) - 4.62).abs() < 0.4, "{standing:?}");
    let down = two_levels(escalator, r#"people: [(from: (20, 2), to: (2, 2), level: "high", to_level: "low")]"#);
    assert!(Simulation::new(&down, &Options::default()).err().unwrap().to_string().contains("no route"));
}

#[test]
fn a_queue_at_one_stair_sends_people_to_another() {
    let stairs = r#"(name: "near", from: "low", to: "high", width: 1, flights: [Straight((10, 2), (15, 2))]), (name: "far", from: "low", to: "high", width: 1, flights: [Straight((10, 10), (15, 10))])"#;
    let [few, many] = [3, 100].map(|count| {
        let flow = format!(
            r#"flows: [(from: Rect((0, 0), (9, 5)), to: [On("high", Rect((20, 1), (22, 3)))], count: {count})]"#
        );
        let walks = Walks::complete(&two_levels(stairs, &flow));
        (1..=count).filter(|id| walks.of(*id).any(|state| state.level.is_none() && state.position.y > 9.0)).count()
    });
    assert!(few == 0 && (20..55).contains(&many), "{few} {many}");
}

#[test]
fn a_wheelchair_takes_a_ramp_or_a_lift_and_no_stair() {
    let wheels = |journey: &str| {
        format!(
            r#"populations: [(name: "wheels", kind: Wheelchair)], exits: [(name: "out", at: On("high", Rect((20, 0), (22, 4))))],
        flows: [(from: Rect((1, 1), (8, 6)), count: 5, journeys: [({journey})])]"#
        )
    };
    let refusal = Simulation::new(&two_levels(STAIR, &wheels("")), &Options::default()).err().unwrap();
    assert!(refusal.to_string().contains("only ramps and lifts"), "{refusal}");
    let ramp =
        r#"(name: "ramp", kind: Ramp, from: "low", to: "high", width: 2, flights: [Straight((3, 10.5), (27, 10.5))])"#;
    let walks = Walks::complete(&two_levels(&format!("{STAIR}, {ramp}"), &wheels("")));
    assert!(walks.states().all(|state| state.level.is_some() || state.position.y > 9.0));

    let lift = r#"stops: [(name: "lift", at: Rect((2, 8), (7, 11)), until: 20, every: 30, capacity: 3, lift: (to: "high", seconds: 6))]"#;
    let walks = Walks::complete(&two_levels(STAIR, &format!(r#"{lift}, {}"#, wheels(r#"via: ["lift"]"#))));
    walks.assert_continuous();
    let riding =
        |seconds: usize| walks.frames[10 * seconds].iter().filter(|state| (0.5..2.5).contains(&state.height)).count();
    assert_eq!([15, 23, 40, 53].map(riding), [0, 3, 0, 2]);
}

#[test]
fn a_flow_can_come_again_and_a_stop_can_keep_a_timetable() {
    let walks = Walks::new(
        &scene(
            r#"seconds: 75, floor: [Rect((0, 0), (12, 6))], exits: [(name: "out", at: Rect((11, 0), (12, 6)))],
            stops: [(name: "bus", at: Rect((7, 1), (10, 5)), until: 15, every: 30)], flows: [(from: Rect((0, 0), (2, 6)), count: 4, every: 30, journeys: [(via: ["bus"])])]"#,
        ),
        &Options::default(),
    );
    assert_eq!([14, 25, 44, 55, 74].map(|seconds| walks.frames[10 * seconds].len()), [4, 0, 4, 0, 4]);
}

#[test]
fn the_tower_empties_and_the_other_minds_climb_too() {
    let walks = Walks::complete(&Scene::open("tower").unwrap());
    walks.assert_continuous();
    assert!(walks.states().all(|state| state.level.is_some() || state.position.x.abs() > 13.49));
    for mind in ["thesis", "rays", "theory-of-mind", "social-force", "direct", "time-gap"] {
        let people = r#"people: [(from: (2, 6), to: (22, 6), to_level: "high")]"#;
        assert_eq!(Walks::new(&two_levels(STAIR, people), &Options::default().mind(mind)).summary.arrived, 1, "{mind}");
    }
}

#[test]
fn exports_and_measures_go_by_level() {
    let folder = Folder::with_scene(&format!(
        r#"{TWO_LEVELS}, stairs: [{STAIR}], people_file: "people.csv",
        lines: [(name: "below", from: (20, 0), to: (20, 12)), (name: "above", from: (20, 0), to: (20, 12), level: "high"), (name: "on it", from: (12, 1), to: (12, 3), level: "stair")]"#
    ));
    folder.write("people.csv", "x,y,goal_x,goal_y,level,goal_level\n2,2,25,2,low,high\n25,9,15,9,high,\n");
    folder.run("run scene.ron --out all.txt --report report");
    let summary = folder.read("report/summary.csv");
    assert!(
        ["crossed below,0", "crossed above,2", "crossed on it,1"].iter().all(|row| summary.contains(row)),
        "{summary}"
    );
    folder.run("run scene.ron --out high.txt --level high");
    let heights = |name: &str| -> Vec<f64> {
        folder
            .read(name)
            .lines()
            .filter(|line| !line.starts_with('#'))
            .map(|line| line.rsplit(' ').next().unwrap().parse().unwrap())
            .collect()
    };
    assert!(heights("all.txt").iter().any(|z| (1.4..1.6).contains(z)) && heights("high.txt").iter().all(|z| *z == 3.0));
    folder.run("run scene.ron --out all.csv");
    assert!(folder.read("all.csv").starts_with("id,frame,x_m,y_m,time_s,format_version,z_m\n"));
    folder.refuses("run scene.ron --out x.txt --level hihg", &["--level", "`high`"]);
}

#[test]
fn a_missing_level_and_a_stair_that_meets_no_floor_are_refused() {
    for (fields, words) in [
        (
            format!("{TWO_LEVELS}, stairs: [{}]", STAIR.replace("\"high\"", "\"attic\"")),
            ["stairs, entry 1", "unknown level `attic`"],
        ),
        (
            format!("{TWO_LEVELS}, stairs: [{}]", STAIR.replace("15.2", "32")),
            ["stairs, entry 1", "meets no floor of the level `high` at (32.00, 2.00)"],
        ),
        (
            format!("{TWO_LEVELS}, walls: [Rect((9.7, 0), (10.1, 5))], stairs: [{STAIR}]"),
            ["stairs, entry 1", "no wall across it"],
        ),
        (format!("{TWO_LEVELS}, stairs: [{}]", STAIR.replace("15.2", "10.6")), ["stairs, entry 1", "too steep"]),
        (r#"floor: [On("deck", Rect((0, 0), (5, 5)))]"#.into(), ["floor, entry 1", "no `levels`"]),
    ] {
        Folder::with_scene(&fields).refuses("check scene.ron", &words);
    }
}

/// From the origin toward +x, and then turned and moved.
fn flights(kind: u8, width: f64, turn: f64, at: (f64, f64)) -> String {
    let place = |x: f64, y: f64| (at.0 + x * turn.cos() - y * turn.sin(), at.1 + x * turn.sin() + y * turn.cos());
    let straight = |[x, y, to_x, to_y]: [f64; 4]| format!("Straight({:?}, {:?})", place(x, y), place(to_x, to_y));
    match kind {
        0 => straight([-2.5, 0.0, 2.5, 0.0]),
        1 => [straight([-3.0, 0.0, -0.6, 0.0]), straight([0.6, 0.0, 3.0, 0.0])].join(", "),
        2 => [straight([-2.5, 0.0, 0.0, 0.0]), straight([width / 2.0, width / 2.0, width / 2.0, width / 2.0 + 2.5])]
            .join(", "),
        3 => [straight([-1.2, -width / 2.0, 1.2, -width / 2.0]), straight([1.2, width / 2.0, -1.2, width / 2.0])]
            .join(", "),
        4 => [straight([-1.2, 1.2, 1.2, 1.2]), straight([1.2, -1.2, -1.8, -1.2])].join(", "),
        _ => format!(
            "Spiral(centre: {at:?}, radius: {}, from: {}, turn: {})",
            0.5 + width / 2.0,
            turn.to_degrees(),
            if kind == 5 { 270 } else { -400 }
        ),
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 30, rng_seed: RngSeed::Fixed(1), failure_persistence: None, max_shrink_iters: 0, ..ProptestConfig::default() })]

    #[test]
    fn no_one_sticks_on_any_stair_in_counterflow(
        stairs in prop::collection::vec((0..7_u8, 1.0..2.0, 0.0..6.2, -1.0..1.0), 1..4),
        (up, down) in (0..25_usize, 1..25_usize),
        seed in 0..1000_u64,
    ) {
        let top = stairs.len();
        let levels: String = (1..=top).map(|level| format!(r#"(name: "{level}", height: {}, like: "0"),"#, 3 * level)).collect();
        let entry = |(index, &(kind, width, turn, y)): (usize, &(u8, f64, f64, f64))| {
            let flights = flights(kind, width, turn, (if index % 2 == 0 { -6.0 } else { 6.0 }, y));
            format!(r#"(name: "s{index}", from: "{index}", to: "{}", width: {width}, flights: [{flights}]),"#, index + 1)
        };
        let stairs: String = stairs.iter().enumerate().map(entry).collect();
        let flow = |from, to, count| format!(r#"(from: On("{from}", Rect((-12, -7), (12, 7))), to: [On("{to}", Rect((-12, 6), (12, 7)))], count: {count}),"#);
        let flows = flow(top, 0, down) + &flow(0, top, up + 1);
        let fields = format!(r#"levels: [(name: "0", height: 0), {levels}], floor: [Rect((-13, -8), (13, 8))], stairs: [{stairs}], flows: [{flows}]"#);
        let walks = Walks::new(&scene(&fields), &Options::default().seed(seed));
        prop_assert_eq!(walks.summary.arrived, up + down + 1, "{}: {:?}", fields, walks.frames.last());
        walks.assert_continuous();
    }
}
