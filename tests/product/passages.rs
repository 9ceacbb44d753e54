//! Doors, gates, narrow corridors, stairs and signalled crossings, each on five seeds.

use sidestep::{Oddity, Options, Profile, Scene, Simulation};

use crate::support::{Folder, Walks, mean, on_five_seeds, scene};

/// Everyone arrives, and the run finds nothing odd.
fn sound(fields: &str) -> impl Iterator<Item = Walks> {
    let scene = scene(fields);

    (1..=5).map(move |seed| Walks::new(&scene, &Options::default().seed(seed)).assert_sound())
}

/// A wall at x = 20 with a gap of 2 m in its middle.
const YARD: &str = r#"floor: [Rect((0, 0), (25, 8))], walls: [Rect((20, 0), (20.2, 3)), Rect((20, 5), (20.2, 8))],
    exits: [(name: "out", at: Rect((24, 0), (25, 8)))]"#;

#[test]
fn a_crowd_gathers_at_a_gate_that_opens_later() {
    let gate = r#"doors: [(name: "gate", at: Rect((20, 3), (20.2, 5)), closed: true, opens: [60])]"#;
    for walks in sound(&format!("{YARD}, {gate}, flows: [(from: Rect((0, 0), (3, 8)), count: 40, per_second: 1)]")) {
        let waiting = &walks.frames[595];
        assert!(
            waiting.len() == 40 && waiting.iter().all(|state| (9.0..20.0).contains(&state.position.x)),
            "{waiting:?}"
        );
        assert!(walks.summary.simulated_seconds < 85.0);
    }
}

#[test]
fn an_endless_flow_at_a_shut_door_is_stalled_and_says_who_is_stuck() {
    let shut = r#"seconds: 150, doors: [(name: "gate", at: Rect((20, 3), (20.2, 5)), closed: true)],
        flows: [(from: Rect((0, 0), (3, 8)), per_second: 0.1)]"#;
    for Walks { summary, .. } in on_five_seeds(&scene(&format!("{YARD}, {shut}"))) {
        let first = &summary.warnings[0];
        assert!(summary.stalled && summary.oddities.stuck > 3 && summary.shut_in > 10, "{summary:?}");
        assert!(first.kind == Oddity::Stuck && first.id == 1 && (18.5..20.0).contains(&first.x), "{first:?}");
    }
    let folder = Folder::with_scene(&format!("{YARD}, {shut}"));
    assert!(folder.run("run scene.ron").contains("got nowhere for a minute: person 1 at (19."));
    assert_eq!(folder.json("run scene.ron")["warnings"][0]["kind"], "stuck");
    let said = folder.remarks("sweep scene.ron --seeds 2 --vary door.gate=open,closed --out sweep.csv");
    assert!(said.contains("2 of 4 runs") && said.contains("stuck"), "{said}");
}

#[test]
fn a_door_that_opens_and_shuts_sends_no_one_to_and_fro() {
    let hall = |rules: String| {
        format!(
            r#"floor: [Rect((0, 0), (30, 14))], walls: [Rect((0, 10), (4, 10.2)), Rect((5, 10), (27, 10.2)), Rect((28, 10), (30, 10.2))],
            doors: [(name: "near", at: Rect((4, 10), (5, 10.2)), {rules})], exits: [(name: "out", at: Rect((0, 13), (8, 14)))],
            flows: [(from: Rect((0, 0), (9, 8)), count: 60)]"#
        )
    };
    let times = |first: usize| (first..200).step_by(12).collect::<Vec<_>>();
    let cycling = hall(format!("closes: {:?}, opens: {:?}", times(6), times(12)));
    for (walks, shut) in sound(&cycling).zip(sound(&hall("closed: true".into()))) {
        assert!(walks.summary.simulated_seconds < 1.3 * shut.summary.simulated_seconds);
    }
}

#[test]
fn a_walker_turns_on_seeing_a_shut_door_or_at_once_if_that_is_announced() {
    let furthest = |announced: bool| {
        let fields = format!(
            r#"floor: [Rect((0, 0), (60, 2)), Rect((58, 0), (60, 12)), Rect((0, 0), (2, 40))],
            doors: [(name: "fire", at: Rect((58, 9), (60, 9.2)), closes: [3], announced: {announced})],
            exits: [(name: "east", at: Rect((58, 11), (60, 12))), (name: "west", at: Rect((0, 39), (2, 40)))],
            flows: [(from: Rect((30, 0), (31, 2)), count: 1)]"#
        );
        sound(&fields).map(|walks| walks.states().map(|state| state.position.x).fold(0.0, f64::max)).collect::<Vec<_>>()
    };
    assert!(furthest(false).iter().all(|x| (56.5..59.5).contains(x)), "{:?}", furthest(false));
    assert!(furthest(true).iter().all(|x| *x < 38.0));
}

#[test]
fn those_who_turn_back_tell_those_who_follow() {
    let fields = r#"floor: [Rect((0, 0), (60, 3)), Rect((57, 0), (60, 12)), Rect((0, 0), (3, 40))],
        doors: [(name: "fire", at: Rect((57, 9), (60, 9.2)), closes: [3])],
        exits: [(name: "east", at: Rect((57, 11), (60, 12))), (name: "west", at: Rect((0, 39), (3, 40)))],
        flows: [(from: Rect((30, 0), (31, 3)), count: 2, per_second: 0.1, speed: (1.3, 0)), (from: Rect((30, 0), (31, 3)), count: 1, time: 22, speed: (1.3, 0))]"#;
    for walks in sound(fields) {
        assert!(walks.of(3).all(|state| state.position.x < 52.0) && walks.of(3).any(|state| state.position.x > 36.0));
    }
}

#[test]
fn at_a_street_corner_a_walker_minds_only_its_own_light() {
    let corner = "floor: [Rect((-8, -8), (8, 0)), Rect((-4, 0), (0, 8))], people: [(from: (-2, -5), to: (-2, 7))],
        signals: [(at: Rect((-4, 0), (0, 4)), red: 20, green: 20), (at: Rect((1, -5), (5, -1)), red: 20, green: 20, offset: 20)]";
    assert!(sound(corner).all(|walks| (25.0..30.0).contains(&walks.summary.simulated_seconds)));
}

#[test]
fn a_one_way_door_is_passed_one_way() {
    let fields = r#"floor: [Rect((-8, 0), (8, 10))], walls: [Rect((0, 0), (0.2, 1)), Rect((0, 2), (0.2, 8)), Rect((0, 9), (0.2, 10))],
        doors: [(name: "in", at: Rect((0, 1), (0.2, 2)), one_way: (1, 0))],
        flows: [(from: Rect((-7, 0), (-3, 3)), to: [Rect((6, 0), (7, 3))], count: 10), (from: Rect((3, 0), (7, 3)), to: [Rect((-7, 0), (-6, 3))], count: 10)]"#;
    for walks in sound(fields) {
        assert!(walks.crossings(|at| at.x > 0.1).iter().all(|(_, state)| (state.id <= 10) == (state.position.y < 2.0)));
    }
    let trapped = scene(&fields.replace("Rect((0, 2), (0.2, 8))", "Rect((0, 2), (0.2, 9))"));
    assert!(Simulation::new(&trapped, &Options::default()).err().unwrap().to_string().contains("no route"));
    let sideways = Folder::with_scene(&fields.replace("one_way: (1, 0)", "one_way: (0, 1)"));
    sideways.refuses("run scene.ron", &["scene.ron", "doors", "along the wall"]);
}

#[test]
fn two_limited_doors_in_a_row_pass_people_at_the_slower_rate() {
    let fields = r#"floor: [Rect((-8, -4), (0, 4)), Rect((0, -0.5), (1.5, 0.5)), Rect((1.5, -4), (6, 4))],
        doors: [(name: "outer", at: Rect((0, -0.5), (0.2, 0.5)), per_second: 0.8),
            (name: "inner", at: Rect((1.3, -0.5), (1.5, 0.5)), per_second: 0.5)],
        flows: [(from: Rect((-7, -4), (-1, 4)), to: [Rect((5, -4), (6, 4))], count: 21)]"#;
    for walks in sound(fields) {
        let through = walks.crossings(|at| at.x > 1.6);
        let seconds = through[20].0 - through[0].0;
        assert!((36.0..48.0).contains(&seconds), "{seconds}");
    }
}

#[test]
fn a_door_keeps_to_a_limit_on_its_flow() {
    for rate in [0.4, 1.3] {
        let door = format!(r#"doors: [(name: "gate", at: Rect((20, 3), (20.2, 5)), per_second: {rate})]"#);
        for walks in sound(&format!("{YARD}, {door}, flows: [(from: Rect((10, 0), (19, 8)), count: 50)]")) {
            let through = walks.crossings(|at| at.x > 20.1);
            let flow = 49.0 / (through[49].0 - through[0].0);
            assert!((flow / rate - 1.0).abs() < 0.06, "{flow} for {rate}");
        }
    }
}

/// Four ticket gates of 0.6 m, a metre apart, and a wide one further off.
const GATE_LINE: &str = r#"floor: [Rect((-5, -6), (18, 7))], exits: [(name: "out", at: Rect((17, -3), (18, 0)))],
    walls: [Rect((10, -6), (11.6, -3.3)), Rect((10, -2.7), (11.6, -2.3)), Rect((10, -1.7), (11.6, -1.3)), Rect((10, -0.7), (11.6, -0.3)),
        Rect((10, 0.3), (11.6, 4)), Rect((10, 5), (11.6, 7))]"#;

#[test]
fn people_share_a_row_of_gates_by_its_queues_and_are_served_one_at_a_time() {
    let gate = |y: f64| {
        format!(
            r#"(name: "{y}", at: Rect((10.3, {}), (10.5, {})), service: (2, 2), one_way: (1, 0)),"#,
            y - 0.3,
            y + 0.3
        )
    };
    let gates: String = [-3.0, -2.0, -1.0, 0.0].map(gate).concat();
    let fields = format!(
        r#"{GATE_LINE}, doors: [{gates} (name: "staff", at: Rect((10.3, 4), (10.5, 5)), closed: true)],
        flows: [(from: Rect((-5, -2), (-3, -1)), count: 80, per_second: 3)]"#
    );
    for walks in sound(&fields) {
        let through = walks.crossings(|at| at.x > 10.8);
        for y in [-3.0, -2.0, -1.0, 0.0] {
            let own: Vec<f64> =
                through.iter().filter(|(_, state)| (state.position.y - y).abs() < 0.3).map(|(time, _)| *time).collect();
            let headway = (own[own.len() - 1] - own[0]) / (own.len() - 1) as f64;
            assert!((14..=26).contains(&own.len()) && (1.9..2.6).contains(&headway), "{y}: {own:?}");
        }
    }
}

#[test]
fn whoever_is_served_in_a_gate_passes_that_gate() {
    let stop = |y: i32| {
        format!(r#"(name: "{y}", at: Circle((10.4, {y}), 0.25), wait: (1, 1.6), queue: [(10.4, {y}), (2, {y})]),"#)
    };
    let journeys: String = (-3..=0).map(|y| format!(r#"(via: ["{y}"]),"#)).collect();
    let fields = format!(
        "{GATE_LINE}, stops: [{}], flows: [(from: Rect((-5, -4), (-3, 1)), count: 100, per_second: 4, journeys: [{journeys}])]",
        (-3..=0).map(stop).collect::<String>()
    );
    for walks in on_five_seeds(&scene(&fields)) {
        let entered = walks.crossings(|at| at.x > 10.2);
        let same_gate = |(_, out): &&(f64, sidestep::WalkerState)| {
            entered.iter().any(|(_, into)| {
                into.id == out.id && (into.position.y - out.position.y).abs() < 0.45 && out.position.y < 1.0
            })
        };
        assert_eq!(walks.crossings(|at| at.x > 11.5).iter().filter(same_gate).count(), 100);
    }
}

#[test]
fn no_one_in_a_queue_circles_a_column() {
    let lobby = r#"floor: [Rect((-14, -1.4), (0, 8)), Rect((0, -0.45), (0.2, 0.45)), Rect((0.2, -1), (3, 1))], walls: [Rect((-4, 0.8), (-3.5, 1.3))],
        exits: [(name: "out", at: Rect((2, -1), (3, 1)))], flows: [(from: Rect((-14, -1.4), (-1, 8)), count: 100)]"#;
    let options = Options::default().profile(Profile::open("design").unwrap());
    for seed in 1..=5 {
        let summary = Walks::new(&scene(lobby), &options.clone().seed(seed)).summary;
        assert!(summary.arrived == 100 && summary.oddities.laps + summary.oddities.passed_over == 0, "{summary:?}");
    }
}

#[test]
fn narrow_corridors_are_taken_one_each_way_or_in_turns() {
    let halls = |corridors: &str| {
        format!(
            r#"floor: [Rect((0, 0), (10, 10)), Rect((20, 0), (30, 10)), {corridors}],
            exits: [(name: "east", at: Rect((29, 0), (30, 10))), (name: "west", at: Rect((0, 0), (1, 10)))],
            flows: [(from: Rect((2, 0), (8, 10)), count: 40, journeys: [(exit: "east")]), (from: Rect((22, 0), (28, 10)), count: 40, journeys: [(exit: "west")])]"#
        )
    };
    assert!(
        sound(&halls("Rect((10, 4), (20, 4.8)), Rect((10, 8), (20, 8.8))"))
            .all(|walks| walks.summary.simulated_seconds < 100.0)
    );
    for walks in sound(&halls("Rect((10, 4), (20, 4.8))")) {
        let inside = |frame: &Vec<sidestep::WalkerState>, is_eastbound: bool| {
            frame.iter().any(|state| (11.0..19.0).contains(&state.position.x) && (state.id <= 40) == is_eastbound)
        };
        assert!(!walks.frames.iter().any(|frame| inside(frame, true) && inside(frame, false)));
        assert!(walks.summary.simulated_seconds < 170.0, "{:?}", walks.summary);
    }
}

#[test]
fn neither_side_of_a_narrow_door_starves() {
    let fields =
        "seconds: 120, floor: [Rect((-8, -4), (0, 4)), Rect((0, -0.4), (0.2, 0.4)), Rect((0.2, -4), (8, 4))], flows: [
        (from: Rect((-8, -4), (-6, 4)), to: [Rect((7, -4), (8, 4))], per_second: 1.6),
        (from: Rect((5, -4), (6, 4)), to: [Rect((-5, -4), (-4, 4))], count: 1, time: 20)]";
    for walks in on_five_seeds(&scene(fields)) {
        assert!(walks.crossings(|at| at.x > 0.1).iter().any(|(time, state)| state.velocity.x < 0.0 && *time < 50.0));
    }
}

const STAIRWELL: &str = r#"levels: [(name: "0", height: 0), (name: "1", height: 3, like: "0"), (name: "2", height: 6, like: "0")],
    floor: [Rect((0, -1.3), (1.4, 1.3)), Rect((1.4, -0.45), (1.7, 0.45)), Rect((1.7, -4), (10, 4))],
    stairs: [(name: "a", from: "0", to: "1", width: 1.1, flights: [Straight((0, 0.65), (-2.6, 0.65)), Straight((-2.6, -0.65), (0, -0.65))]),
        (name: "b", from: "1", to: "2", width: 1.1, flights: [Straight((0, 0.65), (-2.6, 0.65)), Straight((-2.6, -0.65), (0, -0.65))])],
    exits: [(name: "down", at: Rect((9, -4), (10, 4))), (name: "up", at: On("2", Rect((9, -4), (10, 4))))]"#;

fn stair_flow(level: &str, count: usize, exit: &str) -> String {
    format!(r#"(from: On("{level}", Rect((2.5, -3.5), (8, 3.5))), count: {count}, journeys: [(exit: "{exit}")]),"#)
}

#[test]
fn a_narrow_stair_serves_both_ways() {
    let fields = format!("{STAIRWELL}, flows: [{}{}]", stair_flow("2", 40, "down"), stair_flow("0", 20, "up"));
    let mut seconds: Vec<f64> = sound(&fields).map(|walks| walks.summary.simulated_seconds).collect();
    seconds.sort_by(f64::total_cmp);
    assert!(seconds[2] < 140.0 && seconds[4] < 200.0, "{seconds:?}");
}

#[test]
fn where_streams_merge_no_one_climbs_back_up() {
    for walks in sound(&format!("{STAIRWELL}, flows: [{}{}]", stair_flow("2", 45, "down"), stair_flow("1", 45, "down")))
    {
        for id in 1..=90 {
            let regained = walks.of(id).scan(f32::MAX, |lowest, state| {
                *lowest = lowest.min(state.height);
                Some(state.height - *lowest)
            });
            assert!(regained.fold(0.0, f32::max) < 0.2, "{id}");
        }
    }
}

const UPSTAIRS: &str = r#"levels: [(name: "low", height: 0), (name: "high", height: 4)],
    floor: [Rect((-10, -4), (0, 4)), On("high", Rect((7, -1), (18, 1)))], exits: [(name: "up", at: On("high", Rect((17, -1), (18, 1))))]"#;

#[test]
fn an_escalator_sets_people_down_while_there_is_room() {
    let fields = format!(
        r#"{UPSTAIRS}, stairs: [(name: "e", kind: Escalator, from: "low", to: "high", width: 1, flights: [Straight((0, 0), (7, 0))])],
        doors: [(name: "d", at: On("high", Rect((13, -1), (13.2, 1))), closes: [18], opens: [55])], flows: [(from: Rect((-8, -4), (-1, 4)), count: 50)]"#
    );
    for walks in sound(&fields) {
        let landed = walks.frames[540].iter().filter(|state| state.level == Some(1)).count();
        assert!(landed >= 12 && walks.overlapping().is_empty(), "{landed}");
    }
}

#[test]
fn a_queue_goes_on_down_a_stair() {
    let fields = format!(
        r#"{UPSTAIRS}, stairs: [(name: "s", from: "low", to: "high", width: 1.6, flights: [Straight((0, 0), (7, 0))])],
        stops: [(name: "desk", at: On("high", Circle((11, 0), 0.5)), wait: (3, 3), queue: [(11, 0), (9, 0)])],
        flows: [(from: Rect((-9, -2), (-8, 2)), count: 30, per_second: 1, journeys: [(via: ["desk"])])]"#
    );
    for walks in sound(&fields) {
        let on_stair =
            walks.frames[450].iter().filter(|state| state.level.is_none() && state.velocity.length() < 0.7).count();
        assert!(on_stair >= 6 && walks.summary.simulated_seconds < 140.0, "{on_stair} {:?}", walks.summary);
    }
}

#[test]
fn a_stair_can_be_one_way_or_closed() {
    let building = |rules: &str| {
        format!(
            r#"levels: [(name: "low", height: 0), (name: "high", height: 3, like: "low")], floor: [Rect((0, 0), (20, 12))],
            stairs: [(name: "near", from: "low", to: "high", flights: [Straight((8, 2), (13, 2))], {rules}), (name: "far", from: "low", to: "high", flights: [Straight((8, 10), (13, 10))])],
            flows: [(from: On("high", Rect((17, 0), (19, 3))), to: [Rect((1, 0), (3, 3))], count: 6, per_second: 0.5)]"#
        )
    };
    for (rules, by_near) in [("", 6), ("one_way: true", 0), ("closed: true", 0), ("closes: [0.5]", 0)] {
        for walks in sound(&building(rules)) {
            let used =
                (1..=6).filter(|id| walks.of(*id).any(|state| state.level.is_none() && state.position.y < 4.0)).count();
            assert_eq!(used, by_near, "{rules}");
        }
    }
    let mut simulation = Simulation::new(&scene(&building("")), &Options::default()).unwrap();
    simulation.set_door_closed("near", true).unwrap();
    let open = Walks::complete(&scene(&building(""))).travel_seconds();
    assert!(simulation.run().mean_travel_seconds > Some(open + 3.0));
}

#[test]
fn a_robot_and_a_wheelchair_settle_who_goes() {
    let corridor = r#"floor: [Rect((0, -0.95), (20, 0.95))], populations: [(name: "w", kind: Wheelchair)], people: [(from: (1, 0), to: (19, 0))],
        obstacles: [(at: (14, 0), radius: 0.25, danger: 0.1, look: Robot, gives_way: true, motion: Patrol(through: [(4, 0)], speed: 0.6))]"#;
    assert!(sound(corridor).all(|walks| walks.summary.simulated_seconds < 60.0));
}

#[test]
fn only_what_moves_can_hit() {
    let squeeze = "floor: [Rect((0, 0), (14, 2.5))], obstacles: [(at: (7, 0.9), length: 4.4, width: 1.8, danger: 0.3)],
        flows: [(from: Rect((0, 0), (4, 2.5)), to: [Rect((13, 0), (14, 2.5))], count: 30)]";
    let summary = Walks::new(&scene(squeeze), &Options::default().mind("direct")).summary;
    assert!(summary.guard_share > 0.05 && summary.hits == 0, "{summary:?}");
}

#[test]
fn people_take_the_nearest_part_of_a_long_exit() {
    let platform = r#"floor: [Rect((0, 0), (40, 6))], exits: [(name: "edge", at: Rect((0, 0), (40, 1)))],
        flows: [(from: Rect((1, 4), (39, 5.5)), count: 20, per_second: 0.5)]"#;
    for walks in sound(platform) {
        let drift = |id| (walks.of(id).last().unwrap().position.x - walks.of(id).next().unwrap().position.x).abs();
        assert!((1..=20).all(|id| drift(id) < 1.0) && mean((1..=20).map(drift)) < 0.3);
    }
}

#[test]
fn people_start_wherever_a_body_fits() {
    for width in [0.5, 0.4] {
        let row = format!(
            r#"floor: [Rect((0, 0), (9, {width}))], exits: [(name: "out", at: Rect((8, 0), (9, {width})))],
            flows: [(from: Rect((0, 0), (1, {width})), count: 5, per_second: 0.5)]"#
        );
        assert_eq!(sound(&row).count(), 5);
    }
}

#[test]
fn floors_that_touch_are_one_at_any_size_and_angle() {
    for index in 0..200 {
        let joint = 5.0 + 0.37 * f64::from(index % 50);
        let turn = sidestep::DVec2::from_angle(if index < 100 { 0.0 } else { 0.03 * f64::from(index) });
        let point = |x: f64, y: f64| {
            let turned = turn.rotate((x, y).into());
            format!("({:.3}, {:.3})", turned.x, turned.y)
        };
        let rectangle = |[x, y, to_x, to_y]: [f64; 4]| {
            format!("Polygon([{}, {}, {}, {}])", point(x, y), point(to_x, y), point(to_x, to_y), point(x, to_y))
        };
        let floors =
            [[0.0, 0.0, joint, 7.3 + 0.1 * f64::from(index)], [joint, 1.0, joint + 8.2, 3.0]].map(rectangle).join(", ");
        let text = format!(
            "Scene(version: 1, floor: [{floors}], people: [(from: {}, to: {})])",
            point(joint - 2.0, 2.0),
            point(joint + 2.0, 2.0)
        );
        let walks = Walks::complete(&Scene::from_ron(&text).unwrap());
        assert!(walks.summary.simulated_seconds < 3.5, "{text}");
    }
}

#[test]
fn a_report_says_who_went_through_each_passage_and_how_long_they_waited() {
    let folder = Folder::with_scene(&format!(
        r#"{YARD}, doors: [(name: "gate", at: Rect((20, 3), (20.2, 5)), closed: true, opens: [30])], people: [(from: (15, 4), to: (23, 4)), (from: (23, 4), to: (15, 4), time: 40)]"#
    ));
    folder.run("run scene.ron --report out");
    let table = folder.read("out/passages.csv");
    let rows: Vec<Vec<&str>> = table.lines().skip(1).map(|row| row.split(',').collect()).collect();
    let waited = |row: usize| rows[row][5].parse::<f64>().unwrap();
    assert!(rows.len() == 2 && rows[0][0] == "gate" && [rows[0][4], rows[1][4]] == ["0", "180"], "{table}");
    assert!((25.0..28.0).contains(&waited(0)) && waited(1) < 0.5, "{table}");
}

/// It walks circles of 1.5 m in radius about the origin or, with no radius, presses to the origin.
struct Circling(f32);

impl sidestep::Mind for Circling {
    fn wish(&self, view: &sidestep::View<'_>) -> sidestep::Vec2 {
        let (outward, distance) = view.position().as_vec2().normalize_and_length();
        outward.perp() * self.0 + outward * (self.0 - distance)
    }
}

#[test]
fn a_run_names_those_who_walk_laps_or_are_crushed() {
    let odd = |radius: f32, count: usize| {
        let square = scene(&format!(
            "seconds: 30, floor: [Rect((-20, -20), (20, 20))], flows: [(from: Circle((0, 0), 4), to: [Circle((18, 18), 1)], count: {count})]"
        ));
        Walks::new(&square, &Options::default().define_mind("circling", Circling(radius)).mind("circling"))
            .summary
            .oddities
    };
    let [circling, pressing] = [odd(1.5, 3), odd(0.0, 60)];
    assert!(circling.laps == 3 && circling.crushed == 0, "{circling:?}");
    assert!(pressing.crushed > 30 && pressing.laps == 0, "{pressing:?}");
}
