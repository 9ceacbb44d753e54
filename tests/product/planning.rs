//! What a planner asks for: arrivals, demand, smoke, refuges and the flows of design codes.

use crate::support::{Folder, Walks, mean, scene};

const HALL: &str = r#"floor: [Rect((0, 0), (30, 20))], exits: [(name: "east", at: Rect((29, 0), (30, 20))), (name: "West gate", at: Rect((0, 0), (1, 4)))],
    areas: [(name: "platform", at: Rect((5, 5), (10, 15)))]"#;

fn journeys(folder: &Folder, flags: &str) -> Vec<crate::support::Row> {
    folder.run(&format!("run scene.ron --report out {flags}"));
    folder.rows("out/journeys.csv")
}

#[test]
fn arrivals_follow_their_distribution() {
    let due = |timing: &str| -> Vec<f64> {
        let folder = Folder::with_scene(&format!(
            "{HALL}, flows: [(from: Rect((25, 0), (28, 20)), count: 400, time: 10, {timing})]"
        ));
        journeys(&folder, "").iter().map(|row| row.number("due_s")).collect()
    };
    let spread = |values: &[f64]| {
        let centre = mean(values.iter().copied());
        (centre, mean(values.iter().map(|value| (value - centre).powi(2))).sqrt())
    };
    let (centre, deviation) = spread(&due("arrival: (kind: Normal, mean: 100, sd: 20)"));
    assert!((centre - 110.0).abs() < 3.0 && (deviation - 20.0).abs() < 2.0, "{centre} ± {deviation}");
    for (gap, wanted) in [("0.5", 0.0), ("(kind: Exponential, mean: 0.5)", 0.5)] {
        let (centre, deviation) =
            spread(&due(&format!("gap: {gap}")).windows(2).map(|pair| pair[1] - pair[0]).collect::<Vec<_>>());
        assert!((centre - 0.5).abs() < 0.07 && (deviation - wanted).abs() < 0.1, "{gap}: {centre} ± {deviation}");
    }
}

#[test]
fn a_people_table_gives_reactions_and_populations() {
    let folder = Folder::with_scene(HALL);
    folder.write(
        "people.csv",
        "x;y;goal_x;goal_y;Reaction (min);Population\n2;10;22;10;0,5;staff\n2;15;22;15;;elderly\n",
    );
    let rows = journeys(&folder, "--people people.csv");
    assert_eq!((rows[0].text("population"), rows[0].number("set_off_s")), ("staff", 30.0));
    assert!(rows[0].number("arrived_s") - 30.0 < 15.5 && rows[1].number("arrived_s") > 15.5, "{rows:?}");
    let declared = Folder::with_scene(&format!(r#"{HALL}, populations: [(name: "Staff", speed: 0.5)]"#));
    declared.write("people.csv", "x,y,goal_x,goal_y,population\n2,10,22,10,Staff\n");
    assert!((journeys(&declared, "--people people.csv")[0].number("arrived_s") - 39.0).abs() < 3.0);
    declared.write("people.csv", folder.read("people.csv"));
    declared.refuses("run scene.ron --people people.csv", &["people.csv: line 3", "unknown population `elderly`"]);
    for (title, cell) in [("Reaction time", "0:01:30"), ("reaction (mm:ss)", "1:30")] {
        folder.write("people.csv", format!("x,y,goal_x,goal_y,{title}\n2,10,22,10,{cell}\n"));
        assert_eq!(journeys(&folder, "--people people.csv")[0].number("set_off_s"), 90.0);
    }
    folder.write("people.csv", "x,y,goal_x,goal_y,reaction\n2,10,22,10,1:30\n");
    folder.refuses("run scene.ron --people people.csv", &["people.csv: line 2", "two ways"]);
    let misnamed =
        Folder::with_scene(&format!("{HALL}, flows: [(from: Anywhere, count: 1, reaction: Normal(30, 50))]"));
    misnamed.refuses("run scene.ron", &["line 2", "`Normal(30, 50)` is no distribution", "kind: Normal"]);
}

#[test]
fn a_demand_table_sends_people_between_named_places() {
    let folder = Folder::with_scene(HALL);
    folder.write("demand.csv", "Morning peak\nFrom;To;Time;People;Duration (min)\nplatform;EAST;8:00;20;\nwest gate;platform;8:01;12;1\neast;West gate;8:02;0;\n");
    let rows = journeys(&folder, "--demand demand.csv");
    let (first, second) = rows.split_at(20);
    assert!(
        first
            .iter()
            .all(|row| (row.text("origin"), row.text("exit"), row.number("due_s")) == ("platform", "east", 0.0))
    );
    assert!(second.len() == 12 && second[11].number("due_s") - second[0].number("due_s") > 30.0);
    assert!(second.iter().all(|row| (60.0..=120.0).contains(&row.number("due_s")) && row.number("last_y_m") > 4.0));
    folder.run("sweep scene.ron --demand demand.csv --vary demand=2 --seeds 1 --out more.csv");
    assert_eq!(folder.row("more.csv", &[("measure", "arrived")]).number("value"), 64.0);
    for (row, words) in [
        ("0,platfrom,east,3", "did you mean `platform`"),
        ("0,east,east,3", "both `east`"),
        ("0,platform,east,2.5", "whole"),
        (",platform,east,2", "time is empty"),
    ] {
        folder.write("bad.csv", format!("time,origin,destination,count\n{row}\n"));
        folder.refuses("run scene.ron --demand bad.csv", &["bad.csv: line 2", words]);
    }
}

#[test]
fn a_zone_slows_people_only_while_it_lasts() {
    let seconds = |when: &str| {
        Walks::complete(&scene(&format!(
            r#"floor: [Rect((0, 0), (42, 2))], people: [(from: (1, 1), to: (41, 1), speed: 1)], zones: [(name: "smoke", at: Rect((10, 0), (20, 2)), pace: 0.5, {when})]"#
        )))
        .travel_seconds()
    };
    let clear = seconds("time: 25");
    assert!((seconds("time: 0") - clear - 10.0).abs() < 1.0 && (seconds("until: 5") - clear).abs() < 0.2);
}

#[test]
fn people_go_round_a_shunned_zone_and_through_it_if_they_must() {
    for shape in ["Rect((12, 6), (18, 14))", "Circle((15, 10), 4)", "Rect((12, -1), (18, 15))"] {
        let folder = Folder::with_scene(&format!(
            r#"{HALL}, zones: [(name: "smoke", at: {shape}, shunned: true)], flows: [(from: Rect((3, 8), (6, 12)), count: 12, journeys: [(exit: "east")])]"#
        ));
        let rows = journeys(&folder, "");
        assert!(rows.iter().all(|row| row.text("exit") == "east" && row.number("zone_s") < 1.5), "{shape}: {rows:?}");
    }
    let across = r#"zones: [(name: "smoke", at: Rect((12, -1), (18, 21)), shunned: true)], people: [(from: (3, 10), to: (27, 10))]"#;
    assert!(Walks::complete(&scene(&format!("{HALL}, {across}"))).travel_seconds() < 20.0);
}

#[test]
fn in_smoke_a_closed_door_is_noticed_late() {
    let furthest = |zones: &str| {
        let walks = Walks::complete(&scene(&format!(
            r#"floor: [Rect((-40, 0), (25, 3))], exits: [(name: "near", at: Rect((24, 0), (25, 3))), (name: "far", at: Rect((-40, 0), (-39, 3)))],
            doors: [(name: "door", at: Rect((20, 0), (20.2, 3)), closes: [1])], flows: [(from: Rect((0, 1), (1, 2)), count: 1)], zones: [{zones}]"#
        )));
        walks.states().map(|state| state.position.x).fold(0.0, f64::max)
    };
    assert!(furthest("") < 5.0 && furthest(r#"(name: "smoke", at: Rect((-1, 0), (25, 3)), sight: 3)"#) > 16.0);
}

#[test]
fn smoke_on_a_landing_turns_people_to_the_other_stair() {
    let folder = Folder::new();
    folder.run("run office-fire --report out");
    let stair = |name: &str| folder.row("out/openings.csv", &[("opening", name)]);
    assert!(stair("west stair 1").number("last_s") < 75.0 && stair("east stair 1").number("count") > 100.0);
}

#[test]
fn a_wheelchair_upstairs_goes_to_a_refuge_or_is_helped_down() {
    let upstairs = |population: &str, more: &str| {
        Folder::with_scene(&format!(
            r#"levels: [(name: "ground", height: 0), (name: "first", height: 3)], floor: [Rect((-10, 0), (0, 6)), On("first", Rect((4, 0), (14, 6)))],
            stairs: [(name: "stair", from: "ground", to: "first", width: 1.5, flights: [Straight((0, 3), (4, 3))])], exits: [(name: "out", at: Rect((-10, 0), (-9, 6)))],
            populations: [(name: "chairs", kind: Wheelchair, {population}), (name: "others")], {more}
            flows: [(from: On("first", Rect((8, 1), (13, 5))), count: 1, population: "chairs"), (from: On("first", Rect((8, 1), (13, 5))), count: 5, population: "others")]"#
        ))
    };
    upstairs("", "").refuses("run scene.ron", &["flows, entry 1", "refuges", "stair_speed"]);
    let refuge = r#"refuges: [(name: "lobby", at: On("first", Rect((4, 4.5), (6, 6))))],"#;
    let folder = upstairs("", refuge);
    assert_eq!(folder.json("run scene.ron")["in_refuges"], 1);
    assert_eq!(
        journeys(&folder, "").iter().map(|row| row.text("exit")).collect::<Vec<_>>(),
        ["lobby", "out", "out", "out", "out", "out"]
    );
    let [slow, quick] =
        ["stair_speed: 0.2", "stair_speed: 0.5"].map(|speed| journeys(&upstairs(speed, refuge), "").remove(0));
    // The stair is 5 m long.
    assert!(
        slow.text("exit") == "out" && (slow.number("arrived_s") - quick.number("arrived_s") - 15.0).abs() < 3.5,
        "{slow:?} {quick:?}"
    );
}

#[test]
fn a_code_holds_doors_gaps_exits_and_stairs_to_its_flow() {
    let wall = |half: f64| {
        format!(
            "floor: [Rect((-10, -6), (5, 6))], walls: [Rect((0, -6), (0.2, -{half})), Rect((0, {half}), (0.2, 6))], exits: [(name: \"out\", at: Rect((4, -6), (5, 6)))]"
        )
    };
    let stair = |rise: f64| {
        format!(
            r#"levels: [(name: "a", height: 0), (name: "b", height: {rise})], floor: [Rect((-10, -6), (0, 6)), On("b", Rect((5, -4), (10, 4)))],
            stairs: [(name: "s", from: "a", to: "b", width: 1.5, flights: [Straight((0, 0), (5, 0))])], exits: [(name: "out", at: On("b", Rect((9, -4), (10, 4))))]"#
        )
    };
    let cases = [
        (wall(0.45), 1.32 * 0.6, 1.33 * 0.9),
        (
            format!(r#"{}, doors: [(name: "drawn too wide", at: Rect((-0.1, -1.3), (0.3, 1.3)))]"#, wall(1.0)),
            1.32 * 1.7,
            1.33 * 2.0,
        ),
        (
            r#"floor: [Rect((-10, -6), (0, 6))], exits: [(name: "out", at: Rect((-0.3, -0.6), (0, 0.6)))]"#.into(),
            1.32 * 0.9,
            1.33 * 1.2,
        ),
        (stair(3.0), 1.01 * 1.2, 0.88 * 1.5),
        (stair(-3.0), 1.01 * 1.2, 1.1 * 1.5),
    ];
    for (place, sfpe, imo) in cases {
        for (code, wanted) in [("Sfpe", sfpe), ("Imo", imo)] {
            let walks = Walks::complete(&scene(&format!(
                "{place}, flow_code: {code}, flows: [(from: Rect((-10, -6), (-1, 6)), count: 120)]"
            )));
            let left_by =
                |count: usize| walks.frames.iter().position(|frame| frame.len() <= 120 - count).unwrap() as f64 / 10.0;
            let flow = 100.0 / (left_by(110) - left_by(10));
            assert!((flow / wanted - 1.0).abs() < 0.05, "{code}: {flow} for {wanted} in {place}");
        }
    }
}

/// Of those who leave, between the tenth and the tenth from last, in people a second.
fn outflow(fields: &str, code: &str) -> f64 {
    let mut times: Vec<f64> = journeys(&Folder::with_scene(fields), &format!("--flows {code}"))
        .iter()
        .map(|row| row.number("arrived_s"))
        .collect();
    times.sort_by(f64::total_cmp);
    (times.len() - 21) as f64 / (times[times.len() - 11] - times[10])
}

#[test]
fn an_exit_is_a_door_as_wide_as_it_lies_along_the_wall() {
    for (exit, width) in [("(9.7, 0), (10, 1)", 1.0), ("(9.7, 3.5), (10.5, 4.5)", 1.0), ("(9, 3.6), (10, 4.4)", 0.8)] {
        let fields = format!(
            r#"floor: [Rect((0, 0), (10, 8))], exits: [(name: "out", at: Rect({exit}))], flows: [(from: Rect((0, 0), (8, 8)), count: 60)]"#
        );
        let share = outflow(&fields, "sfpe") / (1.32 * (width - 0.3));
        assert!((share - 1.0).abs() < 0.05, "{exit}: {share}");
    }
}

#[test]
fn limits_in_a_row_pass_as_many_as_the_tightest() {
    let walls: String =
        [10, 15, 20].map(|x| format!("Rect(({x}, 0), ({x}.2, 3.5)), Rect(({x}, 4.5), ({x}.2, 8)),")).concat();
    let doors = format!(
        r#"floor: [Rect((0, 0), (26, 8))], walls: [{walls}], exits: [(name: "out", at: Rect((25, 0), (26, 8)))],
        flows: [(from: Rect((0, 0), (9, 8)), count: 80)]"#
    );
    let flights = "width: 1.2, flights: [Straight((4.5, 1), (2, 1)), Straight((2, 2.4), (4.5, 2.4))]";
    let stairs = format!(
        r#"levels: [(name: "0", height: 0), (name: "1", height: 3, like: "0"), (name: "2", height: 6, like: "0")],
        floor: [Rect((0, 0), (16, 8))], exits: [(name: "out", at: Rect((0, 7.6), (8, 8)))],
        stairs: [(name: "lower", from: "0", to: "1", {flights}), (name: "upper", from: "1", to: "2", {flights})],
        flows: [(from: On("2", Rect((8, 0), (16, 8))), count: 80)]"#
    );
    // A stair that turns back on itself can hardly carry more, so slow people leave gaps that are not made up.
    for (fields, flow, least) in [(doors, 1.32 * 0.7, 0.95), (stairs, 1.01 * 0.9, 0.85)] {
        let share = outflow(&fields, "sfpe") / flow;
        assert!((least..1.05).contains(&share), "{share} of the code's flow in {fields}");
    }
}

#[test]
fn floors_that_merge_on_a_limited_stair_keep_moving() {
    for seed in 1..=3 {
        let summary = Folder::new().json(&format!("run office-fire --flows sfpe --seed {seed}"));
        // About 120 take the east stair, which passes 0.9 a second.
        assert!(summary["evacuation_seconds"].as_f64().unwrap() < 240.0, "{summary}");
    }
}

#[test]
fn a_long_queue_that_moves_is_not_stuck_and_most_keep_to_the_near_exit() {
    let folder = Folder::with_scene(
        r#"floor: [Rect((0, 0), (30, 20)), Rect((19.5, 20), (20.5, 22)), Rect((25.5, 20), (26.5, 22))], flows: [(from: Rect((0, 0), (16, 20)), count: 600)],
        exits: [(name: "near", at: Rect((19.5, 21), (20.5, 22))), (name: "far", at: Rect((25.5, 21), (26.5, 22)))]"#,
    );
    let summary = folder.json("run scene.ron --report out");
    let stuck = summary["warnings"].as_array().unwrap().iter().filter(|warning| warning["kind"] == "stuck");
    let at_the_back = stuck.filter(|warning| warning["y"].as_f64().unwrap() < 17.0).count();
    assert!(at_the_back == 0 && summary["oddities"]["stuck"].as_u64().unwrap() < 6, "{summary}");
    let far = folder.row("out/openings.csv", &[("opening", "far")]).number("count") / 600.0;
    assert!((0.1..0.45).contains(&far), "{far}");
}

#[test]
fn wrong_plans_are_refused_with_their_place() {
    for (fields, words) in [
        (r#"zones: [(name: "z", at: Rect((1, 1), (2, 2)))]"#, ["zones, entry 1", "does nothing"]),
        (r#"zones: [(name: "z", at: Rect((1, 1), (2, 2)), pace: 2)]"#, ["zones, entry 1", "pace is 2"]),
        (
            r#"zones: [(name: "z", at: Rect((1, 1), (2, 2)), time: 9, until: 5, sight: 2)]"#,
            ["zones, entry 1", "until is 5"],
        ),
        (r#"refuges: [(name: "r", at: Rect((41, 1), (42, 2)))]"#, ["refuges, entry 1", "no floor"]),
        (r#"populations: [(name: "p", stair_speed: 0.5)]"#, ["populations, entry 1", "Wheelchair"]),
        ("flows: [(from: Anywhere, count: 3, gap: 1, per_second: 1)]", ["flows, entry 1", "only one"]),
        (
            "flows: [(from: Anywhere, count: 3, reaction: (kind: Uniform, least: 1))]",
            ["reaction", "`least` and `most`"],
        ),
        (
            "flows: [(from: Anywhere, count: 3, reaction: (kind: Normal, mean: 60, sd: 1, most: 5))]",
            ["reaction", "hardly any"],
        ),
    ] {
        Folder::with_scene(&format!("{HALL}, {fields}"))
            .refuses("run scene.ron", &[&["scene.ron"], &words[..]].concat());
    }
}
